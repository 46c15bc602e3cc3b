/* ---- Volume terms, which are the reference element's own ---- */
% local stencil = derivatives.stencil

/* The weak derivatives' entries that are not zero: [axis][entry][mode]. */
enum { STENCIL = ${#stencil.columns[1]} };
TABLE unsigned char stencil_mode[DIMENSION][STENCIL][NP] = ${emit.array(stencil.columns, emit.literals.int)};
TABLE real stencil_entry[DIMENSION][STENCIL][NP] = ${emit.array(stencil.of_b, literal)};

/* Adds to a thread's mode, from the shared modes. */
INLINE void volume_reference(team t, real *terms) {
  if (!t.active) return;
  UNROLL for (int axis = 0; axis < DIMENSION; axis++)
    UNROLL_SUM for (int n = 0; n < STENCIL; n++) {
      real q[FIELDS];
      get_mode(t, t.slot, stencil_mode[axis][n][t.mode], q);
      add_volume_terms(axis, stencil_entry[axis][n][t.mode], q[0], q[NA + axis], terms);
    }
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["volume_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[FIELDS], terms[FIELDS] = {ZERO};
  load_mode(t, fields, q);
  share_modes(t, q);
  volume_reference(t, terms);
  store_mode(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
