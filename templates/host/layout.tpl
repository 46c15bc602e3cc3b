/* ---- Layout, fields and materials ---- */

static size_t place(int element, int entry, int size) {
  return ((size_t)(element / LANES) * (size_t)size + (size_t)entry) * LANES + (size_t)(element % LANES);
}

size_t ${prefix}_index(int element, int entry, int size) { return place(element, entry, size); }

size_t ${prefix}_length(int count, int size) {
  return ((size_t)count + LANES - 1) / LANES * LANES * (size_t)size;
}
% for _, entry in ipairs({{"from_nodal", "nodal", "fields", "Vinv[mode][node]"}, {"from_nodal_moments", "moments", "rhs", "V[node][mode]"}}) do

void ${prefix}_${entry[1]}(int element, const double *${entry[2]}, real *${entry[3]}) {
  for (int field = 0; field < FIELDS; field++)
    for (int mode = 0; mode < NP; mode++) {
      double sum = 0;
      for (int node = 0; node < NP; node++) sum += ${entry[4]} * ${entry[2]}[field * NP + node];
      ${entry[3]}[place(element, mode * FIELDS + field, FIELDS_SIZE)] = (real)sum;
    }
}
% end

void ${prefix}_to_nodal(int element, const real *fields, double *nodal) {
  for (int field = 0; field < FIELDS; field++)
    for (int node = 0; node < NP; node++) {
      double sum = 0;
      for (int mode = 0; mode < NP; mode++)
        sum += V[node][mode] * fields[place(element, mode * FIELDS + field, FIELDS_SIZE)];
      nodal[field * NP + node] = sum;
    }
}

% local materials = table.concat(equation.materials, ", ")
static double inverse_weight(int block, ${materials:gsub("([%w_]+)", "double %1")}) {
  return block == 0 ? ${equation.inverse_weights.a} : ${equation.inverse_weights.b};
}

void ${prefix}_weights(int element, const double *jacobian,
    ${materials:gsub("([%w_]+)", "const double *%1")}, real *weights) {
  for (int block = 0; block < 2; block++)
    for (int q = 0; q < NQ; q++)
      weights[place(element, block * NQ + q, WEIGHTS_SIZE)] = (real)(
          ${prefix}_quadrature_weights[q] * inverse_weight(block, ${materials:gsub("([%w_]+)", "%1[q]")}) / jacobian[q]);
}

void ${prefix}_constant_weights(int element, double jacobian,
    ${materials:gsub("([%w_]+)", "double %1")}, real *weights) {
  for (int block = 0; block < 2; block++)
    weights[place(element, block, CONSTANT_WEIGHTS_SIZE)] = (real)(inverse_weight(block, ${materials}) / jacobian);
}

/* Averaging by impedance, as the Riemann solution does, keeps a large contrast from being stiff. */
void ${prefix}_face_coefficients(int element, int face, double own, double other, double tau,
    real *coefficients) {
  const double share = own / (own + other);
  double values[FLUX_SIZE];
  values[OWN_SHARE] = share;
  values[A_PENALTY] = tau * share / own;
  values[B_PENALTY] = tau * own * (1 - share);
  for (int i = 0; i < FLUX_SIZE; i++) coefficients[place(element, face * FLUX_SIZE + i, COEFFICIENTS_SIZE)] = (real)values[i];
}
