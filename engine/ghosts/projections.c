/* The matrices that carry a trace between a face and a facet: one for the values at a point, and
   one for the points. */
#include "joints.h"
#include "numerics/face_spaces.h"

enum { FACE_MEASURE, EDGE_UNIT }; /* in a set's face_units */

static wadg_status open_face_space(wadg_engine *engine, const element_space *space,
                                   face_space *face, wadg_error *error) {
  const int count = space->face_points;
  const double *scales = wadg_table_of(space->set, "face_scales");
  WADG_CHECK_INPUT(scales && count <= MOST_FACE_POINTS,
                   "a joint needs a kernel set with face_scales, and at most %d points on a face",
                   MOST_FACE_POINTS);
  return wadg_face_space_create(&engine->passing, space->shape, engine->order, count,
                                wadg_table_of(space->set, "face_points"), scales, face, error);
}

static int trace_width(const wadg_engine *engine) {
  return engine->spaces->face_size / engine->spaces->face_points;
}

/* A trace is a and then the flow, or only the wave that leaves, which is measured as a is. The flow
   holds the face's area, and its product with a is a power, so the same power must cross the facet
   however it is measured. Fills matrix[width][width]. */
static void convert_values(const wadg_engine *engine, const wadg_mesh_facet *facet,
                           bool is_onto_facet, double *matrix) {
  const double *of_face = wadg_table_of(engine->spaces->set, "face_units"),
               *of_facet = wadg_table_of(engine->spaces[facet->shape != engine->mesh->shape].set,
                                         "face_units");
  const int width = trace_width(engine), parts = engine->takes_tau ? width / 2 : width;
  const mapped_block *mapped = wadg_mapping_of(engine, 0);
  double area = wadg_facet_share(facet) * of_face[FACE_MEASURE] / of_facet[FACE_MEASURE],
         edges[2][2];
  small_matrix of_a = {{{1}, {0, 1}, {0, 0, 1}}};
  wadg_facet_edges(facet, edges);
  if (mapped && !mapped->is_covariant) of_a.at[0][0] = area;
  for (int i = 0; mapped && mapped->is_covariant && i < 4; i++)
    of_a.at[i / 2][i % 2] = edges[i / 2][i % 2] * of_face[EDGE_UNIT] / of_facet[EDGE_UNIT];
  if (!is_onto_facet) of_a = wadg_invert_small(of_a), area = 1 / area;
  const small_matrix inverse = wadg_invert_small(of_a);
  memset(matrix, 0, sizeof *matrix * width * width);
  for (int i = 0; i < parts; i++)
    for (int j = 0; j < parts; j++) {
      matrix[i * width + j] = mapped ? of_a.at[i][j] : i == j;
      if (engine->takes_tau)
        matrix[(parts + i) * width + parts + j] = area * (mapped ? inverse.at[j][i] : i == j);
    }
}

static int compare_outlines(const void *left, const void *right) {
  const wadg_mesh_facet *a = *(const wadg_mesh_facet *const *)left,
                        *b = *(const wadg_mesh_facet *const *)right;
  if (a->shape != b->shape) return (int)a->shape - (int)b->shape;
  for (int i = 0; i < 6; i++)
    if (a->corners[i / 2][i % 2] != b->corners[i / 2][i % 2])
      return a->corners[i / 2][i % 2] < b->corners[i / 2][i % 2] ? -1 : 1;
  return 0;
}

wadg_status wadg_tabulate_projections(wadg_engine *engine, bool is_onto_facets,
                                      projection_table *table, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  const size_t square = (size_t)trace_width(engine) * trace_width(engine);
  face_space *faces = NULL;
  const wadg_mesh_facet **own = NULL;
  size_t count = 0, length = 0, least = 0;
  WADG_ALLOCATE_IN(&engine->passing, faces, MOST_SPACES);
  FOR_EACH_SPACE (s, engine)
    WADG_TRY(open_face_space(engine, &engine->spaces[s], &faces[s], error));
  WADG_CHECK_MEMORY(own = (const wadg_mesh_facet **)wadg_pool_allocate(
                        &engine->passing, mesh->facet_count, sizeof(void *)));
  WADG_ALLOCATE_IN(&engine->passing, table->starts, mesh->facet_count);
  for (int i = 0; i < mesh->facet_count; i++)
    if (engine->own_slot[wadg_first_local_facet(engine) + i] >= 0) own[count++] = &mesh->facets[i];
  qsort(own, count, sizeof(void *), compare_outlines);
  for (size_t i = 0, start = 0; i < count; i++) {
    const int space = own[i]->shape != mesh->shape;
    if (!i || compare_outlines(own + i - 1, own + i))
      start = length, length += square + (size_t)faces[0].count * faces[space].count;
    WADG_CHECK_INPUT(length <= INT32_MAX, "the joints have too many different outlines");
    table->starts[own[i] - mesh->facets] = (int)start;
  }
  double *values = NULL;
  WADG_ALLOCATE_IN(&engine->passing, values, length);
  for (size_t i = 0; i < count; i++) {
    if (i && !compare_outlines(own + i - 1, own + i)) continue;
    double *record = values + table->starts[own[i] - mesh->facets];
    convert_values(engine, own[i], is_onto_facets, record);
    wadg_project_at_joint(faces, &faces[own[i]->shape != mesh->shape], own[i], is_onto_facets,
                          record + square);
  }
  /* The runtime asks for an entry for each face written, however few differ. */
  FOR_EACH_SPACE (s, engine) least = WADG_MAX(least, count * (square + faces[s].count));
  WADG_TRY(wadg_need_scratch(engine, length * engine->real_bytes, error));
  wadg_to_reals(engine, length, values, engine->scratch);
  return wadg_copy_array(engine, &engine->of_layout, WADG_MAX(length, least) * engine->real_bytes,
                         length * engine->real_bytes, engine->scratch, &table->array, error);
}
