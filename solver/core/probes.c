/* Finds where the point sources and the receivers are. */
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

/* A load on block b is a vector, which a period that is a rotation would have to turn. */
static bool drives_block_b(const wadg_solver *solver, int source) {
  const double *load = wadg_load_of(solver, source)->of_field + solver->equation.block_a;
  return wadg_dot(solver->info.fields - solver->equation.block_a, load, load) > 0;
}

static wadg_status place(wadg_solver *solver, locator *self, bool is_source, probe found,
                         wadg_error *error) {
  const wadg_problem *problem = &solver->problem;
  const wadg_side *sides = is_source ? problem->source_sides : problem->receiver_sides;
  const placing how = {is_source, is_source && !drives_block_b(solver, found.number),
                       sides ? sides[found.number] : (wadg_side){{0}, NULL}};
  WADG_TRY(wadg_choose_side(solver, self, how, found, error));
  const contact *first = self->contacts.items;
  while (!first->is_kept) first++;
  if (!is_source) return add_probe(&solver->receivers, first->at, error);
  solver->source_facts[found.number].element = first->at.element;
  return share_out(problem->mesh, &self->contacts, &solver->point_sources, error);
}

typedef struct {
  int count;
  char text[1600];
} strays;

static void note_stray(strays *outside, const wadg_problem *problem, bool is_source, int number,
                       const double *x) {
  enum { MOST_LISTED = 10 };
  if (outside->count++ >= MOST_LISTED) return;
  wadg_append(outside->text, sizeof outside->text, "\n  ");
  wadg_name_point(problem, is_source, number, outside->text, sizeof outside->text);
  wadg_append(outside->text, sizeof outside->text, " is %.3g outside",
              wadg_mesh_distance(problem->mesh, x));
}

/* The mesh's extent shows a mix of units. */
static wadg_status refuse_strays(const wadg_mesh *mesh, const strays *outside, wadg_error *error) {
  const size_t dimension = wadg_topology_of(mesh->shape)->dimension;
  char extent[160] = "";
  for (size_t d = 0; d < dimension; d++) {
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v < mesh->vertex_count; v++)
      low = fmin(low, mesh->positions[v * dimension + d]),
      high = fmax(high, mesh->positions[v * dimension + d]);
    wadg_append(extent, sizeof extent, "%s%g to %g in %c", d ? ", " : "", low, high, "xyz"[d]);
  }
  return WADG_FAILURE(WADG_ERROR_INPUT, "%d %s outside the mesh:%s%s\nIts vertices span %s",
                      outside->count, outside->count == 1 ? "point is" : "points are",
                      outside->text, outside->count > 10 ? "\n  and more" : "", extent);
}

wadg_status wadg_locate_probes(wadg_solver *solver, wadg_error *error) {
  const wadg_problem *problem = &solver->problem;
  WADG_ALLOCATE(solver->source_facts, problem->source_count);
  solver->info.sources = solver->source_facts;
  if (!problem->source_count && !problem->receiver_count) return WADG_OK;
  WADG_CLEANUP(wadg_locator_destroy) locator self = {0};
  WADG_TRY(wadg_mesh_index_create(problem->mesh, &self.index, error));
  strays outside = {0};
  for (int p = 0; p < problem->source_count + problem->receiver_count; p++) {
    const bool is_source = p < problem->source_count;
    probe found = {.number = is_source ? p : p - problem->source_count, .element = -1, .share = 1};
    const double *x = is_source ? problem->sources[p].position : problem->receivers[found.number];
    if (is_source && problem->sources[p].profile.evaluate) {
      solver->source_facts[p].element = -1;
      continue;
    }
    if ((found.element = wadg_mesh_index_locate(self.index, x, found.point)) < 0)
      note_stray(&outside, problem, is_source, found.number, x);
    else
      WADG_TRY(place(solver, &self, is_source, found, error));
  }
  return outside.count ? refuse_strays(problem->mesh, &outside, error) : WADG_OK;
}

static int compare_probes(const void *left, const void *right) {
  const probe *a = left, *b = right;
  if (a->local != b->local) return a->local - b->local;
  if (a->number != b->number) return a->number - b->number;
  int d = 0;
  while (d < 2 && a->point[d] == b->point[d]) d++;
  return (a->point[d] > b->point[d]) - (a->point[d] < b->point[d]);
}

void wadg_keep_own_probes(const wadg_solver *solver, probe_list *list) {
  size_t kept = 0;
  for (size_t i = 0; i < list->count; i++) {
    list->items[i].local = solver->local_of[list->items[i].element];
    if (list->items[i].local >= 0) list->items[kept++] = list->items[i];
  }
  list->count = kept;
  if (kept) qsort(list->items, kept, sizeof *list->items, compare_probes);
}
