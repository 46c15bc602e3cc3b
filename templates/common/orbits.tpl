/* Modes fall into PARTS classes and points into orbits. An operator is one small product per
   class, and then a mix that spreads the classes' sums over the members of an orbit. Its
   transpose gathers first. Point g * ORBITS + o is member g of orbit o. */
enum {
% for _, op in ipairs(variant.operators) do
  ${op.NAME}_ORBITS = ${op.orbits},
  ${op.NAME}_MEMBERS = ${op.orbit_size},${op.chunk and (" %s_CHUNK = %d,"):format(op.NAME, op.chunk) or ""}
% end
  PARTS = ${#variant.parts}
};
% for _, op in ipairs(variant.operators) do
%   for _, direction in ipairs(op.name == "trace" and {"spread"} or op.name == "lift" and {"gather"}
%     or {"spread", "gather"}) do

INLINE void ${direction}_${op.name}(const lane *in, int in_stride, lane *out, int out_stride) {
  ${op[direction]}
}
%   end
% end

/* A member's place among all faces' points, and its face. */
% local in_order = true
% for i, point in ipairs(variant.face_points) do in_order = in_order and point == i - 1 end
% if in_order then
#define FACE_POINT(g, orbit) ((g) * TRACE_ORBITS + (orbit))
% else
TABLE unsigned short face_point[${#variant.face_points}] =
  ${store:array(variant.name .. "_face_point", variant.face_points, emit.literals.int)};
#define FACE_POINT(g, orbit) ((int)face_point[(g) * TRACE_ORBITS + (orbit)])
% end
#define FACE_OF(g, orbit) ${in_order and variant.trace.orbits == Nfq and "(g)" or "(FACE_POINT(g, orbit) / NFQ)"}
