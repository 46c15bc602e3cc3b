/* ---- Neighbours, periods and walls ---- */

static int original_of(int *same_as, int node) {
  while (same_as[node] != node) node = same_as[node] = same_as[same_as[node]];
  return node;
}

/* Gives each vertex of each element a number that its periodic images share. */
static wadg_status identify_images(domain *self, int **vertices, bool **is_paired, bool *has_axis, wadg_error *error) {
  const ${prefix}_mesh *given = self->given;
  const size_t count = (size_t)given->element_count * VERTICES;
  int *same_as = NULL;
  WADG_ALLOCATE_IN(&self->engine.passing, same_as, given->node_count);
  WADG_ALLOCATE_IN(&self->engine.passing, *is_paired, given->node_count);
  WADG_ALLOCATE_IN(&self->engine.passing, *vertices, count);
  for (int node = 0; node < given->node_count; node++) same_as[node] = node;
  for (const int *pair = given->pairs; pair < given->pairs + (size_t)given->pair_count * 2; pair += 2) {
    const int node = pair[0] - given->first_number, image = pair[1] - given->first_number;
    const int original = original_of(same_as, node);
    same_as[original_of(same_as, image)] = original;
    (*is_paired)[original] = true, *has_axis = *has_axis || node == image;
  }
  for (size_t i = 0; i < count; i++) (*vertices)[i] = original_of(same_as, self->mesh->vertices[i]);
  return WADG_OK;
}

static wadg_status connect_elements(wadg_mesh *mesh, wadg_error *error) {
  for (int e = 0; e < mesh->element_count; e++)
    for (const int *own = mesh->vertices + (size_t)e * VERTICES, *v = own; v < own + VERTICES; v++)
      for (const int *other = own; other < v; other++)
        WADG_CHECK_INPUT(*other != *v, "element %" PRId64 " has one vertex twice", mesh->tags[e]);
  return wadg_mesh_connect(mesh, error);
}

/* Beside the axis of a rotation, faces that are not periodic also match once their vertices are identified.
   So on such a mesh only walls are joined, and only if all of their vertices are in pairs. */
static wadg_status join_paired_walls(wadg_mesh *identified, const bool *is_paired, wadg_error *error) {
  vertex_record *records = NULL;
  WADG_TRY(wadg_face_table(identified, &records, error));
  const vertex_record *waiting = NULL;
  for (const vertex_record *at = records; at < records + (size_t)identified->element_count * FACES; at++) {
    int vertices[WADG_MAX_FACE_VERTICES];
    bool may_join = identified->neighbors[at->owner] == WADG_WALL;
    wadg_face_vertices(identified, at->owner, vertices);
    for (int k = 0; k < CORNERS; k++) may_join = may_join && is_paired[vertices[k]];
    if (!may_join) continue;
    const bool joins = waiting && wadg_same_vertices(waiting, at);
    if (joins) wadg_link_faces(identified, at->owner, vertices, waiting->owner);
    waiting = joins ? NULL : at;
  }
  free(records);
  return WADG_OK;
}

/* A period moves a face without changing its shape. */
static wadg_status check_period(const wadg_mesh *mesh, int face, wadg_error *error) {
  const int link = mesh->neighbors[face], *image_of = ${prefix}_orientations[link % WADG_LINK_STRIDE];
  int own[WADG_MAX_FACE_VERTICES], other[WADG_MAX_FACE_VERTICES];
  wadg_face_vertices(mesh, face, own);
  wadg_face_vertices(mesh, link / WADG_LINK_STRIDE, other);
  for (int k = 0; k < CORNERS; k++) {
    const int next = (k + 1) % CORNERS;
    const double edge = wadg_distance(DIMENSION, wadg_vertex_position(mesh, own[k]),
                                      wadg_vertex_position(mesh, own[next])),
                 image = wadg_distance(DIMENSION, wadg_vertex_position(mesh, other[image_of[k]]),
                                       wadg_vertex_position(mesh, other[image_of[next]]));
    WADG_CHECK_INPUT(fabs(edge - image) <= 0.01 * edge,
        "the pairs join an edge of %g in element %" PRId64 " to one of %g in element %" PRId64 "; check their order",
        edge, mesh->tags[face / FACES], image, mesh->tags[link / WADG_LINK_STRIDE / FACES]);
  }
  return WADG_OK;
}

