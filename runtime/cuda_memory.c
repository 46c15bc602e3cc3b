/* The CUDA back end's memory: on the device, pinned on the host, and the copies between them. */
#include "cuda_driver.h"

_Static_assert(sizeof(CUdeviceptr) == sizeof(void *), "a device pointer is kept in a void pointer");

/* Orders the later copies beside the launches after what the launches' stream holds now. */
static wadg_status hold_back_copies(const driver *cuda, wadg_error *error) {
  CHECK_CUDA(cuEventRecord, cuda->events[LAUNCHED], cuda->stream);
  CHECK_CUDA(cuStreamWaitEvent, cuda->beside, cuda->events[LAUNCHED], 0);
  return WADG_OK;
}

wadg_status wadg_cuda_allocate(wadg_buffer *buffer, wadg_error *error) {
  ENTER_CONTEXT(buffer->device);
  CUdeviceptr memory = 0;
  CHECK_CUDA(cuMemAlloc_v2, &memory, buffer->bytes);
  memcpy(&buffer->memory, &memory, sizeof memory);
  CHECK_CUDA(cuMemsetD8Async, memory, 0, buffer->bytes, cuda->stream);
  return hold_back_copies(cuda, error); /* or the zeros could land on a staged write */
}

wadg_status wadg_cuda_pin(wadg_staging *staging, wadg_error *error) {
  ENTER_CONTEXT(staging->device);
  CHECK_CUDA(cuMemAllocHost_v2, &staging->memory, WADG_MAX(staging->bytes, 1));
  return WADG_OK;
}

typedef enum { DEVICE_MEMORY, PINNED_MEMORY, MODULE } resource;

/* Waits first, since queued work may still use what is discarded. After a failed launch every call
   repeats that failure, which the caller has been told. */
static wadg_status discard(wadg_device *device, resource kind, void *handle, wadg_error *error) {
  static const char *const calls[] = {"cuMemFree", "cuMemFreeHost", "cuModuleUnload"};
  const bool is_submitted = wadg_cuda_submit(device, error) == WADG_OK;
  ENTER_CONTEXT(device);
  const bool healthy = cuda->cuStreamSynchronize(cuda->stream) == CUDA_SUCCESS &&
                       cuda->cuStreamSynchronize(cuda->beside) == CUDA_SUCCESS && is_submitted;
  if (kind != PINNED_MEMORY) wadg_cuda_forget_graphs(cuda);
  const CUresult result = kind == DEVICE_MEMORY   ? cuda->cuMemFree_v2((CUdeviceptr)handle)
                          : kind == PINNED_MEMORY ? cuda->cuMemFreeHost(handle)
                                                  : cuda->cuModuleUnload(handle);
  if (healthy) wadg_cuda_note(device, calls[kind], result);
  return WADG_OK;
}

void wadg_cuda_release(wadg_buffer *buffer) {
  discard(buffer->device, DEVICE_MEMORY, buffer->memory, NULL);
}
void wadg_cuda_unpin(wadg_staging *staging) {
  discard(staging->device, PINNED_MEMORY, staging->memory, NULL);
}
void wadg_cuda_unload(wadg_program *program) {
  discard(program->device, MODULE, program->module, NULL);
}

static wadg_status queue_copy(const driver *cuda, CUstream stream, CUdeviceptr memory, size_t bytes,
                              void *host, bool to_device, wadg_error *error) {
  if (bytes && to_device) CHECK_CUDA(cuMemcpyHtoDAsync_v2, memory, host, bytes, stream);
  if (bytes && !to_device) CHECK_CUDA(cuMemcpyDtoHAsync_v2, host, memory, bytes, stream);
  return WADG_OK;
}

wadg_status wadg_cuda_copy(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                           bool to_device, wadg_error *error) {
  ENTER_STREAM(buffer->device);
  WADG_TRY(queue_copy(cuda, cuda->stream, (CUdeviceptr)buffer->memory + offset, bytes, host,
                      to_device, error));
  CHECK_CUDA(cuStreamSynchronize, cuda->stream);
  return WADG_OK;
}

wadg_status wadg_cuda_copy_beside(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                                  bool to_device, wadg_error *error) {
  ENTER_STREAM(buffer->device);
  if (!to_device) WADG_TRY(hold_back_copies(cuda, error));
  WADG_TRY(queue_copy(cuda, cuda->beside, (CUdeviceptr)buffer->memory + offset, bytes, host,
                      to_device, error));
  if (to_device) {
    CHECK_CUDA(cuEventRecord, cuda->events[COPIED], cuda->beside);
    CHECK_CUDA(cuStreamWaitEvent, cuda->stream, cuda->events[COPIED], 0);
  }
  return WADG_OK;
}

/* Launches that were held back run during the wait. */
wadg_status wadg_cuda_wait_beside(wadg_device *device, wadg_error *error) {
  ENTER_STREAM(device);
  CHECK_CUDA(cuStreamSynchronize, cuda->beside);
  return WADG_OK;
}
