/* What a user should hear about a model before waiting for its result. */
#include "simulation.h"

#include <inttypes.h>

/* Points per wavelength at a signal's root-mean-square frequency, counting N + 1 to an edge. Below
   the first, its higher frequencies do not travel; at the second, errors are a few per cent. */
static const double FEWEST_POINTS = 5, ENOUGH_POINTS = 10;
static const double MOST_UNRESOLVED = 0.3;

wadg_status wadg_advise_on_elements(const wadg_mesh *mesh, const wadg_solver *solver,
                                    wadg_step_limit *limit, wadg_error *error) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  if (info->rank != 0) return WADG_OK;
  char text[256];
  WADG_TRY(wadg_mesh_step_limit(mesh, info->fastest, limit, error));
  wadg_describe_step_limit(mesh, limit, text, sizeof text);
  wadg_say("Step: %s\n", text);
  if (!info->cut_elements) return WADG_OK;
  double low[3], high[3];
  wadg_mesh_bounds(mesh, info->first_cut_element, low, high);
  wadg_say("wadg: warning: a material interface cuts through %d element%s, such as element %" PRId64
           " near (%.6g, %.6g, %.6g). "
           "It is smeared over them, and the result is accurate to first order at best: put the "
           "interface on the mesh's faces\n",
           info->cut_elements, info->cut_elements == 1 ? "" : "s",
           mesh->tags[info->first_cut_element], (low[0] + high[0]) / 2, (low[1] + high[1]) / 2,
           mesh->plane + (low[2] + high[2]) / 2);
  return WADG_OK;
}

/* How many times sooner --fast would end, by the ratios measured in docs/performance.md. */
static double gain_of_fast(const wadg_case *the_case, const wadg_solver_info *info) {
  const wadg_mesh *mesh = the_case->problem.mesh;
  const double curved = (double)mesh->curved_count / mesh->element_count;
  const bool changes_form = the_case->has_piola && !the_case->form_is_given;
  const double of_form = changes_form && curved > 0 ? 1.4 + 0.6 * curved : 1,
               of_method = the_case->settings.tau >= 1    ? 1.8
                           : the_case->settings.tau < 0.5 ? 1.3
                                                          : 1;
  return of_form * of_method * info->local_gain;
}

void wadg_advise_on_stepping(const wadg_case *the_case, const wadg_solver *solver) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  char sizes[WADG_MAX_LEVELS * 16] = "";
  for (int l = 0; l < info->levels; l++)
    wadg_append(sizes, sizeof sizes, "%s%d", l ? ", " : "", info->level_sizes[l]);
  if (info->levels > 1)
    wadg_say("Levels: %d, of %s elements from the shortest step up; about %.1f times less work "
             "than global steps\n",
             info->levels, sizes, info->local_gain);
  else if (wadg_is_fast(&the_case->settings))
    wadg_say("Levels: 1, since %s\n", the_case->settings.levels == 1 ? "no more are allowed"
                                      : the_case->settings.tau < 0.5
                                          ? "local steps need a tau of 0.5 or more"
                                          : "local steps would not pay");
  else if (gain_of_fast(the_case, info) > 3)
    wadg_say("Hint: --fast would shorten this run about %.0f times\n",
             gain_of_fast(the_case, info));
}

typedef struct {
  double size, speed;
} coarseness;

static double crossing_time(coarseness of) { return of.size / of.speed; }

/* The size is the mean length of the edges. */
static coarseness coarseness_of(const wadg_mesh *mesh, const double *speeds, int element) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int *vertices = mesh->vertices + element * topology->vertices;
  double sum = 0, edges = 0;
  for (int a = 0; a < topology->vertices; a++)
    for (int b = 0; b < a; b++) {
      if (mesh->shape == WADG_QUAD && (a - b) % 2 == 0) continue;
      double squared = 0;
      for (size_t d = 0, n = topology->dimension; d < n; d++)
        squared +=
            pow(mesh->positions[vertices[a] * n + d] - mesh->positions[vertices[b] * n + d], 2);
      sum += sqrt(squared), edges++;
    }
  return (coarseness){sum / edges, speeds[element]};
}

