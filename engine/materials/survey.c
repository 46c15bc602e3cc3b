/* Looks at each element's material once, for every rank: whether it varies, whether an interface
   cuts through it, and what impedances its faces' fluxes take. */
#include "materials.h"

/* The least jump that counts as an interface, summed over the logarithms of a wave's speed and
   stiffness. A smaller jump does no harm. */
static const double LEAST_JUMP = 0.1;
/* No order resolves a greater range of impedance within one element. */
static const double WIDEST_RANGE = 16;

/* The waves at one point. They are taken along one fixed direction, so that anisotropy does not
   look like a jump. */
typedef struct {
  double point[3];
  waves seen;
} reading;

static double ratio_of(double a, double b) { return a == b ? 1 : a > b ? a / b : b / a; }

static double contrast(const reading *one, const reading *other) {
  const waves *a = &one->seen, *b = &other->seen;
  double most = 1;
  for (int f = 0; f < MAX_FAMILIES; f++) {
    if (a->speed[f] == 0 || b->speed[f] == 0) continue; /* the range of impedance shows that */
    const double of_stiffness =
        ratio_of(a->speed[f] * b->impedance[f], b->speed[f] * a->impedance[f]);
    most = WADG_MAX(most, of_stiffness * ratio_of(a->speed[f], b->speed[f]));
  }
  return most;
}

/* `across`, unless NULL, receives the waves along `normal` too. */
static wadg_status read_at(wadg_engine *engine, int element, reading *at, const double *normal,
                           waves *across, wadg_error *error) {
  material_samples material;
  WADG_TRY(wadg_material_at(engine, element, at->point, &material, error));
  at->seen = wadg_waves_of(engine, material.inverse, NULL);
  if (across) *across = wadg_waves_of(engine, material.inverse, normal);
  return WADG_OK;
}

static reading farthest_from(const reading *from, const reading *all, int count) {
  const reading *farthest = all;
  double most = 0;
  for (const reading *other = all; other < all + count; other++)
    if (contrast(from, other) > most) most = contrast(from, farthest = other);
  return *farthest;
}

/* Bisects between the two most different points. A jump keeps its height as the interval shrinks,
   and a smooth change does not. */
static wadg_status find_jump(wadg_engine *engine, int element, const reading *all, int count,
                             bool *jumps, wadg_error *error) {
  enum { HALVINGS = 4 };
  reading low = farthest_from(all, all, count), high = farthest_from(&low, all, count);
  const double least = exp(fmax(0.6 * log(contrast(&low, &high)), LEAST_JUMP));
  for (int i = 0; i < HALVINGS && contrast(&low, &high) > least; i++) {
    reading middle = low;
    for (int d = 0; d < 3; d++) middle.point[d] = (low.point[d] + high.point[d]) / 2;
    WADG_TRY(read_at(engine, element, &middle, NULL, NULL, error));
    *(contrast(&low, &middle) > contrast(&middle, &high) ? &high : &low) = middle;
  }
  *jumps = contrast(&low, &high) > least;
  return WADG_OK;
}

/* The faces' readings come first. They are taken just inside each face's middle, so that a jump
   along the face is seen from each side. */
static void place_readings(const element_space *space, reading *all) {
  const wadg_topology *topology = space->topology;
  const double *points = wadg_table_of(space->set, "quadrature_points");
  for (int f = 0; f < topology->faces; f++) {
    double shares[WADG_MAX_VERTICES];
    for (int v = 0; v < WADG_MAX_VERTICES; v++) shares[v] = 0.01 / topology->vertices;
    for (int i = 0; i < topology->face_vertices; i++)
      shares[topology->face[f][i]] += 0.99 / topology->face_vertices;
    wadg_blend_vertices(space->shape, topology->vertices, NULL, shares, all[f].point);
  }
  for (int q = 0; q < space->update.count; q++)
    memcpy(all[topology->faces + q].point, points + q * topology->dimension,
           topology->dimension * sizeof(double));
}

/* The unit normal of the plane that the face's vertices span, with either sign. */
static void face_normal(const wadg_engine *engine, int element, int face, double normal[3]) {
  small_matrix axes =
      wadg_face_axes(engine->mesh, wadg_first_face(engine->mesh, element) + face, 0);
  if (engine->topology->dimension == 2) axes.at[1][0] = axes.at[1][1] = 0, axes.at[1][2] = 1;
  for (int d = 0; d < 3; d++)
    normal[d] = axes.at[0][(d + 1) % 3] * axes.at[1][(d + 2) % 3] -
                axes.at[0][(d + 2) % 3] * axes.at[1][(d + 1) % 3];
  const double length = sqrt(wadg_dot(3, normal, normal));
  for (int d = 0; d < 3; d++) normal[d] = length > 0 ? normal[d] / length : d == 0;
}

static wadg_status read_inside(wadg_engine *engine, int element, int count, reading *all,
                               wadg_error *error) {
  material_survey *found = &engine->survey[element];
  wadg_sampler *points = &engine->spaces[wadg_space_of(engine, element)].update;
  material_samples material;
  if (count) wadg_sampler_place(points, element, false);
  WADG_TRY(wadg_material_on(engine, element, points, &material, error));
  found->is_singular = material.is_singular;
  for (int q = 0; q < count; q++) {
    const double *inverse = material.inverse + q * material.stride;
    all[q].seen = wadg_waves_of(engine, inverse, NULL);
    for (int i = 0; !found->varies && i < engine->fields * engine->fields; i++)
      found->varies = inverse[i] != material.inverse[i];
  }
  return WADG_OK;
}

