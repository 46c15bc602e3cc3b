/* Finds where faces of different shapes or sizes lie on one another, and divides them into facets.
 */
#include "mesh_internal.h"

/* As a share of a face. Files round positions. */
static const double CLOSE = 1e-6;

/* A face as origin + u edges[0] + v edges[1] + w edges[2]. The last is normal to it, and as long as
   the first. In two dimensions the second is along z. */
typedef struct {
  double origin[3], edges[3][3];
} face_frame;

static face_frame frame_of(const wadg_mesh *mesh, int face) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  int vertices[WADG_MAX_FACE_VERTICES] = {0};
  const int last = WADG_MAX(wadg_face_vertices(mesh, face, vertices) - 1, 0);
  face_frame frame = {{0}, {{0}, {0, 0, 1}}};
  double(*edges)[3] = frame.edges;
  for (int d = 0; d < dimension; d++) {
    frame.origin[d] = wadg_vertex_position(mesh, vertices[0])[d];
    edges[0][d] = wadg_vertex_position(mesh, vertices[1])[d] - frame.origin[d];
    if (dimension == 3)
      edges[1][d] = wadg_vertex_position(mesh, vertices[last])[d] - frame.origin[d];
  }
  for (int d = 0; d < 3; d++)
    edges[2][d] = edges[0][(d + 1) % 3] * edges[1][(d + 2) % 3] -
                  edges[0][(d + 2) % 3] * edges[1][(d + 1) % 3];
  const double scale =
      wadg_distance(3, edges[0], (double[3]){0}) / wadg_distance(3, edges[2], (double[3]){0});
  for (int d = 0; d < 3; d++) edges[2][d] *= scale;
  return frame;
}

static void position_in(const face_frame *frame, const double along[2], double position[3]) {
  for (int d = 0; d < 3; d++)
    position[d] = frame->origin[d] + along[0] * frame->edges[0][d] + along[1] * frame->edges[1][d];
}

/* Facets then lie exactly alike in their faces, and share their projections. */
static double snap_to_fraction(double share) {
  enum { LARGEST_DENOMINATOR = 48 };
  for (int n = 1; n <= LARGEST_DENOMINATOR; n++)
    if (fabs(share - round(share * n) / n) < CLOSE) return round(share * n) / n;
  return share;
}

/* Returns whether the position is in the face's plane. */
static bool place_in(face_frame *frame, const double position[3], double along[2]) {
  double offset[3], shares[3];
  for (int d = 0; d < 3; d++) offset[d] = position[d] - frame->origin[d];
  wadg_decompose(3, frame->edges, offset, shares);
  along[0] = snap_to_fraction(shares[0]), along[1] = snap_to_fraction(shares[1]);
  return fabs(shares[2]) < CLOSE;
}

bool wadg_face_is_affine(const wadg_mesh *mesh, int face) {
  const int element = wadg_element_of_face(mesh, face), order = mesh->order;
  if (mesh->curved[element] < 0) return true;
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const face_frame frame = frame_of(mesh, face);
  const double size = wadg_distance(3, frame.edges[0], (double[3]){0});
  for (int j = 0; j <= (wadg_topology_of(shape)->dimension == 3 ? order : 0); j++)
    for (int i = 0; i <= (shape == WADG_TET ? order - j : order); i++) {
      const double along[2] = {(double)i / order, (double)j / order};
      double point[3] = {0}, mapped[3] = {0}, flat[3];
      wadg_point_on_face(shape, wadg_face_in_element(mesh, face), along, point);
      wadg_mesh_map(mesh, element, point, mapped);
      position_in(&frame, along, flat);
      if (!(wadg_distance(3, mapped, flat) < CLOSE * size)) return false;
    }
  return true;
}

/* A facet, and the face or other face's facet that it meets. */
typedef struct {
  wadg_mesh_facet facet;
  int other_face; /* if it meets that whole, and otherwise -1 */
  int pair;       /* the same for two facets that meet, or their place in the order of finding */
} overlap;

