/* The CUDA back end's host code, and the emulator's own sharpness, against the stand-in. */
#include "testing.h"

#include "cuda_api.h"
#include "device.h"
#include "nvrtc_compiler.h"
#include "standin.h"

#include <dlfcn.h>

static void *driver;
static standin_statistics *record;
static const wadg_request small = {.order = 2};

static int reset_settings(void **state) {
  (void)state;
  static const char *const names[] = {"STANDIN_ORDER",        "STANDIN_FAIL",    "STANDIN_SHARED",
                                      "STANDIN_SPILL",        "STANDIN_VERSION", "STANDIN_DEVICES",
                                      "STANDIN_ARCHITECTURE", "STANDIN_MODELLED"};
  for (int i = 0; i < WADG_COUNT(names); i++) unsetenv(names[i]);
  return record->allocations || record->modules || record->events || record->streams ||
         record->pinned || record->graphs || record->retained || record->context_depth;
}

TEST(a_removed_barrier_is_caught_at_length) {
  static const char *const barriers[] = {"after sharing the modes",
                                         "after sharing the volume sums",
                                         "before the volume sums are overwritten",
                                         "after sharing the lift sums",
                                         "after sharing the update sums",
                                         "after sharing the slopes",
                                         "before the slopes are overwritten"};
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  for (int i = 0; i < WADG_COUNT(barriers); i++) {
    WADG_SCOPED char *from = wadg_format("BARRIER(); /* %s", barriers[i]);
    WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_altered_set(small, from, "/*");
    WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
    EXPECT_OK(wadg_program_create(device, set, "stage_curved", "VARIANT=dense,ROWS=1", &program,
                                  &test_error));
    for (int reverse = 0; reverse < 2; reverse++) {
      setenv("STANDIN_ORDER", reverse ? "reverse" : "forward", 1);
      EXPECT_FAILURE(wadg_program_check(program, 37, &test_error), WADG_ERROR_NUMERICS, "differs");
    }
  }
}

TEST(large_blocks_opt_in_to_shared_memory_or_are_refused_at_length) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set((wadg_request){.order = 5});
  for (int limited = 0; limited < 2; limited++) {
    if (limited) setenv("STANDIN_SHARED", "49152", 1);
    WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
    WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
    const int before = record->opt_ins;
    const wadg_status status = wadg_program_create(device, set, "stage_curved",
                                                   "STAGE_CURVED_BLOCK=16", &program, &test_error);
    if (limited) {
      EXPECT_FAILURE(status, WADG_ERROR_COMPILE, "allows 49152");
      continue;
    }
    EXPECT_OK(status);
    EXPECT_OK(wadg_program_check(program, 19, &test_error));
    assert_int_equal(record->opt_ins, before + 1);
  }
}

typedef struct {
  int timed, spilled, too_large;
} tally;

static void count_candidate(void *user, const wadg_candidate *candidate) {
  tally *counts = user;
  const bool unfit = candidate->cost.threads == 96 || candidate->cost.shared_bytes > 49152;
  assert_int_equal(candidate->nanoseconds > 0, !unfit);
  counts->timed += !unfit;
  counts->spilled += candidate->rejection && strstr(candidate->rejection, "spills");
  counts->too_large += candidate->rejection && strstr(candidate->rejection, "shared memory");
}

TEST(the_tuner_drops_what_spills_or_does_not_fit_at_length) {
  setenv("STANDIN_SHARED", "49152", 1);
  setenv("STANDIN_SPILL", "96", 1);
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 3, .precision = "f64"});
  tally counts = {0};
  const wadg_tune_options options = {.kernels = "volume_curved",
                                     .seconds = 60,
                                     .retune = true,
                                     .report = count_candidate,
                                     .user = &counts};
  wadg_tune_result result;
  EXPECT_OK(wadg_tune(device, set, &options, &result, &test_error));
  assert_true(counts.timed >= 2 && counts.spilled >= 1 && counts.too_large >= 1);
  configuration winner;
  wadg_cost cost;
  EXPECT_OK(wadg_configure(set, NULL, result.parameters, &winner, &test_error));
  EXPECT_OK(wadg_configuration_cost(set, &winner, wadg_find_kernel(set, options.kernels), &cost,
                                    &test_error));
  assert_true(cost.threads != 96 && cost.shared_bytes <= 49152);
}

