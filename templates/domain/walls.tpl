/* ---- Neighbours, walls and impedances ---- */

static int original_of(int *same_as, int node) {
  while (same_as[node] != node) node = same_as[node] = same_as[same_as[node]];
  return node;
}

static int link_elements(builder *self) {
  const ${prefix}_mesh *mesh = self->mesh;
  for (int node = 0; node < mesh->node_count; node++) self->same_as[node] = node;
  for (size_t i = 0; i < (size_t)mesh->pair_count * 2; i += 2) {
    const int image = original_of(self->same_as, mesh->pairs[i + 1] - mesh->first_number);
    self->same_as[image] = original_of(self->same_as, mesh->pairs[i] - mesh->first_number);
  }
  const char *hint = mesh->pair_count ? "; each period must span three elements or more" : "";
  for (int place = 0; place < mesh->element_count; place++)
    for (int v = 0, *own = self->vertices + place * VERTICES; v < VERTICES; v++) {
      own[v] = original_of(self->same_as, node_of(mesh, self->keys[place].element, v));
      for (int other = 0; other < v; other++)
        if (own[other] == own[v])
          return refuse(self, "element %d has one vertex twice%s", self->made->elements[place], hint);
    }
  return ${prefix}_connect(mesh->element_count, self->vertices, self->neighbors) == 0 ||
         refuse(self, "three elements share a face, or memory ran out%s", hint);
}

typedef struct {
  int nodes[CORNERS], number, is_found;
} listed_face;

static int compare_nodes(const void *a, const void *b) {
  return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}
static int compare_faces(const void *a, const void *b) { return memcmp(a, b, CORNERS * sizeof(int)); }

static int mark_listed_faces(builder *self) {
  const ${prefix}_mesh *mesh = self->mesh;
  listed_face *list = (listed_face *)calloc((size_t)mesh->face_count + 1, sizeof *list), wanted;
  if (!list) return refuse(self, "out of memory");
  for (int i = 0; i < mesh->face_count; i++) {
    for (int k = 0; k < CORNERS; k++) list[i].nodes[k] = mesh->faces[(size_t)i * CORNERS + k] - mesh->first_number;
    qsort(list[i].nodes, CORNERS, sizeof(int), compare_nodes);
    list[i].number = i;
  }
  qsort(list, (size_t)mesh->face_count, sizeof *list, compare_faces);
  for (int face = 0; face < mesh->element_count * FACES; face++) self->listed[face] = -1;
  for (int face = 0; mesh->face_count && face < mesh->element_count * FACES; face++) {
    for (int k = 0; k < CORNERS; k++)
      wanted.nodes[k] = node_of(mesh, self->keys[face / FACES].element, ${prefix}_face_vertices[face % FACES][k]);
    qsort(wanted.nodes, CORNERS, sizeof(int), compare_nodes);
    listed_face *found = (listed_face *)bsearch(&wanted, list, (size_t)mesh->face_count, sizeof *list, compare_faces);
    if (!found) continue;
    const int other = self->neighbors[face] < 0 ? face : self->neighbors[face] / 8;
    self->listed[face] = self->listed[other] = found->number;
    self->neighbors[face] = self->neighbors[other] = -1;
    found->is_found = 1;
  }
  int stray = -1;
  for (int i = 0; i < mesh->face_count; i++) stray = list[i].is_found ? stray : list[i].number;
  free(list);
  return stray < 0 || refuse(self, "listed face %d is no face of the mesh, or is listed twice",
      stray + mesh->first_number);
}

% if physics.has_vector_traces then
/* The edges from a face's first vertex, with the vertices in an order that its image shares. */
static void find_edges(const builder *self, int face, double edges[][DIMENSION]) {
  const int *corners = ${prefix}_face_vertices[face % FACES], *own = self->vertices + face / FACES * VERTICES;
  const double *ordered[CORNERS];
  for (int k = 0; k < CORNERS; k++) {
    int rank = 0;
    for (int other = 0; other < CORNERS; other++) rank += own[corners[other]] < own[corners[k]];
    ordered[rank] = coordinates_of(self->mesh, node_of(self->mesh, self->keys[face / FACES].element, corners[k]));
  }
  for (int k = 1; k < CORNERS; k++)
    for (int d = 0; d < DIMENSION; d++) edges[k - 1][d] = ordered[k][d] - ordered[0][d];
}

