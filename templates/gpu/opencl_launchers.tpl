/* Host launchers for ${prefix}.cl, and the tables that they give it. Link with -lOpenCL. */
#include "${prefix}.h"
#include "${prefix}_tuning.h"

typedef ${real} real;

${include(collocated and "gpu/collocated/tables" or "gpu/tables", {on_host = true})}

const void *${prefix}_tables(size_t *bytes) {
  *bytes = sizeof tables;
  return tables;
}

#ifndef WADG_RUNTIME_COMPILE
#ifndef CL_TARGET_OPENCL_VERSION
#define CL_TARGET_OPENCL_VERSION 120
#endif
#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  cl_command_queue queue;
  cl_program program;
  cl_mem tables;
  cl_kernel kernels[${#kernels}];
} built;

% local tiles = layout.modes[#layout.modes].count
% for i = #layout.modes - 1, 1, -1 do
%   tiles = ("%s_ROWS == %d ? %d : %s"):format(PREFIX, layout.modes[i].most_rows, layout.modes[i].count, tiles)
% end
enum { TILES = ${tiles} }; /* work items of an element */

#define QUOTED(value) #value
#define DEFINE(name) " -D" #name "=" VALUE(name)
#define VALUE(name) QUOTED(name)

void *${prefix}_program_create(void *queue, const char *source, char *log, size_t log_size) {
  static const char *const names[] = {
% for _, kernel in ipairs(kernels) do
      "${prefix}_${kernel.name}_kernel",
% end
  };
  static const char options[] = "-cl-std=CL1.2 -cl-denorms-are-zero"
% for _, parameter in ipairs(parameters) do
      DEFINE(${PREFIX}_${parameter.name})
% end
      ;
  built *self = (built *)calloc(1, sizeof *self);
  cl_context context = NULL;
  cl_device_id device = NULL;
  cl_int status = self ? CL_SUCCESS : CL_OUT_OF_HOST_MEMORY;
  if (!status) self->queue = (cl_command_queue)queue;
  if (!status) status = clGetCommandQueueInfo(self->queue, CL_QUEUE_CONTEXT, sizeof context, &context, NULL);
  if (!status) status = clGetCommandQueueInfo(self->queue, CL_QUEUE_DEVICE, sizeof device, &device, NULL);
  if (!status)
    self->tables = clCreateBuffer(context, CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR, sizeof tables, (void *)tables,
        &status);
  if (!status) self->program = clCreateProgramWithSource(context, 1, &source, NULL, &status);
  if (!status) status = clBuildProgram(self->program, 1, &device, options, NULL, NULL);
  for (int i = 0; !status && i < ${#kernels}; i++) self->kernels[i] = clCreateKernel(self->program, names[i], &status);
  if (!status) return self;
  snprintf(log, log_size, "OpenCL error %d", status);
  if (status == CL_BUILD_PROGRAM_FAILURE)
    clGetProgramBuildInfo(self->program, device, CL_PROGRAM_BUILD_LOG, log_size, log, NULL);
  ${prefix}_program_destroy(self);
  return NULL;
}

void ${prefix}_program_destroy(void *program) {
  built *self = (built *)program;
  if (!self) return;
  for (int i = 0; i < ${#kernels}; i++)
    if (self->kernels[i]) clReleaseKernel(self->kernels[i]);
  if (self->tables) clReleaseMemObject(self->tables);
  if (self->program) clReleaseProgram(self->program);
  free(self);
}

static int enqueue(const built *self, cl_kernel kernel, int count, int first, size_t block) {
  if (count < 0 || first < 0 || count > ${PREFIX}_MAX_ELEMENTS - first) return -1;
  const size_t threads = (block * TILES + 31) / 32 * 32, total = (count + block - 1) / block * threads;
  return count ? clEnqueueNDRangeKernel(self->queue, kernel, 1, NULL, &total, &threads, 0, NULL, NULL) : 0;
}
% for _, kernel in ipairs(kernels) do

int ${prefix}_${kernel.name}(
    ${parameters_of(kernel, "real", "void *$name")}, void *program) {
  cl_kernel kernel = ((built *)program)->kernels[${kernel.index}];
  cl_int status = CL_SUCCESS;
%   for i, argument in ipairs(kernel.arguments) do
  if (!status) status = clSetKernelArg(kernel, ${i - 1}, sizeof ${argument.name}, &${argument.name});
%   end
  if (!status) status = clSetKernelArg(kernel, ${#kernel.arguments}, sizeof(cl_mem), &((built *)program)->tables);
  if (status) return status;
  return enqueue((built *)program, kernel, count, ${kernel.takes.first and "first" or 0},
      ${PREFIX}_${kernel.NAME}_BLOCK);
}
% end

${include("common/call")}

${include("gpu/opencl_memory")}
#endif
