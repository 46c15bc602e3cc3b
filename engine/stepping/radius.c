/* The spectral radius, from power iteration on the very operator that will be stepped. No formula
   in the element size is both safe and sharp on curved, flat or contrasting elements. */
#include "stepping.h"

typedef struct {
  double fastest, lightest; /* the largest guessed rate and the smallest weight of any element */
} extremes;

static void diagonal_weights(const wadg_engine *engine, int local, double *of_field) {
  const coupling *coupled = &engine->equation.coupled;
  const double *means = engine->mean_weights + (size_t)local * coupled->entries;
  FOR_EACH_GROUP (group, coupled)
    for (int i = 0; i < group->size; i++)
      of_field[group->fields[i]] = means[group->start + i * (group->size + 1)];
}

static double guessed_rate(const wadg_engine *engine, int local) {
  return engine->rates[local] / wadg_steps_of(engine, engine->level_of[engine->element_of[local]]);
}

/* Random modes of equal energy, favouring the elements with the largest guessed spectral radius.
   They are seeded by the element's place in space, so the step does not depend on the ranks or on
   the file's order. */
static wadg_status randomise(wadg_engine *engine, const element_state *state, void *user,
                             wadg_error *error) {
  (void)error;
  const extremes *range = (const extremes *)user;
  const double favour = pow(guessed_rate(engine, state->local) / range->fastest, 2);
  double weights[MAX_FIELDS] = {0};
  diagonal_weights(engine, state->local, weights);
  uint64_t seed = (uint64_t)engine->seed[state->local] << 32;
  for (int field = 0; field < engine->fields; field++) {
    const double amplitude =
        weights[field] > 0 ? favour * sqrt(range->lightest / weights[field]) : 0;
    for (int mode = 0; mode < state->space->modes; mode++)
      state->modes[field * state->space->modes + mode] = amplitude * (wadg_random(&seed) - 0.5);
  }
  wadg_map_roughly(engine, state, TO_REFERENCE);
  return WADG_OK;
}

static wadg_status iterate(wadg_engine *engine, int times, double scale, double *norm,
                           wadg_error *error) {
  for (int i = 0; i < times; i++) WADG_TRY(wadg_differentiate(engine, scale, true, error));
  WADG_TRY(wadg_estimate_energy(engine, norm, NULL, error));
  *norm = sqrt(*norm);
  WADG_REQUIRE(isfinite(*norm) && *norm > 0, WADG_ERROR_NUMERICS,
               "the operator's norm is beyond the range of this precision; check the units of the "
               "mesh and materials");
  return WADG_OK;
}

static extremes find_extremes(const wadg_engine *engine) {
  double fastest = 0, inverse_weight = 0;
  for (int local = 0; local < engine->local_count; local++) {
    double weights[MAX_FIELDS] = {0};
    diagonal_weights(engine, local, weights);
    fastest = fmax(fastest, guessed_rate(engine, local));
    for (int field = 0; field < engine->fields; field++)
      if (weights[field] > 0) inverse_weight = fmax(inverse_weight, 1 / weights[field]);
  }
  wadg_take_max(engine, &fastest, NULL);
  wadg_take_max(engine, &inverse_weight, NULL);
  return (extremes){fastest, 1 / inverse_weight};
}

wadg_status wadg_randomise_fields(wadg_engine *engine, wadg_error *error) {
  extremes range = find_extremes(engine);
  WADG_CHECK_INPUT(range.fastest > 0, "no wave travels in these materials");
  return wadg_set_fields(engine, randomise, &range, error);
}

wadg_status wadg_estimate_radius(wadg_engine *engine, double *radius, wadg_error *error) {
  enum { WINDOW = 4, FEWEST_WINDOWS = 5, MOST_WINDOWS = 60 };
  WADG_TRY(wadg_randomise_fields(engine, error));
  *radius =
      find_extremes(engine).fastest * pow(engine->order + 1, 2) * fmax(engine->method.tau, 1) / 4;
  double norm = 0;
  WADG_TRY(iterate(engine, 0, 0, &norm, error));
  for (int window = 1; window <= MOST_WINDOWS; window++) {
    /* Dividing by the estimate so far keeps the iterates in range. */
    const double before = norm;
    WADG_TRY(iterate(engine, WINDOW, 1 / *radius, &norm, error));
    const double growth = pow(norm / before, 1.0 / WINDOW);
    *radius *= growth;
    if (window >= FEWEST_WINDOWS && fabs(growth - 1) < 0.015) break;
  }
  int element = 0;
  if (engine->found.cut_elements) WADG_TRY(wadg_estimate_energy(engine, &norm, &element, error));
  wadg_blame_cut(engine, element);
  return WADG_OK;
}

/* So that rounding in the estimate seldom shows in the step. */
double wadg_keep_three_digits(double step) {
  const double digit = pow(10, floor(log10(step)) - 2);
  return floor(step / digit) * digit;
}