/* Traces cross a periodic face as they are, and this equation's are vectors. */
static int check_periods(const builder *self) {
  for (int face = 0; self->mesh->pair_count && face < self->mesh->element_count * FACES; face++) {
    double own[CORNERS - 1][DIMENSION], image[CORNERS - 1][DIMENSION], size = 0, gap = 0;
    find_edges(self, face, own);
    find_edges(self, self->neighbors[face] < 0 ? face : self->neighbors[face] / 8, image);
    for (int k = 0; k < CORNERS - 1; k++)
      for (int d = 0; d < DIMENSION; d++)
        size = fmax(size, fabs(own[k][d])), gap = fmax(gap, fabs(own[k][d] - image[k][d]));
    if (gap > 1e-3 * size)
      return refuse(self, "the period at element %d is a rotation, across which vectors are not turned",
                    self->made->elements[face / FACES]);
  }
  return 1;
}

% end
/* Returns the length of a face's first edge. */
static double find_normal(const double *vertices, int face, double *normal) {
  const int *corner = ${prefix}_face_vertices[face];
  double edges[2][3] = {{0}, {0, 0, 1}}, squared = 0, length = 0;
  for (int k = 1; k < CORNERS; k++)
    for (int d = 0; d < DIMENSION; d++)
      edges[k - 1][d] = vertices[corner[k] * DIMENSION + d] - vertices[corner[0] * DIMENSION + d];
  for (int d = 0; d < DIMENSION; d++) {
    normal[d] = edges[0][(d + 1) % 3] * edges[1][(d + 2) % 3] - edges[0][(d + 2) % 3] * edges[1][(d + 1) % 3];
    squared += normal[d] * normal[d], length += edges[0][d] * edges[0][d];
  }
  for (int d = 0; d < DIMENSION; d++) normal[d] /= sqrt(squared);
  return sqrt(length);
}

/* Each side's are read once, just inside the middle of the face, so both sides use the same pair. */
static int read_impedances(builder *self, int place) {
  const double *nodes = nodes_at(self->made, place);
  double vertices[VERTICES * DIMENSION], normal[DIMENSION], inverse[FIELDS * FIELDS], speeds[FAMILIES];
  find_vertices(nodes, vertices);
  for (int face = 0; face < FACES; face++) {
    double point[DIMENSION] = {0}, position[DIMENSION] = {0};
    for (int d = 0; d < DIMENSION; d++) {
      for (int k = 0; k < CORNERS; k++)
        point[d] += 0.999 * ${prefix}_vertices[${prefix}_face_vertices[face][k]][d] / CORNERS;
      for (int v = 0; v < VERTICES; v++) point[d] += 0.001 * ${prefix}_vertices[v][d] / VERTICES;
    }
    if (self->mesh->material_at) ${prefix}_position(nodes, point, position);
    if (!read_material(self, self->keys[place].element, position, inverse)) return 0;
    const double length = find_normal(vertices, face, normal);
    ${prefix}_waves(inverse, normal, self->impedances + ((size_t)place * FACES + face) * FAMILIES, speeds);
    for (int family = 0; family < FAMILIES; family++)
      self->made->quickest = fmax(self->made->quickest, speeds[family] / length);
  }
  return 1;
}

static int impedances_across(const builder *self, int face, double *other) {
  const ${prefix}_mesh *mesh = self->mesh;
  const int link = self->neighbors[face], listed = self->listed[face];
  const double *own = self->impedances + (size_t)face * FAMILIES;
  if (link >= 0) {
    memcpy(other, self->impedances + (size_t)(link / 8) * FAMILIES, sizeof *other * FAMILIES);
    return 1;
  }
  const char *fault = listed < 0 ? ${prefix}_wall(mesh->wall, mesh->wall_value, own, other)
                                 : ${prefix}_wall(mesh->face_walls[listed],
                                       mesh->face_values ? mesh->face_values[listed] : 0, own, other);
  return !fault || refuse(self, "a wall of element %d: %s", self->made->elements[face / FACES], fault);
}