static void widen(wadg_engine *engine, int element, const waves *seen) {
  double *fastest = &engine->speeds[element], *slowest = fastest + engine->mesh->element_count;
  for (int family = 0; family < engine->equation.families; family++) {
    impedance_survey *range = &engine->survey[element].of_family[family];
    range->lowest = WADG_MIN(range->lowest, seen->impedance[family]);
    range->highest = WADG_MAX(range->highest, seen->impedance[family]);
    *fastest = WADG_MAX(*fastest, seen->speed[family]);
    if (seen->speed[family] > 0) *slowest = WADG_MIN(*slowest, seen->speed[family]);
  }
}

/* The effective speed in a cut element. The two blocks have separate weight-adjusted mass matrices,
   so the element's lowest density can combine with its highest stiffness. */
static double mixed_speed(const reading *all, int count) {
  double mobility = 0, stiffness = 0;
  for (const reading *at = all; at < all + count; at++) {
    if (at->seen.speed[0] == 0) continue;
    mobility = fmax(mobility, at->seen.speed[0] * at->seen.impedance[0]);
    stiffness = fmax(stiffness, at->seen.speed[0] / at->seen.impedance[0]);
  }
  return sqrt(mobility * stiffness);
}

static wadg_status survey_element(wadg_engine *engine, int element, reading *all,
                                  wadg_error *error) {
  const bool varies = wadg_medium_in(engine, element)->varies;
  const element_space *space = &engine->spaces[wadg_space_of(engine, element)];
  const int faces = space->topology->faces, count = faces + (varies ? space->update.count : 0);
  material_survey *found = &engine->survey[element];
  waves across[WADG_MAX_FACES];
  WADG_TRY(read_inside(engine, element, count - faces, all + faces, error));
  for (int f = 0; f < faces; f++) {
    double normal[3];
    face_normal(engine, element, f, normal);
    WADG_TRY(read_at(engine, element, &all[f], normal, &across[f], error));
  }
  engine->speeds[engine->mesh->element_count + element] = INFINITY;
  for (int family = 0; family < engine->equation.families; family++)
    found->of_family[family].lowest = INFINITY;
  for (const reading *at = all; at < all + count; at++) widen(engine, element, &at->seen);
  bool jumps = false;
  for (int family = 0; family < engine->equation.families; family++) {
    impedance_survey *range = &found->of_family[family];
    jumps = jumps || range->highest > WIDEST_RANGE * range->lowest;
    for (int f = 0; f < faces; f++) range->at_face[f] = across[f].impedance[family];
  }
  for (int f = 0; f < faces; f++) widen(engine, element, &across[f]);
  if (varies && !jumps) WADG_TRY(find_jump(engine, element, all, count, &jumps, error));
  found->is_cut = jumps;
  if (jumps)
    engine->speeds[2 * (size_t)engine->mesh->element_count + element] = mixed_speed(all, count);
  return WADG_OK;
}

static wadg_status survey_own(wadg_engine *engine, wadg_error *error) {
  const int count = engine->mesh->element_count;
  WADG_ALLOCATE(engine->survey, count);
  WADG_ALLOCATE_IN(&engine->lasting, engine->speeds, 3 * (size_t)count);
  FOR_EACH_SPACE (s, engine) {
    reading *all = NULL;
    WADG_ALLOCATE_IN(&engine->passing, all, WADG_MAX_FACES + engine->spaces[s].update.count);
    place_readings(&engine->spaces[s], all);
    for (int e = engine->ranks.own; e < count; e += engine->ranks.count)
      if (wadg_space_of(engine, e) == s) WADG_TRY(survey_element(engine, e, all, error));
  }
  return WADG_OK;
}

/* Only one rank evaluates each element's material, so both sides of a face agree even if the
   caller's function differs between ranks. */
wadg_status wadg_survey_materials(wadg_engine *engine, wadg_error *error) {
  const int count = engine->mesh->element_count;
  WADG_ON_ALL(survey_own(engine, error));
  wadg_add_up(engine, (double *)engine->survey,
              count * (int)(sizeof *engine->survey / sizeof(double)));
  wadg_add_up(engine, engine->speeds, 3 * count);

  for (int e = count - 1; e >= 0; e--) {
    if (engine->survey[e].is_singular) engine->has_singular_weights = true;
    if (!engine->survey[e].is_cut) continue;
    engine->found.cut_elements++;
    engine->found.first_cut_element = e;
  }
  return WADG_OK;
}

void wadg_forget_survey(wadg_engine *engine) {
  free(engine->survey);
  engine->survey = NULL;
}

void wadg_blame_cut(wadg_engine *engine, int element_of_mode) {
  const wadg_mesh *mesh = engine->mesh;
  const double *mixed = engine->speeds + 2 * (size_t)mesh->element_count;
  int suspect = element_of_mode;
  FOR_EACH_FACE_OF (face, mesh, element_of_mode) {
    const int other = wadg_element_across(mesh, face);
    if (mixed[element_of_mode] == 0 && mixed[other] > mixed[suspect]) suspect = other;
  }
  engine->found.limiting_cut_element = mixed[suspect] > engine->speeds[suspect] ? suspect : -1;
  engine->found.limiting_cut_speed = mixed[suspect];
}
