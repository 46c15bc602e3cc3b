/* What a user should hear about a model before waiting for its result. */
#include "case/case_grids.h"
#include "case/waveform.h"
#include "simulation.h"

#include <inttypes.h>
#include <wadg/cubes.h>

/* `is_cut` says whether a cut element's mixed speed is what makes it the quickest. */
static wadg_status find_step_limit(const wadg_mesh *mesh, const wadg_solver_info *info,
                                   wadg_step_limit *limit, bool *is_cut, wadg_error *error) {
  const int cut = info->limiting_cut_element;
  WADG_SCRATCH(double, speeds, mesh->element_count);
  memcpy(speeds, info->fastest, mesh->element_count * sizeof *speeds);
  if (cut >= 0) speeds[cut] = info->limiting_cut_speed;
  WADG_TRY(wadg_mesh_step_limit(mesh, speeds, limit, error));
  *is_cut = limit->element == cut;
  return WADG_OK;
}

static int medium_in(const wadg_case *the_case, int element) {
  return the_case->problem.material_of ? the_case->problem.material_of[element] : 0;
}

wadg_status wadg_advise_on_elements(const wadg_case *the_case, const wadg_solver *solver,
                                    wadg_step_limit *limit, wadg_error *error) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  const wadg_mesh *mesh = the_case->problem.mesh;
  if (info->rank != 0) return WADG_OK;
  char text[512];
  bool is_cut = false;
  WADG_TRY(find_step_limit(mesh, info, limit, &is_cut, error));
  wadg_describe_step_limit(mesh, limit, text, sizeof text);
  if (is_cut)
    wadg_append(
        text, sizeof text,
        " at most. A material interface cuts it, and its light and stiff parts together act "
        "as a speed of up to %.3g, where its fastest wave has %.3g",
        info->limiting_cut_speed, info->fastest[limit->element]);
  wadg_say("Step: %s\n", text);
  if (!info->cut_elements) return WADG_OK;
  double low[3], high[3];
  wadg_mesh_bounds(mesh, info->first_cut_element, low, high);
  const char *of_grid =
      wadg_has_linear_grid(the_case, medium_in(the_case, info->first_cut_element))
          ? ". A linear grid spreads a jump over one of its cells, even across a face: give the "
            "material's grids interpolation = \"nearest\", with the faces midway between their "
            "points"
          : "";
  wadg_say("wadg: warning: a material interface cuts through %d element%s, such as element %" PRId64
           " near (%.8g, %.8g, %.8g). "
           "It is smeared over them, and the result is accurate to first order at best: put the "
           "interface on the mesh's faces%s\n",
           info->cut_elements, info->cut_elements == 1 ? "" : "s",
           mesh->tags[info->first_cut_element], (low[0] + high[0]) / 2, (low[1] + high[1]) / 2,
           mesh->plane + (low[2] + high[2]) / 2, of_grid);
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

/* Cubes need a model and not a mesh, and take neither the strong form nor exact masses. */
static bool could_have_cubes(const wadg_case *the_case) {
  const wadg_settings *settings = &the_case->settings;
  return !wadg_is_tensor(the_case->problem.mesh->shape) && !wadg_places_cubes(settings) &&
         (!settings->mesh || wadg_is_model(settings->mesh)) && !settings->curve &&
         strcmp(settings->request.form, "strong") != 0 &&
         !(settings->mass && strcmp(settings->mass, "exact") == 0);
}

void wadg_advise_on_cubes(const wadg_case *the_case, const wadg_solver *solver) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  const wadg_settings *settings = &the_case->settings;
  const bool has_levels = wadg_is_fast(settings) && settings->levels != 1 && settings->tau >= 0.5;
  double gain = 1;
  if (info->rank == 0 && could_have_cubes(the_case) &&
      wadg_mesh_gain_of_cubes(the_case->problem.mesh, info->fastest, settings->request.order,
                              has_levels, &gain, NULL) == WADG_OK &&
      gain > 3)
    wadg_say("Hint: --element mixed would shorten this run about %.0f times\n", gain);
}

void wadg_report_signal_files(const wadg_case *the_case) {
  enum { MOST_LISTED = 8 };
  const wadg_lines files = the_case->signal_files;
  for (int i = 0; i < WADG_MIN(files.count, MOST_LISTED); i++)
    wadg_say("Signal: %s\n", files.items[i]);
  if (files.count > MOST_LISTED)
    wadg_say("Signal: and %d more files, which --json lists\n", files.count - MOST_LISTED);
}

/* The share of a recording's absolute integral that comes before t = 0. */
static double share_before_start(const wadg_waveform *signal) {
  const gsl_spline *samples = signal->recording->spline;
  double area = 0;
  for (size_t i = 1; i < samples->size && wadg_break_at(signal, i) <= 0; i++)
    area +=
        (samples->x[i] - samples->x[i - 1]) * (fabs(samples->y[i - 1]) + fabs(samples->y[i])) / 2;
  return area > 0 ? area / signal->recording->area : 0;
}

