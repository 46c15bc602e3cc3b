/* Moves fields between the device and plain doubles, a chunk of elements at a time. */
#include "batches.h"

static wadg_status download_chunk(const wadg_engine *engine, const batch *part, int array,
                                  int first, int count, void *packed, wadg_error *error) {
  return wadg_download(engine, part->arrays[array], wadg_span(engine, part->kind, array, first),
                       wadg_span(engine, part->kind, array, count), packed, error);
}

/* A batch's elements from `start` to before `end`. The caller frees `room`. */
static wadg_status visit_in(wadg_engine *engine, char **room, const batch *part, int start, int end,
                            bool with_weighting, element_function *function, void *user,
                            wadg_error *error) {
  const batch_kind *kind = part->kind;
  const bool exact = kind->row->stores_inverse;
  const int weighting[2] = {exact ? INVERSE_A : WEIGHTS,
                            kind->sizes[INVERSE_B] ? INVERSE_B : INVERSE_A};
  const int pieces = with_weighting ? 1 + exact : 0, size = kind->sizes[weighting[0]],
            aligned = start / kind->lanes * kind->lanes, chunk = WADG_MIN(CHUNK, end - aligned);
  const size_t weights_bytes = sizeof(double) * pieces * size,
               piece_bytes = wadg_span(engine, kind, weighting[0], chunk);
  WADG_CHECK_MEMORY(*room = (char *)malloc(weights_bytes + pieces * piece_bytes +
                                           wadg_span(engine, kind, FIELDS, chunk)));
  double *weights = (double *)*room, modes[MAX_FIELDS * MAX_MODES];
  char *packed = *room + weights_bytes, *fields = packed + pieces * piece_bytes;
  for (int first = aligned; first < end; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, end - first);
    WADG_TRY(download_chunk(engine, part, FIELDS, first, count, fields, error));
    for (int i = 0; i < pieces; i++)
      WADG_TRY(download_chunk(engine, part, weighting[i], first, count, packed + i * piece_bytes,
                              error));
    for (int place = WADG_MAX(start - first, 0); place < count; place++) {
      const int local = part->first + first + place;
      const element_state state = {part, local, engine->element_of[local], modes, weights};
      wadg_unpack_element(engine, kind, fields, place, engine->modes, engine->fields, modes);
      for (int i = 0; i < pieces; i++)
        wadg_unpack_element(engine, kind, packed + i * piece_bytes, place, size, 1,
                            weights + i * size);
      WADG_TRY(function(engine, &state, user, error));
    }
  }
  return WADG_OK;
}

/* With memory of its own, so that threads may read one engine at once. */
static wadg_status visit_range(wadg_engine *engine, const batch *part, int start, int end,
                               bool with_weighting, element_function *function, void *user,
                               wadg_error *error) {
  char *room = NULL;
  const wadg_status status =
      visit_in(engine, &room, part, start, end, with_weighting, function, user, error);
  free(room);
  return status;
}

wadg_status wadg_visit_batch(wadg_engine *engine, const batch *part, bool with_weighting,
                             element_function *function, void *user, wadg_error *error) {
  return visit_range(engine, part, 0, part->count, with_weighting, function, user, error);
}

wadg_status wadg_visit_elements(wadg_engine *engine, bool with_weighting,
                                element_function *function, void *user, wadg_error *error) {
  WADG_TRY(wadg_check_whole(engine, error));
  FOR_EACH_BATCH (part, engine)
    WADG_TRY(wadg_visit_batch(engine, part, with_weighting, function, user, error));
  return WADG_OK;
}

wadg_status wadg_visit_element(wadg_engine *engine, int local, bool with_weighting,
                               element_function *function, void *user, wadg_error *error) {
  const batch *part = engine->batches;
  while (local >= part->first + part->count) part++;
  return visit_range(engine, part, local - part->first, local - part->first + 1, with_weighting,
                     function, user, error);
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
                              element_function *function, void *user, wadg_error *error) {
  const int count = WADG_MIN(CHUNK, part->count - first);
  const size_t offset = wadg_span(engine, part->kind, FIELDS, first),
               bytes = wadg_span(engine, part->kind, FIELDS, count);
  WADG_TRY(wadg_need_scratch(engine, bytes, error));
  WADG_TRY(clean_residual(engine, part, offset, bytes, error));
  memset(engine->scratch, 0, bytes);
  for (int place = 0; place < count; place++) {
    const int local = part->first + first + place;
    double modes[MAX_FIELDS * MAX_MODES];
    const element_state state = {part, local, engine->element_of[local], modes, NULL};
    memset(modes, 0, part->kind->sizes[FIELDS] * sizeof *modes);
    WADG_TRY(function(engine, &state, user, error));
    wadg_pack_element(engine, part->kind, modes, place, engine->modes, engine->fields,
                      engine->scratch);
  }
  return wadg_upload(engine, part->arrays[FIELDS], offset, bytes, engine->scratch, error);
}

wadg_status wadg_fill_fields(wadg_engine *engine, element_function *function, void *user,
                             wadg_error *error) {
  WADG_TRY(wadg_check_whole(engine, error));
  FOR_EACH_BATCH (part, engine)
    for (int first = 0; first < part->count; first += CHUNK)
      WADG_TRY(fill_modes(engine, part, first, function, user, error));
  return WADG_OK;
}
