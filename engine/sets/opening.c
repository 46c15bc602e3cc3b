/* Learns the sizes, the equation and the basis from the sets' descriptors. */
#include "sets.h"

/* `address` is that of a pointer to a function of the right type. */
static bool find_function(const wadg_descriptor *set, const char *name, void *address) {
  const wadg_set_function found = set->function(set->user, name);
  memcpy(address, &found, sizeof found);
  return found != NULL;
}

static void find_mappings(const wadg_engine *engine, wave_equation *laws) {
  laws->mapped_count = 0;
  for (int field = 0; field < laws->fields; field++) {
    const char *mapping = laws->name("mappings", field);
    if (!mapping || !*mapping) continue;
    laws->mapped[laws->mapped_count++] = (mapped_block){field, strcmp(mapping, "covariant") == 0};
    field += engine->topology->dimension - 1;
  }
}

static wadg_status open_equation(wadg_engine *engine, const wadg_descriptor *set,
                                 wadg_error *error) {
  wave_equation *laws = &engine->equation;
  laws->weight_slots = (const int *)set->table(set->user, "weight_slots");
  laws->B = wadg_table_of(set, "B");
  WADG_CHECK_INPUT(
      find_function(set, "name", &laws->name) && find_function(set, "medium", &laws->medium) &&
          find_function(set, "waves", &laws->waves) && find_function(set, "wall", &laws->wall) &&
          find_function(set, "source", &laws->source) && laws->weight_slots && laws->B,
      "the kernel set does not describe its equation");
  laws->fields = engine->fields, laws->block_a = wadg_constant_of(set, "BLOCK_A");
  laws->families = wadg_constant_of(set, "FAMILIES");
  WADG_CHECK_INPUT(laws->fields <= MAX_FIELDS, "the engine takes at most %d fields, not %d",
                   MAX_FIELDS, laws->fields);
  for (int field = 0; field < laws->fields; field++) {
    laws->field_names[field] = laws->name("fields", field);
    laws->vector_names[field] = laws->name("vectors", field);
  }
  wadg_find_coupling(laws->fields, laws->weight_slots, &laws->coupled);
  find_mappings(engine, laws);
  return WADG_OK;
}

static bool have_same(const wadg_descriptor *one, const wadg_descriptor *other, const char *table,
                      int count) {
  const double *a = wadg_table_of(one, table), *b = wadg_table_of(other, table);
  bool are_same = a && b;
  for (int i = 0; are_same && i < count; i++) are_same = fabs(a[i] - b[i]) < 1e-12;
  return are_same;
}

static wadg_status check_constants(const wadg_descriptor *set, const wadg_descriptor *first,
                                   const char *const *names, wadg_error *error) {
  for (; *names; names++)
    WADG_CHECK_INPUT(wadg_constant_of(set, *names) == wadg_constant_of(first, *names),
                     "the kernel sets of one engine must have the same %s", *names);
  return WADG_OK;
}

/* The sets of one shape share the traces, and the rule at which materials are sampled. */
static wadg_status check_alike(const wadg_engine *engine, const element_space *space,
                               const wadg_descriptor *set, wadg_error *error) {
  static const char *const of_all[] = {"ORDER", "REAL_BYTES", "UPWIND_ONLY", NULL},
                           *const of_shape[] = {"NQ", "TRACES_SIZE", "COLLOCATED", NULL};
  WADG_TRY(check_constants(set, engine->sets, of_all, error));
  WADG_TRY(check_constants(set, space->set, of_shape, error));
  const int dimension = space->topology->dimension,
            face_points = space->topology->faces * space->face_points;
  WADG_CHECK_INPUT(
      have_same(set, space->set, "face_points", face_points * dimension) &&
          have_same(set, space->set, "quadrature_points", wadg_constant_of(set, "NQ") * dimension),
      "the kernel sets of one engine must have the same face points and quadrature points");
  const char *(*name)(const char *, int) = NULL;
  WADG_CHECK_INPUT(
      find_function(set, "name", &name) &&
          strcmp(name("equation", 1), engine->equation.name("equation", 1)) == 0 &&
          (wadg_constant_of(set, "MAPPING_SIZE") > 0) == (engine->equation.mapped_count > 0),
      "the kernel sets of one engine must have the same equation, and all or none the Piola form");
  return WADG_OK;
}

