/* ---- The caller's elements as the engine's mesh. Their vertices keep the caller's order. ---- */

static wadg_status check_numbers(const ${prefix}_mesh *mesh, const char *what, const int *numbers, size_t count,
    int total, wadg_error *error) {
  const int first = mesh->first_number;
  WADG_CHECK_INPUT(numbers || !count, "the mesh's %s is NULL", what);
  for (size_t i = 0; i < count; i++)
    WADG_CHECK_INPUT(numbers[i] >= first && (long long)numbers[i] - first < total,
        "the mesh's %s has %d, which is not from %d to %lld; check first_number", what, numbers[i], first,
        (long long)first + total - 1);
  return WADG_OK;
}

static wadg_status check_elements(const ${prefix}_mesh *mesh, wadg_error *error) {
  WADG_CHECK_INPUT(mesh->element_count >= 1 && mesh->element_count <= ${PREFIX}_MAX_ELEMENTS,
      "element_count must be 1 to %d, not %d", ${PREFIX}_MAX_ELEMENTS, mesh->element_count);
  WADG_CHECK_INPUT(mesh->element_nodes >= VERTICES && mesh->element_nodes <= MAX_NODES,
      "element_nodes must be %d to %d, not %d", VERTICES, MAX_NODES, mesh->element_nodes);
  WADG_CHECK_INPUT(mesh->coordinates && mesh->node_count >= 1 && (!mesh->node_stride || mesh->node_stride >= DIMENSION),
      "the mesh needs a node_count, and %d coordinates for each", DIMENSION);
  return check_numbers(mesh, "elements", mesh->elements, (size_t)mesh->element_count * mesh->element_nodes,
      mesh->node_count, error);
}

/* `lattice_of` has each of the caller's nodes' place in the engine's lattice. */
static wadg_status read_element(const ${prefix}_mesh *given, const int *lattice_of, int element, wadg_mesh *mesh,
    wadg_error *error) {
  const int *numbers = given->elements + (size_t)element * given->element_nodes, tag = element + given->first_number;
  double listed[MAX_NODES * DIMENSION], nodes[MAX_NODES * DIMENSION], kept[${PREFIX}_NG * DIMENSION];
  mesh->tags[element] = tag;
  for (int i = 0; i < given->element_nodes; i++) {
    const size_t node = numbers[i] - given->first_number;
    if (i < VERTICES) mesh->vertices[(size_t)element * VERTICES + i] = (int)node;
    for (int d = 0; d < DIMENSION; d++) {
      const double x = given->coordinates[node * (given->node_stride ? given->node_stride : DIMENSION) + d];
      WADG_CHECK_INPUT(isfinite(x), "element %d has a coordinate of %g", tag, x);
      listed[i * DIMENSION + d] = nodes[lattice_of[i] * DIMENSION + d] = x;
      if (i < VERTICES) mesh->positions[node * DIMENSION + d] = x;
    }
  }
  wadg_mesh_keep_if_curved(mesh, element, nodes);
  const bool may_be_lost =
      ${has_curved and "mesh->curved[element] >= 0 && mesh->order > " .. geometry_order or "false"};
  WADG_CHECK_INPUT(!may_be_lost || ${prefix}_import_nodes(given->numbering, given->element_nodes, listed, kept) == 0,
      "element %d needs a set with a --geometry-order above ${geometry_order}", tag);
  return WADG_OK;
}

/* The caller destroys the result, after a failure too. */
static wadg_status read_elements(const ${prefix}_mesh *given, wadg_mesh **result, wadg_error *error) {
  int steps[MAX_NODES][3], lattice_of[MAX_NODES];
  WADG_TRY(check_elements(given, error));
  WADG_ALLOCATE(*result, 1);
  wadg_mesh *mesh = *result;
  mesh->shape = WADG_${element:upper()}, mesh->element_count = given->element_count;
  mesh->vertex_count = given->node_count;
  mesh->order = ${prefix}_node_steps(given->numbering, given->element_nodes, (int *)steps);
  WADG_CHECK_INPUT(mesh->order > 0,
      "no complete element has %d nodes in numbering %d; in Gmsh, leave Mesh.SecondOrderIncomplete at 0",
      given->element_nodes, given->numbering);
  for (int i = 0; i < given->element_nodes; i++) lattice_of[i] = wadg_lattice_index(mesh->shape, mesh->order, steps[i]);
  WADG_TRY(wadg_mesh_allocate(mesh, error));
  for (int e = 0; e < mesh->element_count; e++) WADG_TRY(read_element(given, lattice_of, e, mesh, error));
  return WADG_OK;
}

/* Fills positions[element][point][DIMENSION]. */
static wadg_status map_everywhere(const wadg_mesh *mesh, int count, const double *points, double *positions,
    wadg_error *error) {
  wadg_sampler sampler;
  const wadg_status status = wadg_sampler_create(mesh, mesh->shape, count, points, NULL, &sampler, error);
  for (int e = 0; status == WADG_OK && e < mesh->element_count; e++) {
    wadg_sampler_place(&sampler, e, false);
    for (int i = 0; i < count * DIMENSION; i++) *positions++ = sampler.position[i % DIMENSION * count + i / DIMENSION];
  }
  wadg_sampler_destroy(&sampler);
  return status;
}

int ${prefix}_mesh_material_positions(const ${prefix}_mesh *mesh, double *positions, char *why, size_t why_size) {
  wadg_error error = {""};
  wadg_mesh *own = NULL;
  wadg_status status = read_elements(mesh, &own, &error);
  if (status == WADG_OK) status = map_everywhere(own, NQ, ${prefix}_table("quadrature_points"), positions, &error);
  wadg_mesh_destroy(&own);
  if (why && why_size) *why = '\0', wadg_append(why, why_size, "%s", error.message);
  return status == WADG_OK ? 0 : -1;
}
