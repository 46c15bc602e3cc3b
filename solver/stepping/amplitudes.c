/* The sources' signals at each level's stages during a stride. */
#include "stepping.h"

/* A profile acts on every level. */
static void mark_sources(const wadg_solver *solver, int level, bool *acts) {
  for (int s = 0; s < solver->problem.source_count; s++)
    acts[s] = solver->problem.sources[s].profile.evaluate;
  for (size_t p = 0; p < solver->point_sources.count; p++) {
    const probe *point = &solver->point_sources.items[p];
    if (solver->stepper.level_of[point->element] == level) acts[point->number] = true;
  }
}

wadg_status wadg_prepare_amplitudes(wadg_solver *solver, wadg_error *error) {
  stepper *self = &solver->stepper;
  const int count = solver->problem.source_count;
  WADG_SCRATCH(bool, acts, count);
  WADG_ALLOCATE(self->levels_driven, count);
  for (int l = 0; l < solver->info.levels; l++) {
    level *own = &self->levels[l];
    mark_sources(solver, l, acts);
    WADG_ALLOCATE(own->sources, count);
    for (int s = 0; s < count; s++)
      if (acts[s]) own->sources[own->source_count++] = s, self->levels_driven[s]++;
    own->first_amplitude = self->amplitude_count;
    self->amplitude_count +=
        (size_t)own->source_count * solver->info.stages * wadg_steps_of(solver, l);
  }
  WADG_CHECK_INPUT(self->amplitude_count <= (size_t)wadg_set_constant(solver->set, "MAX_ELEMENTS"),
                   "the sources take %zu values in each step, which is too many; use fewer sources "
                   "or fewer --levels",
                   self->amplitude_count);
  WADG_ALLOCATE(self->signals, self->amplitude_count);
  const size_t entries = WADG_MAX(self->amplitude_count, (size_t)solver->local_count);
  return wadg_buffer_create(solver->device, entries * solver->real_bytes, &self->amplitudes, error);
}

int wadg_place_of_source(const wadg_solver *solver, int number, int source) {
  const level *own = &solver->stepper.levels[number];
  return wadg_place_among(own->source_count, own->sources, source);
}

/* For one step of one level. */
static wadg_status evaluate_step(const wadg_solver *solver, const level *own, double time,
                                 double dt, double *signals, double *forcing, wadg_error *error) {
  for (int place = 0; place < own->source_count; place++) {
    const int s = own->sources[place];
    const wadg_source *source = &solver->problem.sources[s];
    double largest = 0;
    for (int i = 0; i < solver->info.stages; i++) {
      double *amplitude = &signals[(size_t)i * own->source_count + place];
      WADG_TRY(wadg_field_at(&source->signal, source->position,
                             time + solver->stepper.rk[3 * i + 2] * dt, amplitude, error));
      *amplitude *= dt * solver->source_scales[s];
      largest = WADG_MAX(largest, fabs(*amplitude));
    }
    WADG_CHECK_INPUT(solver->real_bytes == 8 || largest < 1e30,
                     "the signal of source %d is beyond the range of f32 at t = %g", s + 1, time);
    *forcing += largest / solver->source_scales[s] * solver->source_facts[s].strength /
                solver->stepper.levels_driven[s];
  }
  return WADG_OK;
}

wadg_status wadg_evaluate_signals(wadg_solver *solver, const stride *step, double *forcing,
                                  wadg_error *error) {
  for (int l = 0; l < solver->info.levels; l++) {
    const level *own = &solver->stepper.levels[l];
    const int steps = wadg_steps_of(solver, l);
    const double dt = step->dt / steps;
    double *signals = solver->stepper.signals + own->first_amplitude;
    for (int i = 0; i < steps; i++, signals += (size_t)solver->info.stages * own->source_count)
      WADG_TRY(evaluate_step(solver, own, step->time + i * dt, dt, signals, forcing, error));
  }
  return WADG_OK;
}

wadg_status wadg_load_signals(wadg_solver *solver, const stride *step, wadg_error *error) {
  stepper *self = &solver->stepper;
  const size_t bytes = self->amplitude_count * solver->real_bytes;
  double forcing = 0;
  WADG_TRY(wadg_evaluate_signals(solver, step, &forcing, error));
  self->forcing += forcing;
  WADG_SCRATCH(char, amplitudes, bytes);
  wadg_to_reals(solver, self->amplitude_count, self->signals, amplitudes);
  return wadg_buffer_write(self->amplitudes, 0, bytes, amplitudes, error);
}

double wadg_solver_forcing(const wadg_solver *solver) { return solver->stepper.forcing; }
