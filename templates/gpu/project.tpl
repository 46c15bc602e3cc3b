% local packed = op.name == "volume" and weak
% local chunk = op.NAME .. "_CHUNK"
% -- Each value: the signed component of the table, the field that it goes to, and its mix.
% local values = {}
% if packed then
%   for axis = 1, dimension do
%     for field = 1, Na do values[#values + 1] = {"-= p." .. ("yzw"):sub(axis, axis), field - 1, "slope" .. axis} end
%   end
% end
% for field = packed and Na + 1 or 1, fields do values[#values + 1] = {packed and "+= p.x" or "+= p", field - 1, op.name} end
/* Shares one orbit's values, in[member][${count}], gathered into classes. */
INLINE void share_${op.name}(team t, int item, const real *in) {
  const int stride = CLASS_STRIDE(t.block, ${chunk});
  real sums[PARTS * ${count}];
% for i, value in ipairs(values) do
  gather_${value[3]}(in + ${i - 1}, ${count}, sums + ${i - 1}, ${count});
% end
  UNROLL for (int c = 0; c < PARTS; c++)
    put(t.sums + c * stride + item, PARTS * stride, sums + c * ${count}, ${count});
}

/* Adds the shared chunk of orbits to this thread's mode. The whole block must call it. */
INLINE void project_${op.name}(team t, int first, real *terms) {
  const int stride = CLASS_STRIDE(t.block, ${chunk});
  BARRIER(); /* after sharing the ${op.name} sums */
  if (t.active) {
    LOCAL const pack *sums = t.sums + class_of[t.mode] * stride + t.slot * ${chunk};
    UNROLL_SUM for (int o = 0; o < ${chunk}; o++) {
% if op.orbits % op.chunk ~= 0 then
      if (first + o >= ${op.NAME}_ORBITS) continue;
% end
      const ${packed and "real4" or "real"} p = ${op.name}_P[first + o][t.mode];
      real sum[${count}];
      get(sums + o, PARTS * stride, sum, ${count});
% for i, value in ipairs(values) do
      terms[${value[2]}] ${value[1]} * sum[${i - 1}];
% end
    }
  }
  BARRIER(); /* before the ${op.name} sums are overwritten */
}
