/* Chooses a rule: a stored compact one where there is one, otherwise a product rule. */
#include "internal.h"

static const wadg_orbit triangle_orbits[] = {
#include "rules_tri.inc"
};
static const wadg_orbit tetrahedron_orbits[] = {
#include "rules_tet.inc"
};

static void add_orbit(wadg_shape shape, const wadg_orbit *orbit, wadg_rule *rule) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const wadg_group *group = wadg_rule_group(shape);
  const int first = rule->count, dimension = rule->dimension;
  for (int g = 0; g < group->size; g++) {
    double *point = rule->points + rule->count * dimension;
    wadg_blend_vertices(shape, topology->vertices, group->permutation[g], orbit->barycentric,
                        point);
    rule->count += wadg_find_point(rule->count, dimension, rule->points, point) < 0;
  }
  for (int q = first; q < rule->count; q++)
    rule->weights[q] = topology->measure * orbit->share / (rule->count - first);
}

static wadg_status check_degree(int degree, wadg_error *error) {
  WADG_CHECK_INPUT(degree >= 0 && degree <= WADG_MAX_RULE_DEGREE,
                   "a rule's degree must be 0 to %d, not %d", WADG_MAX_RULE_DEGREE, degree);
  return WADG_OK;
}

wadg_status wadg_rule_create(wadg_shape shape, int degree, wadg_rule *rule, wadg_error *error) {
  WADG_TRY(check_degree(degree, error));
  const wadg_orbit *orbits = shape == WADG_TET ? tetrahedron_orbits : triangle_orbits;
  const int stored =
      shape == WADG_TET ? WADG_COUNT(tetrahedron_orbits) : WADG_COUNT(triangle_orbits);
  int first = 0;
  while (first < stored && orbits[first].degree < degree) first++;
  if (wadg_is_tensor(shape) || first == stored)
    return wadg_product_rule(shape, degree, rule, error);
  int end = first;
  while (end < stored && orbits[end].degree == orbits[first].degree) end++;
  WADG_TRY(wadg_rule_allocate((end - first) * wadg_rule_group(shape)->size,
                              wadg_topology_of(shape)->dimension, rule, error));
  for (int i = first; i < end; i++) add_orbit(shape, &orbits[i], rule);
  return WADG_OK;
}

wadg_status wadg_rule_defect(wadg_shape shape, int degree, const wadg_rule *rule, double *defect,
                             wadg_error *error) {
  WADG_TRY(check_degree(degree, error));
  const int size = wadg_space_size(shape, degree);
  WADG_SCRATCH(wadg_jet, modes, size);
  WADG_SCRATCH(double, integrals, size);
  integrals[0] = -sqrt(wadg_topology_of(shape)->measure);
  for (int q = 0; q < rule->count; q++) {
    wadg_classical_basis(shape, degree, rule->points + q * rule->dimension, modes);
    for (int i = 0; i < size; i++) integrals[i] += rule->weights[q] * modes[i].value;
  }
  *defect = 0;
  for (int i = 0; i < size; i++)
    if (!(fabs(integrals[i]) <= *defect)) *defect = fabs(integrals[i]);
  return WADG_OK;
}
