static void *open_device(const char *source) {
  (void)source;
  return NULL;
}

static void *copy_in(const void *host, size_t bytes) {
  void *copy = malloc(bytes);
  if (!copy) exit(1);
  return memcpy(copy, host, bytes);
}

static void copy_out_and_free(void *copy, void *host, size_t bytes) {
  memcpy(host, copy, bytes);
  free(copy);
}