static wadg_status link_elements(domain *self, wadg_error *error) {
  wadg_mesh *mesh = self->mesh;
  if (!self->given->pair_count) return connect_elements(mesh, error);
  wadg_mesh identified = *mesh;
  bool *is_paired = NULL, has_axis = false;
  WADG_TRY(identify_images(self, &identified.vertices, &is_paired, &has_axis, error));
  const wadg_status status = connect_elements(has_axis ? mesh : &identified, error);
  if (status == WADG_ERROR_INPUT && !has_axis)
    wadg_append(error->message, sizeof error->message, "; each period must span three elements or more, and a "
        "node on the axis of a rotation must be paired with itself");
  WADG_TRY(status);
  if (has_axis) WADG_TRY(join_paired_walls(&identified, is_paired, error));
  for (int face = 0; face < mesh->element_count * FACES; face++) {
    if (!wadg_mesh_is_periodic(mesh, face)) continue;
    WADG_TRY(check_period(mesh, face, error));
    mesh->periodic_faces++;
  }
  return WADG_OK;
}

/* The engine's first wall is the mesh's default, and each listed face has one of its own. */
static wadg_status list_walls(domain *self, wadg_error *error) {
  const ${prefix}_mesh *given = self->given;
  wadg_mesh *mesh = self->mesh;
  const size_t total = (size_t)mesh->element_count * FACES;
  engine_wall *walls = NULL;
  WADG_ALLOCATE_IN(&self->pool, walls, (size_t)given->face_count + 1);
  walls->kind = given->wall, walls->value = given->wall_value, self->engine.problem.walls = walls;
  if (!given->face_count) return WADG_OK;
  int *wall_of = NULL;
  vertex_record *records = NULL;
  WADG_ALLOCATE_IN(&self->pool, wall_of, total);
  WADG_TRY(wadg_face_table(mesh, &records, error));
  WADG_TRY(wadg_pool_keep(&self->engine.passing, records, free, error));
  self->engine.problem.wall_of = wall_of;
  for (int i = 0; i < given->face_count; i++) {
    int corners[CORNERS];
    for (int k = 0; k < CORNERS; k++) corners[k] = given->faces[(size_t)i * CORNERS + k] - given->first_number;
    const vertex_record wanted = wadg_vertex_record(CORNERS, corners, 0);
    vertex_record *found = (vertex_record *)wadg_find_record(records, total, &wanted);
    WADG_CHECK_INPUT(found && found->owner >= 0, "listed face %d is no face of the mesh, or is listed twice",
        i + given->first_number);
    const int face = found->owner, link = mesh->neighbors[face], other = link < 0 ? face : link / WADG_LINK_STRIDE;
    walls[i + 1].kind = given->face_walls[i], walls[i + 1].value = given->face_values ? given->face_values[i] : 0;
    wall_of[face] = wall_of[other] = i + 1;
    mesh->neighbors[face] = mesh->neighbors[other] = WADG_WALL, found->owner = -1;
  }
  return WADG_OK;
}

static wadg_status read_faces(domain *self, wadg_error *error) {
  const ${prefix}_mesh *mesh = self->given;
  WADG_CHECK_INPUT(mesh->face_count >= 0 && mesh->pair_count >= 0, "face_count and pair_count cannot be negative");
  WADG_CHECK_INPUT(!mesh->face_count || mesh->face_walls, "the listed faces need face_walls");
  WADG_TRY(check_numbers(mesh, "faces", mesh->faces, (size_t)mesh->face_count * CORNERS, mesh->node_count, error));
  WADG_TRY(check_numbers(mesh, "pairs", mesh->pairs, (size_t)mesh->pair_count * 2, mesh->node_count, error));
  WADG_TRY(link_elements(self, error));
  return list_walls(self, error);
}
