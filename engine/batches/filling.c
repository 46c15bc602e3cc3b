/* Fills each batch's geometry, materials and links, through the kernel set's own functions. */
#include "batches.h"

typedef struct {
  wadg_engine *engine;
  const batch *part;
  element_setup *setup;
  char *staged[FIELDS];
  double *inverses;
} filler;

/* Refuses an element whose weights f32 cannot hold. `size` is the element's, in the kernels' unit
   of length. With covariant components the kernels never square an area. */
static wadg_status check_range(const wadg_engine *engine, int local, double size,
                               wadg_error *error) {
  const coupling *coupled = &engine->equation.coupled;
  const double *means = engine->mean_weights + (size_t)local * coupled->entries;
  const mapped_block *first = engine->equation.mapped_count ? engine->equation.mapped : NULL;
  const double area = pow(size, engine->topology->dimension - 1);
  double smallest = first && first->is_covariant ? area : area * area, largest = smallest;
  FOR_EACH_GROUP (group, coupled) {
    const mapped_block *mapped = wadg_mapping_of(engine, group->fields[0]);
    const double weight = means[group->start] / (!mapped                ? engine->unit_volume
                                                 : mapped->is_covariant ? size * size
                                                                        : area * area);
    if (weight > 0) smallest = WADG_MIN(smallest, weight), largest = WADG_MAX(largest, weight);
  }
  WADG_CHECK_INPUT(engine->real_bytes == 8 || (smallest > 1e-31 && largest < 1e31),
                   "the size and material of element %" PRId64
                   " are beyond the range of f32; use --precision f64 or other units",
                   engine->mesh->tags[engine->element_of[local]]);
  return WADG_OK;
}

/* Records an element's mean weights and guessed spectral radius. `jacobian` is in the kernels' unit
   of length. */
static wadg_status record_scales(wadg_engine *engine, int local, const material_samples *material,
                                 const double *jacobian, wadg_error *error) {
  const int entries = engine->equation.coupled.entries,
            count = engine->spaces[wadg_space_of(engine, engine->element_of[local])].update.count;
  double low[3], high[3], *means = engine->mean_weights + (size_t)local * entries;
  const double size = wadg_mesh_bounds(engine->mesh, engine->element_of[local], low, high),
               area = pow(size / engine->unit_length, engine->topology->dimension - 1);
  double volume = 0, thinnest = INFINITY;
  for (int q = 0; q < count; q++) {
    volume += jacobian[q];
    thinnest = WADG_MIN(thinnest, jacobian[q]);
    if (!material->stride && q + 1 < count)
      continue; /* a constant material sums all points at once */
    const waves here = wadg_waves_of(engine, material->inverse + q * material->stride, NULL);
    const double rate =
        WADG_MAX(here.speed[0], here.speed[1]) * area / thinnest / engine->unit_length;
    engine->rates[local] = WADG_MAX(engine->rates[local], rate);
    for (int i = 0; i < entries; i++)
      means[i] += volume * engine->unit_volume / count * material->weight[q * material->stride + i];
    volume = 0, thinnest = INFINITY;
  }
  /* This check has a wide margin. With lent batches, the search for the step is left to find a
   * fault. */
  return engine->method.lends_batches
             ? WADG_OK
             : check_range(engine, local, size / engine->unit_length, error);
}

static wadg_status store_inverses(const filler *self, int place, int element, wadg_error *error) {
  const wadg_engine *engine = self->engine;
  const batch_kind *kind = self->part->kind;
  const int modes = kind->space->modes, blocks = kind->sizes[INVERSE_B] ? 2 : 1;
  WADG_TRY(
      engine->method.invert_masses(engine->problem.user, element, blocks, self->inverses, error));
  for (int block = 0; block < blocks; block++)
    wadg_pack_element(engine, kind, self->inverses + block * modes * modes, place, modes, modes,
                      self->staged[INVERSE_A + block]);
  return WADG_OK;
}

static wadg_status fill_weights(const filler *self, int place, int local, wadg_error *error) {
  wadg_engine *engine = self->engine;
  wadg_sampler *points = &self->part->kind->space->update;
  const kind_row *row = self->part->kind->row;
  const int element = engine->element_of[local];
  material_samples material;
  if (wadg_medium_in(engine, element)->varies) wadg_sampler_place(points, element, false);
  WADG_TRY(wadg_material_on(engine, element, points, &material, error));
  WADG_TRY(record_scales(engine, local, &material, self->setup->jacobian, error));
  if (row->stores_inverse) return store_inverses(self, place, element, error);
  if (row->is_weighted && engine->method.adjust_weights)
    WADG_TRY(engine->method.adjust_weights(engine->problem.user, element, self->setup->jacobian,
                                           &material, error));
  if (row->is_weighted && engine->real_bytes == 4 && material.is_singular &&
      engine->survey[element].is_cut && material.stride)
    wadg_blend_samples(engine, points->count, &material);
  wadg_setup_weights(self->setup, place, row->is_weighted ? points->count : 1, material.inverse,
                     material.stride, self->staged[WEIGHTS]);
  return WADG_OK;
}

