${include("gpu/faces")}

/* The arrays that the phases read. Those that a kernel does not take are null. */
typedef struct {
  int first;
  GLOBAL const real ${piola and "" or "*metric, *normals, "}*coefficients, *traces;
  GLOBAL const int *neighbors;
} batch;
% if not piola then

INLINE void load_normal(int geometry, batch of, size_t element, int face, int point, real *n) {
  UNROLL for (int d = 0; d < DIMENSION; d++)
    n[d] = geometry == CURVED ? of.normals[element * CURVED_NORMALS_SIZE + (d * FACES + face) * NFQ + point]
                              : of.normals[element * PLANAR_NORMALS_SIZE + d * FACES + face];
}
% end

/* The fluxes at both ends of a line. */
INLINE void find_line_ends(team t, int geometry, int axis, batch of, line along, real ends[2][ENDS]) {
  GLOBAL const point_trace *points = (GLOBAL const point_trace *)of.traces;
  UNROLL for (int side = 0; side < 2; side++) {
    const int face = face_at(axis, side), point = point_of_line(face, along.index);
    const int link = of.neighbors[along.element * FACES + face];
    const point_trace own = points[(of.first + along.element) * (FACES * NFQ) + face * NFQ + point];
    const point_trace other = trace_across(t, points, link, point);
    real flux[SCALED_FLUX_SIZE];
    load_flux(of.coefficients, along.element, face, flux);
% if piola then
%   if piola.turns then
    UNROLL for (int i = 0; i < TURN_SIZE; i++) flux[TURN + i] = face_turns[link < 0 ? 0 : link & 7][i];
%   end
    find_ends(axis, side, flux, own.value, other.value, ends[side]);
% else
    real n[DIMENSION];
    load_normal(geometry, of, along.element, face, point, n);
    if (geometry == BOX) {
      find_ends_on_box(axis, side, inverse_root(n[axis] * n[axis]), flux, own.value, other.value, ends[side]);
    } else {
      scale_penalties(n, flux);
      find_ends(geometry, axis, side, n, flux, own.value, other.value, ends[side]);
    }
% end
  }
}
