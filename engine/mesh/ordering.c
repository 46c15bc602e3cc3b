/* Orders elements for the caches. */
#include "mesh_parts.h"

enum { BITS = 20 };

/* The distance along a Hilbert curve, by Skilling's reflections and Gray code. */
static uint64_t hilbert_key(int dimension, uint32_t *x) {
  for (uint32_t bit = 1U << (BITS - 1); bit > 1; bit >>= 1)
    for (int d = 0; d < dimension; d++) {
      const uint32_t swapped = x[d] & bit ? 0 : (x[0] ^ x[d]) & (bit - 1);
      x[0] ^= x[d] & bit ? bit - 1 : swapped;
      x[d] ^= swapped;
    }
  uint64_t key = 0, parity = 0;
  for (int bit = BITS - 1; bit >= 0; bit--)
    for (int d = 0; d < dimension; d++) {
      parity ^= x[d] >> bit & 1;
      key = key << 1 | parity;
    }
  return key;
}

typedef struct {
  uint64_t key;
  int element;
} ranked;

static int compare_ranked(const void *left, const void *right) {
  const ranked *a = (const ranked *)left, *b = (const ranked *)right;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->element - b->element;
}

static void rank_elements(const wadg_mesh *mesh, double *centres, ranked *ranks) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const size_t dimension = topology->dimension == 3 ? 3 : 2, count = mesh->element_count;
  double low[3] = {INFINITY, INFINITY, INFINITY}, extent = 1e-300;
  for (size_t i = 0; i < count * dimension; i++) {
    for (int v = 0; v < topology->vertices; v++)
      centres[i] +=
          mesh->positions[mesh->vertices[i / dimension * topology->vertices + v] * dimension +
                          i % dimension];
    low[i % dimension] = fmin(low[i % dimension], centres[i]);
  }
  for (size_t i = 0; i < count * dimension; i++)
    extent = fmax(extent, centres[i] - low[i % dimension]);
  for (size_t e = 0; e < count; e++) {
    uint32_t x[3] = {0};
    for (size_t d = 0; d < dimension; d++)
      x[d] = (uint32_t)((centres[e * dimension + d] - low[d]) / extent * ((1 << BITS) - 1));
    ranks[e] = (ranked){hilbert_key((int)dimension, x), (int)e};
  }
  qsort(ranks, count, sizeof *ranks, compare_ranked);
}

wadg_status wadg_mesh_locality_order(const wadg_mesh *mesh, int *elements, wadg_error *error) {
  double *centres = (double *)wadg_allocate(mesh->element_count, 3 * sizeof *centres);
  ranked *ranks = (ranked *)wadg_allocate(mesh->element_count, sizeof *ranks);
  const bool has_memory = centres && ranks;
  if (has_memory) rank_elements(mesh, centres, ranks);
  for (int e = 0; has_memory && e < mesh->element_count; e++) elements[e] = ranks[e].element;
  free(centres);
  free(ranks);
  WADG_CHECK_MEMORY(has_memory);
  return WADG_OK;
}
