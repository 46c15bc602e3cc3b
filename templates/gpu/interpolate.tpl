% local product = op.interpolation
TABLE ${product.type} ${op.name}_V[NP][${op.NAME}_ORBITS] = ${emit.array(matrix.transpose(product.table), tostring)};

/* From an element's shared modes to one orbit: out[member][${product.count}]. */
INLINE void interpolate_${op.name}(team t, int e, int orbit, real *out) {
  real sums[${product.count}][PARTS] = {{ZERO}}, q[FIELDS];
% for c, part in ipairs(parts) do
  UNROLL_SUM for (int k = ${part.first}; k < ${part.first + part.size}; k++) {
    const ${product.type} v = ${op.name}_V[k][orbit];
    get_mode(t, e, k, q);
%   for i, term in ipairs(product.terms) do
    sums[${i - 1}][${c - 1}] += v${term.component} * q[${term.field}];
%   end
  }
% end
% for i, term in ipairs(product.terms) do
  spread_${term.mix}(sums[${i - 1}], 1, out + ${i - 1}, ${product.count});
% end
}
