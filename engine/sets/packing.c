/* Between doubles and the kernels' precision and layout. */
#include "sets.h"

void wadg_to_reals(const wadg_engine *engine, size_t count, const double *values, void *reals) {
  if (engine->real_bytes == 8) memcpy(reals, values, count * sizeof *values);
  for (size_t i = 0; engine->real_bytes == 4 && i < count; i++)
    ((float *)reals)[i] = (float)values[i];
}

void wadg_from_reals(const wadg_engine *engine, size_t count, const void *reals, double *values) {
  if (engine->real_bytes == 8) memcpy(values, reals, count * sizeof *values);
  for (size_t i = 0; engine->real_bytes == 4 && i < count; i++)
    values[i] = ((const float *)reals)[i];
}

size_t wadg_span(const wadg_engine *engine, const batch_kind *kind, int array, int count) {
  const size_t lanes = array == NEIGHBORS ? 1 : kind->lanes;
  return (count + lanes - 1) / lanes * lanes * kind->sizes[array] *
         (array == NEIGHBORS ? sizeof(int) : (size_t)engine->real_bytes);
}

static size_t start_of(const batch_kind *kind, int place, int size) {
  return (size_t)(place / kind->lanes) * size * kind->lanes + place % kind->lanes;
}

void wadg_unpack_element(const wadg_engine *engine, const batch_kind *kind, const void *packed,
                         int place, int rows, int columns, double *values) {
  const size_t start = start_of(kind, place, rows * columns), step = (size_t)columns * kind->lanes;
  for (int column = 0; column < columns; column++, values += rows) {
    const size_t at = start + (size_t)column * kind->lanes;
    if (engine->real_bytes == 4)
      for (int row = 0; row < rows; row++) values[row] = ((const float *)packed)[at + row * step];
    else
      for (int row = 0; row < rows; row++) values[row] = ((const double *)packed)[at + row * step];
  }
}

void wadg_pack_element(const wadg_engine *engine, const batch_kind *kind, const double *values,
                       int place, int rows, int columns, void *packed) {
  const size_t start = start_of(kind, place, rows * columns), step = (size_t)columns * kind->lanes;
  for (int column = 0; column < columns; column++, values += rows) {
    const size_t at = start + (size_t)column * kind->lanes;
    if (engine->real_bytes == 4)
      for (int row = 0; row < rows; row++) ((float *)packed)[at + row * step] = (float)values[row];
    else
      for (int row = 0; row < rows; row++) ((double *)packed)[at + row * step] = values[row];
  }
}

static bool has_stretches(const wadg_engine *engine, const batch_kind *kind) {
  return kind->row->is_box && kind->row->is_weighted && engine->equation.mapped_count;
}

int wadg_weighting_size(const wadg_engine *engine, const batch_kind *kind) {
  return has_stretches(engine, kind) ? wadg_constant_of(kind->set, "WEIGHTS_SIZE")
                                     : kind->sizes[WEIGHTS];
}

void wadg_unpack_weights(const wadg_engine *engine, const batch_kind *kind, const void *packed,
                         int place, double *weights) {
  if (!has_stretches(engine, kind)) {
    wadg_unpack_element(engine, kind, packed, place, kind->sizes[WEIGHTS], 1, weights);
    return;
  }
  const wave_equation *laws = &engine->equation;
  const int count = kind->space->update.count;
  double stored[2 * MAX_MODES + MAX_FIELDS] = {0};
  wadg_unpack_element(engine, kind, packed, place, kind->sizes[WEIGHTS], 1, stored);
  memset(weights, 0, sizeof *weights * wadg_weighting_size(engine, kind));
  for (int f = 0; f < laws->fields; f++)
    for (int q = 0; q < count; q++)
      weights[laws->weight_slots[f * laws->fields + f] * count + q] =
          stored[(f >= laws->block_a) * count + q] * stored[2 * count + f];
}
