/* A tree of boxes over the elements, and the searches that it makes quick. */
#include "mesh_parts.h"

enum { LEAF = 4 };
/* A point of the true wall can lie this far outside the polynomial one, in reference coordinates.
 */
static const double MOST_OUTSIDE = 0.02, INSIDE = 1e-9;

/* Node 1 is the root, and node n's halves are 2n and 2n + 1. Leaves cut the Hilbert curve. */
struct wadg_mesh_index {
  const wadg_mesh *mesh;
  int leaves, *elements;
  wadg_box *nodes, *boxes; /* the elements' boxes, in the curve's order */
};

static wadg_box padded_box(const wadg_mesh *mesh, int element) {
  wadg_box box;
  const double size = wadg_mesh_bounds(mesh, element, box.low, box.high);
  return wadg_box_grown(box, (mesh->curved[element] < 0 ? 0.04 : 0.15) * size);
}

static void enclose(wadg_box *box, const wadg_box *part) {
  for (int d = 0; d < 3; d++) {
    box->low[d] = WADG_MIN(box->low[d], part->low[d]);
    box->high[d] = WADG_MAX(box->high[d], part->high[d]);
  }
}

static bool meet(const wadg_box *a, const wadg_box *b) {
  for (int d = 0; d < 3; d++)
    if (!(a->low[d] <= b->high[d] && b->low[d] <= a->high[d])) return false;
  return true;
}

static wadg_status build_tree(const wadg_mesh *mesh, wadg_mesh_index *index, wadg_error *error) {
  index->mesh = mesh;
  for (index->leaves = 1; index->leaves * LEAF < mesh->element_count;) index->leaves *= 2;
  WADG_ALLOCATE(index->elements, mesh->element_count);
  WADG_ALLOCATE(index->boxes, mesh->element_count);
  WADG_ALLOCATE(index->nodes, 2 * index->leaves);
  WADG_TRY(wadg_mesh_locality_order(mesh, index->elements, error));
  for (int node = 0; node < 2 * index->leaves; node++)
    index->nodes[node] = wadg_box_grown((wadg_box){{0}, {0}}, -INFINITY);
  for (int i = 0; i < mesh->element_count; i++) {
    index->boxes[i] = padded_box(mesh, index->elements[i]);
    enclose(&index->nodes[index->leaves + i / LEAF], &index->boxes[i]);
  }
  for (int node = 2 * index->leaves - 1; node > 1; node--)
    enclose(&index->nodes[node / 2], &index->nodes[node]);
  return WADG_OK;
}

wadg_status wadg_mesh_index_create(const wadg_mesh *mesh, wadg_mesh_index **result,
                                   wadg_error *error) {
  wadg_mesh_index *index = NULL;
  WADG_ALLOCATE(index, 1);
  const wadg_status status = build_tree(mesh, index, error);
  if (status == WADG_OK)
    *result = index;
  else
    wadg_mesh_index_destroy(&index);
  return status;
}

void wadg_mesh_index_destroy(wadg_mesh_index **index) {
  if (!*index) return;
  free((*index)->elements);
  free((*index)->boxes);
  free((*index)->nodes);
  free(*index);
  *index = NULL;
}

static void descend(const wadg_mesh_index *index, int node, const wadg_box *box,
                    wadg_element_visitor *visit, void *user) {
  if (!meet(&index->nodes[node], box)) return;
  if (node < index->leaves) {
    descend(index, 2 * node, box, visit, user);
    descend(index, 2 * node + 1, box, visit, user);
    return;
  }
  const int first = (node - index->leaves) * LEAF;
  for (int i = first; i < WADG_MIN(first + LEAF, index->mesh->element_count); i++)
    if (meet(&index->boxes[i], box)) visit(user, index->elements[i]);
}

void wadg_mesh_index_visit(const wadg_mesh_index *index, wadg_box box, wadg_element_visitor *visit,
                           void *user) {
  descend(index, 1, &box, visit, user);
}

typedef struct {
  const wadg_mesh *mesh;
  const double *position;
  int element;
  double outside, point[3];
} location;

/* Among the elements that hold the position, the first in the mesh wins. */
static void try_element(void *user, int element) {
  location *best = (location *)user;
  if (best->outside <= INSIDE && element > best->element) return;
  double point[3] = {0};
  const double outside = fmax(wadg_mesh_invert(best->mesh, element, best->position, point), INSIDE);
  if (!(outside < best->outside || (outside == best->outside && element < best->element))) return;
  best->element = element;
  best->outside = outside;
  memcpy(best->point, point, sizeof point);
}

static int conclude(const location *best, double *point) {
  if (best->element >= 0)
    memcpy(point, best->point, wadg_topology_of(best->mesh->shape)->dimension * sizeof(double));
  return best->element;
}

int wadg_mesh_index_locate(const wadg_mesh_index *index, const double *position, double *point) {
  location best = {index->mesh, position, -1, MOST_OUTSIDE, {0}};
  wadg_mesh_index_visit(index, wadg_box_at(index->mesh, position), try_element, &best);
  return conclude(&best, point);
}

int wadg_mesh_locate(const wadg_mesh *mesh, const double *position, double *point) {
  location best = {mesh, position, -1, MOST_OUTSIDE, {0}};
  const wadg_box spot = wadg_box_at(mesh, position);
  for (int e = 0; e < mesh->element_count && best.outside > INSIDE; e++) {
    const wadg_box box = padded_box(mesh, e);
    if (meet(&box, &spot)) try_element(&best, e);
  }
  return conclude(&best, point);
}

/* A pattern search over the shares of the face's vertices. */
static double distance_to_face(const wadg_mesh *mesh, int face, const double *position) {
  const wadg_topology *topology = wadg_topology_of(wadg_face_shape(mesh, face));
  const int corners = topology->face_vertices;
  double shares[WADG_MAX_FACE_VERTICES] = {1}, nearest = INFINITY;
  for (double step = 0.5; step > 1e-9;) {
    const double before = nearest;
    for (int move = 0; move < corners * corners; move++) {
      double trial[WADG_MAX_FACE_VERTICES], x[3] = {0};
      memcpy(trial, shares, sizeof trial);
      const double moved = fmin(step, trial[move / corners]);
      trial[move / corners] -= moved;
      trial[move % corners] += moved;
      wadg_face_position(mesh, face, trial, x);
      const double distance = wadg_distance(topology->dimension, x, position);
      if (distance < nearest * (1 - 1e-12)) memcpy(shares, trial, sizeof trial), nearest = distance;
    }
    if (nearest == before) step /= 2;
  }
  return nearest;
}

double wadg_mesh_distance(const wadg_mesh *mesh, const double *position) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  double nearest = INFINITY;
  for (int v = 0; v < mesh->element_count * topology->vertices; v++)
    nearest = fmin(
        nearest, wadg_distance(topology->dimension, position,
                               mesh->positions + (size_t)mesh->vertices[v] * topology->dimension));
  for (int face = 0; face < mesh->element_count * topology->faces; face++) {
    if (mesh->neighbors[face] != WADG_WALL && !wadg_mesh_is_periodic(mesh, face)) continue;
    const wadg_box box = padded_box(mesh, face / topology->faces);
    double closest[3] = {0};
    for (int d = 0; d < topology->dimension; d++)
      closest[d] = fmax(box.low[d], fmin(position[d], box.high[d]));
    if (wadg_distance(topology->dimension, position, closest) < nearest)
      nearest = fmin(nearest, distance_to_face(mesh, face, position));
  }
  return nearest;
}
