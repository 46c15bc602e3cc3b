% local function stored(name) return store:array(name, operators[name], emit.literals.f64) end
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

% if has_curved or piola then
/* The geometry's modes that its tangents have. */
static const short tangent_mode[TANGENT_MODES] = ${emit.array(derivatives.tangents.modes, emit.literals.int)};
% end

${include("host/basis")}

${include("host/matrices")}
