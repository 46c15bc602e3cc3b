% local is_covariant = piola.kind == "covariant"
/* ---- The Piola mapping:  v = ${is_covariant and "F^-T v_ref" or "F v_ref / |J|"} ---- */

/* A mapping holds its tangents' modes; at each quadrature point |J| and the pull-back, which is the matrix
   that gives v_ref but for its sign; and the mean of each face's measure. */
enum {
  PULL_BACKS = TANGENT_MODES_SIZE, JACOBIANS = PULL_BACKS + NQ * SQUARE, MEASURES = JACOBIANS + NQ,
  MAPPING_SIZE_MATCHES = 1 / (MEASURES + FACES * PENALTY_SIZE == ${PREFIX}_MAPPING_SIZE)
};

/* The reference directions along which a trace holds block a. */
% local directions = matrix.build(faces, piola.parts, function(face, k)
%   return {table.unpack(piola.face_parts[face][k], 1, Na)}
% end)
static const double face_directions[FACES][FACE_PARTS][NA] = ${emit.array(directions, emit.literals.f64)};

static double dot(const double *u, const double *v) { return ${emit.each(dimension, "u[%d] * v[%d]", " + ")}; }

/* Returns J. */
static double find_pull_back(const double *tangents, double *pull_back) {
% if is_covariant then
  double metric[SQUARE];
  memcpy(pull_back, tangents, sizeof metric);
  return cofactors(tangents, metric);
% else
  return cofactors(tangents, pull_back);
% end
}

/* A face's measure is the symmetric matrix that gives |a|^2 dS from the parts of a that cross it. This adds
   one point's share of its mean, and returns J there. */
static double add_measure(const double *tangents, int face, double share, double *measure) {
  double metric[SQUARE], normal[DIMENSION];
  const double J = cofactors(tangents, metric);
  for (int d = 0; d < DIMENSION; d++) normal[d] = normal_of(metric, face, d);
  const double area = sqrt(dot(normal, normal));
% if piola.turns then
  /* The area times the inverse of the edges' Gram matrix. */
  double edges[2][DIMENSION] = {{0}};
  for (int k = 0; k < 2; k++)
    for (int i = 0; i < SQUARE; i++) edges[k][i % DIMENSION] += face_directions[face][k][i / DIMENSION] * tangents[i];
  const double gram[3] = {dot(edges[0], edges[0]), dot(edges[0], edges[1]), dot(edges[1], edges[1])};
  const double scale = share * area / (gram[0] * gram[2] - gram[1] * gram[1]);
  measure[0] += scale * gram[2], measure[1] -= scale * gram[1], measure[2] += scale * gram[0];
% elseif equation.mapping.a then
  measure[0] += share / area; /* the part already holds the area */
% else
  measure[0] += share * area;
% end
  return J;
}

static void invert_measure(const double *measure, double *inverse) {
% if piola.turns then
  const double scale = 1 / (measure[0] * measure[2] - measure[1] * measure[1]);
  inverse[0] = scale * measure[2], inverse[1] = -scale * measure[1], inverse[2] = scale * measure[0];
% else
  inverse[0] = 1 / measure[0];
% end
}
% if has_curved then

%   if collocated then
/* A face point's weight, of a sum of 1. */
static double face_share(int q) {
  double sum = 0;
  for (int k = 0; k < POINTS; k++) sum += ${prefix}_quadrature_weights[k * NFQ + q];
  return sum / 8;
}

