/* Chooses between classic and fast stepping, and finds the step. */
#include "stepping.h"

wadg_status wadg_choose_method(wadg_engine *engine, wadg_error *error) {
  const bool is_fast = engine->method.is_fast;
  engine->stages = wadg_constant_of(engine->sets, is_fast ? "FAST_STAGES" : "CLASSIC_STAGES");
  engine->rk = wadg_table_of(engine->sets, is_fast ? wadg_fast_table(engine) : "rk_classic");
  WADG_CHECK_INPUT(engine->rk, "the kernel set lacks its Runge-Kutta methods");
  return WADG_OK;
}

/* Classic stepping is Carpenter and Kennedy's five stages, with one step for all elements. Power
   iteration underestimates the spectral radius. The method is stable to dt * radius = 3.1, and
   to 4.6 on the negative real axis, where the penalty puts the largest eigenvalue, so 2.6 to 3.0
   leaves a margin. */
wadg_status wadg_find_stable_step(wadg_engine *engine, wadg_error *error) {
  if (engine->method.is_fast) return wadg_limit_fast(engine, &engine->stable_step, error);
  double radius = 0;
  WADG_TRY(wadg_estimate_radius(engine, &radius, error));
  engine->stable_step = wadg_keep_three_digits((2.6 + 0.4 * fmin(engine->method.tau, 1)) / radius);
  return WADG_OK;
}

static wadg_status replace_arrays(wadg_engine *engine, wadg_pool *pool, wadg_error *error) {
  FOR_EACH_BATCH (part, engine)
    for (int a = FIELDS; a <= RESIDUAL; a++)
      WADG_TRY(wadg_create_array(engine, pool, wadg_span(engine, part->kind, a, part->count),
                                 &part->arrays[a], error));
  return WADG_OK;
}

wadg_status wadg_find_stable_step_aside(wadg_engine *engine, wadg_error *error) {
  WADG_TRY(wadg_check_whole(engine, error));
  void *kept[WADG_MAX_LEVELS * BATCHES][2];
  wadg_pool pool = {0, 0, NULL};
  FOR_EACH_BATCH (part, engine)
    memcpy(kept[part - engine->batches], &part->arrays[FIELDS], sizeof *kept);
  wadg_status status = wadg_on_all(engine, replace_arrays(engine, &pool, error), error);
  if (status == WADG_OK) status = wadg_find_stable_step(engine, error);
  FOR_EACH_BATCH (part, engine)
    memcpy(&part->arrays[FIELDS], kept[part - engine->batches], sizeof *kept);
  const wadg_status refreshed = wadg_refresh_traces(engine, status == WADG_OK ? error : NULL);
  wadg_pool_empty(&pool);
  return status == WADG_OK ? refreshed : status;
}
