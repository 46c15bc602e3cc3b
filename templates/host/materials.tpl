/* ---- Materials ---- */
% local names = table.concat(equation.materials, ", ")

/* The blocks' inverse weights, along the diagonal of one matrix. */
typedef struct {
  double at[FIELDS][FIELDS];
} field_matrix;

static field_matrix invert_material(${names:gsub("([%w_]+)", "double %1")}) {
  field_matrix wadg_inverse = {{{0}}}; /* named so as not to hide a material */
% for _, entry in ipairs(weights.entries) do
  wadg_inverse.at[${entry.row}][${entry.column}] = ${entry.expression};
% end
  return wadg_inverse;
}

/* At a quadrature point, or for the whole element if `point` is negative. */
static void store_inverse(int element, int point, const field_matrix *inverse, double jacobian, real *weights) {
  static const int entry[SLOTS][2] = ${emit.array(weights.slots, emit.literals.int)};
  for (int slot = 0; slot < SLOTS; slot++) {
    const double value = inverse->at[entry[slot][0]][entry[slot][1]];
    if (point < 0) weights[place(element, slot, CONSTANT_WEIGHTS_SIZE)] = (real)(value / jacobian);
    else weights[place(element, WEIGHT(slot, point), WEIGHTS_SIZE)] = (real)(${prefix}_quadrature_weights[point] * value / jacobian);
  }
}

/* Averaging by impedance, as the Riemann solution does, keeps a large contrast from being stiff. */
static void riemann_coefficients(double own, double other, double tau, double *values) {
  const double share = own / (own + other);
  values[OWN_SHARE] = share;
  values[A_PENALTY] = tau * share / own;
  values[B_PENALTY] = tau * own * (1 - share);
}

static void store_coefficients(int element, int face, const double *values, real *coefficients) {
  for (int i = 0; i < FLUX_SIZE; i++) coefficients[place(element, face * FLUX_SIZE + i, COEFFICIENTS_SIZE)] = (real)values[i];
}
