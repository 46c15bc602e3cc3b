/* Finds parts that overlap, or touch without being joined. Either way a point of one part's wall
   lies in an element of the other. They only touch if a wall faces it there. */
#include "hull.h"

/* Shares of an element's height: what counts as no gap, and as no overlap between flat walls. */
static const double CLOSED = 1e-6, GRAZING = 1e-3;

/* A patch gains at most one corner from each plane that clips it. */
enum { CORNERS = WADG_MAX_FACE_VERTICES, PATCH_CORNERS = CORNERS + WADG_MAX_FACES };

typedef struct {
  const wadg_mesh *mesh;
  const wadg_mesh_index *index;
  double *bulges; /* of each element; negative until asked for */
} survey;

/* A wall face under examination. */
typedef struct {
  const survey *all;
  const wadg_topology *topology; /* of its element */
  int face, element, side, vertices[CORNERS];
  hull own;
  double corners[CORNERS][3], samples[CORNERS + 1][3];
  wadg_mesh_contact contact; /* `other` is -1 until one is found */
  int overlapped;            /* an element, or -1 */
  double at[3];              /* the point last found inside another element */
  double turn;               /* scratch for the searches below */
  int facing;
} wall;

static double bulge(const survey *all, int element) {
  if (all->bulges[element] < 0) all->bulges[element] = wadg_bulge_of(all->mesh, element);
  return all->bulges[element];
}

static wall open_wall(const survey *all, int face) {
  const wadg_topology *topology = wadg_topology_of(wadg_face_shape(all->mesh, face));
  wall self = {.all = all,
               .topology = topology,
               .face = face,
               .element = wadg_element_of_face(all->mesh, face),
               .side = wadg_face_in_element(all->mesh, face),
               .contact = {face, -1, {0}},
               .overlapped = -1};
  self.own = wadg_hull_of(all->mesh, self.element);
  wadg_face_vertices(all->mesh, face, self.vertices);
  for (int i = 0; i < topology->face_vertices; i++)
    memcpy(self.corners[i], wadg_vertex_position(all->mesh, self.vertices[i]),
           topology->dimension * sizeof(double));
  return self;
}

static wadg_box box_of(const wall *self, double margin) {
  wadg_box box = wadg_box_at(self->all->mesh, self->corners[0]);
  for (int i = 1; i < self->topology->face_vertices; i++)
    for (int d = 0; d < 3; d++) {
      box.low[d] = fmin(box.low[d], self->corners[i][d]);
      box.high[d] = fmax(box.high[d], self->corners[i][d]);
    }
  return wadg_box_grown(box, margin);
}

static bool has_vertex_of(const wall *self, const int *vertices, int count) {
  for (int i = 0; i < self->topology->face_vertices * count; i++)
    if (self->vertices[i / count] == vertices[i % count]) return true;
  return false;
}

