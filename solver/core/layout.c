/* Decides which elements this rank holds, in what order, and which faces it exchanges. */
#include "state.h"

static int element_across(const wadg_solver *solver, int link) {
  return link / WADG_LINK_STRIDE / solver->topology->faces;
}

static bool is_remote(const wadg_solver *solver, int link) {
  return link != WADG_WALL && solver->owner[element_across(solver, link)] != solver->info.rank;
}

static element_kind kind_of(const wadg_solver *solver, int element) {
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
    for (int f = 0; f < faces; f++)
      remote += is_remote(solver, problem->mesh->neighbors[e * faces + f]);
    solver->halo.count += remote;
    const element_role role = remote      ? (probed[e] ? PROBED_BORDER : BORDER)
                              : probed[e] ? PROBED
                                          : INTERIOR;
    solver->local_of[e] = (int)role * KINDS + (int)kind_of(solver, e);
    solver->batches[solver->local_of[e]].count++;
  }
  for (int b = 0; b < BATCHES; b++) {
    batch *part = &solver->batches[b];
    part->kind = b % KINDS;
    part->role = b / KINDS;
    part->first = solver->local_count;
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
  int filled[BATCHES] = {0};
  for (int place = 0; place < mesh->element_count; place++) {
    const int e = along_curve[place], b = solver->local_of[e];
    if (b < 0) continue;
    const int local = solver->local_of[e] = solver->batches[b].first + filled[b]++;
    solver->element_of[local] = e;
    solver->seed[local] = place;
  }
  return WADG_OK;
}

static int compare_integers(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

/* Both sides list a message's faces by the sender's numbers in the mesh. */
static wadg_status plan_halo(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const int faces = solver->topology->faces, ranks = solver->info.ranks;
  const size_t face_bytes = (size_t)solver->traces_size / faces * solver->real_bytes;
  halo *halo = &solver->halo;
  halo->border_elements = solver->batches[PROBED * KINDS].first;
  WADG_ALLOCATE(halo->per_rank, ranks);
  WADG_ALLOCATE(halo->sent, halo->count);
  WADG_ALLOCATE(halo->received, halo->count);
  WADG_ALLOCATE(halo->border, face_bytes * faces * halo->border_elements);
  WADG_ALLOCATE(halo->outgoing, face_bytes * halo->count);
  WADG_ALLOCATE(halo->incoming, face_bytes * halo->count);
  WADG_TRY(wadg_swap_create(&halo->swap, error));
  WADG_SCRATCH(int, next, ranks);
  for (int pass = 0; pass < 2; pass++) {
    for (int face = 0; face < mesh->element_count * faces; face++) {
      const int link = mesh->neighbors[face], local = solver->local_of[face / faces];
      if (local < 0 || !is_remote(solver, link)) continue;
      const int rank = solver->owner[element_across(solver, link)];
      halo->per_rank[rank] += pass == 0;
      if (pass == 0) continue;
      halo->sent[next[rank]] = local * faces + face % faces;
      halo->received[next[rank]++] = link / WADG_LINK_STRIDE;
    }
    for (int r = 1; pass == 0 && r < ranks; r++) next[r] = next[r - 1] + halo->per_rank[r - 1];
  }
  for (int r = 0; r < ranks; r++)
    qsort(halo->received + next[r] - halo->per_rank[r], halo->per_rank[r], sizeof(int),
          compare_integers);
  return WADG_OK;
}

wadg_status wadg_lay_out(wadg_solver *solver, wadg_error *error) {
  WADG_ALLOCATE(solver->local_of, solver->problem.mesh->element_count);
  WADG_TRY(classify(solver, error));
  WADG_TRY(number_elements(solver, error));
  return solver->halo.count ? plan_halo(solver, error) : WADG_OK;
}

int wadg_local_link(const wadg_solver *solver, int link) {
  if (link == WADG_WALL) return link;
  const int faces = solver->topology->faces, face = link / WADG_LINK_STRIDE;
  int slot = solver->local_of[face / faces] * faces + face % faces;
  if (is_remote(solver, link)) {
    const int rank = solver->owner[face / faces], *start = solver->halo.received;
    for (int r = 0; r < rank; r++) start += solver->halo.per_rank[r];
    const int *found =
        bsearch(&face, start, solver->halo.per_rank[rank], sizeof face, compare_integers);
    slot = solver->local_count * faces + (int)(found - solver->halo.received);
  }
  return slot * WADG_LINK_STRIDE + link % WADG_LINK_STRIDE;
}
