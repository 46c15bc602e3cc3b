/* ---- Derivatives in the basis ----
   A derivative has a lower degree, so it is held in the LOW modes: slopes[low][axis][field].
   Each function takes one field. */
enum { LOW = ${#derivatives.low_modes}, SLOPES = DIMENSION * DIFFERENTIATED };
TABLE short low_mode[LOW] = ${emit.array(derivatives.low_modes, emit.literals.int)};
% for _, map in ipairs(derivatives.maps) do

PHASE void ${map.name}(team *t, const stored *restrict in, lane *restrict out) {
%   if map.paragraphs then
%     for _, paragraph in ipairs(map.paragraphs) do
  ${paragraph}
  look_ahead(&t->ahead, 2);
%     end
%   else
%     for _, list in ipairs({"target", "stop", "source"}) do
  static const unsigned short ${list}[] =
    ${emit.array(map[list], emit.literals.int)};
%     end
  static const real value[] =
    ${emit.array(map.value, literal)};
  int i = 0;
  FOR_EACH(t, row, ${#map.target}, 1) {
    lane sum = ZERO;
    for (; i < stop[row]; i++) sum += value[i] * in[source[i]];
    out[target[row]] = sum;
  }
%   end
}
% end
