/* Sets a solver up: device, kernels, layout, data, time step and initial fields. */
#include "stepping/stepping.h"

#include <unistd.h>

static bool is_piola(const wadg_solver *solver) {
  const char *form = solver->method.request.form;
  return form && strcmp(form, "piola") == 0;
}

static wadg_status generate_set(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  solver->info.device = wadg_device_describe(solver->device);
  wadg_request request = solver->method.request;
  request.element = solver->topology->name;
  request.geometry = mesh->curved_count ? "both" : "planar";
  request.geometry_order = mesh->order;
  request.target = solver->info.device->target;
  request.any_tau = solver->method.tau != 1 || solver->info.cut_elements;
  request.lane_bytes = solver->info.device->lane_bytes;
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources sources = {0};
  WADG_TRY(wadg_generate(&request, &sources, error));
  WADG_TRY(wadg_set_create(sources.count, sources.files, &solver->set, error));
  solver->info.modes = wadg_set_constant(solver->set, "NP");
  solver->info.fields = wadg_set_constant(solver->set, "FIELDS");
  solver->real_bytes = wadg_set_constant(solver->set, "REAL_BYTES");
  solver->lanes = wadg_set_constant(solver->set, "LANES");
  solver->traces_size = wadg_set_constant(solver->set, "TRACES_SIZE");
  solver->face_size = solver->traces_size / solver->topology->faces;
  WADG_TRY(wadg_host_create(solver->device, solver->set, &solver->host, error));
  WADG_TRY(wadg_choose_method(solver, error));
  if (is_piola(solver))
    WADG_CHECK_INPUT(solver->piola.axes = wadg_host_table(solver->host, "axes"),
                     "the kernel set lacks its axes");
  equation *laws = &solver->equation;
  WADG_TRY(wadg_equation_open(solver->set, solver->host, laws, error));
  solver->info.equation = laws->name("equation", 0);
  solver->info.equation_digest = laws->name("equation", 1);
  solver->info.field_names = laws->field_names;
  solver->info.vector_names = laws->vector_names;
  solver->info.families = laws->families;
  return WADG_OK;
}

static void drop_set(wadg_solver *solver) {
  wadg_host_destroy(&solver->host);
  wadg_set_destroy(&solver->set);
  solver->method.request.note = NULL; /* its warnings have been given */
}

/* The largest kernel shows whether a GPU can run the set. */
static wadg_status try_device(void *user, wadg_device *device, wadg_error *error) {
  wadg_solver *solver = user;
  const batch largest = {.kind = solver->problem.mesh->curved_count ? CURVED : PLANAR_WEIGHTED};
  wadg_program *program = NULL;
  solver->device = device;
  wadg_status status = generate_set(solver, error);
  if (status == WADG_OK)
    status = wadg_program_create(device, solver->set, wadg_kernel_for(solver, &largest, WADG_STAGE),
                                 NULL, &program, error);
  wadg_program_destroy(&program);
  if (status != WADG_OK) drop_set(solver);
  solver->device = NULL;
  return status;
}

static wadg_status open_device(wadg_solver *solver, const char *backend, int local_rank,
                               wadg_error *error) {
  wadg_device_options options = solver->method.device;
  options.backend = backend;
  if (solver->info.ranks > 1 && !options.threads && !getenv("OMP_NUM_THREADS")) options.threads = 1;
  WADG_TRY(wadg_device_choose(&options, local_rank, try_device, solver, &solver->device, error));
  return solver->set ? WADG_OK : generate_set(solver, error);
}

/* Rank 0's parameters suit its own back end only, and all ranks go at the pace of the slowest. So
   if "auto" gives them different back ends, they all take the CPU. */
