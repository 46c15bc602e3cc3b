/* ---- The reference: whole matrices and plain loops, one element at a time ---- */

typedef struct {
  double at[NP][FIELDS];
} modal;

static modal read_modes(const real *array, int e) {
  modal m;
  for (int i = 0; i < FIELDS_SIZE; i++) m.at[i / FIELDS][i % FIELDS] = array ? array[place(e, i, FIELDS_SIZE)] : 0;
  return m;
}

static void write_modes(const modal *m, int e, real *array) {
  for (int i = 0; i < FIELDS_SIZE; i++) array[place(e, i, FIELDS_SIZE)] = (real)m->at[i / FIELDS][i % FIELDS];
}

% if collocated then
static void evaluate(sparse_row row, const modal *m, double *values) {
  for (int f = 0; f < FIELDS; f++) {
    values[f] = 0;
    for (int k = 0; k < row.count; k++) values[f] += row.entries[k] * m->at[row.first + k * row.stride][f];
  }
}

static void distribute(sparse_row row, const double *values, modal *m) {
  for (int k = 0; k < row.count; k++)
    for (int f = 0; f < FIELDS; f++) m->at[row.first + k * row.stride][f] += row.entries[k] * values[f];
}
% else
static void evaluate(const double *row, const modal *m, double *values) {
  for (int f = 0; f < FIELDS; f++) {
    values[f] = 0;
    for (int k = 0; k < NP; k++) values[f] += row[k] * m->at[k][f];
  }
}

static void distribute(const double *row, const double *values, modal *m) {
  for (int k = 0; k < NP; k++)
    for (int f = 0; f < FIELDS; f++) m->at[k][f] += row[k] * values[f];
}
% end

/* out_a += B_n in_b and out_b += B_n^T in_a. */
static void couple(const double *n, const double *in, double *out_a, double *out_b) {
  for (int d = 0; d < DIMENSION; d++)
    for (int i = 0; i < NA; i++)
      for (int j = 0; j < NB; j++) {
        out_a[i] += ${prefix}_B[d][i][j] * n[d] * in[NA + j];
        out_b[j] += ${prefix}_B[d][i][j] * n[d] * in[i];
      }
}

/* Both sides' traces at one of an element's face points, and the face's coefficients. */
typedef struct {
  const real *own, *other;
  double coefficients[FLUX_SIZE];
} face_point;

static face_point read_face_point(const named *n, int e, int p) {
  static const real wall[TRACE_WIDTH] = {0};
  const int face = p / NFQ, link = n->neighbors[(size_t)e * FACES + face];
  face_point at;
  at.own = n->traces + (size_t)(*n->first + e) * TRACES_SIZE + p * TRACE_WIDTH;
  at.other = link < 0 ? wall
      : n->traces + (size_t)(link / 8) * FACE_SIZE + matching_point[link % 8][p % NFQ] * TRACE_WIDTH;
  for (int i = 0; i < FLUX_SIZE; i++)
    at.coefficients[i] = n->coefficients[place(e, face * FLUX_SIZE + i, COEFFICIENTS_SIZE)];
  return at;
}

static void lift_point(int p, const double *flux, modal *terms) {
% if collocated then
  distribute(Vf[p], flux, terms);
% elseif operators.face_mass then
  distribute(lift[p], flux, terms);
% else
  double weighed[FIELDS];
  for (int f = 0; f < FIELDS; f++) weighed[f] = face_weights[p % NFQ] * flux[f];
  distribute(Vf[p], weighed, terms);
% end
}

${include(piola and "host/piola_terms" or "host/terms")}

/* At a quadrature point, or for the whole element if `point` is negative. */
static void weigh_values(const named *n, int e, int point, const double *in, double *out) {
  for (int i = 0; i < FIELDS; i++) {
% if piola and size.BOX_WEIGHTS_SIZE then
    if (n->is_box && point >= 0) {
      out[i] = in[i] * n->weights[place(e, WEIGHT(i >= NA, point), BOX_WEIGHTS_SIZE)] *
          n->weights[place(e, WEIGHT(2, i), BOX_WEIGHTS_SIZE)];
      continue;
    }
% end
    out[i] = 0;
    for (int j = 0; j < FIELDS; j++) {
      const int slot = ${prefix}_weight_slots[i][j];
      if (slot >= 0)
        out[i] += in[j] * n->weights[point < 0 ? place(e, slot, CONSTANT_WEIGHTS_SIZE)
            : place(e, WEIGHT(slot, point), WEIGHTS_SIZE)];
    }
  }
}

static modal reference_weigh(const named *n, int e, const modal *terms) {
  modal weighed = read_modes(NULL, 0);
  for (int p = 0; n->weighted && p < NQ; p++) {
    double values[FIELDS], product[FIELDS];
    evaluate(Vq[p], terms, values);
    weigh_values(n, e, p, values, product);
    distribute(Vq[p], product, &weighed);
  }
  for (int k = 0; !n->weighted && k < NP; k++) {
    if (n->weights) weigh_values(n, e, -1, terms->at[k], weighed.at[k]);
    for (int i = 0; !n->weights && i < FIELDS_SIZE; i++) {
      const int j = i / FIELDS, f = i % FIELDS;
      const real *inverse = f < NA ? n->inverse_a : n->inverse_b;
      weighed.at[k][f] += inverse[place(e, k * NP + j, NP * NP)] * terms->at[j][f];
    }
  }
  return weighed;
}

