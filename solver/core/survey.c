/* Looks at each element's material once, for every rank: whether it varies, whether an interface
   cuts through it, and what impedances its faces' fluxes take. */
#include "state.h"

/* In the logarithms of rho and c together. A smaller jump does no harm. */
static const double LEAST_JUMP = 0.1;
/* No order resolves a greater range of impedance within one element. */
static const double WIDEST_RANGE = 16;

typedef struct {
  double point[3], rho, c;
} reading;

static double contrast(const reading *a, const reading *b) {
  const double of_rho = a->rho > b->rho ? a->rho / b->rho : b->rho / a->rho;
  return of_rho * (a->c > b->c ? a->c / b->c : b->c / a->c);
}

static wadg_status read_at(const wadg_solver *solver, int element, reading *at, wadg_error *error) {
  double position[3] = {0, 0, solver->problem.mesh->plane};
  wadg_mesh_map(solver->problem.mesh, element, at->point, position);
  return wadg_material_at(solver, element, position, &at->rho, &at->c, error);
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
    reading middle = {{0}, 0, 0};
    for (int d = 0; d < 3; d++) middle.point[d] = (low.point[d] + high.point[d]) / 2;
    WADG_TRY(read_at(solver, element, &middle, error));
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

static wadg_status take_readings(wadg_solver *solver, int element, reading *all,
                                 wadg_error *error) {
  wadg_sampler *points = &solver->update;
  const int faces = solver->topology->faces;
  double *rho = points->values, *c = rho + points->count;
  wadg_sampler_place(points, element, false);
  WADG_TRY(wadg_material_on(solver, element, points, rho, c, error));
  for (int q = 0; q < points->count; q++) all[faces + q].rho = rho[q], all[faces + q].c = c[q];
  for (int f = 0; f < faces; f++) WADG_TRY(read_at(solver, element, &all[f], error));
  return WADG_OK;
}

static wadg_status survey_element(wadg_solver *solver, int element, reading *all,
                                  wadg_error *error) {
  const wadg_material *material = wadg_material_in(solver, element);
  const bool is_constant = !material->rho.evaluate && !material->c.evaluate;
  const int faces = solver->topology->faces, count = is_constant ? 1 : faces + solver->update.count;
  WADG_TRY(is_constant ? wadg_material_at(solver, element, all->point, &all->rho, &all->c, error)
                       : take_readings(solver, element, all, error));
  material_survey *found = &solver->survey[element];
  double *slowest = &solver->speeds[solver->problem.mesh->element_count + element];
  *slowest = found->lowest = INFINITY;
  for (int f = 0; f < faces; f++) found->at_face[f] = all[f % count].rho * all[f % count].c;
  for (const reading *at = all; at < all + count; at++) {
    found->lowest = WADG_MIN(found->lowest, at->rho * at->c);
    found->highest = WADG_MAX(found->highest, at->rho * at->c);
    *slowest = WADG_MIN(*slowest, at->c);
    solver->speeds[element] = WADG_MAX(solver->speeds[element], at->c);
    if (at - all > faces && (at->rho != at[-1].rho || at->c != at[-1].c)) found->varies = 1;
  }
  bool jumps = found->highest > WIDEST_RANGE * found->lowest;
  if (!is_constant && !jumps) WADG_TRY(find_jump(solver, element, all, count, &jumps, error));
  found->is_cut = jumps;
  return WADG_OK;
}

static wadg_status survey_own(wadg_solver *solver, wadg_error *error) {
  const int count = solver->problem.mesh->element_count;
  WADG_ALLOCATE(solver->survey, count);
  WADG_ALLOCATE(solver->speeds, 2 * (size_t)count);
  WADG_SCRATCH(reading, all, solver->topology->faces + solver->update.count);
  place_readings(solver, all);
  for (int e = 0; e < count; e++)
    if (solver->owner[e] == solver->info.rank) WADG_TRY(survey_element(solver, e, all, error));
  return WADG_OK;
}

/* An element's owner alone asks the material, so both sides of a face agree whatever it answers. */
wadg_status wadg_survey_materials(wadg_solver *solver, wadg_error *error) {
  const int count = solver->problem.mesh->element_count;
  WADG_TOGETHER(survey_own(solver, error));
  wadg_sum_over_ranks((double *)solver->survey,
                      count * (int)(sizeof *solver->survey / sizeof(double)));
  wadg_sum_over_ranks(solver->speeds, 2 * count);
  solver->info.fastest = solver->speeds;
  solver->info.slowest = solver->speeds + count;
  for (int e = count - 1; e >= 0; e--) {
    if (!solver->survey[e].is_cut) continue;
    solver->info.cut_elements++;
    solver->info.first_cut_element = e;
  }
  return WADG_OK;
}

/* Of a cut element's impedances, the one whose penalties suit all of it. */
static double impedance_at_wall(const material_survey *own, int face, double wall) {
  if (!own->is_cut) return own->at_face[face];
  return wall * wall >= own->lowest * own->highest ? own->lowest : own->highest;
}

/* The penalty on the pressure's jump must suit the highest impedances, and that on the velocity's
   the lowest. Any such pair is that of some impedances in the given ratio, and some tau. */
static flux_choice soften(flux_choice flux, const material_survey *sides[2],
                          const double at_face[2]) {
  double lowest[2], highest[2];
  for (int i = 0; i < 2; i++) {
    lowest[i] = sides[i]->is_cut ? sides[i]->lowest : at_face[i];
    highest[i] = sides[i]->is_cut ? sides[i]->highest : at_face[i];
  }
  const double on_pressure = 1 / (highest[0] + highest[1]),
               on_velocity = 1 / (1 / lowest[0] + 1 / lowest[1]);
  const double mean = sqrt(on_velocity / on_pressure), ratio = sqrt(at_face[0] / at_face[1]);
  return (flux_choice){mean * ratio, mean / ratio,
                       flux.tau * on_pressure * mean * (ratio + 1 / ratio)};
}

wadg_status wadg_choose_flux(const wadg_solver *solver, int face, flux_choice *flux,
                             wadg_error *error) {
  const int faces = solver->topology->faces, link = solver->problem.mesh->neighbors[face];
  const material_survey *own = &solver->survey[face / faces];
  *flux = (flux_choice){own->at_face[face % faces], WADG_PRESSURE_RELEASE, solver->method.tau};
  if (link != WADG_WALL) {
    const material_survey *other = &solver->survey[link / WADG_LINK_STRIDE / faces];
    flux->other = other->at_face[link / WADG_LINK_STRIDE % faces];
    if (own->is_cut || other->is_cut)
      *flux = soften(*flux, (const material_survey *[]){own, other},
                     (double[]){flux->own, flux->other});
    return WADG_OK;
  }
  if (solver->problem.walls) flux->other = solver->problem.walls[face];
  if (flux->other == WADG_ABSORBING) flux->other = flux->own;
  WADG_CHECK_INPUT(flux->other >= 0, "a wall's impedance cannot be %g", flux->other);
  flux->own = impedance_at_wall(own, face % faces, flux->other);
  /* At a wall that takes energy out, the penalty is the physics and not a choice. */
  if (flux->other > 0 && isfinite(flux->other)) flux->tau = 1;
  return WADG_OK;
}
