/* ---- Memory for a domain, aligned to a cache line. The allocation's own address lies before it. ---- */

void *${prefix}_memory_create(size_t bytes, void *context) {
  char *whole = bytes < SIZE_MAX - 128 ? (char *)calloc(bytes + 128, 1) : NULL;
  if (!whole) return NULL;
  char *start = whole + 128 - (uintptr_t)whole % 64;
  memcpy(start - sizeof whole, &whole, sizeof whole);
  return start;
}

void ${prefix}_memory_destroy(void *memory) {
  void *whole = NULL;
  if (memory) memcpy(&whole, (char *)memory - sizeof whole, sizeof whole);
  free(whole);
}

int ${prefix}_memory_write(void *memory, size_t offset, size_t bytes, const void *host, void *context) {
  memcpy((char *)memory + offset, host, bytes);
  return 0;
}

int ${prefix}_memory_read(void *memory, size_t offset, size_t bytes, void *host, void *context) {
  memcpy(host, (char *)memory + offset, bytes);
  return 0;
}