static wadg_status agree_on_backend(wadg_solver *solver, wadg_error *error) {
  const wadg_device_options *asked = &solver->method.device;
  const char *own = solver->info.device->backend;
  char first[16];
  snprintf(first, sizeof first, "%s", own);
  wadg_broadcast(first, sizeof first);
  double differs = strcmp(own, first) != 0;
  int rank = solver->info.rank;
  wadg_max_over_ranks(&differs, &rank);
  if (differs == 0 || (asked->backend && strcmp(asked->backend, "auto") != 0)) return WADG_OK;
  char note[128] = "";
  wadg_append(note, sizeof note,
              "rank 0 found the %s back end and rank %d another, so all ranks take the CPU", first,
              rank);
  if (asked->note) asked->note(asked->user, note);
  if (strcmp(own, "cpu") == 0) return WADG_OK;
  drop_set(solver);
  wadg_device_destroy(&solver->device);
  solver->method.device.index = 0;
  return open_device(solver, "cpu", 0, error);
}

/* The Piola form's own fields would depend on the unit, so it has none. */
static void choose_unit(wadg_solver *solver) {
  double low[3], high[3];
  const double size = wadg_mesh_bounds(solver->problem.mesh, 0, low, high);
  solver->unit_length = is_piola(solver) ? 1 : ldexp(1, ilogb(size));
  solver->unit_volume = pow(solver->unit_length, solver->topology->dimension);
}

/* The faces of cut elements have a flux that is not upwind, which takes two traces. */
static wadg_status allow_for_cuts(wadg_solver *solver, wadg_error *error) {
  if (!is_piola(solver) || solver->method.tau != 1 || !solver->info.cut_elements) return WADG_OK;
  drop_set(solver);
  return generate_set(solver, error);
}

static wadg_status create_samplers(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const int order = solver->method.request.order, modes = solver->info.modes;
  WADG_TRY(wadg_basis_create(mesh->shape, order, &solver->basis, error));
  const double *points = wadg_host_table(solver->host, "quadrature_points"),
               *weights = wadg_host_table(solver->host, "quadrature_weights");
  WADG_CHECK_INPUT(points && weights, "the kernel set lacks its quadrature points");
  if (is_piola(solver)) WADG_TRY(wadg_prepare_piola(solver, error));
  WADG_TRY(wadg_sampler_create(mesh, solver->basis, modes, wadg_set_constant(solver->set, "NQ"),
                               points, weights, &solver->update, error));
  /* Exact for a mass matrix where one is stored, and otherwise for J times a field. */
  const int M = mesh->curved_count ? mesh->order : 1;
  const int jacobian_degree =
      mesh->shape == WADG_QUAD ? 2 * M - 1 : solver->topology->dimension * (M - 1);
  const int exact = solver->method.exact_mass ? 2 * order + jacobian_degree
                    : solver->method.conserve ? order + jacobian_degree
                                              : 0;
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_TRY(wadg_rule_create(mesh->shape, WADG_MAX(2 * order + 5, exact), &rule, error));
  return wadg_sampler_create(mesh, solver->basis, modes, rule.count, rule.points, rule.weights,
                             &solver->fine, error);
}

/* Memory is handed out on first touch, so running out would be a kill, not an error. */
static wadg_status check_memory(const wadg_solver *solver, wadg_error *error) {
  const wadg_set *set = solver->set;
  const wadg_mesh *mesh = solver->problem.mesh;
  const double curved =
      (is_piola(solver) ? 0
                        : wadg_set_constant(set, "CURVED_METRIC_SIZE") +
                              wadg_set_constant(set, "CURVED_NORMALS_SIZE")) +
      wadg_set_constant(set, solver->method.exact_mass ? "INVERSE_SIZE" : "WEIGHTS_SIZE");
  const double every = 2.0 * wadg_set_constant(set, "FIELDS_SIZE") + 2.0 * solver->traces_size;
  const double needed = (curved * mesh->curved_count + every * mesh->element_count) *
                        solver->real_bytes / solver->info.ranks;
  const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  WADG_REQUIRE(solver->info.device->is_gpu || needed < installed, WADG_ERROR_MEMORY,
               "out of memory: this run needs %.1f GB and the machine has %.1f GB", needed / 1e9,
               installed / 1e9);
  return WADG_OK;
}

