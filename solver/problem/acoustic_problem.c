/* Turns a problem's shorthand for acoustics into the names of that equation's file. */
#include "model.h"

static wadg_status describe_materials(const wadg_problem *problem, model *self, wadg_error *error) {
  int count = 1;
  for (int e = 0; problem->material_of && e < problem->mesh->element_count; e++)
    count = WADG_MAX(count, problem->material_of[e] + 1);
  wadg_quantities *media = wadg_pool_allocate(&self->pool, count, sizeof *media);
  wadg_quantity *items = wadg_pool_allocate(&self->pool, 2 * (size_t)count, sizeof *items);
  WADG_CHECK_MEMORY(media && items);
  for (int m = 0; m < count; m++, items += 2) {
    items[0] = (wadg_quantity){"rho", 1, &problem->materials[m].rho};
    items[1] = (wadg_quantity){"c", 1, &problem->materials[m].c};
    media[m] = (wadg_quantities){2, items};
  }
  self->physics.media = media;
  self->physics.medium_count = count;
  return WADG_OK;
}

static wadg_status describe_walls(const wadg_problem *problem, model *self, wadg_error *error) {
  const wadg_mesh *mesh = problem->mesh;
  const int faces = mesh->element_count * wadg_topology_of(mesh->shape)->faces;
  int count = 0;
  for (int face = 0; face < faces; face++) count += mesh->neighbors[face] == WADG_WALL;
  wadg_wall *walls = wadg_pool_allocate(&self->pool, count, sizeof *walls);
  int *wall_of = wadg_pool_allocate(&self->pool, faces, sizeof *wall_of);
  WADG_CHECK_MEMORY(walls && wall_of);
  for (int face = 0; face < faces; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    const double Z = problem->walls[face];
    WADG_CHECK_INPUT(Z >= 0 || Z == WADG_ABSORBING, "a wall's impedance cannot be %g", Z);
    wall_of[face] = self->physics.wall_count++;
    walls[wall_of[face]] = (wadg_wall){Z == WADG_PRESSURE_RELEASE ? "pressure-release"
                                       : Z == WADG_ABSORBING      ? "absorbing"
                                       : isinf(Z)                 ? "rigid"
                                                                  : "impedance",
                                       Z};
  }
  self->physics.walls = walls;
  self->physics.wall_of = wall_of;
  return WADG_OK;
}

wadg_status wadg_describe_acoustics(const wadg_problem *problem, model *self, wadg_error *error) {
  static const char *const names[] = {"p", "ux", "uy", "uz"};
  if (problem->materials) WADG_TRY(describe_materials(problem, self, error));
  if (problem->walls) WADG_TRY(describe_walls(problem, self, error));
  wadg_quantity *initial = wadg_pool_allocate(&self->pool, WADG_COUNT(names), sizeof *initial);
  WADG_CHECK_MEMORY(self->physics.initial.items = initial);
  for (int f = 0; f < WADG_COUNT(names) && f <= wadg_topology_of(problem->mesh->shape)->dimension;
       f++)
    if (problem->initial[f].evaluate || problem->initial[f].constant != 0)
      initial[self->physics.initial.count++] = (wadg_quantity){names[f], 1, &problem->initial[f]};
  return WADG_OK;
}
