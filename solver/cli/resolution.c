/* Which frequencies the mesh and the record resolve, and warnings of sources that have higher ones.
 */
#include "case/case_grids.h"
#include "simulation.h"

/* Points per wavelength at a signal's root-mean-square frequency, counting N + 1 to an edge. Below
   the first, its higher frequencies do not travel; at the second, errors are a few per cent. */
static const double FEWEST_POINTS = 5, ENOUGH_POINTS = 10;
static const double MOST_UNRESOLVED = 0.3;
/* Rows in a period of that frequency. Below this, a pulse's higher frequencies are aliased. */
static const double FEWEST_ROWS = 4;

typedef struct {
  double size, speed;
  int medium; /* of the element */
  wadg_shape shape;
} coarseness;

static double crossing_time(coarseness of) { return of.size / of.speed; }

static bool is_edge(wadg_shape shape, int from, int to) {
  const wadg_topology *topology = wadg_topology_of(shape);
  int axes = 0;
  for (int d = 0; d < 3; d++) axes += topology->vertex[from][d] != topology->vertex[to][d];
  return axes == 1 || !wadg_is_tensor(shape);
}

/* The size is the mean length of the edges. */
static coarseness coarseness_of(const wadg_problem *problem, const double *speeds, int element) {
  const wadg_mesh *mesh = problem->mesh;
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const wadg_topology *topology = wadg_topology_of(shape);
  const int *vertices = wadg_element_vertices(mesh, element);
  double sum = 0, edges = 0;
  for (int a = 0; a < topology->vertices; a++)
    for (int b = 0; b < a; b++) {
      if (!is_edge(shape, a, b)) continue;
      double squared = 0;
      for (size_t d = 0, n = topology->dimension; d < n; d++)
        squared +=
            pow(mesh->positions[vertices[a] * n + d] - mesh->positions[vertices[b] * n + d], 2);
      sum += sqrt(squared), edges++;
    }
  return (coarseness){sum / edges, speeds[element],
                      problem->material_of ? problem->material_of[element] : 0, shape};
}

double wadg_usual_sample(const wadg_problem *problem, const wadg_solver *solver, int order) {
  double shortest = INFINITY;
  for (int e = 0; e < problem->mesh->element_count; e++)
    shortest = fmin(
        shortest, crossing_time(coarseness_of(problem, wadg_solver_describe(solver)->fastest, e)));
  const double most = shortest / (order + 1) / 2, decade = pow(10, floor(log10(most)));
  return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
}

static int by_medium_shape_and_size(const void *left, const void *right) {
  const coarseness *a = left, *b = right;
  if (a->medium != b->medium) return a->medium - b->medium;
  if (a->shape != b->shape) return (int)a->shape - (int)b->shape;
  return (a->size > b->size) - (a->size < b->size);
}

/* The worst of a medium's elements of one shape, which ascend in size. None counts as larger than
   the size that half of their volume has, since a coarse sponge layer is no fault. A slow layer is
   one. */
static coarseness worst_of(const coarseness *first, const coarseness *end, int dimension) {
  double volume = 0, typical = 0;
  for (const coarseness *each = first; each < end; each++) volume += pow(each->size, dimension) / 2;
  for (const coarseness *each = first; each < end && volume > 0; each++)
    volume -= pow(typical = each->size, dimension);
  coarseness worst = *first;
  for (const coarseness *each = first; each < end; each++) {
    const coarseness capped = {fmin(each->size, typical), each->speed, each->medium, each->shape};
    if (crossing_time(capped) > crossing_time(worst)) worst = capped;
  }
  return worst;
}

static int worst_first(const void *left, const void *right) {
  const coarseness *a = left, *b = right;
  const double own = crossing_time(*a), other = crossing_time(*b);
  return own != other ? (own < other) - (own > other) : a->medium - b->medium;
}

/* The media that elements have, from the worst resolved to the best. */
typedef struct {
  const wadg_case *the_case;
  int count;
  coarseness *media;
} resolution;

static void release(resolution *self) { free(self->media); }

static wadg_status measure(const wadg_solver_info *info, resolution *self, wadg_error *error) {
  const wadg_problem *problem = &self->the_case->problem;
  const int count = problem->mesh->element_count;
  WADG_ALLOCATE(self->media, count);
  coarseness *all = self->media;
  for (int e = 0; e < count; e++) all[e] = coarseness_of(problem, info->slowest, e);
  qsort(all, count, sizeof *all, by_medium_shape_and_size);
  for (int first = 0, end = 0; first < count; first = end) {
    while (end < count && all[end].medium == all[first].medium &&
           all[end].shape == all[first].shape)
      end++;
    const coarseness worst =
        worst_of(all + first, all + end, wadg_topology_of(problem->mesh->shape)->dimension);
    if (!self->count || all[self->count - 1].medium != worst.medium)
      all[self->count++] = worst;
    else if (crossing_time(worst) > crossing_time(all[self->count - 1]))
      all[self->count - 1] = worst;
  }
  qsort(all, self->count, sizeof *all, worst_first);
  return WADG_OK;
}

