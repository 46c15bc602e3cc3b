/* ---- The reference element ---- */
% local function doubles(values) return emit.array(values, emit.literals.f64) end
% local function axes_of(stem) return {operators[stem .. 1], operators[stem .. 2], operators[stem .. 3]} end

const double ${prefix}_vertices[VERTICES][DIMENSION] = ${doubles(topology.vertices)};
const int ${prefix}_face_vertices[FACES][${#topology.faces[1]}] = ${emit.array(topology.faces, emit.literals.int)};
const double ${prefix}_nodes[NP][DIMENSION] = ${doubles(operators.nodes)};
const double ${prefix}_geometry_nodes[NG][DIMENSION] = ${doubles(operators.geometry_nodes)};
const double ${prefix}_quadrature_points[NQ][DIMENSION] = ${doubles(operators.update_points)};
const double ${prefix}_quadrature_weights[NQ] =
  ${doubles(operators.update_weights)};
const double ${prefix}_face_points[FACES * NFQ][DIMENSION] = ${doubles(operators.face_points)};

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

/* From modes to values at the nodes (V), the update's points (Vq), the face points (Vf) and
   equally spaced points (lattice_V). D differentiates along the axes of symmetry. */
static const double V[NP][NP] = ${doubles(operators.V)};
static const double Vinv[NP][NP] = ${doubles(operators.Vinv)};
static const double lattice_V[NP][NP] = ${doubles(operators.lattice_V)};
static const double Vq[NQ][NP] = ${doubles(operators.Vq)};
static const double Vf[FACES * NFQ][NP] = ${doubles(operators.Vf)};
static const double lift[NP][FACES * NFQ] = ${doubles(operators.lift)};
static const double D[DIMENSION][NP][NP] = ${doubles(axes_of("D"))};
static const double face_normals[FACES][DIMENSION] = ${doubles(operators.face_normals)};
static const short matching_point[${#operators.face_permutations}][NFQ] =
    ${emit.array(operators.face_permutations, emit.literals.int)};
% local shapes = {Vinv = "[NG][NG]", lattice_V = "[NG][NG]", Vq = "[NQ][NG]", Vf = "[FACES * NFQ][NG]",
%   volume_V = "[NQ_VOLUME][NG]"}
% if has_curved and piola then
/* A rule for the mean of a face's area. */
enum { AREA_POINTS = ${#operators.area_weights} };
static const double area_weights[AREA_POINTS] =
  ${doubles(operators.area_weights)};
static const double geometry_area_V[FACES * AREA_POINTS][NG] = ${doubles(operators.geometry_area_V)};
% elseif has_curved then
static const double volume_weights[NQ_VOLUME] =
  ${doubles(operators.volume_weights)};
%   local same_rule = doubles(operators.volume_points) == doubles(operators.update_points)
%   if same_rule then
#define volume_V Vq
%   else
static const double volume_V[NQ_VOLUME][NP] = ${doubles(operators.volume_V)};
%   end
% end
% if piola then
static const double geometry_at_nodes[NP][NG] = ${doubles(operators.geometry_at_nodes)};
% end

/* The same for the geometry's order. */
% for _, name in ipairs(has_volume_rule and {"Vinv", "lattice_V", "Vq", "Vf", "volume_V"}
%   or {"Vinv", "lattice_V", "Vq"}) do
%   if geometry_order == order then
#define geometry_${name} ${name}
%   else
static const double geometry_${name}${shapes[name]} = ${doubles(operators["geometry_" .. name])};
%   end
% end