static double cosine(const wall *self, const hull *other, int side) {
  const double *a = self->own.inward[self->side], *b = other->inward[side];
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A wall that turns by less than 60 degrees from face to face is taken to be smooth. */
static void note_turn(void *user, int element) {
  wall *self = user;
  const wadg_mesh *mesh = self->all->mesh;
  for (int side = 0; side < wadg_element_topology(mesh, element)->faces; side++) {
    int vertices[CORNERS];
    const int face = wadg_first_face(mesh, element) + side,
              count = wadg_face_vertices(mesh, face, vertices);
    if (mesh->neighbors[face] != WADG_WALL || !has_vertex_of(self, vertices, count)) continue;
    const hull other = wadg_hull_of(mesh, element);
    const double alike = cosine(self, &other, side);
    if (alike > 0.49) self->turn = fmax(self->turn, acos(fmin(alike, 1)));
  }
}

/* How far a face may be from the surface that it stands for. */
static double uncertainty(const survey *all, int face) {
  wall self = open_wall(all, face);
  wadg_mesh_index_visit(all->index, box_of(&self, 0), note_turn, &self);
  return GRAZING * self.own.height[self.side] +
         fmax(self.turn * self.own.size / 4, bulge(all, self.element));
}

static void look_for_facing_wall(void *user, int element) {
  wall *self = user;
  const survey *all = self->all;
  const wadg_mesh *mesh = all->mesh;
  for (int side = 0; self->facing < 0 && side < wadg_element_topology(mesh, element)->faces;
       side++) {
    const int face = wadg_first_face(mesh, element) + side;
    if (mesh->neighbors[face] != WADG_WALL || element == self->element) continue;
    const hull other = wadg_hull_of(mesh, element);
    if (cosine(self, &other, side) > -0.4) continue;
    /* The point's foot on the face's plane must lie on the face, or nearly. */
    const double depth = wadg_hull_depth(&other, side, self->at);
    double foot[3];
    for (int d = 0; d < 3; d++) foot[d] = self->at[d] - depth * other.inward[side][d];
    bool is_over = true;
    for (int f = 0; f < other.faces; f++)
      is_over = is_over && wadg_hull_depth(&other, f, foot) >= -0.2 * other.height[f];
    if (is_over &&
        fabs(depth) <= bulge(all, element) + uncertainty(all, face) + uncertainty(all, self->face))
      self->facing = face;
  }
}

static void try_position(wall *self, int element, const double position[3]) {
  const survey *all = self->all;
  double point[3];
  if (self->overlapped >= 0 || wadg_mesh_invert(all->mesh, element, position, point) > 4 * CLOSED)
    return;
  memcpy(self->at, position, sizeof self->at);
  self->facing = -1;
  const double reach = 0.3 * fmax(self->own.size, wadg_hull_of(all->mesh, element).size);
  look_for_facing_wall(self, element);
  if (self->facing < 0)
    wadg_mesh_index_visit(all->index, wadg_box_grown(wadg_box_at(all->mesh, position), reach),
                          look_for_facing_wall, self);
  if (self->facing < 0) self->overlapped = element;
  if (self->facing < 0 || self->contact.other < 0) {
    self->contact.other = self->facing;
    memcpy(self->contact.position, position, sizeof self->contact.position);
  }
}

/* A convex part of a face, by the shares of the face's vertices in each of its corners. */
typedef struct {
  int count;
  double shares[PATCH_CORNERS][CORNERS];
} patch;

/* Keeps the part where a linear function, given at the face's vertices, is not negative. */
static patch clip(const patch *whole, const double values[CORNERS]) {
  patch kept = {0};
  for (int i = 0; i < whole->count; i++) {
    const double *from = whole->shares[i], *to = whole->shares[(i + 1) % whole->count];
    double here = 0, next = 0;
    for (int k = 0; k < CORNERS; k++) here += from[k] * values[k], next += to[k] * values[k];
    if (here >= 0 && kept.count < PATCH_CORNERS)
      memcpy(kept.shares[kept.count++], from, sizeof kept.shares[0]);
    if ((here >= 0) == (next >= 0) || kept.count == PATCH_CORNERS) continue;
    for (int k = 0; k < CORNERS; k++)
      kept.shares[kept.count][k] = from[k] + (to[k] - from[k]) * here / (here - next);
    kept.count++;
  }
  return kept;
}

/* Returns the patch's share of the face, and a point inside it. */
static double measure(const patch *part, int corners, double middle[CORNERS]) {
  double sum = 0;
  for (int i = 0; i < part->count; i++) {
    const double *a = part->shares[i], *b = part->shares[(i + 1) % part->count];
    if (corners == 2) sum += fabs(a[1] - b[1]) / 2;
    if (corners == 3) sum += a[1] * b[2] - a[2] * b[1];
    if (corners == 4) sum += ((a[1] + a[2]) * (b[2] + b[3]) - (a[2] + a[3]) * (b[1] + b[2])) / 2;
    for (int k = 0; k < CORNERS; k++) middle[k] += a[k] / part->count;
  }
  return fabs(sum);
}

/* The point of the wall that stands for these shares of its vertices, unless it is on an edge. */
static bool place_inside(const wall *self, const double shares[CORNERS], double position[3]) {
  static const double EDGE = 1e-3;
  const wadg_mesh *mesh = self->all->mesh;
  const int corners = self->topology->face_vertices;
  if (corners < 4) {
    if (!(fmin(fmin(shares[0], shares[1]), shares[corners - 1]) > EDGE)) return false;
    wadg_face_position(mesh, self->face, shares, position);
    return true;
  }
  /* Unless the face is a parallelogram, its mapping does not keep shares. */
  double straight[3] = {0}, point[3];
  for (int k = 0; k < corners; k++)
    for (int d = 0; d < 3; d++) straight[d] += shares[k] * self->corners[k][d];
  if (isinf(wadg_mesh_invert(mesh, self->element, straight, point)))
    wadg_blend_vertices(mesh->shape, corners, self->topology->face[self->side], shares, point);
  const int across = self->side / 2;
  point[across] = self->side % 2 ? 1 : -1;
  if (fmax(fabs(point[(across + 1) % 3]), fabs(point[(across + 2) % 3])) > 1 - 2 * EDGE)
    return false;
  wadg_mesh_map(mesh, self->element, point, position);
  return true;
}

static void try_element(void *user, int element) {
  wall *self = user;
  const survey *all = self->all;
  const wadg_topology *topology = self->topology;
  if (element == self->element || self->overlapped >= 0) return;
  const hull other = wadg_hull_of(all->mesh, element);
  patch inside = {topology->face_vertices, {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
  for (int f = 0; f < other.faces && inside.count; f++) {
    double depths[CORNERS] = {0};
    for (int i = 0; i < topology->face_vertices; i++)
      depths[i] = wadg_hull_depth(&other, f, self->corners[i]) + CLOSED * other.height[f];
    inside = clip(&inside, depths);
  }
  /* A neighbour holds a thin strip of the face, along their common edge. */
  double middle[CORNERS] = {0}, position[3] = {0};
  const double least = 1e-3 * pow(fmin(1, other.size / self->own.size), topology->dimension - 1);
  if (measure(&inside, topology->face_vertices, middle) > least &&
      place_inside(self, middle, position))
    try_position(self, element, position);

  /* Curved parts can meet where their hulls do not. */
  if ((all->mesh->curved[element] < 0 && all->mesh->curved[self->element] < 0) ||
      has_vertex_of(self, wadg_element_vertices(all->mesh, element),
                    wadg_element_topology(all->mesh, element)->vertices))
    return;
  for (int s = 0; s <= topology->face_vertices; s++) {
    bool is_near = true;
    for (int f = 0; f < other.faces; f++)
      is_near = is_near && wadg_hull_depth(&other, f, self->samples[s]) >=
                               -2 * bulge(all, element) - CLOSED * other.size;
    if (is_near) try_position(self, element, self->samples[s]);
  }
}

static void examine(wall *self) {
  const int corners = self->topology->face_vertices;
  for (int s = 0; self->all->mesh->curved_count && s <= corners; s++) {
    double shares[CORNERS] = {0};
    for (int i = 0; i < corners; i++)
      shares[i] = s == corners ? 1.0 / corners : 0.2 / corners + (i == s ? 0.8 : 0);
    wadg_face_position(self->all->mesh, self->face, shares, self->samples[s]);
  }
  wadg_mesh_index_visit(self->all->index, box_of(self, 2 * bulge(self->all, self->element)),
                        try_element, self);
}

wadg_status wadg_mesh_find_contacts(wadg_mesh *mesh, wadg_error *error) {
  const int total = wadg_first_facet(mesh);
  WADG_CLEANUP(wadg_mesh_index_destroy) wadg_mesh_index *index = NULL;
  WADG_TRY(wadg_mesh_index_create(mesh, &index, error));
  WADG_SCRATCH(double, bulges, mesh->element_count);
  for (int e = 0; e < mesh->element_count; e++) bulges[e] = -1;
  free(mesh->contacts);
  mesh->contact_count = 0;
  WADG_ALLOCATE(mesh->contacts, total); /* the pages that stay untouched cost nothing */
  const survey all = {mesh, index, bulges};
  for (int face = 0; face < total; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    wall self = open_wall(&all, face);
    examine(&self);
    double *x = self.contact.position;
    x[2] += mesh->plane;
    WADG_CHECK_INPUT(self.overlapped < 0,
                     "parts of the mesh overlap: elements %" PRId64 " and %" PRId64
                     " both hold (%.10g, %.10g, %.10g). Cut one part out of the other, or join "
                     "them, with BooleanFragments in Gmsh",
                     mesh->tags[self.element], mesh->tags[self.overlapped], x[0], x[1], x[2]);
    if (self.contact.other >= 0) mesh->contacts[mesh->contact_count++] = self.contact;
  }
  char text[sizeof mesh->warning];
  WADG_TRY(wadg_mesh_describe_contacts(mesh, NULL, text, sizeof text, error));
  if (*text) memcpy(mesh->warning, text, sizeof text);
  return WADG_OK;
}