static double highest_frequency(const resolution *self, coarseness at) {
  return (self->the_case->settings.request.order + 1) / (FEWEST_POINTS * crossing_time(at));
}

enum { MOST_LISTED = 8, LIST_SIZE = MOST_LISTED * 100 };

static void report_media(const resolution *self, json_t *frequencies) {
  char list[LIST_SIZE] = "";
  for (int m = 0; m < self->count; m++) {
    const char *name = wadg_name_of_medium(self->the_case, self->media[m].medium);
    const double frequency = highest_frequency(self, self->media[m]);
    json_auto_t *key = wadg_json_text(name);
    json_object_set_new(frequencies, json_string_value(key), wadg_json_number(frequency));
    if (m < MOST_LISTED)
      wadg_append(list, sizeof list, "%s%.3g in '%.60s'", m ? ", " : "", frequency, name);
  }
  if (self->count > MOST_LISTED)
    wadg_append(list, sizeof list, ", and no less in %d more groups", self->count - MOST_LISTED);
  wadg_say(
      "Resolved: frequencies up to %s, at %.0f points per wavelength; accurate to half of that\n",
      list, FEWEST_POINTS);
}

/* Pairs of samples at uneven times, so that no frequency hides between the steps. A function that
   fails is left for the run to report, when it gets there. */
static double sample_frequency(const wadg_source *source, double start, double end, int pairs) {
  const double spacing = (end - start) / pairs, interval = spacing / M_PI;
  wadg_spectrum spectrum = {0};
  uint64_t seed = 1;
  for (int i = 0; i < pairs; i++) {
    const double time = start + spacing * (i + 0.6 * wadg_random(&seed));
    double before = 0, after = 0;
    if (source->signal.evaluate(source->signal.user, source->position, time, &before, NULL) !=
            WADG_OK ||
        source->signal.evaluate(source->signal.user, source->position, time + interval, &after,
                                NULL) != WADG_OK)
      break;
    wadg_spectrum_add(&spectrum, before, after, interval);
  }
  return spectrum.duration > 0 ? wadg_spectrum_frequency(&spectrum) : 0;
}

static void warn_of_frequency(const resolution *self, int source, int others, double frequency,
                              coarseness at, bool has_cuts) {
  const int order = self->the_case->settings.request.order;
  const double wavelength = at.speed / frequency,
               needed = ceil(ENOUGH_POINTS * at.size / wavelength) - 1;
  const double size = wavelength * (order + 1) / ENOUGH_POINTS;
  char more[64] = "", shape[16] = "", cure[64] = "", or_order[64] = "", elsewhere[LIST_SIZE] = "";
  /* A mixed mesh's `size` is not that of its cubes, so the cure is a ratio. */
  if (self->the_case->problem.mesh->shapes) {
    snprintf(shape, sizeof shape, "%s ", wadg_topology_of(at.shape)->name);
    snprintf(cure, sizeof cure, "Elements %.2g times smaller", at.size / size);
  } else {
    snprintf(cure, sizeof cure, "A size of %.2g", size);
  }
  if (others) snprintf(more, sizeof more, ", nor %d more", others);
  if (needed <= WADG_MAX_ORDER)
    snprintf(or_order, sizeof or_order, ", or order %.0f on this mesh", needed);
  for (const coarseness *each = self->media;
       each < self->media + WADG_MIN(self->count, MOST_LISTED); each++)
    if (each->medium != at.medium && highest_frequency(self, *each) < frequency)
      wadg_append(elsewhere, sizeof elsewhere, "%s'%.60s'",
                  *elsewhere ? ", " : ". Too coarse also: ",
                  wadg_name_of_medium(self->the_case, each->medium));
  const char *of_grid = has_cuts && wadg_has_linear_grid(self->the_case, at.medium)
                            ? ". Between a fluid and a solid, a linear grid invents slow shear "
                              "waves that no size resolves; interpolation = \"nearest\" does not"
                            : "";
  wadg_say("wadg: warning: the mesh cannot resolve source %d%s: at its frequency of about %.3g, "
           "%selements of size %.3g in '%s', whose slowest wave has a speed of %.3g, have "
           "%.2g points per wavelength at order %d. %s would do%s%s. Lower frequencies "
           "are not harmed%s\n",
           source + 1, more, frequency, shape, at.size,
           wadg_name_of_medium(self->the_case, at.medium), at.speed,
           wavelength * (order + 1) / at.size, order, cure, or_order, elsewhere, of_grid);
}

