/* A rule is taken a CHUNK of orbits at a time, by TILES threads of each element with ROWS orbits each.
   Its sums END in an element's stretch there. EARLY rows load their geometry before the product. */
% for i, modes in ipairs(layout.modes) do
#${i == 1 and "if" or "elif"} ${PREFIX}_ROWS == ${modes.most_rows}
enum {
%   for _, op in ipairs(variant.operators) do
%     local N, own = op.NAME, variant.shapes[i][op.name]
  ${N}_CHUNK = ${own.chunk}, ${N}_TILES = ${own.tiles}, ${N}_ROWS = ${own.rows}, ${N}_END = ${own.last},
  ${N}_EARLY = ${own.early},
%   end
};
% end
#endif
#define FOR_EACH_CLASS(c) ${variant.rolls_classes and "ROLLED" or "UNROLL"} for (int c = 0; c < CLASSES; c++)
