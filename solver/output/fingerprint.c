/* Sums up a run's physics, so that a restart can tell what has changed. docs/formats.md defines
   each part. Values are hashed as floats, since a double's last bits can differ between machines.
 */
#include "case/case_grids.h"
#include "output.h"

#include <inttypes.h>
#include <xxhash.h>

enum { EVEN_TIMES = 16, HALVED_TIMES = 12 };

json_t *wadg_json_text(const char *text) {
  json_t *string = json_string(text);
  WADG_SCOPED char *converted = string ? NULL : wadg_allocate(2 * strlen(text) + 1, 1);
  if (!converted) return string;
  char *out = converted; /* from Latin-1, in which every byte is a character */
  for (const unsigned char *in = (const unsigned char *)text; *in; in++) {
    if (*in >= 0x80) *out++ = (char)(0xC0 | *in >> 6);
    *out++ = (char)(*in >= 0x80 ? 0x80 | (*in & 0x3F) : *in);
  }
  return json_string(converted);
}

static void absorb(uint64_t *hash, double value) {
  const float rounded = (float)value + 0.0F;
  *hash = XXH64(&rounded, sizeof rounded, *hash);
}

/* A function that fails counts as zero there. The run will say why, if it ever asks. */
static void absorb_field(uint64_t *hash, const wadg_field *field, const double position[3],
                         double time) {
  double value = field->constant;
  if (field->evaluate && field->evaluate(field->user, position, time, &value, NULL) != WADG_OK)
    value = 0;
  absorb(hash, value);
  /* A grid can change at one point, between the samples. */
  if (wadg_grid_of(field)) *hash += wadg_grid_of(field)->summary.digest;
}

static json_t *as_text(uint64_t hash) { return json_sprintf("%016" PRIx64, hash); }

/* Against impedances of -1, a wall that follows the material differs from any that does not. */
static json_t *hash_walls(const wadg_scene *scene) {
  const wadg_mesh *mesh = scene->mesh;
  const wadg_solver_info *info = wadg_solver_describe(scene->solver);
  uint64_t hash = 0;
  for (int face = 0; face < mesh->element_count * wadg_topology_of(mesh->shape)->faces; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    double beyond[2] = {0};
    wadg_solver_wall(scene->solver, info->physics->wall_of ? info->physics->wall_of[face] : 0,
                     (double[]){-1, -1}, beyond);
    hash += (uint64_t)face;
    for (int family = 0; family < info->families; family++) absorb(&hash, beyond[family]);
  }
  return as_text(hash);
}

static uint64_t hash_source(const wadg_problem *problem, const wadg_physics *physics, int source) {
  uint64_t hash =
      XXH64(problem->sources[source].position, sizeof problem->sources[source].position, 0);
  const wadg_load load = physics->loads ? physics->loads[source] : (wadg_load){0};
  if (load.name) hash = XXH64(load.name, strlen(load.name), hash);
  for (int i = 0; load.name && i < load.count; i++) absorb(&hash, load.components[i]);
  return hash;
}

static uint64_t hash_side(const double position[3], const wadg_side *side) {
  if (!side->group && wadg_dot(3, side->direction, side->direction) == 0) return 0;
  uint64_t hash =
      XXH64(position, 3 * sizeof *position, side->group ? (uint64_t)side->group->tag : 0);
  for (int d = 0; d < 3; d++) absorb(&hash, side->direction[d]);
  return hash;
}

static json_t *hash_sides(const wadg_problem *problem) {
  uint64_t sum = 0;
  for (int s = 0; problem->source_sides && s < problem->source_count; s++)
    sum += hash_side(problem->sources[s].position, &problem->source_sides[s]);
  for (int r = 0; problem->receiver_sides && r < problem->receiver_count; r++)
    sum += hash_side(problem->receivers[r], &problem->receiver_sides[r]);
  return as_text(sum);
}

/* The parts that are not a material's keys. */
static const char *const named_parts[][2] = {
    {"equation", "the equation"},         {"walls", "the walls"},
    {"sources", "the sources"},           {"signals", "the sources' signals"},
    {"curvature", "the curved geometry"}, {"tau", "tau"},
    {"sides", "the points' sides"}};

static const char *describe_part(const char *key) {
  for (int i = 0; i < WADG_COUNT(named_parts); i++)
    if (strcmp(key, named_parts[i][0]) == 0) return named_parts[i][1];
  return NULL;
}

/* A hash for each key that any medium has. */
typedef struct {
  int count;
  const char *names[64];
  uint64_t hashes[64];
} material_hashes;

static void absorb_medium(material_hashes *all, const wadg_quantities *medium, const double x[3]) {
  for (const wadg_quantity *item = medium->items; item < medium->items + medium->count; item++) {
    int key = 0;
    while (key < all->count && strcmp(all->names[key], item->name) != 0) key++;
    if (key == WADG_COUNT(all->names)) key--;
    if (key == all->count) all->names[all->count++] = item->name;
    for (int i = 0; i < item->count; i++) absorb_field(&all->hashes[key], &item->values[i], x, 0);
  }
}

