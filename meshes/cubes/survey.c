/* Finds which region or surface a position is in, by the surfaces that a line crosses on its way
   there. */
#include "survey.h"

#include <float.h>

double wadg_simplex_measure(const model_point *points, int dimension, const int *corners) {
  double edges[3][3] = {{0}}, squared = 0;
  for (int i = 0; i < 3 * dimension; i++)
    edges[i / 3][i % 3] = points[corners[i / 3 + 1]].at[i % 3] - points[corners[0]].at[i % 3];
  if (dimension == 3) return fabs(wadg_determinant(3, edges)) / 6;
  for (int d = 0; d < 3; d++) {
    const int p = (d + 1) % 3, q = (d + 2) % 3;
    const double part =
        dimension == 1 ? edges[0][d] : (edges[0][p] * edges[1][q] - edges[0][q] * edges[1][p]) / 2;
    squared += part * part;
  }
  return dimension ? sqrt(squared) : 1;
}

model_point wadg_middle_of(const model_point *points, int count, const int *corners) {
  model_point middle = points[corners[0]];
  for (int i = 3; i < 3 * count; i++)
    middle.at[i % 3] += (points[corners[i / 3]].at[i % 3] - points[corners[0]].at[i % 3]) / count;
  return middle;
}

double wadg_largest_bulge(const model_piece *piece) {
  double most = 0;
  for (int i = 0; i < 3; i++) most = fmax(most, wadg_distance(3, piece->bulges[i], (double[3]){0}));
  return most;
}

static void measure_parts(model_survey *survey) {
  double lengths = 0, edges = 0, farthest = 0;
  survey->box = wadg_empty_box();
  FOR_EACH_IN (piece, survey->pieces) {
    model_part *part = &survey->parts.items[piece->part];
    if (!part->piece_count++) {
      part->first_piece = (int)(piece - survey->pieces.items);
      part->box = wadg_empty_box();
    }
    part->measure += wadg_simplex_measure(survey->points.items, part->dimension, piece->corners);
    for (int i = 0; i <= part->dimension; i++) {
      const double *corner = survey->points.items[piece->corners[i]].at;
      wadg_box_include(&part->box, corner);
      wadg_box_include(&survey->box, corner);
      farthest = fmax(farthest, wadg_distance(3, corner, (double[3]){0}));
    }
    if (part->dimension)
      lengths += wadg_simplex_measure(survey->points.items, 1, piece->corners), edges++;
  }
  survey->tolerance = 1e-7 * lengths / edges + 8 * DBL_EPSILON * farthest;
}

static void find_level_parts(model_survey *survey) {
  FOR_EACH_IN (part, survey->parts)
    for (int d = 0; d < survey->dimension; d++)
      part->is_level[d] = part->box.high[d] - part->box.low[d] <= survey->tolerance;
  FOR_EACH_IN (piece, survey->pieces) {
    model_part *part = &survey->parts.items[piece->part];
    for (int i = 0; i < 9; i++)
      if (fabs(piece->bulges[i / 3][i % 3]) + fabs(piece->skews[i / 3][i % 3]) / 10 >
          survey->tolerance)
        part->is_level[i % 3] = false;
  }
}

static int column_along(const model_survey *survey, int axis, int d, double x) {
  const int count = survey->columns[axis].counts[d];
  if (count == 1) return 0;
  const double share = (x - survey->box.low[d]) / (survey->box.high[d] - survey->box.low[d]);
  return (int)fmin(fmax(share * count, 0), count - 1);
}

static size_t column_number(const piece_columns *columns, const int index[3]) {
  return index[0] + columns->counts[0] * (index[1] + (size_t)columns->counts[1] * index[2]);
}

static wadg_status sort_into_columns(model_survey *survey, int axis, wadg_error *error) {
  piece_columns *columns = &survey->columns[axis];
  const int across = 1 + (int)pow((double)survey->pieces.count / 4, 1.0 / (survey->dimension - 1));
  int *counts = columns->counts;
  for (int d = 0; d < 3; d++) counts[d] = d == axis || d == survey->dimension ? 1 : across;
  WADG_ALLOCATE(columns->pieces.firsts, (size_t)counts[0] * counts[1] * counts[2]);
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = &survey->parts.items[piece->part];
    if (!wadg_is_surface(survey, part) || part->is_level[(axis + 1) % 3] ||
        part->is_level[(axis + 2) % 3])
      continue;
    int low[3] = {across, across, across}, high[3] = {0};
    for (int i = 0; i < 3 * survey->dimension; i++) {
      const int d = i % 3, column = column_along(survey, axis, d,
                                                 survey->points.items[piece->corners[i / 3]].at[d]);
      low[d] = WADG_MIN(low[d], column), high[d] = WADG_MAX(high[d], column + 1);
    }
    FOR_EACH_INDEX (index, low, high)
      WADG_TRY(wadg_put_in_bucket(&columns->pieces, column_number(columns, index),
                                  (int)(piece - survey->pieces.items), error));
  }
  return WADG_OK;
}

