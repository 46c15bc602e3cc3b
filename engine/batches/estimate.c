/* A quick estimate of the energy. The search for the step takes one after every trial step, so it
   works on the kernels' own layout, for a block of interleaved elements at once. */
#include "batches.h"

typedef struct {
  int pair_count, pairs[MAX_FIELDS * MAX_FIELDS][2]; /* the fields whose products count */
  double *products;                                  /* [pair][lane] */
  double sum, largest;
  int element;
} energy_estimate;

/* The weights couple the fields of a group, and the Piola form's frame those of a block. */
static void list_pairs(const wadg_engine *engine, energy_estimate *self) {
  const wave_equation *laws = &engine->equation;
  int group_of[MAX_FIELDS] = {0};
  FOR_EACH_GROUP (group, &laws->coupled)
    for (int i = 0; i < group->size; i++) group_of[group->fields[i]] = group->start;
  for (int f = 0; f < laws->fields; f++)
    for (int g = 0; g <= f; g++) {
      const mapped_block *mapped = wadg_mapping_of(engine, f);
      if (group_of[f] != group_of[g] && !(mapped && mapped == wadg_mapping_of(engine, g))) continue;
      self->pairs[self->pair_count][0] = f, self->pairs[self->pair_count++][1] = g;
    }
}

static double energy_in_lane(const wadg_engine *engine, const energy_estimate *self, int local,
                             int lane, int lanes) {
  const int fields = engine->fields;
  double gram[MAX_FIELDS * MAX_FIELDS], energy = 0;
  memset(gram, 0, sizeof *gram * fields * fields);
  for (int p = 0; p < self->pair_count; p++) {
    const int f = self->pairs[p][0], g = self->pairs[p][1];
    gram[f * fields + g] = gram[g * fields + f] = self->products[p * lanes + lane];
  }
  /* The frame acts on both factors of a product. */
  for (int side = 0; engine->frames && side < 2; side++) {
    wadg_map_values(engine, &engine->frames[local], TO_PHYSICAL, fields, fields, gram);
    for (int f = 0; f < fields; f++)
      for (int g = 0; g < f; g++) {
        const double below = gram[f * fields + g];
        gram[f * fields + g] = gram[g * fields + f], gram[g * fields + f] = below;
      }
  }
  const coupling *coupled = &engine->equation.coupled;
  const double *weight = engine->mean_weights + (size_t)local * coupled->entries;
  FOR_EACH_GROUP (group, coupled)
    for (int i = 0; i < group->size; i++)
      for (int j = 0; j < group->size; j++, weight++)
        if (*weight != 0) energy += *weight * gram[group->fields[i] * fields + group->fields[j]];
  return isnan(energy) ? INFINITY : energy / 2;
}

/* `packed` holds the block that starts at the batch's element `first`. */
static void add_block(const wadg_engine *engine, const batch *part, int first, const char *packed,
                      energy_estimate *self) {
  const int lanes = part->kind->lanes;
  const size_t field_bytes = (size_t)lanes * engine->real_bytes;
  for (int p = 0; p < self->pair_count; p++)
    wadg_dot_lanes(engine->real_bytes, part->kind->space->modes, engine->fields * lanes, lanes,
                   packed + self->pairs[p][0] * field_bytes,
                   packed + self->pairs[p][1] * field_bytes, self->products + p * lanes);
  for (int lane = 0; lane < WADG_MIN(lanes, part->count - first); lane++) {
    const int local = part->first + first + lane;
    const double energy = energy_in_lane(engine, self, local, lane, lanes);
    if (energy > self->largest) self->largest = energy, self->element = engine->element_of[local];
    self->sum += energy;
  }
}

static wadg_status add_batches(wadg_engine *engine, wadg_pool *pool, energy_estimate *self,
                               wadg_error *error) {
  const int chunk = wadg_chunk_of(engine);
  char *packed = NULL;
  WADG_TRY(wadg_check_whole(engine, error));
  WADG_ALLOCATE_IN(pool, self->products, self->pair_count * MOST_LANES);
  WADG_ALLOCATE_IN(
      pool, packed,
      wadg_span(engine, engine->kinds, FIELDS, WADG_MIN(chunk, engine->local_count + MOST_LANES)));
  FOR_EACH_BATCH (part, engine)
    for (int first = 0; first < part->count; first += chunk) {
      const int count = WADG_MIN(chunk, part->count - first);
      WADG_TRY(wadg_download_chunk(engine, part, FIELDS, first, count, packed, error));
      for (int place = 0; place < count; place += part->kind->lanes)
        add_block(engine, part, first + place,
                  packed + wadg_span(engine, part->kind, FIELDS, place), self);
    }
  return WADG_OK;
}

wadg_status wadg_estimate_energy(wadg_engine *engine, double *energy, int *element,
                                 wadg_error *error) {
  energy_estimate self;
  memset(&self, 0, sizeof self);
  list_pairs(engine, &self);
  wadg_pool pool = {0, 0, NULL};
  const wadg_status status = add_batches(engine, &pool, &self, error);
  wadg_pool_empty(&pool);
  WADG_ON_ALL(status);
  wadg_add_up(engine, &self.sum, 1);
  if (element) wadg_take_max(engine, &self.largest, &self.element), *element = self.element;
  *energy = self.sum;
  return WADG_OK;
}
