/* Turns the driver's results into messages, and leaves its context. */
#include "cuda_driver.h"

wadg_status wadg_cuda_explain(const driver *cuda, const char *call, CUresult result,
                              wadg_error *error) {
  if (result == CUDA_SUCCESS) return WADG_OK;
  const char *text = NULL;
  if (cuda->cuGetErrorString(result, &text) != CUDA_SUCCESS || !text) text = "unknown error";
  wadg_describe(error, "CUDA: %s failed with code %u: %s", call, result, text);
  if (result == CUDA_ERROR_NO_DEVICE || result == CUDA_ERROR_STUB_LIBRARY)
    return WADG_ERROR_UNAVAILABLE;
  return result == CUDA_ERROR_OUT_OF_MEMORY ? WADG_ERROR_MEMORY : WADG_ERROR_DEVICE;
}

void wadg_cuda_note(const wadg_device *device, const char *call, CUresult result) {
  wadg_error reason;
  if (wadg_cuda_explain(device->state, call, result, &reason) != WADG_OK)
    wadg_note(device, "%s", reason.message);
}

void wadg_cuda_leave(const wadg_device **entered) {
  const wadg_device *device = *entered;
  const driver *cuda = device->state;
  CUcontext popped = NULL;
  NOTE_CUDA(cuCtxPopCurrent_v2, &popped);
}