static wadg_status fill_faces(const filler *self, int place, int local, wadg_error *error) {
  const wadg_engine *engine = self->engine;
  const int faces = self->part->kind->space->topology->faces;
  int *neighbors = (int *)self->staged[NEIGHBORS] + place * faces;
  for (int f = 0; f < faces; f++) {
    const int face = wadg_first_face(engine->mesh, engine->element_of[local]) + f,
              link = engine->mesh->neighbors[face];
    for (int family = 0; family < engine->equation.families; family++) {
      flux_choice flux;
      WADG_TRY(wadg_choose_flux(engine, face, family, &flux, error));
      wadg_setup_face(self->setup, place, f, family, flux.own, flux.other, flux.tau,
                      self->staged[COEFFICIENTS]);
    }
    neighbors[f] = link == WADG_WALL
                       ? link
                       : engine->slot_read[local * engine->topology->faces + f] * WADG_LINK_STRIDE +
                             link % WADG_LINK_STRIDE;
  }
  return WADG_OK;
}

static wadg_status fill_chunk(const filler *self, int first, wadg_error *error) {
  wadg_engine *engine = self->engine;
  const batch *part = self->part;
  const int chunk = wadg_chunk_of(engine), count = WADG_MIN(chunk, part->count - first);
  for (int a = 0; count < chunk && a < FIELDS; a++)
    memset(self->staged[a], 0, wadg_span(engine, part->kind, a, count));
  for (int place = 0; place < count; place++) {
    const int local = part->first + first + place;
    WADG_TRY(wadg_setup_geometry(self->setup, engine->element_of[local], place,
                                 self->staged[METRIC], self->staged[NORMALS], error));
    WADG_TRY(fill_weights(self, place, local, error));
    WADG_TRY(fill_faces(self, place, local, error));
  }
  for (int a = 0; a < FIELDS; a++)
    if (part->kind->sizes[a])
      WADG_TRY(wadg_upload(engine, part->arrays[a], wadg_span(engine, part->kind, a, first),
                           wadg_span(engine, part->kind, a, count), self->staged[a], error));
  return WADG_OK;
}

static wadg_status fill_batch(wadg_engine *engine, wadg_pool *pool, batch *part,
                              wadg_error *error) {
  const batch_kind *kind = part->kind;
  filler self = {engine, part, NULL, {NULL}, NULL};
  WADG_TRY(wadg_setup_create(engine, pool, kind, &self.setup, error));
  for (int a = 0; a < ARRAYS; a++) {
    if (kind->sizes[a])
      WADG_TRY(wadg_create_array(engine, &engine->of_layout,
                                 wadg_span(engine, kind, a, part->count), &part->arrays[a], error));
    if (a < FIELDS)
      WADG_ALLOCATE_IN(pool, self.staged[a],
                       wadg_span(engine, kind, a, WADG_MIN(wadg_chunk_of(engine), part->count)));
  }
  WADG_ALLOCATE_IN(pool, self.inverses, 2 * kind->sizes[INVERSE_A]);
  for (int first = 0; first < part->count; first += wadg_chunk_of(engine))
    WADG_TRY(fill_chunk(&self, first, error));
  return WADG_OK;
}

static wadg_status record_frames(wadg_engine *engine, const element_space *space,
                                 wadg_error *error) {
  wadg_sampler centre;
  const wadg_status status = wadg_landmarks_create(engine->mesh, space->shape, 0, &centre, error);
  for (int local = 0; status == WADG_OK && local < engine->local_count; local++) {
    if (wadg_element_shape(engine->mesh, engine->element_of[local]) != space->shape) continue;
    wadg_sampler_place(&centre, engine->element_of[local], true);
    engine->frames[local] = wadg_frame_of(space, wadg_sampler_tangents(&centre, 0));
  }
  wadg_sampler_destroy(&centre);
  return status;
}

wadg_status wadg_fill_batches(wadg_engine *engine, wadg_error *error) {
  WADG_ALLOCATE_IN(&engine->of_layout, engine->rates, engine->local_count);
  WADG_ALLOCATE_IN(&engine->of_layout, engine->mean_weights,
                   (size_t)engine->local_count * engine->equation.coupled.entries);
  if (engine->equation.mapped_count) {
    WADG_ALLOCATE_IN(&engine->of_layout, engine->frames, engine->local_count);
    FOR_EACH_SPACE (s, engine) WADG_TRY(record_frames(engine, &engine->spaces[s], error));
  }
  FOR_EACH_BATCH (part, engine) {
    wadg_pool pool = {0, 0, NULL};
    const wadg_status status = fill_batch(engine, &pool, part, error);
    wadg_pool_empty(&pool);
    WADG_TRY(status);
  }
  wadg_pool_empty(&engine->passing);
  return WADG_OK;
}
