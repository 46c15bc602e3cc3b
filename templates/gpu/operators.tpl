% if variant.volume then
/* A real4 holds a mode's value at a point, and its derivatives along the axes. The volume rule's
   weights are in the metric. */
% end
TABLE unsigned char class_of[NP] = ${emit.array(variant.class_of, emit.literals.int)};
% for _, op in ipairs(variant.operators) do
%   if op.interpolation then

${include("gpu/interpolate", {op = op, parts = variant.parts})}
%   end
%   if op.projection then

${include("gpu/project", {op = op})}
%   end
% end
