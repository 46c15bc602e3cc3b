/* Chooses the impedances and the penalty of each face's flux, from the survey of the materials. */
#include "materials.h"

/* One family's impedances on one side of a face. Their range counts only in a cut element. */
typedef struct {
  double at_face, lowest, highest;
  bool is_cut;
} face_side;

static face_side side_of(const wadg_engine *engine, int face, int family) {
  const material_survey *element = &engine->survey[wadg_element_of_face(engine->mesh, face)];
  const impedance_survey *found = &element->of_family[family];
  const double at_face = found->at_face[wadg_face_in_element(engine->mesh, face)];
  /* A set with only the upwind flux cannot soften it. That is stable too, at a shorter step. */
  return element->is_cut && engine->takes_tau
             ? (face_side){at_face, found->lowest, found->highest, true}
             : (face_side){at_face, at_face, at_face, false};
}

/* A missing wave, such as shear in a fluid, has a zero or infinite impedance. This makes it finite,
   and more extreme if the wave is missing from the whole element. */
static face_side bounded(face_side given, double typical) {
  const double reach = given.is_cut ? 1e6 : 1e12;
  double *values[] = {&given.at_face, &given.lowest, &given.highest};
  for (int i = 0; i < WADG_COUNT(values); i++)
    if (!isnormal(*values[i])) *values[i] = *values[i] > 1 ? typical * reach : typical / reach;
  return given;
}

/* The flux at a cut element's face. The penalty on the jump of a must suit the highest impedances,
   and that on the jump of B_n b the lowest. Returns the impedances, in the face's own ratio, and
   the tau that give those two penalties. */
static flux_choice soften(face_side own, face_side other, double tau) {
  const double lowest = fmin(own.lowest, other.lowest), highest = fmax(own.highest, other.highest),
               typical = isnormal(lowest) ? lowest : highest;
  if (!isnormal(typical)) return (flux_choice){own.at_face, other.at_face, 0};
  own = bounded(own, typical), other = bounded(other, typical);
  const double on_a = 1 / (own.highest + other.highest),
               on_b = 1 / (1 / own.lowest + 1 / other.lowest);
  const double mean = sqrt(on_b / on_a), ratio = sqrt(own.at_face / other.at_face);
  return (flux_choice){mean * ratio, mean / ratio, tau * on_a * mean * (ratio + 1 / ratio)};
}

static wadg_status choose_at_wall(const wadg_engine *engine, int face, int family,
                                  flux_choice *flux, wadg_error *error) {
  const engine_problem *problem = &engine->problem;
  const engine_wall *wall = &problem->walls[problem->wall_of ? problem->wall_of[face] : 0];
  double inside[MAX_FAMILIES] = {0}, beyond[MAX_FAMILIES] = {0};
  for (int f = 0; f < engine->equation.families; f++) inside[f] = side_of(engine, face, f).at_face;
  const char *fault = engine->equation.wall(wall->kind, wall->value, inside, beyond);
  WADG_CHECK_INPUT(!fault, "a wall of element %" PRId64 ": %s",
                   engine->mesh->tags[wadg_element_of_face(engine->mesh, face)], fault);
  const double other = beyond[family];
  WADG_CHECK_INPUT(other >= 0, "the impedance of the wall '%s' cannot be %g",
                   engine->equation.name("walls", wall->kind), other);
  /* Of a cut element's impedances, the one whose penalties suit all of it. */
  const face_side own = side_of(engine, face, family);
  const double suited = other * other >= own.lowest * own.highest ? own.lowest : own.highest;
  /* An impedance wall absorbs through the upwind flux, so it always takes tau = 1. */
  *flux = (flux_choice){suited, other, other > 0 && isfinite(other) ? 1 : engine->method.tau};
  return WADG_OK;
}

wadg_status wadg_choose_flux(const wadg_engine *engine, int face, int family, flux_choice *flux,
                             wadg_error *error) {
  if (engine->flux_faces) face = engine->flux_faces[wadg_whole_face(engine->mesh, face)];
  const int link = engine->mesh->neighbors[face];
  if (link == WADG_WALL) return choose_at_wall(engine, face, family, flux, error);
  const face_side own = side_of(engine, face, family),
                  other = side_of(engine, link / WADG_LINK_STRIDE, family);
  *flux = own.is_cut || other.is_cut
              ? soften(own, other, engine->method.tau)
              : (flux_choice){own.at_face, other.at_face, engine->method.tau};
  return WADG_OK;
}

static bool meets_a_cut(const wadg_engine *engine, int face) {
  return engine->survey[wadg_element_of_face(engine->mesh, face)].is_cut ||
         engine->survey[wadg_element_across(engine->mesh, face)].is_cut;
}

/* Lists in `patch` the faces that overlaps connect to its first. Meanwhile flux_faces holds the
   side of each: 0 for that of the first, and otherwise 1. */
static void share_in_patch(wadg_engine *engine, int *patch) {
  const wadg_mesh *mesh = engine->mesh;
  int *sides = engine->flux_faces, count = 1, pair[2] = {-1, -1};
  sides[*patch] = 0;
  for (const int *face = patch; face < patch + count; face++)
    FOR_EACH_PART (part, mesh, *face) {
      const int across = wadg_face_across(mesh, part), other = wadg_whole_face(mesh, across);
      if (pair[0] < 0 || meets_a_cut(engine, part))
        pair[sides[*face]] = part, pair[!sides[*face]] = across;
      if (sides[other] < 0) sides[other] = !sides[*face], patch[count++] = other;
    }
  for (const int *face = patch; face < patch + count; face++)
    engine->flux_faces[*face] = pair[sides[*face]];
}

wadg_status wadg_share_fluxes_at_joints(wadg_engine *engine, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  const int total = wadg_first_facet(mesh);
  if (!mesh->facet_count) return WADG_OK;
  int *patch = NULL;
  WADG_ALLOCATE_IN(&engine->passing, patch, 2 * mesh->facet_count);
  WADG_ALLOCATE_IN(&engine->lasting, engine->flux_faces, total);
  for (int face = 0; face < total; face++)
    engine->flux_faces[face] = wadg_is_at_joint(mesh, face) ? -1 : face;
  for (int face = 0; face < total; face++) {
    *patch = face;
    if (engine->flux_faces[face] < 0) share_in_patch(engine, patch);
  }
  return WADG_OK;
}
