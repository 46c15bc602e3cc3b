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

static void reference_trace(const named *n, int e, const modal *q) {
  real *trace = n->new_traces + (size_t)(*n->first + e) * TRACES_SIZE;
  for (int p = 0; p < FACES * NFQ; p++, trace += TRACE_WIDTH) {
    double values[FIELDS], coupled[FIELDS] = {0};
    evaluate(Vf[p], q, values);
    couple(face_normals[p / NFQ], values, coupled, coupled + NA);
% if any_tau then
    trace[0] = (real)values[0], trace[1] = (real)coupled[0];
% else
    trace[0] = (real)(values[0] - n->coefficients[place(e, p / NFQ * FLUX_SIZE + IMPEDANCE, COEFFICIENTS_SIZE)] *
        coupled[0]);
% end
  }
}

static void reference_surface(const named *n, int e, modal *terms) {
  for (int p = 0; p < FACES * NFQ; p++) {
    const face_point at = read_face_point(n, e, p);
    const double *c = at.coefficients, own_a = at.own[0], other_a = at.other[0];
    double shared[FIELDS] = {(1 - c[OWN_SHARE]) * own_a + c[OWN_SHARE] * other_a};
    double flux[FIELDS] = {c[A_PENALTY] * (other_a - own_a)};
% if any_tau then
    shared[0] -= c[B_PENALTY] * ((double)at.own[1] + at.other[1]);
    flux[0] += c[OWN_SHARE] * at.own[1] - (1 - c[OWN_SHARE]) * at.other[1];
% end
    couple(face_normals[p / NFQ], shared, flux, flux + NA);
    lift_point(p, flux, terms);
  }
}
