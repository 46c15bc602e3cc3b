/* ---- Memory for a domain ---- */

void *${prefix}_memory_create(size_t bytes, void *stream) {
  void *memory = NULL;
  if (GPU(Malloc)(&memory, bytes ? bytes : 1) != GPU(Success)) return NULL;
  if (GPU(MemsetAsync)(memory, 0, bytes, (GPU(Stream_t))stream) == GPU(Success)) return memory;
  ${prefix}_memory_destroy(memory);
  return NULL;
}

void ${prefix}_memory_destroy(void *memory) {
  if (memory) (void)GPU(Free)(memory);
}

static int copy_and_wait(void *to, const void *from, size_t bytes, GPU(MemcpyKind) way, void *stream) {
  const int status = GPU(MemcpyAsync)(to, from, bytes, way, (GPU(Stream_t))stream);
  return status ? status : (int)GPU(StreamSynchronize)((GPU(Stream_t))stream);
}

int ${prefix}_memory_write(void *memory, size_t offset, size_t bytes, const void *host, void *stream) {
  return copy_and_wait((char *)memory + offset, host, bytes, GPU(MemcpyHostToDevice), stream);
}

int ${prefix}_memory_read(void *memory, size_t offset, size_t bytes, void *host, void *stream) {
  return copy_and_wait(host, (char *)memory + offset, bytes, GPU(MemcpyDeviceToHost), stream);
}
