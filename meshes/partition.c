/* Divides elements among processes. */
#include "mesh/costs.h"
#include "mesh_internal.h"

#ifdef WADG_WITH_METIS
#include <metis.h>

enum { MOST_LEVELS = 16 };

/* Levels wait for one another, so each must be balanced by itself. One that is too small to divide
   goes with the next. Returns how many groups that makes. */
static int group_levels(const wadg_mesh *mesh, const int *levels, int parts, int *group_of,
                        int *top_of) {
  int sizes[MOST_LEVELS] = {0}, groups = 0, waiting = 0, left = mesh->element_count;
  for (int e = 0; e < mesh->element_count; e++) sizes[levels[e]]++;
  for (int level = 0; left; level++) {
    group_of[level] = groups, top_of[groups] = level;
    waiting += sizes[level], left -= sizes[level];
    if (!left || WADG_MIN(waiting, left) >= 8 * parts) groups++, waiting = 0;
  }
  return groups;
}

/* A face weighs as often as it is exchanged, up to a bound that keeps the sums in range. Periodic
   faces can link an element to itself, or twice to another, and METIS takes neither. */
static void link_elements(const wadg_mesh *mesh, const int *levels, int top, idx_t *starts,
                          idx_t *adjacent, idx_t *traffic) {
  idx_t used = 0;
  for (int e = 0; e < mesh->element_count; starts[++e] = used)
    FOR_EACH_FACE_OF (face, mesh, e) {
      const int other = wadg_element_across(mesh, face);
      bool is_new = other != e;
      for (idx_t i = starts[e]; i < used; i++) is_new = is_new && adjacent[i] != other;
      if (!is_new) continue;
      traffic[used] = 1 << WADG_MIN(top - WADG_MIN(levels[e], levels[other]), 3);
      adjacent[used++] = other;
    }
}

static wadg_status divide(const wadg_mesh *mesh, const int *levels, int parts, int *owners,
                          wadg_error *error) {
  /* The ratio of the two stage kernels' times in docs/performance.md. */
  enum { PLANAR_WEIGHT = 2, CURVED_WEIGHT = 5, USUAL_ORDER = 4 };
  for (int e = 0; e < mesh->element_count; e++)
    WADG_CHECK_INPUT(levels[e] >= 0 && levels[e] < MOST_LEVELS, "levels are 0 to %d, not %d",
                     MOST_LEVELS - 1, levels[e]);
  int group_of[MOST_LEVELS] = {0}, top_of[MOST_LEVELS] = {0};
  const size_t faces = wadg_first_facet(mesh) + mesh->facet_count;
  idx_t count = mesh->element_count, part_count = parts, cut = 0,
        groups = group_levels(mesh, levels, parts, group_of, top_of);
  WADG_SCRATCH(idx_t, starts, count + 1);
  WADG_SCRATCH(idx_t, adjacent, faces);
  WADG_SCRATCH(idx_t, traffic, faces);
  WADG_SCRATCH(idx_t, weights, (size_t)count * groups);
  WADG_SCRATCH(idx_t, assigned, count);
  link_elements(mesh, levels, top_of[groups - 1], starts, adjacent, traffic);
  for (int e = 0; e < count; e++) {
    const int group = group_of[levels[e]];
    const double of_shape = mesh->shapes ? wadg_shape_cost(mesh->shapes[e], USUAL_ORDER) : 1;
    weights[(size_t)e * groups + group] =
        (idx_t)lround(of_shape * (mesh->curved[e] < 0 ? PLANAR_WEIGHT : CURVED_WEIGHT))
        << WADG_MIN(top_of[group] - levels[e], 4);
  }
  const int result = (parts <= 8 ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
      &count, &groups, starts, adjacent, weights, NULL, traffic, &part_count, NULL, NULL, NULL,
      &cut, assigned);
  WADG_REQUIRE(result == METIS_OK, WADG_ERROR_SYSTEM, "METIS failed with code %d", result);
  for (int e = 0; e < count; e++) owners[e] = (int)assigned[e];
  return WADG_OK;
}
#endif

wadg_status wadg_mesh_partition_levels(const wadg_mesh *mesh, const int *levels, int parts,
                                       int *owners, wadg_error *error) {
  WADG_CHECK_INPUT(parts >= 1 && parts <= mesh->element_count,
                   "%d elements cannot be divided into %d parts", mesh->element_count, parts);
  memset(owners, 0, mesh->element_count * sizeof *owners);
  if (parts == 1) return WADG_OK;
#ifdef WADG_WITH_METIS
  return divide(mesh, levels, parts, owners, error);
#else
  (void)levels;
  return WADG_FAILURE(WADG_ERROR_UNAVAILABLE, "this build has no METIS, so it cannot partition");
#endif
}

wadg_status wadg_mesh_partition(const wadg_mesh *mesh, int parts, int *owners, wadg_error *error) {
  WADG_SCRATCH(int, levels, mesh->element_count);
  return wadg_mesh_partition_levels(mesh, levels, parts, owners, error);
}
