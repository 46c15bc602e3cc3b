/* The reference element's matrices, named as in docs/scripting.md. */
#ifndef WADG_OPERATORS_H
#define WADG_OPERATORS_H

#include "internal.h"

#include <gsl/gsl_matrix.h>

enum { WADG_VOLUME_RULE, WADG_UPDATE_RULE, WADG_FACE_RULE, WADG_RULES };

typedef struct {
  wadg_shape shape;
  int order, geometry_order;
  bool face_nodes; /* traces live at face nodes, which is exact where no geometry varies */
  int degrees[WADG_RULES];
  wadg_rule given[WADG_RULES]; /* where not empty, checked against the degree and used */
  bool piola; /* add what the Piola mapping needs; the face rule then averages areas */
} wadg_operator_request;

typedef struct {
  int count;
  struct {
    char name[32];
    gsl_matrix *matrix;
  } entries[56];
} wadg_operators;

wadg_status wadg_operators_create(const wadg_operator_request *request, wadg_operators *operators,
                                  wadg_error *error);
void wadg_operators_destroy(wadg_operators *operators);

/* Adds a zero matrix. */
gsl_matrix *wadg_operator_add(wadg_operators *operators, const char *name, size_t rows,
                              size_t columns);
gsl_matrix *wadg_operator_vandermonde(wadg_operators *operators, const char *name,
                                      const wadg_basis *basis, const gsl_matrix *points);
/* The request's rule on a shape: its own, once checked, or the built-in one. */
wadg_status wadg_requested_rule(const wadg_operator_request *request, int which, wadg_shape shape,
                                wadg_rule *rule, wadg_error *error);
/* The kernels differentiate along the symmetry axes: d/dxi_i = sum_j axes[i][j] d/dr_j. */
void wadg_symmetry_axes(wadg_shape shape, double axes[3][3]);
/* Adds face_points, Vf, lift, face_normals, face_permutations and face_orbits; and face_mass for
   nodes, or its diagonal face_weights for a rule. */
wadg_status wadg_add_face_operators(const wadg_operator_request *request, const wadg_basis *basis,
                                    wadg_operators *operators, const gsl_matrix **points,
                                    wadg_error *error);

/* Adds area_weights and geometry_area_V: the face rule, for a unit measure, on every face. */
wadg_status wadg_add_area_operators(const wadg_operator_request *request,
                                    const wadg_basis *geometry, wadg_operators *operators,
                                    wadg_error *error);

#endif
