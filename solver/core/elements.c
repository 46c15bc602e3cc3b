/* Fills each batch's geometry, materials and links, through the kernel set's own functions. */
#include "setup.h"
#include "state.h"

typedef struct {
  wadg_solver *solver;
  const batch *part;
  wadg_setup setup;
  wadg_sampler nodes; /* the set's geometry nodes */
  void *staged[FIELDS];
  double *inverses;
} filler;

static void release(filler *self) {
  wadg_setup_destroy(&self->setup);
  wadg_sampler_destroy(&self->nodes);
  for (int a = 0; a < FIELDS; a++) free(self->staged[a]);
  free(self->inverses);
}

static wadg_status fill_geometry(filler *self, int slot, int element, wadg_error *error) {
  const wadg_mesh *mesh = self->solver->problem.mesh;
  const wadg_topology *topology = self->solver->topology;
  const size_t dimension = topology->dimension;
  double nodes[MAX_MODES * 3] = {0};
  if (self->part->kind == CURVED) {
    wadg_sampler_place(&self->nodes, element, false);
    for (size_t i = 0; i < self->nodes.count * dimension; i++)
      nodes[i] = self->nodes.position[i % dimension * self->nodes.count + i / dimension];
  } else {
    for (int v = 0; v < topology->vertices; v++)
      memcpy(nodes + v * dimension,
             mesh->positions + mesh->vertices[element * topology->vertices + v] * dimension,
             dimension * sizeof(double));
  }
  const size_t count = self->part->kind == CURVED ? self->nodes.count : topology->vertices;
  const double per_unit = 1 / self->solver->unit_length;
  for (size_t i = 0; i < count * dimension; i++) nodes[i] *= per_unit;
  WADG_CHECK_INPUT(
      wadg_setup_geometry(&self->setup, slot, nodes, self->staged[METRIC], self->staged[NORMALS]),
      "the Jacobian of element %" PRId64 " vanishes", mesh->tags[element]);
  return WADG_OK;
}

static wadg_status check_range(const wadg_solver *solver, int local, double area,
                               wadg_error *error) {
  const coupling *coupled = &solver->equation.coupled;
  const double *means = solver->mean_weights + (size_t)local * coupled->entries;
  double smallest = area * area, largest = smallest;
  FOR_EACH_GROUP (group, coupled) {
    const bool is_mapped = solver->piola.axes && group->fields[0] > 0;
    const double weight = means[group->start] / (is_mapped ? area * area : solver->unit_volume);
    if (weight > 0) smallest = WADG_MIN(smallest, weight), largest = WADG_MAX(largest, weight);
  }
  WADG_CHECK_INPUT(solver->real_bytes == 8 || (smallest > 1e-31 && largest < 1e31),
                   "the size and material of element %" PRId64
                   " are beyond the range of f32; use --precision f64 or other units",
                   solver->problem.mesh->tags[solver->element_of[local]]);
  return WADG_OK;
}

/* `jacobian` is in the kernels' unit of length. */
static wadg_status record_scales(wadg_solver *solver, int local, const material_samples *material,
                                 const double *jacobian, wadg_error *error) {
  const int entries = solver->equation.coupled.entries, count = solver->update.count;
  double low[3], high[3], *means = solver->mean_weights + (size_t)local * entries;
  const double size = wadg_mesh_bounds(solver->problem.mesh, solver->element_of[local], low, high),
               area = pow(size / solver->unit_length, solver->topology->dimension - 1);
  double volume = 0, thinnest = INFINITY;
  for (int q = 0; q < count; q++) {
    volume += jacobian[q];
    thinnest = WADG_MIN(thinnest, jacobian[q]);
    if (!material->stride && q + 1 < count)
      continue; /* a constant material takes them all at once */
    const waves here = wadg_waves_of(solver, material->inverse + q * material->stride, NULL);
    const double rate =
        WADG_MAX(here.speed[0], here.speed[1]) * area / thinnest / solver->unit_length;
    solver->rates[local] = WADG_MAX(solver->rates[local], rate);
    for (int i = 0; i < entries; i++)
      means[i] += volume * solver->unit_volume / count * material->weight[q * material->stride + i];
    volume = 0, thinnest = INFINITY;
  }
  return check_range(solver, local, area, error);
}

static wadg_status fill_weights(filler *self, int slot, int local, wadg_error *error) {
  wadg_solver *solver = self->solver;
  wadg_sampler *points = &solver->update;
  const int element = solver->element_of[local], modes = solver->info.modes;
  const bool is_constant = self->part->kind == PLANAR;
  material_samples material;
  if (wadg_medium_in(solver, element)->varies) wadg_sampler_place(points, element, false);
  WADG_TRY(wadg_material_on(solver, element, points, &material, error));
  WADG_TRY(record_scales(solver, local, &material, self->setup.jacobian, error));
  if (solver->method.exact_mass && !is_constant) {
    WADG_TRY(wadg_invert_masses(solver, element, self->part->sizes[INVERSE_B] ? 2 : 1,
                                self->inverses, error));
    for (int a = INVERSE_A; a <= INVERSE_B && self->part->sizes[a]; a++)
      wadg_pack_element(solver, self->inverses + (a - INVERSE_A) * modes * modes, slot, modes,
                        modes, self->staged[a]);
    return WADG_OK;
  }
  if (solver->method.conserve && !is_constant)
    WADG_TRY(wadg_project_weights(solver, element, self->setup.jacobian, &material, error));
  if (solver->real_bytes == 4 && material.is_singular && solver->survey[element].is_cut &&
      !is_constant)
    wadg_blend_samples(solver, points->count, &material);
  wadg_setup_weights(&self->setup, slot, is_constant ? 1 : points->count, material.inverse,
                     material.stride, self->staged[WEIGHTS]);
  return WADG_OK;
}

