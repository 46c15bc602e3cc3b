/* Finds where the point sources and the receivers are. */
#include "ghosts/turns.h"
#include "touching.h"

static wadg_status add_probe(probe_list *list, probe next, wadg_error *error) {
  WADG_TRY(wadg_reserve(&list->items, &list->capacity, list->count + 1, sizeof next, error));
  list->items[list->count++] = next;
  return WADG_OK;
}

/* Adds a source, shared by angle among the elements that it acts in. */
static wadg_status share_out(const wadg_mesh *mesh, const contact_list *contacts, probe_list *list,
                             wadg_error *error) {
  const size_t first = list->count;
  for (const contact *each = contacts->items; each < contacts->items + contacts->count; each++)
    if (each->is_kept) WADG_TRY(add_probe(list, each->at, error));
  double total = 0;
  for (size_t i = first; list->count > first + 1 && i < list->count; i++)
    total += list->items[i].share = wadg_angle_at(mesh, &list->items[i]);
  for (size_t i = first; total > 0 && i < list->count; i++) list->items[i].share /= total;
  return WADG_OK;
}

/* A load on block b is a vector or a tensor, which a rotated period would have to turn. */
static bool drives_block_b(const wadg_engine *engine, int source) {
  const double *load = wadg_load_of(engine, source)->of_field + engine->equation.block_a;
  return wadg_dot(engine->fields - engine->equation.block_a, load, load) > 0;
}

static wadg_status place_point(wadg_engine *engine, locator *self, bool is_source, probe found,
                               wadg_error *error) {
  const engine_problem *problem = &engine->problem;
  const placing how = {is_source,
                       is_source && self->has_scalar_a && !drives_block_b(engine, found.number),
                       (is_source ? problem->sources : problem->receivers)[found.number].side};
  WADG_TRY(wadg_choose_side(engine, self, how, found, error));
  const contact *first = self->contacts.items;
  while (!first->is_kept) first++;
  if (!is_source) return add_probe(&engine->placed_receivers, first->at, error);
  engine->found.sources[found.number].element = first->at.element;
  return share_out(engine->mesh, &self->contacts, &engine->placed_sources, error);
}

typedef struct {
  int count;
  char text[1600];
} strays;

static void note_stray(strays *outside, const wadg_mesh *mesh, const engine_point *point,
                       bool is_source, int number) {
  enum { MOST_LISTED = 10 };
  if (outside->count++ >= MOST_LISTED) return;
  wadg_append(outside->text, sizeof outside->text, "\n  ");
  wadg_describe_point(point, is_source, number, outside->text, sizeof outside->text);
  wadg_append(outside->text, sizeof outside->text, " is %.3g outside",
              wadg_mesh_distance(mesh, point->position));
}

/* The message gives the mesh's extent, which reveals mismatched units. */
static wadg_status refuse_strays(const wadg_mesh *mesh, const strays *outside, wadg_error *error) {
  const size_t dimension = wadg_topology_of(mesh->shape)->dimension;
  char extent[160] = "";
  for (size_t d = 0; d < dimension; d++) {
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v < mesh->vertex_count; v++)
      low = fmin(low, mesh->positions[v * dimension + d]),
      high = fmax(high, mesh->positions[v * dimension + d]);
    wadg_append(extent, sizeof extent, "%s%.10g to %.10g in %c", d ? ", " : "", low, high,
                "xyz"[d]);
  }
  return WADG_FAILURE(WADG_ERROR_INPUT, "%d %s outside the mesh:%s%s\nIts vertices span %s",
                      outside->count, outside->count == 1 ? "point is" : "points are",
                      outside->text, outside->count > 10 ? "\n  and more" : "", extent);
}

static wadg_status place_points(wadg_engine *engine, locator *self, wadg_error *error) {
  const engine_problem *problem = &engine->problem;
  bool turns_traces = false;
  WADG_TRY(wadg_turns_traces(engine, &turns_traces, error));
  self->has_scalar_a = !turns_traces && !wadg_mapping_of(engine, 0);
  if (!problem->index) WADG_TRY(wadg_mesh_index_create(engine->mesh, &self->own_index, error));
  self->index = problem->index ? problem->index : self->own_index;
  strays outside = {0, ""};
  for (int p = 0; p < problem->source_count + problem->receiver_count; p++) {
    const bool is_source = p < problem->source_count;
    probe found = {is_source ? p : p - problem->source_count, -1, 0, {0}, 1};
    const engine_point *point =
        is_source ? &problem->sources[p] : &problem->receivers[found.number];
    if (is_source && point->is_spread)
      engine->found.sources[p].element = -1;
    else if ((found.element = wadg_mesh_index_locate(self->index, point->position, found.point)) <
             0)
      note_stray(&outside, engine->mesh, point, is_source, found.number);
    else
      WADG_TRY(place_point(engine, self, is_source, found, error));
  }
  return outside.count ? refuse_strays(engine->mesh, &outside, error) : WADG_OK;
}

wadg_status wadg_locate_points(wadg_engine *engine, wadg_error *error) {
  engine_findings *found = &engine->found;
  wadg_pool_empty(&engine->of_places);
  engine->placed_sources.count = engine->placed_receivers.count = 0;
  found->two_sided = NULL, found->two_sided_count = found->moved_points = 0,
  found->farthest_move = 0;
  WADG_ALLOCATE_IN(&engine->of_places, found->sources, engine->problem.source_count);
  if (!engine->problem.source_count && !engine->problem.receiver_count) return WADG_OK;
  locator self;
  memset(&self, 0, sizeof self);
  const wadg_status status = place_points(engine, &self, error);
  wadg_locator_destroy(&self);
  return status;
}
