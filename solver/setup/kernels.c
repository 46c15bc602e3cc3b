/* Opens the device, and generates, tunes and compiles the kernels for it. */
#include "setup.h"

bool wadg_is_piola(const wadg_solver *solver) {
  const char *form = solver->method.request.form;
  return form && strcmp(form, "piola") == 0;
}

static int count_spaces(const wadg_solver *solver) { return solver->problem.mesh->shapes ? 2 : 1; }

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
  const wadg_shape shape = solver->problem.mesh->shape;
  solver->info.device = wadg_device_describe(solver->device);
  for (int s = 0; s < count_spaces(solver); s++)
    WADG_TRY(generate_set(solver, s ? wadg_simplex_of(shape) : shape, &solver->spaces[s], error));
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

static wadg_status find_parameters(const wadg_solver *solver, const wadg_set *set,
                                   const char *kernels, wadg_tune_result *tuned,
                                   wadg_error *error) {
  wadg_tune_options options = solver->method.tune;
  options.kernels = kernels;
  options.seconds /= count_spaces(solver);
  return options.seconds > 0 ? wadg_tune(solver->device, set, &options, tuned, error)
                             : wadg_tune_recall(solver->device, set, kernels, tuned, error);
}

/* Rank 0 tunes for all, so that the ranks use the same parameters and do not disturb each other's
   timings. The kernels for points and ghosts take too little time to be worth tuning. */
static wadg_status build_program(wadg_solver *solver, int number, const char *parameters,
                                 wadg_error *error) {
  solver_space *space = &solver->spaces[number];
  char kernels[512] = "";
  wadg_engine_list_batch_kernels(&solver->engine, number, kernels, sizeof kernels);
  wadg_tune_result tuned = {"", 0};
  if (!parameters) {
    WADG_TOGETHER(solver->info.rank == 0
                      ? find_parameters(solver, space->set, kernels, &tuned, error)
                      : WADG_OK);
    wadg_broadcast(&tuned, sizeof tuned);
    parameters = tuned.parameters;
  }
  wadg_engine_list_point_kernels(&solver->engine, kernels, sizeof kernels);
  return wadg_agree(
      wadg_program_create(solver->device, space->set, kernels, parameters, &space->program, error),
      error);
}

wadg_status wadg_build_programs(wadg_solver *solver, wadg_error *error) {
  FOR_EACH_SPACE (s, &solver->engine)
    WADG_TRY(build_program(solver, s, solver->method.parameters, error));
  solver->info.parameters = wadg_program_parameters(solver->spaces->program);
  return WADG_OK;
}
