/* The sources' signals at each level's stages during a coarse step. */
#include "points.h"

/* A profile acts on every level. */
static void mark_sources(const wadg_engine *engine, int level, bool *acts) {
  for (int s = 0; s < engine->problem.source_count; s++)
    acts[s] = engine->problem.sources[s].is_spread;
  for (size_t p = 0; p < engine->placed_sources.count; p++) {
    const probe *point = &engine->placed_sources.items[p];
    if (engine->level_of[point->element] == level) acts[point->number] = true;
  }
}

wadg_status wadg_prepare_amplitudes(wadg_engine *engine, wadg_error *error) {
  const int count = engine->problem.source_count;
  bool *acts = NULL;
  WADG_ALLOCATE_IN(&engine->passing, acts, count);
  WADG_ALLOCATE_IN(&engine->of_tables, engine->levels_driven, count);
  for (int l = 0; l < engine->level_count; l++) {
    step_level *own = &engine->levels[l];
    mark_sources(engine, l, acts);
    WADG_ALLOCATE_IN(&engine->of_tables, own->sources, count);
    for (int s = 0; s < count; s++)
      if (acts[s]) own->sources[own->source_count++] = s, engine->levels_driven[s]++;
    own->first_amplitude = engine->amplitude_count;
    engine->amplitude_count +=
        (size_t)own->source_count * engine->stages * wadg_steps_of(engine, l);
  }
  WADG_CHECK_INPUT(engine->amplitude_count <=
                       (size_t)wadg_constant_of(engine->sets, "MAX_ELEMENTS"),
                   "the sources take %zu values in each step, which is too many; use fewer sources "
                   "or fewer levels",
                   engine->amplitude_count);
  WADG_ALLOCATE_IN(&engine->of_tables, engine->signals, engine->amplitude_count);
  const size_t entries = WADG_MAX(engine->amplitude_count, (size_t)engine->local_count);
  return wadg_create_array(engine, &engine->of_tables, entries * engine->real_bytes,
                           &engine->amplitudes, error);
}

static int compare_integers(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

int wadg_place_of_source(const wadg_engine *engine, int number, int source) {
  const step_level *own = &engine->levels[number];
  return (int)((const int *)bsearch(&source, own->sources, own->source_count, sizeof source,
                                    compare_integers) -
               own->sources);
}

/* For one step of one level. */
static wadg_status evaluate_step(const wadg_engine *engine, const step_level *own, double time,
                                 double dt, double *signals, double *forcing, wadg_error *error) {
  for (int place = 0; place < own->source_count; place++) {
    const int s = own->sources[place];

    double largest = 0;
    for (int i = 0; i < engine->stages; i++) {
      double *amplitude = &signals[(size_t)i * own->source_count + place];
      WADG_TRY(engine->problem.signal(engine->problem.user, s, time + engine->rk[3 * i + 2] * dt,
                                      amplitude, error));
      *amplitude *= dt * engine->source_scales[s];
      largest = WADG_MAX(largest, fabs(*amplitude));
    }
    WADG_CHECK_INPUT(engine->real_bytes == 8 || largest < 1e30,
                     "the signal of source %d is beyond the range of f32 at t = %g", s + 1, time);
    *forcing += largest / engine->source_scales[s] * engine->found.sources[s].strength /
                engine->levels_driven[s];
  }
  return WADG_OK;
}

wadg_status wadg_evaluate_signals(wadg_engine *engine, double time, double coarse_dt,
                                  double *forcing, wadg_error *error) {
  for (int l = 0; l < engine->level_count; l++) {
    const step_level *own = &engine->levels[l];
    const int steps = wadg_steps_of(engine, l);
    const double dt = coarse_dt / steps;
    double *signals = engine->signals + own->first_amplitude;
    for (int i = 0; i < steps; i++, signals += (size_t)engine->stages * own->source_count)
      WADG_TRY(evaluate_step(engine, own, time + i * dt, dt, signals, forcing, error));
  }
  return WADG_OK;
}

wadg_status wadg_load_signals(wadg_engine *engine, double time, double coarse_dt,
                              wadg_error *error) {
  const size_t bytes = engine->amplitude_count * engine->real_bytes;
  double forcing = 0;
  WADG_TRY(wadg_evaluate_signals(engine, time, coarse_dt, &forcing, error));
  engine->forcing += forcing;
  WADG_TRY(wadg_need_scratch(engine, bytes, error));
  wadg_to_reals(engine, engine->amplitude_count, engine->signals, engine->scratch);
  return wadg_upload(engine, engine->amplitudes, 0, bytes, engine->scratch, error);
}
