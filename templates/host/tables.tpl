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

const double ${prefix}_axes[DIMENSION][DIMENSION] = ${doubles(operators.axes)};
const int ${prefix}_weight_slots[FIELDS][FIELDS] = ${emit.array(weights.slot_of, emit.literals.int)};

% for _, name in ipairs({"classic", "upwind", "central"}) do
const double ${prefix}_rk_${name}[${#runge_kutta[name]}][3] = ${doubles(runge_kutta[name])};
% end

const double *${prefix}_table(const char *name) {
% for _, name in ipairs({"vertices", "nodes", "geometry_nodes", "quadrature_points", "quadrature_weights",
%   "face_points", "axes", "B", "rk_classic", "rk_upwind", "rk_central"}) do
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

/* Integration over a face of unit area. */
% if operators.face_mass then
static const double face_mass[NFQ][NFQ] = ${stored("face_mass")};
% else
static const double face_weights[NFQ] = ${stored("face_weights")};
% end
% if has_curved and piola then

/* A rule for the mean of a face's area. */
enum { AREA_POINTS = ${#operators.area_weights} };
static const double area_points[FACES * AREA_POINTS][DIMENSION] = ${stored("area_points")};
static const double area_weights[AREA_POINTS] = ${stored("area_weights")};
% elseif host_tables.has_own_volume_rule(plan) then

static const double volume_points[NQ_VOLUME][DIMENSION] = ${stored("volume_points")};
static const double volume_weights[NQ_VOLUME] = ${stored("volume_weights")};
% elseif has_curved then

#define volume_weights ${prefix}_quadrature_weights
% end

/* The geometry's modes that its tangents have. */
enum { TANGENT_MODES = ${#derivatives.tangents.modes} };
% if has_curved or piola then
static const short tangent_mode[TANGENT_MODES] = ${emit.array(derivatives.tangents.modes, emit.literals.int)};
% end

${include("host/basis")}

${include("host/matrices")}