static wadg_status check_method(const wadg_solver *solver, wadg_error *error) {
  WADG_CHECK_INPUT(solver->method.tau >= 0, "tau cannot be negative");
  if (solver->method.stepping)
    WADG_TRY(
        wadg_choose("the stepping", solver->method.stepping, "classic|fast", &(int){0}, error));
  WADG_CHECK_INPUT(solver->method.most_levels >= 0 && solver->method.most_levels <= WADG_MAX_LEVELS,
                   "there can be 1 to %d levels, not %d", WADG_MAX_LEVELS,
                   solver->method.most_levels);
  WADG_REQUIRE(!solver->method.exact_mass || !solver->method.conserve, WADG_ERROR_USAGE,
               "the exact mass matrix is conservative already; the conservation option is for the "
               "weight-adjusted one");
  WADG_REQUIRE(
      !solver->method.exact_mass || !is_piola(solver), WADG_ERROR_USAGE,
      "the Piola form couples the components of its vector, so it stores no exact inverse mass "
      "matrices; use the strong-weak form for those");
  return WADG_OK;
}

static wadg_status prepare(wadg_solver *solver, wadg_error *error) {
  WADG_TRY(wadg_check_mass(solver, error));
  WADG_TRY(wadg_model_create(&solver->problem, &solver->equation, &solver->model, error));
  solver->info.physics = &solver->model.physics;
  choose_unit(solver);
  WADG_TRY(check_memory(solver, error));
  WADG_TRY(create_samplers(solver, error));
  WADG_TRY(wadg_prepare_materials(solver, error));
  return wadg_locate_probes(solver, error);
}

static wadg_status partition(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  WADG_ALLOCATE(solver->owner, mesh->element_count);
  return solver->info.rank == 0
             ? wadg_mesh_partition_levels(mesh, solver->info.level_of, solver->info.ranks,
                                          solver->owner, error)
             : WADG_OK;
}

/* The kernels that any rank needs. */
static void list_kernels(wadg_solver *solver, char *list, size_t size) {
  double counts[KINDS] = {0};
  FOR_EACH_BATCH (part, solver) counts[part->kind] += part->count;
  wadg_sum_over_ranks(counts, KINDS);
  for (element_kind kind = 0; kind < KINDS; kind++)
    for (wadg_phase which = 0; counts[kind] > 0 && which < WADG_PHASES; which++) {
      const bool steps =
          which == WADG_TRACE || (which == WADG_STAGE) != (solver->method.split != 0);
      if (steps)
        wadg_append(list, size, "%s,", wadg_kernel_for(solver, &(batch){.kind = kind}, which));
    }
}

static wadg_status find_parameters(wadg_solver *solver, const char *kernels,
                                   wadg_tune_result *tuned, wadg_error *error) {
  wadg_tune_options options = solver->method.tune;
  options.kernels = kernels;
  return options.seconds > 0 ? wadg_tune(solver->device, solver->set, &options, tuned, error)
                             : wadg_tune_recall(solver->device, solver->set, kernels, tuned, error);
}

/* Rank 0 tunes for all, which keeps the ranks in step and off each other's timings. The kernels for
   points and ghosts take too little time to be worth tuning. */
static wadg_status build_program(wadg_solver *solver, wadg_error *error) {
  char kernels[512] = "";
  list_kernels(solver, kernels, sizeof kernels);
  const char *parameters = solver->method.parameters;
  wadg_tune_result tuned = {"", 0};
  if (!parameters) {
    WADG_TOGETHER(solver->info.rank == 0 ? find_parameters(solver, kernels, &tuned, error)
                                         : WADG_OK);
    wadg_broadcast(&tuned, sizeof tuned);
    parameters = tuned.parameters;
  }
  if (solver->problem.source_count) wadg_append(kernels, sizeof kernels, "add_points,");
  if (solver->info.levels > 1) wadg_append(kernels, sizeof kernels, "record_faces,blend_faces,");
  if (solver->problem.receiver_count) wadg_append(kernels, sizeof kernels, "read_points");
  WADG_TOGETHER(wadg_program_create(solver->device, solver->set, kernels, parameters,
                                    &solver->program, error));
  solver->info.parameters = wadg_program_parameters(solver->program);
  return WADG_OK;
}

