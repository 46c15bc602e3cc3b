/* Times stages and single kernels on a mesh, beside the device's own limits. */
#ifndef WADG_BENCHMARK_H
#define WADG_BENCHMARK_H

#include "commands.h"

/* Returns the results as the object that `wadg bench --json` prints. The mesh is the unit box
   unless `is_box` is false; then only the kernels, not the solution, can be checked. */
wadg_status wadg_benchmark(const wadg_mesh *mesh, bool is_box, const wadg_method *method,
                           int repeats, bool each_kernel, json_t **results, wadg_error *error);

#endif
