/* Chooses the impedances and the penalty of each face's flux, from the survey of the materials. */
#include "state.h"

/* One family's impedances on one side of a face. Their range counts only in a cut element. */
typedef struct {
  double at_face, lowest, highest;
  bool is_cut;
} side;

static side side_of(const wadg_solver *solver, int face, int family) {
  const material_survey *element = &solver->survey[face / solver->topology->faces];
  const impedance_survey *found = &element->of_family[family];
  const double at_face = found->at_face[face % solver->topology->faces];
  return element->is_cut ? (side){at_face, found->lowest, found->highest, true}
                         : (side){at_face, at_face, at_face, false};
}

/* A wave that is absent gets a finite impedance, the more extreme if it is absent throughout. */
static side bounded(side given, double typical) {
  const double reach = given.is_cut ? 1e6 : 1e12;
  double *values[] = {&given.at_face, &given.lowest, &given.highest};
  for (int i = 0; i < WADG_COUNT(values); i++)
    if (!isnormal(*values[i])) *values[i] = *values[i] > 1 ? typical * reach : typical / reach;
  return given;
}

/* The penalty on the jump of a must suit the highest impedances, and that on the jump of B_n b the
   lowest. Any such pair is that of some impedances in the given ratio, and some tau. */
static flux_choice soften(side own, side other, double tau) {
  const double lowest = fmin(own.lowest, other.lowest), highest = fmax(own.highest, other.highest),
               typical = isnormal(lowest) ? lowest : highest;
  if (!isnormal(typical)) return (flux_choice){own.at_face, other.at_face, 0};
  own = bounded(own, typical), other = bounded(other, typical);
  const double on_a = 1 / (own.highest + other.highest),
               on_b = 1 / (1 / own.lowest + 1 / other.lowest);
  const double mean = sqrt(on_b / on_a), ratio = sqrt(own.at_face / other.at_face);
  return (flux_choice){mean * ratio, mean / ratio, tau * on_a * mean * (ratio + 1 / ratio)};
}

static wadg_status choose_at_wall(const wadg_solver *solver, int face, int family,
                                  flux_choice *flux, wadg_error *error) {
  const wadg_physics *physics = &solver->model.physics;
  const int wall = physics->wall_of ? physics->wall_of[face] : 0;
  double inside[MAX_FAMILIES] = {0}, beyond[MAX_FAMILIES] = {0};
  for (int f = 0; f < solver->equation.families; f++) inside[f] = side_of(solver, face, f).at_face;
  wadg_solver_wall(solver, wall, inside, beyond);
  const double other = beyond[family];
  WADG_CHECK_INPUT(other >= 0, "the impedance of the wall '%s' cannot be %g",
                   physics->walls[wall].name, other);
  /* Of a cut element's impedances, the one whose penalties suit all of it. */
  const side own = side_of(solver, face, family);
  const double suited = other * other >= own.lowest * own.highest ? own.lowest : own.highest;
  /* At a wall that takes energy out, the penalty is the physics and not a choice. */
  *flux = (flux_choice){suited, other, other > 0 && isfinite(other) ? 1 : solver->method.tau};
  return WADG_OK;
}

wadg_status wadg_choose_flux(const wadg_solver *solver, int face, int family, flux_choice *flux,
                             wadg_error *error) {
  const int link = solver->problem.mesh->neighbors[face];
  if (link == WADG_WALL) return choose_at_wall(solver, face, family, flux, error);
  const side own = side_of(solver, face, family),
             other = side_of(solver, link / WADG_LINK_STRIDE, family);
  *flux = own.is_cut || other.is_cut
              ? soften(own, other, solver->method.tau)
              : (flux_choice){own.at_face, other.at_face, solver->method.tau};
  return WADG_OK;
}
