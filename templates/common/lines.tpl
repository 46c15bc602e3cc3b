/* ---- The equation along the lines of an element's points ----
   Along each axis a line carries a, and then the flow: B_m b, where m is the axis's row of the metric. The terms are
   the slopes of both, with the fluxes lifted from the line's two ends. Geometry, axis and side must be constants,
   so that the compiler leaves only what that axis and geometry need. */
% local function each_axis(key)
%   local branches = {}
%   for d, axis in ipairs(lines.axes) do
%     branches[d] = ("if (axis == %d) {\n  %s\n}"):format(d - 1, axis[key]:gsub("\n", "\n  "))
%   end
%   return table.concat(branches, "\n")
% end
% local function chosen(index, list, key)
%   local text = tostring(key(list[#list]))
%   for i = #list - 1, 1, -1 do text = ("%s == %d ? %s : %s"):format(index, i - 1, key(list[i]), text) end
%   return text
% end

enum { POINTS = ${lines.points}, PAIRS = POINTS / 2, HALF = POINTS - PAIRS }; /* of a line */
enum { CARRIED = 2 * NA };
/* The Piola form's terms are those of a box whose metric is 1. */
enum { CURVED, PLANAR, BOX };

INLINE int face_at(int axis, int side) {
  return side ? ${chosen("axis", lines.face_at, function(faces) return faces[2] end)}
              : ${chosen("axis", lines.face_at, function(faces) return faces[1] end)};
}

/* Lines are numbered by their other coordinates, the first fastest. This is the face's point at the end of one. */
INLINE int point_of_line(int face, int line) {
% local reversed = 0
% for f, face in ipairs(lines.faces) do reversed = reversed | (face.is_reversed and 1 << f - 1 or 0) end
  return ${reversed} >> face & 1 ? NFQ - 1 - line : line;
}

/* On a box, the rows of B that are zero along an axis take no part. */
INLINE int is_carried(int geometry, int axis, int value) {
  return geometry != BOX || (${chosen("axis", lines.axes, function(axis) return axis.crossing end)}) >> value % NA & 1;
}

/* B_axis b, and its transpose added. */
INLINE void apply_B_along(int axis, const lane *b, lane *flow) {
  ${each_axis("apply")}
}

INLINE void add_B_transposed_along(int axis, const lane *a, lane *b) {
  ${each_axis("add_transposed")}
}

/* On a box the flow leaves out the metric, which add_line_terms applies. */
INLINE void to_line(int geometry, int axis, const lane *m, const lane *fields, lane *carried) {
  UNROLL for (int i = 0; i < NA; i++) carried[i] = fields[i];
  if (geometry == BOX) apply_B_along(axis, fields + NA, carried + NA);
% if not piola then
  else apply_B(m, fields + NA, carried + NA);
% end
}

/* The terms should start as -ZERO, which the compiler can drop from a sum. */
INLINE void add_line_terms(int geometry, int axis, const lane *m, const lane *slopes, lane *terms) {
  lane of_a[NA];
  UNROLL for (int i = 0; i < NA; i++) {
    of_a[i] = ZERO;
    if (!is_carried(geometry, axis, i)) continue;
% if piola then
    of_a[i] = slopes[i];
    terms[i] += slopes[NA + i];
% else
    of_a[i] = geometry == BOX ? m[axis] * slopes[i] : slopes[i];
    terms[i] += geometry == BOX ? m[axis] * slopes[NA + i] : slopes[NA + i];
% end
  }
  if (geometry == BOX) add_B_transposed_along(axis, of_a, terms + NA);
% if not piola then
  else add_B_transposed(m, of_a, terms + NA);
% end
}

${include("common/" .. (piola and "piola_" or is_upwind and "wave_" or "") .. "line_ends")}
