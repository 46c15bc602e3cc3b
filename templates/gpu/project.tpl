% local product, chunk = op.projection, op.NAME .. "_CHUNK"
TABLE ${product.type} ${op.name}_P[${op.NAME}_ORBITS][NP] = ${emit.array(product.table, tostring)};

/* Shares one orbit's values, in[member][${product.count}], gathered into classes. */
INLINE void share_${op.name}(team t, int item, const real *in) {
  const int stride = CLASS_STRIDE(t.block, ${chunk});
  real sums[PARTS * ${product.count}];
% for i, term in ipairs(product.terms) do
  gather_${term.mix}(in + ${i - 1}, ${product.count}, sums + ${i - 1}, ${product.count});
% end
  UNROLL for (int c = 0; c < PARTS; c++)
    put(t.sums + c * stride + item, PARTS * stride, sums + c * ${product.count}, ${product.count});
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
      const ${product.type} p = ${op.name}_P[first + o][t.mode];
      real sum[${product.count}];
      get(sums + o, PARTS * stride, sum, ${product.count});
% for i, term in ipairs(product.terms) do
      terms[${term.field}] ${term.sign}= p${term.component} * sum[${i - 1}];
% end
    }
  }
  BARRIER(); /* before the ${op.name} sums are overwritten */
}
