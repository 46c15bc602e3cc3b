/* The kernels of collocated sets against the plain-loop reference. The
   sample data hold walls, and from the thirteenth element all face orientations. */
#include "testing.h"

#include "sample.h"
#include "set.h"

enum { ELEMENTS = 19 }; /* which fill no block */

static void check_program(wadg_program *program) {
  EXPECT_OK(wadg_program_check(program, ELEMENTS, &test_error));
  /* The emulated GPU can also run a block's threads from the last to the first. */
  if (!getenv("STANDIN_ORDER")) return;
  setenv("STANDIN_ORDER", "reverse", 1);
  EXPECT_OK(wadg_program_check(program, ELEMENTS, &test_error));
  setenv("STANDIN_ORDER", "forward", 1);
}

static void check_kernels(const wadg_set *set, const char *kernels, const char *parameters) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  print_message("%s %s\n", wadg_set_name(set), parameters);
  EXPECT_OK(wadg_program_create(device, set, kernels, parameters, &program, &test_error));
  check_program(program);
}

/* Hexahedra, unless the request is for quadrilaterals. */
static wadg_set *collocated_set(wadg_request request) {
  request.collocated = request.element != NULL;
  if (!request.element) request.element = "hex";
  return test_set(request);
}

static void check(wadg_request request, const char *kernels) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = collocated_set(request);
  check_kernels(set, kernels, "");
}

TEST(sample_small_stages) {
  check((wadg_request){.order = 3, .form = "piola"}, "stage_box");
  check((wadg_request){.order = 2, .element = "quad", .equation = "elastic"}, "stage_curved");
}

TEST(sample_every_kernel) {
  check((wadg_request){.order = 2, .equation = "elastic"}, NULL);
  check((wadg_request){.order = 3, .equation = "maxwell", .form = "piola", .precision = "f64"},
        NULL);
}

TEST(sample_other_fluxes) {
  check((wadg_request){.order = 1, .equation = "maxwell"}, "stage_box,stage_curved");
  check((wadg_request){.order = 4, .form = "piola", .any_tau = true}, "stage_box_weighted");
  check((wadg_request){.order = 2, .equation = "elastic", .geometry = "planar", .upwind = true},
        "stage_box,stage_planar,trace_box");
  check((wadg_request){.order = 5, .element = "quad", .precision = "f64"},
        "stage_box,stage_planar");
}

/* Shared memory holds neither all the slopes nor all the fields. On OpenCL some threads take two
   lines. */
TEST(sample_values_in_turns) {
  check((wadg_request){.order = 8, .equation = "elastic", .precision = "f64"}, "stage_curved");
}

/* A restart finds the traces from the fields. A launch takes the arguments that it needs by name.
 */
static void check_restart(wadg_request request, const char *stage, const char *trace) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = collocated_set(request);
  WADG_CLEANUP(wadg_host_destroy) wadg_host *host = NULL;
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  WADG_CLEANUP(wadg_sample_destroy) sample data = {0};
  WADG_SCOPED char *both = wadg_format("%s,%s", stage, trace);
  const int kernel = wadg_find_kernel(set, stage), count = set->kernels[kernel].argument_count;
  EXPECT_OK(wadg_host_create(device, set, &host, &test_error));
  EXPECT_OK(wadg_program_create(device, set, both, "", &program, &test_error));
  EXPECT_OK(wadg_sample_create(device, set, host, kernel, ELEMENTS, true, &data, &test_error));
  EXPECT_OK(wadg_sample_check(&data, program, &test_error));
  wadg_buffer *traces = data.arguments[count - 1].buffer;
  WADG_SCOPED char *of_stage = wadg_allocate(traces->bytes, 1);
  WADG_SCOPED char *of_trace = wadg_allocate(traces->bytes, 1);
  EXPECT_OK(wadg_buffer_read(traces, 0, traces->bytes, of_stage, &test_error));
  EXPECT_OK(wadg_buffer_write(traces, 0, traces->bytes, of_trace, &test_error));
  EXPECT_OK(wadg_program_launch(program, trace, count, data.arguments, &test_error));
  EXPECT_OK(wadg_buffer_read(traces, 0, traces->bytes, of_trace, &test_error));
  assert_memory_equal(of_stage, of_trace, traces->bytes);
}

TEST(sample_traces_have_the_same_bits) {
  check_restart((wadg_request){.order = 3, .form = "piola"}, "stage_box", "trace_box");
  check_restart((wadg_request){.order = 2, .equation = "elastic"}, "stage_curved", "trace_curved");
}

static void check_cpu_tunables(const wadg_set *set, const char *kernels) {
  check_kernels(set, kernels, "PREFETCH=0,WHOLE_FACES=0,VECTOR_BYTES=16");
  check_kernels(set, kernels, "PREFETCH=6,WHOLE_FACES=1,VECTOR_BYTES=32");
}

