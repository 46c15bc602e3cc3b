/* Relative to the first node, so that an element far from the origin loses no digits. */
static void mapping_modes(const double *nodes, double modes[NG][DIMENSION]) {
  need_matrices();
  double relative[NG * DIMENSION];
  for (int i = 0; i < NG * DIMENSION; i++) relative[i] = nodes[i] - nodes[i % DIMENSION];
  for (int k = 0; k < NG; k++) weighted_sum_${dimension}(NG, geometry_Vinv[k], NULL, relative, modes[k]);
}

void ${prefix}_quadrature_positions(const double *nodes, double *positions) {
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  for (int q = 0; q < NQ; q++) {
    double sum[DIMENSION] = {0};
    for (int k = 0; k < NG; k++)
      for (int d = 0; d < DIMENSION; d++) sum[d] += geometry_Vq[q][k] * modes[k][d];
    for (int d = 0; d < DIMENSION; d++) positions[q * DIMENSION + d] = nodes[d] + sum[d];
  }
}
% if has_curved then

/* The tangents are held as modes[TANGENT_MODES][SQUARE]. */
static void differentiate_mapping(const double *nodes, double *tangent_modes) {
  const tangent_entry *entries = tangent_entries;
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  memset(tangent_modes, 0, sizeof(double) * TANGENT_MODES_SIZE);
  for (int i = 0; i < TANGENT_ENTRIES; i++) {
    double *tangent = tangent_modes + entries[i].row * SQUARE + entries[i].axis * DIMENSION;
    const double value = entries[i].value, *mode = modes[entries[i].mode];
    ${emit.each(dimension, "tangent[%d] += value * mode[%d]", ", ")};
  }
}
% end
% if has_curved or piola then

/* `on` holds the geometry's modes at each of `count` points. */
static void tangents_on(double (*on)[NG], int count, const double *tangent_modes, double (*tangents)[SQUARE]) {
  need_matrices(); /* the caller may have kept a mapping from another run */
  for (int q = 0; q < count; q++)
    weighted_sum_${dimension * dimension}(TANGENT_MODES, on[q], tangent_mode, tangent_modes, tangents[q]);
}
% end

/* From values at the nodes, or from integrals against their Lagrange polynomials. */
static void nodes_to_modes(int element, const double *nodal, int are_moments, real *fields) {
  need_matrices();
  for (int field = 0; field < FIELDS; field++)
    for (int mode = 0; mode < NP; mode++) {
      double sum = 0;
      for (int node = 0; node < NP; node++)
        sum += (are_moments ? V[node][mode] : Vinv[mode][node]) * nodal[field * NP + node];
      fields[place(element, mode * FIELDS + field, FIELDS_SIZE)] = (real)sum;
    }
}

static void modes_to_nodes(int element, const real *fields, double *nodal) {
  need_matrices();
  for (int field = 0; field < FIELDS; field++)
    for (int node = 0; node < NP; node++) {
      double sum = 0;
      for (int mode = 0; mode < NP; mode++)
        sum += V[node][mode] * fields[place(element, mode * FIELDS + field, FIELDS_SIZE)];
      nodal[field * NP + node] = sum;
    }
}
