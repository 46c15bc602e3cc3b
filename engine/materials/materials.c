/* Evaluates the materials as weights, and checks them. */
#include "materials.h"

/* A model with a medium for each element would need more memory for their weights than for its
 * fields. */
enum { MOST_KEPT = 4096 };

const engine_medium *wadg_medium_in(const wadg_engine *engine, int element) {
  const engine_problem *problem = &engine->problem;
  return &problem->media[problem->medium_of ? problem->medium_of[element] : 0];
}

static wadg_status refuse_material(const wadg_engine *engine, const material_site *site,
                                   const char *fault, const double *given, wadg_error *error) {
  const engine_medium *own = wadg_medium_in(engine, site->element);
  const double *x = site->position;
  char values[400] = "", place[96] = "";
  for (int i = 0; i < own->count; i++) wadg_append(values, sizeof values, " %g", given[i]);
  if (own->varies) wadg_append(place, sizeof place, ", at (%.10g, %.10g, %.10g)", x[0], x[1], x[2]);
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s, but in element %" PRId64 "%s the values of '%s' are%s",
                      fault, engine->mesh->tags[site->element], place,
                      engine->equation.name("media", own->kind), values);
}

/* Fills the inverse weight, and after it the weight. */
static wadg_status weigh_material(const wadg_engine *engine, const material_site *site,
                                  double *values, bool *is_singular, wadg_error *error) {
  const wave_equation *laws = &engine->equation;
  double given[MAX_GIVEN];
  WADG_TRY(engine->problem.material(engine->problem.user, site, given, error));
  const char *fault = laws->medium(wadg_medium_in(engine, site->element)->kind, given, values);
  if (fault) return refuse_material(engine, site, fault, given, error);
  const definiteness found =
      wadg_weight_of(&laws->coupled, values, values + laws->fields * laws->fields);
  if (found == INDEFINITE)
    return refuse_material(
        engine, site,
        "a material's inverse weights must be finite and positive semi-definite, or its "
        "energy could be negative",
        given, error);
  *is_singular = *is_singular || found == SINGULAR;
  return WADG_OK;
}

static size_t sample_size(const wave_equation *laws) {
  return (size_t)laws->fields * laws->fields + laws->coupled.entries;
}

static material_samples in_scratch(const wadg_engine *engine) {
  double *scratch = engine->material_scratch;
  return (material_samples){scratch, scratch + engine->fields * engine->fields,
                            sample_size(&engine->equation), false};
}

static wadg_status sample_constant(wadg_engine *engine, int element, material_samples *samples,
                                   wadg_error *error) {
  material_samples *known =
      &engine->constants[wadg_medium_in(engine, element) - engine->problem.media];
  const material_site site = {element, 0, NULL, {0}};
  if (engine->problem.medium_count > MOST_KEPT) {
    *samples = in_scratch(engine), samples->stride = 0;
    return weigh_material(engine, &site, samples->inverse, &samples->is_singular, error);
  }
  if (!known->inverse) {
    double *values = NULL;
    WADG_ALLOCATE_IN(&engine->lasting, values, sample_size(&engine->equation));
    WADG_TRY(weigh_material(engine, &site, values, &known->is_singular, error));
    known->inverse = values, known->weight = values + engine->fields * engine->fields;
  }
  *samples = *known;
  return WADG_OK;
}

wadg_status wadg_prepare_materials(wadg_engine *engine, int points, wadg_error *error) {
  WADG_ALLOCATE_IN(&engine->lasting, engine->constants, engine->problem.medium_count);
  FOR_EACH_SPACE (s, engine) points = WADG_MAX(points, engine->spaces[s].update.count);
  WADG_ALLOCATE_IN(&engine->lasting, engine->material_scratch,
                   sample_size(&engine->equation) * points);

  return WADG_OK;
}

