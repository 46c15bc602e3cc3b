/* ---- Derivatives in the basis, of a thread's modes ----
   Each adds to out[row][value]. The steps are unrolled, so that a row skips those of the wrong degree. */
% for _, stencil in ipairs(derivatives.stencils) do
%   local partners, through_classes = {}, nil
%   for axis, list in ipairs(stencil.partners) do
%     partners[axis] = list or matrix.build(1, #derivatives.classes, function() return 0 end)[1]
%     through_classes = through_classes or not list and axis - 1
%   end

INLINE void add_${stencil.name}_derivative(team t, shelf from, int axis, selection of, real *out) {
  const int spans[DIMENSION][ROWS][2] = ${stencil.name:upper()}_SPANS, counts[] = ${stencil.name == "weak" and "CLASS_LOWS" or "CLASS_SIZES"};
  const int partners[DIMENSION][CLASSES] = ${emit.array(partners, emit.literals.int)};
  const panel A = own_rows(t, ${stencil.name:upper()}_D);
  const int partner = of_class(t.kind, partners[axis]), last = of_class(partner, counts) - 1;
  UNROLL for (int step = 0; step < ${#stencil.entries[1]}; step++) {
    real values[MOST_VALUES];
    get(from, partner, SMALLER(step, last), of.first, of.count, values);
    FOR_EACH_ROW(row) if (step >= spans[axis][row][0] && step < spans[axis][row][1]) {
%   if through_classes then
      if (axis == ${through_classes}) get(from, step, t.index[row], of.first, of.count, values);
%   end
      const real entry = A.row[row][(axis * ${#stencil.entries[1]} + step) * COLUMNS];
      UNROLL for (int i = 0; i < of.count; i++) out[row * of.row_stride + i] += entry * values[i];
    }
  }
}
% end
