/* terms = (J W)^-1 terms at each point, as differences. */
INLINE void weigh_weighted(team t, GLOBAL const real *weights, real *terms) {
  FOR_EACH_ROW(row) {
    real w[SLOTS], plain[FIELDS];
    UNROLL for (int i = 0; i < SLOTS; i++) w[i] = weights[t.element * WEIGHTS_SIZE + WEIGHT(i, t.mode[row])];
    UNROLL for (int i = 0; i < FIELDS; i++) plain[i] = terms[row * FIELDS + i];
    weigh_terms(w, plain, terms + row * FIELDS);
  }
}
% if piola and lines.has_boxes then

/* On a box the mapping's weights are diagonal. */
INLINE void weigh_constant_box(team t, GLOBAL const real *weights, real *terms) {
  GLOBAL const real *own = weights + t.element * CONSTANT_WEIGHTS_SIZE;
  FOR_EACH_ROW(row) {
%   for field = 1, fields do
    terms[row * FIELDS + ${field - 1}] *= own[${weights.slot_of[field][field]}];
%   end
  }
}

INLINE void weigh_weighted_box(team t, GLOBAL const real *weights, real *terms) {
  GLOBAL const real *own = weights + t.element * BOX_WEIGHTS_SIZE;
  FOR_EACH_ROW(row) UNROLL for (int i = 0; i < FIELDS; i++)
    terms[row * FIELDS + i] *= own[WEIGHT(2, i)] * own[WEIGHT(i >= NA, t.mode[row])];
}
% end
