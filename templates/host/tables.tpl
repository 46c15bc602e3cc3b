/* ---- The reference element ---- */
% local function doubles(values) return emit.array(values, emit.literals.f64) end
% local function stored(name) return store:array(name, operators[name], emit.literals.f64) end
${include("common/tables")}

const double ${prefix}_vertices[VERTICES][DIMENSION] = ${doubles(topology.vertices)};
const int ${prefix}_face_vertices[FACES][${#topology.faces[1]}] = ${emit.array(topology.faces, emit.literals.int)};
const double ${prefix}_nodes[NP][DIMENSION] = ${stored("nodes")};
const double ${prefix}_geometry_nodes[NG][DIMENSION] = ${stored("geometry_nodes")};
const double ${prefix}_quadrature_points[NQ][DIMENSION] = ${stored("update_points")};
const double ${prefix}_quadrature_weights[NQ] = ${stored("update_weights")};
const double ${prefix}_face_points[FACES * NFQ][DIMENSION] = ${stored("face_points")};
const double ${prefix}_face_scales[NFQ] = ${doubles(face_scales)};
const double ${prefix}_face_units[2] = ${doubles(face_units)};

const double ${prefix}_axes[DIMENSION][DIMENSION] = ${doubles(operators.axes)};
const int ${prefix}_weight_slots[FIELDS][FIELDS] = ${emit.array(weights.slot_of, emit.literals.int)};

% for _, name in ipairs({"classic", "upwind", "central"}) do
const double ${prefix}_rk_${name}[${#runge_kutta[name]}][3] = ${doubles(runge_kutta[name])};
% end

const double *${prefix}_table(const char *name) {
% for _, name in ipairs({"vertices", "nodes", "geometry_nodes", "quadrature_points", "quadrature_weights",
%   "face_points", "face_scales", "face_units", "axes", "B", "rk_classic", "rk_upwind", "rk_central"}) do
  if (strcmp(name, "${name}") == 0) return (const double *)${prefix}_${name};
% end
  return NULL;
}

const int *${prefix}_integer_table(const char *name) {
% for _, name in ipairs({"face_vertices", "orientations", "weight_slots"}) do
  if (strcmp(name, "${name}") == 0) return (const int *)${prefix}_${name};
% end
  return NULL;
}

static const double face_normals[FACES][DIMENSION] = ${doubles(operators.face_normals)};
static const short matching_point[${#operators.face_permutations}][NFQ] =
    ${store:array("matching_point", operators.face_permutations, emit.literals.int)};

enum { TANGENT_MODES = ${tangent_modes} };

${include(collocated and "host/grids" or "host/dense_tables")}

${include("host/first_use")}
