/* Gordon-Hall blending. An edge's or face's displacement fades into the element as a polynomial
   bubble, which keeps the k-th derivatives of the mapping O(h^k) and the convergence optimal. */
#include "hull.h"

typedef struct {
  wadg_mesh *mesh;
  wadg_projection *project;
  void *user;
  bool *on_surface;     /* for each face */
  vertex_record *edges; /* of those faces, sorted */
  int edge_count;
} blending;

/* One element, and which pairs of its vertices span an edge on the surface. */
typedef struct {
  const blending *job;
  int element;
  wadg_shape shape;
  bool curved_edge[WADG_MAX_VERTICES][WADG_MAX_VERTICES];
} element_view;

wadg_status wadg_project_on_sphere(void *user, double *point, wadg_error *error) {
  const wadg_sphere *sphere = user;
  double squared = 0;
  for (int d = 0; d < sphere->dimension; d++) squared += pow(point[d] - sphere->centre[d], 2);
  WADG_CHECK_INPUT(squared > 0, "a wall passes through the centre of the sphere or circle");
  for (int d = 0; d < sphere->dimension; d++)
    point[d] = sphere->centre[d] + (point[d] - sphere->centre[d]) * sphere->radius / sqrt(squared);
  return WADG_OK;
}

/* shift += scale * (the way from a straight point to the surface) */
static wadg_status add_gap(const element_view *view, const double *shares, double scale,
                           double shift[3], wadg_error *error) {
  double point[3], projected[3];
  wadg_straight_position(view->job->mesh, view->element, shares, point);
  memcpy(projected, point, sizeof point);
  WADG_TRY(view->job->project(view->job->user, projected, error));
  for (int d = 0; d < 3; d++) shift[d] += scale * (projected[d] - point[d]);
  return WADG_OK;
}

double wadg_edge_blend(wadg_shape shape, const double *shares, int a, int b,
                       double on_edge[WADG_MAX_VERTICES]) {
  const bool is_tensor = wadg_is_tensor(shape);
  memset(on_edge, 0, WADG_MAX_VERTICES * sizeof *on_edge);
  if (shares[a] * shares[b] < 1e-12 || !wadg_is_edge(shape, a, b)) return 0;
  const double t =
      is_tensor ? shares[b] / (shares[a] + shares[b]) : (1 + shares[b] - shares[a]) / 2;
  on_edge[a] = 1 - t;
  on_edge[b] = t;
  return is_tensor ? shares[a] + shares[b] : shares[a] * shares[b] / (t * (1 - t));
}

static wadg_status add_edges(const element_view *view, const double *shares, double scale,
                             double shift[3], wadg_error *error) {
  for (int a = 0; a < wadg_topology_of(view->shape)->vertices; a++)
    for (int b = 0; b < a; b++) {
      double on_edge[WADG_MAX_VERTICES];
      const double fade =
          view->curved_edge[a][b] ? wadg_edge_blend(view->shape, shares, a, b, on_edge) : 0;
      if (fade != 0) WADG_TRY(add_gap(view, on_edge, scale * fade, shift, error));
    }
  return WADG_OK;
}

/* As wadg_edge_blend, for a face of a solid and a reference point with these shares. */
static double face_blend(wadg_shape shape, const double *point, const double *shares, int face,
                         double on_face[WADG_MAX_VERTICES]) {
  if (shape == WADG_HEX) {
    double foot[3] = {point[0], point[1], point[2]};
    foot[face / 2] = face % 2 ? 1 : -1;
    wadg_vertex_shares(shape, foot, on_face);
    return 1 - wadg_face_depth(shape, point, face);
  }
  double fade = 1;
  for (int v = 0; v < 4; v++) {
    on_face[v] = v == face ? 0 : shares[v] + shares[face] / 3;
    if (v != face) fade *= shares[v] > 1e-12 ? shares[v] / on_face[v] : 0;
  }
  return fade;
}

