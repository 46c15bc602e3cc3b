/* Checks every kernel against the reference. Exit status: 0 all agree, 1 not, 77 no device.
% if target == "c" then
   cc -O2 -march=native -fopenmp ${prefix}*.c -lm && ./a.out */
% elseif target == "cuda" then
   nvcc -arch=native ${prefix}.cu ${prefix}_*.c && ./a.out
   cc -D__HIP_PLATFORM_AMD__ -c ${prefix}_*.c && hipcc -x hip -c ${prefix}.cu && hipcc ${prefix}*.o && ./a.out */
% else
   cc -O2 ${prefix}_*.c -lOpenCL -lm && ./a.out ${prefix}.cl */
% end
#include "${prefix}.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

${include("set/selftest_" .. target)}

typedef ${real} real;
enum { COUNT = 37, MOST_ARGUMENTS = 16 }; /* COUNT fills no block */

/* Each argument's entries per element: 0 for a scalar, negative if the kernel writes it. */
static const struct {
  const char *name;
  int count, sizes[MOST_ARGUMENTS];
} kernels[] = {
% for _, kernel in ipairs(kernels) do
  {"${kernel.name}", ${#kernel.arguments},
      {${arguments_of(kernel, function(a) return (a.written and "-" or "") .. (a.size or 0) end)}}},
% end
};

static double relative_error(const real *expected, const real *found, size_t length) {
  double error = 0, largest = 0;
  for (size_t i = 0; i < length; i++) {
    if (!isfinite(found[i])) return INFINITY;
    error = fmax(error, fabs((double)found[i] - expected[i]));
    largest = fmax(largest, fabs(expected[i]));
  }
  return error / largest;
}

static double check(int kernel, void *context) {
  const int count = kernels[kernel].count, *sizes = kernels[kernel].sizes;
  void *host[MOST_ARGUMENTS] = {0}, *device[MOST_ARGUMENTS] = {0};
  size_t length[MOST_ARGUMENTS];
  for (int i = 0; i < count; i++) {
    length[i] = sizes[i] ? ${prefix}_length(COUNT, abs(sizes[i])) : 1;
    if (!(host[i] = calloc(length[i], sizeof(real)))) exit(1);
  }
  ${prefix}_sample(kernel, COUNT, host);
  for (int i = 0; i < count; i++) device[i] = sizes[i] ? copy_in(host[i], length[i] * sizeof(real)) : host[i];
  double error = ${prefix}_call(kernel, device, context) == 0 ? 0 : INFINITY;
  ${prefix}_reference(kernel, host);
  for (int i = 0; i < count; i++) {
    real *found = (real *)calloc(length[i], sizeof(real));
    if (!found) exit(1);
    if (sizes[i]) copy_out_and_free(device[i], found, length[i] * sizeof(real));
    if (sizes[i] < 0) error = fmax(error, relative_error((real *)host[i], found, length[i]));
    free(found);
    free(host[i]);
  }
  return error;
}

int main(int count, char **words) {
  void *context = open_device(count > 1 ? words[1] : "${prefix}.cl");
  int failures = 0;
  for (int kernel = 0; kernel < ${PREFIX}_KERNEL_COUNT; kernel++) {
    const double error = check(kernel, context);
    const int agrees = error <= ${real_bytes == 4 and "1e-5" or "2e-13"};
    printf("%-22s %.1e %s\n", kernels[kernel].name, error, agrees ? "ok" : "WRONG");
    failures += !agrees;
  }
  return failures ? 1 : 0;
}
