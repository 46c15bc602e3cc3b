#include "benchmark.h"

#include "parallel/parallel.h"
#include "roofline.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <wadg/profile.h>

enum { MOST_REPEATS = 1000 };

typedef struct {
  const wadg_mesh *mesh;
  int repeats;
  double peak[MOST_REPEATS], bandwidth[MOST_REPEATS], seconds[WADG_PHASES][MOST_REPEATS];
  double time; /* reached by the timed steps */
} timings;

static bool is_acoustic(const wadg_method *method) {
  return !method->request.equation || strcmp(method->request.equation, "acoustics") == 0;
}

/* It is exact in acoustics. Other equations only start from it. */
static wadg_status box_mode(void *user, const double x[3], double time, double *value,
                            wadg_error *error) {
  (void)error;
  const int dimension = *(const int *)user;
  *value = cos(M_PI * sqrt(dimension) * time);
  for (int d = 0; d < dimension; d++) *value *= sin(M_PI * x[d]);
  return WADG_OK;
}

/* Every value of a material that varies within each element. */
static wadg_status ripple(void *user, const double x[3], double time, double *value,
                          wadg_error *error) {
  (void)user, (void)time, (void)error;
  *value = 1 + 0.1 * sin(3 * x[0] + 2 * x[1] + x[2]);
  return WADG_OK;
}

/* A line of /proc/self/status, in bytes; not a number where there is no such file. */
static double memory_use(const char *label) {
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen("/proc/self/status", "re");
  char line[256];
  while (file && fgets(line, sizeof line, file))
    if (strncmp(line, label, strlen(label)) == 0) return 1024 * strtod(line + strlen(label), NULL);
  return NAN;
}

static wadg_status run_once(wadg_solver *solver, wadg_phase which, timings *times,
                            wadg_error *error) {
  if (which != WADG_STAGE) return wadg_solver_run_phase(solver, which, error);
  const double dt = wadg_solver_stable_step(solver);
  times->time += dt;
  return wadg_solver_step(solver, times->time - dt, dt, error);
}

/* The limits are measured turn by turn with the kernels, so that ratios survive a noisy machine. */
static wadg_status measure(wadg_solver *solver, wadg_phase first, wadg_phase last, timings *times,
                           wadg_error *error) {
  const wadg_solver_parts parts = wadg_solver_show_parts(solver);
  WADG_CLEANUP(wadg_roofline_destroy) wadg_roofline roofline = {0};
  WADG_TOGETHER(wadg_roofline_create(parts.device, parts.real_bytes, &roofline, error));
  for (int repeat = -1; repeat < times->repeats; repeat++) {
    const int slot = WADG_MAX(repeat, 0); /* the first turn warms up, and is overwritten */
    WADG_TOGETHER(
        wadg_roofline_measure(&roofline, &times->peak[slot], &times->bandwidth[slot], error));
    wadg_sum_over_ranks(&times->peak[slot], 1);
    wadg_sum_over_ranks(&times->bandwidth[slot], 1);
    for (wadg_phase which = first; which <= last; which++) {
      double *seconds = &times->seconds[which][slot];
      WADG_TOGETHER(wadg_timer_start(parts.device, error));
      WADG_TOGETHER(run_once(solver, which, times, error));
      WADG_TOGETHER(wadg_timer_stop(parts.device, seconds, error));
      wadg_max_over_ranks(seconds, NULL);
      if (which == WADG_STAGE) *seconds /= wadg_solver_describe(solver)->stages;
    }
  }
  return WADG_OK;
}

/* The median and quartiles of scale / values, or of scale * values. */
static json_t *spread(int count, const double *values, double scale, bool inverted) {
  double sorted[MOST_REPEATS];
  for (int i = 0; i < count; i++) sorted[i] = inverted ? scale / values[i] : scale * values[i];
  gsl_sort(sorted, 1, count);
  return json_pack(
      "{s:o, s:o, s:o}", "median",
      wadg_json_number(gsl_stats_quantile_from_sorted_data(sorted, 1, count, 0.5)), "low",
      wadg_json_number(gsl_stats_quantile_from_sorted_data(sorted, 1, count, 0.25)), "high",
      wadg_json_number(gsl_stats_quantile_from_sorted_data(sorted, 1, count, 0.75)));
}

