/* ---- Reading the mesh, and sorting its elements ---- */
% local value_counts = {}
% for i, medium in ipairs(equation.media) do value_counts[i] = medium.value_count end

enum { MEDIA = ${#value_counts}, MOST_VALUES = ${math.max(1, table.unpack(value_counts))},
    MOST_NODES = ${({tet = 165, tri = 45, quad = 81})[element]} };

typedef struct {
  int kind, element;
  uint64_t position; /* along a curve that keeps neighbours near in memory */
} sorting_key;

/* What is needed only while a domain is made. Its functions return whether they succeeded. */
typedef struct {
  const ${prefix}_mesh *mesh;
  domain *made;
  char *why;
  size_t why_size;
  sorting_key *keys;
  int *same_as, *vertices, *neighbors; /* of each node; and by place */
  int *listed;                         /* each face's place among the mesh's listed ones, or -1 */
  double *impedances;                  /* [place][face][family] */
  double inverses[NQ][FIELDS * FIELDS];
} builder;

static int refuse(const builder *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (self->why) vsnprintf(self->why, self->why_size, format, arguments);
  va_end(arguments);
  return 0;
}

static int are_in_range(const builder *self, const char *what, const int *numbers, size_t count, int total) {
  const int first = self->mesh->first_number;
  if (count && !numbers) return refuse(self, "the mesh's %s is NULL", what);
  for (size_t i = 0; i < count; i++)
    if (numbers[i] < first || (long long)numbers[i] - first >= total)
      return refuse(self, "the mesh's %s has %d, which is not from %d to %lld; check first_number", what, numbers[i],
          first, (long long)first + total - 1);
  return 1;
}

static int check_mesh(const builder *self) {
  const ${prefix}_mesh *mesh = self->mesh;
  if (mesh->element_count < 1 || mesh->element_count > MAX_ELEMENTS)
    return refuse(self, "element_count must be 1 to %d, not %d", MAX_ELEMENTS, mesh->element_count);
  if (mesh->element_nodes < VERTICES || mesh->element_nodes > MOST_NODES)
    return refuse(self, "element_nodes must be %d to %d, not %d", VERTICES, MOST_NODES, mesh->element_nodes);
  if (!mesh->coordinates || mesh->node_count < 1 || (mesh->node_stride && mesh->node_stride < DIMENSION))
    return refuse(self, "the mesh needs a node_count, and %d coordinates for each", DIMENSION);
  if (mesh->face_count < 0 || mesh->pair_count < 0) return refuse(self, "face_count and pair_count cannot be negative");
  if (mesh->face_count && !mesh->face_walls) return refuse(self, "the listed faces need face_walls");
  if (mesh->medium < 0 || mesh->medium >= MEDIA) return refuse(self, "there is no medium %d", mesh->medium);
% if equation.materials[1] then
  if (!mesh->material_at && (!mesh->materials || mesh->material_count < 1))
    return refuse(self, "the mesh needs materials and a material_count, or material_at");
% end
  if (!mesh->material_at && mesh->material_count > 1 && !mesh->material_of)
    return refuse(self, "there are %d materials, so the mesh needs material_of", mesh->material_count);
  if (!(mesh->tau >= 0 && mesh->tau < INFINITY) && mesh->tau != ${PREFIX}_CENTRAL)
    return refuse(self, "tau cannot be %g", mesh->tau);
% if piola and not any_tau then
  if (mesh->tau != 0 && mesh->tau != 1) return refuse(self, "a tau other than 1 needs a set made with --any-tau");
% end
  return are_in_range(self, "elements", mesh->elements, (size_t)mesh->element_count * mesh->element_nodes,
      mesh->node_count) &&
         are_in_range(self, "faces", mesh->faces, (size_t)mesh->face_count * CORNERS, mesh->node_count) &&
         are_in_range(self, "pairs", mesh->pairs, (size_t)mesh->pair_count * 2, mesh->node_count) &&
         (mesh->material_at || !mesh->material_of ||
             are_in_range(self, "material_of", mesh->material_of, (size_t)mesh->element_count, mesh->material_count));
}

/* Elements and nodes are counted from 0 here. */
static int node_of(const ${prefix}_mesh *mesh, int element, int i) {
  return mesh->elements[(size_t)element * mesh->element_nodes + i] - mesh->first_number;
}

static const double *coordinates_of(const ${prefix}_mesh *mesh, int node) {
  return mesh->coordinates + (size_t)node * (mesh->node_stride ? mesh->node_stride : DIMENSION);
}

static int read_nodes(const builder *self, int element, double *nodes) {
  const ${prefix}_mesh *mesh = self->mesh;
  double given[MOST_NODES * DIMENSION];
  for (int i = 0; i < mesh->element_nodes * DIMENSION; i++)
    if (!isfinite(given[i] = coordinates_of(mesh, node_of(mesh, element, i / DIMENSION))[i % DIMENSION]))
      return refuse(self, "element %d has a coordinate of %g", element + mesh->first_number, given[i]);
  const int status = ${prefix}_import_nodes(mesh->numbering, mesh->element_nodes, given, nodes);
  if (status < 0)
    return refuse(self, "no complete element has %d nodes in numbering %d", mesh->element_nodes, mesh->numbering);
% if has_curved then
  return !status || refuse(self, "element %d needs a set with a --geometry-order above ${geometry_order}",
      element + mesh->first_number);
% else
  return (!status && ${prefix}_is_planar(nodes)) ||
      refuse(self, "element %d is curved, and the set is for planar ones", element + mesh->first_number);
% end
}

static int read_material(const builder *self, int element, const double *position, double *inverse) {
  static const int value_counts[MEDIA] = ${emit.array(value_counts, emit.literals.int)};
  const ${prefix}_mesh *mesh = self->mesh;
  double given[MOST_VALUES] = {0};
  const size_t count = (size_t)value_counts[mesh->medium];
  if (mesh->material_at)
    mesh->material_at(mesh->user, element + mesh->first_number, position, given);
  else if (count)
    memcpy(given, mesh->materials + (mesh->material_of ? mesh->material_of[element] - mesh->first_number : 0) * count,
        count * sizeof *given);
  const char *fault = ${prefix}_medium(mesh->medium, given, inverse);
  for (int i = 0; !fault && i < FIELDS * FIELDS; i++)
    if (!isfinite(inverse[i]) || (i % (FIELDS + 1) == 0 && inverse[i] < 0))
      fault = "an inverse weight is negative or not finite";
  return !fault || refuse(self, "the material of element %d: %s", element + mesh->first_number, fault);
}

/* Fills the builder's inverses: the first alone unless they vary. */
static int read_materials(builder *self, int element, const double *nodes, int *varies) {
  double positions[NQ * DIMENSION] = {0};
  if (self->mesh->material_at) ${prefix}_quadrature_positions(nodes, positions);
  *varies = 0;
  for (int q = 0; q < (self->mesh->material_at ? NQ : 1); q++) {
    if (!read_material(self, element, positions + q * DIMENSION, self->inverses[q])) return 0;
    *varies |= memcmp(self->inverses[q], self->inverses[0], sizeof *self->inverses) != 0;
  }
  return 1;
}

/* Morton's order of the elements' first vertices. */
static void place_along_curve(const builder *self) {
  const ${prefix}_mesh *mesh = self->mesh;
  double low[DIMENSION], extent = 0;
  memcpy(low, coordinates_of(mesh, node_of(mesh, 0, 0)), sizeof low);
  for (int pass = 0; pass < 3; pass++)
    for (int e = 0; e < mesh->element_count; e++)
      for (int d = 0; d < DIMENSION; d++) {
        const double x = coordinates_of(mesh, node_of(mesh, e, 0))[d];
        if (pass == 0) low[d] = fmin(low[d], x);
        if (pass == 1) extent = fmax(extent, x - low[d]);
        for (int bit = 0; pass == 2 && extent > 0 && extent < INFINITY && bit < 20; bit++)
          self->keys[e].position |= ((uint64_t)((x - low[d]) / extent * 0xFFFFF) >> bit & 1) << (bit * DIMENSION + d);
      }
}

static int compare_keys(const void *left, const void *right) {
  const sorting_key *a = (const sorting_key *)left, *b = (const sorting_key *)right;
  if (a->kind != b->kind) return a->kind - b->kind;
  return a->position != b->position ? (a->position > b->position ? 1 : -1) : a->element - b->element;
}

static int sort_elements(builder *self) {
  domain *made = self->made;
  for (int e = 0; e < made->count; e++) {
    double nodes[NG * DIMENSION];
    int varies = 0;
    if (!read_nodes(self, e, nodes) || !read_materials(self, e, nodes, &varies)) return 0;
    self->keys[e].element = e;
% if has_planar then
    self->keys[e].kind = !${prefix}_is_planar(nodes) ? CURVED : varies ? PLANAR_WEIGHTED : PLANAR;
% else
    self->keys[e].kind = CURVED;
% end
    made->batches[self->keys[e].kind].count++;
  }
  place_along_curve(self);
  qsort(self->keys, (size_t)made->count, sizeof *self->keys, compare_keys);
  for (int place = 0; place < made->count; place++) {
    const int e = self->keys[place].element;
    made->elements[place] = e + made->first_number, made->place_of[e] = place;
    if (!read_nodes(self, e, made->nodes + (size_t)place * NG * DIMENSION)) return 0;
  }
  for (int kind = 0, first = 0; kind < KINDS; first += made->batches[kind++].count)
    made->batches[kind].first = first, made->batches[kind].elements = made->elements + first;
  return 1;
}