/* Each corner's share in the point of a piece that is in line with a position, times the size of
   the piece's shadow along the axis. Returns that size, which has a sign. */
static double find_shares(const model_survey *survey, const model_piece *piece, int axis,
                          const double position[3], double shares[3]) {
  const int count = survey->dimension, p = (axis + 1) % count, q = (axis + 2) % 3;
  double sum = 0;
  for (int i = 0; i < count; i++) {
    const double *b = survey->points.items[piece->corners[(i + 1) % count]].at,
                 *c = survey->points.items[piece->corners[(i + 2) % count]].at;
    sum += shares[i] = count == 2 ? (i ? -1 : 1) * (b[p] - position[p])
                                  : ((b[p] - position[p]) * (c[q] - position[q]) -
                                     (b[q] - position[q]) * (c[p] - position[p])) /
                                        2;
  }
  return sum;
}

typedef struct {
  int region, surface;
} sighting;

/* A surface swaps its two regions, whichever way it faces. The line is shifted a little, so that it
   misses the pieces' edges. */
static sighting look_along(const model_survey *survey, int axis, const double position[3],
                           const model_piece *ignored) {
  static const double shifts[3] = {7.310585786, 5.363214567, 4.218273645};
  sighting found = {0, -1};
  double line[3];
  int column[3];
  for (int d = 0; d < 3; d++) {
    line[d] = position[d] + shifts[d] * survey->tolerance;
    column[d] = column_along(survey, axis, d, line[d]);
  }
  const piece_columns *columns = &survey->columns[axis];
  FOR_EACH_IN_BUCKET (entry, &columns->pieces, column_number(columns, column)) {
    const model_piece *piece = &survey->pieces.items[entry->number];
    const model_part *part = &survey->parts.items[piece->part];
    double shares[3] = {0}, rise = 0;
    const double shadow = find_shares(survey, piece, axis, line, shares);
    bool is_crossed = piece != ignored;
    for (int i = 0; i < survey->dimension; i++) is_crossed = is_crossed && shares[i] * shadow > 0;
    if (!is_crossed) continue;
    for (int i = 0; i < survey->dimension; i++)
      rise +=
          shares[i] / shadow * (survey->points.items[piece->corners[i]].at[axis] - position[axis]);
    if (rise < 0) found.region ^= part->sides[0] ^ part->sides[1];
    if (part->is_level[axis] && fabs(rise) <= 2 * survey->tolerance) found.surface = piece->part;
  }
  if (found.region >= survey->region_count) found.region = 0; /* regions overlap there */
  return found;
}

int wadg_region_at(const model_survey *survey, const double position[3]) {
  return look_along(survey, 0, position, NULL).region;
}

int wadg_surface_at(const model_survey *survey, int axis, const double position[3]) {
  return look_along(survey, axis, position, NULL).surface;
}

/* By the divergence theorem. */
static void measure_regions(model_survey *survey) {
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = &survey->parts.items[piece->part];
    if (!wadg_is_surface(survey, part)) continue;
    const model_point middle =
        wadg_middle_of(survey->points.items, survey->dimension, piece->corners);
    const double flux = fabs(find_shares(survey, piece, 0, middle.at, (double[3]){0})) *
                        (middle.at[0] - survey->box.low[0]);
    const int before = look_along(survey, 0, middle.at, piece).region == part->sides[1];
    survey->measures[part->sides[before]] += flux;
    survey->measures[part->sides[!before]] -= flux;
  }
}

wadg_status wadg_survey_complete(model_survey *survey, wadg_error *error) {
  WADG_CHECK_INPUT(survey->pieces.count && survey->region_count > 1,
                   "the model has no closed region");
  measure_parts(survey);
  find_level_parts(survey);
  for (int axis = 0; axis < survey->dimension; axis++)
    WADG_TRY(sort_into_columns(survey, axis, error));
  WADG_ALLOCATE(survey->measures, survey->region_count);
  WADG_ALLOCATE(survey->sizes, survey->region_count);
  measure_regions(survey);
  for (int r = 0; r < survey->region_count; r++) survey->sizes[r] = INFINITY;
  return WADG_OK;
}

void wadg_survey_destroy(model_survey *survey) {
  void *const arrays[] = {survey->points.items, survey->parts.items, survey->pieces.items,
                          survey->measures,     survey->sizes,       survey->vertex_sizes,
                          survey->spots.items};
  for (int i = 0; i < WADG_COUNT(arrays); i++) free(arrays[i]);
  for (int axis = 0; axis < 3; axis++) wadg_free_buckets(&survey->columns[axis].pieces);
  wadg_mesh_index_destroy(&survey->index);
  wadg_mesh_destroy(&survey->plain);
  *survey = (model_survey){0};
}
