% -- Each value: the component of the table, the field that it multiplies, and its mix.
% local values = {}
% if op.name == "volume" then
%   for axis = 1, dimension do
%     for field = 1, differentiated do values[#values + 1] = {"v." .. ("yzw"):sub(axis, axis), field - 1, "slope" .. axis} end
%   end
%   for field = Na + 1, weak and fields or 0 do values[#values + 1] = {"v.x", field - 1, "volume"} end
% else
%   for field = 1, fields do values[field] = {"v", field - 1, op.name} end
% end
/* From an element's shared modes to one orbit: out[member][${count}]. */
INLINE void interpolate_${op.name}(team t, int e, int orbit, real *out) {
  real sums[${count}][PARTS] = {{ZERO}}, q[FIELDS];
% for c, part in ipairs(parts) do
  UNROLL_SUM for (int k = ${part.first}; k < ${part.first + part.size}; k++) {
    const ${op.name == "volume" and "real4" or "real"} v = ${op.name}_V[k][orbit];
    get_mode(t, e, k, q);
%   for i, value in ipairs(values) do
    sums[${i - 1}][${c - 1}] += ${value[1]} * q[${value[2]}];
%   end
  }
% end
% for i, value in ipairs(values) do
  spread_${value[3]}(sums[${i - 1}], 1, out + ${i - 1}, ${count});
% end
}
