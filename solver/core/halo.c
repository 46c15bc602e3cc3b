/* Which faces this rank exchanges with which others, level by level. */
#include "state.h"

static int compare_integers(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

int wadg_place_among(int count, const int *list, int number) {
  return (int)((const int *)bsearch(&number, list, count, sizeof number, compare_integers) - list);
}

int wadg_rank_across(const wadg_solver *solver, int face) {
  const int link = solver->problem.mesh->neighbors[face];
  if (link == WADG_WALL) return -1;
  const int rank = solver->owner[link / WADG_LINK_STRIDE / solver->topology->faces];
  return rank == solver->info.rank ? -1 : rank;
}

/* The rank that a face of the mesh goes to from us, or comes from to us; or -1. */
static int partner_of(const wadg_solver *solver, int face, bool is_sent) {
  const int link = solver->problem.mesh->neighbors[face],
            ours = is_sent ? face : link / WADG_LINK_STRIDE;
  if (link == WADG_WALL || solver->local_of[ours / solver->topology->faces] < 0) return -1;
  return wadg_rank_across(solver, ours);
}

/* Both sides list a message's faces by the sender's numbers in the mesh. */
static wadg_status list_faces(const wadg_solver *solver, int level, bool are_sent, int *count,
                              int **per_rank, int **list, wadg_error *error) {
  const int faces = solver->topology->faces, ranks = solver->info.ranks;
  WADG_ALLOCATE(*per_rank, ranks);
  WADG_SCRATCH(int, next, ranks);
  for (int pass = 0; pass < 2; pass++) {
    if (pass) WADG_ALLOCATE(*list, *count);
    for (int r = 1; r < ranks; r++) next[r] = next[r - 1] + (*per_rank)[r - 1];
    for (int face = 0; face < solver->problem.mesh->element_count * faces; face++) {
      const int rank =
          solver->stepper.level_of[face / faces] == level ? partner_of(solver, face, are_sent) : -1;
      if (rank >= 0 && pass) (*list)[next[rank]++] = face;
      if (rank >= 0 && !pass) ++*count, (*per_rank)[rank]++;
    }
  }
  return WADG_OK;
}

wadg_status wadg_plan_halo(wadg_solver *solver, int number, wadg_error *error) {
  const int faces = solver->topology->faces, first = solver->stepper.levels[number].first;
  const size_t face_bytes = (size_t)solver->face_size * solver->real_bytes;
  halo *halo = &solver->stepper.levels[number].halo;
  WADG_TRY(list_faces(solver, number, true, &halo->sent_count, &halo->sent_to, &halo->sent, error));
  WADG_TRY(list_faces(solver, number, false, &halo->received_count, &halo->received_from,
                      &halo->received, error));
  for (int *face = halo->sent; face < halo->sent + halo->sent_count; face++)
    *face = (solver->local_of[*face / faces] - first) * faces + *face % faces;
  halo->first_slot = (int)solver->slots;
  solver->slots += halo->received_count;
  halo->border_elements = solver->batches[number * BATCHES + PROBED * KINDS].first - first;
  WADG_ALLOCATE(halo->outgoing, face_bytes * halo->sent_count);
  if (halo->sent_count + halo->received_count == 0) return WADG_OK;
  const size_t staged = halo->received_count + (size_t)faces * halo->border_elements;
  WADG_TRY(wadg_staging_create(solver->device, staged * face_bytes, &halo->staging, error));
  return wadg_swap_create(&halo->swap, error);
}

int wadg_halo_slot(const wadg_solver *solver, int face) {
  const int element = face / solver->topology->faces, rank = solver->owner[element];
  const halo *halo = &solver->stepper.levels[solver->stepper.level_of[element]].halo;
  int before = 0;
  for (int r = 0; r < rank; r++) before += halo->received_from[r];
  return halo->first_slot + before +
         wadg_place_among(halo->received_from[rank], halo->received + before, face);
}

void wadg_halo_destroy(halo *halo) {
  void *const parts[] = {halo->sent_to,  halo->sent,     halo->received_from,
                         halo->received, halo->outgoing, halo->swap};
  wadg_staging_destroy(&halo->staging);
  for (int i = 0; i < WADG_COUNT(parts); i++) free(parts[i]);
}

int wadg_slot_across(const wadg_solver *solver, int face) {
  const int faces = solver->topology->faces,
            other = solver->problem.mesh->neighbors[face] / WADG_LINK_STRIDE,
            local = solver->local_of[other / faces];
  return local < 0 ? wadg_halo_slot(solver, other) : local * faces + other % faces;
}
