/* ---- The fluxes, as the ends of each line ----
   A face moves between the traces and the lanes in strips: whole, or if that would crowd the first-level cache, a
   row of points at a time. */

enum { STRIP = ${PREFIX}_WHOLE_FACES ? (int)NFQ : (int)POINTS, STRIP_SIZE = STRIP * TRACE_WIDTH };
typedef lane line_ends[DIMENSION][NFQ][2][ENDS];

/* Strips take turns in one place, except along z on a curved element, whose ends each plane needs. */
INLINE int place_of_ends(int geometry, int axis, int line) {
  return geometry == CURVED && axis == 2 ? line : (int)((unsigned)line % STRIP);
}

/* The other side's point that meets each of ours, by orientation. */
TABLE unsigned char matching_point[${#operators.face_permutations}][NFQ] =
    ${store:array("matching_point", operators.face_permutations, emit.literals.int)};
enum { USUAL_ORIENTATION = ${lines.usual_orientation} }; /* of elements that are numbered alike */

/* Each lane's traces, and the faces across as if they met in the usual orientation. Beyond a wall they are zero. */
typedef struct {
  const real *own[WIDTH], *other[FACES][WIDTH];
  const int *neighbors;
  real reordered[FACES][WIDTH][FACE_SIZE];
} face_rows;

PHASE void find_face_rows(team *t, const int *neighbors, const real *traces, face_rows *rows) {
  rows->neighbors = neighbors;
  ROLLED for (int e = 0; e < WIDTH; e++) {
    rows->own[e] = e < t->live ? traces + (t->row + e) * TRACES_SIZE : at_rest;
    ROLLED for (int face = 0; face < FACES; face++) {
      const int link = e < t->live ? neighbors[e * FACES + face] : -1;
      const real *theirs = rows->other[face][e] = link < 0 ? at_rest : traces + (size_t)(link >> 3) * FACE_SIZE;
      if (link < 0 || (link & 7) == USUAL_ORIENTATION) continue;
      for (int point = 0; point < NFQ; point++)
        memcpy(rows->reordered[face][e] + matching_point[USUAL_ORIENTATION][point] * TRACE_WIDTH,
            theirs + matching_point[link & 7][point] * TRACE_WIDTH, sizeof(real) * TRACE_WIDTH);
      rows->other[face][e] = rows->reordered[face][e];
    }
  }
}

/* Whole squares cost least, and packs take what is left if that is little. */
enum {
  SQUARED = !IN_SQUARES || STRIP_SIZE < (int)WIDTH ? 0
      : STRIP_SIZE % WIDTH > WIDTH / 2 ? STRIP_SIZE : STRIP_SIZE / WIDTH * WIDTH
};
#define FOR_EACH_PACK(i) UNROLL for (int next = SQUARED, i; i = next + PACK < STRIP_SIZE ? next : STRIP_SIZE - PACK, \
                                     next < STRIP_SIZE; next += PACK)

PHASE void gather_strip(const real *const *starts, size_t offset, lane *restrict lanes) {
  const real *rows[WIDTH];
  UNROLL for (int e = 0; e < WIDTH; e++) rows[e] = starts[e] + offset;
  if (STRIP_SIZE < (int)PACK) {
    gather_rows(rows, STRIP_SIZE, lanes);
    return;
  }
  FOR_EACH_PIECE(i, WIDTH, SQUARED) square_to_lanes(rows, i, lanes);
  FOR_EACH_PACK(i) packs_to_lanes(rows, i, lanes);
}

/* To WIDTH rows of traces. */
PHASE void scatter_strip(const lane *restrict lanes, real *restrict rows) {
  if (STRIP_SIZE < (int)PACK) {
    for (int i = 0; i < STRIP_SIZE * WIDTH; i++)
      rows[i % WIDTH * TRACES_SIZE + i / WIDTH] = lanes[i / WIDTH][i % WIDTH];
    return;
  }
  FOR_EACH_PIECE(i, WIDTH, SQUARED) lanes_to_square(lanes, i, rows);
  FOR_EACH_PACK(i) lanes_to_packs(lanes, i, rows);
}
% if piola and piola.turns then

${include("cpu/turns")}
% end
% if not piola then

INLINE void load_normal(int geometry, const stored *normals, int face, int point, lane *n) {
  UNROLL for (int d = 0; d < DIMENSION; d++)
    n[d] = AT(normals, geometry == CURVED ? (d * FACES + face) * NFQ + point : d * FACES + face);
}
% end

/* For the strip from the line `first`. */
INLINE void find_face_ends(team *t, int geometry, int axis, int side, const element_arrays *at, const face_rows *rows,
    int first, line_ends ends) {
  const int face = face_at(axis, side);
  lane own[STRIP_SIZE], other[STRIP_SIZE], flux[SCALED_FLUX_SIZE];
  gather_strip(rows->own, face * FACE_SIZE + first * TRACE_WIDTH, own);
  gather_strip(rows->other[face], first * TRACE_WIDTH, other);
  load_flux(at->coefficients, face, flux);
% if not piola then
  lane n[DIMENSION];
  load_normal(geometry, at->normals, face, 0, n);
  if (geometry == PLANAR) scale_penalties(n, flux);
  /* Padding has no area. */
  const lane inverse_area = (real)1 / ((side ? n[axis] : -n[axis]) + ${real_bytes == 4 and "1e-37f" or "1e-300"});
% elseif piola.turns then
  load_turn(t, rows->neighbors, face, flux + TURN);
% end
  ROLLED FOR_EACH(t, line, STRIP, TRACE_WIDTH) {
    const int point = point_of_line(face, line); /* in the strip */
    lane *found = ends[axis][place_of_ends(geometry, axis, first) + line][side];
    const lane *ours = own + point * TRACE_WIDTH,
        *theirs = other + ${dimension == 2 and "(NFQ - 1 - point)" or "point"} * TRACE_WIDTH;
% if piola then
    find_ends(axis, side, flux, ours, theirs, found);
% else
    if (geometry == CURVED) {
      load_normal(geometry, at->normals, face, first + point, n);
      load_flux(at->coefficients, face, flux);
      scale_penalties(n, flux);
    }
    if (geometry == BOX) find_ends_on_box(axis, side, inverse_area, flux, ours, theirs, found);
    else find_ends(geometry, axis, side, n, flux, ours, theirs, found);
% end
  }
}
% for _, geometry in ipairs(lines.geometries) do

PHASE void find_${geometry}_ends(team *t, const element_arrays *at, const face_rows *rows, int axis, int first,
    line_ends ends) {
  UNROLL for (int each = 0; each < 2 * DIMENSION; each++)
    if (each / 2 == axis) find_face_ends(t, ${geometry:upper()}, each / 2, each % 2, at, rows, first, ends);
}
% end

/* Before each row of lines. */
INLINE void need_ends(team *t, int geometry, const element_arrays *at, const face_rows *rows, int axis, int row,
    line_ends ends) {
  if (row * POINTS % STRIP) return;
% for _, geometry in ipairs(lines.geometries) do
  if (geometry == ${geometry:upper()}) find_${geometry}_ends(t, at, rows, axis, row * POINTS, ends);
% end
}