/* What a solid's faces still lack once their edges are curved. */
static wadg_status add_faces(const element_view *view, const double *point, const double *shares,
                             double shift[3], wadg_error *error) {
  const wadg_shape shape = view->shape;
  for (int f = 0; f < wadg_topology_of(shape)->faces; f++) {
    if (!view->job->on_surface[wadg_first_face(view->job->mesh, view->element) + f]) continue;
    double on_face[WADG_MAX_VERTICES] = {0};
    const double fade = face_blend(shape, point, shares, f, on_face);
    if (fade == 0) continue;
    WADG_TRY(add_gap(view, on_face, fade, shift, error));
    WADG_TRY(add_edges(view, on_face, -fade, shift, error));
  }
  return WADG_OK;
}

static wadg_status curve_element(const blending *job, int element, const double *lattice,
                                 wadg_error *error) {
  wadg_mesh *mesh = job->mesh;
  element_view view = {.job = job, .element = element, .shape = wadg_element_shape(mesh, element)};
  const wadg_topology *topology = wadg_topology_of(view.shape);
  const size_t dimension = topology->dimension;
  const int *vertices = wadg_element_vertices(mesh, element);
  for (int a = 0; a < topology->vertices; a++) {
    for (int b = 0; b < a; b++) {
      const vertex_record edge = wadg_vertex_record(2, (int[]){vertices[a], vertices[b]}, 0);
      view.curved_edge[a][b] = wadg_find_record(job->edges, job->edge_count, &edge);
    }
  }
  double nodes[MAX_NODES * 3];
  for (int node = 0; node < wadg_space_size(view.shape, mesh->order); node++) {
    double shares[WADG_MAX_VERTICES], point[3];
    wadg_vertex_shares(view.shape, lattice + node * dimension, shares);
    wadg_straight_position(mesh, element, shares, point);
    WADG_TRY(add_edges(&view, shares, 1, point, error));
    if (dimension == 3)
      WADG_TRY(add_faces(&view, lattice + node * dimension, shares, point, error));
    memcpy(nodes + node * dimension, point, dimension * sizeof(double));
  }
  wadg_mesh_keep_if_curved(mesh, element, nodes);
  return WADG_OK;
}

/* Puts a face's vertices on the surface, and lists its edges. Only these edges are curved: an
   interior edge may have both ends on the surface. */
static wadg_status prepare_face(blending *job, int face, bool *moved, wadg_error *error) {
  wadg_mesh *mesh = job->mesh;
  const wadg_topology *topology = wadg_topology_of(wadg_face_shape(mesh, face));
  const size_t dimension = topology->dimension;
  int vertices[WADG_MAX_FACE_VERTICES];
  double low[3], high[3];
  wadg_face_vertices(mesh, face, vertices);
  const double size = wadg_mesh_bounds(mesh, wadg_element_of_face(mesh, face), low, high);
  for (int i = 0; i < topology->face_vertices; i++) {
    job->edges[job->edge_count++] =
        wadg_vertex_record(2, (int[]){vertices[i], vertices[(i + 1) % topology->face_vertices]}, 0);
    if (moved[vertices[i]]) continue;
    moved[vertices[i]] = true;
    double *position = mesh->positions + vertices[i] * dimension, point[3] = {0}, squared = 0;
    memcpy(point, position, dimension * sizeof(double));
    WADG_TRY(job->project(job->user, point, error));
    for (size_t d = 0; d < dimension; d++) squared += pow(point[d] - position[d], 2);
    WADG_CHECK_INPUT(sqrt(squared) <= size,
                     "a vertex of element %" PRId64
                     " is %g away from the surface, too far to curve onto it",
                     mesh->tags[wadg_element_of_face(mesh, face)], sqrt(squared));
    memcpy(position, point, dimension * sizeof(double));
  }
  return WADG_OK;
}

