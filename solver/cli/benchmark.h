/* Times stages and single kernels on a mesh, beside the device's own limits. */
#ifndef WADG_BENCHMARK_H
#define WADG_BENCHMARK_H

#include "commands.h"

/* Only the unit box of a constant material has a known solution. On others, only the kernels and
   the energy can be checked. */
typedef struct {
  const wadg_mesh *mesh;
  bool is_box, varies;
} wadg_bench_model;

/* Returns the results as the object that `wadg bench --json` prints. */
wadg_status wadg_benchmark(wadg_bench_model model, const wadg_method *method, int repeats,
                           bool each_kernel, json_t **results, wadg_error *error);

#endif
