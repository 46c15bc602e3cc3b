/* ---- Volume terms. Each function adds to a thread's mode, from the shared modes. ---- */
% if has_curved then

INLINE void volume_curved(team t, GLOBAL const real *metric, real *terms) {
  for (int first = 0; first < VOLUME_ORBITS; first += VOLUME_CHUNK) {
    FOR_EACH_ORBIT(t, first, VOLUME_CHUNK, VOLUME_ORBITS) {
      GLOBAL const real *at = metric + (t.start + e) * CURVED_METRIC_SIZE + orbit;
      real in[VOLUME_MEMBERS * VOLUME_INPUTS], out[VOLUME_MEMBERS * VOLUME_OUTPUTS];
      interpolate_volume(t, e, orbit, in);
      UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++) {
        real here[DIMENSION * DIMENSION];
        UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++) here[i] = at[i * NQ_VOLUME + g * VOLUME_ORBITS];
        volume_terms(here, in + g * VOLUME_INPUTS, out + g * VOLUME_OUTPUTS);
      }
      share_volume(t, item, out);
    }
    project_volume(t, first, terms);
  }
}
% end
% if has_planar then

% local stencil = derivatives.stencil
/* The derivatives' entries that are not zero: [axis][entry][mode]. */
enum { STENCIL = ${#stencil.columns[1]} };
TABLE unsigned char stencil_mode[DIMENSION][STENCIL][NP] = ${emit.array(stencil.columns, emit.literals.int)};
TABLE real stencil_a[DIMENSION][STENCIL][NP] = ${emit.array(stencil.of_a, literal)};
%   if weak then
TABLE real stencil_b[DIMENSION][STENCIL][NP] = ${emit.array(stencil.of_b, literal)};
%   end

INLINE void volume_planar(team t, GLOBAL const real *metric, real *terms) {
  if (!t.active) return;
  UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
    real slope[FIELDS] = {ZERO}, q[FIELDS], direction[DIMENSION];
    UNROLL_SUM for (int n = 0; n < STENCIL; n++) {
      const real of_a = stencil_a[axis][n][t.mode], of_b = ${weak and "stencil_b[axis][n][t.mode]" or "of_a"};
      get_mode(t, t.slot, stencil_mode[axis][n][t.mode], q);
      UNROLL for (int i = 0; i < FIELDS; i++) slope[i] += (i < NA ? of_a : of_b) * q[i];
    }
    UNROLL for (int d = 0; d < DIMENSION; d++)
      direction[d] = metric[(t.start + t.slot) * PLANAR_METRIC_SIZE + axis * DIMENSION + d];
    add_B(direction, slope + NA, terms);
    add_B_transposed(direction, slope, terms + NA);
  }
}
% end
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["volume_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[FIELDS], terms[FIELDS] = {ZERO};
  load_mode(t, fields, q);
  share_modes(t, q);
  volume_${geometry}(t, metric, terms);
  store_mode(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
