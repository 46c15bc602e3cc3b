/* Opens the device, and generates, tunes and compiles the kernels for it. */
#include "problem/shapes.h"
#include "setup.h"

bool wadg_is_piola(const wadg_solver *solver) {
  const char *form = solver->method.request.form;
  return form && strcmp(form, "piola") == 0;
}

wadg_status wadg_check_mixed_method(const wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const char *form = solver->method.request.form,
             *cells = mesh->shape == WADG_HEX ? "hexahedra" : "quadrilaterals";
  if (!mesh->shapes) return WADG_OK;
  WADG_REQUIRE(!form || strcmp(form, "strong") != 0, WADG_ERROR_USAGE,
               "the mesh is mixed, and its %s are collocated, so it has no strong form; use %s",
               cells, mesh->shape == WADG_HEX ? "strong-weak or piola" : "strong-weak");
  WADG_REQUIRE(mesh->shape == WADG_HEX || !wadg_is_piola(solver), WADG_ERROR_USAGE,
               "the mesh is mixed, and its quadrilaterals have no Piola form; use strong-weak");
  WADG_REQUIRE(!solver->method.exact_mass, WADG_ERROR_USAGE,
               "the mesh is mixed, and its %s store no exact inverse mass matrices: their unknowns "
               "are at the Gauss points, where the weight-adjusted mass matrix is diagonal already",
               cells);
  return WADG_OK;
}

static int count_spaces(const wadg_solver *solver) {
  return wadg_shape_count(solver->problem.mesh);
}

static bool has_curved(const wadg_mesh *mesh, wadg_shape shape) {
  for (int e = 0; mesh->curved_count && e < mesh->element_count; e++)
    if (mesh->curved[e] >= 0 && wadg_element_shape(mesh, e) == shape) return true;
  return false;
}

static wadg_status generate_set(wadg_solver *solver, wadg_shape shape, solver_space *space,
                                wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  wadg_request request = solver->method.request;
  request.element = wadg_topology_of(shape)->name;
  request.geometry = has_curved(mesh, shape) ? "both" : "planar";
  request.geometry_order = mesh->order;
  request.target = solver->info.device->target;
  request.any_tau = solver->method.tau != 1 || solver->engine.found.cut_elements;
  /* Outside the Piola form simplices have two traces, and so must what meets them. */
  request.upwind = !request.any_tau && !mesh->shapes;
  request.lane_bytes = solver->info.device->lane_bytes;
  if (mesh->shapes) request.collocated = wadg_is_tensor(shape);
  if (shape != mesh->shape) request.note = NULL; /* the first set has given its warnings */
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources sources = {0};
  WADG_TRY(wadg_generate_for_runtime(&request, &sources, error));
  WADG_TRY(wadg_set_create(sources.count, sources.files, &space->set, error));
  return wadg_host_create(solver->device, space->set, &space->host, error);
}

static wadg_status generate_sets(wadg_solver *solver, wadg_error *error) {
  solver->info.device = wadg_device_describe(solver->device);
  solver->info.order = solver->method.request.order;
  for (int s = 0; s < count_spaces(solver); s++)
    WADG_TRY(
        generate_set(solver, wadg_shape_at(solver->problem.mesh, s), &solver->spaces[s], error));
  return WADG_OK;
}

void wadg_drop_sets(wadg_solver *solver) {
  for (solver_space *space = solver->spaces; space < solver->spaces + MOST_SPACES; space++) {
    wadg_program_destroy(&space->program);
    wadg_host_destroy(&space->host);
    wadg_set_destroy(&space->set);
  }
  solver->method.request.note = NULL; /* its warnings have been given */
}

/* The largest kernel shows whether a GPU can run a set. */
static wadg_status try_device(void *user, wadg_device *device, wadg_error *error) {
  wadg_solver *solver = user;
  solver->device = device;
  wadg_status status = generate_sets(solver, error);
  for (int s = 0; status == WADG_OK && s < count_spaces(solver); s++) {
    const wadg_descriptor set = wadg_describe_set(&solver->spaces[s]);
    wadg_program *program = NULL;
    status = wadg_program_create(device, solver->spaces[s].set, wadg_largest_stage(&set), NULL,
                                 &program, error);
    wadg_program_destroy(&program);
  }
  if (status != WADG_OK) wadg_drop_sets(solver);
  solver->device = NULL;
  return status;
}

static wadg_status open_device(wadg_solver *solver, const char *backend, int local_rank,
                               wadg_error *error) {
  wadg_device_options options = solver->method.device;
  options.backend = backend;
  if (solver->info.ranks > 1 && !options.threads && !getenv("OMP_NUM_THREADS")) options.threads = 1;
  WADG_TRY(wadg_device_choose(&options, local_rank, try_device, solver, &solver->device, error));
  return solver->spaces->set ? WADG_OK : generate_sets(solver, error);
}

/* Rank 0's tuning parameters suit its own back end only, and all ranks go at the pace of the
   slowest. So if "auto" gives them different back ends, they all take the CPU. */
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
  wadg_drop_sets(solver);
  wadg_device_destroy(&solver->device);
  solver->method.device.index = 0;
  return open_device(solver, "cpu", 0, error);
}

wadg_status wadg_open_kernels(wadg_solver *solver, wadg_error *error) {
  WADG_TOGETHER(open_device(solver, solver->method.device.backend, wadg_local_rank(), error));
  return wadg_agree(agree_on_backend(solver, error), error);
}

