/* Runs kernels over a level's batches, with the ghosts' work between them. */
#include "ghosts/ghosts.h"
#include "stepping.h"

/* What a pass does to each batch of a level: the phases from `first` to `last`, after any sources.
 */
typedef struct {
  int level;
  int first, last;
  stage_values values;
  bool with_sources;
} level_pass;

static wadg_status run_batch(wadg_engine *engine, const batch *part, level_pass work,
                             wadg_error *error) {
  if (work.with_sources && part->sources.count) {
    work.values.points = &part->sources;
    WADG_TRY(wadg_launch(engine, part, "add_points", work.values, error));
    work.values.rk_a = 1;
  }
  for (int which = work.first; which <= work.last; which++)
    WADG_TRY(wadg_launch(engine, part, part->kind->row->kernels[which], work.values, error));
  return WADG_OK;
}

static wadg_status run_batches(wadg_engine *engine, bool interior, level_pass work,
                               wadg_error *error) {
  FOR_EACH_BATCH_OF (part, engine, work.level) {
    if ((part->role <= BORDER) != interior) WADG_TRY(run_batch(engine, part, work, error));
  }
  return WADG_OK;
}

/* The borders go first, so that other ranks get their traces while the interior computes. */
static wadg_status run_pass(wadg_engine *engine, level_pass work, wadg_status status,
                            wadg_error *error) {
  if (status == WADG_OK) status = run_batches(engine, false, work, error);
  status = wadg_ghosts_after_borders(engine, work.level, status, error);
  if (status == WADG_OK) status = run_batches(engine, true, work, error);
  engine->levels[work.level].parity ^= 1;
  return wadg_ghosts_after_traces(engine, work.level, status, error);
}

static level_pass stage_pass(const wadg_engine *engine, int level, stage_values values,
                             bool with_sources) {
  return (level_pass){level, engine->method.split ? WADG_VOLUME : WADG_STAGE,
                      engine->method.split ? WADG_TRACE : WADG_STAGE, values, with_sources};
}

wadg_status wadg_run_stage(wadg_engine *engine, int number, const coarse_step *step,
                           wadg_status status, wadg_error *error) {
  step_level *own = &engine->levels[number];
  const int stage = own->stages_taken % engine->stages;
  const stage_values values = {engine->rk[3 * stage],
                               engine->rk[3 * stage + 1],
                               step->dt / wadg_steps_of(engine, number),
                               own->first_amplitude + (size_t)own->stages_taken * own->source_count,
                               NULL,
                               0};
  if (status == WADG_OK) status = wadg_listen_before_stage(engine, number, step, error);
  if (status == WADG_OK) status = wadg_ghosts_before_stage(engine, number, step->dt, error);
  status = run_pass(engine, stage_pass(engine, number, values, step->with_sources), status, error);

  if (status == WADG_OK && stage + 1 == engine->stages)
    status = wadg_listen_after_step(engine, number, step, error);
  own->stages_taken++;
  return status;
}

/* With no earlier stages, a ghost between levels is a copy. */
static wadg_status run_lone_stage(wadg_engine *engine, int level, double rk_a, double rk_b,
                                  double dt, wadg_status status, wadg_error *error) {
  const stage_values values = {rk_a, rk_b, dt, 0, NULL, 0};
  if (status == WADG_OK) status = wadg_ghosts_before_stage(engine, level, 1, error);
  return run_pass(engine, stage_pass(engine, level, values, false), status, error);
}

wadg_status wadg_run_own_stage(wadg_engine *engine, double rk_a, double rk_b, double dt,
                               wadg_error *error) {
  WADG_TRY(wadg_check_whole(engine, error));
  WADG_REQUIRE(engine->level_count == 1, WADG_ERROR_USAGE,
               "a single stage needs global steps, and here there are %d levels",
               engine->level_count);
  return wadg_on_all(engine, run_lone_stage(engine, 0, rk_a, rk_b, dt, WADG_OK, error), error);
}

static void forget_stages(wadg_engine *engine) {
  engine->earlier_dt[0] = engine->earlier_dt[1] = 0;
  for (int l = 0; l < engine->level_count; l++) engine->levels[l].stages_taken = 0;
}

wadg_status wadg_refresh_traces(wadg_engine *engine, wadg_error *error) {
  WADG_TRY(wadg_check_whole(engine, error));
  wadg_status status = WADG_OK;
  forget_stages(engine);
  for (int l = 0; l < engine->level_count; l++) {
    const level_pass work = {l, WADG_TRACE, WADG_TRACE, {0, 0, 0, 0, NULL, 0}, false};
    status = run_pass(engine, work, status, error);
  }
  return wadg_on_all(engine, status, error);
}

wadg_status wadg_set_fields(wadg_engine *engine, element_function *function, void *user,
                            wadg_error *error) {
  WADG_ON_ALL(wadg_fill_fields(engine, function, user, error));
  return wadg_refresh_traces(engine, error);
}

/* With rk_a = rk_b = 0, a stage leaves dt times the time derivative in the residual. */
wadg_status wadg_differentiate(wadg_engine *engine, double scale, bool by_level,
                               wadg_error *error) {
  wadg_status status = WADG_OK;
  forget_stages(engine);
  for (int l = 0; l < engine->level_count; l++)
    status = run_lone_stage(engine, l, 0, 0, by_level ? scale / wadg_steps_of(engine, l) : scale,
                            status, error);
  WADG_ON_ALL(status);
  FOR_EACH_BATCH (part, engine) {
    void *rate = part->arrays[RESIDUAL];
    part->arrays[RESIDUAL] = part->arrays[FIELDS];
    part->arrays[FIELDS] = rate;
  }
  return wadg_refresh_traces(engine, error);
}
