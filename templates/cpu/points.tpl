/* ---- Sources and receivers. They differ from lane to lane, so each lane has its own loop. ---- */

${include("cpu/begin", {kernel = kernel.add_points})}
  for (int i = 0; i < FIELDS_SIZE; i++) AT(residual, i) *= rk_a;
  for (int e = 0; e < t->live; e++)
    for (size_t point = ranges[2 * e]; point < (size_t)ranges[2 * e + 1]; point++) {
      const real amplitude = amplitudes[offset + drives[2 * point + 1]];
      real *target = (real *)&AT(residual, drives[2 * point]) + e;
      for (int mode = 0; mode < NP; mode++) target[mode * FIELDS * LANES] += amplitude * shapes[point * NP + mode];
    }
${include("cpu/end", {kernel = kernel.add_points})}

${include("cpu/begin", {kernel = kernel.read_points})}
  for (int e = 0; e < t->live; e++)
    for (size_t point = ranges[2 * e]; point < (size_t)ranges[2 * e + 1]; point++) {
      double sums[FIELDS] = {0};
      for (int mode = 0; mode < NP; mode++)
        UNROLL for (int i = 0; i < FIELDS; i++)
          sums[i] += (double)shapes[point * NP + mode] * ((const real *)&AT(fields, mode * FIELDS + i))[e];
      for (int i = 0; i < FIELDS; i++) values[point * FIELDS + i] = (real)sums[i];
    }
${include("cpu/end", {kernel = kernel.read_points})}
