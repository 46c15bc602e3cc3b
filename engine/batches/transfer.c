/* Moves fields between the device and plain doubles, a chunk of elements at a time. */
#include "batches.h"

wadg_status wadg_download_chunk(const wadg_engine *engine, const batch *part, int array, int first,
                                int count, void *packed, wadg_error *error) {
  return wadg_download(engine, part->arrays[array], wadg_span(engine, part->kind, array, first),
                       wadg_span(engine, part->kind, array, count), packed, error);
}

int wadg_chunk_of(const wadg_engine *engine) {
  enum { MOST_VALUES = 1 << 17 };
  int chunk = CHUNK;
  while (chunk > MOST_LANES && chunk * engine->spaces->modes * engine->fields > MOST_VALUES)
    chunk /= 2;
  return chunk;
}

static element_window whole_mesh(const wadg_engine *engine) {
  return (element_window){0, engine->mesh->element_count};
}

static bool is_in_window(const wadg_engine *engine, element_window window, int local) {
  return engine->element_of[local] >= window.first && engine->element_of[local] < window.end;
}

static int count_in_window(const wadg_engine *engine, element_window window, int first, int count) {
  int found = 0;
  for (int local = first; local < first + count; local++)
    found += is_in_window(engine, window, local);
  return found;
}

typedef struct {
  element_window window;
  bool with_weighting;
  element_function *function;
  void *user;
} element_visit;

/* A batch's elements from `start` to before `end`. The caller frees `room`. */
static wadg_status visit_in(wadg_engine *engine, char **room, const batch *part, int start, int end,
                            element_visit visit, wadg_error *error) {
  const batch_kind *kind = part->kind;
  const bool exact = kind->row->stores_inverse;
  const int weighting[2] = {exact ? INVERSE_A : WEIGHTS,
                            kind->sizes[INVERSE_B] ? INVERSE_B : INVERSE_A};
  const int pieces = visit.with_weighting ? 1 + exact : 0,
            size = exact ? kind->sizes[INVERSE_A] : wadg_weighting_size(engine, kind),
            aligned = start / kind->lanes * kind->lanes,
            chunk = WADG_MIN(wadg_chunk_of(engine), end - aligned);
  const size_t weights_bytes = sizeof(double) * pieces * size,
               piece_bytes = wadg_span(engine, kind, weighting[0], chunk);
  WADG_CHECK_MEMORY(*room = (char *)malloc(weights_bytes + pieces * piece_bytes +
                                           wadg_span(engine, kind, FIELDS, chunk)));
  double *weights = (double *)*room, modes[MAX_FIELDS * MAX_MODES];
  char *packed = *room + weights_bytes, *fields = packed + pieces * piece_bytes;
  for (int first = aligned; first < end; first += chunk) {
    const int count = WADG_MIN(chunk, end - first);
    if (!count_in_window(engine, visit.window, part->first + first, count)) continue;
    WADG_TRY(wadg_download_chunk(engine, part, FIELDS, first, count, fields, error));
    for (int i = 0; i < pieces; i++)
      WADG_TRY(wadg_download_chunk(engine, part, weighting[i], first, count,
                                   packed + i * piece_bytes, error));
    for (int place = WADG_MAX(start - first, 0); place < count; place++) {
      const int local = part->first + first + place;
      if (!is_in_window(engine, visit.window, local)) continue;
      const element_state state = {part,  kind->space, local, engine->element_of[local],
                                   modes, weights};
      wadg_unpack_element(engine, kind, fields, place, state.space->modes, engine->fields, modes);
      if (pieces && !exact) wadg_unpack_weights(engine, kind, packed, place, weights);
      for (int i = 0; exact && i < pieces; i++)
        wadg_unpack_element(engine, kind, packed + i * piece_bytes, place, size, 1,
                            weights + i * size);
      WADG_TRY(visit.function(engine, &state, visit.user, error));
    }
  }
  return WADG_OK;
}

/* With memory of its own, so that threads may read one engine at once. */
static wadg_status visit_range(wadg_engine *engine, const batch *part, int start, int end,
                               element_visit visit, wadg_error *error) {
  char *room = NULL;
  const wadg_status status = visit_in(engine, &room, part, start, end, visit, error);
  free(room);
  return status;
}

