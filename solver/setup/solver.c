/* Sets a solver up: device, kernels, layout, data, time step and initial fields. */
#include "setup.h"

#include <unistd.h>

static wadg_status create_node_sampler(wadg_solver *solver, const element_space *space,
                                       solver_space *own, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const int modes = space->modes;
  const bool is_collocated = space->is_collocated;
  if (!is_collocated && !wadg_is_piola(solver)) return WADG_OK;
  const double *nodes = wadg_host_table(own->host, is_collocated ? "quadrature_points" : "nodes");
  WADG_CHECK_INPUT(nodes, "the kernel set lacks its nodes");
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_TRY(wadg_basis_create(space->shape, solver->engine.order, &basis, error));
  wadg_sampler *at_nodes = &own->nodes;
  WADG_TRY(wadg_sampler_with_basis(mesh, space->shape, basis, solver->engine.order, modes, nodes,
                                   NULL, at_nodes, error));
  if (is_collocated) return WADG_OK;
  memcpy(at_nodes->to_modes, at_nodes->to_points, sizeof(double) * modes * modes);
  WADG_CHECK_INPUT(wadg_invert_matrix(modes, at_nodes->to_modes) == WADG_OK,
                   "the kernel set's nodes do not determine a polynomial");
  return WADG_OK;
}

static wadg_status create_fine_sampler(wadg_solver *solver, const element_space *space,
                                       solver_space *own, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  wadg_engine *engine = &solver->engine;
  const int order = engine->order, dimension = engine->topology->dimension;
  /* Exact for a mass matrix where one is stored, and otherwise for J times a field. */
  const int M = mesh->curved_count ? mesh->order : 1;
  const int jacobian_degree =
      wadg_is_tensor(space->shape) ? dimension * M - 1 : dimension * (M - 1);
  const int exact = solver->method.exact_mass ? 2 * order + jacobian_degree
                    : solver->method.conserve ? order + jacobian_degree
                                              : 0;
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_TRY(wadg_rule_create(space->shape, WADG_MAX(2 * order + 5, exact), &rule, error));
  return wadg_sample_basis(engine, space, &engine->lasting, rule.count, rule.points, rule.weights,
                           &own->fine, error);
}

static double reals_of_element(const wadg_solver *solver, const wadg_set *set, bool is_curved) {
  const double of_geometry =
      (wadg_is_piola(solver) ? 0
                             : wadg_set_constant(set, "CURVED_METRIC_SIZE") +
                                   wadg_set_constant(set, "CURVED_NORMALS_SIZE")) +
      wadg_set_constant(set, solver->method.exact_mass ? "INVERSE_SIZE" : "WEIGHTS_SIZE");
  return is_curved * of_geometry + 2.0 * wadg_set_constant(set, "FIELDS_SIZE") +
         2.0 * wadg_set_constant(set, "TRACES_SIZE");
}

/* The system commits memory on first touch, so running out would kill the process without an
   error. */
static wadg_status check_memory(const wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  double counts[MOST_SPACES][2] = {{0}}, needed = 0;
  for (int e = 0; e < mesh->element_count; e++)
    counts[wadg_space_of(&solver->engine, e)][mesh->curved[e] >= 0]++;
  FOR_EACH_SPACE (s, &solver->engine)
    for (int is_curved = 0; is_curved < 2; is_curved++)
      needed += counts[s][is_curved] * reals_of_element(solver, solver->spaces[s].set, is_curved) *
                solver->engine.real_bytes / solver->info.ranks;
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

  WADG_TRY(wadg_check_mixed_method(solver, error));
  WADG_REQUIRE(!solver->method.exact_mass || !solver->method.conserve, WADG_ERROR_USAGE,
               "the exact mass matrix is conservative already; the conservation option is for the "
               "weight-adjusted one");
  WADG_REQUIRE(!solver->method.exact_mass ||
                   !(solver->problem.mesh->shape == WADG_HEX || solver->method.request.collocated),
               WADG_ERROR_USAGE,
               "%s store no exact inverse mass matrices: their unknowns are at the Gauss points, "
               "where the weight-adjusted mass matrix is diagonal already",
               solver->problem.mesh->shape == WADG_HEX ? "hexahedra" : "collocated quadrilaterals");
  WADG_REQUIRE(
      !solver->method.exact_mass || !wadg_is_piola(solver), WADG_ERROR_USAGE,
      "the Piola form couples the components of its vector, so it stores no exact inverse mass "
      "matrices; use the strong-weak form for those");
  return WADG_OK;
}

static wadg_status start_engine(wadg_solver *solver, wadg_error *error) {
  const wadg_descriptor sets[] = {wadg_describe_set(solver->spaces),
                                  wadg_describe_set(solver->spaces + 1)};
  const wadg_engine *engine = &solver->engine;
  WADG_TRY(wadg_engine_start(&solver->engine, solver->spaces[1].set ? 2 : 1, sets, error));
  wadg_solver_info *info = &solver->info;
  info->modes = engine->spaces->modes, info->fields = engine->fields, info->stages = engine->stages;
  info->stepping = engine->method.is_fast ? "fast" : "classic";
  info->equation = engine->equation.name("equation", 0);
  info->equation_digest = engine->equation.name("equation", 1);
  info->field_names = engine->equation.field_names;
  info->vector_names = engine->equation.vector_names;
  info->families = engine->equation.families;
  static const char *const own_modes[2][2] = {{NULL, "piola"}, {"collocated", "collocated piola"}};
  info->own_modes = own_modes[engine->spaces->is_collocated][wadg_is_piola(solver)];
  return WADG_OK;
}

