/* ---- Sources and receivers. The engine locates all new ones together, before it next needs them. ---- */

static wadg_status give_signal(void *user, int source, double time, double *value, wadg_error *error) {
  const domain_signal *signal = &((const domain *)user)->signals[source];
  *value = signal->function(signal->user, time);
  WADG_CHECK_INPUT(isfinite(*value), "the signal of source %d is %g at t = %g", source + 1, *value, time);
  return WADG_OK;
}

static wadg_status read_point(domain *self, const double *position, bool is_source, int number, engine_point *point,
    wadg_error *error) {
  double reference[3];
  char text[256] = "";
  memset(point, 0, sizeof *point);
  memcpy(point->position, position, DIMENSION * sizeof *position);
  if (!self->index) WADG_TRY(wadg_mesh_index_create(self->mesh, &self->index, error));
  if (wadg_mesh_index_locate(self->index, point->position, reference) >= 0) return WADG_OK;
  wadg_describe_point(point, is_source, number, text, sizeof text);
  WADG_CHECK_INPUT(isfinite(wadg_dot(DIMENSION, position, position)), "%s is not finite", text);
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s is %.3g outside the mesh", text,
      wadg_mesh_distance(self->mesh, point->position));
}

static wadg_status add_source(domain *self, const double *position, int kind, const double *components,
    domain_signal signal, wadg_error *error) {
  static const double unit[MAX_GIVEN] = {1};
  const int count = self->engine.problem.source_count;
  const char *signature = ${prefix}_name("sources", kind);
  WADG_CHECK_INPUT(signature, "there is no kind of source %d", kind);
  WADG_CHECK_INPUT(components || !strchr(signature, '['), "a source of the kind %s needs its components", signature);
  WADG_CHECK_INPUT(signal.function, "a source needs a signal");
  self->has_new_points = true; /* the arrays may move */
  WADG_TRY(wadg_reserve(&self->sources, &self->capacities[0], count + 1, sizeof *self->sources, error));
  WADG_TRY(wadg_reserve(&self->loads, &self->capacities[1], count + 1, sizeof *self->loads, error));
  WADG_TRY(wadg_reserve(&self->signals, &self->capacities[2], count + 1, sizeof *self->signals, error));
  source_load *load = &self->loads[count];
  const char *fault = ${prefix}_source(kind, components ? components : unit, load->of_field, &load->is_rate);
  WADG_CHECK_INPUT(!fault, "source %d: %s", count + 1, fault);
  WADG_CHECK_INPUT(isfinite(wadg_dot(${PREFIX}_FIELDS, load->of_field, load->of_field)),
      "source %d: its components are not finite", count + 1);
  WADG_TRY(read_point(self, position, true, count, &self->sources[count], error));
  self->signals[count] = signal, self->engine.problem.source_count++;
  return WADG_OK;
}

int ${prefix}_domain_add_source(domain *self, const double *position, int kind, const double *components,
    ${prefix}_signal_function *signal, void *user) {
  const domain_signal given = {signal, user};
  return outcome(self, add_source(self, position, kind, components, given, &self->error));
}

static wadg_status add_receivers(domain *self, int count, const double *positions, wadg_error *error) {
  const int first = self->engine.problem.receiver_count, room = INT32_MAX / 2 / ${PREFIX}_FIELDS - first;
  WADG_CHECK_INPUT(count >= 0 && count <= room, "there can be 0 to %d more receivers, not %d", room, count);
  self->has_new_points = true;
  WADG_TRY(wadg_reserve(&self->receivers, &self->capacities[3], first + count, sizeof *self->receivers, error));
  for (int r = 0; r < count; r++)
    WADG_TRY(read_point(self, positions + (size_t)r * DIMENSION, false, first + r, &self->receivers[first + r], error));
  self->engine.problem.receiver_count += count;
  return WADG_OK;
}

int ${prefix}_domain_add_receivers(domain *self, int count, const double *positions) {
  return outcome(self, add_receivers(self, count, positions, &self->error));
}

static wadg_status place_new_points(domain *self, wadg_error *error) {
  engine_problem *problem = &self->engine.problem;
  if (!self->has_new_points) return WADG_OK;
  problem->sources = self->sources, problem->receivers = self->receivers, problem->loads = self->loads;
  problem->load_count = problem->source_count, problem->signal = give_signal;
  problem->index = self->index;
  const wadg_status status = wadg_engine_replace_points(&self->engine, error);
  if (status == WADG_ERROR_INPUT && problem->source_count > self->placed_sources) {
    wadg_append(error->message, sizeof error->message, ". Source %d and those after it have been removed",
        self->placed_sources + 1);
    problem->source_count = self->placed_sources;
  }
  WADG_TRY(status);
  self->has_new_points = false, self->placed_sources = problem->source_count;
  return WADG_OK;
}

int ${prefix}_domain_listen(domain *self, double *values) {
  const wadg_status status = place_new_points(self, &self->error);
  return outcome(self, status == WADG_OK ? wadg_listen_now(&self->engine, values, &self->error) : status);
}

static wadg_status leave_zero(wadg_engine *engine, const element_state *state, void *user, wadg_error *error) {
  (void)engine, (void)state, (void)user, (void)error;
  return WADG_OK;
}

int ${prefix}_domain_reset(domain *self) {
  self->engine.problem.source_count = self->engine.problem.receiver_count = self->placed_sources = 0;
  self->has_new_points = true, self->time = 0;
  return outcome(self, wadg_set_fields(&self->engine, leave_zero, NULL, &self->error));
}
