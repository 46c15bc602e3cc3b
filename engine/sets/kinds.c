/* The kinds of batch. A new kind is a row here, with its kernels in the generator. */
#include "mesh/costs.h"
#include "sets.h"

#include <float.h>

/* Costs are as measured on a CPU. Batches are numbered in the order of the rows. */
/* clang-format off */
static const kind_row KIND_ROWS[] = {
    {true, true, false, false, 2, "curved_geometry", "matrix_weights",
     {"CURVED_METRIC_SIZE", "CURVED_NORMALS_SIZE", "COEFFICIENTS_SIZE", "WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {"volume_curved", "surface_curved", "update_weighted", "trace_curved", "stage_curved"}},
    {true, true, true, false, 2, "curved_geometry", "matrix_weights",
     {"CURVED_METRIC_SIZE", "CURVED_NORMALS_SIZE", "COEFFICIENTS_SIZE", NULL, "NEIGHBORS_SIZE", "INVERSE_SIZE", "INVERSE_SIZE"},
     {"volume_curved", "surface_curved", "update_exact", "trace_curved", "stage_curved"}},
    {false, true, false, false, 1.5, "planar_geometry", "matrix_weights",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", "WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {"volume_planar", "surface_planar", "update_weighted", "trace_planar", "stage_planar_weighted"}},
    {false, true, true, false, 1.5, "planar_geometry", "matrix_weights",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", NULL, "NEIGHBORS_SIZE", "INVERSE_SIZE", "INVERSE_SIZE"},
     {"volume_planar", "surface_planar", "update_exact", "trace_planar", "stage_planar_weighted"}},
    {false, false, false, false, 1, "planar_geometry", "matrix_weights",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", "CONSTANT_WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {"volume_planar", "surface_planar", "update_constant", "trace_planar", "stage_planar"}},
    {false, true, false, true, 1.1, "planar_geometry", "box_weights",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", "BOX_WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {NULL, NULL, NULL, "trace_box", "stage_box_weighted"}},
    {false, false, false, true, 0.9, "planar_geometry", "matrix_weights",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", "CONSTANT_WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {NULL, NULL, NULL, "trace_box", "stage_box"}}};
/* clang-format on */

/* An array whose size the set does not state is one that its form lacks. */
static void size_arrays(const wadg_engine *engine, batch_kind *kind) {
  for (int a = 0; a < FIELDS; a++) {
    const int size = kind->row->sizes[a] ? wadg_constant_of(kind->set, kind->row->sizes[a]) : 0;
    kind->sizes[a] = WADG_MAX(size, 0);
  }
  if (engine->method.blocks_share_mass) kind->sizes[INVERSE_B] = 0;
  kind->sizes[FIELDS] = kind->sizes[RESIDUAL] = wadg_constant_of(kind->set, "FIELDS_SIZE");
  kind->sizes[RHS] = engine->method.split ? kind->sizes[FIELDS] : 0;
}

static bool serves(const wadg_descriptor *set, const kind_row *row) {
  return set->function(set->user, row->geometry) &&
         (!row->is_box || wadg_constant_of(set, "BOX") >= 0);
}

const char *wadg_largest_stage(const wadg_descriptor *set) {
  const kind_row *row = KIND_ROWS;
  while (row + 1 < KIND_ROWS + WADG_COUNT(KIND_ROWS) && !serves(set, row)) row++;
  return row->kernels[WADG_STAGE];
}

static void list_kinds_of(wadg_engine *engine, element_space *space) {
  for (const kind_row *row = KIND_ROWS; row < KIND_ROWS + WADG_COUNT(KIND_ROWS); row++) {
    if (row->is_weighted && row->stores_inverse != (engine->method.invert_masses != NULL)) continue;
    if (engine->method.split && !row->kernels[WADG_VOLUME]) continue;
    const wadg_descriptor *set = engine->sets, *end = set + engine->set_count;
    while (set < end && !(wadg_set_is_for(set, space) && serves(set, row))) set++;
    if (set == end) continue;
    batch_kind *kind = &engine->kinds[engine->kind_count++];
    kind->row = row, kind->set = set, kind->space = space;
    kind->lanes = wadg_constant_of(set, "LANES");
    size_arrays(engine, kind);
  }
}

void wadg_list_kinds(wadg_engine *engine) {
  engine->kind_count = 0;
  FOR_EACH_SPACE (s, engine) list_kinds_of(engine, &engine->spaces[s]);
}

double wadg_cost_of(const wadg_engine *engine, const batch_kind *kind) {
  return kind->row->cost *
         (engine->mesh->shapes ? wadg_shape_cost(kind->space->shape, engine->order) : 1);
}

/* A box's edges lie along +x, +y and +z. In the Piola form they need only be at right angles. The
   tolerance is that of an affine element. */
static bool is_a_box(const wadg_engine *engine, int element) {
  static const int edge_ends[3] = {1, 3, 4};
  const wadg_mesh *mesh = engine->mesh;
  if (mesh->curved[element] >= 0 || !wadg_is_tensor(wadg_element_shape(mesh, element)))
    return false;
  const int dimension = engine->topology->dimension,
            *vertices = wadg_element_vertices(mesh, element);
  const double *origin = mesh->positions + (size_t)vertices[0] * dimension;
  const double rounding = 32 * DBL_EPSILON * sqrt(wadg_dot(dimension, origin, origin));
  double edges[3][3] = {{0}}, lengths[3] = {0};
  for (int axis = 0; axis < dimension; axis++) {
    for (int d = 0; d < dimension; d++)
      edges[axis][d] =
          mesh->positions[(size_t)vertices[edge_ends[axis]] * dimension + d] - origin[d];
    lengths[axis] = sqrt(wadg_dot(3, edges[axis], edges[axis]));
  }
  const bool may_turn = engine->equation.mapped_count > 0;
  for (int axis = 0; axis < dimension; axis++) {
    if (!may_turn && edges[axis][axis] < 0) return false;
    for (int other = 0; other < dimension; other++) {
      const double lean =
          may_turn ? wadg_dot(3, edges[axis], edges[other]) / lengths[other] : edges[axis][other];
      if (other != axis && fabs(lean) > 1e-8 * lengths[axis] + rounding) return false;
    }
  }
  return true;
}

const batch_kind *wadg_kind_of(const wadg_engine *engine, int element) {
  const bool is_curved = engine->mesh->curved[element] >= 0,
             varies = engine->survey[element].varies, is_box = is_a_box(engine, element);
  const element_space *space = &engine->spaces[wadg_space_of(engine, element)];
  const batch_kind *best = NULL;
  for (const batch_kind *kind = engine->kinds; kind < engine->kinds + engine->kind_count; kind++)
    if (kind->space == space && kind->row->is_curved >= is_curved &&
        kind->row->is_weighted >= varies && kind->row->is_box <= is_box &&
        (!best || kind->row->cost < best->row->cost))
      best = kind;
  return best;
}
