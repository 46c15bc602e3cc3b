#include "model.h"

#define KEEP(pointer, count) WADG_ALLOCATE_IN(&self->pool, pointer, count)

/* One word of a set's names, such as "rho" or "stiffness[21]". */
typedef struct {
  char name[48];
  int count;
} word;

static bool next_word(const char **text, word *next) {
  *text += strspn(*text, " ");
  const size_t length = strcspn(*text, " [");
  snprintf(next->name, sizeof next->name, "%.*s", (int)length, *text);
  next->count = (*text)[length] == '[' ? (int)strtol(*text + length + 1, NULL, 10) : 1;
  *text += strcspn(*text, " ");
  return length > 0;
}

static wadg_status refuse(const wave_equation *laws, const char *list, const char *given,
                          wadg_error *error) {
  char valid[512] = "";
  for (int i = 0; laws->name(list, i); i++)
    wadg_append(valid, sizeof valid, "%s'%s'", i ? ", " : "", laws->name(list, i));
  return WADG_FAILURE(WADG_ERROR_INPUT, "'%s' is not among the %s of %s, which are %s", given, list,
                      laws->name("equation", 0), valid);
}

static wadg_status find_name(const wave_equation *laws, const char *list, const char *name,
                             int count, int *index, wadg_error *error) {
  char wanted[96];
  snprintf(wanted, sizeof wanted, count == 1 ? "%s" : "%s[%d]", name ? name : "", count);
  for (*index = 0; laws->name(list, *index); ++*index)
    if (strcmp(laws->name(list, *index), wanted) == 0) return WADG_OK;
  return refuse(laws, list, wanted, error);
}

/* Lists the given values in the signature's order, and returns how many; or -1 if they differ. */
static int arrange(const char *signature, const wadg_quantities *given, wadg_field *values) {
  int words = 0, count = 0;
  for (word next; next_word(&signature, &next); words++) {
    const wadg_quantity *item = given->items, *end = item + given->count;
    while (item < end && (strcmp(item->name, next.name) != 0 || item->count != next.count)) item++;
    if (item == end || count + item->count > MAX_GIVEN) return -1;
    memcpy(values + count, item->values, item->count * sizeof *values);
    count += item->count;
  }
  return words == given->count ? count : -1;
}

static wadg_status match_medium(const wave_equation *laws, const wadg_quantities *given,
                                model *self, int number, wadg_error *error) {
  engine_medium *found = &self->media[number];
  wadg_field values[MAX_GIVEN];
  for (; laws->name("media", found->kind); found->kind++) {
    found->count = arrange(laws->name("media", found->kind), given, values);
    if (found->count < 0) continue;
    KEEP(self->values[number], found->count);
    memcpy(self->values[number], values, found->count * sizeof *values);
    for (int i = 0; i < found->count; i++) found->varies = found->varies || values[i].evaluate;
    return WADG_OK;
  }
  char names[256] = "";
  for (const wadg_quantity *item = given->items; item < given->items + given->count; item++) {
    wadg_append(names, sizeof names, "%s%s", *names ? " " : "", item->name);
    if (item->count != 1) wadg_append(names, sizeof names, "[%d]", item->count);
  }
  return refuse(laws, "media", names, error);
}

static wadg_status describe_unit_medium(const wave_equation *laws, model *self, wadg_error *error) {
  const char *signature = laws->name("media", 0);
  wadg_quantities *unit = NULL;
  wadg_quantity *items = NULL;
  wadg_field *ones = NULL;
  word *words = NULL;
  KEEP(unit, 1);
  KEEP(items, strlen(signature));
  KEEP(words, strlen(signature) + 1);
  KEEP(ones, MAX_GIVEN);
  for (int i = 0; i < MAX_GIVEN; i++)
    ones[i] = self->physics.unit_value ? *self->physics.unit_value : (wadg_field){.constant = 1};
  for (; next_word(&signature, words); words++)
    items[unit->count++] = (wadg_quantity){words->name, words->count, ones};
  unit->items = items;
  self->physics.media = unit;
  self->physics.medium_count = 1;
  return WADG_OK;
}

static wadg_status match_media(const wadg_problem *problem, const wave_equation *laws, model *self,
                               wadg_error *error) {
  const wadg_physics *physics = &self->physics;
  const bool are_given = physics->medium_count > 0;
  if (!are_given) WADG_TRY(describe_unit_medium(laws, self, error));
  KEEP(self->media, physics->medium_count);
  WADG_CHECK_MEMORY(
      self->values = wadg_pool_allocate(&self->pool, physics->medium_count, sizeof(wadg_field *)));
  for (int m = 0; m < physics->medium_count; m++)
    WADG_TRY(match_medium(laws, &physics->media[m], self, m, error));
  for (int e = 0; are_given && problem->material_of && e < problem->mesh->element_count; e++)
    WADG_CHECK_INPUT(problem->material_of[e] >= 0 &&
                         problem->material_of[e] < physics->medium_count,
                     "material_of[%d] is %d, but there are %d media", e, problem->material_of[e],
                     physics->medium_count);
  return WADG_OK;
}