wadg_status wadg_material_at(wadg_engine *engine, int element, const double *point,
                             material_samples *sample, wadg_error *error) {
  if (!wadg_medium_in(engine, element)->varies)
    return sample_constant(engine, element, sample, error);
  material_site site = {element, -1, point, {0, 0, engine->mesh->plane}};
  wadg_mesh_map(engine->mesh, element, point, site.position);
  *sample = in_scratch(engine);
  return weigh_material(engine, &site, sample->inverse, &sample->is_singular, error);
}

wadg_status wadg_material_beside(wadg_engine *engine, const probe *at, material_samples *sample,
                                 wadg_error *error) {
  const double centre = wadg_is_tensor(wadg_element_shape(engine->mesh, at->element)) ? 0 : -0.4;
  double inside[3];
  for (int d = 0; d < 3; d++) inside[d] = at->point[d] + 1e-5 * (centre - at->point[d]);
  return wadg_material_at(engine, at->element, inside, sample, error);
}

wadg_status wadg_material_on(wadg_engine *engine, int element, const wadg_sampler *sampler,
                             material_samples *samples, wadg_error *error) {
  if (!wadg_medium_in(engine, element)->varies)
    return sample_constant(engine, element, samples, error);
  *samples = in_scratch(engine);
  const bool is_update = sampler == &engine->spaces[wadg_space_of(engine, element)].update;
  for (int q = 0; q < sampler->count; q++) {
    material_site site = {element, is_update ? q : -1, NULL, {0}};
    wadg_sampler_position(sampler, q, site.position);
    WADG_TRY(weigh_material(engine, &site, samples->inverse + q * samples->stride,
                            &samples->is_singular, error));
  }
  return WADG_OK;
}

void wadg_own_samples(const wadg_engine *engine, int count, material_samples *samples) {
  const material_samples own = in_scratch(engine);
  for (int q = 0; !samples->stride && q < count; q++)
    memmove(own.inverse + q * own.stride, samples->inverse, own.stride * sizeof(double));
  *samples = own;
}

void wadg_blend_samples(const wadg_engine *engine, int count, material_samples *samples) {
  static const double share = 1e-5;
  for (int i = 0; i < engine->fields * engine->fields; i++) {
    double mean = 0;
    for (int q = 0; q < count; q++) mean += samples->inverse[q * samples->stride + i] / count;
    for (int q = 0; q < count; q++) {
      double *entry = &samples->inverse[q * samples->stride + i];
      *entry += share * (mean - *entry);
    }
  }
}

waves wadg_waves_of(const wadg_engine *engine, const double *inverse, const double *normal) {
  /* No axis of the mesh or of a material is likely to lie along these. */
  static const double oblique[2][3] = {{0.6, 0.8}, {0.6, 0.64, 0.48}};
  waves found = {{0}, {0}};
  engine->equation.waves(inverse, normal ? normal : oblique[engine->topology->dimension - 2],
                         found.impedance, found.speed);
  return found;
}

void wadg_keep_in_range(const wadg_engine *engine, const material_samples *samples, int point,
                        int stride, double *values, double measure, double sums[][2]) {
  const int fields = engine->fields;
  double given[MAX_FIELDS];
  for (int f = 0; f < fields; f++) given[f] = values[f * stride];
  if (samples->is_singular) {
    wadg_apply_weight(&engine->equation.coupled, samples->weight + point * samples->stride, stride,
                      values);
    wadg_apply_inverse(fields, samples->inverse + point * samples->stride, stride, values);
  }
  for (int f = 0; f < fields; f++) {
    double *of_block = sums[f >= engine->equation.block_a];
    of_block[0] += measure * given[f] * given[f];
    of_block[1] += measure * (given[f] - values[f * stride]) * (given[f] - values[f * stride]);
  }
}

bool wadg_is_out_of_range(double sums[][2]) {
  return sums[0][1] > 1e-4 * sums[0][0] || sums[1][1] > 1e-4 * sums[1][0];
}
