#include "halo.h"

int wadg_rank_across(const wadg_engine *engine, int face) {
  const int rank = engine->owner[wadg_element_across(engine->mesh, face)];
  return rank == engine->ranks.own ? -1 : rank;
}

/* The rank to which we send a mesh face's trace, or from which we receive it; or -1. */
static int partner_of(const wadg_engine *engine, int face, bool is_sent) {
  const int ours = is_sent ? face : wadg_face_across(engine->mesh, face);
  return wadg_local_face(engine, ours) < 0 || wadg_is_divided(engine->mesh, face)
             ? -1
             : wadg_rank_across(engine, ours);
}

/* Both sides list a message's faces by the sender's numbers in the mesh. */
static wadg_status list_faces(wadg_engine *engine, int level, int space, bool are_sent, int *count,
                              int **per_rank, int **list, wadg_error *error) {
  const int total = wadg_first_facet(engine->mesh) + engine->mesh->facet_count,
            ranks = engine->ranks.count;
  int *next = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, *per_rank, ranks);
  WADG_ALLOCATE_IN(&engine->passing, next, ranks);
  for (int pass = 0; pass < 2; pass++) {
    if (pass) WADG_ALLOCATE_IN(&engine->of_layout, *list, *count);
    for (int r = 1; r < ranks; r++) next[r] = next[r - 1] + (*per_rank)[r - 1];
    for (int face = 0; face < total; face++) {
      if (wadg_level_of_face(engine, face) != level || wadg_space_of_face(engine, face) != space)
        continue;
      const int rank = partner_of(engine, face, are_sent);
      if (rank >= 0 && pass) (*list)[next[rank]++] = face;
      if (rank >= 0 && !pass) ++*count, (*per_rank)[rank]++;
    }
  }
  return WADG_OK;
}

static wadg_status make_staging(wadg_engine *engine, level_halo *halo, int on_border,
                                wadg_error *error) {
  const wadg_staging_calls *calls = engine->device.staging;
  const size_t face_bytes = wadg_face_bytes(engine, halo->space),
               bytes = ((size_t)halo->received_count + on_border) * face_bytes;
  WADG_ALLOCATE_IN(&engine->of_layout, halo->outgoing, face_bytes * halo->sent_count);
  if (!calls || !bytes) {
    WADG_ALLOCATE_IN(&engine->of_layout, halo->incoming, bytes);
    return WADG_OK;
  }
  WADG_TRY(calls->create(engine->device.user, bytes, &halo->staging, &halo->incoming, error));
  return wadg_pool_keep(&engine->of_layout, halo->staging, calls->destroy, error);
}

static wadg_status plan_halo(wadg_engine *engine, int level, int space, level_halo *halo,
                             wadg_error *error) {
  const slot_range faces = engine->levels[level].faces[space],
                   facets = engine->levels[level].facets[space];
  int *received = NULL;
  halo->space = space;
  WADG_TRY(list_faces(engine, level, space, true, &halo->sent_count, &halo->sent_to, &halo->sent,
                      error));
  WADG_TRY(list_faces(engine, level, space, false, &halo->received_count, &halo->received_from,
                      &received, error));
  for (int *face = halo->sent; face < halo->sent + halo->sent_count; face++) {
    const int slot = engine->own_slot[wadg_local_face(engine, *face)];
    *face = slot < facets.first ? slot - faces.first : faces.on_border + slot - facets.first;
  }
  halo->first_slot = engine->spaces[space].slots;
  for (int i = 0; i < halo->received_count; i++)
    engine->slot_read[wadg_local_face(engine, wadg_face_across(engine->mesh, received[i]))] =
        engine->spaces[space].slots++;
  return make_staging(engine, halo, faces.on_border + facets.on_border, error);
}

static wadg_status plan_halos(wadg_engine *engine, void **state, wadg_error *error) {
  if (engine->ranks.count == 1) return WADG_OK;
  level_halo *halos = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, halos, engine->level_count * engine->space_count);
  *state = halos;
  for (int level = 0; level < engine->level_count; level++)
    FOR_EACH_SPACE (s, engine) WADG_TRY(plan_halo(engine, level, s, halos++, error));
  return WADG_OK;
}

/* Between the halo's host memory, from its face `place` on, and the traces. */
static wadg_status copy_halo(const wadg_engine *engine, const level_halo *halo, bool is_read,
                             size_t place, int parity, size_t first_slot, size_t slots,
                             wadg_error *error) {
  const size_t face_bytes = wadg_face_bytes(engine, halo->space), at = place * face_bytes,
               offset = first_slot * face_bytes, bytes = slots * face_bytes;
  void *traces = engine->spaces[halo->space].traces[parity];
  if (halo->staging)
    return engine->device.staging->copy(halo->staging, is_read, at, traces, offset, bytes, error);
  if (!bytes) return WADG_OK;
  return is_read ? wadg_download(engine, traces, offset, bytes, halo->incoming + at, error)
                 : wadg_upload(engine, traces, offset, bytes, halo->incoming + at, error);
}

static wadg_status fetch_border(const wadg_engine *engine, const level_halo *halo,
                                const step_level *own, wadg_error *error) {
  const slot_range faces = own->faces[halo->space], facets = own->facets[halo->space];
  WADG_TRY(copy_halo(engine, halo, true, halo->received_count, !own->parity, faces.first,
                     faces.on_border, error));
  if (!facets.on_border) return WADG_OK;
  return copy_halo(engine, halo, true, (size_t)halo->received_count + faces.on_border, !own->parity,
                   facets.first, facets.on_border, error);
}

static wadg_status send_halo(const wadg_engine *engine, const level_halo *halo, wadg_status status,
                             wadg_error *error) {
  const size_t bytes = wadg_face_bytes(engine, halo->space);
  const char *border = halo->incoming + halo->received_count * bytes;
  if (status == WADG_OK && halo->staging)
    status = engine->device.staging->wait(halo->staging, error);
  for (int i = 0; i < halo->sent_count; i++)
    memcpy(halo->outgoing + i * bytes, border + halo->sent[i] * bytes, bytes);
  engine->ranks.begin_swap(engine->ranks.user, bytes, halo->sent_to, halo->outgoing,
                           halo->received_from, halo->incoming);
  return status;
}

/* A CPU launch blocks, so there the halo is sent before the interior batches are launched. Only one
   exchange can be under way, and it is that of the last space: the simplices take the most steps.
 */
static wadg_status start_exchange(wadg_engine *engine, void *state, int level, wadg_status status,
                                  wadg_error *error) {
  const level_halo *halos = (const level_halo *)state + level * engine->space_count;
  FOR_EACH_SPACE (s, engine)
    if (status == WADG_OK) status = fetch_border(engine, halos + s, &engine->levels[level], error);
  return engine->device.queues ? status
                               : send_halo(engine, halos + engine->space_count - 1, status, error);
}

static wadg_status finish_exchange(wadg_engine *engine, void *state, int level, wadg_status status,
                                   wadg_error *error) {
  const level_halo *halos = (const level_halo *)state + level * engine->space_count;
  for (int s = engine->space_count - 1; s >= 0; s--) {
    if (engine->device.queues || s + 1 < engine->space_count)
      status = send_halo(engine, halos + s, status, error);
    engine->ranks.finish_swap(engine->ranks.user);
    if (status == WADG_OK)
      status = copy_halo(engine, halos + s, false, 0, engine->levels[level].parity,
                         halos[s].first_slot, halos[s].received_count, error);
  }
  return status;
}

const ghost_kind wadg_halo_ghosts = {"", plan_halos, NULL, start_exchange, finish_exchange};
