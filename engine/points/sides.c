/* Chooses the side for a point on a two-sided wall or an interface, where the fields jump. */
#include "touching.h"

#define FOR_EACH_CONTACT(c, list)                                                                  \
  for (contact *c = (list)->items; (c) < (list)->items + (list)->count; (c)++)

/* A smooth material changes far less between two elements' readings. */
static bool are_alike(int fields, const double *one, const double *other) {
  for (int i = 0; i < fields; i++)
    for (int j = 0; j < fields; j++)
      if (fabs(one[i * fields + j] - other[i * fields + j]) > 1e-3 * one[i * fields + i])
        return false;
  return true;
}

static wadg_status sort_into_sides(wadg_engine *engine, contact_list *list, wadg_error *error) {
  const int fields = engine->fields;
  const size_t size = (size_t)fields * fields;
  if (list->count == 1) return WADG_OK;
  WADG_TRY(wadg_need_scratch(engine, list->count * size * sizeof(double), error));
  double *inverses = (double *)engine->scratch;
  for (size_t i = 0; i < list->count; i++) {
    contact *own = &list->items[i];
    material_samples material;
    WADG_TRY(wadg_material_beside(engine, &own->at, &material, error));
    memcpy(inverses + i * size, material.inverse, size * sizeof *inverses);
    for (own->side = own->part; own->side < (int)i; own->side++)
      if (are_alike(fields, inverses + own->side * size, material.inverse)) break;
  }
  return WADG_OK;
}

void wadg_describe_point(const engine_point *point, bool is_source, int number, char *text,
                         size_t size) {
  const double *x = point->position;
  wadg_append(text, size, "%s %d", is_source ? "source" : "receiver", number + 1);
  if (point->name) wadg_append(text, size, ", '%.60s'", point->name);
  wadg_append(text, size, ", at (%.10g, %.10g, %.10g),", x[0], x[1], x[2]);
}

static wadg_status refuse_point(const wadg_engine *engine, bool is_source, int number,
                                const char *fault, const char *name, wadg_error *error) {
  const engine_point *points = is_source ? engine->problem.sources : engine->problem.receivers;
  char point[256] = "";
  wadg_describe_point(&points[number], is_source, number, point, sizeof point);
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s %s%s", point, fault, name);
}

void wadg_locator_destroy(locator *self) {
  wadg_mesh_index_destroy(&self->own_index);
  free(self->contacts.items);
  for (int g = 0; self->is_in_group && g < self->group_count; g++) free(self->is_in_group[g]);
  free(self->is_in_group);
}

static wadg_status keep_group(const wadg_engine *engine, const wadg_mesh_group *group,
                              locator *self, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  int g = 0;
  while (g < mesh->group_count && group != &mesh->groups[g]) g++;
  WADG_CHECK_INPUT(g < mesh->group_count && group->dimension == engine->topology->dimension,
                   "a point's group must be one of the mesh's groups of elements");
  if (!self->is_in_group) WADG_ALLOCATE(self->is_in_group, self->group_count = mesh->group_count);
  if (!self->is_in_group[g]) {
    WADG_ALLOCATE(self->is_in_group[g], mesh->element_count);
    for (int i = 0; i < group->count; i++) self->is_in_group[g][group->members[i]] = true;
  }
  FOR_EACH_CONTACT (each, &self->contacts) each->is_kept = self->is_in_group[g][each->at.element];
  return WADG_OK;
}

/* The sine of the angle by which a direction clears the element's faces at the point. */
static double clearance(const wadg_mesh *mesh, const contact *of, const double direction[3]) {
  double normals[4][3], least = 1;
  const int count = wadg_normals_at(mesh, &of->at, normals);
  for (int f = 0; f < count; f++)
    least =
        fmin(least, wadg_dot(3, normals[f], direction) / sqrt(wadg_dot(3, direction, direction)));
  return least;
}

/* Keeps the side that a direction leads into. Returns false if it leads into two equally. */
static bool keep_direction(const wadg_mesh *mesh, const double direction[3], contact_list *list) {
  double best = -INFINITY;
  int side = 0;
  FOR_EACH_CONTACT (each, list)
    if (each->is_kept && clearance(mesh, each, direction) > best)
      best = clearance(mesh, each, direction), side = each->side;
  FOR_EACH_CONTACT (each, list) {
    if (!each->is_kept || each->side == side) continue;
    if (clearance(mesh, each, direction) > best - 1e-6) return false;
    each->is_kept = false;
  }
  return true;
}

static contact *first_kept(const contact_list *list) {
  FOR_EACH_CONTACT (each, list)
    if (each->is_kept) return each;
  return NULL;
}

/* The mean of the side's inward normals, in which those of the faces within it cancel. */
static void direction_of(const wadg_mesh *mesh, const contact_list *list, int side,
                         double direction[3]) {
  FOR_EACH_CONTACT (each, list) {
    double normals[4][3];
    const int count = each->side == side ? wadg_normals_at(mesh, &each->at, normals) : 0;
    for (int f = 0; f < count; f++)
      for (int d = 0; d < 3; d++) direction[d] += normals[f][d];
  }
  const double length = sqrt(wadg_dot(3, direction, direction));
  for (int d = 0; d < 3; d++) direction[d] = length > 0 ? direction[d] / length : 0;
}

