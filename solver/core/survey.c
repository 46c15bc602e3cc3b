/* Looks at each element's material once, for every rank: whether it varies, whether an interface
   cuts through it, and what impedances its faces' fluxes take. */
#include "state.h"

/* In the logarithms of a wave's speed and stiffness together. A smaller jump does no harm. */
static const double LEAST_JUMP = 0.1;
/* No order resolves a greater range of impedance within one element. */
static const double WIDEST_RANGE = 16;

/* Along one fixed direction, so that anisotropy does not look like a jump. */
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
static wadg_status read_at(const wadg_solver *solver, int element, reading *at,
                           const double *normal, waves *across, wadg_error *error) {
  material_samples material;
  WADG_TRY(wadg_material_at(solver, element, at->point, &material, error));
  at->seen = wadg_waves_of(solver, material.inverse, NULL);
  if (across) *across = wadg_waves_of(solver, material.inverse, normal);
  return WADG_OK;
}

static reading farthest_from(const reading *from, const reading *all, int count) {
  const reading *farthest = all;
  double most = 0;
  for (const reading *other = all; other < all + count; other++)
    if (contrast(from, other) > most) most = contrast(from, farthest = other);
  return *farthest;
}

/* Halves the way between the two most different points. A jump keeps its height as the way shrinks.
 */
static wadg_status find_jump(const wadg_solver *solver, int element, const reading *all, int count,
                             bool *jumps, wadg_error *error) {
  enum { HALVINGS = 4 };
  reading low = farthest_from(all, all, count), high = farthest_from(&low, all, count);
  const double least = exp(fmax(0.6 * log(contrast(&low, &high)), LEAST_JUMP));
  for (int i = 0; i < HALVINGS && contrast(&low, &high) > least; i++) {
    reading middle = {.point = {0}};
    for (int d = 0; d < 3; d++) middle.point[d] = (low.point[d] + high.point[d]) / 2;
    WADG_TRY(read_at(solver, element, &middle, NULL, NULL, error));
    *(contrast(&low, &middle) > contrast(&middle, &high) ? &high : &low) = middle;
  }
  *jumps = contrast(&low, &high) > least;
  return WADG_OK;
}

/* The faces' readings come first. They are taken just inside each face's middle, so that a jump
   along the face is seen from each side. */
static void place_readings(const wadg_solver *solver, reading *all) {
  const wadg_topology *topology = solver->topology;
  const double *points = wadg_host_table(solver->host, "quadrature_points");
  for (int f = 0; f < topology->faces; f++) {
    double shares[4];
    for (int v = 0; v < 4; v++) shares[v] = 0.01 / topology->vertices;
    for (int i = 0; i < topology->face_vertices; i++)
      shares[topology->face[f][i]] += 0.99 / topology->face_vertices;
    wadg_blend_vertices(solver->problem.mesh->shape, topology->vertices, NULL, shares,
                        all[f].point);
  }
  for (int q = 0; q < solver->update.count; q++)
    memcpy(all[topology->faces + q].point, points + q * topology->dimension,
           topology->dimension * sizeof(double));
}

/* That of the plane through the face's vertices, either way. */
static void face_normal(const wadg_solver *solver, int element, int face, double normal[3]) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const wadg_topology *topology = solver->topology;
  const size_t dimension = topology->dimension;
  const int *vertices = mesh->vertices + element * topology->vertices,
            *corners = topology->face[face];
  double edges[2][3] = {{0}, {0, 0, 1}};
  for (int i = 1; i < topology->face_vertices; i++)
    for (size_t d = 0; d < dimension; d++)
      edges[i - 1][d] = mesh->positions[vertices[corners[i]] * dimension + d] -
                        mesh->positions[vertices[corners[0]] * dimension + d];
  for (int d = 0; d < 3; d++)
    normal[d] = edges[0][(d + 1) % 3] * edges[1][(d + 2) % 3] -
                edges[0][(d + 2) % 3] * edges[1][(d + 1) % 3];
  const double length = sqrt(wadg_dot(3, normal, normal));
  for (int d = 0; d < 3; d++) normal[d] = length > 0 ? normal[d] / length : d == 0;
}

static wadg_status read_inside(wadg_solver *solver, int element, int count, reading *all,
                               wadg_error *error) {
  material_survey *found = &solver->survey[element];
  material_samples material;
  if (count) wadg_sampler_place(&solver->update, element, false);
  WADG_TRY(wadg_material_on(solver, element, &solver->update, &material, error));
  found->is_singular = material.is_singular;
  for (int q = 0; q < count; q++) {
    const double *inverse = material.inverse + q * material.stride;
    all[q].seen = wadg_waves_of(solver, inverse, NULL);
    for (int i = 0; !found->varies && i < solver->info.fields * solver->info.fields; i++)
      found->varies = inverse[i] != material.inverse[i];
  }
  return WADG_OK;
}

