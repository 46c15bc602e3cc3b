#include "grid.h"

#include <math.h>
#include <xxhash.h>

/* How far rounding may take a position from a plane of the grid, in spacings: a spacing that was
   typed to six digits adds up along the axis. */
static double rounding_along(const wadg_grid *grid, int axis) {
  return 1e-4 + fmin(5e-6 * (double)grid->counts[axis], 0.1);
}

static double steps_to(const wadg_grid *grid, int axis, double coordinate) {
  return (coordinate - grid->origin[axis]) / grid->spacing[axis];
}

static double value_at(const wadg_grid *grid, size_t offset) {
  return grid->is_single ? ((const float *)grid->values)[offset]
                         : ((const double *)grid->values)[offset];
}

size_t wadg_grid_offset(const wadg_grid *grid, const size_t index[3]) {
  size_t offset = 0;
  for (int d = 0; d < grid->dimension; d++) offset += index[d] * grid->strides[d];
  return offset;
}

double wadg_grid_value(const wadg_grid *grid, const size_t index[3]) {
  return value_at(grid, wadg_grid_offset(grid, index));
}

void wadg_grid_position(const wadg_grid *grid, const size_t index[3], double *position) {
  for (int d = 0; d < grid->dimension; d++)
    position[d] = grid->origin[d] + (double)index[d] * grid->spacing[d];
}

/* A cell of the grid by its first corner, and the shares of its far sides in a position. */
typedef struct {
  size_t index[3];
  double shares[3];
} cell;

/* Equal values give that value exactly, so a layer of them is a constant material. An axis whose
   share is zero reads nothing on its far side. */
static double blend(const wadg_grid *grid, const cell *at) {
  double corners[8];
  size_t offsets[8] = {wadg_grid_offset(grid, at->index)};
  int count = 1;
  for (int d = 0; d < grid->dimension; d++, count *= 2)
    for (int i = 0; i < count; i++)
      offsets[count + i] = offsets[i] + (at->shares[d] > 0 ? grid->strides[d] : 0);
  for (int i = 0; i < count; i++) corners[i] = value_at(grid, offsets[i]);
  for (int d = grid->dimension - 1; d >= 0; d--) {
    count /= 2;
    for (int i = 0; i < count; i++) corners[i] += at->shares[d] * (corners[count + i] - corners[i]);
  }
  return corners[0];
}

/* A mesh may end on a plane of the grid that has no values beyond it. */
static void snap_to_planes(const wadg_grid *grid, cell *at) {
  for (int d = 0; d < grid->dimension; d++) {
    if (fmin(at->shares[d], 1 - at->shares[d]) > rounding_along(grid, d)) continue;
    at->index[d] += at->shares[d] > 0.5;
    at->shares[d] = 0;
  }
}

/* Half-way between two points, either will do, since a mesh may end there with no values beyond. */
static bool take_nearest(const wadg_grid *grid, const cell *at, double *value, size_t index[3]) {
  wadg_grid_window tied = {{0}, {1, 1, 1}};
  for (int d = 0; d < grid->dimension; d++) {
    index[d] = at->index[d] + (at->shares[d] > 0.5);
    tied.first[d] = at->index[d] + (at->shares[d] > 0.5 + rounding_along(grid, d));
    tied.end[d] = at->index[d] + 1 + (at->shares[d] > 0.5 - rounding_along(grid, d));
  }
  if (isfinite(*value = wadg_grid_value(grid, index))) return true;
  size_t other[3] = {tied.first[0], tied.first[1], tied.first[2]};
  while (!isfinite(*value = wadg_grid_value(grid, other)) && wadg_grid_next(&tied, other)) continue;
  return isfinite(*value);
}