/* Without a choice, a point stays on the first element's side of a wall. */
static wadg_status take_first_side(wadg_engine *engine, bool is_source, contact_list *list,
                                   wadg_error *error) {
  const contact *first = first_kept(list);
  wadg_two_sided point = {is_source, first->at.number, first->at.element, -1, -1, {0}};
  FOR_EACH_CONTACT (each, list) {
    if (!each->is_kept || each->side == first->side) continue;
    each->is_kept = each->part == first->part;
    *(each->is_kept ? &point.across_interface : &point.across_wall) = each->at.element;
  }
  if (point.across_interface < 0 && point.across_wall < 0) return WADG_OK;
  direction_of(engine->mesh, list, first->side, point.direction);
  const size_t points = (size_t)engine->problem.source_count + engine->problem.receiver_count;
  if (!engine->found.two_sided)
    WADG_ALLOCATE_IN(&engine->of_places, engine->found.two_sided, points);
  engine->found.two_sided[engine->found.two_sided_count++] = point;

  return WADG_OK;
}

static bool has_direction(const wadg_side *side) {
  return wadg_dot(3, side->direction, side->direction) > 0;
}

/* Lists a point's contacts, and keeps those on the wanted side: none if it is not beside its group.
 */
static wadg_status sift(wadg_engine *engine, locator *self, const placing *how, probe at,
                        bool *runs_along, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  WADG_TRY(wadg_list_contacts(mesh, self->index, at, how->crosses_turns, &self->contacts, error));
  WADG_TRY(sort_into_sides(engine, &self->contacts, error));
  FOR_EACH_CONTACT (each, &self->contacts) each->is_kept = true;
  if (how->wanted.group) WADG_TRY(keep_group(engine, how->wanted.group, self, error));
  *runs_along =
      has_direction(&how->wanted) && !keep_direction(mesh, how->wanted.direction, &self->contacts);
  return WADG_OK;
}

static double distance_between(const wadg_mesh *mesh, const probe *one, const probe *other) {
  double x[3] = {0}, y[3] = {0};
  wadg_mesh_map(mesh, one->element, one->point, x);
  wadg_mesh_map(mesh, other->element, other->point, y);
  for (int d = 0; d < 3; d++) x[d] -= y[d];
  return sqrt(wadg_dot(3, x, x));
}

/* A mesh only approximates a curved interface, so a point that is meant to be on it may lie just
   beyond. This moves it to the nearest face, edge or vertex at which its choice leads out of its
   own element. */
static wadg_status move_to_side(wadg_engine *engine, locator *self, const placing *how, probe *at,
                                wadg_error *error) {
  static const double REACH = 0.01;
  const wadg_mesh *mesh = engine->mesh;
  const probe given = *at;
  const wadg_shape shape = wadg_element_shape(mesh, given.element);
  const int near = wadg_faces_near(shape, given.point, REACH);
  double least = INFINITY;
  for (int faces = near; faces; faces = (faces - 1) & near) {
    const probe moved = wadg_move_onto(shape, given, faces);
    const double distance = distance_between(mesh, &given, &moved);
    bool runs_along = false;
    WADG_TRY(sift(engine, self, how, moved, &runs_along, error));
    if (!runs_along && !self->contacts.items[0].is_kept && first_kept(&self->contacts) &&
        distance < least)
      least = distance, *at = moved;
  }
  if (isinf(least)) return WADG_OK;
  engine->found.moved_points++;
  engine->found.farthest_move = fmax(engine->found.farthest_move, least);
  return WADG_OK;
}

static bool has_one_side(const contact_list *list) {
  FOR_EACH_CONTACT (each, list)
    if (each->side != list->items[0].side) return false;
  return true;
}

wadg_status wadg_choose_side(wadg_engine *engine, locator *self, placing how, probe found,
                             wadg_error *error) {
  const contact_list *list = &self->contacts;
  bool runs_along = false;
  if (engine->topology->dimension == 2) how.wanted.direction[2] = 0;
  WADG_TRY(sift(engine, self, &how, found, &runs_along, error));
  if (!first_kept(list) || (has_direction(&how.wanted) && has_one_side(list))) {
    WADG_TRY(move_to_side(engine, self, &how, &found, error));
    WADG_TRY(sift(engine, self, &how, found, &runs_along, error));
  }
  if (how.wanted.group && !first_kept(list))
    return refuse_point(engine, how.is_source, found.number,
                        "is not within a hundredth of an element of its group, ",
                        how.wanted.group->name, error);
  if (runs_along)
    return refuse_point(
        engine, how.is_source, found.number,
        "has a side that runs along the wall or interface there; give a direction that "
        "leads away from it",
        "", error);
  return take_first_side(engine, how.is_source, &self->contacts, error);
}
