/* Dense output for the receivers. A step's Runge-Kutta stages and its result give the solution at
   any time within it, to the method's order. */
#include "stepping.h"

static double *heard_at(const wadg_engine *engine, const step_level *own, int stage) {
  return own->heard + (size_t)stage * own->receiver_count * engine->fields;
}

/* The next sample time, as a fraction of the level's current step; negative if it is not in it. */
static double next_share(const wadg_engine *engine, int number, const coarse_step *step) {
  const step_level *own = &engine->levels[number];
  if (!own->receiver_count || own->next_time == step->listen.count) return -1;
  const int steps = wadg_steps_of(engine, number), taken = own->stages_taken / engine->stages;
  const double share = (step->listen.times[own->next_time] - step->time) / step->dt * steps - taken;
  return share <= 1 || (step->is_last && taken + 1 == steps) ? fmin(fmax(share, 0), 1) : -1;
}

wadg_status wadg_listen_before_stage(wadg_engine *engine, int number, const coarse_step *step,
                                     wadg_error *error) {
  step_level *own = &engine->levels[number];
  const int stage = own->stages_taken % engine->stages;
  if (stage == 0) own->is_listening = next_share(engine, number, step) >= 0;
  return own->is_listening ? wadg_sample_receivers(engine, number, stage, error) : WADG_OK;
}

/* The stages' interpolation coefficients. The value at either end of the step weighs more near that
   end, so the record has no jumps. */
static wadg_status find_shares(const wadg_engine *engine, double time, double *shares,
                               wadg_error *error) {
  const int stages = engine->stages;
  double known[MOST_STAGES + 1][3] = {{0}}, trust[MOST_STAGES + 1];
  bool is_at_an_end = false;
  for (int i = 0; i <= stages; i++) {
    const bool is_end = i == 0 || i == stages;
    known[i][0] = i == stages, known[i][1] = 1, known[i][2] = is_end ? 0 : i;
    const double distance = fabs(time - known[i][0]);
    trust[i] = is_end ? 1 / (distance + 1e-6) : 1;
    shares[i] = is_end && distance < 1e-9;
    is_at_an_end = is_at_an_end || shares[i] > 0;
  }
  if (is_at_an_end) return WADG_OK;
  const double wanted[3] = {time, 1, 0};
  WADG_REQUIRE(engine->stage_shares(engine->rk, stages + 1, *known, trust, wanted,
                                    WADG_MIN(stages - 2, 4), shares) == 0,
               WADG_ERROR_NUMERICS, "the stages give no value within the step");
  return WADG_OK;
}

wadg_status wadg_listen_after_step(wadg_engine *engine, int number, const coarse_step *step,
                                   wadg_error *error) {
  step_level *own = &engine->levels[number];
  const int stages = engine->stages;
  const size_t fields = engine->fields;
  if (!own->is_listening) return WADG_OK;
  WADG_TRY(wadg_sample_receivers(engine, number, stages, error));

  for (int stage = 0; stage <= stages; stage++)
    WADG_TRY(wadg_read_receivers(engine, number, stage, heard_at(engine, own, stage), error));
  for (; next_share(engine, number, step) >= 0; own->next_time++) {
    double shares[MOST_STAGES + 1] = {0};
    double *row = step->listen.values + own->next_time * fields * engine->problem.receiver_count;
    WADG_TRY(find_shares(engine, next_share(engine, number, step), shares, error));
    for (int r = 0; r < own->receiver_count; r++) {
      double *values = row + engine->receivers.items[own->first_receiver + r].number * fields;
      for (int stage = 0; stage <= stages; stage++)
        for (size_t f = 0; f < fields; f++)
          values[f] += shares[stage] * heard_at(engine, own, stage)[r * fields + f];
    }
  }
  return WADG_OK;
}
