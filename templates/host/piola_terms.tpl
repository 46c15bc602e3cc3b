/* Both blocks are weak, on the reference element, whatever the geometry. */
static void reference_volume(const named *n, int e, const modal *q, modal *terms) {
  (void)n, (void)e;
  for (int axis = 0; axis < DIMENSION; axis++)
    for (int j = 0; j < NP; j++) {
      double direction[DIMENSION] = {0}, flux[FIELDS] = {0};
      direction[axis] = -1;
      couple(direction, q->at[j], flux, flux + NA);
      distribute(D[axis][j], flux, terms);
    }
}

/* A trace holds a along a face's directions, and B_n b along their duals. */
static const double face_duals[FACES][FACE_PARTS][NA] = ${emit.array(piola.face_duals, emit.literals.f64)};

static void reference_trace(const named *n, int e, const modal *q) {
  real *trace = n->new_traces + (size_t)(*n->first + e) * TRACES_SIZE;
  for (int p = 0; p < FACES * NFQ; p++, trace += TRACE_WIDTH) {
    const int face = p / NFQ;
    double values[FIELDS], coupled[FIELDS] = {0}, a[FACE_PARTS] = {0}, flow[FACE_PARTS] = {0};
    evaluate(Vf[p], q, values);
    couple(face_normals[face], values, coupled, coupled + NA);
    for (int k = 0; k < FACE_PARTS; k++)
      for (int i = 0; i < NA; i++)
        a[k] += face_directions[face][k][i] * values[i], flow[k] += face_duals[face][k][i] * coupled[i];
    for (int k = 0; k < FACE_PARTS; k++) {
% if any_tau then
      trace[k] = (real)a[k], trace[FACE_PARTS + k] = (real)flow[k];
% else
      for (int l = 0; l < FACE_PARTS; l++)
        a[k] -= n->coefficients[place(e, face * FLUX_SIZE + IMPEDANCE + k + l, COEFFICIENTS_SIZE)] * flow[l];
      trace[k] = (real)a[k];
% end
    }
  }
}

/* A neighbour's trace along our face's directions. */
static void read_across(int link, const real *theirs, double *ours) {
% if piola.turns and collocated then
  /* Each of our edges runs with or against one of theirs, and the flow's parts pair with those of a. */
  static const int along[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  const int *vertex = ${prefix}_orientations[link < 0 ? 0 : link % 8];
  for (int i = 0; i < TRACE_WIDTH; i++) {
    const int *from = along[vertex[0]], *to = along[vertex[i % 2 ? 3 : 1]];
    ours[i] = (to[0] - from[0]) * theirs[i / 2 * 2] + (to[1] - from[1]) * theirs[i / 2 * 2 + 1];
  }
% elseif piola.turns then
  /* The parts of a are like differences of heights at the vertices, and the flow like loads on those. */
  const int *vertex = ${prefix}_orientations[link < 0 ? 0 : link % 8];
  const double heights[3] = {0, theirs[0], theirs[1]};
  for (int k = 0; k < FACE_PARTS; k++) ours[k] = heights[vertex[k + 1]] - heights[vertex[0]];
%   if any_tau then
  const double loads[3] = {-(double)theirs[2] - theirs[3], theirs[2], theirs[3]};
  for (int k = 0; k < FACE_PARTS; k++) ours[FACE_PARTS + k] = loads[vertex[k + 1]];
%   end
% else
  (void)link;
  for (int i = 0; i < TRACE_WIDTH; i++) ours[i] = ${equation.mapping.a and "-" or ""}theirs[i];
% end
}

static void reference_surface(const named *n, int e, modal *terms) {
  for (int p = 0; p < FACES * NFQ; p++) {
    const int face = p / NFQ;
    const face_point at = read_face_point(n, e, p);
    const double *c = at.coefficients;
    double other[TRACE_WIDTH], shared[FIELDS] = {0}, flux[FIELDS] = {0};
    read_across(n->neighbors[(size_t)e * FACES + face], at.other, other);
    for (int k = 0; k < FACE_PARTS; k++) {
      double a = (1 - c[OWN_SHARE]) * at.own[k] + c[OWN_SHARE] * other[k], flow = 0;
      for (int l = 0; l < FACE_PARTS; l++) flow += c[A_PENALTY + k + l] * (other[l] - at.own[l]);
% if any_tau then
      for (int l = 0; l < FACE_PARTS; l++) a -= c[B_PENALTY + k + l] * (at.own[FACE_PARTS + l] + other[FACE_PARTS + l]);
      flow += c[OWN_SHARE] * at.own[FACE_PARTS + k] - (1 - c[OWN_SHARE]) * other[FACE_PARTS + k];
% end
      for (int i = 0; i < NA; i++)
        shared[i] += face_duals[face][k][i] * a, flux[i] += face_directions[face][k][i] * flow;
    }
    couple(face_normals[face], shared, flux, flux + NA);
    lift_point(p, flux, terms);
  }
}
