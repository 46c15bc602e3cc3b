/* ---- The reference element's matrices ----
   They are computed on first use, and share no number with the kernels' tables. Call need_matrices before
   reading one. */
% local own_volume, own_geometry = host_tables.has_own_volume_rule(plan), geometry_order ~= order

/* From modes to values at the nodes (V), the update's points (Vq), the face points (Vf) and
   equally spaced points (lattice_V). D differentiates along the axes of symmetry. */
static double V[NP][NP], Vinv[NP][NP], lattice_V[NP][NP], Vq[NQ][NP], Vf[FACES * NFQ][NP], D[DIMENSION][NP][NP];
% if operators.face_mass then
static double lift[FACES * NFQ][NP]; /* face_mass times Vf */
% end
% if own_volume then
static double volume_V[NQ_VOLUME][NP];
% elseif has_volume_rule then
#define volume_V Vq
% end

/* The same for the geometry's order. */
% for _, each in ipairs({{"Vinv", "[NG]", true}, {"lattice_V", "[NG]", true}, {"Vq", "[NQ]", true},
%   {"D", "[DIMENSION][NG]", has_curved}, {"Vf", "[FACES * NFQ]", has_volume_rule},
%   {"volume_V", "[NQ_VOLUME]", own_volume}, {"at_nodes", "[NP]", piola, "V"}}) do
%   local name, rows, is_used, same = table.unpack(each)
%   if is_used and own_geometry then
static double geometry_${name}${rows}[NG];
%   elseif is_used then
#define geometry_${name} ${same or name}
%   end
% end
% if has_curved and piola then
static double geometry_area_V[FACES * AREA_POINTS][NG];
% end

static void tabulate(int order, int count, const double (*points)[DIMENSION], double *rows) {
  for (int p = 0; p < count; p++) basis_row(order, points[p], NULL, rows + p * mode_count(order));
}

/* With r running fastest. */
static void tabulate_lattice(int order, double *rows) {
  for (int k = 0; k <= ${element == "tet" and "order" or 0}; k++)
    for (int j = 0; j <= order - k; j++)
      for (int i = 0; i <= order${element == "quad" and "" or " - j - k"}; i++, rows += mode_count(order)) {
        const double point[3] = {2.0 * i / order - 1, 2.0 * j / order - 1, 2.0 * k / order - 1};
        basis_row(order, point, NULL, rows);
      }
}

static void exchange(double *a, double *b) {
  const double kept = *a;
  *a = *b, *b = kept;
}

/* Gauss-Jordan elimination in place, with partial pivoting. */
static void invert_matrix(int size, double *A) {
  int pivots[TOP_MODES];
  for (int k = 0; k < size; k++) {
    double *row = A + k * size;
    pivots[k] = k;
    for (int i = k + 1; i < size; i++)
      if (fabs(A[i * size + k]) > fabs(A[pivots[k] * size + k])) pivots[k] = i;
    for (int j = 0; j < size; j++) exchange(row + j, A + pivots[k] * size + j);
    const double pivot = row[k];
    row[k] = 1;
    for (int j = 0; j < size; j++) row[j] /= pivot;
    for (double *other = A; other < A + size * size; other += size) {
      if (other == row) continue;
      const double factor = other[k];
      other[k] = 0;
      for (int j = 0; j < size; j++) other[j] -= factor * row[j];
    }
  }
  for (int k = size - 1; k >= 0; k--)
    for (int i = 0; i < size; i++) exchange(A + i * size + k, A + i * size + pivots[k]);
}

/* Interpolates the modes' slopes at the nodes. An entry is over 1e-5 of the largest, or else rounding. */
static void differentiate_basis(int order, const double (*nodes)[DIMENSION], const double *inverse, double *along) {
  const int size = mode_count(order);
  for (int axis = 0; axis < DIMENSION; axis++, along += size * size) {
    double slopes[TOP_MODES], largest = 0;
    for (int node = 0; node < size; node++) {
      basis_row(order, nodes[node], ${prefix}_axes[axis], slopes);
      for (int k = 0; k < size; k++)
        for (int mode = 0; mode < size; mode++) along[k * size + mode] += inverse[k * size + node] * slopes[mode];
    }
    for (int i = 0; i < size * size; i++)
      if (fabs(along[i]) > largest) largest = fabs(along[i]);
    for (int i = 0; i < size * size; i++)
      if (fabs(along[i]) <= 1e-9 * largest) along[i] = 0;
  }
}
% if has_curved then

/* The entries of geometry_D that are not zero. A row is a place in tangent_mode. */
enum { TANGENT_ENTRIES = ${#derivatives.tangents.entries} };
typedef struct {
  short row, axis, mode;
  double value;
} tangent_entry;
static tangent_entry tangent_entries[TANGENT_ENTRIES];

/* In this order, successive entries add to different sums. */
static void list_tangent_entries(void) {
  int count = 0;
  for (short mode = 0; mode < NG; mode++)
    for (short row = 0; row < TANGENT_MODES; row++)
      for (short axis = 0; axis < DIMENSION; axis++) {
        const tangent_entry entry = {row, axis, mode, geometry_D[axis][tangent_mode[row]][mode]};
        if (entry.value != 0 && count < TANGENT_ENTRIES) tangent_entries[count++] = entry;
      }
}
% end

static void compute_matrices(void) {
  tabulate(${order}, NP, ${prefix}_nodes, (double *)V);
  memcpy(Vinv, V, sizeof V);
  invert_matrix(NP, (double *)Vinv);
  differentiate_basis(${order}, ${prefix}_nodes, (double *)Vinv, (double *)D);
  tabulate_lattice(${order}, (double *)lattice_V);
  tabulate(${order}, NQ, ${prefix}_quadrature_points, (double *)Vq);
  tabulate(${order}, FACES * NFQ, ${prefix}_face_points, (double *)Vf);
% if own_volume then
  tabulate(${order}, NQ_VOLUME, volume_points, (double *)volume_V);
% end
% if operators.face_mass then
  for (int p = 0; p < FACES * NFQ; p++)
    for (int j = 0; j < NFQ; j++)
      for (int k = 0; k < NP; k++) lift[p][k] += face_mass[j][p % NFQ] * Vf[p - p % NFQ + j][k];
% end
% if own_geometry then
  tabulate(${geometry_order}, NG, ${prefix}_geometry_nodes, (double *)geometry_Vinv);
  invert_matrix(NG, (double *)geometry_Vinv);
  tabulate_lattice(${geometry_order}, (double *)geometry_lattice_V);
  tabulate(${geometry_order}, NQ, ${prefix}_quadrature_points, (double *)geometry_Vq);
%   if has_curved then
  differentiate_basis(${geometry_order}, ${prefix}_geometry_nodes, (double *)geometry_Vinv, (double *)geometry_D);
%   end
%   if has_volume_rule then
  tabulate(${geometry_order}, FACES * NFQ, ${prefix}_face_points, (double *)geometry_Vf);
%   end
%   if own_volume then
  tabulate(${geometry_order}, NQ_VOLUME, volume_points, (double *)geometry_volume_V);
%   end
%   if piola then
  tabulate(${geometry_order}, NP, ${prefix}_nodes, (double *)geometry_at_nodes);
%   end
% end
% if has_curved and piola then
  tabulate(${geometry_order}, FACES * AREA_POINTS, area_points, (double *)geometry_area_V);
% end
% if has_curved then
  list_tangent_entries();
% end
}
