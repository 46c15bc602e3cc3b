/* Evaluates the materials as weights, and checks them. */
#include "state.h"

medium *wadg_medium_in(const wadg_solver *solver, int element) {
  const int *material_of = solver->problem.material_of;
  const model *physics = &solver->model;
  return &physics
              ->media[material_of && physics->physics.medium_count > 1 ? material_of[element] : 0];
}

static wadg_status refuse(const wadg_solver *solver, int element, const char *fault,
                          const double *given, const double position[3], wadg_error *error) {
  const medium *own = wadg_medium_in(solver, element);
  char values[400] = "", place[96] = "";
  for (int i = 0; i < own->count; i++) wadg_append(values, sizeof values, " %g", given[i]);
  if (own->varies)
    snprintf(place, sizeof place, ", at (%g, %g, %g)", position[0], position[1], position[2]);
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s, but in element %" PRId64 "%s the values of '%s' are%s",
                      fault, solver->problem.mesh->tags[element], place,
                      solver->equation.name("media", own->kind), values);
}

static wadg_status evaluate(const wadg_solver *solver, int element, const double position[3],
                            double *values, bool *is_singular, wadg_error *error) {
  const medium *own = wadg_medium_in(solver, element);
  const equation *laws = &solver->equation;
  double given[MAX_GIVEN];
  for (int i = 0; i < own->count; i++)
    WADG_TRY(wadg_field_at(&own->values[i], position, 0, &given[i], error));
  const char *fault = laws->medium(own->kind, given, values);
  if (fault) return refuse(solver, element, fault, given, position, error);
  const definiteness found =
      wadg_weight_of(&laws->coupled, values, values + laws->fields * laws->fields);
  if (found == INDEFINITE)
    return refuse(solver, element,
                  "a material's inverse weights must be finite and positive semi-definite, or its "
                  "energy could be negative",
                  given, position, error);
  *is_singular = *is_singular || found == SINGULAR;
  return WADG_OK;
}

static size_t sample_size(const equation *laws) {
  return (size_t)laws->fields * laws->fields + laws->coupled.entries;
}

static wadg_status sample_constant(const wadg_solver *solver, int element,
                                   material_samples *samples, wadg_error *error) {
  medium *own = wadg_medium_in(solver, element);
  if (!own->constant) {
    WADG_SCRATCH(double, values, sample_size(&solver->equation));
    WADG_TRY(evaluate(solver, element, (double[3]){0}, values, &own->is_singular, error));
    WADG_MOVE(own->constant, values);
  }
  *samples =
      (material_samples){own->constant, own->constant + solver->info.fields * solver->info.fields,
                         0, own->is_singular};
  return WADG_OK;
}

static material_samples in_scratch(const wadg_solver *solver) {
  double *scratch = solver->material_scratch;
  return (material_samples){scratch, scratch + solver->info.fields * solver->info.fields,
                            sample_size(&solver->equation), false};
}

wadg_status wadg_prepare_materials(wadg_solver *solver, wadg_error *error) {
  WADG_ALLOCATE(solver->material_scratch, sample_size(&solver->equation) *
                                              WADG_MAX(solver->update.count, solver->fine.count));
  return WADG_OK;
}

wadg_status wadg_material_at(const wadg_solver *solver, int element, const double *point,
                             material_samples *sample, wadg_error *error) {
  if (!wadg_medium_in(solver, element)->varies)
    return sample_constant(solver, element, sample, error);
  double position[3] = {0, 0, solver->problem.mesh->plane};
  wadg_mesh_map(solver->problem.mesh, element, point, position);
  *sample = in_scratch(solver);
  return evaluate(solver, element, position, sample->inverse, &sample->is_singular, error);
}

wadg_status wadg_material_beside(const wadg_solver *solver, const probe *at,
                                 material_samples *sample, wadg_error *error) {
  const double centre = solver->problem.mesh->shape == WADG_QUAD ? 0 : -0.4;
  double inside[3];
  for (int d = 0; d < 3; d++) inside[d] = at->point[d] + 1e-5 * (centre - at->point[d]);
  return wadg_material_at(solver, at->element, inside, sample, error);
}

wadg_status wadg_material_on(const wadg_solver *solver, int element, const wadg_sampler *sampler,
                             material_samples *samples, wadg_error *error) {
  if (!wadg_medium_in(solver, element)->varies)
    return sample_constant(solver, element, samples, error);
  *samples = in_scratch(solver);
  for (int q = 0; q < sampler->count; q++) {
    double position[3];
    wadg_sampler_position(sampler, q, position);
    WADG_TRY(evaluate(solver, element, position, samples->inverse + q * samples->stride,
                      &samples->is_singular, error));
  }
  return WADG_OK;
}

void wadg_own_samples(const wadg_solver *solver, int count, material_samples *samples) {
  const material_samples own = in_scratch(solver);
  for (int q = 0; !samples->stride && q < count; q++)
    memcpy(own.inverse + q * own.stride, samples->inverse, own.stride * sizeof(double));
  *samples = own;
}

void wadg_blend_samples(const wadg_solver *solver, int count, material_samples *samples) {
  static const double share = 1e-5;
  for (int i = 0; i < solver->info.fields * solver->info.fields; i++) {
    double mean = 0;
    for (int q = 0; q < count; q++) mean += samples->inverse[q * samples->stride + i] / count;
    for (int q = 0; q < count; q++) {
      double *entry = &samples->inverse[q * samples->stride + i];
      *entry += share * (mean - *entry);
    }
  }
}

waves wadg_waves_of(const wadg_solver *solver, const double *inverse, const double *normal) {
  /* No axis of the mesh or of a material is likely to lie along these. */
  static const double oblique[2][3] = {{0.6, 0.8}, {0.6, 0.64, 0.48}};
  waves found = {{0}, {0}};
  solver->equation.waves(inverse, normal ? normal : oblique[solver->topology->dimension - 2],
                         found.impedance, found.speed);
  return found;
}

void wadg_keep_in_range(const wadg_solver *solver, const material_samples *samples, int point,
                        int stride, double *values, double measure, double sums[][2]) {
  const int fields = solver->info.fields;
  double given[MAX_FIELDS];
  for (int f = 0; f < fields; f++) given[f] = values[f * stride];
  if (samples->is_singular) {
    wadg_apply_weight(&solver->equation.coupled, samples->weight + point * samples->stride, stride,
                      values);
    wadg_apply_inverse(fields, samples->inverse + point * samples->stride, stride, values);
  }
  for (int f = 0; f < fields; f++) {
    double *of_block = sums[f >= solver->equation.block_a];
    of_block[0] += measure * given[f] * given[f];
    of_block[1] += measure * (given[f] - values[f * stride]) * (given[f] - values[f * stride]);
  }
}

bool wadg_is_out_of_range(double sums[][2]) {
  return sums[0][1] > 1e-4 * sums[0][0] || sums[1][1] > 1e-4 * sums[1][0];
}

void wadg_solver_wall(const wadg_solver *solver, int wall, const double *own, double *other) {
  solver->equation.wall(solver->model.wall_kinds[wall], solver->model.physics.walls[wall].value,
                        own, other);
}
