/* Samplers with the generator's basis, for the solver's own rules and points. */
#ifndef WADG_SAMPLING_H
#define WADG_SAMPLING_H

#include "numerics/sampler.h"
#include "support.h"
#include <wadg/numerics.h>

/* `weights` may be NULL. */
wadg_status wadg_sampler_with_basis(const wadg_mesh *mesh, wadg_shape shape,
                                    const wadg_basis *basis, int order, int count,
                                    const double *points, const double *weights,
                                    wadg_sampler *sampler, wadg_error *error);
/* The inverse of V^T diag(weights) V. It uses the last row of the sampler's values. */
wadg_status wadg_invert_mass(const wadg_sampler *sampler, const double *weights, double *inverse,
                             wadg_error *error);

#endif