/* How far an element's centre is from the mean of its vertices, over its size. */
static double curvature_of(const wadg_sampler *points, int element) {
  const wadg_mesh *mesh = points->mesh;
  const int vertices = points->count - 1;
  double low[3], high[3], sum = 0;
  for (int d = 0; mesh->curved[element] >= 0 && d < points->dimension; d++) {
    double centre = 0;
    for (int v = 0; v < vertices; v++)
      centre +=
          (mesh->positions[(size_t)wadg_element_vertices(mesh, element)[v] * points->dimension +
                           d] -
           points->position[d * points->count]) /
          vertices;
    sum += centre * centre;
  }
  return sum > 0 ? sqrt(sum) / wadg_mesh_bounds(mesh, element, low, high) : 0;
}

typedef struct {
  wadg_sampler of_shape[WADG_MOST_SHAPES];
} landmarks;

static void release_landmarks(landmarks *self) {
  for (int s = 0; s < WADG_MOST_SHAPES; s++) wadg_sampler_destroy(&self->of_shape[s]);
}

static wadg_status describe_medium(const wadg_scene *scene, json_t *parts, wadg_error *error) {
  const wadg_solver_info *info = wadg_solver_describe(scene->solver);
  const wadg_problem *problem = scene->problem;
  const wadg_mesh *mesh = scene->mesh;
  WADG_CLEANUP(release_landmarks) landmarks marks = {0};
  for (int s = 0; s < wadg_shape_count(mesh); s++)
    WADG_TRY(wadg_landmarks_create(mesh, wadg_shape_at(mesh, s), 0.5, &marks.of_shape[s], error));
  WADG_SCRATCH(uint64_t, of_sources, problem->source_count);
  WADG_SCRATCH(int, profiles, problem->source_count);
  int profile_count = 0;
  for (int s = 0; s < problem->source_count; s++) {
    if (problem->sources[s].profile.evaluate) profiles[profile_count++] = s;
    of_sources[s] = hash_source(problem, info->physics, s);
  }
  material_hashes materials = {0};
  uint64_t places = 0;
  double curvature = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    const wadg_quantities *medium =
        &info->physics->media[problem->material_of ? problem->material_of[e] : 0];
    wadg_sampler *points = &marks.of_shape[wadg_shape_number(mesh, e)];
    wadg_sampler_place(points, e, false);
    curvature += curvature_of(points, e);
    for (int p = 0; p < points->count; p++) {
      double x[3];
      wadg_sampler_position(points, p, x);
      absorb_medium(&materials, medium, x);
      for (int i = 0; i < profile_count; i++)
        absorb_field(&of_sources[profiles[i]], &problem->sources[profiles[i]].profile, x, 0);
    }
  }
  for (int s = 0; s < problem->source_count; s++) places += of_sources[s];
  for (int i = 0; i < materials.count; i++) {
    char key[64];
    snprintf(key, sizeof key, "%s%s", materials.names[i],
             describe_part(materials.names[i]) ? " " : "");
    json_object_set_new(parts, key, as_text(materials.hashes[i]));
  }
  json_object_update_new(parts, json_pack("{s:s, s:o, s:o, s:f, s:f, s:o}", "equation",
                                          info->equation_digest, "walls", hash_walls(scene),
                                          "sources", as_text(places), "curvature", curvature, "tau",
                                          scene->method->tau, "sides", hash_sides(problem)));
  return WADG_OK;
}

/* A sum, because the order of the sources does not matter. */
static json_t *hash_signals(const wadg_problem *problem, double time) {
  uint64_t sum = 0;
  for (const wadg_source *source = problem->sources;
       source < problem->sources + problem->source_count; source++) {
    uint64_t hash = XXH64(source->position, sizeof source->position, 0);
    for (int i = 1; i <= EVEN_TIMES + HALVED_TIMES; i++)
      absorb_field(&hash, &source->signal, source->position,
                   time / EVEN_TIMES * (i <= EVEN_TIMES ? i - 1 / M_PI : ldexp(1, EVEN_TIMES - i)));
    sum += hash;
  }
  return as_text(sum);
}

wadg_status wadg_take_fingerprint(const wadg_scene *scene, double time, json_t **fingerprint,
                                  wadg_error *error) {
  if (!*fingerprint) WADG_CHECK_MEMORY(*fingerprint = json_object());
  if (!json_object_size(*fingerprint)) WADG_TRY(describe_medium(scene, *fingerprint, error));
  json_object_set_new(*fingerprint, "signals", hash_signals(scene->problem, time));
  return WADG_OK;
}

static bool has_changed(const json_t *before, const json_t *now, const char *key) {
  const json_t *was = json_object_get(before, key), *is = json_object_get(now, key);
  const double gap = fabs(json_number_value(was) - json_number_value(is));
  return was &&
         !(json_is_number(was) ? gap <= 1e-9 + 1e-6 * json_number_value(was) : json_equal(was, is));
}

void wadg_compare_fingerprints(const json_t *before, const json_t *now, char *changes,
                               size_t size) {
  *changes = '\0';
  for (void *at = json_object_iter((json_t *)before); at;
       at = json_object_iter_next((json_t *)before, at)) {
    const char *key = json_object_iter_key(at);
    if (!describe_part(key) && has_changed(before, now, key))
      wadg_append(changes, size, "%sthe materials' %s", *changes ? ", " : "", key);
  }
  for (int i = 0; i < WADG_COUNT(named_parts); i++) {
    /* A signal's hash holds its source's place. */
    const bool is_implied =
        strcmp(named_parts[i][0], "signals") == 0 && has_changed(before, now, "sources");
    if (has_changed(before, now, named_parts[i][0]) && !is_implied)
      wadg_append(changes, size, "%s%s", *changes ? ", " : "", named_parts[i][1]);
  }
}