static json_t *describe(wadg_solver *solver, wadg_phase which, const timings *times) {
  static const char *const names[WADG_PHASES] = {"volume", "surface", "update", "trace", "stage"};
  double flops = 0, bytes = 0, shares[MOST_REPEATS];
  wadg_solver_phase_work(solver, which, &flops, &bytes);
  const double *seconds = times->seconds[which];
  for (int i = 0; i < times->repeats; i++)
    shares[i] =
        fmax(1e-9 * flops / times->peak[i], 1e-9 * bytes / times->bandwidth[i]) / seconds[i];
  return json_pack(
      "{s:s, s:o, s:o, s:o, s:o}", "name", names[which], "ns_per_dof",
      spread(times->repeats, seconds, 1e9 / wadg_count_dofs(solver, times->mesh), false), "gflops",
      spread(times->repeats, seconds, 1e-9 * flops, true), "gbytes",
      spread(times->repeats, seconds, 1e-9 * bytes, true), "roofline_share",
      spread(times->repeats, shares, 1, false));
}

/* The paper's products alone, with its point counts, at the measured peak. */
static void add_dense_limit(const wadg_request *request, const timings *times, json_t *results) {
  static const int volume_points[] = {[2] = 14, 31, 57, 95}, face_points[] = {[2] = 7, 15, 19, 28};
  const wadg_mesh *mesh = times->mesh;
  const int N = request->order, Np = wadg_space_size(WADG_TET, N);
  if (mesh->shape != WADG_TET || mesh->curved_count < mesh->element_count || N < 2 || N > 5 ||
      strcmp(request->form, "strong") == 0)
    return;
  const double flops = 2.0 * (20 * volume_points[N] * Np +
                              16 * face_points[N] * (Np + wadg_space_size(WADG_TRI, N)));
  double ratios[MOST_REPEATS];
  for (int i = 0; i < times->repeats; i++)
    ratios[i] = 1e-9 * flops * mesh->element_count / times->peak[i] / times->seconds[WADG_STAGE][i];
  json_object_set_new(results, "dense_limit_ns_per_dof",
                      spread(times->repeats, times->peak, flops / (4 * Np), true));
  json_object_set_new(results, "speed_over_dense_limit", spread(times->repeats, ratios, 1, false));
}

static wadg_status add_exchange(wadg_solver *solver, json_t *results, wadg_error *error) {
  enum { EXCHANGES = 50 };
  double seconds = -wadg_seconds();
  for (int i = 0; i < EXCHANGES; i++) WADG_TRY(wadg_solver_exchange(solver, error));
  seconds += wadg_seconds();
  json_object_set_new(results, "seconds_exchanging", json_real(seconds / EXCHANGES));
  return WADG_OK;
}

static wadg_status check_programs(wadg_solver *solver, const wadg_mesh *mesh, wadg_error *error) {
  for (int s = 0; s < wadg_shape_count(mesh); s++)
    WADG_TRY(
        wadg_program_check(wadg_solver_show_program(solver, wadg_shape_at(mesh, s)), 67, error));
  return WADG_OK;
}

