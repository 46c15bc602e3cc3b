/* wadg bench */
#include "benchmark.h"

#include <math.h>

enum { USUAL_ELEMENTS = 50000 };

static double part_of(const json_t *object, const char *key, const char *part) {
  return json_number_value(json_object_get(json_object_get(object, key), part));
}

static void print_figure(const char *label, const json_t *object, const char *key,
                         const char *unit) {
  if (json_object_get(object, key))
    printf("%-12s %8.3g (%.3g to %.3g) %s\n", label, part_of(object, key, "median"),
           part_of(object, key, "low"), part_of(object, key, "high"), unit);
}

static void print_text(const json_t *results) {
  printf("Medians, with quartiles%s\n",
         json_is_true(json_object_get(results, "is_gpu")) ? "" : "; not GPU figures");
  print_figure("FMA peak", results, "peak_gflops", "GFLOP/s");
  print_figure("bandwidth", results, "bandwidth_gbytes", "GB/s");
  print_figure("dense limit", results, "dense_limit_ns_per_dof", "ns per DOF");
  print_figure("speed", results, "speed_over_dense_limit", "times the dense limit's");
  printf("\n%-8s %10s %18s %9s %8s %9s\n", "kernel", "ns per DOF", "quartiles", "GFLOP/s", "GB/s",
         "roofline");
  const json_t *kernels = json_object_get(results, "kernels");
  for (size_t i = 0; i < json_array_size(kernels); i++) {
    const json_t *kernel = json_array_get(kernels, i);
    printf("%-8s %10.3f %7.3f to %7.3f %9.1f %8.1f %8.0f%%\n",
           json_string_value(json_object_get(kernel, "name")),
           part_of(kernel, "ns_per_dof", "median"), part_of(kernel, "ns_per_dof", "low"),
           part_of(kernel, "ns_per_dof", "high"), part_of(kernel, "gflops", "median"),
           part_of(kernel, "gbytes", "median"), 100 * part_of(kernel, "roofline_share", "median"));
  }
  puts("\nThe timed kernels agree with the reference.");
}

/* The smallest box with at least so many elements, all curved unless planar ones are asked for.
   Without a number, hexahedra have about as many unknowns as the usual number of tetrahedra. */
static wadg_status make_box(const wadg_request *request, int elements, wadg_mesh **mesh,
                            wadg_error *error) {
  int shape = WADG_TET;
  WADG_REQUIRE(!request->element || strcmp(request->element, "mixed") != 0, WADG_ERROR_USAGE,
               "the benchmark's own box has one shape; to time a mixed mesh, give it with --mesh");
  if (!request->element && request->equation)
    WADG_TRY(wadg_find_usual_shape(request->equation, &shape, error));
  if (request->element)
    WADG_TRY(wadg_choose("--element", request->element, "tri|quad|tet|hex", &shape, error));
  if (!elements)
    elements = shape == WADG_HEX ? USUAL_ELEMENTS * wadg_space_size(WADG_TET, request->order) /
                                       wadg_space_size(WADG_HEX, request->order)
                                 : USUAL_ELEMENTS;
  const int per_cell = shape == WADG_TET ? 6 : shape == WADG_TRI ? 2 : 1;
  const int cells =
      (int)ceil(pow((double)elements / per_cell, 1.0 / wadg_topology_of(shape)->dimension) - 1e-9);
  const bool planar = request->geometry && strcmp(request->geometry, "planar") == 0;
  return wadg_mesh_box(shape, cells, request->geometry_order, planar ? 0 : 0.05, mesh, error);
}

wadg_status wadg_bench_command(int count, char **words, wadg_error *error) {
  wadg_method method = {
      .request = {.order = WADG_DEFAULT_ORDER, .form = "strong-weak", .precision = "f32"},
      .tau = 1};
  wadg_request *request = &method.request;
  wadg_device_choice choice = {0};
  const char *path = NULL, *mass = "wadg";
  bool under_integrate = false, anisotropic = false, json = false, stage_only = false,
       varying = false, collocated = false;
  int elements = 0, repeats = 9;
  const wadg_option options[] = {
      WADG_REQUEST_OPTIONS(*request, under_integrate, anisotropic),
      WADG_MIXED_ELEMENT_OPTION(*request),
      WADG_PROGRAM_OPTIONS(choice),
      {"--elements", .integer = &elements, .lowest = 1, .highest = WADG_MESH_MAX_ELEMENTS},
      {"--collocated", .flag = &collocated},
      {"--varying", .flag = &varying},
      {"--mesh", .text = &path},
      {"--mass", .text = &mass, .choices = "wadg|exact"},
      {"--tau", .number = &method.tau, .lowest = 0, .highest = 1e3},
      {"--repeats", .integer = &repeats, .lowest = 1, .highest = 1000},
      {"--stage-only", .flag = &stage_only},
      {"--json", .flag = &json}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), NULL, error));
  WADG_TRY(wadg_match_target(request->target, &choice, error));
  request->under_integrate = under_integrate;
  request->anisotropic = anisotropic;
  request->collocated = collocated;
  request->note = wadg_print_note;
  if (!request->geometry_order) request->geometry_order = request->order;
  method.exact_mass = strcmp(mass, "exact") == 0;
  wadg_apply_choice(&choice, &method);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TOGETHER(path ? wadg_open_mesh_file(path, request->geometry_order, 0, false, &mesh, error)
                     : make_box(request, elements, &mesh, error));
  json_auto_t *results = NULL;
  WADG_TRY(wadg_benchmark((wadg_bench_model){mesh, !path, varying}, &method, repeats, !stage_only,
                          &results, error));
  wadg_say("%s", "");
  if (json) return wadg_print_json(json_incref(results), error);
  if (wadg_rank() == 0) print_text(results);
  return WADG_OK;
}
