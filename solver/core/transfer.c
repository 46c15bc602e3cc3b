/* Moves fields between the device's layout and plain doubles. */
#include "stepping/stepping.h"

size_t wadg_span(const wadg_solver *solver, const batch *part, int array, int count) {
  const size_t lanes = array == NEIGHBORS ? 1 : solver->lanes;
  return (count + lanes - 1) / lanes * lanes * part->sizes[array] * wadg_entry_bytes(solver, array);
}

static size_t start_of(const wadg_solver *solver, int element, int size) {
  return (size_t)(element / solver->lanes) * size * solver->lanes + element % solver->lanes;
}

void wadg_unpack_element(const wadg_solver *solver, const void *packed, int element, int rows,
                         int columns, double *values) {
  const size_t start = start_of(solver, element, rows * columns),
               step = (size_t)columns * solver->lanes;
  for (int column = 0; column < columns; column++, values += rows) {
    const size_t at = start + (size_t)column * solver->lanes;
    if (solver->real_bytes == 4)
      for (int row = 0; row < rows; row++) values[row] = ((const float *)packed)[at + row * step];
    else
      for (int row = 0; row < rows; row++) values[row] = ((const double *)packed)[at + row * step];
  }
}

void wadg_pack_element(const wadg_solver *solver, const double *values, int element, int rows,
                       int columns, void *packed) {
  const size_t start = start_of(solver, element, rows * columns),
               step = (size_t)columns * solver->lanes;
  for (int column = 0; column < columns; column++, values += rows) {
    const size_t at = start + (size_t)column * solver->lanes;
    if (solver->real_bytes == 4)
      for (int row = 0; row < rows; row++) ((float *)packed)[at + row * step] = (float)values[row];
    else
      for (int row = 0; row < rows; row++) ((double *)packed)[at + row * step] = values[row];
  }
}

static wadg_status download(const wadg_solver *solver, const batch *part, int array, int first,
                            int count, void *packed, wadg_error *error) {
  return wadg_buffer_read(part->arrays[array], wadg_span(solver, part, array, first),
                          wadg_span(solver, part, array, count), packed, error);
}

wadg_status wadg_visit_batch(wadg_solver *solver, const batch *part, bool with_weighting,
                             element_function *visit, void *user, wadg_error *error) {
  const bool exact = part->sizes[INVERSE_A];
  const int weighting[2] = {exact ? INVERSE_A : WEIGHTS,
                            part->sizes[INVERSE_B] ? INVERSE_B : INVERSE_A};
  const int pieces = with_weighting ? 1 + exact : 0,
            size = with_weighting ? part->sizes[weighting[0]] : 0;
  const int chunk = WADG_MIN(CHUNK, part->count);
  const size_t piece_bytes = with_weighting ? wadg_span(solver, part, weighting[0], chunk) : 0;
  WADG_SCRATCH(char, fields, wadg_span(solver, part, FIELDS, chunk));
  WADG_SCRATCH(char, packed, pieces *piece_bytes);
  WADG_SCRATCH(double, weights, pieces *size);
  double modes[MAX_FIELDS * MAX_MODES];
  for (int first = 0; first < part->count; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, part->count - first);
    WADG_TRY(download(solver, part, FIELDS, first, count, fields, error));
    for (int i = 0; i < pieces; i++)
      WADG_TRY(download(solver, part, weighting[i], first, count, packed + i * piece_bytes, error));
    for (int slot = 0; slot < count; slot++) {
      const int local = part->first + first + slot;
      wadg_unpack_element(solver, fields, slot, solver->info.modes, solver->info.fields, modes);
      for (int i = 0; i < pieces; i++)
        wadg_unpack_element(solver, packed + i * piece_bytes, slot, size, 1, weights + i * size);
      WADG_TRY(visit(solver,
                     &(element_state){part, local, solver->element_of[local], modes, weights}, user,
                     error));
    }
  }
  return WADG_OK;
}

wadg_status wadg_visit_elements(wadg_solver *solver, bool with_weighting, element_function *visit,
                                void *user, wadg_error *error) {
  FOR_EACH_BATCH (part, solver)
    WADG_TRY(wadg_visit_batch(solver, part, with_weighting, visit, user, error));
  return WADG_OK;
}

static wadg_status fill_modes(wadg_solver *solver, const batch *part, element_function *fill,
                              void *user, wadg_error *error) {
  for (int first = 0; first < part->count; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, part->count - first);
    WADG_SCRATCH(char, packed, wadg_span(solver, part, FIELDS, count));
    for (int slot = 0; slot < count; slot++) {
      const int local = part->first + first + slot;
      double modes[MAX_FIELDS * MAX_MODES];
      memset(modes, 0, part->sizes[FIELDS] * sizeof *modes);
      WADG_TRY(fill(solver, &(element_state){part, local, solver->element_of[local], modes, NULL},
                    user, error));
      wadg_pack_element(solver, modes, slot, solver->info.modes, solver->info.fields, packed);
    }
    WADG_TRY(wadg_buffer_write(part->arrays[FIELDS], wadg_span(solver, part, FIELDS, first),
                               wadg_span(solver, part, FIELDS, count), packed, error));
  }
  return WADG_OK;
}

static wadg_status clear_residual(const wadg_solver *solver, const batch *part, wadg_error *error) {
  WADG_SCRATCH(char, zeros, wadg_span(solver, part, RESIDUAL, CHUNK));
  for (int first = 0; first < part->count; first += CHUNK)
    WADG_TRY(wadg_buffer_write(
        part->arrays[RESIDUAL], wadg_span(solver, part, RESIDUAL, first),
        wadg_span(solver, part, RESIDUAL, WADG_MIN(CHUNK, part->count - first)), zeros, error));
  return WADG_OK;
}

/* The first stage multiplies the residual by zero, which would keep a NaN alive. */
static wadg_status fill_fields(wadg_solver *solver, element_function *fill, void *user,
                               wadg_error *error) {
  FOR_EACH_BATCH (part, solver) {
    WADG_TRY(fill_modes(solver, part, fill, user, error));
    WADG_TRY(clear_residual(solver, part, error));
  }
  return WADG_OK;
}

wadg_status wadg_set_fields(wadg_solver *solver, element_function *fill, void *user,
                            wadg_error *error) {
  WADG_TOGETHER(fill_fields(solver, fill, user, error));
  return wadg_refresh_traces(solver, error);
}
