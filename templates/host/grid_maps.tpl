/* Relative to the first node, so that an element far from the origin loses no digits. */
static void mapping_modes(const double *nodes, double modes[NG][DIMENSION]) {
  need_matrices();
  for (int i = 0; i < NG * DIMENSION; i++) modes[i / DIMENSION][i % DIMENSION] = nodes[i] - nodes[i % DIMENSION];
}

void ${prefix}_quadrature_positions(const double *nodes, double *positions) {
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  apply_grid(geometry_Vq, 0, DIMENSION, (const double *)modes, positions);
  for (int i = 0; i < NQ * DIMENSION; i++) positions[i] += nodes[i % DIMENSION];
}
% if has_curved then

/* The tangents are held as modes[TANGENT_MODES][SQUARE]. */
static void differentiate_mapping(const double *nodes, double *tangent_modes) {
  double modes[NG][DIMENSION], slopes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  for (int axis = 0; axis < DIMENSION; axis++) {
    apply_grid(&geometry_D[axis], 0, DIMENSION, (const double *)modes, (double *)slopes);
    for (int k = 0; k < NG; k++) memcpy(tangent_modes + k * SQUARE + axis * DIMENSION, slopes[k], sizeof *slopes);
  }
}
% end
% if has_curved or piola then

/* At the `count` points of one grid or more. */
static void tangents_on(const grid *on, int count, const double *tangent_modes, double (*tangents)[SQUARE]) {
  need_matrices(); /* the caller may have kept a mapping from another run */
  for (int done = 0; done < count; done += on++->count)
    apply_grid(on, 0, SQUARE, tangent_modes, (double *)(tangents + done));
}
% end

/* From values at the nodes, or from integrals against their Lagrange polynomials. */
static void nodes_to_modes(int element, const double *nodal, int are_moments, real *fields) {
  need_matrices();
  for (int field = 0; field < FIELDS; field++) {
    double found[NP];
    apply_grid(are_moments ? &V : &nodes_to_points, are_moments, 1, nodal + field * NP, found);
    for (int mode = 0; mode < NP; mode++)
      fields[place(element, mode * FIELDS + field, FIELDS_SIZE)] =
          (real)(are_moments ? found[mode] : found[mode] * sqrt(${prefix}_quadrature_weights[mode]));
  }
}

static void modes_to_nodes(int element, const real *fields, double *nodal) {
  need_matrices();
  for (int field = 0; field < FIELDS; field++) {
    double modes[NP];
    for (int mode = 0; mode < NP; mode++) modes[mode] = fields[place(element, mode * FIELDS + field, FIELDS_SIZE)];
    apply_grid(&V, 0, 1, modes, nodal + field * NP);
  }
}
