% local p, real = prefix, prefix .. "_real"
% local materials = table.concat(equation.materials, ", ")
/* Metric terms, from the positions of the geometry nodes [NG][DIMENSION] or of the vertices
   [VERTICES][DIMENSION]. Either orientation is fine.${element == "quad" and " A planar element is a parallelogram." or ""}
   jacobian[NQ] receives |J|. Returns 0, or -1 if J vanishes or changes sign at a point. */
% for _, geometry in ipairs(geometries) do
int ${p}_${geometry}_geometry(int element, const double *${geometry == "curved" and "nodes" or "vertices"},
    ${real} *metric, ${real} *normals, double *jacobian);
% end

/* The weights of the update, from |J| and ${materials} at the quadrature points, or from one
   value of each. */
void ${p}_weights(int element, const double *jacobian,
    ${materials:gsub("([%w_]+)", "const double *%1")}, ${real} *weights);
void ${p}_constant_weights(int element, double jacobian,
    ${materials:gsub("([%w_]+)", "double %1")}, ${real} *weights);

/* The flux on one face, from the impedances sqrt(W_b / W_a) on its two sides. tau = 1 is upwind
   and tau = 0 is central. At a wall, other = 0 holds a at zero, other = INFINITY holds B_n b at
   zero, and other = own with tau = 1 absorbs. */
void ${p}_face_coefficients(int element, int face, double own, double other, double tau,
    ${real} *coefficients);

/* Between the kernels' layout and values at the nodes, nodal[FIELDS][NP]. */
void ${p}_from_nodal(int element, const double *nodal, ${real} *fields);
void ${p}_to_nodal(int element, const ${real} *fields, double *nodal);
/* An rhs from integrals against the nodes' Lagrange polynomials, moments[FIELDS][NP]. */
void ${p}_from_nodal_moments(int element, const double *moments, ${real} *rhs);
