enum { WEAK = ${weak and 1 or 0} };

/* On a planar element the modes themselves serve as points. */
static void read_point(const named *n, int p, const modal *m, double *values) {
% if has_curved then
  if (n->curved) evaluate(volume_V[p], m, values);
  else memcpy(values, m->at[p], sizeof m->at[p]);
% else
  (void)n;
  memcpy(values, m->at[p], sizeof m->at[p]);
% end
}

static void add_point(const named *n, int p, const double *values, modal *m) {
% if has_curved then
  if (n->curved) distribute(volume_V[p], values, m);
% end
  for (int f = 0; !n->curved && f < FIELDS; f++) m->at[p][f] += values[f];
}

static void reference_volume(const named *n, int e, const modal *q, modal *terms) {
  const int points = n->curved ? NQ_VOLUME : NP;
  for (int axis = 0; axis < DIMENSION; axis++) {
    modal slope, flux = read_modes(NULL, 0);
    for (int k = 0; k < NP; k++) evaluate(D[axis][k], q, slope.at[k]);
    for (int p = 0; p < points; p++) {
      double direction[DIMENSION], in[FIELDS], values[FIELDS], out[FIELDS] = {0}, weak[FIELDS] = {0};
      for (int d = 0, i = axis * DIMENSION; d < DIMENSION; d++, i++)
        direction[d] = n->metric[n->curved ? place(e, i * NQ_VOLUME + p, CURVED_METRIC_SIZE)
            : place(e, i, PLANAR_METRIC_SIZE)];
      read_point(n, p, &slope, in);
      read_point(n, p, q, values);
% if is_upwind then
      for (int j = 0; j < FIELDS; j++) in[j] = -values[j];
      couple(direction, in, weak, weak + NA);
% else
      for (int j = NA; WEAK && j < FIELDS; j++) in[j] = -values[j];
      couple(direction, in, WEAK ? weak : out, out + NA);
% end
      add_point(n, p, out, terms);
      add_point(n, p, weak, &flux);
    }
    for (int k = 0; k < NP; k++) distribute(D[axis][k], flux.at[k], terms);
  }
}

/* Returns the area. */
static double read_normal(const named *n, int e, int point, double *normal) {
  double squared = 0;
  for (int d = 0; d < DIMENSION; d++) {
    normal[d] = n->normals[n->curved ? place(e, d * FACES * NFQ + point, CURVED_NORMALS_SIZE)
                                     : place(e, d * FACES + point / NFQ, PLANAR_NORMALS_SIZE)];
    squared += normal[d] * normal[d];
  }
  return sqrt(squared);
}

% if physics.penalty == "apart" then
/* A family's part of a vector. */
static void project(int family, const double *normal, double area, double *vector) {
  double along = 0;
  for (int d = 0; d < DIMENSION; d++) along += normal[d] * vector[d] / (area * area);
  for (int d = 0; d < DIMENSION; d++) vector[d] = family == 0 ? along * normal[d] : vector[d] - along * normal[d];
}

% end
static void reference_trace(const named *n, int e, const modal *q) {
  real *trace = n->new_traces + (size_t)(*n->first + e) * TRACES_SIZE;
  for (int p = 0; p < FACES * NFQ; p++, trace += TRACE_WIDTH) {
    double normal[DIMENSION], values[FIELDS], coupled[FIELDS] = {0};
    ${is_upwind and "const double area = " or ""}read_normal(n, e, p, normal);
    evaluate(Vf[p], q, values);
    couple(normal, values, coupled, coupled + NA);
% if is_upwind then
    for (int family = 0; family < FAMILIES; family++) {
      const double impedance =
          n->coefficients[place(e, p / NFQ * FLUX_SIZE + family * FAMILY_SIZE + IMPEDANCE, COEFFICIENTS_SIZE)];
      double flow[NA];
      memcpy(flow, coupled, sizeof flow);
%   if physics.penalty == "apart" then
      project(family, normal, area, flow);
%   end
      for (int i = 0; i < NA; i++) values[i] -= impedance * flow[i] / area;
    }
    for (int i = 0; i < NA; i++) trace[i] = (real)values[i];
% else
    for (int i = 0; i < NA; i++) trace[i] = (real)values[i], trace[NA + i] = (real)coupled[i];
% end
  }
}

static void reference_surface(const named *n, int e, modal *terms) {
  for (int p = 0; p < FACES * NFQ; p++) {
    const face_point at = read_face_point(n, e, p);
    double normal[DIMENSION], pull[FIELDS] = {0}, flux[FIELDS] = {0};
    const double area = read_normal(n, e, p, normal);
    for (int i = 0; i < NA; i++) ${is_upwind and "pull[i] = at.own[i]" or "flux[i] = WEAK * at.own[NA + i]"};
    for (int family = 0; family < FAMILIES; family++) {
      const double *c = at.coefficients + family * FAMILY_SIZE;
      double jump[FIELDS] = {0}, flow_jump[NA];
      for (int i = 0; i < NA; i++) {
        jump[i] = (double)at.other[i] - at.own[i];
        flow_jump[i] = ${is_upwind and 0 or "-(double)at.other[NA + i] - at.own[NA + i]"};
      }
% if physics.penalty == "apart" then
      project(family, normal, area, jump);
      project(family, normal, area, flow_jump);
% end
      for (int i = 0; i < NA; i++) {
        pull[i] += c[OWN_SHARE] * jump[i] + c[B_PENALTY] * flow_jump[i] / area;
% if physics.penalty == "apart" then
        flux[i] += (1 - c[OWN_SHARE]) * flow_jump[i] + c[A_PENALTY] * area * jump[i];
      }
% else
        flux[i] += (1 - c[OWN_SHARE]) * flow_jump[i];
        jump[i] *= c[A_PENALTY] / area;
      }
      double unused[NA] = {0};
      couple(normal, jump, unused, pull + NA);
% end
    }
    couple(normal, pull, flux, flux + NA);
% if size.BOX_WEIGHTS_SIZE and physics.penalty == "crosses" then
    /* In a row of B_n that is zero, a box's kernels do not read the flow. */
    for (int i = 0; n->is_box && i < NA; i++) {
      double unit[FIELDS] = {0}, row[FIELDS] = {0};
      int crosses = 0;
      unit[i] = 1;
      couple(normal, unit, row, row + NA);
      for (int j = NA; j < FIELDS; j++) crosses |= row[j] != 0;
      flux[i] *= crosses;
    }
% end
    lift_point(p, flux, terms);
  }
}
