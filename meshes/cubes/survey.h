/* What is known of a model before cubes are placed in it: the linear mesh of its surfaces, and the
   size of element that it asks for. In two dimensions a surface is a curve, a cube is a square, and
   every z is zero. */
#ifndef WADG_SURVEY_H
#define WADG_SURVEY_H

#include "lists.h"

typedef struct {
  double at[3];
} model_point;
typedef LIST_OF(model_point) point_list;

/* A surface, or a rim, which has one dimension less and bounds surfaces. */
typedef struct {
  int dimension, entity;
  int sides[2];   /* a surface's regions, which count from 1. Outside is 0. */
  int twin;       /* the part that is periodic with it along an axis, or -1 */
  bool is_copy;   /* of its twin */
  bool is_pinned; /* it must keep its mesh, since it is curved or has another kind of period */
  /* wadg_survey_complete finds the rest. */
  int first_piece, piece_count;
  wadg_box box;
  bool is_level[3]; /* whether that coordinate is constant */
  double measure;
} model_part;

/* A triangle, a segment or a point. Those of a part follow one another. */
typedef struct {
  int corners[3], part;
  /* The edge after each corner is a cubic. At t from 0 to 1, it is t (1 - t) (4 bulge + (1 - 2 t)
     skew) from its chord. */
  double bulges[3][3], skews[3][3];
} model_piece;
typedef LIST_OF(model_piece) piece_list;

/* An element of a plain mesh that is finer than its region. */
typedef struct {
  double at[3], size, measure;
} fine_spot;

/* The pieces that the lines along an axis may cross. */
typedef struct {
  int counts[3];
  buckets pieces;
} piece_columns;

typedef struct {
  int dimension, region_count; /* with the outside */
  double largest_size;         /* that an element may have */
  point_list points;
  LIST_OF(model_part) parts;
  piece_list pieces;
  /* From wadg_survey_complete. Coordinates within `tolerance` are the same. */
  wadg_box box;
  double tolerance, *measures, *sizes; /* of each region */
  piece_columns columns[3];
  /* From wadg_survey_measure_sizes. */
  wadg_mesh *plain;
  wadg_mesh_index *index;
  double *vertex_sizes;
  LIST_OF(fine_spot) spots;
} model_survey;

/* ---- survey.c ---- */
wadg_status wadg_survey_complete(model_survey *survey, wadg_error *error);
void wadg_survey_destroy(model_survey *survey);
int wadg_region_at(const model_survey *survey, const double position[3]);
/* The surface through a position that is level in `axis`, or -1. */
int wadg_surface_at(const model_survey *survey, int axis, const double position[3]);
/* Of a simplex of any dimension. */
double wadg_simplex_measure(const model_point *points, int dimension, const int *corners);
model_point wadg_middle_of(const model_point *points, int count, const int *corners);
double wadg_largest_bulge(const model_piece *piece);

static inline int wadg_edges_of_simplex(int dimension) { return dimension * (dimension + 1) / 2; }
static inline bool wadg_is_surface(const model_survey *survey, const model_part *part) {
  return part->dimension == survey->dimension - 1;
}
static inline void wadg_box_include(wadg_box *box, const double position[3]) {
  for (int d = 0; d < 3; d++) {
    box->low[d] = fmin(box->low[d], position[d]);
    box->high[d] = fmax(box->high[d], position[d]);
  }
}
static inline wadg_box wadg_empty_box(void) {
  return wadg_box_grown((wadg_box){{0}, {0}}, -INFINITY);
}

/* ---- sizes.c. A size is what Gmsh would be given to make such simplices. ---- */
double wadg_size_of_simplex(int dimension, double measure);
/* Gives each region the size of the larger pieces of its surfaces. */
wadg_status wadg_survey_find_sizes(model_survey *survey, wadg_error *error);
/* Whether a straight edge of the model is divided more finely than the regions at its ends. */
wadg_status wadg_survey_is_graded(const model_survey *survey, bool *is_graded, wadg_error *error);
/* Takes the sizes from a plain mesh of the model instead, which the survey then owns. */
wadg_status wadg_survey_measure_sizes(model_survey *survey, wadg_mesh *plain, wadg_error *error);
double wadg_size_at(const model_survey *survey, int region, const double position[3]);
/* The smaller size of a surface's two regions. */
double wadg_size_beside(const model_survey *survey, const model_part *surface);

#endif
