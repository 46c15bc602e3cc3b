/* ---- Creating and destroying a domain, and the batches that it lends to the caller ---- */
% local arrays = {"coefficients", "neighbors", "weights", "residual", "fields"}
% if not piola then table.move({"metric", "normals"}, 1, 2, #arrays + 1, arrays) end

static wadg_status read_problem(domain *self, wadg_error *error) {
  const ${prefix}_mesh *given = self->given;
  engine_method *method = &self->engine.method;
  WADG_CHECK_INPUT(given->tau >= 0 || given->tau == ${PREFIX}_CENTRAL, "tau cannot be %g", given->tau);
  WADG_CHECK_INPUT(given->stepping == ${PREFIX}_CLASSIC || given->stepping == ${PREFIX}_FAST,
      "the stepping must be CLASSIC or FAST, not %d", given->stepping);
  method->tau = given->tau == 0 ? 1 : fmax(given->tau, 0), method->is_fast = given->stepping == ${PREFIX}_FAST;
  WADG_CHECK_INPUT(method->is_fast || given->levels == 0 || given->levels == 1, "%d levels need fast stepping",
      given->levels);
  method->most_levels = method->is_fast ? given->levels : 1;
  method->keeps_residual = true;
  method->lends_batches =  !method->is_fast && self->engine.ranks.count == 1;
  WADG_TRY(read_elements(given, &self->mesh, error));
  WADG_TRY(read_faces(self, error));
  WADG_TRY(start_engine(self, error));
  return read_materials(self, error);
}

static wadg_status lend_batches(domain *self, wadg_error *error) {
  wadg_engine *engine = &self->engine;
  int *elements = NULL;
  WADG_ALLOCATE_IN(&self->pool, elements, engine->local_count);
  for (int i = 0; i < engine->local_count; i++) elements[i] = engine->element_of[i] + self->first_number;
  FOR_EACH_BATCH (part, engine) {
    const kind_row *row = part->kind->row;
    const int planar = row->is_weighted ? ${PREFIX}_PLANAR_WEIGHTED : ${PREFIX}_PLANAR;
    /* The two kinds of box follow the two planar kinds. */
    ${prefix}_batch *lent = &self->lent[row->is_curved ? ${PREFIX}_CURVED : planar + 2 * row->is_box];
    lent->count = part->count;
% for _, name in ipairs(arrays) do
    lent->${name} = part->arrays[${name:upper()}];
% end
  }
  for (int kind = 0, first = 0; kind < LENT_KINDS; first += self->lent[kind++].count)
    self->lent[kind].first = first, self->lent[kind].elements = elements + first;
  return WADG_OK;
}

static wadg_status fill_domain(domain *self, wadg_error *error) {
  WADG_TRY(choose_owners(&self->engine, self->given->owners, error));
  WADG_TRY(wadg_lay_out(&self->engine, error));
  WADG_TRY(wadg_fill_batches(&self->engine, error));
  return self->engine.method.lends_batches ? lend_batches(self, error) : WADG_OK;
}

static wadg_status build_domain(domain *self, wadg_error *error) {
  wadg_engine *engine = &self->engine;
  WADG_TRY(join_ranks(self, self->given, error));
  WADG_ON_ALL(read_problem(self, error));
  WADG_TRY(wadg_engine_survey(engine, error));
  WADG_TRY(wadg_assign_levels(engine, error));
  WADG_ON_ALL(fill_domain(self, error));
  /* Lent batches never change, and the others may when points are added. */
  if (engine->method.lends_batches) wadg_forget_survey(engine);
  return WADG_OK;
}

domain *${prefix}_domain_create(const ${prefix}_mesh *mesh, void *context, char *why, size_t why_size) {
  wadg_error error = {"out of memory"};
  domain *self = (domain *)wadg_allocate(1, sizeof *self);
  if (self) self->context = context, self->first_number = mesh->first_number, self->given = mesh;
  const bool works = self && build_domain(self, &error) == WADG_OK;
  if (why && why_size) *why = '\0', wadg_append(why, why_size, "%s", works ? "" : error.message);
  if (self) self->given = NULL;
  if (!works) ${prefix}_domain_destroy(self);
  return works ? self : NULL;
}

void ${prefix}_domain_destroy(domain *self) {
  if (!self) return;
  wadg_engine_release(&self->engine);
  wadg_pool_empty(&self->pool);
  wadg_mesh_index_destroy(&self->index);
  wadg_mesh_destroy(&self->mesh);
  void *const parts[] = {self->values, self->sources, self->receivers, self->loads, self->signals, self};
  for (int i = 0; i < WADG_COUNT(parts); i++) free(parts[i]);
}

const ${prefix}_batch *${prefix}_domain_batch(const domain *self, int kind) {
  return self->engine.method.lends_batches && kind >= 0 && kind < LENT_KINDS ? &self->lent[kind] : NULL;
}

int ${prefix}_domain_levels(const domain *self) { return self->engine.level_count; }
