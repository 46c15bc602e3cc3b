enum {
  DIMENSION = ${dimension}, FACES = ${faces}, LANES = ${lanes}, MAX_ELEMENTS = ${(1 << 28) // faces},
  NA = ${Na}, NB = ${Nb}, FIELDS = ${fields}, /* fields in block a, in block b, and in both */
  NP = ${Np}, /* modes */
  NQ = ${Nq}, NQ_VOLUME = ${Nq_volume}, NFQ = ${Nfq}, /* points of the update, volume and face rules */
% for _, entry in ipairs(sizes) do
  ${entry[1]} = ${entry[2]},
% end
  SLOTS = CONSTANT_WEIGHTS_SIZE, /* distinct entries of the inverse weights */
  TRACE_WIDTH = ${trace_width}, FACE_SIZE = NFQ * TRACE_WIDTH
};
#define WEIGHT(slot, point) ((slot) * NQ + (point))
/* A face's coefficients for each family of waves: our side's share of the two impedances, and the
   penalties on the jumps of a and of B_n b. */
% if piola then
/* The penalties are symmetric matrices over the parts of a that cross a face, with entry (i, j) at i + j. */
enum { FACE_PARTS = ${piola.parts}, PENALTY_SIZE = ${penalty_size} };
% end
enum { OWN_SHARE, A_PENALTY, B_PENALTY = ${1 + penalty_size}, FAMILY_SIZE = ${1 + 2 * penalty_size} };
enum { FAMILIES = ${#equation.families}, FLUX_SIZE = FAMILIES * FAMILY_SIZE };
% if #equation.families > 1 then
enum { TANGENTIAL = FAMILY_SIZE, INVERSE_AREA = FLUX_SIZE, SCALED_FLUX_SIZE };
% elseif piola and piola.turns then
enum { TURN = FLUX_SIZE, TURN_SIZE = ${#piola.turns[1]}, SCALED_FLUX_SIZE = TURN + TURN_SIZE };
% else
enum { SCALED_FLUX_SIZE = FLUX_SIZE };
% end
% if is_upwind then
/* With the upwind flux, the last one's place holds our side's impedance${piola and " over the face's measure" or ""}. */
enum { IMPEDANCE = B_PENALTY };
% end