static double box_mode(const double *x, double t) {
  return sin(M_PI * x[0]) * sin(M_PI * x[1]) * sin(M_PI * x[2]) * cos(M_PI * sqrt(3) * t);
}

static wadg_status solve(const char *backend, double *l2_error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_TET, 2, 2, 0.1, &mesh, &test_error));
  const wadg_problem problem = {.mesh = mesh, .initial = {test_field(box_mode)}};
  wadg_method method = test_method(2);
  method.device.backend = backend;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = NULL;
  WADG_TRY(wadg_solver_create(&problem, &method, &solver, &test_error));
  const standin_statistics before = *record;
  for (int step = 0; step < 10; step++)
    WADG_TRY(wadg_solver_step(solver, 0.01 * step, 0.01, &test_error));
  assert_int_equal(record->copies + record->waits,
                   before.copies + before.waits); /* the data stay on the device */
  return wadg_solver_error(solver, &problem.initial[0], 0.1, l2_error, &test_error);
}

TEST(a_solve_equals_the_cpus) {
  double on_cpu = 0, on_cuda = 0;
  const int launches = record->launches, graphs = record->graph_launches;
  EXPECT_OK(solve("cpu", &on_cpu));
  assert_int_equal(record->launches, launches);
  EXPECT_OK(solve("auto", &on_cuda));
  assert_true(record->launches >= launches + 50);
  /* The steps differ only in which traces they start from, so all but the first two are replayed.
   */
  assert_int_equal(record->graph_launches, graphs + 8);
  EXPECT_NEAR(on_cuda, on_cpu, 1e-13);
}

TEST(every_failed_call_is_reported_and_leaks_nothing) {
  static const char *const failures[] = {"cuInit:1",
                                         "cuDriverGetVersion:1",
                                         "cuDeviceGetCount:1",
                                         "cuDeviceGet:1",
                                         "cuDeviceGetName:1",
                                         "cuDeviceGetAttribute:3",
                                         "cuDevicePrimaryCtxRetain:1",
                                         "cuCtxPushCurrent_v2:4",
                                         "cuCtxGetDevice:1",
                                         "cuEventCreate:2",
                                         "cuModuleLoadData:1",
                                         "cuModuleGetFunction:2",
                                         "cuFuncGetAttribute:2",
                                         "cuMemsetD8Async:2",
                                         "cuMemcpyHtoDAsync_v2:3",
                                         "cuMemcpyDtoHAsync_v2:2",
                                         "cuStreamSynchronize:2",
                                         "cuStreamCreate:1",
                                         "cuStreamBeginCapture_v2:2",
                                         "cuStreamEndCapture:1",
                                         "cuGraphInstantiateWithFlags:2",
                                         "cuGraphLaunch:3"};
  double unused = 0;
  for (int i = 0; i < WADG_COUNT(failures); i++) {
    WADG_SCOPED char *name =
        wadg_format("%.*s failed", (int)strcspn(failures[i], ":"), failures[i]);
    setenv("STANDIN_FAIL", failures[i], 1);
    EXPECT_FAILURE(solve("cuda", &unused), WADG_ERROR_DEVICE, name);
    assert_int_equal(reset_settings(NULL), 0);
  }
  setenv("STANDIN_FAIL", "cuMemAlloc_v2:5", 1);
  EXPECT_FAILURE(solve("cuda", &unused), WADG_ERROR_MEMORY, "out of memory");
  setenv("STANDIN_FAIL", "cuLaunchKernel:7", 1);
  EXPECT_FAILURE(solve("cuda", &unused), WADG_ERROR_DEVICE, "launch failure");
}

