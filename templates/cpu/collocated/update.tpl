/* ---- The inverse mass matrix, which is a product at each point ---- */

INLINE void load_weights(int varies, const stored *weights, int point, lane *w) {
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = AT(weights, varies ? WEIGHT(i, point) : i);
}
% for _, name in ipairs({"update_weighted", "update_constant", "inverse_mass"}) do

${include("cpu/begin", {kernel = kernel[name]})}
  FOR_EACH(t, point, NP, FIELDS) {
    lane w[SLOTS], terms[FIELDS], weighed[FIELDS];
    load_weights(${name == "update_constant" and 0 or 1}, weights, point, w);
    load_point(rhs, point, terms);
    weigh_terms(w, terms, weighed);
%   if name == "inverse_mass" then
    store_differences(weighed, point, result);
%   else
    advance_mode(rk_a, rk_b, dt, dt, point, weighed, residual, fields, terms);
%   end
  }
${include("cpu/end", {kernel = kernel[name]})}
% end
