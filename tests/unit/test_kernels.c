/* Every kernel of every variant against the plain-loop reference. The sample data hold walls and
   all face orientations, and the element counts fill no block. */
#include "testing.h"

#include "set.h"

static void check_kernels(wadg_device *device, const wadg_set *set, const char *kernels,
                          const char *parameters, int elements) {
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  print_message("%s %s\n", wadg_set_name(set), parameters);
  EXPECT_OK(wadg_program_create(device, set, kernels, parameters, &program, &test_error));
  EXPECT_OK(wadg_program_check(program, 1, &test_error));
  EXPECT_OK(wadg_program_check(program, elements, &test_error));
  /* The emulated GPU can also run a block's threads from the last to the first. */
  if (!getenv("STANDIN_ORDER")) return;
  setenv("STANDIN_ORDER", "reverse", 1);
  EXPECT_OK(wadg_program_check(program, elements, &test_error));
  setenv("STANDIN_ORDER", "forward", 1);
}

static void check_parameters(wadg_device *device, const wadg_set *set, const char *parameters,
                             int elements) {
  check_kernels(device, set, NULL, parameters, elements);
}

static void check_variants(wadg_request request) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(request);
  const int elements = request.order > 5 ? 19 : 37;
  check_parameters(device, set, "VARIANT=0", elements);
  check_parameters(device, set, "VARIANT=1", elements);
  /* Low orders take one mode to a thread, and the rest are checked that way in sample_tunables. */
  if (wadg_set_constant(set, "NP") < 15 && strcmp(test_backend, "cpu") != 0)
    check_parameters(device, set, "ROWS=4", elements);
}

TEST(sample_small) {
  check_variants((wadg_request){.order = 3});
  check_variants(
      (wadg_request){.order = 2, .form = "strong", .element = "quad", .precision = "f64"});
  check_variants((wadg_request){.order = 3, .form = "piola"});
}

/* A mode of these equations takes several packs of shared memory. The stages hold every phase
   between them, and from N = 4 the planar derivatives loop over the axes. On a CPU, whole solves
   check these equations. */
TEST(sample_small_gpu_equations) {
  if (strcmp(test_backend, "cpu") == 0) skip();
  const struct {
    const char *kernels;
    wadg_request request;
  } cases[] = {{"stage_curved,stage_planar", {.order = 2, .equation = "elastic"}},
               {"stage_curved",
                {.order = 2,
                 .equation = "maxwell",
                 .anisotropic = true,
                 .form = "strong",
                 .precision = "f64"}},
               {"stage_curved", {.order = 2, .equation = "maxwell", .form = "piola"}},
               {"volume_planar", {.order = 4, .equation = "maxwell", .geometry = "planar"}}};
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  for (int i = 0; i < WADG_COUNT(cases); i++) {
    WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(cases[i].request);
    check_kernels(device, set, cases[i].kernels, "", 19);
  }
}

/* Subnormal numbers are very slow on a CPU, which an OpenCL device may be. CUDA keeps them at no
 * cost. */
TEST(sample_small_numbers_are_flushed) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 1, .element = "tri"});
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *source = NULL;
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *residual = NULL;
  float values[1024] = {1e-30F};
  EXPECT_OK(wadg_program_create(device, set, "add_source", "", &program, &test_error));
  EXPECT_OK(wadg_buffer_create(device, sizeof values, &source, &test_error));
  EXPECT_OK(wadg_buffer_create(device, sizeof values, &residual, &test_error));
  EXPECT_OK(wadg_buffer_write(source, 0, sizeof values, values, &test_error));
  const wadg_argument arguments[] = {{"count", NULL, 1},
                                     {"rk_a", NULL, 0},
                                     {"amplitude", NULL, 1e-10},
                                     {"source", source, 0},
                                     {"residual", residual, 0}};
  EXPECT_OK(
      wadg_program_launch(program, "add_source", WADG_COUNT(arguments), arguments, &test_error));
  EXPECT_OK(wadg_buffer_read(residual, 0, sizeof values, values, &test_error));
  assert_int_equal(values[0] == 0, strcmp(test_backend, "cuda") != 0);
}

