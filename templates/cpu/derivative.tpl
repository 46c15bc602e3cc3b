/* ---- Derivatives in the basis ----
   A derivative has a lower degree, so it is held in the LOW modes: slopes[low][axis][field].
   Each function takes one field. */
enum { LOW = ${#low_modes}, SLOPES = DIMENSION * DIFFERENTIATED };
TABLE short low_mode[LOW] = ${emit.array(low_modes, emit.literals.int)};
% local forward, backward = {}, {}
% for mode = 1, Np do backward[mode] = {target = (mode - 1) * fields} end
% for row, terms in ipairs(derivative) do
%   forward[row] = {target = (row - 1) * differentiated, row = row}
%   forward[row].class = terms[1] and operators.classes[terms[1][2] + 1] or 0
%   for i, term in ipairs(terms) do
%     forward[row][i] = {term[1], term[2] * fields}
%     table.insert(backward[term[2] + 1], {-term[1], (row - 1) * differentiated})
%   end
% end
% -- Rows that read the same class go together, so that its modes stay in registers.
% table.sort(forward, function(a, b) return a.class < b.class or a.class == b.class and a.row < b.row end)
% for _, entry in ipairs({{"differentiate", forward}, weak and {"weak_divergence", backward} or nil}) do

PHASE void ${entry[1]}(const stored *restrict in, lane *restrict out, lookahead *ahead) {
%   -- Straight-line code pays until it no longer fits the instruction cache.
%   if derivative_entries <= 2500 then
%     local work = 0
%     for _, row in ipairs(entry[2]) do
%       local terms = {}
%       for i, term in ipairs(row) do terms[i] = {term[1], ("in[%d]"):format(term[2])} end
  out[${row.target}] = ${emit.sum(terms, literal)};
%       work = work + #terms + 1
%       if work >= 48 then work = work - 48
  look_ahead(ahead, 2);
%       end
%     end
%   else
%     local targets, ends, sources, values = {}, {}, {}, {}
%     for i, row in ipairs(entry[2]) do
%       for _, term in ipairs(row) do values[#values + 1], sources[#sources + 1] = term[1], term[2] end
%       targets[i], ends[i] = row.target, #values
%     end
%     for _, list in ipairs({{"target", targets}, {"end", ends}, {"source", sources}}) do
  static const unsigned short ${list[1]}[] =
    ${emit.array(list[2], emit.literals.int)};
%     end
  static const real value[] =
    ${emit.array(values, literal)};
  for (int row = 0, i = 0; row < ${#targets}; row++) {
    lane sum = ZERO;
    for (; i < end[row]; i++) sum += value[i] * in[source[i]];
    out[target[row]] = sum;
    look_ahead(ahead, 1);
  }
%   end
}
% end
