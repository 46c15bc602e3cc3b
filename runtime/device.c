/* Opens devices, and times and orders their work. */
#include "device.h"

#include "cache.h"

/* In the order that "auto" tries them. */
static const backend *const backends[] = {
#ifdef WADG_WITH_CUDA
    &wadg_cuda_backend,
#endif
#ifdef WADG_WITH_OPENCL
    &wadg_opencl_backend,
#endif
    &wadg_cpu_backend};

static wadg_status open_backend(const backend *chosen, const wadg_device_options *options, int turn,
                                wadg_device **result, wadg_error *error) {
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = NULL;
  WADG_ALLOCATE(device, 1);
  device->backend = chosen;
  device->options = *options;
  device->turn = turn;
  device->info = (wadg_device_info){.backend = chosen->name, .target = chosen->target};
  WADG_KEEP_SIGNALS;
  wadg_cache_locate(options->cache, device->cache);
  WADG_TRY(chosen->open(device, error));
  WADG_MOVE(*result, device);
  return WADG_OK;
}

static wadg_status open_best(const wadg_device_options *options, int turn, wadg_device_trial *trial,
                             void *user, wadg_device **device, wadg_error *error) {
  for (int i = 0; i + 1 < WADG_COUNT(backends); i++) {
    WADG_CLEANUP(wadg_device_destroy) wadg_device *candidate = NULL;
    wadg_error reason = {""};
    wadg_status status = open_backend(backends[i], options, turn, &candidate, &reason);
    /* Having no GPU is ordinary. Having one that cannot be used is worth a word. */
    if (status == WADG_ERROR_UNAVAILABLE || (status == WADG_OK && !candidate->info.is_gpu))
      continue;
    if (status == WADG_OK && trial) {
      status = trial(user, candidate, &reason);
      WADG_REQUIRE(status == WADG_OK || status == WADG_ERROR_UNAVAILABLE ||
                       status == WADG_ERROR_COMPILE || status == WADG_ERROR_DEVICE,
                   status, "%s", reason.message);
    }
    if (status == WADG_OK) {
      WADG_MOVE(*device, candidate);
      return WADG_OK;
    }
    wadg_note(&(wadg_device){.options = *options}, "passing over %s: %s", backends[i]->name,
              reason.message);
  }
  return open_backend(&wadg_cpu_backend, options, turn, device, error);
}

wadg_status wadg_device_open(const wadg_device_options *options, wadg_device **device,
                             wadg_error *error) {
  return wadg_device_choose(options, 0, NULL, NULL, device, error);
}

wadg_status wadg_device_choose(const wadg_device_options *options, int turn,
                               wadg_device_trial *trial, void *user, wadg_device **device,
                               wadg_error *error) {
  const wadg_device_options defaults = {0};
  if (!options) options = &defaults;
  WADG_CHECK_INPUT(options->index >= 0 && options->threads >= 0 && turn >= 0,
                   "the device index, the turn and the thread count cannot be negative");
  const char *name = options->backend ? options->backend : "auto";
  WADG_TRY(wadg_choose("the back end", name, "auto|cpu|cuda|opencl", NULL, error));
  if (strcmp(name, "auto") == 0) return open_best(options, turn, trial, user, device, error);
  for (int i = 0; i < WADG_COUNT(backends); i++)
    if (strcmp(backends[i]->name, name) == 0)
      return open_backend(backends[i], options, turn, device, error);
  return WADG_FAILURE(WADG_ERROR_UNAVAILABLE, "this build has no %s back end", name);
}

void wadg_device_destroy(wadg_device **device) {
  if (!*device) return;
  if ((*device)->state) (*device)->backend->close(*device);
  free((*device)->state);
  free((*device)->compiler_identity);
  free(*device);
  *device = NULL;
}

const wadg_device_info *wadg_device_describe(const wadg_device *device) { return &device->info; }

wadg_status wadg_device_synchronize(wadg_device *device, wadg_error *error) {
  return device->backend->synchronize ? device->backend->synchronize(device, error) : WADG_OK;
}

void wadg_sequence_begin(wadg_device *device) { device->is_in_sequence = true; }

wadg_status wadg_sequence_end(wadg_device *device, wadg_error *error) {
  device->is_in_sequence = false;
  return device->backend->submit ? device->backend->submit(device, error) : WADG_OK;
}

wadg_status wadg_timer_start(wadg_device *device, wadg_error *error) {
  if (device->backend->timer) return device->backend->timer(device, NULL, error);
  WADG_TRY(wadg_device_synchronize(device, error));
  device->started = wadg_seconds();
  return WADG_OK;
}

wadg_status wadg_timer_stop(wadg_device *device, double *seconds, wadg_error *error) {
  if (device->backend->timer) return device->backend->timer(device, seconds, error);
  WADG_TRY(wadg_device_synchronize(device, error));
  *seconds = wadg_seconds() - device->started;
  return WADG_OK;
}
