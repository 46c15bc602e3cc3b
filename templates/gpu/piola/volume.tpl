/* ---- Volume terms, which are the reference element's own ---- */

/* Sets a thread's terms, from the shared modes. An axis couples a with that component of b. */
INLINE void volume_reference(team t, real *terms) {
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = ZERO;
  if (!t.active) return;
  UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
    real slopes[OWN] = {ZERO};
    add_weak_derivative(t, modes_of(t, t.slot), axis, take(0, FIELDS, FIELDS), slopes);
    FOR_EACH_ROW(row)
      add_volume_terms(axis, 1, slopes[row * FIELDS], slopes[row * FIELDS + NA + axis], terms + row * FIELDS);
  }
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["volume_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[OWN], terms[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  volume_reference(t, terms);
  store_modes(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
