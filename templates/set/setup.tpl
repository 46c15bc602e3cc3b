% local p, real = prefix, prefix .. "_real"
% local materials = equation.materials[1] and emit.names(equation.materials, "$") or "the materials"
% local mapping = piola and "const double *mapping, " or ""
% if piola then
/* An element's mapping[MAPPING_SIZE], which the functions below take and the kernels never see. It
   comes from the positions of the geometry nodes [NG][DIMENSION] or of the vertices
% else
/* Metric terms, from the positions of the geometry nodes [NG][DIMENSION] or of the vertices
% end
% local affine = ({quad = "parallelogram", hex = "parallelepiped"})[element]
   [VERTICES][DIMENSION]. Either orientation is fine.${affine and " A planar element is a " .. affine .. "." or ""}
   jacobian[NQ] receives |J|. Returns 0, or -1 if J vanishes or changes sign at a point. */
% for _, geometry in ipairs(geometries) do
%   local given = geometry == "curved" and "nodes" or "vertices"
int ${p}_${geometry}_geometry(${piola and "" or "int element, "}const double *${given},
    ${piola and "double *mapping" or ("%s *metric, %s *normals"):format(real, real)}, double *jacobian);
% end

/* The weights of the update, from ${piola and "" or "|J| and "}${materials} at the quadrature points, or from one
   value of each${piola and " on a planar element" or ""}. */
% local geometry = piola and "const double *mapping" or "const double *jacobian"
void ${p}_weights(int element, ${geometry},
    ${emit.names(equation.parameters, "const double *$", ", ")}${real} *weights);
void ${p}_constant_weights(int element, ${piola and geometry or "double jacobian"},
    ${emit.names(equation.parameters, "double $", ", ")}${real} *weights);
/* Either, from `count` inverse weights that are `stride` doubles apart. `count` is NQ, or 1 for
   constant weights. */
void ${p}_matrix_weights(int element, ${geometry}, int count, const double *inverses,
    size_t stride, ${real} *weights);
% if size.BOX_WEIGHTS_SIZE then
/* Likewise for stage_box_weighted. Its `count` may be 1 too. */
void ${p}_box_weights(int element, ${geometry}, int count, const double *inverses,
    size_t stride, ${real} *weights);
% end

/* The flux of one family of waves on one face, from its impedances on the two sides. tau = 1 is
   upwind and tau = 0 is central. At a wall, other = 0 holds a at zero, other = INFINITY holds B_n b
% if piola then
   at zero, and other = own with tau = 1 absorbs. Returns 0, or -1 if tau is not 1 and the set was
   made without --any-tau. In such a set the traces depend on these coefficients. */
int ${p}_mapped_coefficients(int element, const double *mapping, int face, double own, double other,
    double tau, ${real} *coefficients);
/* The same, with only the arguments that this set needs. */
void ${p}_face_coefficients(int element, const double *mapping, int face, double own, double other,
    ${any_tau and "double tau, " or ""}${real} *coefficients);
% else
%   local remark = is_upwind and " Here tau must be 1, and the traces depend on these." or ""
   at zero, and other = own with tau = 1 absorbs.${remark} */
void ${p}_family_coefficients(int element, int face, int family, double own, double other, double tau,
    ${real} *coefficients);
%   if #equation.families == 1 then
/* The same, with the impedances sqrt(W_b / W_a) if the singular values of B_n are all 1 or 0. */
void ${p}_face_coefficients(int element, int face, double own, double other, double tau,
    ${real} *coefficients);
%   end
% end

/* Between the kernels' layout and ${piola and "physical " or ""}values at the nodes, nodal[FIELDS][NP]. */
void ${p}_from_nodal(int element, ${mapping}const double *nodal, ${real} *fields);
void ${p}_to_nodal(int element, ${mapping}const ${real} *fields, double *nodal);
/* An rhs from ${piola and "physical " or ""}integrals against the nodes' Lagrange polynomials, moments[FIELDS][NP]. */
void ${p}_from_nodal_moments(int element, ${mapping}const double *moments, ${real} *rhs);
