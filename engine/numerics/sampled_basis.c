/* A basis at a sampler's points: as a dense matrix, along each axis of a grid, or as a diagonal. */
#include "sampler.h"

/* Fills line[point][mode] with the polynomials of one variable whose products are the basis. They
   are read off along a line on which the other variables' factor is far from zero. */
static void factor_basis(const wadg_sampler *sampler, wadg_basis_source basis, double *line) {
  const int n = basis.order + 1, dimension = sampler->dimension,
            stride = dimension == 3 ? n + n * n : n;
  double point[3] = {0}, row[MAX_MODES];
  basis.evaluate(basis.user, point, row);
  int largest = 0;
  for (int i = 1; i < n; i++)
    if (fabs(row[i * (1 + stride)]) > fabs(row[largest * (1 + stride)])) largest = i;
  const double others = pow(fabs(row[largest * (1 + stride)]), (dimension - 1.0) / dimension);
  for (int q = 0; q < sampler->grid.side; q++) {
    point[0] = sampler->grid.line[q];
    basis.evaluate(basis.user, point, row);
    for (int i = 0; i < n; i++) line[q * n + i] = row[i + largest * stride] / others;
  }
}

static bool is_collocated(const point_grid *grid, int n, const double *line) {
  bool is_diagonal = grid->side == n && grid->is_in_order;
  for (int i = 0; is_diagonal && i < n * n; i++)
    is_diagonal = i / n == i % n || fabs(line[i]) < 1e-12;
  return is_diagonal;
}

static wadg_status allocate_basis(wadg_sampler *sampler, size_t entries, wadg_error *error) {
  WADG_ALLOCATE(sampler->to_points, 2 * entries);
  sampler->to_modes = sampler->to_points + entries;
  return WADG_OK;
}

static wadg_status keep_diagonal(wadg_sampler *sampler, int n, const double *line,
                                 wadg_error *error) {
  WADG_TRY(allocate_basis(sampler, sampler->count, error));
  sampler->storage = AS_DIAGONAL;
  for (int q = 0; q < sampler->count; q++) {
    double product = 1;
    for (int d = 0, rest = q; d < sampler->dimension; d++, rest /= n)
      product *= line[rest % n * (n + 1)];
    sampler->to_points[q] = sampler->to_modes[q] = product;
  }
  return WADG_OK;
}

static void transpose_basis(wadg_sampler *sampler, int points, int modes) {
  for (int i = 0; i < points * modes; i++)
    sampler->to_points[i % modes * points + i / modes] = sampler->to_modes[i];
}

wadg_status wadg_sampler_add_basis(wadg_sampler *sampler, wadg_basis_source basis,
                                   const double *points, wadg_error *error) {
  const int n = basis.order + 1, side = sampler->grid.side;
  double line[MOST_ALONG * (WADG_MESH_MAX_ORDER + 1)] = {0};
  sampler->order = basis.order, sampler->modes = wadg_space_size(sampler->shape, basis.order);
  if (side) factor_basis(sampler, basis, line);
  if (side && is_collocated(&sampler->grid, n, line)) return keep_diagonal(sampler, n, line, error);
  if (wadg_works_by_axes(sampler)) {
    WADG_TRY(allocate_basis(sampler, (size_t)side * n, error));
    sampler->storage = AS_LINE;
    memcpy(sampler->to_modes, line, sizeof *line * side * n);
    transpose_basis(sampler, side, n);
    return WADG_OK;
  }
  WADG_TRY(allocate_basis(sampler, (size_t)sampler->count * sampler->modes, error));
  for (int q = 0; q < sampler->count; q++)
    basis.evaluate(basis.user, points + q * sampler->dimension,
                   sampler->to_modes + q * sampler->modes);
  transpose_basis(sampler, sampler->count, sampler->modes);
  return WADG_OK;
}

void wadg_to_points(const wadg_sampler *sampler, const double *modes, double *values) {
  const double *V = sampler->to_points, *const matrices[3] = {V, V, V};
  if (sampler->storage == AS_MATRIX)
    wadg_combine(sampler->modes, sampler->count, V, modes, values);
  else if (sampler->storage == AS_LINE)
    wadg_onto_grid(sampler, sampler->order + 1, matrices, modes, values);
  else
    for (int q = 0; q < sampler->count; q++) values[q] = V[q] * modes[q];
}

static void off_grid(const wadg_sampler *sampler, const double *values, double *modes) {
  const point_grid *grid = &sampler->grid;
  const double *V = sampler->to_modes, *const matrices[3] = {V, V, V};
  if (!grid->is_in_order) {
    memset(grid->scratch, 0, sampler->count * sizeof *values);
    for (int q = 0; q < sampler->count; q++) grid->scratch[grid->place[q]] += values[q];
    values = grid->scratch;
  }
  wadg_along_axes(grid->side, sampler->order + 1, matrices, values, modes,
                  grid->scratch + sampler->count);
}

void wadg_to_modes(const wadg_sampler *sampler, const double *values, double *modes) {
  if (sampler->storage == AS_MATRIX)
    wadg_combine(sampler->count, sampler->modes, sampler->to_modes, values, modes);
  else if (sampler->storage == AS_LINE)
    off_grid(sampler, values, modes);
  else
    for (int q = 0; q < sampler->count; q++) modes[q] = sampler->to_modes[q] * values[q];
}

void wadg_apply_weights(const wadg_sampler *sampler, const double *weights, const double *in,
                        double *out) {
  double *values = sampler->values + (SCRATCH_ROWS - 1) * sampler->count;
  wadg_to_points(sampler, in, values);
  for (int q = 0; q < sampler->count; q++) values[q] *= weights[q];
  wadg_to_modes(sampler, values, out);
}
