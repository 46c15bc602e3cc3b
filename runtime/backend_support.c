/* What every back end and the cache may call. */
#include "device.h"

#include <dlfcn.h>
#include <stdarg.h>

void wadg_note(const wadg_device *device, const char *format, ...) {
  if (!device->options.note) return;
  char message[2 * sizeof(wadg_error)];
  va_list arguments;
  va_start(arguments, format);
  {
    WADG_C_LOCALE;
    vsnprintf(message, sizeof message, format, arguments);
  }
  va_end(arguments);
  device->options.note(device->options.user, message);
}

wadg_status wadg_bind(void *library, const char *name, void *address, wadg_error *error) {
  void *symbol = dlsym(library, name);
  WADG_REQUIRE(symbol, WADG_ERROR_UNAVAILABLE, "the library has no function %s", name);
  memcpy(address, &symbol, sizeof symbol);
  return WADG_OK;
}

void wadg_kernel_symbol(const wadg_set *set, int kernel, char symbol[SYMBOL_SIZE]) {
  snprintf(symbol, SYMBOL_SIZE, "%s_%s_kernel", set->name, set->kernels[kernel].name);
}
