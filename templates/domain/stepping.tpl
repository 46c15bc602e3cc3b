/* ---- Steps ---- */

double ${prefix}_domain_time(const domain *self) { return self->time; }

double ${prefix}_domain_stable_step(domain *self) {
  return outcome(self, wadg_find_stable_step_aside(&self->engine, &self->error)) ? 0 : self->engine.stable_step;
}

int ${prefix}_domain_stage(domain *self, double rk_a, double rk_b, double dt) {
  return outcome(self, wadg_run_own_stage(&self->engine, rk_a, rk_b, dt, &self->error));
}

static wadg_status take_own_step(domain *self, double dt, wadg_error *error) {
  const listening nothing = {0, NULL, NULL};
  WADG_TRY(place_new_points(self, error));
% if target == "cuda" then
  /* A step may be captured as a CUDA graph, whose replays do not swap the two trace arrays. With an odd
     number of stages, recomputing the traces first makes the swaps even, so the step ends in the array that
     it started from. */
  if (self->engine.method.lends_batches) WADG_TRY(wadg_refresh_traces(&self->engine, error));
% end
  WADG_TRY(wadg_step_and_listen(&self->engine, self->time, dt, nothing, error));
  self->time += dt;
  return WADG_OK;
}

int ${prefix}_domain_step(domain *self, double dt) { return outcome(self, take_own_step(self, dt, &self->error)); }

/* Equal steps to the end, and rows at equal times from the start. */
typedef struct {
  double start, dt, sample;
  int steps, rows;
} run_plan;

static wadg_status plan_run(domain *self, double end_time, double sample, run_plan *plan, wadg_error *error) {
  const double span = end_time - self->time;
  WADG_CHECK_INPUT(span >= 0 && isfinite(span), "the domain is at t = %g, and cannot run to %g", self->time, end_time);
  WADG_CHECK_INPUT(sample >= 0 && isfinite(sample), "the time between samples cannot be %g", sample);
  WADG_TRY(place_new_points(self, error));
  if (self->engine.stable_step == 0) WADG_TRY(wadg_find_stable_step_aside(&self->engine, error));
  const double steps = ceil(span / self->engine.stable_step * (1 - 1e-12));
  const double rows = 1 + (sample > 0 ? floor(span / sample * (1 + 1e-12)) : steps);
  WADG_CHECK_INPUT(steps <= 2e9 && rows <= 2e9,
      "this run would take %.3g steps of %g and give %.3g rows; check the units of the times and the mesh", steps,
      self->engine.stable_step, rows);
  plan->start = self->time, plan->steps = (int)steps, plan->rows = (int)rows;
  plan->dt = steps > 0 ? span / steps : 0, plan->sample = sample > 0 ? sample : plan->dt;
  return WADG_OK;
}

int ${prefix}_domain_rows(domain *self, double end_time, double sample) {
  run_plan plan = {0, 0, 0, 0, 0};
  return outcome(self, plan_run(self, end_time, sample, &plan, &self->error)) ? -1 : plan.rows;
}

/* Ranks listen together, so one that wants no records while another does needs room for them too. */
static wadg_status make_room(wadg_engine *engine, const run_plan *plan, size_t row_size, double **records,
    double **times, wadg_error *error) {
  double wanted = *records && row_size;
  wadg_add_up(engine, &wanted, 1);
  if (wanted == 0) return WADG_OK;
  if (!*records) WADG_ALLOCATE_IN(&engine->passing, *records, plan->rows * row_size);
  WADG_ALLOCATE_IN(&engine->passing, *times, plan->rows > 1 ? fmin(plan->dt / plan->sample + 3, plan->rows) : 0);
  return WADG_OK;
}

static wadg_status run_to(domain *self, double end_time, double sample, double *records, wadg_error *error) {
  wadg_engine *engine = &self->engine;
  const size_t row_size = (size_t)engine->problem.receiver_count * engine->fields;
  run_plan plan = {0, 0, 0, 0, 0};
  double *times = NULL;
  WADG_TRY(plan_run(self, end_time, sample, &plan, error));
  WADG_ON_ALL(make_room(engine, &plan, row_size, &records, &times, error));
  const int rows = times ? plan.rows : 0;
  if (rows) WADG_TRY(wadg_listen_now(engine, records, error));
  for (int step = 1, row = 1; step <= plan.steps; step++) {
    const double end = step < plan.steps ? plan.start + step * plan.dt : end_time;
    listening listen = {0, times, rows ? records + row * row_size : NULL};
    for (; row < rows && (step == plan.steps || plan.start + row * plan.sample <= end + 1e-9 * plan.dt); row++)
      times[listen.count++] = fmin(plan.start + row * plan.sample, end);
    WADG_TRY(wadg_step_and_listen(engine, self->time, plan.dt, listen, error));
    self->time = end;
  }
  double energy = 0;
  WADG_TRY(wadg_estimate_energy(engine, &energy, NULL, error));
  WADG_REQUIRE(isfinite(energy), WADG_ERROR_NUMERICS, "the fields are not finite at t = %g", self->time);
  return WADG_OK;
}

int ${prefix}_domain_run(domain *self, double end_time, double sample, double *records) {
  const wadg_status status = run_to(self, end_time, sample, records, &self->error);
  wadg_pool_empty(&self->engine.passing);
  return outcome(self, status);
}