static wadg_status fill_faces(filler *self, int slot, int element, wadg_error *error) {
  const wadg_solver *solver = self->solver;
  const int faces = solver->topology->faces;
  for (int f = 0; f < faces; f++) {
    const int face = element * faces + f;
    for (int family = 0; family < solver->equation.families; family++) {
      flux_choice flux;
      WADG_TRY(wadg_choose_flux(solver, face, family, &flux, error));
      wadg_setup_face(&self->setup, slot, f, family, flux.own, flux.other, flux.tau,
                      self->staged[COEFFICIENTS]);
    }
    ((int *)self->staged[NEIGHBORS])[slot * faces + f] = wadg_local_link(solver, face);
  }
  return WADG_OK;
}

static void choose_sizes(const wadg_solver *solver, batch *part) {
  const wadg_set *set = solver->set;
  const bool curved = part->kind == CURVED,
             exact = solver->method.exact_mass && part->kind != PLANAR;
  if (!solver->piola.axes) {
    part->sizes[METRIC] =
        wadg_set_constant(set, curved ? "CURVED_METRIC_SIZE" : "PLANAR_METRIC_SIZE");
    part->sizes[NORMALS] =
        wadg_set_constant(set, curved ? "CURVED_NORMALS_SIZE" : "PLANAR_NORMALS_SIZE");
  }
  part->sizes[COEFFICIENTS] = wadg_set_constant(set, "COEFFICIENTS_SIZE");
  part->sizes[NEIGHBORS] = wadg_set_constant(set, "NEIGHBORS_SIZE");
  part->sizes[WEIGHTS] =
      exact
          ? 0
          : wadg_set_constant(set, part->kind == PLANAR ? "CONSTANT_WEIGHTS_SIZE" : "WEIGHTS_SIZE");
  part->sizes[INVERSE_A] = exact ? wadg_set_constant(set, "INVERSE_SIZE") : 0;
  part->sizes[INVERSE_B] = wadg_blocks_share_mass(solver) ? 0 : part->sizes[INVERSE_A];
  part->sizes[FIELDS] = part->sizes[RESIDUAL] = wadg_set_constant(set, "FIELDS_SIZE");
  part->sizes[RHS] = solver->method.split ? part->sizes[FIELDS] : 0;
}

static wadg_status fill_chunk(filler *self, int first, wadg_error *error) {
  wadg_solver *solver = self->solver;
  const batch *part = self->part;
  const int count = WADG_MIN(CHUNK, part->count - first);
  for (int a = 0; count < CHUNK && a < FIELDS; a++)
    memset(self->staged[a], 0, wadg_span(solver, part, a, count));
  for (int slot = 0; slot < count; slot++) {
    const int local = part->first + first + slot, element = solver->element_of[local];
    WADG_TRY(fill_geometry(self, slot, element, error));
    WADG_TRY(fill_weights(self, slot, local, error));
    WADG_TRY(fill_faces(self, slot, element, error));
  }
  for (int a = 0; a < FIELDS; a++)
    if (part->sizes[a])
      WADG_TRY(wadg_buffer_write(part->arrays[a], wadg_span(solver, part, a, first),
                                 wadg_span(solver, part, a, count), self->staged[a], error));
  return WADG_OK;
}

static wadg_status fill_batch(wadg_solver *solver, batch *part, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  WADG_CLEANUP(release)
  filler self = {.solver = solver, .part = part};
  WADG_TRY(wadg_setup_create(solver->set, solver->host, part->kind == CURVED, &self.setup, error));
  double nodes[MAX_MODES * 3];
  wadg_nodes(mesh->shape, mesh->order, nodes);
  WADG_TRY(wadg_sampler_create(mesh, NULL, 0, wadg_space_size(mesh->shape, mesh->order), nodes,
                               NULL, &self.nodes, error));
  choose_sizes(solver, part);
  for (int a = 0; a < ARRAYS; a++) {
    if (part->sizes[a])
      WADG_TRY(wadg_buffer_create(solver->device, wadg_span(solver, part, a, part->count),
                                  &part->arrays[a], error));
    if (a < FIELDS)
      WADG_CHECK_MEMORY(self.staged[a] = wadg_allocate(wadg_span(solver, part, a, CHUNK), 1));
  }
  WADG_ALLOCATE(self.inverses, 2 * part->sizes[INVERSE_A]);
  for (int first = 0; first < part->count; first += CHUNK)
    WADG_TRY(fill_chunk(&self, first, error));
  return WADG_OK;
}

wadg_status wadg_fill_batches(wadg_solver *solver, wadg_error *error) {
  const size_t faces = solver->topology->faces, slots = solver->slots;
  WADG_CHECK_INPUT(slots <= wadg_set_constant(solver->set, "MAX_ELEMENTS") * faces,
                   "one rank cannot index %zu faces; use more ranks", slots);
  for (int i = 0; i < 2; i++)
    WADG_TRY(wadg_buffer_create(solver->device, slots * solver->face_size * solver->real_bytes,
                                &solver->traces[i], error));
  WADG_ALLOCATE(solver->rates, solver->local_count);
  WADG_ALLOCATE(solver->mean_weights,
                (size_t)solver->local_count * solver->equation.coupled.entries);
  FOR_EACH_BATCH (part, solver) WADG_TRY(fill_batch(solver, part, error));
  return WADG_OK;
}
