/* ---- To and from the points of each rule ---- */

/* Adds A times an element's shared modes. Each class has its own sums, `class_stride` apart. */
INLINE void multiply_modes(panel A, shelf modes, selection of, int class_stride, real *sums) {
  const int firsts[] = CLASS_FIRSTS, sizes[] = CLASS_SIZES;
  FOR_EACH_CLASS(c) multiply(A, of_class(c, firsts), modes, c, 0, of_class(c, sizes), of, sums + c * class_stride);
}
% for _, op in ipairs(variants[#variants].operators) do
%   local name, N, V, P = op.name, op.NAME, tables[op.name .. "_V"], tables[op.name .. "_P"]
%   if V then

INLINE panel ${name}_rows(team t, task job) {
  panel A = {${N}_ROWS, ${op.orbits}, {t.tables}};
  UNROLL for (int row = 0; row < ${N}_ROWS; row++) {
    const int member = PARTS > 1 ? 0 : job.orbit[row] / ${op.orbits};
    const int column = job.orbit[row] - member * ${op.orbits};
    A.row[row] = t.tables + (${V.name:upper()} + member * ${V.size} + column);
  }
  return A;
}
%     if name ~= "volume" then

/* From an element's shared modes to the classes' sums[row][class][field]. */
INLINE void interpolate_${name}(team t, task job, real *sums) {
  UNROLL for (int i = 0; i < ${N}_ROWS * PARTS * FIELDS; i++) sums[i] = ZERO;
  multiply_modes(${name}_rows(t, job), modes_of(t, job.e), take(0, FIELDS, PARTS * FIELDS),
      PARTS > 1 ? FIELDS : 0, sums);
}
%     end
%   end
%   if P then
%     local count, at = name == "volume" and "VOLUME_OUTPUTS" or "FIELDS",
%       name == "volume" and layout.shelves.slopes_end or "MODES_END"

INLINE shelf ${name}_sums_of(team t, int e) { return shelf_of(t, e, ${at}, PARTS, ${N}_CHUNK | 1); }

/* Shares one orbit's values, in[member][${count}], gathered into classes. */
INLINE void share_${name}(team t, task job, int row, const real *in) {
  real sums[PARTS * ${count}];
  UNROLL for (int i = 0; i < ${count}; i++) gather_${name}(in + i, ${count}, sums + i, ${count});
  UNROLL for (int c = 0; c < PARTS; c++)
    if (job.owns[row]) put(${name}_sums_of(t, job.e), c, job.item[row], sums + c * ${count}, ${count});
}

/* Adds the shared chunk of orbits to terms[row][${count}]. The whole block must call it. */
INLINE void project_${name}(team t, int first, real *terms) {
  BARRIER(); /* after sharing the ${name} sums */
  const shelf sums = ${name}_sums_of(t, t.slot);
  const selection all = take(0, ${count}, ${count});
  const int count = ORBITS_FROM(first, ${N});
  if (t.active && PARTS > 1) multiply(own_rows(t, ${P.name:upper()}), first, sums, t.kind, 0, count, all, terms);
  if (t.active && PARTS == 1)
    multiply_members(own_rows(t, ${P.name:upper()}), ${P.size}, ${op.orbits}, ${N}_CHUNK,
                     first, sums, count, all, terms);
  BARRIER(); /* before the ${name} sums are overwritten */
}
%   end
% end
