/* Decides in what order this rank holds its elements, and where their neighbours' traces are. */
#include "stepping/stepping.h"

element_kind wadg_kind_of(const wadg_solver *solver, int element) {
  if (solver->problem.mesh->curved[element] >= 0) return CURVED;
  return solver->survey[element].varies ? PLANAR_WEIGHTED : PLANAR;
}

/* Leaves each own element's batch in local_of, and counts the batches. */
static wadg_status classify(wadg_solver *solver, wadg_error *error) {
  const wadg_problem *problem = &solver->problem;
  const int faces = solver->topology->faces;
  WADG_SCRATCH(bool, probed, problem->mesh->element_count);
  for (size_t p = 0; p < solver->point_sources.count; p++)
    probed[solver->point_sources.items[p].element] = true;
  for (size_t p = 0; p < solver->receivers.count; p++)
    probed[solver->receivers.items[p].element] = true;
  for (int e = 0; e < problem->mesh->element_count; e++) {
    solver->local_of[e] = -1;
    if (solver->owner[e] != solver->info.rank) continue;
    int remote = 0;
    for (int f = 0; f < faces; f++) remote += wadg_rank_across(solver, e * faces + f) >= 0;
    const element_role role = remote      ? (probed[e] ? PROBED_BORDER : BORDER)
                              : probed[e] ? PROBED
                                          : INTERIOR;
    solver->local_of[e] =
        solver->stepper.level_of[e] * BATCHES + (int)role * KINDS + (int)wadg_kind_of(solver, e);
    solver->batches[solver->local_of[e]].count++;
  }
  for (int b = 0; b < solver->info.levels * BATCHES; b++) {
    batch *part = &solver->batches[b];
    part->kind = b % KINDS;
    part->role = b % BATCHES / KINDS;
    part->level = b / BATCHES;
    part->first = solver->local_count;
    if (b % BATCHES == 0) solver->stepper.levels[part->level].first = part->first;
    solver->local_count += part->count;
  }
  return WADG_OK;
}

static wadg_status number_elements(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  WADG_SCRATCH(int, along_curve, mesh->element_count);
  WADG_TRY(wadg_mesh_locality_order(mesh, along_curve, error));
  WADG_ALLOCATE(solver->element_of, solver->local_count);
  WADG_ALLOCATE(solver->seed, solver->local_count);
  int filled[WADG_MAX_LEVELS * BATCHES] = {0};
  for (int place = 0; place < mesh->element_count; place++) {
    const int e = along_curve[place], b = solver->local_of[e];
    if (b < 0) continue;
    const int local = solver->local_of[e] = solver->batches[b].first + filled[b]++;
    solver->element_of[local] = e;
    solver->seed[local] = place;
  }
  return WADG_OK;
}

wadg_status wadg_lay_out(wadg_solver *solver, wadg_error *error) {
  WADG_TRY(wadg_check_periods(solver, error));
  WADG_ALLOCATE(solver->local_of, solver->problem.mesh->element_count);
  WADG_TRY(classify(solver, error));
  WADG_TRY(number_elements(solver, error));
  solver->slots = (size_t)solver->local_count * solver->topology->faces;
  for (int level = 0; solver->info.ranks > 1 && level < solver->info.levels; level++)
    WADG_TRY(wadg_plan_halo(solver, level, error));
  return wadg_plan_crossings(solver, error);
}

int wadg_local_link(const wadg_solver *solver, int face) {
  const int link = solver->problem.mesh->neighbors[face];
  if (link == WADG_WALL) return link;
  int place = 0;
  const crossing *ghosts = wadg_find_crossing(solver, face, &place);
  const int slot = ghosts ? ghosts->first_slot + place : wadg_slot_across(solver, face);
  return slot * WADG_LINK_STRIDE + link % WADG_LINK_STRIDE;
}
