#include "roofline.h"

#include <jansson.h>

extern const wadg_file wadg_roofline_files[];

enum { STEPS = 2048, CHAINS = 12, ARRAY_BYTES = 256 << 20 };

static json_t *describe_kernel(const char *name, int arrays, int size, int threads) {
  static const char *const names[] = {"data", "second", "third"};
  json_t *arguments = json_pack("[{s:s, s:s}]", "name", "count", "type", "int");
  for (int i = 0; i < arrays; i++)
    json_array_append_new(
        arguments, json_pack("{s:s, s:s, s:i}", "name", names[i], "type", "real", "size", size));
  return json_pack("{s:s, s:o, s:[{s:i, s:i, s:i, s:i, s:i}]}", "name", name, "arguments",
                   arguments, "launches", "elements", threads, "threads", threads, "shared_bytes",
                   0, "flops", 0, "bytes", 0);
}

static json_t *describe_constant(const char *name, int value) {
  return json_pack("{s:s, s:s, s:i, s:[i]}", "name", name, "summary", "", "default", value,
                   "values", value);
}

static wadg_status create_set(wadg_roofline *self, const char *target, wadg_error *error) {
  const int size = self->item_bytes / self->real_bytes,
            threads = strcmp(target, "c") == 0 ? 1 : 256;
  json_t *manifest = json_pack(
      "{s:s, s:i, s:s, s:s, s:s, s:{s:s, s:s, s:s, s:s}, s:{s:i, s:i, s:i}, s:[o, o], s:[o, o]}",
      "format", "wadg-kernel-set", "format_version", 1, "name", "roofline", "macro_prefix",
      "ROOFLINE", "target", target, "files", "header", "empty.h", "tuning", "empty.h", "host",
      "empty.h", "kernels", "roofline.c", "constants", "REAL_BYTES", self->real_bytes, "LANES", 1,
      "MAX_ELEMENTS", ARRAY_BYTES, "parameters", describe_constant("REAL_BYTES", self->real_bytes),
      describe_constant("STEPS", STEPS), "kernels", describe_kernel("multiply", 1, size, threads),
      describe_kernel("stream", 3, size, threads));
  WADG_SCOPED char *text = json_dumps(manifest, 0);
  json_decref(manifest);
  WADG_CHECK_MEMORY(text);
  const wadg_file files[] = {
      {"manifest.json", text}, {"empty.h", ""}, {"roofline.c", wadg_roofline_files[0].text}};
  return wadg_set_create(WADG_COUNT(files), files, &self->set, error);
}

static wadg_status time_kernel(wadg_roofline *self, const char *kernel, int count, double *seconds,
                               wadg_error *error) {
  const wadg_argument arguments[] = {{"count", NULL, count},
                                     {"data", self->arrays[0], 0},
                                     {"second", self->arrays[1], 0},
                                     {"third", self->arrays[2], 0}};
  WADG_TRY(wadg_timer_start(self->device, error));
  WADG_TRY(wadg_program_launch(self->program, kernel, WADG_COUNT(arguments), arguments, error));
  return wadg_timer_stop(self->device, seconds, error);
}

wadg_status wadg_roofline_create(wadg_device *device, int real_bytes, wadg_roofline *self,
                                 wadg_error *error) {
  const char *target = wadg_device_describe(device)->target;
  *self = (wadg_roofline){.device = device,
                          .real_bytes = real_bytes,
                          .item_bytes = strcmp(target, "c") == 0 ? 64 : real_bytes,
                          .multiply_items = 256};
  WADG_TRY(create_set(self, target, error));
  WADG_TRY(wadg_program_create(device, self->set, NULL, "", &self->program, error));
  /* Untouched pages would all be one page of zeros. */
  WADG_SCRATCH(char, zeros, ARRAY_BYTES);
  for (int i = 0; i < WADG_COUNT(self->arrays); i++) {
    WADG_TRY(wadg_buffer_create(device, ARRAY_BYTES, &self->arrays[i], error));
    WADG_TRY(wadg_buffer_write(self->arrays[i], 0, ARRAY_BYTES, zeros, error));
  }
  double seconds = 0;
  WADG_TRY(time_kernel(self, "multiply", self->multiply_items, &seconds,
                       error)); /* a first launch may compile */
  do {
    self->multiply_items *= 2;
    WADG_TRY(time_kernel(self, "multiply", self->multiply_items, &seconds, error));
  } while (seconds < 0.02 && 2 * self->multiply_items <= ARRAY_BYTES / self->item_bytes);
  return WADG_OK;
}

void wadg_roofline_destroy(wadg_roofline *self) {
  for (int i = 0; i < WADG_COUNT(self->arrays); i++) wadg_buffer_destroy(&self->arrays[i]);
  wadg_program_destroy(&self->program);
  wadg_set_destroy(&self->set);
}

wadg_status wadg_roofline_measure(wadg_roofline *self, double *peak, double *bandwidth,
                                  wadg_error *error) {
  double seconds = 0;
  WADG_TRY(time_kernel(self, "stream", ARRAY_BYTES / self->item_bytes, &seconds, error));
  *bandwidth = 4.0 * ARRAY_BYTES / seconds / 1e9;
  WADG_TRY(time_kernel(self, "multiply", self->multiply_items, &seconds, error));
  *peak = 2.0 * CHAINS * STEPS * self->multiply_items * self->item_bytes / self->real_bytes /
          seconds / 1e9;
  return WADG_OK;
}