bool wadg_grid_interpolate(const wadg_grid *grid, const double *position, double *value,
                           size_t fault[3]) {
  cell at = {{0}, {0}};
  for (int d = 0; d < grid->dimension; d++) {
    const double last = (double)(grid->counts[d] - 1), given = steps_to(grid, d, position[d]),
                 steps = given > 0 ? WADG_MIN(given, last) : 0;
    at.index[d] = (size_t)steps;
    at.shares[d] = steps - (double)at.index[d];
  }
  if (grid->is_nearest) return take_nearest(grid, &at, value, fault);
  if (isfinite(*value = blend(grid, &at))) return true;
  snap_to_planes(grid, &at);
  if (isfinite(*value = blend(grid, &at))) return true;
  wadg_grid_window corners;
  for (int d = 0; d < 3; d++) {
    fault[d] = corners.first[d] = at.index[d];
    corners.end[d] = at.index[d] + 1 + (at.shares[d] > 0);
  }
  while (isfinite(wadg_grid_value(grid, fault)) && wadg_grid_next(&corners, fault)) continue;
  return false;
}

/* How far the outermost values hold beyond their points, in spacings. */
static double margin_of(const wadg_grid *grid) { return grid->is_nearest ? 0.5 : 0; }

void wadg_grid_reach(const wadg_grid *grid, int axis, double ends[2]) {
  const double last = (double)(grid->counts[axis] - 1);
  ends[0] = grid->origin[axis] - margin_of(grid) * grid->spacing[axis];
  ends[1] = grid->origin[axis] + (last + margin_of(grid)) * grid->spacing[axis];
}

int wadg_grid_missed_axis(const wadg_grid *grid, const double *position) {
  for (int d = 0; d < grid->dimension; d++) {
    const double steps = steps_to(grid, d, position[d]),
                 slack = margin_of(grid) + rounding_along(grid, d);
    if (!(steps >= -slack && steps <= (double)(grid->counts[d] - 1) + slack)) return d;
  }
  return -1;
}

bool wadg_grid_points_within(const wadg_grid *grid, const double *low, const double *high,
                             wadg_grid_window *window) {
  *window = (wadg_grid_window){{0}, {1, 1, 1}};
  for (int d = 0; d < grid->dimension; d++) {
    const double a = steps_to(grid, d, low[d]), b = steps_to(grid, d, high[d]),
                 slack = rounding_along(grid, d), first = fmax(ceil(fmin(a, b) - slack), 0),
                 end = fmin(floor(fmax(a, b) + slack) + 1, (double)grid->counts[d]);
    if (!(first < end)) return false;
    window->first[d] = (size_t)first;
    window->end[d] = (size_t)end;
  }
  return true;
}

bool wadg_grid_next(const wadg_grid_window *window, size_t index[3]) {
  for (int d = 2; d >= 0; d--) {
    if (++index[d] < window->end[d]) return true;
    index[d] = window->first[d];
  }
  return false;
}

wadg_grid_summary wadg_grid_summarise(const wadg_grid *grid) {
  wadg_grid_summary summary = {true, INFINITY, -INFINITY, 0};
  size_t total = 1;
  for (int d = 0; d < grid->dimension; d++) total *= grid->counts[d];
  /* In the order of the memory, whichever axis is the fastest. */
  int axes[3] = {0, 1, 2};
  for (int d = 1; d < grid->dimension; d++)
    for (int i = d; i > 0 && grid->strides[axes[i]] < grid->strides[axes[i - 1]]; i--) {
      axes[i] = axes[i - 1];
      axes[i - 1] = d;
    }
  size_t index[3] = {0};
  for (size_t i = 0; i < total; i++) {
    double position[3] = {0};
    wadg_grid_position(grid, index, position);
    const double value = wadg_grid_value(grid, index);
    const float record[4] = {(float)position[0], (float)position[1], (float)position[2],
                             (float)value + 0.0F};
    if (isfinite(value)) {
      summary.lowest = WADG_MIN(summary.lowest, value);
      summary.highest = WADG_MAX(summary.highest, value);
      summary.digest += XXH64(record, sizeof record, grid->is_nearest);
    } else {
      summary.is_finite = false;
    }
    for (int d = 0; d < grid->dimension && ++index[axes[d]] == grid->counts[axes[d]]; d++)
      index[axes[d]] = 0;
  }
  return summary;
}
