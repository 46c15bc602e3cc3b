/* ---- Materials ---- */

/* The blocks' inverse weights, along the diagonal of one matrix. */
typedef struct {
  double at[FIELDS][FIELDS];
} field_matrix;

% local parameters = equation.parameters[1] and emit.names(equation.parameters, "double $") or "void"
static field_matrix invert_material(${parameters}) {
  field_matrix wadg_inverse = {{{0}}}; /* named so as not to hide a material */
% for _, name in ipairs(weights.unused) do
  (void)${name};
% end
% for _, entry in ipairs(weights.entries) do
  wadg_inverse.at[${entry.row}][${entry.column}] = ${entry.expression};
% end
  return wadg_inverse;
}

% if weights.has_couplings then
/* A singular matrix rounds to an indefinite one as often as not, and the fields would then grow. So an
   entry off the diagonal is made smaller by as much as all roundings in its row can add. Fields that are
   tied to `leader`, which is otherwise -1, and have its row keep it, since equal entries round alike. */
static double coupling(const field_matrix *inverse, int row, int column, int leader, int size) {
  const double entry = inverse->at[row][column], epsilon = ${real_bytes == 4 and "1.2e-7" or "2.3e-16"};
  const int stays = leader >= 0 && inverse->at[row][row] == entry && inverse->at[column][column] == entry &&
                    inverse->at[leader][leader] == entry && inverse->at[leader][column] == entry;
  return stays ? entry : entry * (1 - size * epsilon);
}

% end
/* At a quadrature point, or for the whole element if `point` is negative. */
static void store_inverse(int element, int point, const field_matrix *inverse, double jacobian, real *weights) {
  const double scale = ${collocated and 1 or "(point < 0 ? 1 : " .. prefix .. "_quadrature_weights[point])"} / jacobian;
  const size_t step = (point < 0 ? 1 : WEIGHT(1, 0)) * LANES;
  weights += point < 0 ? place(element, 0, CONSTANT_WEIGHTS_SIZE) : place(element, WEIGHT(0, point), WEIGHTS_SIZE);
% for slot, entry in ipairs(weights.slots) do
%   if entry.coupled then
  weights[${slot - 1} * step] =
      (real)(scale * coupling(inverse, ${entry.row}, ${entry.column}, ${entry.leader or -1}, ${entry.coupled}));
%   else
  weights[${slot - 1} * step] = (real)(scale * inverse->at[${entry.row}][${entry.column}]);
%   end
% end
}

/* Averaging by impedance, as the Riemann solution does, keeps a large contrast from being stiff. */
static void riemann_coefficients(double own, double other, double tau, double *values) {
  const double share = own / (own + other);
  if (own > 0 && own < INFINITY) {
    values[OWN_SHARE] = share;
    values[A_PENALTY] = tau * share / own;
    values[B_PENALTY] = tau * own * (1 - share);
  } else { /* our side carries no such wave, as a fluid carries no shear */
    values[OWN_SHARE] = own == other ? 0.5 : own > other;
    values[A_PENALTY] = own == other || own > 0 ? 0 : tau / other;
    values[B_PENALTY] = own == other || own == 0 ? 0 : tau * other;
  }
}

static void store_coefficients(int element, int face, int family, const double *values, real *coefficients) {
  for (int i = 0; i < FAMILY_SIZE; i++)
    coefficients[place(element, face * FLUX_SIZE + family * FAMILY_SIZE + i, COEFFICIENTS_SIZE)] = (real)values[i];
}
