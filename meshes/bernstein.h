/* An element's J in the Bernstein basis, whose coefficients bound it and average to its mean. */
#ifndef WADG_BERNSTEIN_H
#define WADG_BERNSTEIN_H

#include "mesh_internal.h"

typedef struct bernstein bernstein;
wadg_status wadg_bernstein_create(wadg_shape shape, int order, bernstein **form, wadg_error *error);
void wadg_bernstein_destroy(bernstein **form);
/* Takes the mapping that the next two functions ask about. */
void wadg_bernstein_set(bernstein *form, const double *nodes);
/* A cheap proof that J keeps one sign, which holds for mildly curved elements. */
bool wadg_bernstein_is_mild(const bernstein *form);

typedef struct {
  double lowest, highest, mean;
} jacobian_range;
jacobian_range wadg_bernstein_range(bernstein *form);

#endif