static wadg_status match_walls(const wadg_mesh *mesh, const wave_equation *laws, model *self,
                               wadg_error *error) {
  wadg_physics *physics = &self->physics;
  if (physics->wall_count < 1) {
    wadg_wall *first = NULL;
    char *name = NULL;
    KEEP(first, 1);
    KEEP(name, strlen(laws->name("walls", 0)) + 1);
    first->name = memcpy(name, laws->name("walls", 0), strlen(laws->name("walls", 0)) + 1);
    physics->walls = first, physics->wall_count = 1, physics->wall_of = NULL;
  }
  KEEP(self->walls, physics->wall_count);
  for (int w = 0; w < physics->wall_count; w++) {
    double other[MAX_FAMILIES];
    self->walls[w].value = physics->walls[w].value;
    WADG_TRY(find_name(laws, "walls", physics->walls[w].name, 1, &self->walls[w].kind, error));
    const char *fault =
        laws->wall(self->walls[w].kind, physics->walls[w].value, (double[]){1, 1}, other);
    WADG_CHECK_INPUT(!fault, "%s, not %g", fault, physics->walls[w].value);
  }
  const int faces = mesh->element_count * wadg_topology_of(mesh->shape)->faces;
  for (int face = 0; physics->wall_of && face < faces; face++)
    WADG_CHECK_INPUT(
        mesh->neighbors[face] != WADG_WALL ||
            (physics->wall_of[face] >= 0 && physics->wall_of[face] < physics->wall_count),
        "wall_of[%d] is %d, but there are %d walls", face, physics->wall_of[face],
        physics->wall_count);
  return WADG_OK;
}

/* The kind that a source need not name: the only one, if it can have a single component. */
static wadg_status find_plain_kind(const wave_equation *laws, int *kind, wadg_error *error) {
  word first = {"", 0}, each;
  bool is_only = true;
  *kind = -1;
  for (int i = 0; laws->name("sources", i); i++) {
    const char *signature = laws->name("sources", i);
    next_word(&signature, &each);
    if (i == 0) first = each;
    if (each.count == 1) *kind = i;
    is_only = is_only && strcmp(each.name, first.name) == 0;
  }
  return is_only && *kind >= 0 ? WADG_OK : refuse(laws, "sources", "", error);
}

static wadg_status match_load(const wave_equation *laws, wadg_load given, source_load *load,
                              wadg_error *error) {
  int kind = 0;
  WADG_TRY(given.name ? find_name(laws, "sources", given.name, given.count, &kind, error)
                      : find_plain_kind(laws, &kind, error));
  const char *fault = laws->source(kind, given.name ? given.components : (double[]){1},
                                   load->of_field, &load->is_rate);
  WADG_CHECK_INPUT(!fault, "%s", fault);
  for (int field = 0; field < laws->fields; field++)
    WADG_CHECK_INPUT(isfinite(load->of_field[field]), "its components are not finite");
  return WADG_OK;
}

static wadg_status match_loads(int sources, const wave_equation *laws, model *self,
                               wadg_error *error) {
  const wadg_load *given = self->physics.loads;
  self->load_count = given ? sources : sources > 0;
  KEEP(self->loads, self->load_count);
  for (int s = 0; s < self->load_count; s++) {
    if (match_load(laws, given ? given[s] : (wadg_load){0}, &self->loads[s], error) == WADG_OK)
      continue;
    char context[32];
    snprintf(context, sizeof context, "source %d", s + 1);
    wadg_add_context(error, context);
    return WADG_ERROR_INPUT;
  }
  return WADG_OK;
}

wadg_status wadg_model_create(const wadg_problem *problem, const wave_equation *laws, model *self,
                              wadg_error *error) {
  if (problem->physics)
    self->physics = *problem->physics;
  else
    WADG_TRY(wadg_describe_acoustics(problem, self, error));
  WADG_TRY(match_media(problem, laws, self, error));
  WADG_TRY(match_walls(problem->mesh, laws, self, error));
  WADG_TRY(match_loads(problem->source_count, laws, self, error));
  for (int i = 0; i < self->physics.initial.count; i++) {
    int field = 0;
    const wadg_quantity *initial = &self->physics.initial.items[i];
    if (initial->name)
      WADG_TRY(find_name(laws, "fields", initial->name, initial->count, &field, error));
    self->initial[field] = initial->values[0];
  }
  return WADG_OK;
}
