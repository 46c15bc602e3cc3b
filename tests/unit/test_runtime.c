/* The runtime's guards, its cache and its tuner, on the CPU back end. */
#include "testing.h"

#include <glob.h>
#include <pthread.h>
#include <unistd.h>

static const wadg_request small = {.order = 1, .element = "tri", .geometry = "planar"};

typedef struct {
  wadg_workspace cache;
  char notes[4096];
  wadg_device *device;
} fixture;

static void remember_note(void *user, const char *message) {
  wadg_append(((fixture *)user)->notes, sizeof((fixture *)user)->notes, "%s\n", message);
}

static void reopen(fixture *self, const char *cache) {
  wadg_device_destroy(&self->device);
  self->device = test_device(
      (wadg_device_options){.cache = cache, .threads = 1, .note = remember_note, .user = self});
}

static void close_fixture(fixture *self) {
  wadg_device_destroy(&self->device);
  wadg_workspace_remove(&self->cache);
}

#define FIXTURE(name)                                                                              \
  WADG_CLEANUP(close_fixture) fixture name = {0};                                                  \
  EXPECT_OK(wadg_workspace_create(&(name).cache, &test_error));                                    \
  reopen(&(name), (name).cache.path)

/* How many entries end so. `first` may be NULL. */
static int entries(const fixture *self, const char *ending, char *first) {
  WADG_SCOPED char *pattern = wadg_format("%s/*%s", self->cache.path, ending);
  glob_t found = {0};
  glob(pattern, 0, NULL, &found);
  const int count = (int)found.gl_pathc;
  if (first && count) snprintf(first, WADG_PATH_SIZE, "%s", found.gl_pathv[0]);
  globfree(&found);
  return count;
}

static void build(const fixture *self, const wadg_set *set, const char *parameters) {
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_OK(
      wadg_program_create(self->device, set, "add_source", parameters, &program, &test_error));
}

TEST(launches_are_checked_before_they_run) {
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_FAILURE(wadg_program_create(self.device, set, "stage_curved", NULL, &program, &test_error),
                 WADG_ERROR_INPUT, "stage_planar");
  EXPECT_FAILURE(wadg_program_create(self.device, set, NULL, "TILE=7", &program, &test_error),
                 WADG_ERROR_INPUT, "it takes 0 8");
  EXPECT_OK(wadg_program_create(self.device, set, "add_source", NULL, &program, &test_error));
  float source[16 * 9] = {2}, residual[16 * 9] = {1};
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *from = NULL;
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *to = NULL;
  EXPECT_OK(wadg_buffer_wrap(self.device, source, sizeof source, &from, &test_error));
  EXPECT_OK(wadg_buffer_wrap(self.device, residual, sizeof residual, &to, &test_error));
  wadg_argument arguments[] = {{"count", NULL, 17},
                               {"rk_a", NULL, 3},
                               {"amplitude", NULL, 5},
                               {"source", from, 0},
                               {"residual", to, 0}};
  EXPECT_FAILURE(wadg_program_launch(program, "add_source", 5, arguments, &test_error),
                 WADG_ERROR_INPUT, "needs 1152 bytes in 'source'");
  arguments[0].value = 3e9;
  EXPECT_FAILURE(wadg_program_launch(program, "add_source", 5, arguments, &test_error),
                 WADG_ERROR_INPUT, "count must be");
  arguments[0].value = 1;
  EXPECT_FAILURE(wadg_program_launch(program, "add_source", 4, arguments, &test_error),
                 WADG_ERROR_INPUT, "buffer 'residual'");
  EXPECT_FAILURE(wadg_program_launch(program, "stage_planar", 5, arguments, &test_error),
                 WADG_ERROR_INPUT, "no kernel");
  EXPECT_FAILURE(wadg_buffer_read(to, SIZE_MAX, 2, source, &test_error), WADG_ERROR_INPUT,
                 "pass the end");
  EXPECT_OK(wadg_program_launch(program, "add_source", 5, arguments, &test_error));
  EXPECT_NEAR(residual[0], 13, 0);
}

