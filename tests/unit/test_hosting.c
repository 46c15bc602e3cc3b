/* The libraries inside a host program that has its own locale and signal settings. */
#include "testing.h"

#include <sys/wait.h>
#include <wadg/generator.h>

static const wadg_request small = {
    .order = 1, .form = "strong-weak", .element = "tri", .target = "c"};

static int count_ball_elements(void) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_ball(WADG_TRI, 2, 0.05, &mesh, &test_error));
  return mesh->element_count;
}

/* The locale is compiled here, so that the machine need not have it. */
static void speak_german(const char *folder) {
  char path[WADG_PATH_SIZE];
  WADG_SCOPED char *output = NULL;
  int exit_code = 0;
  EXPECT_OK(wadg_join_path(path, folder, "de_DE", &test_error));
  EXPECT_OK(wadg_make_folders(folder, &test_error));
  EXPECT_OK(
      wadg_run_program((const char *[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1", path, NULL},
                       &output, &exit_code, &test_error));
  setenv("LOCPATH", folder, 1);
  setenv("LC_ALL", "de_DE", 1);
  assert_non_null(setlocale(LC_ALL, ""));
  assert_string_equal(localeconv()->decimal_point, ",");
}

/* With an empty cache, so that the compiler runs. */
static double energy_after_a_while(void) {
  WADG_CLEANUP(wadg_workspace_remove) wadg_workspace cache = {{0}};
  EXPECT_OK(wadg_workspace_create(&cache, &test_error));
  wadg_method method = test_method(1);
  method.device.cache = cache.path;
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_reference_mesh("disk-p3");
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(&(wadg_problem){.mesh = mesh}, method);
  size_t length = 0;
  free(test_randomise(solver, mesh, 1, &length));
  test_advance(solver, 0.05, 1);
  return test_energy(solver);
}

TEST(a_decimal_comma_changes_nothing) {
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources plain = {0};
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources german = {0};
  EXPECT_OK(wadg_generate(&small, &plain, &test_error));
  const int elements = count_ball_elements();
  const double energy = energy_after_a_while();
  speak_german("locales");
  EXPECT_OK(wadg_generate(&small, &german, &test_error));
  for (int i = 0; i < plain.count; i++)
    assert_string_equal(plain.files[i].text, german.files[i].text);
  assert_int_equal(count_ball_elements(), elements);
  EXPECT_NEAR(energy_after_a_while(), energy, 0);
  assert_string_equal(localeconv()->decimal_point, ",");
  unsetenv("LC_ALL");
  setlocale(LC_ALL, "C");
}

static void reap(int number) {
  (void)number;
  while (waitpid(-1, NULL, WNOHANG) > 0) continue;
}

TEST(programs_run_whatever_the_host_does_with_its_children) {
  void (*const handlers[])(int) = {SIG_IGN, reap, SIG_DFL};
  const int elements = count_ball_elements();
  const double energy = energy_after_a_while();
  for (int i = 0; i < WADG_COUNT(handlers); i++) {
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = handlers[i]}, NULL);
    EXPECT_NEAR(energy_after_a_while(), energy, 0);
    assert_int_equal(count_ball_elements(), elements);
    WADG_SCOPED char *output = NULL;
    int exit_code = 0;
    EXPECT_OK(wadg_run_program((const char *[]){"sh", "-c", "echo \"$0\"; exit 3", "a $b", NULL},
                               &output, &exit_code, &test_error));
    assert_int_equal(exit_code, 3);
    assert_string_equal(output, "a $b\n");
    EXPECT_FAILURE(wadg_run_program((const char *[]){"no-such-program", NULL}, &output, &exit_code,
                                    &test_error),
                   WADG_ERROR_UNAVAILABLE, "no-such-program");
  }
}

TEST(looking_for_a_gpu_leaves_the_signal_handlers_alone) {
  const wadg_signals before = wadg_save_signals();
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = NULL;
  EXPECT_OK(wadg_device_open(NULL, &device, &test_error));
  const wadg_signals after = wadg_save_signals();
  for (int number = 1; number < WADG_COUNT(before.actions); number++)
    assert_true(before.actions[number].sa_handler == after.actions[number].sa_handler);
}

TEST(a_singular_matrix_is_a_status) {
  double matrices[][9] = {{0}, {1, 2, 3, 4, 5, 6, 7, 8, 9}, {1, 0, 0, 0, NAN, 0, 0, 0, 1}};
  for (int i = 0; i < WADG_COUNT(matrices); i++)
    assert_int_equal(wadg_invert_matrix(3, matrices[i]), WADG_ERROR_NUMERICS);
  EXPECT_NEAR(matrices[1][8], 9, 0);
  double scaled[] = {1e-200, 0, 0, 4};
  assert_int_equal(wadg_invert_matrix(2, scaled), WADG_OK);
  EXPECT_NEAR(scaled[3], 0.25, 0);
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(looking_for_a_gpu_leaves_the_signal_handlers_alone),
      cmocka_unit_test(a_decimal_comma_changes_nothing),
      cmocka_unit_test(programs_run_whatever_the_host_does_with_its_children),
      cmocka_unit_test(a_singular_matrix_is_a_status)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
