/* ---- Sources and receivers ---- */

${include("gpu/begin", {kernel = kernel.add_points})}
  GLOBAL const int *range = ranges + 2 * (t.start + t.slot);
  real terms[FIELDS] = {ZERO}, change[FIELDS];
  if (t.active)
    for (size_t point = range[0]; point < (size_t)range[1]; point++) {
      const real value = amplitudes[offset + drives[2 * point + 1]] * shapes[point * NP + t.mode];
      UNROLL for (int i = 0; i < FIELDS; i++) terms[i] += i == drives[2 * point] ? value : ZERO;
    }
  accumulate(t, rk_a, 1, terms, residual, change);
${include("gpu/end", {kernel = kernel.add_points})}

${include("gpu/begin", {kernel = kernel.read_points})}
  GLOBAL const int *range = ranges + 2 * (t.start + t.slot);
  real q[FIELDS];
  load_mode(t, fields, q);
  share_modes(t, q);
  /* An element's threads take its points in turn. */
  if (t.active)
    for (size_t point = range[0] + t.mode; point < (size_t)range[1]; point += NP) {
      real sums[FIELDS] = {ZERO};
      UNROLL_SUM for (int mode = 0; mode < NP; mode++) {
        get_mode(t, t.slot, mode, q);
        UNROLL for (int i = 0; i < FIELDS; i++) sums[i] += shapes[point * NP + mode] * q[i];
      }
      UNROLL for (int i = 0; i < FIELDS; i++) values[point * FIELDS + i] = sums[i];
    }
${include("gpu/end", {kernel = kernel.read_points})}
