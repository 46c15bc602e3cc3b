/* The size of element that a model asks for. Gmsh does not tell, so it is read from a mesh. */
#include "survey.h"

/* Gmsh's elements scatter about their size. Only those below this share of it count as finer. */
static const double FINER = 0.75;

double wadg_size_of_simplex(int dimension, double measure) {
  /* As many as Gmsh puts in a cube whose edge is their size. */
  static const double per_cube[] = {1, 1, 2.31, 4.6};
  return pow(per_cube[dimension] * measure, 1.0 / dimension);
}

typedef struct {
  double size, weight;
  int region;
} size_sample;
typedef LIST_OF(size_sample) sample_list;

/* Regions whose sizes differ only by scatter take that of the largest, and so share a grid. */
static wadg_status unite_sizes(model_survey *survey, wadg_error *error) {
  SCOPED_LIST LIST_OF(struct {
    double key;
    int region;
  }) order = {0};
  WADG_SCRATCH(bool, is_settled, survey->region_count);
  for (int r = 1; r < survey->region_count; r++)
    APPEND(order, (__typeof__(*order.items)){-survey->measures[r], r});
  SORT_BY_FIRST(order);
  FOR_EACH_IN (large, order) {
    if (is_settled[large->region]) continue;
    const double size = survey->sizes[large->region];
    for (int r = 1; r < survey->region_count; r++)
      if (!is_settled[r] && fabs(log(survey->sizes[r] / size)) < log(1.2))
        survey->sizes[r] = size, is_settled[r] = true;
  }
  return WADG_OK;
}

/* Gives each region the size that most of its samples' weight lies below. */
static wadg_status choose_sizes(model_survey *survey, sample_list *samples, wadg_error *error) {
  WADG_SCRATCH(double, wanted, survey->region_count);
  SORT_BY_FIRST(*samples);
  FOR_EACH_IN (sample, *samples) wanted[sample->region] += 0.8 * sample->weight;
  FOR_EACH_IN (sample, *samples) {
    if (!sample->region || wanted[sample->region] <= 0) continue;
    wanted[sample->region] -= sample->weight;
    survey->sizes[sample->region] = fmin(sample->size, survey->largest_size);
  }
  return unite_sizes(survey, error);
}

wadg_status wadg_survey_find_sizes(model_survey *survey, wadg_error *error) {
  SCOPED_LIST sample_list samples = {0};
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = &survey->parts.items[piece->part];
    if (!wadg_is_surface(survey, part)) continue;
    const double measure =
        wadg_simplex_measure(survey->points.items, part->dimension, piece->corners);
    for (int side = 0; side < 2; side++)
      APPEND(samples, (size_sample){wadg_size_of_simplex(part->dimension, measure), measure,
                                    part->sides[side]});
  }
  return choose_sizes(survey, &samples, error);
}

double wadg_size_beside(const model_survey *survey, const model_part *surface) {
  return fmin(survey->sizes[surface->sides[0]], survey->sizes[surface->sides[1]]);
}

/* Fine elements that only spread from a curved wall, or from a finer region, are not asked for. */
wadg_status wadg_survey_is_graded(const model_survey *survey, bool *is_graded, wadg_error *error) {
  WADG_SCRATCH(double, expected, survey->points.count);
  for (size_t p = 0; p < survey->points.count; p++) expected[p] = INFINITY;
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = &survey->parts.items[piece->part];
    const double size =
        wadg_largest_bulge(piece) > survey->tolerance ? 0 : wadg_size_beside(survey, part);
    for (int i = 0; i <= part->dimension; i++)
      expected[piece->corners[i]] = fmin(expected[piece->corners[i]], size);
  }
  *is_graded = false;
  FOR_EACH_IN (part, survey->parts) {
    if (part->dimension != 1 || part->piece_count < 2) continue;
    const model_piece *first = survey->pieces.items + part->first_piece;
    double shortest = INFINITY, size = INFINITY;
    for (const model_piece *piece = first; piece < first + part->piece_count; piece++) {
      shortest = fmin(shortest, wadg_simplex_measure(survey->points.items, 1, piece->corners));
      size = fmin(size, fmin(expected[piece->corners[0]], expected[piece->corners[1]]));
    }
    *is_graded |= shortest * part->piece_count / (part->piece_count - 1) < FINER * size;
  }
  return WADG_OK;
}

static double size_of_element(const model_survey *survey, int element) {
  double sum = 0;
  for (int v = 0; v <= survey->dimension; v++)
    sum += survey->vertex_sizes[wadg_element_vertices(survey->plain, element)[v]];
  return sum / (survey->dimension + 1);
}

/* Each vertex gets the size of the mean element around it, which scatters far less. */
static wadg_status average_at_vertices(model_survey *survey, const model_point *points,
                                       wadg_error *error) {
  const wadg_mesh *plain = survey->plain;
  WADG_SCRATCH(int, counts, plain->vertex_count);
  WADG_ALLOCATE(survey->vertex_sizes, plain->vertex_count);
  for (int e = 0; e < plain->element_count; e++) {
    const int *vertices = wadg_element_vertices(plain, e);
    const double measure = wadg_simplex_measure(points, survey->dimension, vertices);
    for (int v = 0; v <= survey->dimension; v++)
      survey->vertex_sizes[vertices[v]] += measure, counts[vertices[v]]++;
  }
  for (int v = 0; v < plain->vertex_count; v++)
    survey->vertex_sizes[v] =
        wadg_size_of_simplex(survey->dimension, survey->vertex_sizes[v] / counts[v]);
  return WADG_OK;
}

wadg_status wadg_survey_measure_sizes(model_survey *survey, wadg_mesh *plain, wadg_error *error) {
  const int dimension = survey->dimension;
  survey->plain = plain;
  WADG_TRY(wadg_mesh_index_create(plain, &survey->index, error));
  WADG_SCRATCH(model_point, points, plain->vertex_count);
  for (int v = 0; v < plain->vertex_count; v++)
    memcpy(points[v].at, wadg_vertex_position(plain, v), dimension * sizeof(double));
  WADG_TRY(average_at_vertices(survey, points, error));
  SCOPED_LIST sample_list samples = {0};
  WADG_SCRATCH(int, regions, plain->element_count);
  for (int e = 0; e < plain->element_count; e++) {
    const int *vertices = wadg_element_vertices(plain, e);
    regions[e] = wadg_region_at(survey, wadg_middle_of(points, dimension + 1, vertices).at);
    APPEND(samples, (size_sample){size_of_element(survey, e),
                                  wadg_simplex_measure(points, dimension, vertices), regions[e]});
  }
  WADG_TRY(choose_sizes(survey, &samples, error));
  for (int e = 0; e < plain->element_count; e++) {
    const int *vertices = wadg_element_vertices(plain, e);
    const double size = size_of_element(survey, e);
    if (!regions[e] || size >= FINER * survey->sizes[regions[e]]) continue;
    const model_point middle = wadg_middle_of(points, dimension + 1, vertices);
    APPEND(survey->spots, (fine_spot){{middle.at[0], middle.at[1], middle.at[2]},
                                      size,
                                      wadg_simplex_measure(points, dimension, vertices)});
  }
  return WADG_OK;
}

double wadg_size_at(const model_survey *survey, int region, const double position[3]) {
  const int element =
      survey->index ? wadg_mesh_index_locate(survey->index, position, (double[3]){0}) : -1;
  const double size = element < 0 ? INFINITY : size_of_element(survey, element);
  /* Averaging blurs a fine zone, which would otherwise lose a third of its elements. */
  return size < FINER * survey->sizes[region] ? 0.88 * size : survey->sizes[region];
}