typedef struct {
  size_t count, capacity;
  overlap *items;
} overlap_list;

static void free_overlaps(overlap_list *list) { free(list->items); }

static wadg_status add_overlap(overlap_list *list, overlap found, wadg_error *error) {
  WADG_TRY(wadg_reserve(&list->items, &list->capacity, list->count + 1, sizeof found, error));
  list->items[list->count++] = found;
  return WADG_OK;
}

static int compare_overlaps(const void *left, const void *right) {
  const overlap *a = left, *b = right;
  return a->facet.face != b->facet.face ? a->facet.face - b->facet.face : a->pair - b->pair;
}

static int64_t tag_of(const wadg_mesh *mesh, int face) {
  return mesh->tags[wadg_element_of_face(mesh, face)];
}

static wadg_status check_covered(const wadg_mesh *mesh, const overlap_list *list,
                                 wadg_error *error) {
  double share = 0;
  for (const overlap *at = list->items, *end = at + list->count; at < end; at++) {
    share += wadg_facet_share(&at->facet);
    if (at + 1 < end && at[1].facet.face == at->facet.face) continue;
    WADG_CHECK_INPUT(fabs(share - 1) < 100 * CLOSE,
                     "the faces that meet element %" PRId64
                     " at a joint cover %.4g%% of its face, and must cover it once",
                     tag_of(mesh, at->facet.face), 100 * share);
    share = 0;
  }
  return WADG_OK;
}

static void link_in_order(wadg_mesh *mesh, int face, int other) {
  mesh->neighbors[face] = WADG_LINK_STRIDE * other,
  mesh->neighbors[other] = WADG_LINK_STRIDE * face;
}

static wadg_status add_facets(wadg_mesh *mesh, overlap_list *list, wadg_error *error) {
  if (!list->count) return WADG_OK;
  qsort(list->items, list->count, sizeof *list->items, compare_overlaps);
  WADG_TRY(check_covered(mesh, list, error));
  size_t facets = mesh->facet_count, links = wadg_first_facet(mesh) + facets;
  WADG_CHECK_INPUT(links + list->count <= INT32_MAX / WADG_LINK_STRIDE,
                   "the mesh has too many faces, with those of its joints");
  WADG_SCRATCH(int, waiting, list->count); /* the first facet of each pair */
  WADG_TRY(wadg_reserve(&mesh->facets, &facets, facets + list->count, sizeof *mesh->facets, error));
  WADG_TRY(
      wadg_reserve(&mesh->neighbors, &links, links + list->count, sizeof *mesh->neighbors, error));
  for (const overlap *at = list->items; at < list->items + list->count; at++) {
    const int number = wadg_first_facet(mesh) + mesh->facet_count;
    mesh->facets[mesh->facet_count++] = at->facet;
    if (mesh->neighbors[at->facet.face] == WADG_WALL)
      mesh->neighbors[at->facet.face] = WADG_LINK_STRIDE * number;
    if (at->other_face >= 0 || waiting[at->pair])
      link_in_order(mesh, number, at->other_face >= 0 ? at->other_face : waiting[at->pair]);
    waiting[at->pair] = number;
  }
  return WADG_OK;
}

/* ---- Faces that share their vertices ---- */