/* This kernel takes its rule in two chunks, with barriers in the loop. */
TEST(sample_small_loop_over_chunks) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 8, .precision = "f64"});
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_OK(wadg_program_create(device, set, "volume_curved", "", &program, &test_error));
  EXPECT_OK(wadg_program_check(program, 3, &test_error));
}

TEST(sample_small_stored_sets) {
  static const char *const stored[][2] = {{"cpu", "set-v1-c"},
                                          {"cuda", "set-v1-cuda"},
                                          {"opencl", "set-v1-opencl"},
                                          {"opencl", "set-v2-opencl"}};
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  for (int i = 0; i < WADG_COUNT(stored); i++) {
    if (strcmp(stored[i][0], test_backend) != 0) continue;
    WADG_SCOPED char *folder = wadg_format("%s/released/%s", WADG_TESTS_FOLDER, stored[i][1]);
    WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
    EXPECT_OK(wadg_set_load(folder, &set, &test_error));
    check_parameters(device, set, "", 37);
  }
}

static wadg_status check_stage(wadg_device *device, const wadg_set *set) {
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_OK(wadg_program_create(device, set, "stage_planar_weighted", "", &program, &test_error));
  return wadg_program_check(program, 3, &test_error);
}

TEST(sample_small_stored_tables) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_SCOPED char *folder = wadg_format("%s/released/set-v3-%s", WADG_TESTS_FOLDER,
                                         strcmp(test_backend, "cpu") == 0 ? "c" : test_backend);
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  EXPECT_OK(wadg_set_load(folder, &set, &test_error));
  EXPECT_OK(check_stage(device, set));
}

/* Only the tables' file differs, so a cache key that missed it would give the first set's code. */
TEST(sample_small_tables_in_key) {
  const wadg_request request = {.order = 1, .element = "tri", .geometry = "planar"};
  const char *const constant_mode = "0.70710678f";
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  for (int is_altered = 0; is_altered < 2; is_altered++) {
    WADG_CLEANUP(wadg_set_destroy)
    wadg_set *set = test_altered_set(request, constant_mode, is_altered ? "0.8f" : constant_mode);
    assert_int_equal(check_stage(device, set) != WADG_OK, is_altered);
  }
}

TEST(sample_piola) {
  const bool on_cpu = strcmp(test_backend, "cpu") == 0;
  const wadg_request requests[] = {
      {.order = 1, .element = "tri"},
      {.order = 2, .geometry_order = 4, .precision = "f64", .any_tau = true},
      {.order = 5, .geometry = "curved", .lane_bytes = on_cpu ? 32 : 0},
      {.order = 7, .element = "tri", .any_tau = true, .lane_bytes = on_cpu ? 16 : 0},
      {.order = 8, .geometry = "planar", .precision = "f64"},
      {.order = 4, .equation = "maxwell", .lane_bytes = on_cpu ? 32 : 0},
      {.order = 1, .equation = "maxwell", .any_tau = true, .anisotropic = true},
      {.order = 3, .equation = "maxwell-te", .element = "tri", .precision = "f64"}};
  for (int i = 0; i < WADG_COUNT(requests); i++) {
    wadg_request request = requests[i];
    request.form = "piola";
    check_variants(request);
  }
}

TEST(sample_equations) {
  const wadg_request requests[] = {
      {.order = 2, .equation = "elastic"},
      {.order = 2,
       .equation = "maxwell",
       .anisotropic = true,
       .geometry = "curved",
       .precision = "f64"},
      {.order = 3, .equation = "elastic", .anisotropic = true, .element = "tri", .form = "strong"}};
  for (int i = 0; i < WADG_COUNT(requests); i++) check_variants(requests[i]);
}

TEST(every_equation) {
  static const char *const choices[][2] = {{"elastic", "tet"},    {"elastic", "tri"},
                                           {"elastic", "quad"},   {"maxwell", "tet"},
                                           {"maxwell-tm", "tri"}, {"maxwell-te", "quad"}};
  for (int order = 1; order <= WADG_MAX_ORDER; order++)
    for (int i = 0; i < WADG_COUNT(choices); i++)
      check_variants((wadg_request){.order = order,
                                    .equation = choices[i][0],
                                    .element = choices[i][1],
                                    .anisotropic = order % 3 == 0,
                                    .form = (order + i) % 2 ? "strong" : "strong-weak",
                                    .precision = order / 2 % 2 ? "f32" : "f64"});
}

