/* Which fields the weights couple, and the inverses of such weights. */
#ifndef WADG_COUPLING_H
#define WADG_COUPLING_H

#include "sampler.h"

/* Fields that are coupled to one another and to no other. */
typedef struct {
  int size, fields[MAX_FIELDS];
  int start; /* of its square matrix, among those of all groups */
} field_group;

typedef struct {
  int fields, count;
  int entries; /* of all the groups' matrices */
  field_group groups[MAX_FIELDS];
} coupling;

#define FOR_EACH_GROUP(g, coupled)                                                                 \
  for (const field_group *g = (coupled)->groups; (g) < (coupled)->groups + (coupled)->count; (g)++)

/* `slots` is a set's weight_slots. */
void wadg_find_coupling(int fields, const int *slots, coupling *coupled);

enum { MOST_FACE_MODES = (WADG_MESH_MAX_ORDER + 1) * (WADG_MESH_MAX_ORDER + 1) };
enum { MOST_INVERTED = WADG_MAX((int)MAX_FIELDS, (int)MOST_FACE_MODES) }; /* rows of a matrix */

/* From the best to the worst. */
typedef enum { DEFINITE, SINGULAR, INDEFINITE } definiteness;
/* Inverts a symmetric matrix in place. A singular A gives a G with A G A = A, which serves as the
   inverse on the range of A. */
definiteness wadg_invert_symmetric(int size, double *matrix);
/* From an inverse weight, [field][field], to the groups' matrices of the weight itself. */
definiteness wadg_weight_of(const coupling *coupled, const double *inverse, double *weight);
/* Both take values[field], `stride` apart. */
void wadg_apply_weight(const coupling *coupled, const double *weight, int stride, double *values);
void wadg_apply_inverse(int fields, const double *inverse, int stride, double *values);
/* q^T W q for one group, with its matrix `weight` and q[field][mode]. */
double wadg_weighted_norm(const field_group *group, const double *weight, int modes,
                          const double *q);

#endif
