/* ---- Materials. The domain copies their values, since sources may be added after the caller frees them. ---- */
% local value_counts = {}
% for i, medium in ipairs(equation.media) do value_counts[i] = medium.value_count end

static int nearest_quadrature_point(const double *point) {
  int nearest = 0;
  double least = INFINITY;
  for (int q = 0; q < NQ; q++) {
    const double distance = wadg_distance(DIMENSION, point, ${prefix}_quadrature_points[q]);
    if (distance < least) least = distance, nearest = q;
  }
  return nearest;
}

/* From values[NQ][count] to any point. A value that varies mildly takes its projection on the basis,
   which a source's strength needs. One that jumps, or would be out of range, takes the nearest point's. */
static void interpolate_material(const domain *self, const double *values, const double *point, double *given) {
  const wadg_sampler *rule = &self->engine.spaces->update;
  const int count = self->value_count;
  const double *nearest = values + count * nearest_quadrature_point(point);
  double basis[MAX_MODES], shares[NQ], inverse[${PREFIX}_FIELDS * ${PREFIX}_FIELDS];
  self->engine.spaces->basis(point, basis);
  wadg_to_points(rule, basis, shares);
  for (int i = 0; i < count; i++) {
    double change = 0, spread = 0;
    for (int q = 0; q < NQ; q++) {
      change += rule->weights[q] * shares[q] * (values[q * count + i] - nearest[i]);
      spread = fmax(spread, fabs(values[q * count + i] - nearest[i]));
    }
    given[i] = nearest[i] + (spread <= 0.3 * fabs(nearest[i]) && fabs(change) <= spread ? change : 0);
  }
  if (${prefix}_medium(self->engine.problem.media->kind, given, inverse)) memcpy(given, nearest, count * sizeof *given);
}

static wadg_status give_material(void *user, const material_site *site, double *given, wadg_error *error) {
  const domain *self = (const domain *)user;
  const size_t count = self->value_count, *first = self->first_value;
  const int element = site->element, point = site->quadrature_point;
  size_t start = count * (wadg_medium_in(&self->engine, element) - self->engine.problem.media);
  (void)error;
  if (point < 0 && self->given && self->given->material_at) {
    memset(given, 0, count * sizeof *given);
    self->given->material_at(self->given->user, element + self->first_number, site->position, given);
    return WADG_OK;
  }
  if (first) start = first[element];
  const bool varies = first && first[element + 1] - start > count;
  if (varies && point < 0) interpolate_material(self, self->values + start, site->reference, given);
  else memcpy(given, self->values + start + (varies ? point * count : 0), count * sizeof *given);
  return WADG_OK;
}

/* An element whose values are the same at all points keeps them once. */
static wadg_status sample_materials(domain *self, wadg_error *error) {
  const ${prefix}_mesh *given = self->given;
  const size_t count = self->value_count;
  size_t capacity = 0;
  WADG_ALLOCATE_IN(&self->pool, self->first_value, (size_t)given->element_count + 1);
  for (int e = 0; e < given->element_count; e++) {
    WADG_TRY(wadg_reserve(&self->values, &capacity, self->first_value[e] + NQ * count + 1, sizeof(double), error));
    double *values = self->values + self->first_value[e], position[3];
    bool varies = false;
    if (given->material_at) wadg_sampler_place(&self->engine.spaces->update, e, false);
    else memcpy(values, given->material_values + (size_t)e * NQ * count, NQ * count * sizeof *values);
    for (int q = 0; given->material_at && q < NQ; q++) {
      wadg_sampler_position(&self->engine.spaces->update, q, position);
      memset(values + q * count, 0, count * sizeof *values);
      given->material_at(given->user, e + self->first_number, position, values + q * count);
    }
    for (size_t i = 0; i < NQ * count; i++) {
      WADG_CHECK_INPUT(!isnan(values[i]), "a value of the material in element %d is nan", e + self->first_number);
      varies = varies || values[i] != values[i % count];
    }
    self->first_value[e + 1] = self->first_value[e] + (varies ? NQ : 1) * count;
  }
  return WADG_OK;
}

static wadg_status copy_materials(domain *self, int material_count, wadg_error *error) {
  const ${prefix}_mesh *given = self->given;
  const size_t total = (size_t)material_count * self->value_count;
  WADG_CHECK_INPUT(!total || (given->materials && given->material_count > 0),
      "the mesh needs materials and a material_count, or material_at or material_values");
  WADG_CHECK_INPUT(material_count == 1 || given->material_of, "there are %d materials, so the mesh needs material_of",
      material_count);
  WADG_ALLOCATE(self->values, total);
  if (total) memcpy(self->values, given->materials, total * sizeof(double));
  if (!given->material_of) return WADG_OK;
  WADG_TRY(check_numbers(given, "material_of", given->material_of, given->element_count, material_count, error));
  int *medium_of = NULL;
  WADG_ALLOCATE_IN(&self->pool, medium_of, given->element_count);
  for (int e = 0; e < given->element_count; e++) medium_of[e] = given->material_of[e] - given->first_number;
  self->engine.problem.medium_of = medium_of;
  return WADG_OK;
}

static wadg_status read_materials(domain *self, wadg_error *error) {
  static const int value_counts[] = ${emit.array(value_counts, emit.literals.int)};
  const ${prefix}_mesh *given = self->given;
  const bool varies = given->material_at || given->material_values;
  engine_problem *problem = &self->engine.problem;
  engine_medium *media = NULL;
  WADG_CHECK_INPUT(given->medium >= 0 && given->medium < WADG_COUNT(value_counts), "there is no medium %d",
      given->medium);
  WADG_CHECK_INPUT(!given->material_at || !given->material_values, "give material_at or material_values, not both");
  self->value_count = value_counts[given->medium];
  problem->medium_count = varies ? 1 : WADG_MAX(given->material_count, 1);
  WADG_ALLOCATE_IN(&self->pool, media, problem->medium_count);
  for (engine_medium *each = media; each < media + problem->medium_count; each++)
    each->kind = given->medium, each->count = self->value_count, each->varies = varies;
  problem->user = self, problem->media = media, problem->material = give_material;
  WADG_TRY(varies ? sample_materials(self, error) : copy_materials(self, problem->medium_count, error));
  return wadg_prepare_materials(&self->engine, NQ, error);
}
