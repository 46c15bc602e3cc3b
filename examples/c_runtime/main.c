/* The runtime compiles the set in SET_FOLDER for this machine, tunes it, and launches it. */
#include "../common/cube.h"

#include <wadg/runtime.h>

static wadg_error error;

static void check(wadg_status status) {
  if (status == WADG_OK) return;
  fprintf(stderr, "%s\n", error.message);
  exit(1);
}

int main(void) {
  static const char *const names[ARRAYS] = {"metric", "normals",  "coefficients", "weights",
                                            "fields", "residual", "traces",       "new_traces"};
  static cube mesh;
  if (cube_create(&mesh) != 0) return 1;

  wadg_set *set = NULL;
  wadg_device *device = NULL;
  wadg_program *program = NULL;
  wadg_tune_result tuned;
  const wadg_tune_options tuning = {.kernels = "trace_curved,stage_curved", .seconds = 3};
  check(wadg_set_load(SET_FOLDER, &set, &error));
  check(wadg_device_open(&(wadg_device_options){.backend = "cpu"}, &device, &error));
  check(wadg_tune(device, set, &tuning, &tuned, &error));
  check(wadg_program_create(device, set, tuning.kernels, tuned.parameters, &program, &error));
  printf("%s parameters: %s\n", tuned.remembered ? "remembered" : "tuned", tuned.parameters);

  /* Arguments go by name, so one list serves every kernel. */
  enum { NEIGHBORS = ARRAYS, RK_A_VALUE, RK_B_VALUE, ARGUMENTS = RK_B_VALUE + 4 };
  wadg_argument arguments[ARGUMENTS] = {[NEIGHBORS] = {"neighbors", NULL, 0},
                                        {"rk_a", NULL, 0},
                                        {"rk_b", NULL, 0},
                                        {"dt", NULL, DT},
                                        {"count", NULL, COUNT},
                                        {"first", NULL, 0}};
  for (int a = 0; a < ARRAYS; a++) {
    arguments[a].name = names[a];
    check(wadg_buffer_wrap(device, mesh.arrays[a], mesh.bytes[a], &arguments[a].buffer, &error));
  }
  check(wadg_buffer_wrap(device, mesh.neighbors, sizeof mesh.neighbors,
                         &arguments[NEIGHBORS].buffer, &error));

  check(wadg_program_launch(program, "trace_curved", ARGUMENTS, arguments, &error));
  for (int i = 0; i < STEPS * STAGES; i++) {
    wadg_buffer *fresh = arguments[NEW_TRACES].buffer;
    arguments[NEW_TRACES].buffer = arguments[TRACES].buffer;
    arguments[TRACES].buffer = fresh;
    arguments[RK_A_VALUE].value = wave_rk_classic[i % STAGES][0];
    arguments[RK_B_VALUE].value = wave_rk_classic[i % STAGES][1];
    check(wadg_program_launch(program, "stage_curved", ARGUMENTS, arguments, &error));
  }
  check(wadg_device_synchronize(device, &error));

  for (int a = 0; a <= NEIGHBORS; a++) wadg_buffer_destroy(&arguments[a].buffer);
  wadg_program_destroy(&program);
  wadg_device_destroy(&device);
  wadg_set_destroy(&set);
  return cube_finish(&mesh);
}
