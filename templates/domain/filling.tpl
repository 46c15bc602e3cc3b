/* ---- Filling the batches, and a domain's life ---- */
% local arrays = piola and {"coefficients", "weights"} or {"metric", "normals", "coefficients", "weights"}

enum { ${table.concat(arrays, ", "):upper()}, FILLED };

% if not piola or any_tau then
/* A wall with an impedance absorbs only under the upwind flux. */
static double penalty_of(const builder *self, int face, double other) {
  return self->neighbors[face] < 0 && other > 0 && other < INFINITY ? 1 : self->made->tau;
}

% end
static int fill_element(builder *self, int kind, int e, real *const *host) {
  const domain *made = self->made;
  const int place = made->batches[kind].first + e;
  geometry found;
  int varies = 0;
  if (find_geometry(kind, nodes_at(made, place), &found${piola and "" or ", e, host[METRIC], host[NORMALS]"}) != 0)
    return refuse(self, "element %d is flat or tangled; check the numbering", made->elements[place]);
  if (!read_materials(self, self->keys[place].element, nodes_at(made, place), &varies)) return 0;
  ${prefix}_matrix_weights(e, found.${piola and "mapping" or "jacobian"}, kind == PLANAR ? 1 : NQ,
      (const double *)self->inverses, varies ? FIELDS * FIELDS : 0, host[WEIGHTS]);
  for (int face = 0; face < FACES; face++) {
    const double *own = self->impedances + ((size_t)place * FACES + face) * FAMILIES;
    double other[FAMILIES];
    if (!impedances_across(self, place * FACES + face, other)) return 0;
% if piola then
    ${prefix}_face_coefficients(e, found.mapping, face, own[0], other[0],
        ${any_tau and "penalty_of(self, place * FACES + face, other[0]), " or ""}host[COEFFICIENTS]);
% else
    for (int family = 0; family < FAMILIES; family++)
      ${prefix}_family_coefficients(e, face, family, own[family], other[family],
          penalty_of(self, place * FACES + face, other[family]), host[COEFFICIENTS]);
% end
  }
  return 1;
}

static int create_array(const builder *self, size_t bytes, const void *host, void **memory) {
  void *context = self->made->context;
  if (!(*memory = ${prefix}_memory_create(bytes, context)))
    return refuse(self, "cannot allocate %zu bytes for the kernels", bytes);
  return !host || ${prefix}_memory_write(*memory, 0, bytes, host, context) == 0 ||
      refuse(self, "cannot copy to the kernels' memory");
}

static int fill_batch(builder *self, int kind) {
  batch *part = &self->made->batches[kind];
  const int sizes[FILLED] = {
% if not piola then
      kind == CURVED ? (int)CURVED_METRIC_SIZE : PLANAR_METRIC_SIZE,
      kind == CURVED ? (int)CURVED_NORMALS_SIZE : PLANAR_NORMALS_SIZE,
% end
      COEFFICIENTS_SIZE, kind == PLANAR ? (int)CONSTANT_WEIGHTS_SIZE : WEIGHTS_SIZE};
  void **arrays[FILLED] = {${emit.names(arrays, "&part->$")}};
  real *host[FILLED] = {0};
  int works = 1;
  for (int a = 0; works && a < FILLED; a++)
    works = (host[a] = (real *)calloc(bytes_of(part->count, sizes[a]), 1)) || refuse(self, "out of memory");
  for (int e = 0; works && e < part->count; e++) works = fill_element(self, kind, e, host);
  for (int a = 0; a < FILLED; a++) {
    works = works && create_array(self, bytes_of(part->count, sizes[a]), host[a], arrays[a]);
    free(host[a]);
  }
  return works && create_array(self, sizeof(int) * FACES * part->count, self->neighbors + part->first * FACES,
      &part->neighbors) &&
         create_array(self, bytes_of(part->count, FIELDS_SIZE), NULL, &part->residual) &&
         create_array(self, bytes_of(part->count, FIELDS_SIZE), NULL, &part->fields);
}

static int build(builder *self) {
  const ${prefix}_mesh *mesh = self->mesh;
  domain *made = self->made;
  if (!check_mesh(self)) return 0;
  const size_t count = (size_t)mesh->element_count;
  made->count = mesh->element_count, made->first_number = mesh->first_number;
  made->tau = mesh->tau == 0 ? 1 : fmax(mesh->tau, 0);
  made->elements = (int *)calloc(count, sizeof(int)), made->place_of = (int *)calloc(count, sizeof(int));
  made->nodes = (double *)calloc(count, sizeof(double) * NG * DIMENSION);
  self->keys = (sorting_key *)calloc(count, sizeof *self->keys);
  self->same_as = (int *)calloc((size_t)mesh->node_count, sizeof(int));
  self->vertices = (int *)calloc(count, sizeof(int) * VERTICES);
  self->neighbors = (int *)calloc(count, sizeof(int) * FACES), self->listed = (int *)calloc(count, sizeof(int) * FACES);
  self->impedances = (double *)calloc(count, sizeof(double) * FACES * FAMILIES);
  if (!made->elements || !made->place_of || !made->nodes || !self->keys || !self->same_as || !self->vertices ||
      !self->neighbors || !self->listed || !self->impedances)
    return refuse(self, "out of memory");
  int works = sort_elements(self) && link_elements(self) && mark_listed_faces(self);
% if physics.has_vector_traces then
  works = works && check_periods(self);
% end
  for (int place = 0; works && place < made->count; place++) works = read_impedances(self, place);
  FOR_EACH_BATCH(kind, made) works = works && fill_batch(self, kind);
  for (int i = 0; works && i < 2; i++)
    works = create_array(self, sizeof(real) * TRACES_SIZE * count, NULL, &made->traces[i]);
  return works;
}

domain *${prefix}_domain_create(const ${prefix}_mesh *mesh, void *context, char *why, size_t why_size) {
  builder *self = (builder *)calloc(1, sizeof *self);
  domain *made = (domain *)calloc(1, sizeof *made);
  int works = self && made;
  if (why) snprintf(why, why_size, "%s", works ? "" : "out of memory");
  if (works) {
    self->mesh = mesh, self->made = made, self->why = why, self->why_size = why_size;
    made->context = context;
    works = build(self);
    void *const scratch[] = {self->keys, self->same_as, self->vertices, self->neighbors, self->listed,
        self->impedances};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++) free(scratch[i]);
  }
  free(self);
  if (!works) ${prefix}_domain_destroy(made);
  return works ? made : NULL;
}

void ${prefix}_domain_destroy(domain *self) {
  if (!self) return;
  for (batch *part = self->batches; part < self->batches + KINDS; part++) {
    void *const arrays[] = {${emit.names(arrays, "part->$")}, part->neighbors, part->residual, part->fields};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) ${prefix}_memory_destroy(arrays[i]);
  }
  for (int i = 0; i < 2; i++) ${prefix}_memory_destroy(self->traces[i]);
  free(self->elements);
  free(self->place_of);
  free(self->nodes);
  free(self);
}

const batch *${prefix}_domain_batch(const domain *self, int kind) {
  return kind >= 0 && kind < KINDS ? &self->batches[kind] : NULL;
}
