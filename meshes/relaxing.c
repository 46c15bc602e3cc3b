/* Untangles a mesh by taking curvature away from the bad elements' edges. Each edge keeps a share
   of its own, and a node keeps a mean of its edges' shares, so neighbours still match. A face
   that is flat with evenly spaced nodes, as at a joint, has nothing to lose and stays as it is. */
#include "hull.h"

/* A mended element's J stays above this share of its straight one's, or it would set the step. */
static const double LEAST_QUALITY = 0.1, RELAXATION = 0.85, LEAST_KEPT = 0.03;

typedef struct {
  wadg_mesh *mesh;
  int dimension;
  size_t length;        /* of an element's room in the nodes */
  double *original;     /* the mesh's nodes */
  vertex_record *edges; /* of the curved elements, sorted */
  int edge_count;
  double *kept;      /* each edge's share, at its first record */
  bool *changed;     /* likewise, in this round */
  double *qualities; /* for each element, what wadg_mesh_signs is to ask of it */
  int *signs;
  bool *was_bad;
  double lattices[2][MAX_NODES * 3]; /* of the simplex, and of the other shape */
} relaxation;

static void release(relaxation *self) {
  void *const parts[] = {self->original,  self->edges, self->kept,   self->changed,
                         self->qualities, self->signs, self->was_bad};
  for (int i = 0; i < WADG_COUNT(parts); i++) free(parts[i]);
}

/* The pairs of an element's vertices that span an edge. */
#define FOR_EACH_EDGE(a, b, mesh, element)                                                         \
  for (int a = 0; (a) < wadg_element_topology(mesh, element)->vertices; (a)++)                     \
    for (int b = 0; (b) < (a); (b)++)                                                              \
      if (wadg_is_edge(wadg_element_shape(mesh, element), a, b))

static const int *vertices_of(const relaxation *self, int element) {
  return wadg_element_vertices(self->mesh, element);
}

/* Or -1, if no curved element has that edge. */
static int edge_between(const relaxation *self, int a, int b) {
  const vertex_record wanted = wadg_vertex_record(2, (int[]){a, b}, 0),
                      *found = wadg_find_record(self->edges, self->edge_count, &wanted);
  return found ? (int)(found - self->edges) : -1;
}

static wadg_status prepare(relaxation *self, wadg_error *error) {
  const wadg_mesh *mesh = self->mesh;
  self->length = (size_t)wadg_space_size(mesh->shape, mesh->order) * self->dimension;
  const size_t edges = wadg_edge_count(mesh->shape) * (size_t)mesh->curved_count;
  WADG_ALLOCATE(self->original, self->length * mesh->curved_count);
  WADG_ALLOCATE(self->edges, edges);
  WADG_ALLOCATE(self->kept, edges);
  WADG_ALLOCATE(self->changed, edges);
  WADG_ALLOCATE(self->qualities, mesh->element_count);
  WADG_ALLOCATE(self->was_bad, mesh->element_count);
  memcpy(self->original, mesh->nodes, sizeof(double) * self->length * mesh->curved_count);
  wadg_lattice_points(wadg_simplex_of(mesh->shape), mesh->order, self->lattices[0]);
  wadg_lattice_points(mesh->shape, mesh->order, self->lattices[1]);
  for (int e = 0; e < mesh->element_count; e++) {
    if (mesh->curved[e] < 0) continue;
    FOR_EACH_EDGE (a, b, mesh, e) {
      self->kept[self->edge_count] = 1;
      self->edges[self->edge_count++] =
          wadg_vertex_record(2, (int[]){vertices_of(self, e)[a], vertices_of(self, e)[b]}, e);
    }
  }
  wadg_sort_records(self->edges, self->edge_count);
  return WADG_OK;
}

static bool lower(relaxation *self, int edge, double share) {
  if (edge < 0 || self->kept[edge] <= share) return false;
  self->kept[edge] = share;
  return self->changed[edge] = true;
}

/* An edge of a periodic face keeps what its image does. Returns whether any had to change. */
static bool match_images(relaxation *self) {
  const wadg_mesh *mesh = self->mesh;
  bool changed = false;
  for (int face = 0; face < wadg_first_facet(mesh); face++) {
    if (!wadg_mesh_is_periodic(mesh, face)) continue;
    int own[WADG_MAX_FACE_VERTICES], images[WADG_MAX_FACE_VERTICES];
    const int corners = wadg_face_images(mesh, face, own, images);
    for (int i = 0; i < corners; i++) {
      const int next = (i + 1) % corners, edge = edge_between(self, own[i], own[next]);
      if (edge >= 0)
        changed |= lower(self, edge_between(self, images[i], images[next]), self->kept[edge]);
    }
  }
  return changed;
}

