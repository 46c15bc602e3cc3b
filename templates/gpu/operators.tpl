% local classes = {}
% for c, part in ipairs(variant.parts) do
%   for _ = 1, part.size do classes[#classes + 1] = c - 1 end
% end
TABLE unsigned char class_of[NP] = ${emit.array(classes, emit.literals.int)};
% for _, name in ipairs({"update", "trace", "lift"}) do
%   local op = variant[name]
%   if name ~= "lift" then

TABLE real ${name}_V[NP][${op.NAME}_ORBITS] = ${emit.array(matrix.transpose(op.table), literal)};

${include("gpu/interpolate", {op = op, parts = variant.parts, count = "FIELDS"})}
%   end
%   if name ~= "trace" then

TABLE real ${name}_P[${op.NAME}_ORBITS][NP] = ${emit.array(op.table, literal)};

${include("gpu/project", {op = op, count = "FIELDS"})}
%   end
% end
% if has_curved then
%   local op = variant.volume
%   -- One load brings the value and all derivatives of a mode at a point.
%   local packed = matrix.build(op.orbits, Np, function(o, k)
%     local function slope(axis) return axis <= dimension and literal(variant["slope" .. axis].table[o][k]) or 0 end
%     return ("REAL4(%s, %s, %s, %s)"):format(literal(op.table[o][k]), slope(1), slope(2), slope(3))
%   end)

/* (V, V_r, V_s, V_t) */
TABLE real4 volume_V[NP][VOLUME_ORBITS] = ${emit.array(matrix.transpose(packed), tostring)};

${include("gpu/interpolate", {op = op, parts = variant.parts, count = "VOLUME_INPUTS"})}

%   if weak then
/* (P, P_r, P_s, P_t). The quadrature weights are in the metric. */
TABLE real4 volume_P[VOLUME_ORBITS][NP] = ${emit.array(packed, tostring)};
%   else
TABLE real volume_P[VOLUME_ORBITS][NP] = ${emit.array(op.table, literal)};
%   end

${include("gpu/project", {op = op, count = "VOLUME_OUTPUTS"})}
% end