TEST(the_callers_context_stream_and_memory_are_used) {
#define BOUND(name, ...)                                                                           \
  CUresult (*name)(__VA_ARGS__) = (CUresult(*)(__VA_ARGS__))dlsym(driver, #name);                  \
  (void)(name);
  WADG_DRIVER_FUNCTIONS(BOUND)
  CUcontext context = NULL;
  CUdeviceptr memory = 0;
  float values[2][40] = {{2}, {1}};
  assert_false(cuDevicePrimaryCtxRetain(&context, 0) || cuCtxPushCurrent_v2(context) ||
               cuMemAlloc_v2(&memory, sizeof values) ||
               cuMemcpyHtoDAsync_v2(memory, values, sizeof values, NULL));
  const int on_default_stream = record->calls_on_default_stream;
  {
    WADG_CLEANUP(wadg_device_destroy)
    wadg_device *device =
        test_device((wadg_device_options){.context = context, .stream = &context});
    WADG_CLEANUP(wadg_set_destroy) wadg_set *set = test_set(small);
    WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
    WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *source = NULL;
    WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *residual = NULL;
    char *pointer = NULL;
    memcpy(&pointer, &memory, sizeof pointer);
    EXPECT_OK(wadg_program_create(device, set, "add_source", "", &program, &test_error));
    EXPECT_OK(wadg_buffer_wrap(device, pointer, sizeof values[0], &source, &test_error));
    EXPECT_OK(wadg_buffer_wrap(device, pointer + sizeof values[0], sizeof values[0], &residual,
                               &test_error));
    const wadg_argument arguments[] = {{"count", NULL, 1},
                                       {"rk_a", NULL, 3},
                                       {"amplitude", NULL, 5},
                                       {"source", source, 0},
                                       {"residual", residual, 0}};
    EXPECT_OK(wadg_program_launch(program, "add_source", 5, arguments, &test_error));
    EXPECT_OK(wadg_buffer_read(residual, 0, sizeof(float), values, &test_error));
    EXPECT_NEAR(values[0][0], 13, 0);
    assert_int_equal(record->retained, 1);
  }
  assert_int_equal(record->calls_on_default_stream, on_default_stream);
  assert_int_equal(record->context_depth, 1);
  assert_false(cuMemFree_v2(memory) || cuCtxPopCurrent_v2(&context) ||
               cuDevicePrimaryCtxRelease_v2(0));
}

TEST(the_compiler_follows_the_drivers_version) {
  wadg_device *device = NULL;
  const char *identity = NULL;
  setenv("STANDIN_VERSION", "12040", 1);
  device = test_device((wadg_device_options){0});
  EXPECT_OK(device->backend->identify(device, &identity, &test_error));
  assert_non_null(strstr(identity, "NVRTC 12"));
  wadg_device_destroy(&device);
  setenv("STANDIN_VERSION", "11080", 1);
  EXPECT_FAILURE(wadg_device_open(&(wadg_device_options){.backend = "cuda"}, &device, &test_error),
                 WADG_ERROR_DEVICE, "CUDA 11.8");
  setenv("STANDIN_DEVICES", "0", 1);
  EXPECT_FAILURE(wadg_device_open(&(wadg_device_options){.backend = "cuda"}, &device, &test_error),
                 WADG_ERROR_UNAVAILABLE, "cuInit");
}

TEST(a_gpu_newer_than_the_toolkit_compiles_ptx) {
  double on_cpu = 0, on_cuda = 0;
  setenv("STANDIN_ARCHITECTURE", "120", 1);
  EXPECT_OK(solve("cpu", &on_cpu));
  EXPECT_OK(solve("cuda", &on_cuda));
  EXPECT_NEAR(on_cuda, on_cpu, 1e-13);
  setenv("STANDIN_ARCHITECTURE", "61", 1);
  EXPECT_FAILURE(solve("cuda", &on_cuda), WADG_ERROR_DEVICE, "sm_61");
}

/* The stand-in's NVRTC knows sm_75, 80, 86 and 100, and Tegra's sm_87 and 101. */
TEST(a_tegra_shares_no_cubin_with_another_gpu) {
  static const struct {
    int device, compiled;
    bool is_ptx;
  } cases[] = {
      {103, 100, false}, {89, 86, false}, {101, 101, false}, {87, 87, false}, {110, 100, true}};
  for (int i = 0; i < WADG_COUNT(cases); i++) {
    nvrtc_compiler compiler = {0};
    EXPECT_OK(wadg_nvrtc_open(&compiler, cases[i].device, 13, &test_error));
    assert_int_equal(compiler.architecture, cases[i].compiled);
    assert_int_equal(compiler.gives_ptx, cases[i].is_ptx);
    wadg_nvrtc_close(&compiler);
  }
}

TEST(a_staged_write_follows_the_zeros_of_a_new_buffer) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_staging_destroy) wadg_staging *staging = NULL;
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *buffer = NULL;
  char found[8];
  EXPECT_OK(wadg_staging_create(device, 4, &staging, &test_error));
  memcpy(wadg_staging_memory(staging), "abc", 4);
  EXPECT_OK(wadg_buffer_create(device, sizeof found, &buffer, &test_error));
  EXPECT_OK(wadg_staging_write(staging, 0, buffer, 0, 4, &test_error));
  EXPECT_OK(wadg_buffer_read(buffer, 0, sizeof found, found, &test_error));
  assert_memory_equal(found, "abc\0\0\0\0", sizeof found);
}