static void widen(wadg_solver *solver, int element, const waves *seen) {
  double *fastest = &solver->speeds[element],
         *slowest = fastest + solver->problem.mesh->element_count;
  for (int family = 0; family < solver->equation.families; family++) {
    impedance_survey *range = &solver->survey[element].of_family[family];
    range->lowest = WADG_MIN(range->lowest, seen->impedance[family]);
    range->highest = WADG_MAX(range->highest, seen->impedance[family]);
    *fastest = WADG_MAX(*fastest, seen->speed[family]);
    if (seen->speed[family] > 0) *slowest = WADG_MIN(*slowest, seen->speed[family]);
  }
}

/* The weight-adjusted mass matrices of the two blocks are separate, so within an element the one's
   lightest part can meet the other's stiffest. */
static double mixed_speed(const reading *all, int count) {
  double mobility = 0, stiffness = 0;
  for (const reading *at = all; at < all + count; at++) {
    if (at->seen.speed[0] == 0) continue;
    mobility = fmax(mobility, at->seen.speed[0] * at->seen.impedance[0]);
    stiffness = fmax(stiffness, at->seen.speed[0] / at->seen.impedance[0]);
  }
  return sqrt(mobility * stiffness);
}

static wadg_status survey_element(wadg_solver *solver, int element, reading *all,
                                  wadg_error *error) {
  const bool varies = wadg_medium_in(solver, element)->varies;
  const int faces = solver->topology->faces, count = faces + (varies ? solver->update.count : 0);
  material_survey *found = &solver->survey[element];
  waves across[4];
  WADG_TRY(read_inside(solver, element, count - faces, all + faces, error));
  for (int f = 0; f < faces; f++) {
    double normal[3];
    face_normal(solver, element, f, normal);
    WADG_TRY(read_at(solver, element, &all[f], normal, &across[f], error));
  }
  solver->speeds[solver->problem.mesh->element_count + element] = INFINITY;
  for (int family = 0; family < solver->equation.families; family++)
    found->of_family[family].lowest = INFINITY;
  for (const reading *at = all; at < all + count; at++) widen(solver, element, &at->seen);
  bool jumps = false;
  for (int family = 0; family < solver->equation.families; family++) {
    impedance_survey *range = &found->of_family[family];
    jumps = jumps || range->highest > WIDEST_RANGE * range->lowest;
    for (int f = 0; f < faces; f++) range->at_face[f] = across[f].impedance[family];
  }
  for (int f = 0; f < faces; f++) widen(solver, element, &across[f]);
  if (varies && !jumps) WADG_TRY(find_jump(solver, element, all, count, &jumps, error));
  found->is_cut = jumps;
  if (jumps)
    solver->speeds[2 * (size_t)solver->problem.mesh->element_count + element] =
        mixed_speed(all, count);
  return WADG_OK;
}

static wadg_status survey_own(wadg_solver *solver, wadg_error *error) {
  const int count = solver->problem.mesh->element_count;
  WADG_ALLOCATE(solver->survey, count);
  WADG_ALLOCATE(solver->speeds, 3 * (size_t)count);
  WADG_SCRATCH(reading, all, solver->topology->faces + solver->update.count);
  place_readings(solver, all);
  for (int e = solver->info.rank; e < count; e += solver->info.ranks)
    WADG_TRY(survey_element(solver, e, all, error));
  return WADG_OK;
}

/* One rank alone asks each element's material, so both sides of a face agree whatever it answers.
 */
wadg_status wadg_survey_materials(wadg_solver *solver, wadg_error *error) {
  const int count = solver->problem.mesh->element_count;
  WADG_TOGETHER(survey_own(solver, error));
  wadg_sum_over_ranks((double *)solver->survey,
                      count * (int)(sizeof *solver->survey / sizeof(double)));
  wadg_sum_over_ranks(solver->speeds, 3 * count);
  solver->info.fastest = solver->speeds;
  solver->info.slowest = solver->speeds + count;
  for (int e = count - 1; e >= 0; e--) {
    if (solver->survey[e].is_singular) solver->has_singular_weights = true;
    if (!solver->survey[e].is_cut) continue;
    solver->info.cut_elements++;
    solver->info.first_cut_element = e;
  }
  return WADG_OK;
}

void wadg_blame_cut(wadg_solver *solver, int element_of_mode) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const int faces = solver->topology->faces;
  const double *mixed = solver->speeds + 2 * (size_t)mesh->element_count;
  int suspect = element_of_mode;
  for (int f = 0; mixed[element_of_mode] == 0 && f < faces; f++) {
    const int link = mesh->neighbors[element_of_mode * faces + f];
    if (link != WADG_WALL && mixed[link / WADG_LINK_STRIDE / faces] > mixed[suspect])
      suspect = link / WADG_LINK_STRIDE / faces;
  }
  solver->info.limiting_cut_element = mixed[suspect] > solver->info.fastest[suspect] ? suspect : -1;
  solver->info.limiting_cut_speed = mixed[suspect];
}