%   end
int ${prefix}_curved_geometry(const double *nodes, double *mapping, double *jacobian) {
%   local on_faces, count, share = "geometry_area_V", "AREA_POINTS", "area_weights[q]"
%   if collocated then
%     on_faces, count, share = "geometry_Vf", "NFQ", "face_share(q)"
%   end
  double tangents[${math.max(Nq, faces * (collocated and Nfq or #operators.area_weights))}][SQUARE], metric[SQUARE];
  differentiate_mapping(nodes, mapping);
  tangents_on(geometry_Vq, NQ, mapping, tangents);
  const double sign = cofactors(tangents[0], metric) < 0 ? -1 : 1;
  int valid = 1;
  for (int q = 0; q < NQ; q++) {
    jacobian[q] = mapping[JACOBIANS + q] = sign * find_pull_back(tangents[q], mapping + PULL_BACKS + q * SQUARE);
    valid &= jacobian[q] > 0;
  }
  memset(mapping + MEASURES, 0, sizeof(double) * FACES * PENALTY_SIZE);
  tangents_on(${on_faces}, FACES * ${count}, mapping, tangents);
  for (int face = 0; face < FACES; face++)
    for (int q = 0; q < ${count}; q++)
      valid &= sign * add_measure(tangents[face * ${count} + q], face, ${share},
          mapping + MEASURES + face * PENALTY_SIZE) > 0;
  return valid ? 0 : -1;
}
% end
% if has_planar then

int ${prefix}_planar_geometry(const double *vertices, double *mapping, double *jacobian) {
  double tangents[SQUARE], constant[SQUARE];
  affine_tangents(vertices, tangents);
%   if collocated then
  for (int k = 0; k < TANGENT_MODES; k++) memcpy(mapping + k * SQUARE, tangents, sizeof tangents);
%   else
  memset(mapping, 0, sizeof(double) * TANGENT_MODES_SIZE);
  for (int i = 0; i < SQUARE; i++) mapping[i] = tangents[i] / geometry_Vq[0][0]; /* mode 0 is constant */
%   end
  const double J = fabs(find_pull_back(tangents, constant));
  for (int q = 0; q < NQ; q++) {
    memcpy(mapping + PULL_BACKS + q * SQUARE, constant, sizeof constant);
    jacobian[q] = mapping[JACOBIANS + q] = J;
  }
  memset(mapping + MEASURES, 0, sizeof(double) * FACES * PENALTY_SIZE);
  for (int face = 0; face < FACES; face++) add_measure(tangents, face, 1, mapping + MEASURES + face * PENALTY_SIZE);
  return J > 0 ? 0 : -1;
}
% end

/* Multiplies a vector, whose components are `stride` apart, by a matrix or by its transpose. */
static void multiply_vector(const double *matrix, int transposes, double scale, int stride, double *vector) {
  double result[DIMENSION] = {0};
  for (int i = 0; i < DIMENSION; i++)
    for (int j = 0; j < DIMENSION; j++)
      result[i] += matrix[transposes ? j * DIMENSION + i : i * DIMENSION + j] * vector[j * stride];
  for (int i = 0; i < DIMENSION; i++) vector[i * stride] = scale * result[i];
}

/* Maps the fields at one point, which has these tangents. Integrals against the fields take the
   transpose of the push forward. */
typedef enum { PUSH_FORWARD, PULL_BACK, TEST_AGAINST } direction;
static void map_fields(const double *tangents, direction way, int stride, double *values) {
  double metric[SQUARE];
  const double J = cofactors(tangents, metric), sign = J < 0 ? -1 : 1;
% if is_covariant then
  const double *matrix = way == PULL_BACK ? tangents : metric, scale = way == PULL_BACK ? 1 : 1 / J;
% else
  const double *matrix = way == PULL_BACK ? metric : tangents, scale = way == PULL_BACK ? sign : sign / J;
% end
% for _, block in ipairs(piola.blocks) do
%   local scale = block.is_signed and "sign * scale" or "scale"
  multiply_vector(matrix, way == PUSH_FORWARD, ${scale}, stride, values + ${block.first} * stride);
% end
}

static void map_nodal(const double *mapping, direction way, double *nodal) {
  double tangents[NP][SQUARE];
  tangents_on(geometry_at_nodes, NP, mapping, tangents);
  for (int node = 0; node < NP; node++) map_fields(tangents[node], way, NP, nodal + node);
}
