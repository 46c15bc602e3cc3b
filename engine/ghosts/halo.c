#include "halo.h"

int wadg_rank_across(const wadg_engine *engine, int face) {
  const int link = engine->mesh->neighbors[face];
  if (link == WADG_WALL) return -1;
  const int rank = engine->owner[link / WADG_LINK_STRIDE / engine->topology->faces];
  return rank == engine->ranks.own ? -1 : rank;
}

/* The rank to which we send a mesh face's trace, or from which we receive it; or -1. */
static int partner_of(const wadg_engine *engine, int face, bool is_sent) {
  const int link = engine->mesh->neighbors[face], ours = is_sent ? face : link / WADG_LINK_STRIDE;
  if (link == WADG_WALL || engine->local_of[ours / engine->topology->faces] < 0) return -1;
  return wadg_rank_across(engine, ours);
}

/* Both sides list a message's faces by the sender's numbers in the mesh. */
static wadg_status list_faces(wadg_engine *engine, int level, bool are_sent, int *count,
                              int **per_rank, int **list, wadg_error *error) {
  const int faces = engine->topology->faces, ranks = engine->ranks.count;
  int *next = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, *per_rank, ranks);
  WADG_ALLOCATE_IN(&engine->passing, next, ranks);
  for (int pass = 0; pass < 2; pass++) {
    if (pass) WADG_ALLOCATE_IN(&engine->of_layout, *list, *count);
    for (int r = 1; r < ranks; r++) next[r] = next[r - 1] + (*per_rank)[r - 1];
    for (int face = 0; face < engine->mesh->element_count * faces; face++) {
      const int rank =
          engine->level_of[face / faces] == level ? partner_of(engine, face, are_sent) : -1;
      if (rank >= 0 && pass) (*list)[next[rank]++] = face;
      if (rank >= 0 && !pass) ++*count, (*per_rank)[rank]++;
    }
  }
  return WADG_OK;
}

static size_t face_bytes(const wadg_engine *engine) {
  return (size_t)engine->face_size * engine->real_bytes;
}

static wadg_status make_staging(wadg_engine *engine, level_halo *halo, wadg_error *error) {
  const wadg_staging_calls *calls = engine->device.staging;
  const size_t bytes =
      (halo->received_count + (size_t)engine->topology->faces * halo->border_elements) *
      face_bytes(engine);
  WADG_ALLOCATE_IN(&engine->of_layout, halo->outgoing, face_bytes(engine) * halo->sent_count);
  if (!calls || !bytes) {
    WADG_ALLOCATE_IN(&engine->of_layout, halo->incoming, bytes);
    return WADG_OK;
  }
  WADG_TRY(calls->create(engine->device.user, bytes, &halo->staging, &halo->incoming, error));
  return wadg_pool_keep(&engine->of_layout, halo->staging, calls->destroy, error);
}

static wadg_status plan_halo(wadg_engine *engine, int level, level_halo *halo, wadg_error *error) {
  int *received = NULL;
  WADG_TRY(list_faces(engine, level, true, &halo->sent_count, &halo->sent_to, &halo->sent, error));
  WADG_TRY(list_faces(engine, level, false, &halo->received_count, &halo->received_from, &received,
                      error));
  for (int *face = halo->sent; face < halo->sent + halo->sent_count; face++)
    *face = wadg_local_face(engine, *face) - engine->levels[level].first * engine->topology->faces;
  halo->first_slot = engine->slots;
  for (int i = 0; i < halo->received_count; i++)
    engine->slot_read[wadg_local_face(engine, engine->mesh->neighbors[received[i]] /
                                                  WADG_LINK_STRIDE)] = engine->slots++;
  FOR_EACH_BATCH_OF (part, engine, level)
    halo->border_elements += part->role <= BORDER ? part->count : 0;
  return make_staging(engine, halo, error);
}

static wadg_status plan_halos(wadg_engine *engine, void **state, wadg_error *error) {
  if (engine->ranks.count == 1) return WADG_OK;
  level_halo *halos = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, halos, engine->level_count);
  *state = halos;
  for (int level = 0; level < engine->level_count; level++)
    WADG_TRY(plan_halo(engine, level, &halos[level], error));
  return WADG_OK;
}

/* Between the halo's host memory, from its byte `at` on, and the traces. */
static wadg_status copy_halo(const wadg_engine *engine, const level_halo *halo, bool is_read,
                             size_t at, void *traces, size_t first_slot, size_t slots,
                             wadg_error *error) {
  const size_t offset = first_slot * face_bytes(engine), bytes = slots * face_bytes(engine);
  if (halo->staging)
    return engine->device.staging->copy(halo->staging, is_read, at, traces, offset, bytes, error);
  if (!bytes) return WADG_OK;
  return is_read ? wadg_download(engine, traces, offset, bytes, halo->incoming + at, error)
                 : wadg_upload(engine, traces, offset, bytes, halo->incoming + at, error);
}

static wadg_status send_halo(const wadg_engine *engine, const level_halo *halo, wadg_status status,
                             wadg_error *error) {
  const size_t bytes = face_bytes(engine);
  const char *border = halo->incoming + halo->received_count * bytes;
  if (status == WADG_OK && halo->staging)
    status = engine->device.staging->wait(halo->staging, error);
  for (int i = 0; i < halo->sent_count; i++)
    memcpy(halo->outgoing + i * bytes, border + halo->sent[i] * bytes, bytes);
  engine->ranks.begin_swap(engine->ranks.user, bytes, halo->sent_to, halo->outgoing,
                           halo->received_from, halo->incoming);
  return status;
}

/* A CPU launch blocks, so there the halo is sent before the interior batches are launched. */
static wadg_status start_exchange(wadg_engine *engine, void *state, int level, wadg_status status,
                                  wadg_error *error) {
  const level_halo *halo = (const level_halo *)state + level;
  const step_level *own = &engine->levels[level];
  const size_t faces = engine->topology->faces;
  if (status == WADG_OK)
    status = copy_halo(engine, halo, true, halo->received_count * face_bytes(engine),
                       engine->traces[!own->parity], own->first * faces,
                       halo->border_elements * faces, error);
  return engine->device.queues ? status : send_halo(engine, halo, status, error);
}

static wadg_status finish_exchange(wadg_engine *engine, void *state, int level, wadg_status status,
                                   wadg_error *error) {
  const level_halo *halo = (const level_halo *)state + level;
  if (engine->device.queues) status = send_halo(engine, halo, status, error);
  engine->ranks.finish_swap(engine->ranks.user);
  WADG_TRY(status);
  return copy_halo(engine, halo, false, 0, engine->traces[engine->levels[level].parity],
                   halo->first_slot, halo->received_count, error);
}

const ghost_kind wadg_halo_ghosts = {"", plan_halos, NULL, start_exchange, finish_exchange};
