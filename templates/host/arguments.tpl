/* ---- Any kernel's arguments, by name. Those that it lacks are NULL. ---- */

typedef struct {
  int *count, *first, *offset, *neighbors, *ranges, *drives, *depth, *newest, *ages, *places, *originals;
  int *their_points, *joins, *pieces;
  real *rk_a, *rk_b, *dt, *amplitude;
  real *metric, *normals, *coefficients, *weights, *inverse_a, *inverse_b;
  real *fields, *residual, *rhs, *result, *source, *traces, *new_traces;
  real *shapes, *amplitudes, *values, *faces, *history, *shares, *turns, *face_pairs, *projections, *their_faces;
  int curved, weighted, has_volume, is_box;
} named;

static named name_arguments(int kernel, void *const *arguments) {
  named n;
  memset(&n, 0, sizeof n);
  switch (kernel) {
% for _, kernel in ipairs(kernels) do
  case ${PREFIX}_KERNEL_${kernel.NAME}:
%   for i, argument in ipairs(kernel.arguments) do
    n.${argument.name} = (${argument.type} *)arguments[${i - 1}];
%   end
    n.curved = ${kernel.geometry == "curved" and 1 or 0}, n.weighted = ${kernel.weighting == "weighted" and 1 or 0},
        n.has_volume = ${kernel.has.volume and 1 or 0}, n.is_box = ${kernel.geometry == "box" and 1 or 0};
    break;
% end
  }
  return n;
}
