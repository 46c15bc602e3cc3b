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
enum { OWN_SHARE, A_PENALTY, B_PENALTY, FAMILY_SIZE, FAMILIES = ${#equation.families},
    FLUX_SIZE = FAMILIES * FAMILY_SIZE };
% if #equation.families > 1 then
enum { TANGENTIAL = FAMILY_SIZE, INVERSE_AREA = FLUX_SIZE, SCALED_FLUX_SIZE };
% else
enum { SCALED_FLUX_SIZE = FLUX_SIZE };
% end
% if trace_width == 1 then
/* With one trace, the last one's place holds our side's impedance over the face's area. */
enum { IMPEDANCE = B_PENALTY };
% end