wadg_status wadg_solver_create(const wadg_problem *problem, const wadg_method *method,
                               wadg_solver **result, wadg_error *error) {
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = wadg_allocate(1, sizeof *solver);
  WADG_TOGETHER(solver ? WADG_OK : WADG_FAILURE(WADG_ERROR_MEMORY, "out of memory"));
  WADG_CHECK_MEMORY(solver);
  solver->problem = *problem;
  solver->method = *method;
  solver->method.split = method->split || method->exact_mass;
  solver->topology = wadg_topology_of(problem->mesh->shape);
  solver->info.rank = wadg_rank();
  solver->info.ranks = wadg_ranks();
  WADG_TOGETHER(check_method(solver, error));
  WADG_TOGETHER(open_device(solver, method->device.backend, wadg_local_rank(), error));
  WADG_TOGETHER(agree_on_backend(solver, error));
  WADG_TOGETHER(prepare(solver, error));
  WADG_TRY(wadg_survey_materials(solver, error));
  WADG_TOGETHER(allow_for_cuts(solver, error));
  WADG_TRY(wadg_assign_levels(solver, error));
  WADG_TOGETHER(partition(solver, error));
  wadg_broadcast(solver->owner, problem->mesh->element_count * sizeof *solver->owner);
  WADG_TOGETHER(wadg_lay_out(solver, error));
  WADG_TRY(build_program(solver, error));
  if (is_piola(solver)) WADG_TOGETHER(wadg_record_frames(solver, error));
  WADG_TOGETHER(wadg_fill_batches(solver, error));
  WADG_TOGETHER(wadg_create_rings(solver, error));
  wadg_describe_memory(solver);
  free(solver->survey);
  solver->survey = NULL;
  WADG_TRY(wadg_prepare_sources(solver, error));
  WADG_TOGETHER(wadg_prepare_receivers(solver, error));
  WADG_TRY(wadg_find_stable_step(solver, error));
  WADG_TRY(wadg_set_initial_fields(solver, error));
  WADG_MOVE(*result, solver);
  return WADG_OK;
}

void wadg_solver_destroy(wadg_solver **handle) {
  wadg_solver *solver = *handle;
  if (!solver) return;
  FOR_EACH_BATCH (part, solver) {
    for (int a = 0; a < ARRAYS; a++) wadg_buffer_destroy(&part->arrays[a]);
    wadg_point_table_destroy(&part->sources);
    wadg_point_table_destroy(&part->receivers);
  }
  for (int i = 0; i < 2; i++) wadg_buffer_destroy(&solver->traces[i]);
  wadg_stepper_destroy(&solver->stepper);
  wadg_program_destroy(&solver->program);
  wadg_host_destroy(&solver->host);
  wadg_set_destroy(&solver->set);
  wadg_device_destroy(&solver->device);
  wadg_sampler_destroy(&solver->update);
  wadg_sampler_destroy(&solver->fine);
  wadg_sampler_destroy(&solver->piola.nodes);
  wadg_basis_destroy(&solver->basis);
  wadg_model_destroy(&solver->model);
  void *const parts[] = {solver->owner,
                         solver->local_of,
                         solver->element_of,
                         solver->seed,
                         solver->mean_weights,
                         solver->rates,
                         solver->material_scratch,
                         solver->source_scales,
                         solver->survey,
                         solver->speeds,
                         solver->point_sources.items,
                         solver->receivers.items,
                         solver->source_facts,
                         solver->piola.frames,
                         solver->piola.at_receivers,
                         solver};
  for (int i = 0; i < WADG_COUNT(parts); i++) free(parts[i]);
  *handle = NULL;
}

const wadg_solver_info *wadg_solver_describe(const wadg_solver *solver) { return &solver->info; }