/* Only the pages that the launch touches are ever real. */
TEST(traces_past_two_billion_entries_are_reached) {
  enum { FIRST = 20000000 };
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 4, .geometry = "planar"});
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_OK(wadg_program_create(self.device, set, "trace_planar", NULL, &program, &test_error));
  const size_t row = wadg_set_constant(set, "TRACES_SIZE");
  assert_true(FIRST * row > (size_t)INT32_MAX);
  static float fields[16 * 140] = {1}, normals[16 * 12];
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *traces = NULL;
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *field_buffer = NULL;
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *normal_buffer = NULL;
  if (wadg_buffer_create(self.device, (FIRST + 1) * row * sizeof(float), &traces, NULL) != WADG_OK)
    skip();
  EXPECT_OK(wadg_buffer_wrap(self.device, fields, sizeof fields, &field_buffer, &test_error));
  EXPECT_OK(wadg_buffer_wrap(self.device, normals, sizeof normals, &normal_buffer, &test_error));
  const wadg_argument arguments[] = {{"count", NULL, 1},
                                     {"first", NULL, FIRST},
                                     {"normals", normal_buffer, 0},
                                     {"fields", field_buffer, 0},
                                     {"new_traces", traces, 0}};
  EXPECT_OK(wadg_program_launch(program, "trace_planar", 5, arguments, &test_error));
  float value = 0;
  EXPECT_OK(
      wadg_buffer_read(traces, FIRST * row * sizeof value, sizeof value, &value, &test_error));
  EXPECT_NEAR(value, sqrt(0.75), 1e-6); /* the constant mode */
}

TEST(the_cache_key_covers_source_parameters_and_compiler) {
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *altered = test_altered_set(small, "CPU kernels", "The kernels");
  build(&self, set, "");
  build(&self, set, "");
  assert_int_equal(entries(&self, ".so", NULL), 1);
  build(&self, set, "TILE=8");
  build(&self, altered, "");
  assert_int_equal(entries(&self, ".so", NULL), 3);
  setenv("CC", "cc -DA_FLAG", 1);
  reopen(&self, self.cache.path);
  build(&self, set, "");
  unsetenv("CC");
  assert_int_equal(entries(&self, ".so", NULL), 4);
}

TEST(a_damaged_entry_is_rebuilt) {
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
  build(&self, set, "");
  char path[WADG_PATH_SIZE];
  assert_int_equal(entries(&self, ".so", path), 1);
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  EXPECT_OK(wadg_read_file(path, &bytes, &size, &test_error));
  bytes[size / 2] ^= 1;
  const size_t lengths[] = {size, size / 3, 0};
  for (int i = 0; i < WADG_COUNT(lengths); i++) {
    EXPECT_OK(wadg_write_file(path, bytes, lengths[i], &test_error));
    build(&self, set, "");
    assert_non_null(strstr(self.notes, "damaged"));
    self.notes[0] = '\0';
    build(&self, set, "");
    assert_string_equal(self.notes, "");
  }
}

TEST(an_unwritable_cache_costs_one_note) {
  FIXTURE(self);
  reopen(&self, "/dev/null/cache");
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
  build(&self, set, "");
  build(&self, set, "TILE=8");
  assert_non_null(strstr(self.notes, "without a cache"));
  assert_null(strstr(strchr(self.notes, '\n'), "cache"));
}

typedef struct {
  const wadg_set *set;
  const char *cache;
  wadg_status status;
} racer;

static void *race(void *user) {
  racer *self = user;
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = NULL;
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  self->status = wadg_device_open(
      &(wadg_device_options){.backend = "cpu", .threads = 1, .cache = self->cache}, &device, NULL);
  if (!self->status)
    self->status = wadg_program_create(device, self->set, "stage_planar", NULL, &program, NULL);
  if (!self->status) self->status = wadg_program_check(program, 5, NULL);
  return NULL;
}

TEST(threads_with_their_own_devices_share_a_set_and_a_cache) {
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
  racer racers[4];
  pthread_t threads[4];
  for (int i = 0; i < 4; i++) {
    racers[i] = (racer){set, self.cache.path, WADG_ERROR_SYSTEM};
    assert_int_equal(pthread_create(&threads[i], NULL, race, &racers[i]), 0);
  }
  for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
  for (int i = 0; i < 4; i++) assert_int_equal(racers[i].status, WADG_OK);
  assert_int_equal(entries(&self, "", NULL), 2);
}

