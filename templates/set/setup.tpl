% local p, real = prefix, prefix .. "_real"
% local materials = equation.materials[1] and emit.names(equation.materials, "$") or "the materials"
/* Metric terms, from the positions of the geometry nodes [NG][DIMENSION] or of the vertices
% local planar_quad = element == "quad" and " A planar element is a parallelogram." or ""
   [VERTICES][DIMENSION]. Either orientation is fine.${planar_quad}
   jacobian[NQ] receives |J|. Returns 0, or -1 if J vanishes or changes sign at a point. */
% for _, geometry in ipairs(geometries) do
int ${p}_${geometry}_geometry(int element, const double *${geometry == "curved" and "nodes" or "vertices"},
    ${real} *metric, ${real} *normals, double *jacobian);
% end

/* The weights of the update, from |J| and ${materials} at the quadrature points, or from one
   value of each. */
void ${p}_weights(int element, const double *jacobian,
    ${emit.names(equation.parameters, "const double *$", ", ")}${real} *weights);
void ${p}_constant_weights(int element, double jacobian,
    ${emit.names(equation.parameters, "double $", ", ")}${real} *weights);
/* Either, from `count` inverse weights that are `stride` doubles apart. `count` is NQ, or 1 for
   constant weights. */
void ${p}_matrix_weights(int element, const double *jacobian, int count, const double *inverses,
    size_t stride, ${real} *weights);

/* The flux of one family of waves on one face, from its impedances on the two sides. tau = 1 is
   upwind and tau = 0 is central. At a wall, other = 0 holds a at zero, other = INFINITY holds B_n b
   at zero, and other = own with tau = 1 absorbs. */
void ${p}_family_coefficients(int element, int face, int family, double own, double other, double tau,
    ${real} *coefficients);
% if #equation.families == 1 then
/* The same, with the impedances sqrt(W_b / W_a) if the singular values of B_n are all 1 or 0. */
void ${p}_face_coefficients(int element, int face, double own, double other, double tau,
    ${real} *coefficients);
% end

/* Between the kernels' layout and values at the nodes, nodal[FIELDS][NP]. */
void ${p}_from_nodal(int element, const double *nodal, ${real} *fields);
void ${p}_to_nodal(int element, const ${real} *fields, double *nodal);
/* An rhs from integrals against the nodes' Lagrange polynomials, moments[FIELDS][NP]. */
void ${p}_from_nodal_moments(int element, const double *moments, ${real} *rhs);
