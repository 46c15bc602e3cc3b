/* Every kernel of every variant against the plain-loop reference. The sample data hold walls and
   all face orientations, and the element counts fill no block. */
#include "testing.h"

#include "set.h"

static void check_parameters(wadg_device *device, const wadg_set *set, const char *parameters,
                             int elements) {
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  print_message("%s %s\n", wadg_set_name(set), parameters);
  EXPECT_OK(wadg_program_create(device, set, NULL, parameters, &program, &test_error));
  EXPECT_OK(wadg_program_check(program, 1, &test_error));
  EXPECT_OK(wadg_program_check(program, elements, &test_error));
  /* The emulated GPU can also run a block's threads from the last to the first. */
  if (!getenv("STANDIN_ORDER")) return;
  setenv("STANDIN_ORDER", "reverse", 1);
  EXPECT_OK(wadg_program_check(program, elements, &test_error));
  setenv("STANDIN_ORDER", "forward", 1);
}

static void check_variants(wadg_request request) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(request);
  const int elements = request.order > 5 ? 19 : 37;
  check_parameters(device, set, "VARIANT=0", elements);
  check_parameters(device, set, "VARIANT=1", elements);
}

TEST(sample_small) {
  check_variants((wadg_request){.order = 3});
  check_variants(
      (wadg_request){.order = 2, .form = "strong", .element = "quad", .precision = "f64"});
  check_variants((wadg_request){.order = 3, .form = "piola"});
}

TEST(sample_piola) {
  const bool on_cpu = strcmp(test_backend, "cpu") == 0;
  const wadg_request requests[] = {
      {.order = 1, .element = "tri"},
      {.order = 2, .geometry_order = 4, .precision = "f64", .any_tau = true},
      {.order = 5, .geometry = "curved", .lane_bytes = on_cpu ? 32 : 0},
      {.order = 7, .element = "tri", .any_tau = true, .lane_bytes = on_cpu ? 16 : 0},
      {.order = 8, .geometry = "planar", .precision = "f64"}};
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
        const int spread[3] = {last > 1 && parameter->kernel < 0, (last + 1) / 2, last};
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

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {cmocka_unit_test(sample_small),
                                     cmocka_unit_test(sample_each_order),
                                     cmocka_unit_test(sample_other_options),
                                     cmocka_unit_test(sample_tunables),
                                     cmocka_unit_test(sample_piola),
                                     cmocka_unit_test(every_combination),
                                     cmocka_unit_test(every_piola_combination),
                                     cmocka_unit_test(sample_equations),
                                     cmocka_unit_test(every_equation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
