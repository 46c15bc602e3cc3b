${include("common/lines")}

${include("common/line_operators")}

/* What the phases read of a team's elements. */
typedef struct {
  const stored *fields, *coefficients${piola and "" or ", *metric, *normals"};
% if not piola then
  lane constant[DIMENSION][DIMENSION]; /* the metric, unless the elements are curved */
% end
} element_arrays;

${include("common/selection")}
% for _, name in ipairs({"collocated/faces", "collocated/terms", "collocated/trace", "advance", "collocated/update",
%   "collocated/stage", "points", "ghosts"}) do

${include("cpu/" .. name)}
% end