static wadg_status time_stages(const wadg_problem *problem, bool has_solution,
                               const wadg_method *method, timings *times, json_t *results,
                               wadg_error *error) {
  const wadg_mesh *mesh = problem->mesh;
  const wadg_field *mode = problem->physics->initial.items->values;
  const double started = wadg_seconds();
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = NULL;
  WADG_TRY(wadg_solver_create(problem, method, &solver, error));
  const double setup = wadg_seconds() - started, memory = memory_use("VmRSS:"),
               memory_peak = memory_use("VmHWM:");
  const wadg_solver_info *info = wadg_solver_describe(solver);
  const wadg_solver_parts parts = wadg_solver_show_parts(solver);
  wadg_introduce(solver, mesh, &method->request);
  double energy[2], l2_error[2], faces = parts.sent_faces;
  WADG_TRY(wadg_solver_energy(solver, &energy[0], error));
  WADG_TRY(wadg_solver_error(solver, mode, 0, &l2_error[0], error));
  WADG_TOGETHER(check_programs(solver, mesh, error));
  WADG_TRY(measure(solver, WADG_STAGE, WADG_STAGE, times, error));
  WADG_TRY(wadg_solver_energy(solver, &energy[1], error));
  WADG_TRY(wadg_solver_error(solver, mode, times->time, &l2_error[1], error));
  const double rounding = parts.real_bytes == 4 ? 1e-5 : 1e-10;
  WADG_REQUIRE(
      energy[1] <= energy[0] * (1 + rounding) &&
          (!has_solution || l2_error[1] <= 20 * l2_error[0] + rounding),
      WADG_ERROR_NUMERICS,
      "the timed steps are wrong: the energy went from %g to %g, and the error from %g to %g",
      energy[0], energy[1], l2_error[0], l2_error[1]);
  wadg_max_over_ranks(&faces, NULL);
  json_object_update_new(
      results,
      json_pack("{s:s, s:i, s:i, s:i, s:s, s:s, s:I, s:s, s:o, s:b, s:i, s:i, s:s, s:i, s:f, s:o, "
                "s:o, s:o, s:o, s:[o], s:f, s:o*}",
                "element", mesh->shapes ? "mixed" : wadg_topology_of(mesh->shape)->name, "elements",
                mesh->element_count, "curved_elements", mesh->curved_count, "order",
                method->request.order, "form", method->request.form, "precision",
                method->request.precision, "dofs", (json_int_t)wadg_count_dofs(solver, mesh),
                "backend", info->device->backend, "device", wadg_json_text(info->device->name),
                "is_gpu", info->device->is_gpu, "ranks", info->ranks, "exchanged_faces", (int)faces,
                "parameters", info->parameters, "repeats", times->repeats, "seconds_setup", setup,
                "bytes_per_element", wadg_json_number(memory / parts.elements),
                "peak_bytes_per_element", wadg_json_number(memory_peak / parts.elements),
                "peak_gflops", spread(times->repeats, times->peak, 1, false), "bandwidth_gbytes",
                spread(times->repeats, times->bandwidth, 1, false), "kernels",
                describe(solver, WADG_STAGE, times), "end_time", times->time, "l2_error",
                has_solution ? json_real(l2_error[1]) : NULL));
  json_object_set_new(results, "equation", wadg_json_text(info->equation));
  json_object_set_new(results, "shapes", wadg_json_shapes(mesh));
  if (is_acoustic(method)) add_dense_limit(&method->request, times, results);
  return add_exchange(solver, results, error);
}

static wadg_status time_kernels(const wadg_problem *problem, wadg_method method, timings *times,
                                json_t *results, wadg_error *error) {
  method.split = true;
  method.request.note = NULL;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = NULL;
  WADG_TRY(wadg_solver_create(problem, &method, &solver, error));
  WADG_TOGETHER(check_programs(solver, problem->mesh, error));
  WADG_TRY(measure(solver, WADG_VOLUME, WADG_TRACE, times, error));
  for (wadg_phase which = WADG_VOLUME; which <= WADG_TRACE; which++)
    json_array_append_new(json_object_get(results, "kernels"), describe(solver, which, times));
  return WADG_OK;
}

wadg_status wadg_benchmark(wadg_bench_model model, const wadg_method *method, int repeats,
                           bool each_kernel, json_t **results, wadg_error *error) {
  const wadg_mesh *mesh = model.mesh;
  int dimension = wadg_topology_of(mesh->shape)->dimension;
  const wadg_quantity first = {NULL, 1, &(wadg_field){0, box_mode, &dimension}};
  const wadg_field rippled = {.evaluate = ripple};
  const wadg_physics physics = {.initial = {1, &first},
                                .unit_value = model.varies ? &rippled : NULL};
  const wadg_problem problem = {.mesh = mesh, .physics = &physics};
  const bool has_solution = model.is_box && !model.varies && is_acoustic(method);
  timings times = {.mesh = mesh, .repeats = WADG_MIN(repeats, MOST_REPEATS)};
  WADG_CHECK_MEMORY(*results = json_object());
  WADG_TRY(time_stages(&problem, has_solution, method, &times, *results, error));
  return each_kernel ? time_kernels(&problem, *method, &times, *results, error) : WADG_OK;
}