void wadg_advise_on_timing(const wadg_case *the_case) {
  const double end = the_case->settings.end_time;
  int count = 0, late = 0, cut = -1;
  double earliest = INFINITY;
  for (int s = 0; s < the_case->problem.source_count; s++) {
    const wadg_waveform *signal = wadg_waveform_of(&the_case->given_sources[s].signal);
    if (!signal) continue;
    earliest = fmin(earliest, wadg_break_at(signal, 0));
    late += wadg_break_at(signal, 0) > end;
    if (signal->recording && share_before_start(signal) > 0.01 && count++ == 0) cut = s;
  }
  if (end > 0 && late && late == the_case->problem.source_count)
    wadg_say(
        "wadg: warning: no source sounds before t = %g, and the run ends at %g; check the unit of "
        "the delays\n",
        earliest, end);
  if (count)
    wadg_say(
        "wadg: warning: %.0f%% of the signal of source %d%s comes before t = 0, and is not played; "
        "give it a delay\n",
        100 * share_before_start(wadg_waveform_of(&the_case->given_sources[cut].signal)), cut + 1,
        count > 1 ? ", among others," : "");
}

static void warn_of_periodic_walls(const wadg_case *the_case) {
  const wadg_mesh *mesh = the_case->problem.mesh;
  for (int g = 0; mesh->periodic_faces && g < mesh->group_count; g++) {
    int periodic = 0;
    for (int i = 0; the_case->is_wall[g] && i < mesh->groups[g].count; i++)
      periodic += wadg_mesh_is_periodic(mesh, mesh->groups[g].members[i]);
    if (periodic)
      wadg_say(
          "wadg: warning: walls names '%s', but %d of its %d faces are periodic in the mesh, "
          "and stay so. For a wall there, remove the mesh's Periodic; to keep the period, take "
          "those faces out of the group\n",
          mesh->groups[g].name, periodic, mesh->groups[g].count);
  }
}

void wadg_advise_on_walls(const wadg_case *the_case, const wadg_solver *solver) {
  const wadg_mesh *mesh = the_case->problem.mesh;
  const wadg_physics *physics = wadg_solver_describe(solver)->physics;
  int by_default = 0, wall = 0;
  for (int face = 0; face < mesh->element_count * wadg_topology_of(mesh->shape)->faces; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    const int own = physics->wall_of ? physics->wall_of[face] : 0;
    if (!the_case->group_of_wall || the_case->group_of_wall[own] < 0) by_default++, wall = own;
  }
  if (by_default)
    wadg_say("Walls: %d faces take the %s default, '%s'\n", by_default,
             the_case->group_of_wall ? "case's" : "equation's", physics->walls[wall].name);
  if (the_case->interior_walls)
    wadg_say("Walls: %d interior faces are walls on both sides\n", the_case->interior_walls);
  warn_of_periodic_walls(the_case);
}

static const char *material_in(const wadg_case *the_case, int element) {
  return wadg_name_of_medium(the_case, medium_in(the_case, element));
}

static void describe_side(const wadg_case *the_case, const wadg_two_sided *point, char *text,
                          size_t size) {
  const double *to = point->direction;
  const char *own = material_in(the_case, point->element),
             *other =
                 point->across_interface < 0 ? own : material_in(the_case, point->across_interface);
  wadg_append(text, size, "\n  ");
  wadg_name_point(&the_case->problem, point->is_source, point->number, text, size);
  if (point->across_interface >= 0 && point->is_source) {
    wadg_append(text, size, " is split between both sides of an interface");
    if (own != other) wadg_append(text, size, ", '%.60s' and '%.60s'", own, other);
    if (point->across_wall < 0) return;
    wadg_append(text, size, ", and");
  }
  wadg_append(text, size, " takes the side of %s towards (%.2g, %.2g, %.2g)",
              point->across_wall >= 0 ? "a wall" : "an interface", round(100 * to[0]) / 100 + 0,
              round(100 * to[1]) / 100 + 0, round(100 * to[2]) / 100 + 0);
  if (the_case->group_of_medium) wadg_append(text, size, ", in '%.60s'", own);
}

void wadg_advise_on_sides(const wadg_case *the_case, const wadg_solver *solver) {
  enum { MOST_LISTED = 6 };
  const wadg_solver_info *info = wadg_solver_describe(solver);
  const int count = info->two_sided_count;
  char list[MOST_LISTED * 512] = "";
  for (int i = 0; i < WADG_MIN(count, MOST_LISTED); i++)
    describe_side(the_case, &info->two_sided[i], list, sizeof list);
  if (info->moved_points)
    wadg_say("Sides: %d point%s just beyond the chosen side, and moved onto it by up to %.2g\n",
             info->moved_points, info->moved_points == 1 ? " was" : "s were", info->farthest_move);
  if (count)
    wadg_say("wadg: warning: %d %s on a two-sided wall or an interface, where the fields jump. "
             "Choose a side with group = NAME or side = {x, y, z}:%s%s\n",
             count, count == 1 ? "point lies" : "points lie", list,
             count > MOST_LISTED ? "\n  and more" : "");
}
