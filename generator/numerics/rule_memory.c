/* A rule's points and weights, in one allocation. */
#include "internal.h"

wadg_status wadg_rule_allocate(int count, int dimension, wadg_rule *rule, wadg_error *error) {
  *rule = (wadg_rule){.dimension = dimension};
  WADG_ALLOCATE(rule->points, (size_t)count * (dimension + 1));
  rule->weights = rule->points + (size_t)count * dimension;
  return WADG_OK;
}

void wadg_rule_destroy(wadg_rule *rule) {
  free(rule->points);
  *rule = (wadg_rule){0};
}
