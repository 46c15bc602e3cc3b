/* ---- Layout ---- */

static size_t place(int element, int entry, int size) {
  return ((size_t)(element / LANES) * (size_t)size + (size_t)entry) * LANES + (size_t)(element % LANES);
}

size_t ${prefix}_index(int element, int entry, int size) { return place(element, entry, size); }

size_t ${prefix}_length(int count, int size) {
  return ((size_t)count + LANES - 1) / LANES * LANES * (size_t)size;
}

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