static wadg_status visit_batches(wadg_engine *engine, element_visit visit, wadg_error *error) {
  WADG_TRY(wadg_check_whole(engine, error));
  FOR_EACH_BATCH (part, engine) WADG_TRY(visit_range(engine, part, 0, part->count, visit, error));
  return WADG_OK;
}

wadg_status wadg_visit_batch(wadg_engine *engine, const batch *part, bool with_weighting,
                             element_function *function, void *user, wadg_error *error) {
  const element_visit visit = {whole_mesh(engine), with_weighting, function, user};
  return visit_range(engine, part, 0, part->count, visit, error);
}

wadg_status wadg_visit_elements(wadg_engine *engine, bool with_weighting,
                                element_function *function, void *user, wadg_error *error) {
  const element_visit visit = {whole_mesh(engine), with_weighting, function, user};
  return visit_batches(engine, visit, error);
}

wadg_status wadg_visit_window(wadg_engine *engine, element_window window,
                              element_function *function, void *user, wadg_error *error) {
  const element_visit visit = {window, false, function, user};
  return visit_batches(engine, visit, error);
}

wadg_status wadg_visit_element(wadg_engine *engine, int local, bool with_weighting,
                               element_function *function, void *user, wadg_error *error) {
  const element_visit visit = {whole_mesh(engine), with_weighting, function, user};
  const batch *part = engine->batches;
  while (local >= part->first + part->count) part++;
  return visit_range(engine, part, local - part->first, local - part->first + 1, visit, error);
}

/* A first stage multiplies the residual by zero, which would keep a NaN alive. So it is cleared, or
   where it must be kept, cleared of what is not finite. */
static wadg_status clean_residual(wadg_engine *engine, const batch *part, size_t offset,
                                  size_t bytes, wadg_error *error) {
  char *values = engine->scratch;
  if (engine->method.keeps_residual)
    WADG_TRY(wadg_download(engine, part->arrays[RESIDUAL], offset, bytes, values, error));
  else
    memset(values, 0, bytes);
  for (char *at = values; engine->method.keeps_residual && at < values + bytes;
       at += engine->real_bytes)
    if (engine->real_bytes == 4 ? !isfinite(*(float *)at) : !isfinite(*(double *)at))
      memset(at, 0, engine->real_bytes);
  return wadg_upload(engine, part->arrays[RESIDUAL], offset, bytes, values, error);
}

static wadg_status fill_modes(wadg_engine *engine, const batch *part, int first,
                              element_visit visit, wadg_error *error) {
  const int count = WADG_MIN(wadg_chunk_of(engine), part->count - first),
            wanted = count_in_window(engine, visit.window, part->first + first, count);
  const size_t offset = wadg_span(engine, part->kind, FIELDS, first),
               bytes = wadg_span(engine, part->kind, FIELDS, count);
  if (!wanted) return WADG_OK;
  WADG_TRY(wadg_need_scratch(engine, bytes, error));
  WADG_TRY(clean_residual(engine, part, offset, bytes, error));
  if (wanted == count)
    memset(engine->scratch, 0, bytes);
  else
    WADG_TRY(wadg_download_chunk(engine, part, FIELDS, first, count, engine->scratch, error));
  for (int place = 0; place < count; place++) {
    const int local = part->first + first + place;
    if (!is_in_window(engine, visit.window, local)) continue;
    double modes[MAX_FIELDS * MAX_MODES];
    const element_state state = {part, part->kind->space, local, engine->element_of[local], modes,
                                 NULL};
    memset(modes, 0, sizeof *modes * state.space->modes * engine->fields);
    WADG_TRY(visit.function(engine, &state, visit.user, error));
    wadg_pack_element(engine, part->kind, modes, place, state.space->modes, engine->fields,
                      engine->scratch);
  }
  return wadg_upload(engine, part->arrays[FIELDS], offset, bytes, engine->scratch, error);
}

wadg_status wadg_fill_window(wadg_engine *engine, element_window window, element_function *function,
                             void *user, wadg_error *error) {
  const element_visit visit = {window, false, function, user};
  WADG_TRY(wadg_check_whole(engine, error));
  FOR_EACH_BATCH (part, engine)
    for (int first = 0; first < part->count; first += wadg_chunk_of(engine))
      WADG_TRY(fill_modes(engine, part, first, visit, error));
  return WADG_OK;
}

wadg_status wadg_fill_fields(wadg_engine *engine, element_function *function, void *user,
                             wadg_error *error) {
  return wadg_fill_window(engine, whole_mesh(engine), function, user, error);
}
