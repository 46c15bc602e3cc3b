#include "engine.h"
#include "ghosts/ghosts.h"

/* The kernels keep the mesh's unit of length where another would show: in the Piola form's
   reference components, in a rate of damping, and to a caller that launches kernels itself. */
static void choose_unit(wadg_engine *engine) {
  double low[3], high[3];
  const double size = wadg_mesh_bounds(engine->mesh, 0, low, high);
  const bool is_kept = engine->equation.mapped_count ||
                       wadg_constant_of(engine->sets, "DAMPED") == 1 ||
                       engine->method.lends_batches;
  engine->unit_length = is_kept || !isnormal(size) ? 1 : ldexp(1, ilogb(size));
  engine->unit_volume = pow(engine->unit_length, engine->topology->dimension);
}

static wadg_status sample_update(wadg_engine *engine, element_space *space, wadg_error *error) {
  const double *points = wadg_table_of(space->set, "quadrature_points"),
               *weights = wadg_table_of(space->set, "quadrature_weights");
  WADG_CHECK_INPUT(points && weights, "the kernel set lacks its quadrature points");
  return wadg_sample_basis(engine, space, &engine->lasting, wadg_constant_of(space->set, "NQ"),
                           points, weights, &space->update, error);
}

wadg_status wadg_engine_start(wadg_engine *engine, int count, const wadg_descriptor *sets,
                              wadg_error *error) {
  const engine_method *method = &engine->method;
  WADG_CHECK_INPUT(method->tau >= 0 && isfinite(method->tau),
                   "tau cannot be negative or infinite, and is %g", method->tau);
  WADG_CHECK_INPUT(method->most_levels >= 0 && method->most_levels <= WADG_MAX_LEVELS,
                   "there can be 1 to %d levels, not %d", WADG_MAX_LEVELS, method->most_levels);
  WADG_TRY(wadg_open_sets(engine, count, sets, error));
  WADG_CHECK_INPUT(engine->takes_tau || method->tau == 1, "a tau other than 1 needs a set made %s",
                   engine->equation.mapped_count ? "with --any-tau" : "without --upwind");
  WADG_TRY(wadg_choose_method(engine, error));
  if (engine->owner) return WADG_OK;
  choose_unit(engine);
  FOR_EACH_SPACE (s, engine) WADG_TRY(sample_update(engine, &engine->spaces[s], error));
  WADG_ALLOCATE_IN(&engine->lasting, engine->owner, engine->mesh->element_count);
  return WADG_OK;
}

wadg_status wadg_engine_survey(wadg_engine *engine, wadg_error *error) {
  wadg_list_kinds(engine);
  WADG_TRY(wadg_survey_materials(engine, error));
  WADG_ON_ALL(wadg_share_fluxes_at_joints(engine, error));
  for (int e = 0; e < engine->mesh->element_count; e++)
    WADG_CHECK_INPUT(wadg_kind_of(engine, e),
                     "element %" PRId64 " is curved, and the set is for planar ones",
                     engine->mesh->tags[e]);
  return WADG_OK;
}

wadg_status wadg_engine_tabulate_points(wadg_engine *engine, wadg_error *error) {
  wadg_pool_empty(&engine->of_tables);
  engine->amplitude_count = 0;
  FOR_EACH_BATCH (part, engine) part->sources.count = part->receivers.count = 0;
  for (step_level *own = engine->levels; own < engine->levels + engine->level_count; own++)
    own->source_count = own->receiver_count = 0;
  WADG_TRY(wadg_prepare_sources(engine, error));
  WADG_ON_ALL(wadg_prepare_receivers(engine, error));
  wadg_pool_empty(&engine->passing);
  return WADG_OK;
}

/* The fields on the host, in the kernels' precision, while the batches change. */
typedef struct {
  int *place_of; /* each element's old local number */
  char *reals;
} kept_fields;