static void count_wrong(void *user, const wadg_candidate *candidate) {
  *(int *)user += candidate->rejection && strstr(candidate->rejection, "differs");
}

/* The folded variant is made wrong, and faster, so only the check can stop it. */
TEST(a_wrong_candidate_never_wins_and_the_winner_is_remembered) {
  FIXTURE(self);
  const wadg_request request = {.order = 2, .element = "tri", .prefix = "k"};
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_altered_set(request, "  weigh_weighted(t, weights, terms);\n  store",
                                   "  if (!K_VARIANT) weigh_weighted(t, weights, terms);\n  store");
  int wrong = 0;
  const wadg_tune_options options = {
      .kernels = "inverse_mass", .seconds = 0.01, .report = count_wrong, .user = &wrong};
  wadg_tune_result result;
  EXPECT_OK(wadg_tune(self.device, set, &options, &result, &test_error));
  assert_false(result.remembered);
  assert_int_equal(wrong, 4); /* the defaults, and one other value of the three other parameters */
  assert_non_null(strstr(result.parameters, "VARIANT=dense"));

  reopen(&self, self.cache.path);
  EXPECT_OK(wadg_tune(self.device, set, &options, &result, &test_error));
  assert_true(result.remembered);
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_OK(wadg_program_create(self.device, set, "inverse_mass", NULL, &program, &test_error));
  assert_string_equal(wadg_program_parameters(program), result.parameters);
}

TEST(a_tuning_record_is_for_one_file_of_tables) {
  FIXTURE(self);
  const wadg_tune_options options = {.kernels = "add_source", .seconds = 0.01};
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *altered = test_altered_set(small, "the long tables", "the tables");
  wadg_tune_result result;
  EXPECT_OK(wadg_tune(self.device, set, &options, &result, &test_error));
  EXPECT_OK(wadg_tune(self.device, altered, &options, &result, &test_error));
  assert_false(result.remembered);
}

TEST(tuning_fails_if_every_candidate_is_wrong) {
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_altered_set(small, "+ amplitude *", "+ 1.001f * amplitude *");
  wadg_tune_result result;
  EXPECT_FAILURE(wadg_tune(self.device, set, &(wadg_tune_options){.kernels = "add_source"}, &result,
                           &test_error),
                 WADG_ERROR_COMPILE, "differs from the reference");
  assert_int_equal(entries(&self, ".tuning", NULL), 0);
}

TEST(a_released_set_still_loads_and_runs) {
  FIXTURE(self);
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  EXPECT_OK(wadg_set_load(WADG_TESTS_FOLDER "/released/set-v1-c", &set, &test_error));
  EXPECT_OK(wadg_program_create(self.device, set, NULL, NULL, &program, &test_error));
  EXPECT_OK(wadg_program_check(program, 21, &test_error));
}

TEST(a_bad_manifest_is_explained) {
  static const char *const cases[][2] = {
      {"{", "line 1"},
      {"{\"format\": \"wadg-kernel-set\", \"format_version\": 99}", "version 99"},
      {"{\"format\": \"wadg-kernel-set\", \"format_version\": 1}", "name"}};
  for (int i = 0; i < WADG_COUNT(cases); i++) {
    wadg_set *set = NULL;
    EXPECT_FAILURE(
        wadg_set_create(1, &(wadg_file){"manifest.json", cases[i][0]}, &set, &test_error),
        WADG_ERROR_INPUT, cases[i][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(launches_are_checked_before_they_run),
      cmocka_unit_test(traces_past_two_billion_entries_are_reached),
      cmocka_unit_test(the_cache_key_covers_source_parameters_and_compiler),
      cmocka_unit_test(a_damaged_entry_is_rebuilt),
      cmocka_unit_test(an_unwritable_cache_costs_one_note),
      cmocka_unit_test(threads_with_their_own_devices_share_a_set_and_a_cache),
      cmocka_unit_test(a_wrong_candidate_never_wins_and_the_winner_is_remembered),
      cmocka_unit_test(a_tuning_record_is_for_one_file_of_tables),
      cmocka_unit_test(tuning_fails_if_every_candidate_is_wrong),
      cmocka_unit_test(a_released_set_still_loads_and_runs),
      cmocka_unit_test(a_bad_manifest_is_explained)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
