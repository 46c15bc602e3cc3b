/* ---- The fluxes, as the ends of each line ---- */

typedef lane line_ends[DIMENSION][NFQ][2][ENDS];

/* The other side's point that meets each of ours, by orientation. */
TABLE unsigned char matching_point[${#operators.face_permutations}][NFQ] =
    ${store:array("matching_point", operators.face_permutations, emit.literals.int)};

PHASE void gather_face(const real *const *rows, lane *lanes) { gather_rows(rows, FACE_SIZE, lanes); }

/* One face's traces on both sides. Beyond a wall they are zero. Returns the order of the other side's points, which is
   that of the first lane with a neighbour. A lane that meets in another orientation is copied into it. */
PHASE const unsigned char *collect_face(team *t, const int *neighbors, const real *traces, int face, lane *own,
    lane *other) {
  const real *rows[WIDTH];
  real reordered[WIDTH][FACE_SIZE];
  UNROLL for (int e = 0; e < WIDTH; e++)
    rows[e] = e < t->live ? traces + (t->row + e) * TRACES_SIZE + face * FACE_SIZE : at_rest;
  gather_face(rows, own);
  const unsigned char *usual = NULL;
  ROLLED for (int e = 0; e < WIDTH; e++) {
    const int link = e < t->live ? neighbors[e * FACES + face] : -1;
    rows[e] = link < 0 ? at_rest : traces + (size_t)(link >> 3) * FACE_SIZE;
    if (link < 0) continue;
    const unsigned char *order = matching_point[link & 7];
    if (!usual) usual = order;
    if (order == usual) continue;
    for (int point = 0; point < NFQ; point++)
      memcpy(reordered[e] + usual[point] * TRACE_WIDTH, rows[e] + order[point] * TRACE_WIDTH, sizeof(real) * TRACE_WIDTH);
    rows[e] = reordered[e];
  }
  gather_face(rows, other);
  return usual ? usual : matching_point[0];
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

INLINE void find_face_ends(team *t, int geometry, int axis, int side, const element_arrays *at, const int *neighbors,
    const real *traces, line_ends ends) {
  const int face = face_at(axis, side);
  lane own[FACE_SIZE], other[FACE_SIZE], flux[SCALED_FLUX_SIZE];
  const unsigned char *order = collect_face(t, neighbors, traces, face, own, other);
  load_flux(at->coefficients, face, flux);
% if not piola then
  lane n[DIMENSION];
  load_normal(geometry, at->normals, face, 0, n);
  if (geometry == PLANAR) scale_penalties(n, flux);
  /* Padding has no area. */
  const lane inverse_area = (real)1 / ((side ? n[axis] : -n[axis]) + ${real_bytes == 4 and "1e-37f" or "1e-300"});
% elseif piola.turns then
  load_turn(t, neighbors, face, flux + TURN);
% end
  ROLLED FOR_EACH(t, line, NFQ, (TRACE_WIDTH + 1) / 2) {
    const int point = point_of_line(face, line);
    const lane *ours = own + point * TRACE_WIDTH, *theirs = other + (size_t)order[point] * TRACE_WIDTH;
% if piola then
    find_ends(axis, side, flux, ours, theirs, ends[axis][line][side]);
% else
    if (geometry == CURVED) {
      load_normal(geometry, at->normals, face, point, n);
      load_flux(at->coefficients, face, flux);
      scale_penalties(n, flux);
    }
    if (geometry == BOX) find_ends_on_box(axis, side, inverse_area, flux, ours, theirs, ends[axis][line][side]);
    else find_ends(geometry, axis, side, n, flux, ours, theirs, ends[axis][line][side]);
% end
  }
}
% for _, geometry in ipairs(lines.geometries) do

PHASE void find_${geometry}_ends(team *t, const element_arrays *at, const int *neighbors, const real *traces, int axis,
    line_ends ends) {
  UNROLL for (int each = 0; each < 2 * DIMENSION; each++)
    if (each / 2 == axis) find_face_ends(t, ${geometry:upper()}, each / 2, each % 2, at, neighbors, traces, ends);
}
% end