static void warn_of_mesh(const resolution *self, const wadg_solver_info *info,
                         const double *frequencies) {
  const wadg_problem *problem = &self->the_case->problem;
  coarseness worst_at = self->media[0];
  int unresolved = 0, worst = 0;
  for (int s = 0; s < problem->source_count; s++) {
    coarseness at = self->media[0];
    if (info->sources[s].element >= 0) {
      const coarseness own = coarseness_of(problem, info->slowest, info->sources[s].element);
      if (crossing_time(own) > crossing_time(at)) at = own;
    }
    if (frequencies[s] <= highest_frequency(self, at)) continue;
    if (unresolved++ == 0 ||
        frequencies[s] * crossing_time(at) > frequencies[worst] * crossing_time(worst_at))
      worst = s, worst_at = at;
  }
  if (unresolved)
    warn_of_frequency(self, worst, unresolved - 1, frequencies[worst], worst_at,
                      info->cut_elements > 0);
}

/* The highest that any receiver's element passes. One that holds a source has all of its
 * frequencies. */
static wadg_status find_audible(const resolution *self, const wadg_solver_info *info,
                                double *frequency, wadg_error *error) {
  const wadg_problem *problem = &self->the_case->problem;
  WADG_CLEANUP(wadg_mesh_index_destroy) wadg_mesh_index *index = NULL;
  WADG_TRY(wadg_mesh_index_create(problem->mesh, &index, error));
  WADG_SCRATCH(bool, has_source, problem->mesh->element_count);
  for (int s = 0; s < problem->source_count; s++)
    if (info->sources[s].element >= 0) has_source[info->sources[s].element] = true;
  for (int r = 0; r < problem->receiver_count; r++) {
    const int element = wadg_mesh_index_locate(index, problem->receivers[r], (double[3]){0});
    if (has_source[element]) *frequency = INFINITY;
    *frequency =
        fmax(*frequency, highest_frequency(self, coarseness_of(problem, info->fastest, element)));
  }
  return WADG_OK;
}

static wadg_status warn_of_sample(const resolution *self, const wadg_solver_info *info,
                                  const double *frequencies, wadg_error *error) {
  const double sample = self->the_case->settings.sample;
  int highest = 0;
  for (int s = 0; s < self->the_case->problem.source_count; s++)
    if (frequencies[s] > frequencies[highest]) highest = s;
  double audible = 0;
  if (FEWEST_ROWS * frequencies[highest] * sample > 1)
    WADG_TRY(find_audible(self, info, &audible, error));
  const double frequency = fmin(frequencies[highest], audible);
  if (FEWEST_ROWS * frequency * sample <= 1) return WADG_OK;
  wadg_say("wadg: warning: output.sample = %g gives %.2g rows in a period of source %d, at about "
           "%.3g. The record is not filtered, so frequencies above %.3g will show as lower ones; a "
           "sample of %.2g would do\n",
           sample, 1 / (frequency * sample), highest + 1, frequency, 0.5 / sample,
           0.5 / (FEWEST_ROWS * frequency));
  return WADG_OK;
}

static void warn_of_profiles(const wadg_problem *problem, const wadg_source_info *sources) {
  for (int s = 0; s < problem->source_count; s++) {
    if (sources[s].unresolved <= MOST_UNRESOLVED) continue;
    wadg_say("wadg: warning: the mesh cannot resolve the profile of source %d: %s. Refine the mesh "
             "to the profile's width, or give a position instead\n",
             s + 1,
             sources[s].strength > 0 ? "it is narrower than the elements' points can follow"
                                     : "it is zero at every one of the elements' points");
    return;
  }
}

static void find_frequencies(const wadg_case *the_case, double start, double end, double dt,
                             double *frequencies) {
  enum { MOST_PAIRS = 1 << 20 }; /* over all the functions, of which some are then passed over */
  const wadg_problem *problem = &the_case->problem;
  const int steps = (int)fmin(ceil((end - start) / dt), MOST_PAIRS), pairs = WADG_MAX(steps, 64),
            stride = (int)ceil((double)pairs * problem->source_count / MOST_PAIRS);
  for (int s = 0, functions = 0; s < problem->source_count; s++) {
    frequencies[s] = the_case->frequencies[s];
    /* A few steps show too little of a function. */
    if (isnan(frequencies[s]))
      frequencies[s] = functions++ % stride || steps < 8
                           ? 0
                           : sample_frequency(&problem->sources[s], start, end, pairs);
  }
}

wadg_status wadg_advise_on_resolution(const wadg_case *the_case, const wadg_solver *solver,
                                      double start, double end, double dt, json_t *resolved,
                                      wadg_error *error) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  if (info->rank != 0) return WADG_OK;
  WADG_CLEANUP(release) resolution self = {.the_case = the_case};
  WADG_TRY(measure(info, &self, error));
  report_media(&self, resolved);
  if (!the_case->problem.source_count) return WADG_OK;
  WADG_SCRATCH(double, frequencies, the_case->problem.source_count);
  find_frequencies(the_case, start, end, dt, frequencies);
  warn_of_profiles(&the_case->problem, info->sources);
  warn_of_mesh(&self, info, frequencies);
  return warn_of_sample(&self, info, frequencies, error);
}
