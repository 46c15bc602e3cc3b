/* ---- The Runge-Kutta update ---- */

/* Between one mode's fields in the caller's memory, and their differences. */
INLINE void load_differences(const stored *from, int mode, lane *to) {
  UNROLL for (int i = 0; i < FIELDS; i++) to[i] = AT(from, mode * FIELDS + i);
  to_differences(to);
}

INLINE void store_differences(lane *from, int mode, stored *to) {
  from_differences(from);
  UNROLL for (int i = 0; i < FIELDS; i++) AT(to, mode * FIELDS + i) = from[i];
}

% if equation.damping then
TABLE real damping[FIELDS] = ${emit.array(equation.damping, literal)};

% end
/* Advances one mode by `scale` times its weighed terms, which are differences. `advanced` gets the new fields too. */
INLINE void advance_mode(real rk_a, real rk_b, real dt, real scale, int mode, const lane *weighed, stored *residual,
                         stored *fields, lane *advanced) {
  lane change[FIELDS];
  load_differences(residual, mode, change);
  load_differences(fields, mode, advanced);
  UNROLL for (int i = 0; i < FIELDS; i++) {
    change[i] = rk_a * change[i] + scale * weighed[i];
% if equation.damping then
    if (damping[i] != 0) change[i] -= dt * damping[i] * advanced[i];
% end
    advanced[i] = advanced[i] + rk_b * change[i];
  }
  store_differences(change, mode, residual);
  store_differences(advanced, mode, fields);
}

${include("cpu/begin", {kernel = kernel.add_source})}
  for (int mode = 0; mode < NP; mode++) {
    lane change[FIELDS], added[FIELDS];
    load_differences(residual, mode, change);
    load_differences(source, mode, added);
    UNROLL for (int i = 0; i < FIELDS; i++) change[i] = rk_a * change[i] + amplitude * added[i];
    store_differences(change, mode, residual);
  }
${include("cpu/end", {kernel = kernel.add_source})}