static char *kept_at(const wadg_engine *engine, void *user, int element) {
  const kept_fields *kept = (const kept_fields *)user;
  return kept->reals + (size_t)kept->place_of[element] * engine->spaces->modes * engine->fields *
                           engine->real_bytes;
}

static wadg_status keep_fields(wadg_engine *engine, const element_state *state, void *user,
                               wadg_error *error) {
  (void)error;
  ((kept_fields *)user)->place_of[state->element] = state->local;
  wadg_to_reals(engine, (size_t)state->space->modes * engine->fields, state->modes,
                kept_at(engine, user, state->element));
  return WADG_OK;
}

static wadg_status restore_fields(wadg_engine *engine, const element_state *state, void *user,
                                  wadg_error *error) {
  (void)error;
  wadg_from_reals(engine, (size_t)state->space->modes * engine->fields,
                  kept_at(engine, user, state->element), state->modes);
  return WADG_OK;
}

static wadg_status lay_out_again(wadg_engine *engine, wadg_pool *pool, wadg_error *error) {
  kept_fields kept = {NULL, NULL};
  WADG_ALLOCATE_IN(pool, kept.place_of, engine->mesh->element_count);
  WADG_ALLOCATE_IN(pool, kept.reals,
                   (size_t)engine->local_count * engine->spaces->modes * engine->fields *
                       engine->real_bytes);
  WADG_TRY(wadg_visit_elements(engine, false, keep_fields, &kept, error));
  engine->is_broken = true;
  WADG_TRY(wadg_lay_out(engine, error));
  WADG_TRY(wadg_fill_batches(engine, error));
  engine->is_broken = false;
  return wadg_fill_fields(engine, restore_fields, &kept, error);
}

wadg_status wadg_engine_replace_points(wadg_engine *engine, wadg_error *error) {
  WADG_ON_ALL(wadg_check_whole(engine, error));
  WADG_ON_ALL(wadg_locate_points(engine, error));
  double unsuited = !wadg_layout_suits_points(engine);
  wadg_add_up(engine, &unsuited, 1);
  if (unsuited > 0) {
    wadg_pool pool = {0, 0, NULL};
    const wadg_status status = lay_out_again(engine, &pool, error);
    wadg_pool_empty(&pool);
    double broken = engine->is_broken;
    wadg_add_up(engine, &broken, 1);
    engine->is_broken = broken > 0;
    WADG_ON_ALL(status);
    WADG_TRY(wadg_refresh_traces(engine, error));
  }
  return wadg_engine_tabulate_points(engine, error);
}

void wadg_engine_list_point_kernels(const wadg_engine *engine, char *list, size_t size) {
  if (engine->problem.source_count) wadg_append(list, size, "add_points,");
  wadg_list_ghost_kernels(engine, list, size);
  if (engine->problem.receiver_count) wadg_append(list, size, "read_points,");
}

void wadg_engine_list_batch_kernels(const wadg_engine *engine, int space, char *list, size_t size) {
  double counts[MOST_KINDS] = {0};
  for (const batch *part = engine->batches; part < engine->batches + engine->level_count * BATCHES;
       part++)
    counts[part->kind - engine->kinds] += part->count;
  wadg_add_up(engine, counts, MOST_KINDS);
  for (int kind = 0; kind < engine->kind_count; kind++)
    for (int which = 0; counts[kind] > 0 && which < WADG_PHASES; which++)
      if (engine->kinds[kind].space == &engine->spaces[space] &&
          (which == WADG_TRACE || (which == WADG_STAGE) != engine->method.split))
        wadg_append(list, size, "%s,", engine->kinds[kind].row->kernels[which]);
}

void wadg_engine_release(wadg_engine *engine) {
  wadg_pool *const pools[] = {&engine->passing, &engine->of_tables, &engine->of_places,
                              &engine->of_layout, &engine->lasting};
  for (int i = 0; i < WADG_COUNT(pools); i++) wadg_pool_empty(pools[i]);
  wadg_forget_survey(engine);
  free(engine->placed_sources.items);
  free(engine->placed_receivers.items);
  free(engine->scratch);
}