/* Places an element's nodes anew if one of its edges has changed, and says whether. */
static bool reshape(const relaxation *self, int element) {
  const wadg_mesh *mesh = self->mesh;
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const size_t dimension = self->dimension, start = mesh->curved[element] * self->length,
               length = wadg_space_size(shape, mesh->order) * dimension;
  double kept[WADG_MAX_VERTICES][WADG_MAX_VERTICES] = {{0}};
  bool changed = false;
  FOR_EACH_EDGE (a, b, mesh, element) {
    const int edge =
        edge_between(self, vertices_of(self, element)[a], vertices_of(self, element)[b]);
    kept[a][b] = self->kept[edge];
    changed = changed || self->changed[edge];
  }
  for (size_t at = 0; changed && at < length; at += dimension) {
    double shares[WADG_MAX_VERTICES], straight[3], sum = 0, total = 0;
    wadg_vertex_shares(shape, self->lattices[wadg_is_tensor(shape)] + at, shares);
    wadg_straight_position(mesh, element, shares, straight);
    FOR_EACH_EDGE (a, b, mesh, element) {
      sum += kept[a][b] * shares[a] * shares[b];
      total += shares[a] * shares[b];
    }
    const double lost = total > 1e-9 ? 1 - sum / total : 0;
    for (size_t d = 0; d < dimension; d++)
      mesh->nodes[start + at + d] =
          self->original[start + at + d] + lost * (straight[d] - self->original[start + at + d]);
  }
  return changed;
}

/* Returns whether there was anything left to relax. */
static bool relax_once(relaxation *self) {
  const wadg_mesh *mesh = self->mesh;
  bool relaxed = false;
  memset(self->changed, 0, self->edge_count * sizeof *self->changed);
  for (int e = 0; e < mesh->element_count; e++) {
    if (mesh->curved[e] < 0 || !wadg_is_tangled(mesh, self->signs, e)) continue;
    self->was_bad[e] = true;
    FOR_EACH_EDGE (a, b, mesh, e) {
      const int edge = edge_between(self, vertices_of(self, e)[a], vertices_of(self, e)[b]);
      const double share = RELAXATION * self->kept[edge];
      if (!self->changed[edge]) relaxed |= lower(self, edge, share < LEAST_KEPT ? 0 : share);
    }
  }
  while (mesh->periodic_faces && match_images(self)) {
  }
  for (int e = 0; e < mesh->element_count; e++)
    self->qualities[e] = mesh->curved[e] < 0 || !reshape(self, e) ? -1
                         : self->was_bad[e]                       ? LEAST_QUALITY
                                                                  : 0;
  return relaxed;
}

static double conclude(const relaxation *self, int tangled) {
  wadg_mesh *mesh = self->mesh;
  const int dimension = self->dimension;
  double farthest = 0, x[3] = {0, 0, mesh->plane};
  for (size_t at = 0; at < self->length * mesh->curved_count; at += dimension) {
    const double moved = wadg_distance(dimension, mesh->nodes + at, self->original + at);
    if (moved > farthest) memcpy(x, self->original + at, dimension * sizeof(double));
    farthest = fmax(farthest, moved);
  }
  mesh->curved_count = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    double nodes[MAX_NODES * 3];
    if (mesh->curved[e] >= 0 && wadg_mesh_nodes(mesh, e, nodes))
      wadg_mesh_keep_if_curved(mesh, e, nodes);
  }
  wadg_mesh_remark(
      mesh, true,
      "%d tangled element%s mended by relaxing the curvature there. The surface moved "
      "by up to %.3g, near (%.6g, %.6g, %.6g); a finer mesh there would keep its shape",
      tangled, tangled == 1 ? " was" : "s were", farthest, x[0], x[1], x[2]);
  return farthest;
}

wadg_status wadg_mesh_relax(wadg_mesh *mesh, double *moved, wadg_error *error) {
  WADG_CLEANUP(release)
  relaxation self = {.mesh = mesh, .dimension = wadg_topology_of(mesh->shape)->dimension};
  WADG_ALLOCATE(self.signs, mesh->element_count);
  WADG_TRY(wadg_mesh_signs(mesh, NULL, self.signs, error));
  const int tangled = wadg_count_tangled(mesh, self.signs);
  if (!tangled) return wadg_judge_signs(mesh, self.signs, "", error);
  WADG_TRY(prepare(&self, error));
  while (relax_once(&self)) WADG_TRY(wadg_mesh_signs(mesh, self.qualities, self.signs, error));
  const double farthest = conclude(&self, tangled);
  WADG_TRY(
      wadg_mesh_validate(mesh, "Straightening them does not help, so mesh again there", error));
  if (moved) *moved = farthest;
  return WADG_OK;
}
