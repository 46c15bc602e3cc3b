/* A quick estimate of the energy. */
#include "batches.h"

typedef struct {
  double sum, largest;
  int element;
} energy_estimate;

static wadg_status add_estimate(wadg_engine *engine, const element_state *state, void *user,
                                wadg_error *error) {
  (void)error;
  energy_estimate *self = (energy_estimate *)user;
  double energy = 0;
  wadg_map_roughly(engine, state, TO_PHYSICAL);
  const coupling *coupled = &engine->equation.coupled;
  const double *means = engine->mean_weights + (size_t)state->local * coupled->entries;
  FOR_EACH_GROUP (group, coupled)
    energy += wadg_weighted_norm(group, means + group->start, engine->modes, state->modes) / 2;
  if (isnan(energy)) energy = INFINITY;
  if (energy > self->largest) self->largest = energy, self->element = state->element;
  self->sum += energy;
  return WADG_OK;
}

wadg_status wadg_estimate_energy(wadg_engine *engine, double *energy, int *element,
                                 wadg_error *error) {
  energy_estimate self = {0, 0, 0};
  WADG_ON_ALL(wadg_visit_elements(engine, false, add_estimate, &self, error));
  wadg_add_up(engine, &self.sum, 1);
  if (element) wadg_take_max(engine, &self.largest, &self.element), *element = self.element;
  *energy = self.sum;
  return WADG_OK;
}
