% local p, real = prefix, prefix .. "_real"
% local materials = equation.materials[1] and emit.names(equation.materials, "$") or "the materials"
/* An element's mapping[MAPPING_SIZE], which the functions below take and the kernels never see. It
   comes from the positions of the geometry nodes [NG][DIMENSION] or of the vertices
   [VERTICES][DIMENSION]. Either orientation is fine. jacobian[NQ] receives J. Returns 0, or -1 if
   det F vanishes or changes sign at a point. */
% for _, geometry in ipairs(geometries) do
int ${p}_${geometry}_geometry(const double *${geometry == "curved" and "nodes" or "vertices"}, double *mapping,
    double *jacobian);
% end

/* The weights of the update, from ${materials} at the quadrature points, or from one value of each
   on a planar element. */
void ${p}_weights(int element, const double *mapping,
    ${emit.names(equation.parameters, "const double *$", ", ")}${real} *weights);
void ${p}_constant_weights(int element, const double *mapping,
    ${emit.names(equation.parameters, "double $", ", ")}${real} *weights);
/* Either, from `count` inverse weights that are `stride` doubles apart. `count` is NQ, or 1 for
   constant weights. */
void ${p}_matrix_weights(int element, const double *mapping, int count, const double *inverses,
    size_t stride, ${real} *weights);

% if any_tau then
/* The flux on one face, from the impedances on its two sides. tau = 1 is upwind
   and tau = 0 is central. At a wall, other = 0 holds a at zero, other = INFINITY holds B_n b at
   zero, and other = own with tau = 1 absorbs. */
% else
/* The upwind flux on one face, from the impedances on its two sides. At a wall,
   other = 0 holds a at zero, other = INFINITY holds B_n b at zero, and other = own absorbs. The
   traces depend on these coefficients. Another flux needs a set made with --any-tau. */
% end
void ${p}_face_coefficients(int element, const double *mapping, int face, double own, double other,
    ${any_tau and "double tau, " or ""}${real} *coefficients);

/* Between the kernels' layout and physical values at the nodes, nodal[FIELDS][NP]. */
void ${p}_from_nodal(int element, const double *mapping, const double *nodal, ${real} *fields);
void ${p}_to_nodal(int element, const double *mapping, const ${real} *fields, double *nodal);
/* An rhs from physical integrals against the nodes' Lagrange polynomials, moments[FIELDS][NP]. */
void ${p}_from_nodal_moments(int element, const double *mapping, const double *moments, ${real} *rhs);
