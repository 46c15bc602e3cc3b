/* ---- Sources and receivers ---- */

${include("gpu/begin", {kernel = kernel.add_points})}
  GLOBAL const int *range = ranges + 2 * (t.start + t.slot);
  real terms[OWN] = {ZERO}, change[OWN];
  if (t.active)
    for (size_t point = range[0]; point < (size_t)range[1]; point++) FOR_EACH_ROW(row) {
      const real value = amplitudes[offset + drives[2 * point + 1]] * shapes[point * NP + t.mode[row]];
      UNROLL for (int i = 0; i < FIELDS; i++) terms[row * FIELDS + i] += i == drives[2 * point] ? value : ZERO;
    }
  own_to_differences(terms);
  accumulate(t, rk_a, 1, terms, residual, change);
${include("gpu/end", {kernel = kernel.add_points})}

${include("gpu/begin", {kernel = kernel.read_points})}
  GLOBAL const int *range = ranges + 2 * (t.start + t.slot);
% if collocated then
  /* An element's threads take the fields of its points in turn. */
  if (t.active)
    for (size_t item = (size_t)range[0] * FIELDS + t.tile; item < (size_t)range[1] * FIELDS; item += TILES) {
      GLOBAL const real *shape = shapes + item / FIELDS * NP;
      GLOBAL const real *field = fields + t.element * FIELDS_SIZE + item % FIELDS;
      real sum = ZERO;
      for (int first = 0; first < NP; first += POINTS) {
        real part = ZERO;
        UNROLL for (int i = 0; i < POINTS; i++) part += shape[first + i] * field[(first + i) * FIELDS];
        sum += part;
      }
      values[item] = sum;
    }
% else
  real q[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  /* An element's threads take its points in turn. */
  if (t.active)
    for (size_t point = range[0] + t.tile; point < (size_t)range[1]; point += TILES) {
      GLOBAL const real *shape[MOST_ROWS] = {shapes + point * NP};
      real sums[FIELDS] = {ZERO};
      multiply_unpacked(shape, 1, 1, modes_of(t, t.slot), take(0, FIELDS, 0), sums);
      UNROLL for (int i = 0; i < FIELDS; i++) values[point * FIELDS + i] = sums[i];
    }
% end
${include("gpu/end", {kernel = kernel.read_points})}