bool wadg_set_is_for(const wadg_descriptor *set, const element_space *space) {
  return wadg_constant_of(set, "DIMENSION") == space->topology->dimension &&
         wadg_constant_of(set, "VERTICES") == space->topology->vertices;
}

static wadg_status open_space(wadg_engine *engine, wadg_shape shape, element_space *space,
                              wadg_error *error) {
  const wadg_descriptor *set = engine->sets, *end = set + engine->set_count;
  space->shape = shape, space->topology = wadg_topology_of(shape);
  while (set < end && !wadg_set_is_for(set, space)) set++;
  WADG_CHECK_INPUT(set < end, "the kernel set is not for the element '%s'", space->topology->name);
  space->set = set, space->modes = wadg_constant_of(set, "NP");
  space->face_points = wadg_constant_of(set, "NFQ");
  space->face_size = wadg_constant_of(set, "TRACES_SIZE") / space->topology->faces;
  space->is_collocated = wadg_constant_of(set, "COLLOCATED") == 1;
  space->axes = wadg_table_of(set, "axes");
  WADG_CHECK_INPUT(find_function(set, "basis", &space->basis) && space->axes,
                   "the kernel set lacks its basis");
  return WADG_OK;
}

wadg_status wadg_open_sets(wadg_engine *engine, int count, const wadg_descriptor *sets,
                           wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  WADG_CHECK_INPUT(count >= 1 && count <= MOST_SETS, "an engine holds 1 to %d kernel sets",
                   MOST_SETS);
  memcpy(engine->sets, sets, count * sizeof *sets);
  engine->topology = wadg_topology_of(mesh->shape);
  engine->set_count = count, engine->space_count = mesh->shapes ? 2 : 1;
  FOR_EACH_SPACE (s, engine)
    WADG_TRY(open_space(engine, s ? wadg_simplex_of(mesh->shape) : mesh->shape, &engine->spaces[s],
                        error));
  engine->order = wadg_constant_of(sets, "ORDER"),
  engine->fields = wadg_constant_of(sets, "FIELDS");
  engine->real_bytes = wadg_constant_of(sets, "REAL_BYTES");
  engine->takes_tau = wadg_constant_of(sets, "UPWIND_ONLY") != 1;
  WADG_TRY(open_equation(engine, sets, error));
  WADG_CHECK_INPUT(find_function(sets, "stage_shares", &engine->stage_shares),
                   "the kernel set lacks its Runge-Kutta methods");
  for (const wadg_descriptor *set = sets; set < sets + count; set++) {
    const element_space *space =
        &engine->spaces[wadg_set_is_for(set, engine->spaces) ? 0 : engine->space_count - 1];
    WADG_CHECK_INPUT(wadg_set_is_for(set, space),
                     "a kernel set is for none of the mesh's elements");
    WADG_TRY(check_alike(engine, space, set, error));
  }
  return WADG_OK;
}

static void release_sampler(void *sampler) { wadg_sampler_destroy((wadg_sampler *)sampler); }

static void evaluate_basis(const void *space, const double *point, double *values) {
  ((const element_space *)space)->basis(point, values);
}

wadg_status wadg_sample_basis(const wadg_engine *engine, const element_space *space,
                              wadg_pool *pool, int count, const double *points,
                              const double *weights, wadg_sampler *sampler, wadg_error *error) {
  WADG_TRY(wadg_pool_keep(pool, sampler, release_sampler, error));
  WADG_TRY(wadg_sampler_create(engine->mesh, space->shape, count, points, weights, sampler, error));
  return wadg_sampler_add_basis(sampler, (wadg_basis_source){engine->order, evaluate_basis, space},
                                points, error);
}

wadg_status wadg_sample_geometry(const wadg_engine *engine, const element_space *space,
                                 wadg_pool *pool, int count, const double *points,
                                 wadg_sampler *sampler, wadg_error *error) {
  WADG_TRY(wadg_pool_keep(pool, sampler, release_sampler, error));
  return wadg_sampler_create(engine->mesh, space->shape, count, points, NULL, sampler, error);
}