/* Whether a facet's vertices are still where those that it meets are. */
static bool meets_its_match(const wadg_mesh *mesh, int facet, double tolerance) {
  const int sides[2] = {facet, wadg_face_across(mesh, facet)};
  for (int v = 0; v < wadg_topology_of(mesh->shape)->dimension; v++) {
    double positions[2][3] = {{0}};
    for (int s = 0; s < 2; s++) {
      const wadg_mesh_facet *part = wadg_as_facet(mesh, sides[s]);
      const int element = wadg_element_of_face(mesh, sides[s]);
      double point[3] = {0};
      wadg_point_on_face(wadg_element_shape(mesh, element), wadg_face_in_element(mesh, sides[s]),
                         part ? part->corners[v] : (double[2]){v == 1, v == 2}, point);
      wadg_mesh_map(mesh, element, point, positions[s]);
    }
    if (!(wadg_distance(3, positions[0], positions[1]) < tolerance)) return false;
  }
  return true;
}

/* Only an edge whose vertices both sides share may be curved. */
static wadg_status check_joints(const wadg_mesh *mesh, wadg_error *error) {
  for (int f = 0; f < mesh->facet_count; f++) {
    const int facet = wadg_first_facet(mesh) + f, face = mesh->facets[f].face,
              other = wadg_whole_face(mesh, wadg_face_across(mesh, facet));
    if (mesh->neighbors[facet] == WADG_WALL) continue;
    int own[WADG_MAX_FACE_VERTICES], theirs[WADG_MAX_FACE_VERTICES];
    double low[3], high[3];
    wadg_face_vertices(mesh, other, theirs);
    if (wadg_face_vertices(mesh, face, own) == 2 && wadg_has_vertices(2, own, theirs)) continue;
    const int element = wadg_element_of_face(mesh, face);
    WADG_CHECK_INPUT(
        wadg_face_is_affine(mesh, face) && wadg_face_is_affine(mesh, other) &&
            meets_its_match(mesh, facet, 1e-5 * wadg_mesh_bounds(mesh, element, low, high)),
        "curving would bend the joint between elements %" PRId64 " and %" PRId64
        ", which must stay flat. Keep joints off the surface, or mesh with one shape",
        mesh->tags[element], mesh->tags[wadg_element_of_face(mesh, other)]);
  }
  return WADG_OK;
}

wadg_status wadg_mesh_curve(wadg_mesh *mesh, int order, const wadg_mesh_group *faces,
                            wadg_projection *project, void *user, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int total = mesh->element_count * topology->faces;
  WADG_CHECK_INPUT(order >= 1 && order <= WADG_MESH_MAX_ORDER,
                   "the geometric order must be 1 to %d, not %d", WADG_MESH_MAX_ORDER, order);
  WADG_CHECK_INPUT(!faces || faces->dimension == topology->dimension - 1,
                   "the group '%s' does not hold faces", faces->name);
  WADG_SCRATCH(bool, on_surface, total);
  WADG_SCRATCH(bool, moved, mesh->vertex_count);
  WADG_SCRATCH(vertex_record, edges, (size_t)total * topology->face_vertices);
  for (int face = 0; !faces && face < total; face++)
    on_surface[face] = mesh->neighbors[face] == WADG_WALL;
  for (int i = 0; faces && i < faces->count; i++) on_surface[faces->members[i]] = true;
  blending job = {mesh, project, user, on_surface, edges, 0};
  for (int face = 0; face < total; face++)
    if (on_surface[face]) WADG_TRY(prepare_face(&job, face, moved, error));
  wadg_sort_records(edges, job.edge_count);

  free(mesh->nodes);
  WADG_ALLOCATE(mesh->nodes, (size_t)mesh->element_count * wadg_space_size(mesh->shape, order) *
                                 topology->dimension);
  mesh->order = order;
  mesh->curved_count = 0;
  double lattices[2][MAX_NODES * 3];
  wadg_lattice_points(wadg_simplex_of(mesh->shape), order, lattices[0]);
  wadg_lattice_points(mesh->shape, order, lattices[1]);
  for (int e = 0; e < mesh->element_count; e++)
    WADG_TRY(curve_element(&job, e, lattices[wadg_is_tensor(wadg_element_shape(mesh, e))], error));
  WADG_TRY(check_joints(mesh, error));
  WADG_TRY(wadg_mesh_relax(mesh, NULL, error));
  return wadg_mesh_find_contacts(mesh, error);
}
