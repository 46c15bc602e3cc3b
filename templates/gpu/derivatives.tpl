/* ---- Derivatives in the basis, of a thread's modes ----
   Each adds to out[row][value]. The steps are unrolled, so that a row skips those of the wrong degree. */

/* The class that a thread's modes take their derivative from. `axis` need not be a constant. */
INLINE int partner_of(team t, int axis, const int partners[DIMENSION][CLASSES]) {
  int partner = of_class(t.kind, partners[0]);
  UNROLL for (int d = 1; d < DIMENSION; d++) partner = axis == d ? of_class(t.kind, partners[d]) : partner;
  return partner;
}
% for _, stencil in ipairs(derivatives.stencils) do
%   local D, partners, through_classes = tables.derivatives[stencil.name], {}, nil
%   for axis, list in ipairs(stencil.partners) do
%     partners[axis] = list or matrix.build(1, #derivatives.classes, function() return 0 end)[1]
%     through_classes = through_classes or not list and axis - 1
%   end

INLINE void add_${stencil.name}_derivative(team t, shelf from, int axis, selection of, real *out) {
  const int spans[][ROWS][2] = ${stencil.name:upper()}_SPANS;
  const int counts[] = ${stencil.name == "weak" and "CLASS_LOWS" or "CLASS_SIZES"};
  const int partners[DIMENSION][CLASSES] = ${emit.array(partners, emit.literals.int)};
  const int partner = partner_of(t, axis, partners), last = of_class(partner, counts) - 1;
  const panel A = own_rows(t, ${D.NAME} + axis * ${D.axis_size});
  real entries[ROWS][PACK], values[MOST_VALUES];
  UNROLL for (int step = 0; step < ${#stencil.entries[1]}; step++) {
    get(from, partner, SMALLER(step, last), of.first, of.count, values);
    FOR_EACH_ROW(row) {
      const int *span = spans[${layout.rolls_axes and 0 or "axis"}][row];
      if (step < span[0] || step >= span[1]) continue;
      if (step == span[0] || step % PACK == 0) load_pack(A, row, step / PACK, entries[row]);
%   if through_classes then
      if (axis == ${through_classes}) get(from, step, t.index[row], of.first, of.count, values);
%   end
      UNROLL for (int i = 0; i < of.count; i++) out[row * of.row_stride + i] += entries[row][step % PACK] * values[i];
    }
  }
}
% end
