/* Estimates what cubes would save, from a mesh of simplices alone. */
#include "plan.h"

#include <wadg/cubes.h>

/* Each group of elements stands for a region, and the elements of none for one more. */
static wadg_status find_regions(const wadg_mesh *mesh, int *regions, model_survey *survey,
                                wadg_error *error) {
  WADG_SCRATCH(int, numbers, mesh->group_count + 1);
  for (int g = 0; g < mesh->group_count; g++)
    for (int i = 0; mesh->groups[g].dimension == survey->dimension && i < mesh->groups[g].count;
         i++)
      regions[mesh->groups[g].members[i]] = g + 1;
  survey->region_count = 1;
  for (int e = 0; e < mesh->element_count; e++) {
    if (!numbers[regions[e]]) numbers[regions[e]] = survey->region_count++;
    regions[e] = numbers[regions[e]];
  }
  return WADG_OK;
}

/* Each face is a surface of its own. */
static wadg_status add_face(const wadg_mesh *mesh, int face, const int sides[2],
                            model_survey *survey, wadg_error *error) {
  const int count = survey->dimension;
  model_piece piece = {.part = (int)survey->parts.count};
  wadg_face_vertices(mesh, face, piece.corners);
  for (int i = 0;
       mesh->curved[wadg_element_of_face(mesh, face)] >= 0 && i < wadg_edges_of_simplex(count - 1);
       i++) {
    const int next = (i + 1) % count, ends[2] = {piece.corners[i], piece.corners[next]};
    double shares[WADG_MAX_FACE_VERTICES] = {0};
    shares[i] = shares[next] = 0.5;
    wadg_face_position(mesh, face, shares, piece.bulges[i]);
    for (int d = 0; d < count; d++)
      piece.bulges[i][d] -= wadg_middle_of(survey->points.items, 2, ends).at[d];
  }
  APPEND(survey->pieces, piece);
  APPEND(survey->parts,
         (model_part){.dimension = count - 1, .sides = {sides[0], sides[1]}, .twin = -1});
  return WADG_OK;
}

static wadg_status survey_mesh(const wadg_mesh *mesh, int *regions, model_survey *survey,
                               wadg_error *error) {
  const int total = wadg_first_facet(mesh);
  WADG_TRY(find_regions(mesh, regions, survey, error));
  for (int v = 0; v < mesh->vertex_count; v++) {
    APPEND(survey->points, (model_point){{0}});
    memcpy(survey->points.items[v].at, wadg_vertex_position(mesh, v),
           survey->dimension * sizeof(double));
  }
  for (int face = 0; face < total; face++) {
    const bool is_outer = mesh->neighbors[face] == WADG_WALL || wadg_mesh_is_periodic(mesh, face);
    const int sides[2] = {regions[wadg_element_of_face(mesh, face)],
                          is_outer ? 0 : regions[wadg_element_across(mesh, face)]};
    if (sides[0] > sides[1]) WADG_TRY(add_face(mesh, face, sides, survey, error));
  }
  WADG_TRY(wadg_survey_complete(survey, error));
  return wadg_survey_find_sizes(survey, error);
}

static double inradius_of(const model_survey *survey, const int *corners) {
  const int dimension = survey->dimension;
  double area = 0;
  for (int face = 0; face <= dimension; face++) {
    int own[3];
    for (int i = 0; i < dimension; i++) own[i] = corners[(face + i) % (dimension + 1)];
    area += wadg_simplex_measure(survey->points.items, dimension - 1, own);
  }
  return dimension * wadg_simplex_measure(survey->points.items, dimension, corners) / area;
}

/* The work of the elements, as they are and with cubes in place of some. */
typedef struct {
  double local, stages, rate; /* the last two give the work of global steps */
} workload;

static void add_work(workload *sum, double cost, double rate) {
  *sum = (workload){sum->local + cost * rate, sum->stages + cost, fmax(sum->rate, rate)};
}

static double compare_work(const wadg_mesh *mesh, const int *regions, const double *speeds,
                           bool has_levels, const cube_plan *plan) {
  const model_survey *survey = plan->survey;
  const int dimension = survey->dimension;
  workload plain = {0}, mixed = {0};
  for (int e = 0; e < mesh->element_count; e++) {
    const int *corners = wadg_element_vertices(mesh, e);
    const double speed = speeds ? speeds[e] : 1, rate = speed / inradius_of(survey, corners),
                 cost = mesh->curved[e] < 0 ? 1 : 2,
                 measure = wadg_simplex_measure(survey->points.items, dimension, corners);
    const grid_cell *cube =
        wadg_cube_around(plan, wadg_middle_of(survey->points.items, dimension + 1, corners).at);
    add_work(&plain, cost, rate);
    /* The script may have asked for an element that is this fine. */
    if (!cube || wadg_size_of_simplex(dimension, measure) < 0.5 * survey->sizes[regions[e]]) {
      add_work(&mixed, cost, rate);
      continue;
    }
    double widths[3];
    wadg_widths_of_cell(plan, cube, widths);
    const double cube_rate = wadg_rate_of_cube(dimension, plan->order, widths);
    add_work(&mixed, measure * wadg_work_of_cubes(dimension, plan->order, widths) / cube_rate,
             speed * cube_rate);
  }
  return has_levels ? plain.local / mixed.local
                    : plain.stages * plain.rate / (mixed.stages * mixed.rate);
}

wadg_status wadg_mesh_gain_of_cubes(const wadg_mesh *mesh, const double *speeds, int order,
                                    int has_levels, double *gain, wadg_error *error) {
  WADG_CHECK_INPUT(!wadg_is_tensor(mesh->shape), "the mesh is not one of simplices alone");
  WADG_TRY(wadg_check_cube_order(order, error));
  WADG_CLEANUP(wadg_survey_destroy)
  model_survey survey = {.dimension = wadg_topology_of(mesh->shape)->dimension,
                         .largest_size = INFINITY};
  WADG_CLEANUP(wadg_plan_destroy) cube_plan plan = {0};
  WADG_SCRATCH(int, regions, mesh->element_count);
  WADG_TRY(survey_mesh(mesh, regions, &survey, error));
  WADG_TRY(wadg_plan_cubes(&survey, order, 1000 + 2.0 * mesh->element_count, &plan, error));
  *gain = wadg_plan_pays(&plan) ? compare_work(mesh, regions, speeds, has_levels, &plan) : 1;
  return WADG_OK;
}