TEST(sample_each_order) {
  for (int order = 1; order <= WADG_MAX_ORDER; order++)
    check_variants((wadg_request){.order = order, .precision = order % 2 ? "f32" : "f64"});
}

TEST(sample_other_options) {
  const wadg_request requests[] = {
      {.order = 4, .form = "strong"},
      {.order = 2, .geometry_order = 5, .form = "strong", .precision = "f64", .geometry = "curved"},
      {.order = 3, .form = "strong", .under_integrate = true},
      {.order = 4, .geometry = "planar"},
      {.order = 1, .element = "tri"},
      {.order = 6, .element = "tri", .form = "strong", .precision = "f64"},
      {.order = 7, .element = "quad"}};
  for (int i = 0; i < WADG_COUNT(requests); i++) check_variants(requests[i]);
}

/* Vector widths and tiles on a CPU; the smallest, a middling and the largest block on a GPU. */
TEST(sample_tunables) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  for (int precise = 0; precise < 2; precise++) {
    WADG_CLEANUP(wadg_set_destroy)
    wadg_set *set = test_set((wadg_request){.order = 3, .precision = precise ? "f64" : "f32"});
    for (int pick = 0; pick < 3; pick++) {
      configuration choice;
      EXPECT_OK(wadg_configure(set, NULL, NULL, &choice, &test_error));
      for (int p = 0; p < set->parameter_count; p++) {
        const parameter_info *parameter = &set->parameters[p];
        int last = parameter->count - 1;
        while (parameter->kernel >= 0 && parameter->values[last] > 12 &&
               strcmp(test_backend, "opencl") == 0)
          last--; /* 256 work items */
        const int spread[3] = {last > 2 && parameter->kernel < 0, (last + 1) / 2, last};
        choice.values[p] = parameter->values[p == 0 ? (pick + precise) % 2 : spread[pick]];
      }
      char parameters[PARAMETERS_TEXT];
      wadg_configuration_text(set, &choice, parameters);
      check_parameters(device, set, parameters, 53);
    }
  }
}

TEST(every_combination) {
  static const char *const elements[] = {"tet", "tri", "quad"};
  for (int i = 0; i < 3 * 4 * WADG_MAX_ORDER; i++)
    check_variants((wadg_request){.order = 1 + i / 12,
                                  .element = elements[i % 3],
                                  .form = i / 3 % 2 ? "strong" : "strong-weak",
                                  .precision = i / 6 % 2 ? "f64" : "f32"});
}

TEST(every_piola_combination) {
  for (int i = 0; i < 8 * WADG_MAX_ORDER; i++)
    check_variants((wadg_request){.order = 1 + i / 8,
                                  .form = "piola",
                                  .element = i % 2 ? "tri" : "tet",
                                  .any_tau = i / 2 % 2,
                                  .precision = i / 4 % 2 ? "f64" : "f32"});
}

TEST(every_covariant_combination) {
  for (int i = 0; i < 4 * WADG_MAX_ORDER; i++)
    check_variants((wadg_request){.order = 1 + i / 4,
                                  .form = "piola",
                                  .equation = "maxwell",
                                  .any_tau = i % 2,
                                  .precision = i / 2 % 2 ? "f64" : "f32"});
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {cmocka_unit_test(sample_small),
                                     cmocka_unit_test(sample_small_gpu_equations),
                                     cmocka_unit_test(sample_small_numbers_are_flushed),
                                     cmocka_unit_test(sample_small_loop_over_chunks),
                                     cmocka_unit_test(sample_small_stored_sets),
                                     cmocka_unit_test(sample_small_stored_tables),
                                     cmocka_unit_test(sample_small_tables_in_key),
                                     cmocka_unit_test(sample_each_order),
                                     cmocka_unit_test(sample_other_options),
                                     cmocka_unit_test(sample_tunables),
                                     cmocka_unit_test(sample_piola),
                                     cmocka_unit_test(every_combination),
                                     cmocka_unit_test(every_piola_combination),
                                     cmocka_unit_test(every_covariant_combination),
                                     cmocka_unit_test(sample_equations),
                                     cmocka_unit_test(every_equation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
