/* ---- Layout ---- */

static size_t place(int element, int entry, int size) {
  return ((size_t)(element / LANES) * (size_t)size + (size_t)entry) * LANES + (size_t)(element % LANES);
}

size_t ${prefix}_index(int element, int entry, int size) { return place(element, entry, size); }

size_t ${prefix}_length(int count, int size) {
  return ((size_t)count + LANES - 1) / LANES * LANES * (size_t)size;
}
