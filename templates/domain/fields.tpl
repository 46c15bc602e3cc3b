/* ---- The fields, in the mesh's order. Reading changes nothing but the reason for a failure. ---- */

void ${prefix}_domain_positions(const domain *self, double *positions) {
  const size_t count = (size_t)self->mesh->element_count * ${PREFIX}_NP * DIMENSION;
  if (map_everywhere(self->mesh, ${PREFIX}_NP, ${prefix}_table("nodes"), positions, NULL) != WADG_OK)
    for (size_t i = 0; i < count; i++) positions[i] = NAN;
}

/* Takes the fields from `in`, or gives them to `out`. */
typedef struct {
  const double *in;
  double *out;
  wadg_pool pool;
  element_setup *setups[MOST_KINDS];
  ${prefix}_real *reals;
} nodal_transfer;

static wadg_status transfer_nodal(wadg_engine *engine, const element_state *state, void *user, wadg_error *error) {
  nodal_transfer *self = (nodal_transfer *)user;
  element_setup **setup = &self->setups[state->part->kind - engine->kinds];
  const size_t start = (size_t)state->element * NODAL_SIZE;
  if (!self->reals) WADG_ALLOCATE_IN(&self->pool, self->reals, ${prefix}_length(1, NODAL_SIZE));
  if (!*setup) WADG_TRY(wadg_setup_create(engine, &self->pool, state->part->kind, setup, error));
  if ((*setup)->mapping) WADG_TRY(wadg_setup_geometry(*setup, state->element, 0, NULL, NULL, error));
  if (self->in) wadg_modes_from_nodes(*setup, self->in + start, self->reals, state->modes);
  else wadg_nodes_from_modes(*setup, state->modes, self->reals, self->out + start);
  return WADG_OK;
}

static int transfer_fields(domain *self, const double *in, double *out) {
  nodal_transfer transfer = {in, out, {0, 0, NULL}, {NULL}, NULL};
  const wadg_status status = in ? wadg_set_fields(&self->engine, transfer_nodal, &transfer, &self->error)
                                : wadg_visit_elements(&self->engine, false, transfer_nodal, &transfer, &self->error);
  wadg_pool_empty(&transfer.pool);
  return outcome(self, status);
}

int ${prefix}_domain_write(domain *self, const double *nodal) { return transfer_fields(self, nodal, NULL); }

int ${prefix}_domain_read(const domain *self, double *nodal) {
  if (self->engine.ranks.count > 1) memset(nodal, 0, sizeof *nodal * NODAL_SIZE * self->mesh->element_count);
  return transfer_fields((domain *)self, NULL, nodal);
}

int ${prefix}_domain_refresh(domain *self) { return outcome(self, wadg_refresh_traces(&self->engine, &self->error)); }

typedef struct {
  const double *point;
  double *values;
} evaluation;

static wadg_status evaluate_modes(wadg_engine *engine, const element_state *state, void *user, wadg_error *error) {
  const evaluation *self = (const evaluation *)user;
  double basis[MAX_MODES];
  (void)error;
  state->space->basis(self->point, basis);
  for (int field = 0; field < engine->fields; field++)
    self->values[field] = wadg_dot(${PREFIX}_NP, basis, state->modes + field * ${PREFIX}_NP);
% if piola then
  const small_matrix frame = wadg_frame_at(engine, state->element, self->point);
  wadg_map_values(engine, &frame, TO_PHYSICAL, 1, 1, self->values);
% end
  return WADG_OK;
}

static wadg_status evaluate_at(domain *self, long long element, evaluation wanted, wadg_error *error) {
  WADG_TRY(wadg_check_whole(&self->engine, error));
  WADG_CHECK_INPUT(element >= 0 && element < self->mesh->element_count,
      "there is no element %lld; they are counted from %d", element + self->first_number, self->first_number);
  WADG_CHECK_INPUT(self->engine.local_of[element] >= 0, "element %lld is another rank's", element + self->first_number);
  /* A caller's search may leave a point on a wall a little outside. */
  for (int face = 0; face < FACES; face++)
    WADG_CHECK_INPUT(wadg_face_depth(self->mesh->shape, wanted.point, face) >= -0.01 * (face ? 1 : DIMENSION),
        "the point must be a point of the reference element");
  return wadg_visit_element(&self->engine, self->engine.local_of[element], false, evaluate_modes, &wanted, error);
}

int ${prefix}_domain_evaluate(const domain *given, int element, const double *point, double *values) {
  domain *self = (domain *)given;
  const evaluation wanted = {point, values};
  return outcome(self, evaluate_at(self, (long long)element - self->first_number, wanted, &self->error));
}
