/* A device's buffers, and the copies to and from them. */
#include "device.h"

wadg_status wadg_buffer_wrap(wadg_device *device, void *memory, size_t bytes, wadg_buffer **buffer,
                             wadg_error *error) {
  WADG_ALLOCATE(*buffer, 1);
  **buffer = (wadg_buffer){device, memory, bytes, false};
  return WADG_OK;
}

wadg_status wadg_buffer_create(wadg_device *device, size_t bytes, wadg_buffer **result,
                               wadg_error *error) {
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *buffer = NULL;
  WADG_TRY(wadg_buffer_wrap(device, NULL, bytes, &buffer, error));
  buffer->owned = true;
  if (bytes) WADG_TRY(device->backend->allocate(buffer, error));
  WADG_MOVE(*result, buffer);
  return WADG_OK;
}

void wadg_buffer_destroy(wadg_buffer **buffer) {
  if (!*buffer) return;
  if ((*buffer)->owned && (*buffer)->memory) (*buffer)->device->backend->release(*buffer);
  free(*buffer);
  *buffer = NULL;
}

static wadg_status check_range(size_t offset, size_t bytes, size_t size, wadg_error *error) {
  WADG_CHECK_INPUT(offset <= size && bytes <= size - offset,
                   "%zu bytes at offset %zu pass the end of a buffer of %zu", bytes, offset, size);
  return WADG_OK;
}

static wadg_status copy(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                        bool to_device, wadg_error *error) {
  WADG_TRY(check_range(offset, bytes, buffer->bytes, error));
  return bytes ? buffer->device->backend->copy(buffer, offset, bytes, host, to_device, error)
               : WADG_OK;
}

wadg_status wadg_buffer_write(wadg_buffer *buffer, size_t offset, size_t bytes, const void *host,
                              wadg_error *error) {
  return copy(buffer, offset, bytes, (void *)host, true, error);
}

wadg_status wadg_buffer_read(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                             wadg_error *error) {
  return copy(buffer, offset, bytes, host, false, error);
}

wadg_status wadg_staging_create(wadg_device *device, size_t bytes, wadg_staging **result,
                                wadg_error *error) {
  WADG_CLEANUP(wadg_staging_destroy) wadg_staging *staging = NULL;
  WADG_ALLOCATE(staging, 1);
  *staging = (wadg_staging){device, NULL, bytes};
  if (device->backend->pin)
    WADG_TRY(device->backend->pin(staging, error));
  else
    WADG_CHECK_MEMORY(staging->memory = wadg_allocate(bytes, 1));
  WADG_MOVE(*result, staging);
  return WADG_OK;
}

void wadg_staging_destroy(wadg_staging **staging) {
  if (!*staging) return;
  if (!(*staging)->device->backend->pin)
    free((*staging)->memory);
  else if ((*staging)->memory)
    (*staging)->device->backend->unpin(*staging);
  free(*staging);
  *staging = NULL;
}

void *wadg_staging_memory(const wadg_staging *staging) { return staging->memory; }

static wadg_status stage(wadg_staging *staging, size_t at, wadg_buffer *buffer, size_t offset,
                         size_t bytes, bool to_device, wadg_error *error) {
  const backend *own = staging->device->backend;
  WADG_CHECK_INPUT(buffer->device == staging->device, "the buffer belongs to another device");
  WADG_TRY(check_range(at, bytes, staging->bytes, error));
  WADG_TRY(check_range(offset, bytes, buffer->bytes, error));
  return (own->copy_beside ? own->copy_beside : copy)(
      buffer, offset, bytes, (char *)staging->memory + at, to_device, error);
}

wadg_status wadg_staging_read(wadg_staging *staging, size_t at, wadg_buffer *buffer, size_t offset,
                              size_t bytes, wadg_error *error) {
  return stage(staging, at, buffer, offset, bytes, false, error);
}

wadg_status wadg_staging_write(wadg_staging *staging, size_t at, wadg_buffer *buffer, size_t offset,
                               size_t bytes, wadg_error *error) {
  return stage(staging, at, buffer, offset, bytes, true, error);
}

wadg_status wadg_staging_wait(wadg_staging *staging, wadg_error *error) {
  const backend *own = staging->device->backend;
  return own->wait_beside ? own->wait_beside(staging->device, error) : WADG_OK;
}
