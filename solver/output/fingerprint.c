/* Sums up a run's physics, so that a restart can tell what has changed. docs/formats.md defines
   each part. Values are hashed as floats, since a double's last bits can differ between machines.
 */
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
}

static json_t *as_text(uint64_t hash) { return json_sprintf("%016" PRIx64, hash); }

static json_t *hash_walls(const wadg_problem *problem) {
  const wadg_mesh *mesh = problem->mesh;
  uint64_t hash = 0;
  for (int face = 0; face < mesh->element_count * wadg_topology_of(mesh->shape)->faces; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    hash += (uint64_t)face;
    absorb(&hash, problem->walls ? problem->walls[face] : WADG_PRESSURE_RELEASE);
  }
  return as_text(hash);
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
          (mesh->positions[(size_t)mesh->vertices[element * vertices + v] * points->dimension + d] -
           points->position[d * points->count]) /
          vertices;
    sum += centre * centre;
  }
  return sum > 0 ? sqrt(sum) / wadg_mesh_bounds(mesh, element, low, high) : 0;
}

static wadg_status describe_medium(const wadg_scene *scene, json_t *parts, wadg_error *error) {
  static const wadg_material unit = {{.constant = 1}, {.constant = 1}};
  const wadg_problem *problem = scene->problem;
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler points = {0};
  WADG_TRY(wadg_landmarks_create(scene->mesh, 0.5, &points, error));
  WADG_SCRATCH(uint64_t, of_sources, problem->source_count);
  WADG_SCRATCH(int, profiles, problem->source_count);
  int profile_count = 0;
  for (int s = 0; s < problem->source_count; s++) {
    if (problem->sources[s].profile.evaluate) profiles[profile_count++] = s;
    of_sources[s] = XXH64(problem->sources[s].position, sizeof problem->sources[s].position, 0);
  }
  uint64_t rho = 0, c = 0, places = 0;
  double curvature = 0;
  for (int e = 0; e < scene->mesh->element_count; e++) {
    const wadg_material *material =
        problem->materials ? &problem->materials[problem->material_of[e]] : &unit;
    wadg_sampler_place(&points, e, false);
    curvature += curvature_of(&points, e);
    for (int p = 0; p < points.count; p++) {
      double x[3];
      wadg_sampler_position(&points, p, x);
      absorb_field(&rho, &material->rho, x, 0);
      absorb_field(&c, &material->c, x, 0);
      for (int i = 0; i < profile_count; i++)
        absorb_field(&of_sources[profiles[i]], &problem->sources[profiles[i]].profile, x, 0);
    }
  }
  for (int s = 0; s < problem->source_count; s++) places += of_sources[s];
  json_object_update_new(parts, json_pack("{s:o, s:o, s:o, s:o, s:f, s:f}", "rho", as_text(rho),
                                          "c", as_text(c), "walls", hash_walls(problem), "sources",
                                          as_text(places), "curvature", curvature, "tau",
                                          scene->method->tau));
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

void wadg_compare_fingerprints(const json_t *before, const json_t *now, char *changes,
                               size_t size) {
  static const char *const parts[][2] = {{"rho", "the materials' rho"},
                                         {"c", "the materials' c"},
                                         {"walls", "the walls"},
                                         {"sources", "the sources"},
                                         {"signals", "the sources' signals"},
                                         {"curvature", "the curved geometry"},
                                         {"tau", "tau"}};
  *changes = '\0';
  for (int i = 0; i < WADG_COUNT(parts); i++) {
    const json_t *was = json_object_get(before, parts[i][0]),
                 *is = json_object_get(now, parts[i][0]);
    const double gap = fabs(json_number_value(was) - json_number_value(is));
    const bool is_same =
        json_is_number(was) ? gap <= 1e-9 + 1e-6 * json_number_value(was) : json_equal(was, is);
    /* A signal's hash holds its source's place. */
    const bool is_implied = strcmp(parts[i][0], "signals") == 0 && strstr(changes, "sources");
    if (was && !is_same && !is_implied)
      wadg_append(changes, size, "%s%s", *changes ? ", " : "", parts[i][1]);
  }
}