static wadg_status prepare(wadg_solver *solver, wadg_error *error) {
  wadg_engine *engine = &solver->engine;
  const wadg_method *method = &solver->method;
  engine->mesh = solver->problem.mesh;
  engine->method =
      (engine_method){.tau = method->tau,
                      .is_fast = method->stepping && strcmp(method->stepping, "fast") == 0,
                      .split = method->split,
                      .most_levels = method->most_levels,
                      .invert_masses = method->exact_mass ? wadg_invert_masses : NULL,
                      .adjust_weights = method->conserve ? wadg_project_weights : NULL};
  engine->device = wadg_describe_device(solver);
  WADG_TRY(wadg_describe_ranks(solver, &engine->ranks, error));
  WADG_TRY(start_engine(solver, error));
  WADG_TRY(wadg_check_mass(solver, error));
  WADG_TRY(wadg_pose_problem(solver, error));
  engine->method.blocks_share_mass = method->exact_mass && wadg_blocks_share_mass(solver);
  WADG_TRY(check_memory(solver, error));
  int most_points = 0;
  FOR_EACH_SPACE (s, engine) {
    WADG_TRY(create_node_sampler(solver, &engine->spaces[s], &solver->spaces[s], error));
    WADG_TRY(create_fine_sampler(solver, &engine->spaces[s], &solver->spaces[s], error));
    most_points = WADG_MAX(most_points, solver->spaces[s].fine.count);
  }
  WADG_TRY(wadg_prepare_materials(engine, most_points, error));
  return wadg_locate_points(engine, error);
}

static wadg_status settle_set(wadg_solver *solver, wadg_error *error) {
  bool has_changed = false;
  WADG_TRY(wadg_allow_for_cuts(solver, &has_changed, error));
  return has_changed ? start_engine(solver, error) : WADG_OK;
}

static wadg_status partition(wadg_engine *engine, wadg_error *error) {
  WADG_TOGETHER(engine->ranks.own == 0
                    ? wadg_mesh_partition_levels(engine->mesh, engine->level_of,
                                                 engine->ranks.count, engine->owner, error)
                    : WADG_OK);
  wadg_broadcast(engine->owner, engine->mesh->element_count * sizeof *engine->owner);
  return WADG_OK;
}

static void report_findings(wadg_solver *solver) {
  const wadg_engine *engine = &solver->engine;
  const engine_findings *found = &engine->found;
  wadg_solver_info *info = &solver->info;
  info->physics = &solver->model.physics;
  info->fastest = engine->speeds, info->slowest = engine->speeds + engine->mesh->element_count;
  info->cut_elements = found->cut_elements, info->first_cut_element = found->first_cut_element;
  info->limiting_cut_element = found->limiting_cut_element,
  info->limiting_cut_speed = found->limiting_cut_speed;
  info->sources = found->sources, info->source_levels = found->source_levels;
  info->two_sided_count = found->two_sided_count, info->two_sided = found->two_sided;
  info->moved_points = found->moved_points, info->farthest_move = found->farthest_move;
  info->levels = engine->level_count, info->level_of = engine->level_of,
  info->local_gain = found->local_gain;
  for (int e = 0; e < engine->mesh->element_count; e++) info->level_sizes[engine->level_of[e]]++;
  wadg_describe_history(solver);
}

wadg_status wadg_solver_create(const wadg_problem *problem, const wadg_method *method,
                               wadg_solver **result, wadg_error *error) {
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = wadg_allocate(1, sizeof *solver);
  WADG_TOGETHER(solver ? WADG_OK : WADG_FAILURE(WADG_ERROR_MEMORY, "out of memory"));
  WADG_CHECK_MEMORY(solver);
  wadg_engine *engine = &solver->engine;
  solver->problem = *problem;
  solver->method = *method;
  solver->method.split = method->split || method->exact_mass;
  solver->info.rank = wadg_rank();
  solver->info.ranks = wadg_ranks();
  WADG_TOGETHER(check_method(solver, error));
  WADG_TRY(wadg_open_kernels(solver, error));
  WADG_TOGETHER(prepare(solver, error));
  WADG_TRY(wadg_engine_survey(engine, error));
  WADG_TOGETHER(settle_set(solver, error));
  WADG_TRY(wadg_assign_levels(engine, error));
  WADG_TRY(partition(engine, error));
  WADG_TOGETHER(wadg_lay_out(engine, error));
  WADG_TRY(wadg_build_programs(solver, error));
  WADG_TOGETHER(wadg_fill_batches(engine, error));
  wadg_forget_survey(engine);
  WADG_TRY(wadg_engine_tabulate_points(engine, error));
  wadg_judge_profiles(solver);
  WADG_TRY(wadg_find_stable_step(engine, error));
  WADG_TRY(wadg_set_initial_fields(solver, error));
  report_findings(solver);
  WADG_MOVE(*result, solver);
  return WADG_OK;
}

void wadg_solver_destroy(wadg_solver **handle) {
  wadg_solver *solver = *handle;
  if (!solver) return;
  wadg_engine_release(&solver->engine);
  wadg_drop_sets(solver);
  wadg_device_destroy(&solver->device);
  for (int s = 0; s < MOST_SPACES; s++) wadg_sampler_destroy(&solver->spaces[s].nodes);
  wadg_pool_empty(&solver->model.pool);
  free(solver->swap);
  free(solver);
  *handle = NULL;
}

const wadg_solver_info *wadg_solver_describe(const wadg_solver *solver) { return &solver->info; }