static void add_scaled(double keep, modal *to, double scale, const modal *from) {
  for (int k = 0; k < NP; k++)
    for (int f = 0; f < FIELDS; f++) to->at[k][f] = keep * to->at[k][f] + scale * from->at[k][f];
}

static void reference_points(const named *n, int e, const modal *q, modal *residual) {
  for (int i = 0; n->drives && i < FIELDS_SIZE; i++) residual->at[i / FIELDS][i % FIELDS] *= *n->rk_a;
  for (size_t point = n->ranges[2 * e]; point < (size_t)n->ranges[2 * e + 1]; point++) {
    const real *shape = n->shapes + point * NP;
    for (int k = 0; n->drives && k < NP; k++)
      residual->at[k][n->drives[2 * point]] += (double)shape[k] * n->amplitudes[*n->offset + n->drives[2 * point + 1]];
    for (int f = 0; !n->drives && f < FIELDS; f++) {
      double sum = 0;
      for (int k = 0; k < NP; k++) sum += shape[k] * q->at[k][f];
      n->values[point * FIELDS + f] = (real)sum;
    }
  }
}

static void reference_ring(const named *n, int e) {
  for (int i = 0; i < FACE_SIZE; i++) {
    real *face = n->faces + (size_t)n->places[e] * FACE_SIZE + i,
        *ring = n->history + (size_t)e * *n->depth * FACE_SIZE + i;
    if (!n->shares) ring[*n->newest * FACE_SIZE] = *face;
    double sum = 0, rest = 1;
    for (int age = 1; n->shares && age < *n->ages; age++) {
      sum += (double)n->shares[*n->offset + age] * ring[(*n->newest + age) % *n->depth * FACE_SIZE];
      rest -= n->shares[*n->offset + age];
    }
    *face = (real)(sum + rest * ring[*n->newest * FACE_SIZE]);
  }
}

static void reference_turn(const named *n, int e) {
  const real *original = n->face_pairs + (size_t)n->originals[e] * FACE_SIZE, *turn = n->turns + (size_t)e * TURNS_SIZE;
  for (int i = 0; i < FACE_SIZE; i++) {
    double sum = 0;
    for (int j = 0; j < TRACE_WIDTH; j++)
      sum += (double)turn[i % TRACE_WIDTH * TRACE_WIDTH + j] * original[i / TRACE_WIDTH * TRACE_WIDTH + j];
    n->face_pairs[(size_t)n->places[e] * FACE_SIZE + i] = (real)sum;
  }
}

static void reference_join(const named *n, int e) {
  const int *join = n->joins + (size_t)e * JOINS_SIZE, points = *n->their_points;
  real *face = n->faces + (size_t)join[2] * FACE_SIZE;
  for (int i = 0; i < FACE_SIZE; i++) {
    double sum = join[3] ? face[i] : 0;
    for (int p = join[0]; p < join[1]; p++) {
      const real *theirs = n->their_faces + (size_t)n->pieces[2 * p] * points * TRACE_WIDTH,
          *turn = n->projections + n->pieces[2 * p + 1];
      for (int j = 0; j < points * TRACE_WIDTH; j++)
        sum += (double)turn[i % TRACE_WIDTH * TRACE_WIDTH + j % TRACE_WIDTH] *
            turn[TURNS_SIZE + j / TRACE_WIDTH * NFQ + i / TRACE_WIDTH] * theirs[j];
    }
    face[i] = (real)sum;
  }
}

/* The arguments that a kernel has say which phases it has. */
void ${prefix}_reference(int kernel, void *const *arguments) {
  need_matrices();
  const named n = name_arguments(kernel, arguments);
  for (int e = 0; n.count && e < *n.count; e++) {
    modal q = read_modes(n.fields, e), residual = read_modes(n.residual, e);
    modal terms = read_modes(n.has_volume ? NULL : n.source ? n.source : n.rhs, e);
    if (n.has_volume) reference_volume(&n, e, &q, &terms);
    if (n.traces) reference_surface(&n, e, &terms);
    if (n.weights || n.inverse_a) terms = reference_weigh(&n, e, &terms);
% if equation.damping then
    static const double damping[FIELDS] = ${emit.array(equation.damping, emit.literals.f64)};
    for (int i = 0; n.rk_b && i < FIELDS_SIZE; i++)
      terms.at[i / FIELDS][i % FIELDS] -= damping[i % FIELDS] * q.at[i / FIELDS][i % FIELDS];
% end
    if (n.ranges) reference_points(&n, e, &q, &residual);
    if (n.residual) {
      if (!n.ranges) add_scaled(*n.rk_a, &residual, n.source ? *n.amplitude : *n.dt, &terms);
      write_modes(&residual, e, n.residual);
    } else if (n.rhs) {
      write_modes(&terms, e, n.result ? n.result : n.rhs);
    }
    if (n.rk_b) {
      add_scaled(1, &q, *n.rk_b, &residual);
      write_modes(&q, e, n.fields);
    }
    if (n.new_traces) reference_trace(&n, e, &q);
    if (n.history) reference_ring(&n, e);
    if (n.turns) reference_turn(&n, e);
    if (n.joins) reference_join(&n, e);
  }
}
