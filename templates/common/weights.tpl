% if weights.ties[1] then
/* A fluid's normal stresses must stay equal to the last bit: nothing relaxes a difference, so it would
   push the fluid for ever. A compiler may fuse the same sum differently for two fields, but it cannot
   round zero. So the update carries each tied field as its difference from its leader. */
% else
/* This equation has no tied fields, which the update would carry as differences. */
% end
% for _, way in ipairs({{"to_differences", "-="}, {"from_differences", "+="}}) do
INLINE void ${way[1]}(lane *fields) {
%   for _, tie in ipairs(weights.ties) do
  fields[${tie.field}] ${way[2]} fields[${tie.leader}];
%   end
%   if not weights.ties[1] then
  (void)fields;
%   end
}
% end

/* Each block's inverse weight times its fields, as such differences. `w` holds the weights' distinct
   entries, as they are stored: two that are equal must not have been scaled. */
% for _, block in ipairs({"a", "b"}) do
INLINE void weigh_${block}(const lane *w, const lane *in, lane *out) {
  ${weights[block].text}
}
% end

INLINE void weigh_terms(const lane *w, const lane *in, lane *out) {
  weigh_a(w, in, out);
  weigh_b(w, in + NA, out + NA);
}