typedef struct {
  int count, first_other;
  char parameters[64][128];
} listing;

static void list_candidate(void *user, const wadg_candidate *candidate) {
  listing *seen = user;
  if (strcmp(candidate->kernel, "stage_planar") != 0) {
    seen->first_other = seen->first_other ? seen->first_other : seen->count;
    return;
  }
  assert_false(seen->first_other || seen->count == WADG_COUNT(seen->parameters));
  snprintf(seen->parameters[seen->count++], sizeof *seen->parameters, "%s", candidate->parameters);
  if (candidate->rejection) return;
  EXPECT_BETWEEN(record->last_timed, 1e-3, 1);
  const wadg_cost cost = candidate->cost;
  if (seen->count == 1)
    EXPECT_BETWEEN((double)record->most_blocks * cost.elements_per_block * cost.bytes, 2e8, 3e8);
}

TEST(the_tuner_times_the_stage_on_enough_work_and_tries_each_parameter_early) {
  setenv("STANDIN_MODELLED", "1", 1);
  record->most_blocks = 0;
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 1, .element = "tri", .geometry = "planar"});
  listing seen = {0};
  const wadg_tune_options options = {
      "trace_planar,stage_planar", 600, true, false, list_candidate, &seen};
  EXPECT_OK(wadg_tune(device, set, &options, &(wadg_tune_result){"", 0}, &test_error));
  assert_true(seen.first_other >= 5);
  assert_string_not_equal(seen.parameters[1], seen.parameters[0]);
  assert_non_null(strstr(seen.parameters[2], "ROWS=2"));
  assert_non_null(strstr(seen.parameters[3], "UNROLL=8"));
  assert_non_null(strstr(seen.parameters[4], "VARIANT=dense"));
}

TEST(a_released_tuning_record_is_still_taken) {
  WADG_CLEANUP(wadg_device_destroy)
  wadg_device *device =
      test_device((wadg_device_options){.cache = WADG_TESTS_FOLDER "/released/cache-v1"});
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  EXPECT_OK(wadg_set_load(WADG_TESTS_FOLDER "/released/set-v1-cuda", &set, &test_error));
  wadg_tune_result result;
  EXPECT_OK(wadg_tune(device, set, &(wadg_tune_options){.kernels = "stage_planar"}, &result,
                      &test_error));
  assert_true(result.remembered);
  assert_non_null(strstr(result.parameters, "STAGE_PLANAR_BLOCK="));
}

int main(int count, char **words) {
  if (count > 1) cmocka_set_test_filter(words[1]);
  if (count > 2) cmocka_set_skip_filter(words[2]);
  test_backend = "cuda";
  driver = dlopen("libcuda.so.1", RTLD_NOW);
  record = driver ? dlsym(driver, "standin_record") : NULL;
  if (!record) {
    fputs("the stand-in driver is not on LD_LIBRARY_PATH\n", stderr);
    return 1;
  }
#define CLEANLY(test) cmocka_unit_test_teardown(test, reset_settings)
  const struct CMUnitTest tests[] = {
      CLEANLY(a_removed_barrier_is_caught_at_length),
      CLEANLY(large_blocks_opt_in_to_shared_memory_or_are_refused_at_length),
      CLEANLY(the_tuner_drops_what_spills_or_does_not_fit_at_length),
      CLEANLY(a_solve_equals_the_cpus),
      CLEANLY(every_failed_call_is_reported_and_leaks_nothing),
      CLEANLY(the_callers_context_stream_and_memory_are_used),
      CLEANLY(the_compiler_follows_the_drivers_version),
      CLEANLY(a_gpu_newer_than_the_toolkit_compiles_ptx),
      CLEANLY(a_tegra_shares_no_cubin_with_another_gpu),
      CLEANLY(a_staged_write_follows_the_zeros_of_a_new_buffer),
      CLEANLY(the_tuner_times_the_stage_on_enough_work_and_tries_each_parameter_early),
      CLEANLY(a_released_tuning_record_is_still_taken)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