/* The faces of cut elements have a flux that is not upwind, which takes two traces. */
wadg_status wadg_allow_for_cuts(wadg_solver *solver, bool *has_changed, wadg_error *error) {
  *has_changed = !solver->engine.takes_tau && solver->engine.found.cut_elements;
  if (!*has_changed) return WADG_OK;
  wadg_drop_sets(solver);
  return generate_sets(solver, error);
}

typedef struct {
  const wadg_solver *solver;
  int space;
} tuning_turn;

/* The caller sees one progress for all the sets. */
static void report_candidate(void *user, const wadg_candidate *candidate) {
  const tuning_turn *turn = user;
  const wadg_tune_options *asked = &turn->solver->method.tune;
  wadg_candidate shown = *candidate;
  shown.progress = (turn->space + candidate->progress) / count_spaces(turn->solver);
  if (asked->report) asked->report(asked->user, &shown);
}

static wadg_status find_parameters(const wadg_solver *solver, int space, const char *kernels,
                                   wadg_tune_result *tuned, wadg_error *error) {
  const wadg_set *set = solver->spaces[space].set;
  wadg_tune_options options = solver->method.tune;
  options.kernels = kernels;
  options.seconds /= count_spaces(solver);
  options.report = report_candidate, options.user = &(tuning_turn){solver, space};
  return options.seconds > 0 ? wadg_tune(solver->device, set, &options, tuned, error)
                             : wadg_tune_recall(solver->device, set, kernels, tuned, error);
}

/* Keeps the given parameters that are for a shape. A label such as "tet:" holds until the next, and
   those before any are for every shape. */
static wadg_status select_parameters(const char *given, wadg_shape shape, wadg_tune_result *own,
                                     wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(shape);
  WADG_SCOPED char *copy = wadg_format("%s", given);
  WADG_CHECK_MEMORY(copy);
  bool is_own = true;
  for (char *rest = NULL, *item = strtok_r(copy, ", ", &rest); item;
       item = strtok_r(NULL, ", ", &rest)) {
    char *colon = strchr(item, ':');
    if (colon) {
      *colon = '\0';
      WADG_TRY(wadg_choose("a label among the parameters", item,
                           topology->dimension == 2 ? "quad|tri" : "hex|tet", NULL, error));
      is_own = strcmp(item, topology->name) == 0;
      item = colon + 1;
    }
    if (!is_own) continue;
    WADG_CHECK_INPUT(strlen(own->parameters) + strlen(item) + 1 < sizeof own->parameters,
                     "the parameters of one kernel set must fit in %zu characters",
                     sizeof own->parameters - 2);
    wadg_append(own->parameters, sizeof own->parameters, "%s,", item);
  }
  return WADG_OK;
}

/* Rank 0 tunes for all, so that the ranks use the same parameters and do not disturb each other's
   timings. The kernels for points and ghosts take too little time to be worth tuning. */
static wadg_status build_program(wadg_solver *solver, int number, wadg_error *error) {
  solver_space *space = &solver->spaces[number];
  const element_space *elements = &solver->engine.spaces[number];
  const char *given = solver->method.parameters;
  char kernels[512] = "";
  wadg_engine_list_batch_kernels(&solver->engine, number, kernels, sizeof kernels);
  wadg_tune_result chosen = {"", 0};
  if (given) {
    WADG_TOGETHER(select_parameters(given, elements->shape, &chosen, error));
  } else {
    WADG_TOGETHER(solver->info.rank == 0 ? find_parameters(solver, number, kernels, &chosen, error)
                                         : WADG_OK);
    wadg_broadcast(&chosen, sizeof chosen);
  }
  wadg_engine_list_point_kernels(&solver->engine, kernels, sizeof kernels);
  const wadg_status status = wadg_program_create(solver->device, space->set, kernels,
                                                 chosen.parameters, &space->program, error);
  if (status == WADG_ERROR_INPUT && given && !strchr(given, ':') && count_spaces(solver) > 1 &&
      error)
    wadg_append(error->message, sizeof error->message,
                ". The mesh is mixed, so put '%s:' or '%s:' before the parameters of one shape",
                solver->engine.spaces[0].topology->name, solver->engine.spaces[1].topology->name);
  return wadg_agree(status, error);
}

/* In the form that select_parameters reads. */
static wadg_status report_parameters(wadg_solver *solver, wadg_error *error) {
  const size_t size = count_spaces(solver) * (sizeof(wadg_tune_result) + sizeof ",quad:");
  char *text = NULL;
  WADG_ALLOCATE_IN(&solver->engine.lasting, text, size);
  FOR_EACH_SPACE (s, &solver->engine) {
    if (count_spaces(solver) > 1)
      wadg_append(text, size, "%s%s:", s ? "," : "", solver->engine.spaces[s].topology->name);
    wadg_append(text, size, "%s", wadg_program_parameters(solver->spaces[s].program));
  }
  solver->info.parameters = text;
  return WADG_OK;
}

wadg_status wadg_build_programs(wadg_solver *solver, wadg_error *error) {
  FOR_EACH_SPACE (s, &solver->engine) WADG_TRY(build_program(solver, s, error));
  return wadg_agree(report_parameters(solver, error), error);
}
