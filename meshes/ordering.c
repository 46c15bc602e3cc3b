/* Orders elements for the caches, and divides them among processes. */
#include "mesh_internal.h"

#ifdef WADG_WITH_METIS
#include <metis.h>
#endif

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
  const ranked *a = left, *b = right;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->element - b->element;
}

wadg_status wadg_mesh_locality_order(const wadg_mesh *mesh, int *elements, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const size_t dimension = mesh->shape == WADG_TET ? 3 : 2, count = mesh->element_count;
  WADG_SCRATCH(double, centres, count *dimension);
  WADG_SCRATCH(ranked, ranks, count);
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
  for (size_t e = 0; e < count; e++) elements[e] = ranks[e].element;
  return WADG_OK;
}

wadg_status wadg_mesh_partition(const wadg_mesh *mesh, int parts, int *owners, wadg_error *error) {
  WADG_CHECK_INPUT(parts >= 1 && parts <= mesh->element_count,
                   "%d elements cannot be divided into %d parts", mesh->element_count, parts);
  memset(owners, 0, mesh->element_count * sizeof *owners);
  if (parts == 1) return WADG_OK;
#ifdef WADG_WITH_METIS
  /* The ratio of the two stage kernels' times in docs/performance.md. */
  enum { PLANAR_WEIGHT = 2, CURVED_WEIGHT = 5 };
  const int faces = wadg_topology_of(mesh->shape)->faces;
  idx_t count = mesh->element_count, constraints = 1, part_count = parts, cut = 0, used = 0;
  WADG_SCRATCH(idx_t, starts, count + 1);
  WADG_SCRATCH(idx_t, adjacent, count * faces);
  WADG_SCRATCH(idx_t, weights, count);
  WADG_SCRATCH(idx_t, assigned, count);
  for (int e = 0; e < count; e++) {
    for (const int *link = mesh->neighbors + e * faces; link < mesh->neighbors + (e + 1) * faces;
         link++) {
      /* Periodic faces can link an element to itself, or twice to another. METIS takes neither. */
      const int other = *link / WADG_LINK_STRIDE / faces;
      bool is_new = *link != WADG_WALL && other != e;
      for (idx_t i = starts[e]; i < used; i++) is_new = is_new && adjacent[i] != other;
      if (is_new) adjacent[used++] = other;
    }
    starts[e + 1] = used;
    weights[e] = mesh->curved[e] < 0 ? PLANAR_WEIGHT : CURVED_WEIGHT;
  }
  const int result = (parts <= 8 ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
      &count, &constraints, starts, adjacent, weights, NULL, NULL, &part_count, NULL, NULL, NULL,
      &cut, assigned);
  WADG_REQUIRE(result == METIS_OK, WADG_ERROR_SYSTEM, "METIS failed with code %d", result);
  for (int e = 0; e < count; e++) owners[e] = (int)assigned[e];
  return WADG_OK;
#else
  return WADG_FAILURE(WADG_ERROR_UNAVAILABLE, "this build has no METIS, so it cannot partition");
#endif
}
