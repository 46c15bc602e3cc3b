/* Each block's inverse weight times its fields. `w` holds the weights' distinct entries. */
% for _, block in ipairs({"a", "b"}) do
INLINE void weigh_${block}(const lane *w, const lane *in, lane *out) {
  ${weights[block].text}
}
% end

INLINE void weigh_terms(const lane *w, const lane *in, lane *out) {
  weigh_a(w, in, out);
  weigh_b(w, in + NA, out + NA);
}