double wadg_usual_sample(const wadg_mesh *mesh, const wadg_solver *solver, int order) {
  double shortest = INFINITY;
  for (int e = 0; e < mesh->element_count; e++)
    shortest = fmin(shortest,
                    crossing_time(coarseness_of(mesh, wadg_solver_describe(solver)->fastest, e)));
  const double most = shortest / (order + 1) / 2, decade = pow(10, floor(log10(most)));
  return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
}

static int compare_coarseness(const void *left, const void *right) {
  const double a = crossing_time(*(const coarseness *)left),
               b = crossing_time(*(const coarseness *)right);
  return (a > b) - (a < b);
}

/* The element than which half of the volume is coarser. A coarse sponge layer is no fault. */
static wadg_status find_typical(const wadg_mesh *mesh, const double *slowest, coarseness *typical,
                                wadg_error *error) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  WADG_SCRATCH(coarseness, all, mesh->element_count);
  double volume = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    all[e] = coarseness_of(mesh, slowest, e);
    volume += pow(all[e].size, dimension) / 2;
  }
  qsort(all, mesh->element_count, sizeof *all, compare_coarseness);
  for (int e = 0; e < mesh->element_count && volume > 0; e++)
    volume -= pow((*typical = all[e]).size, dimension);
  return WADG_OK;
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

static void warn_of_frequency(int source, int others, double frequency, coarseness at, int order) {
  const double wavelength = at.speed / frequency,
               needed = ceil(ENOUGH_POINTS * at.size / wavelength) - 1;
  char more[64] = "", or_order[64] = "";
  if (others) snprintf(more, sizeof more, ", nor %d more", others);
  if (needed <= WADG_MAX_ORDER)
    snprintf(or_order, sizeof or_order, ", or order %.0f on this mesh", needed);
  wadg_say("wadg: warning: the mesh cannot resolve source %d%s: at its frequency of about %.3g, "
           "elements of size %.3g have "
           "%.2g points per wavelength at order %d. A size of %.2g would do%s\n",
           source + 1, more, frequency, at.size, wavelength * (order + 1) / at.size, order,
           wavelength * (order + 1) / ENOUGH_POINTS, or_order);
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

wadg_status wadg_advise_on_sources(const wadg_case *the_case, const wadg_solver *solver,
                                   double start, double end, double dt, wadg_error *error) {
  enum { MOST_PAIRS = 1 << 20 }; /* over all the functions, of which some are then passed over */
  const wadg_problem *problem = &the_case->problem;
  const wadg_solver_info *info = wadg_solver_describe(solver);
  if (info->rank != 0 || !problem->source_count) return WADG_OK;
  warn_of_profiles(problem, info->sources);
  const int order = the_case->settings.request.order,
            steps = (int)fmin(ceil((end - start) / dt), MOST_PAIRS);
  const int pairs = WADG_MAX(steps, 64);
  const int stride = (int)ceil((double)pairs * problem->source_count / MOST_PAIRS);
  coarseness typical = {1, 1}, worst_at = typical;
  WADG_TRY(find_typical(problem->mesh, info->slowest, &typical, error));
  int unresolved = 0, worst = 0, functions = 0;
  double worst_frequency = 0;
  for (int s = 0; s < problem->source_count; s++) {
    double frequency = the_case->frequencies[s];
    /* A few steps show too little of a function. */
    if (isnan(frequency))
      frequency = functions++ % stride || steps < 8
                      ? 0
                      : sample_frequency(&problem->sources[s], start, end, pairs);
    coarseness at = info->sources[s].element < 0
                        ? typical
                        : coarseness_of(problem->mesh, info->slowest, info->sources[s].element);
    if (crossing_time(typical) > crossing_time(at)) at = typical;
    if (FEWEST_POINTS * frequency * crossing_time(at) <= order + 1) continue;
    if (unresolved++ == 0 ||
        frequency * crossing_time(at) > worst_frequency * crossing_time(worst_at))
      worst = s, worst_frequency = frequency, worst_at = at;
  }
  if (unresolved) warn_of_frequency(worst, unresolved - 1, worst_frequency, worst_at, order);
  return WADG_OK;
}
