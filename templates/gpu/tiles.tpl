/* ---- How an element's modes are divided among threads ---- */
% local function list(values) return emit.array(values, emit.literals.int) end
% local function on_one_line(values) return (list(values):gsub(",\n *", ", "):gsub("\n *", "")) end
% local function of_classes(key)
%   local values = {}
%   for c, class in ipairs(derivatives.classes) do values[c] = class[key] end
%   return list(values)
% end

/* Each class's first mode, its modes, and the first of those that a derivative can have. */
enum { CLASSES = ${#derivatives.classes} };
#define CLASS_FIRSTS ${of_classes("first")}
#define CLASS_SIZES ${of_classes("size")}
#define CLASS_LOWS ${of_classes("low")}
/* Where each starts among a table's COLUMNS for the modes. */
#define CLASS_COLUMNS ${list(table.move(layout.columns, 1, #derivatives.classes, 1, {}))}
enum { COLUMNS = ${layout.columns[#layout.columns]} };

/* An element has TILES threads. Each has up to ROWS modes of one class, and the class's threads take
   them in turn. A span is the steps of a derivative that a row needs: [axis][row]{first, end}.
   Axes that are taken in a loop have one list of spans between them. */
% for i, modes in ipairs(layout.modes) do
#${i == 1 and "if" or "elif"} ${PREFIX}_ROWS == ${modes.most_rows}
enum { TILES = ${modes.count}, ROWS = ${modes.rows}, LOW_ROWS = ${modes.low_rows} };
#define TILE_FIRSTS ${list(modes.firsts)}
#define TILE_COUNTS ${list(modes.sizes)}
%   for _, stencil in ipairs(derivatives.stencils) do
#define ${stencil.name:upper()}_SPANS ${on_one_line(modes.spans[stencil.name])}
%   end
% end
#else
#error "${PREFIX}_ROWS is out of range"
#endif
