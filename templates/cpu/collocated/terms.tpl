/* ---- The terms. The slopes along the last axis come first, so that the rest can be done a plane at a time. ---- */

enum { PLANE = POINTS * POINTS, PLANES = NP / PLANE };
enum { VOLUME = 1, SURFACE = 2 }; /* the parts of the terms */

/* Slopes along x in one row, along y in one plane, and along z in the whole element. */
typedef struct {
  lane x[POINTS][CARRIED], y[PLANE][CARRIED], z[DIMENSION == 3 ? NP : 1][CARRIED];
  line_ends ends;
  face_rows rows;
} workspace;

INLINE void load_point(const stored *fields, int point, lane *values) {
  UNROLL for (int i = 0; i < FIELDS; i++) values[i] = AT(fields, point * FIELDS + i);
}

/* An axis's row of the metric. */
INLINE void load_metric(int geometry, const element_arrays *at, int axis, int point, lane *m) {
% if not piola then
  UNROLL for (int d = 0; d < DIMENSION; d++)
    m[d] = geometry == CURVED ? AT(at->metric, (axis * DIMENSION + d) * NQ + point) : at->constant[axis][d];
% end
}

/* The slopes along a line, from its point `first`. Both its points and its slopes are `stride` apart. */
INLINE void find_slopes(team *t, int geometry, int parts, int axis, const element_arrays *at, int line, int first,
    int stride, const workspace *work, lane (*slopes)[CARRIED]) {
  const lane (*ends)[ENDS] = work->ends[axis][place_of_ends(geometry, axis, line)];
  UNROLL for (int v = 0; v < CARRIED; v++) {
    if (!is_carried(geometry, axis, v)) continue;
    const int with_ends = parts & SURFACE && has_ends(geometry, v);
    lane values[POINTS], slope[POINTS];
    UNROLL for (int i = 0; i < POINTS; i++) {
      if (!(parts & VOLUME)) break;
      lane fields[FIELDS], m[DIMENSION], carried[CARRIED];
      load_point(at->fields, first + i * stride, fields);
      load_metric(geometry, at, axis, first + i * stride, m);
      to_line(geometry, axis, m, fields, carried);
      values[i] = carried[v];
    }
    find_slope(is_weak(v), parts & VOLUME, with_ends, values, with_ends ? ends[0][v] : ZERO,
        with_ends ? ends[1][v] : ZERO, slope);
    UNROLL for (int i = 0; i < POINTS; i++) slopes[i * stride][v] = slope[i];
    look_ahead(&t->ahead, HALF);
  }
}

INLINE void find_z_slopes(team *t, int geometry, int parts, const element_arrays *at, workspace *work) {
% if dimension == 3 then
  ROLLED for (int j = 0; j < POINTS; j++) {
    if (parts & SURFACE) need_ends(t, geometry, at, &work->rows, 2, j, work->ends);
    ROLLED for (int line = j * POINTS; line < (j + 1) * POINTS; line++)
      find_slopes(t, geometry, parts, 2, at, line, line, PLANE, work, work->z + line);
  }
% end
}

/* This also finds the ends along x. */
INLINE void find_y_slopes(team *t, int geometry, int parts, const element_arrays *at, int k, workspace *work) {
  if (parts & SURFACE) need_ends(t, geometry, at, &work->rows, 1, k, work->ends);
  ROLLED for (int i = 0; i < POINTS; i++)
    find_slopes(t, geometry, parts, 1, at, k * POINTS + i, k * PLANE + i, POINTS, work, work->y + i);
  if (parts & SURFACE) need_ends(t, geometry, at, &work->rows, 0, k, work->ends);
}

INLINE void find_x_slopes(team *t, int geometry, int parts, const element_arrays *at, int row, workspace *work) {
  find_slopes(t, geometry, parts, 0, at, row, row * POINTS, 1, work, work->x);
}
% if not piola then

TABLE real end_shares[2][POINTS] = ${emit.array(operators.line_ends, literal)};
% end

INLINE void sum_terms(int geometry, int parts, const element_arrays *at, const workspace *work, int i, int j, int k,
    lane *terms) {
  const int point = k * PLANE + j * POINTS + i;
  UNROLL for (int f = 0; f < FIELDS; f++) terms[f] = -ZERO;
  UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
    lane m[DIMENSION] = {ZERO};
    if (geometry != CURVED || parts & VOLUME) load_metric(geometry, at, axis, point, m);
    const lane *slopes = axis == 0 ? work->x[i] : axis == 1 ? work->y[j * POINTS + i] : work->z[point];
    add_line_terms(geometry, axis, m, slopes, terms);
% if not piola then
    if (geometry != CURVED || !(parts & SURFACE)) continue;
    const int line = axis == 0 ? k * POINTS + j : axis == 1 ? k * POINTS + i : j * POINTS + i;
    UNROLL for (int side = 0; side < 2; side++)
      UNROLL for (int f = 0; f < NB; f++)
        terms[NA + f] += end_shares[side][axis == 0 ? i : axis == 1 ? j : k] *
            work->ends[axis][place_of_ends(geometry, axis, line)][side][CARRIED + f];
% end
  }
}

/* Sets rhs to the volume terms, or adds the surface terms. */
INLINE void find_terms(team *t, int geometry, int parts, const element_arrays *at, workspace *work, stored *rhs) {
  find_z_slopes(t, geometry, parts, at, work);
  ROLLED for (int k = 0; k < PLANES; k++) {
    find_y_slopes(t, geometry, parts, at, k, work);
    ROLLED for (int j = 0; j < POINTS; j++) {
      find_x_slopes(t, geometry, parts, at, k * POINTS + j, work);
      ROLLED for (int i = 0; i < POINTS; i++) {
        lane terms[FIELDS];
        stored *target = &AT(rhs, (k * PLANE + j * POINTS + i) * FIELDS);
        sum_terms(geometry, parts, at, work, i, j, k, terms);
        UNROLL for (int f = 0; f < FIELDS; f++) AT(target, f) = parts & VOLUME ? terms[f] : AT(target, f) + terms[f];
      }
    }
  }
}
% for _, geometry in ipairs(geometries) do
%   for _, kernel in ipairs({kernel["volume_" .. geometry], kernel["surface_" .. geometry]}) do
%     local own = piola and "box" or geometry

${include("cpu/begin", {kernel = kernel})}
  ${include("cpu/collocated/arrays", {kernel = kernel})}
  workspace work;
%     if kernel.has.surface then
  find_face_rows(t, neighbors, traces, &work.rows);
%     end
  find_terms(t, ${own:upper()}, ${kernel.has.volume and "VOLUME" or "SURFACE"}, &at, &work, rhs);
${include("cpu/end", {kernel = kernel})}
%   end
% end