static wadg_status add_shared(const wadg_mesh *mesh, int face, int other, overlap_list *list,
                              wadg_error *error) {
  static const double places[WADG_MAX_FACE_VERTICES][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  int own[WADG_MAX_FACE_VERTICES], theirs[WADG_MAX_FACE_VERTICES];
  const int own_count = wadg_face_vertices(mesh, face, own),
            count = wadg_face_vertices(mesh, other, theirs);
  WADG_CHECK_INPUT(count == 2 ||
                       (wadg_face_is_affine(mesh, face) && wadg_face_is_affine(mesh, other)),
                   "hexahedron %" PRId64 " and tetrahedron %" PRId64
                   " cannot be joined, since the face between them is not a flat parallelogram",
                   tag_of(mesh, face), tag_of(mesh, other));
  overlap found = {{face, wadg_face_shape(mesh, other), {{0}}}, other, (int)list->count};
  for (int i = 0; i < WADG_MIN(count, 3); i++)
    for (int v = 0; v < own_count; v++)
      if (own[v] == theirs[i]) memcpy(found.facet.corners[i], places[v], sizeof places[v]);
  return add_overlap(list, found, error);
}

wadg_status wadg_join_shapes(wadg_mesh *mesh, wadg_error *error) {
  const int total = wadg_first_facet(mesh);
  WADG_SCOPED vertex_record *records = NULL;
  WADG_CLEANUP(free_overlaps) overlap_list list = {0};
  WADG_TRY(wadg_face_table(mesh, &records, error));
  for (int face = 0; face < total; face++) {
    if (mesh->neighbors[face] != WADG_WALL || !wadg_is_tensor(wadg_face_shape(mesh, face)))
      continue;
    int own[WADG_MAX_FACE_VERTICES] = {0};
    const int count = wadg_face_vertices(mesh, face, own);
    for (int first = 0; first < (count == 2 ? 1 : 4); first++) {
      const int part[3] = {own[first], own[(first + 1) % 4], own[(first + 2) % 4]};
      const vertex_record wanted = wadg_vertex_record(WADG_MIN(count, 3), part, 0);
      for (const vertex_record *at = wadg_find_record(records, total, &wanted);
           at && at < records + total && wadg_same_vertices(at, &wanted); at++)
        if (at->owner != face && mesh->neighbors[at->owner] == WADG_WALL)
          WADG_TRY(add_shared(mesh, face, at->owner, &list, error));
    }
  }
  return add_facets(mesh, &list, error);
}

/* ---- Faces that only lie on one another ---- */

typedef struct {
  const wadg_mesh *mesh;
  const bool *may_join;
  int face;
  face_frame frame;
  overlap_list found;
  wadg_status status;
  wadg_error *error;
} search;

static void free_search(search *self) { free(self->found.items); }

static bool is_whole(const wadg_mesh_facet *facet) { return wadg_facet_share(facet) > 1 - CLOSE; }

/* A simplex's face is a facet as it is. */
static wadg_status meet_simplex(search *self, wadg_mesh_facet facet, int other, wadg_error *error) {
  const int count = wadg_topology_of(facet.shape)->face_vertices;
  double middle[2] = {0};
  for (int i = 0; i < 2 * count; i++) middle[i % 2] += facet.corners[i / 2][i % 2] / count;
  if (fmin(middle[0], middle[1]) < 0 || fmax(middle[0], middle[1]) >= 1) return WADG_OK;
  for (int i = 0; i < 2 * count; i++)
    WADG_CHECK_INPUT(facet.corners[i / 2][i % 2] >= 0 && facet.corners[i / 2][i % 2] <= 1,
                     "at a joint, a face of element %" PRId64
                     " reaches beyond that of element %" PRId64 ", and must lie within it",
                     tag_of(self->mesh, other), tag_of(self->mesh, self->face));
  return add_overlap(&self->found, (overlap){facet, other, (int)self->found.count}, error);
}

/* Clips the other face, which is `facet`, to ours. Each pair is found from both sides, and is kept
   by the one that is divided, or else by the first. */
static wadg_status meet_tensor(search *self, wadg_mesh_facet facet, int other, wadg_error *error) {
  double edges[2][2];
  wadg_facet_edges(&facet, edges);
  const bool is_parallel = edges[0][0] * edges[0][1] == 0 && edges[1][0] * edges[1][1] == 0;
  for (int i = 0; i < 6; i++)
    facet.corners[i / 2][i % 2] = fmin(fmax(facet.corners[i / 2][i % 2], 0), 1);
  if (wadg_facet_share(&facet) < CLOSE) return WADG_OK;
  WADG_CHECK_INPUT(is_parallel,
                   "the faces of elements %" PRId64 " and %" PRId64
                   " meet at a joint, but their edges are not parallel",
                   tag_of(self->mesh, self->face), tag_of(self->mesh, other));
  wadg_mesh_facet theirs = {other, facet.shape, {{0}}};
  face_frame frame = frame_of(self->mesh, other);
  for (int i = 0; i < wadg_topology_of(facet.shape)->dimension; i++) {
    double position[3];
    position_in(&self->frame, facet.corners[i], position);
    place_in(&frame, position, theirs.corners[i]);
  }
  if (is_whole(&facet) == is_whole(&theirs) ? other < self->face : is_whole(&facet)) return WADG_OK;
  const int pair = (int)self->found.count;
  WADG_TRY(
      add_overlap(&self->found, (overlap){facet, is_whole(&theirs) ? other : -1, pair}, error));
  return is_whole(&theirs) ? WADG_OK
                           : add_overlap(&self->found, (overlap){theirs, -1, pair}, error);
}

static void meet_element(void *user, int element) {
  search *self = user;
  const wadg_mesh *mesh = self->mesh;
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  for (int other = wadg_first_face(mesh, element); other < wadg_first_face(mesh, element + 1);
       other++) {
    if (!self->may_join[other] || other == self->face || self->status != WADG_OK) continue;
    const face_frame theirs = frame_of(mesh, other);
    wadg_mesh_facet facet = {self->face, wadg_face_shape(mesh, other), {{0}}};
    bool is_in_plane = true;
    for (int i = 0; is_in_plane && i < dimension; i++) {
      double position[3];
      position_in(&theirs, (double[2]){i == 1, i == 2}, position);
      is_in_plane = place_in(&self->frame, position, facet.corners[i]);
    }
    if (is_in_plane)
      self->status = (wadg_is_tensor(facet.shape) ? meet_tensor : meet_simplex)(self, facet, other,
                                                                                self->error);
  }
}

static wadg_box box_around(const wadg_mesh *mesh, const face_frame *frame) {
  wadg_box box = wadg_box_at(mesh, frame->origin);
  for (int k = 0; k + 1 < wadg_topology_of(mesh->shape)->dimension; k++)
    for (int d = 0; d < 3; d++)
      (frame->edges[k][d] < 0 ? box.low : box.high)[d] += frame->edges[k][d];
  return box;
}

wadg_status wadg_mesh_join(wadg_mesh *mesh, const wadg_mesh_group *group, wadg_error *error) {
  const int total = wadg_first_facet(mesh);
  WADG_CHECK_INPUT(group->dimension == wadg_topology_of(mesh->shape)->dimension - 1,
                   "only faces can be joined, and the group '%s' has none", group->name);
  WADG_SCRATCH(bool, may_join, total);
  for (const int *face = group->members; face < group->members + group->count; face++) {
    may_join[*face] = mesh->neighbors[*face] == WADG_WALL;
    WADG_CHECK_INPUT(!may_join[*face] || wadg_face_is_affine(mesh, *face),
                     "a face of element %" PRId64
                     " is in the group '%s', but is not flat with evenly spaced nodes",
                     tag_of(mesh, *face), group->name);
  }
  WADG_CLEANUP(wadg_mesh_index_destroy) wadg_mesh_index *index = NULL;
  WADG_TRY(wadg_mesh_index_create(mesh, &index, error));
  WADG_CLEANUP(free_search) search self = {.mesh = mesh, .may_join = may_join, .error = error};
  for (self.face = 0; self.face < total; self.face++) {
    if (!may_join[self.face] || !wadg_is_tensor(wadg_face_shape(mesh, self.face))) continue;
    self.frame = frame_of(mesh, self.face);
    wadg_mesh_index_visit(index, box_around(mesh, &self.frame), meet_element, &self);
    WADG_TRY(self.status);
  }
  WADG_TRY(add_facets(mesh, &self.found, error));
  for (int face = 0; face < total; face++)
    WADG_CHECK_INPUT(!may_join[face] || mesh->neighbors[face] != WADG_WALL,
                     "a face of element %" PRId64
                     " is in the group '%s', but no face there can be joined to it",
                     tag_of(mesh, face), group->name);
  return WADG_OK;
}