/* On a GPU each ROWS, with the smallest and then the largest blocks of up to 256 threads. */
static void check_tunables(wadg_request request, const char *kernels) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = collocated_set(request);
  if (strcmp(test_backend, "cpu") == 0) {
    check_cpu_tunables(set, kernels);
    return;
  }
  const int rows = set->parameter_count - 1;
  assert_string_equal(set->parameters[rows].name, "ROWS");
  for (int pick = 0; pick < 2 * set->parameters[rows].count; pick++) {
    configuration choice;
    EXPECT_OK(wadg_configure(set, kernels, NULL, &choice, &test_error));
    choice.values[rows] = set->parameters[rows].values[pick / 2];
    for (int p = 1; p < rows; p++) {
      const parameter_info *block = &set->parameters[p];
      for (int i = pick % 2 ? block->count - 1 : 0; i >= 0; i--) {
        wadg_cost cost;
        choice.values[p] = block->values[i];
        EXPECT_OK(wadg_configuration_cost(set, &choice, block->kernel, &cost, &test_error));
        if (cost.threads <= 256 && cost.shared_bytes <= 48 << 10) break;
      }
    }
    char parameters[PARAMETERS_TEXT];
    wadg_configuration_text(set, &choice, parameters);
    check_kernels(set, kernels, parameters);
  }
}

TEST(sample_tunables) { check_tunables((wadg_request){.order = 2}, "stage_curved"); }

TEST(every_tunable) {
  check_tunables((wadg_request){.order = 4, .equation = "maxwell", .form = "piola"}, NULL);
  check_tunables((wadg_request){.order = 7, .element = "quad", .precision = "f64"}, NULL);
}

/* Six copies of acoustics, each with its own B, in which one field is damped. */
static const char MOST_FIELDS[] =
    "local a, b, B = {}, {}, { {}, {}, {} }\n"
    "for j = 1, 18 do b[j] = 'u' .. j end\n"
    "for i = 1, 6 do\n"
    "  a[i] = 'p' .. i\n"
    "  for d = 1, 3 do\n"
    "    B[d][i] = {}\n"
    "    for j = 1, 18 do B[d][i][j] = j == 3 * i - (d + i) % 3 and (-1) ^ i or 0 end\n"
    "  end\n"
    "end\n"
    "return { name = 'many', a = a, b = b, B = B, materials = { 'k', 'm' },\n"
    "  inverse_weights = { a = 'k', b = 'm' }, damping = { p2 = 0.5 } }\n";

TEST(sample_most_fields) {
  check((wadg_request){.order = 1, .equation_text = MOST_FIELDS}, "stage_box");
}

TEST(every_size_of_most_fields) {
  check((wadg_request){.order = 4, .equation_text = MOST_FIELDS}, NULL);
  check((wadg_request){.order = 8, .equation_text = MOST_FIELDS, .precision = "f64"},
        "stage_box,stage_curved");
}

TEST(every_combination) {
  const wadg_request requests[] = {
      {.form = "piola"},
      {.form = "piola", .any_tau = true},
      {.equation = "acoustics"},
      {.equation = "maxwell", .form = "piola"},
      {.equation = "maxwell", .form = "piola", .any_tau = true, .anisotropic = true},
      {.equation = "maxwell"},
      {.equation = "elastic"},
      {.equation = "elastic", .geometry = "planar", .upwind = true},
      {.equation = "acoustics", .geometry = "planar", .upwind = true},
      {.equation = "elastic", .anisotropic = true},
      {.equation = "acoustics", .element = "quad"},
      {.equation = "maxwell-te", .element = "quad"},
      {.equation = "elastic", .element = "quad"}};
  for (int order = 1; order <= WADG_MAX_ORDER; order++)
    for (int i = 0; i < WADG_COUNT(requests); i++) {
      wadg_request request = requests[i];
      request.order = order;
      request.precision = (order / 2 + i) % 2 ? "f32" : "f64";
      request.lane_bytes = strcmp(test_backend, "cpu") == 0 ? 16 << (order + i) % 3 : 0;
      check(request, NULL);
    }
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {cmocka_unit_test(sample_small_stages),
                                     cmocka_unit_test(sample_every_kernel),
                                     cmocka_unit_test(sample_other_fluxes),
                                     cmocka_unit_test(sample_values_in_turns),
                                     cmocka_unit_test(sample_traces_have_the_same_bits),
                                     cmocka_unit_test(sample_tunables),
                                     cmocka_unit_test(sample_most_fields),
                                     cmocka_unit_test(every_tunable),
                                     cmocka_unit_test(every_size_of_most_fields),
                                     cmocka_unit_test(every_combination)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
