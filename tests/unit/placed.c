#include "placed.h"

#include "mesh/mesh_parts.h"

void test_release_pair(mesh_pair *pair) {
  wadg_mesh_destroy(&pair->plain);
  wadg_mesh_destroy(&pair->mixed);
}

wadg_status test_mesh_both_ways(const char *script, int geometry_order, mesh_pair *pair,
                                wadg_error *error) {
  WADG_WORKSPACE(workspace);
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, workspace.path, "model.geo", error));
  WADG_TRY(wadg_write_file(path, script, strlen(script), error));
  WADG_TRY(wadg_mesh_run_geo(path, geometry_order, 0, &pair->plain, error));
  EXPECT_OK(wadg_mesh_run_geo_mixed(path, geometry_order, 0, 4, &pair->mixed, &test_error));
  return WADG_OK;
}

/* A Gauss rule on the unit interval. */
static const double POINTS[3] = {0.1127016653792583, 0.5, 0.8872983346207417},
                    WEIGHTS[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

/* Adds a face's area, and its share in the volume of its element by the divergence theorem. */
static void integrate_face(const wadg_mesh *mesh, int face, double *area, double *volume) {
  const int element = wadg_element_of_face(mesh, face), own = wadg_face_in_element(mesh, face);
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const int dimension = wadg_topology_of(shape)->dimension;
  double corners[3][3] = {{0}}, middle[3] = {0}, flux = 0;
  for (int i = 0; i < dimension; i++)
    wadg_point_on_face(shape, own, (double[2]){i == 1, i == 2}, corners[i]);
  for (int i = 0; i < 3 * wadg_topology_of(shape)->vertices; i++)
    if (i % 3 < dimension)
      middle[i % 3] +=
          wadg_vertex_position(mesh, wadg_element_vertices(mesh, element)[i / 3])[i % 3] /
          wadg_topology_of(shape)->vertices;
  for (int i = 0; i < (dimension == 3 ? 9 : 3); i++) {
    const double u = POINTS[i % 3], width = shape == WADG_TET ? 1 - u : 1,
                 weight = WEIGHTS[i % 3] * (dimension == 3 ? width * WEIGHTS[i / 3] : 1);
    double point[3] = {0}, x[3] = {0}, tangents[3][3] = {{0}}, edges[2][3] = {{0}}, normal[3];
    wadg_point_on_face(shape, own, (double[2]){u, dimension == 3 ? width * POINTS[i / 3] : 0},
                       point);
    wadg_mesh_map(mesh, element, point, x);
    wadg_mesh_tangents(mesh, element, point, tangents);
    edges[1][2] = dimension == 2;
    for (int k = 0; k < (dimension - 1) * dimension * dimension; k++) {
      const int edge = k / dimension / dimension, axis = k / dimension % dimension;
      edges[edge][k % dimension] +=
          (corners[edge + 1][axis] - corners[0][axis]) * tangents[axis][k % dimension];
    }
    for (int d = 0; d < 3; d++) {
      normal[d] = edges[0][(d + 1) % 3] * edges[1][(d + 2) % 3] -
                  edges[0][(d + 2) % 3] * edges[1][(d + 1) % 3];
      flux += weight * normal[d] * (x[d] - middle[d]) / dimension;
    }
    *area += weight * wadg_distance(3, normal, (double[3]){0});
  }
  *volume += fabs(flux);
}

static double measure_group(const wadg_mesh *mesh, const wadg_mesh_group *group) {
  const bool holds_faces = group->dimension < wadg_topology_of(mesh->shape)->dimension;
  double area = 0, volume = 0;
  for (const int *member = group->members; member < group->members + group->count; member++)
    for (int f = 0; f < (holds_faces ? 1 : wadg_element_topology(mesh, *member)->faces); f++)
      integrate_face(mesh, holds_faces ? *member : wadg_first_face(mesh, *member) + f, &area,
                     &volume);
  return holds_faces ? area : volume;
}

static double measure_outside(const wadg_mesh *mesh, bool is_periodic) {
  double area = 0;
  for (int face = 0; face < wadg_first_facet(mesh); face++)
    if (wadg_face_exists(mesh, face) &&
        (is_periodic ? wadg_mesh_is_periodic(mesh, face) : mesh->neighbors[face] == WADG_WALL))
      integrate_face(mesh, face, &area, &(double){0});
  return area;
}

void test_expect_same_model(const mesh_pair *pair, double tolerance) {
  const wadg_mesh *plain = pair->plain, *mixed = pair->mixed;
  double expected = 0, volume = 0;
  EXPECT_OK(wadg_mesh_measure(plain, &expected, &test_error));
  EXPECT_OK(wadg_mesh_measure(mixed, &volume, &test_error));
  EXPECT_NEAR(volume, expected, tolerance * expected);
  for (int is_periodic = 0; is_periodic < 2; is_periodic++) {
    expected = measure_outside(plain, is_periodic);
    EXPECT_NEAR(measure_outside(mixed, is_periodic), expected, tolerance * expected);
  }
  EXPECT_NEAR(mixed->plane, plain->plane, 1e-12 * fabs(plain->plane));
  assert_int_equal(mixed->contact_count > 0, plain->contact_count > 0);
  assert_int_equal(mixed->group_count, plain->group_count);
  for (int g = 0; g < plain->group_count; g++) {
    assert_string_equal(mixed->groups[g].name, plain->groups[g].name);
    expected = measure_group(plain, &plain->groups[g]);
    EXPECT_NEAR(measure_group(mixed, &mixed->groups[g]), expected, tolerance * expected);
  }
}

double test_share_of_cubes(const wadg_mesh *mesh) {
  double all = 0, cubes = 0;
  EXPECT_OK(wadg_mesh_measure(mesh, &all, &test_error));
  if (wadg_is_tensor(mesh->shape))
    EXPECT_OK(wadg_mesh_measure_shape(mesh, mesh->shape, &cubes, &test_error));
  return cubes / all;
}
