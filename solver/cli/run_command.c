/* wadg run */
#include "case/case_grids.h"
#include "simulation.h"

typedef struct {
  const char *name, *restart;
  wadg_device_choice choice;
  bool split, json;
} run_options;

static wadg_status parse(int count, char **words, run_options *run, wadg_case *the_case,
                         wadg_error *error) {
  wadg_settings *settings = &the_case->settings;
  const wadg_option options[] = {
      WADG_METHOD_OPTIONS(settings->request, settings->under_integrate),
      WADG_MIXED_ELEMENT_OPTION(settings->request),
      WADG_PROGRAM_OPTIONS(run->choice),
      {"--mesh", .text = &settings->mesh},
      {"--size", .number = &settings->size, .lowest = 1e-12, .highest = 1e12},
      {"--curve", .text = &settings->curve, .choices = "sphere|circle"},
      {"--untangle", .flag = &settings->untangle},
      {"--tau", .number = &settings->tau, .lowest = 0, .highest = 1e3},
      {"--mass", .text = &settings->mass, .choices = "wadg|exact"},
      {"--conserve", .flag = &settings->conserve},
      {"--split", .flag = &run->split},
      {"--fast", .flag = &settings->fast},
      {"--stepping", .text = &settings->stepping, .choices = "classic|fast"},
      {"--levels", .integer = &settings->levels, .lowest = 1, .highest = WADG_MAX_LEVELS},
      {"--end-time", .number = &settings->end_time, .lowest = 0, .highest = 1e30},
      {"--steps", .integer = &settings->steps, .lowest = 0, .highest = 2e9},
      {"--dt", .number = &settings->dt, .lowest = 1e-30, .highest = 1e30},
      {"--out", .text = &settings->out},
      {"--every", .number = &settings->every, .lowest = 1e-30, .highest = 1e30},
      {"--sample", .number = &settings->sample, .lowest = 1e-30, .highest = 1e30},
      {"--checkpoint-seconds", .number = &settings->checkpoint_seconds, .lowest = 1e-3,
       .highest = 1e9},
      {"--png", .flag = &settings->png},
      {"--field", .text = &settings->field},
      {"--scale", .number = &settings->scale, .lowest = 1e-300, .highest = 1e300},
      {"--gmsh", .flag = &settings->gmsh},
      {"--no-vtk", .flag = &settings->no_vtk},
      {"--case-seconds", .number = &the_case->limits.seconds, .lowest = 0.01, .highest = 1e9},
      {"--case-gigabytes", .number = &the_case->limits.gigabytes, .lowest = 0.01, .highest = 1e6},
      {"--restart", .text = &run->restart},
      {"--json", .flag = &run->json}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), &run->name, error));
  WADG_REQUIRE(run->name, WADG_ERROR_USAGE,
               "run needs a case: a Lua file, or sphere, disk, box, box-rigid or pulse");
  WADG_REQUIRE(settings->end_time < 0 || settings->steps < 0, WADG_ERROR_USAGE,
               "give either --end-time or --steps");
  WADG_REQUIRE(!settings->mesh || !settings->size || wadg_is_model(settings->mesh),
               WADG_ERROR_USAGE,
               "give either --mesh or --size, unless the mesh is a .geo or STEP file");
  return WADG_OK;
}

typedef struct {
  wadg_outcome outcome;
  double l2_error, seconds_setup;
  wadg_step_limit limit;
} results;

static json_t *list_levels(const wadg_solver_info *info) {
  json_t *sizes = json_array();
  for (int l = 0; l < info->levels; l++)
    json_array_append_new(sizes, json_integer(info->level_sizes[l]));
  return sizes;
}

static json_t *list_lines(wadg_lines lines) {
  json_t *list = json_array();
  for (int i = 0; i < lines.count; i++) json_array_append_new(list, wadg_json_text(lines.items[i]));
  return list;
}

static wadg_status print_json(const wadg_case *the_case, const wadg_solver *solver,
                              const results *result, wadg_error *error) {
  const wadg_mesh *mesh = the_case->problem.mesh;
  const wadg_solver_info *info = wadg_solver_describe(solver);
  const wadg_outcome *outcome = &result->outcome;
  return wadg_print_json(
      json_pack("{s:i, s:i, s:i, s:I, s:s, s:o, s:s, s:i, s:i, s:f, s:f, s:o, s:o, s:f, s:f, s:f, "
                "s:i, s:o, s:o*, s:o, s:s, s:s, s:o, s:f, s:O, s:o, s:o}",
                "elements", mesh->element_count, "curved_elements", mesh->curved_count, "order",
                the_case->settings.request.order, "dofs", (json_int_t)wadg_count_dofs(solver, mesh),
                "backend", info->device->backend, "device", wadg_json_text(info->device->name),
                "parameters", info->parameters, "ranks", info->ranks, "steps", outcome->steps, "dt",
                outcome->dt, "end_time", outcome->end_time, "energy_start",
                wadg_json_number(outcome->energy_start), "energy_end",
                wadg_json_number(outcome->energy_end), "seconds_setup", result->seconds_setup,
                "seconds_stepping", outcome->seconds_stepping, "seconds_output",
                outcome->seconds_output, "interior_walls", the_case->interior_walls, "step_element",
                wadg_json_step_limit(mesh, &result->limit), "l2_error",
                the_case->exact_count ? wadg_json_number(result->l2_error) : NULL, "equation",
                wadg_json_text(info->equation), "form", the_case->settings.request.form, "stepping",
                info->stepping, "levels", list_levels(info), "local_gain",
                info->levels > 1 ? info->local_gain : 1, "resolved_frequencies", outcome->resolved,
                "signal_files", list_lines(the_case->signal_files), "shapes",
                wadg_json_shapes(mesh)),
      error);
}

static void print_text(const wadg_case *the_case, const wadg_solver *solver,
                       const results *result) {
  const wadg_outcome *outcome = &result->outcome;
  if (wadg_rank() != 0) return;
  printf("time      %g, after %d steps of %g\n", outcome->end_time, outcome->steps, outcome->dt);
  printf("energy    %.9e to %.9e\n", outcome->energy_start, outcome->energy_end);
  if (the_case->exact_count) printf("L2 error  %.5e\n", result->l2_error);
  if (outcome->steps_taken)
    printf("speed     %.3g ns per DOF per stage (%.3g s of stepping)\n",
           1e9 * outcome->seconds_stepping /
               (wadg_count_dof_stages(solver, the_case->problem.mesh) * outcome->steps_taken),
           outcome->seconds_stepping);
  if (the_case->settings.out)
    printf("output    %s (%.3g s of writing)\n", the_case->settings.out, outcome->seconds_output);
}

static void report_model(const wadg_case *the_case) {
  for (int i = 0; i < the_case->grid_count; i++) {
    const wadg_case_grid *grid = the_case->grids[i];
    const char *units = grid->array.units;
    if (grid->grid.dimension)
      wadg_say("Grid: %s, %s; values from %.6g to %.6g%s%s\n", grid->name, grid->account,
               grid->summary.lowest, grid->summary.highest, *units ? " " : "", units);
  }
  if (the_case->lowered_points)
    wadg_say(
        "Topography: %d point%s just above the mesh's top, and lowered onto it by up to %.2g\n",
        the_case->lowered_points, the_case->lowered_points == 1 ? " was" : "s were",
        the_case->farthest_lowering);
}

wadg_status wadg_run_command(int count, char **words, wadg_error *error) {
  run_options run = {0};
  WADG_CLEANUP(wadg_case_destroy)
  wadg_case the_case = {.limits.stop_signal = wadg_caught_signal, .settings = WADG_UNSET_SETTINGS};
  const wadg_settings *settings = &the_case.settings;
  WADG_TRY(parse(count, words, &run, &the_case, error));
  WADG_TOGETHER(wadg_case_load(&the_case, run.name, error));
  WADG_REQUIRE(settings->out || !(settings->png || settings->gmsh || settings->every > 0),
               WADG_ERROR_USAGE, "--png, --gmsh and --every need --out DIR");
  WADG_REQUIRE(settings->png || (settings->scale == 0 && !settings->field), WADG_ERROR_USAGE,
               "a scale or a field is for PNG slices, so it needs --png or output.slice");
  /* The lock lasts as long as the process. */
  int lock = -1;
  WADG_TOGETHER(settings->out && wadg_rank() == 0 ? wadg_lock_folder(settings->out, &lock, error)
                                                  : WADG_OK);
  WADG_TRY(wadg_case_read_grids(&the_case, error));
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(wadg_case_mesh(&the_case, run.restart, &mesh, error));
  if (*the_case.mesh_note) wadg_say("wadg: %s\n", the_case.mesh_note);
  const double mesh_read = wadg_seconds();
  WADG_TOGETHER(wadg_case_bind(&the_case, mesh, error));
  for (int i = 0; i < the_case.warnings.count; i++)
    wadg_say("wadg: warning: %s\n", the_case.warnings.items[i]);
  WADG_TOGETHER(wadg_remark_on_mesh(mesh, the_case.is_wall, error));

  wadg_method method = {.request = settings->request,
                        .tau = settings->tau,
                        .conserve = settings->conserve,
                        .split = run.split,
                        .stepping = settings->stepping,
                        .most_levels = settings->levels,
                        .exact_mass = settings->mass && strcmp(settings->mass, "exact") == 0};
  wadg_apply_choice(&run.choice, &method);
  if (settings->fast) wadg_prefer_collocation(mesh, &method);
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = NULL;
  WADG_TRY(wadg_solver_create(&the_case.problem, &method, &solver, error));
  wadg_introduce(solver, mesh, &settings->request);
  json_auto_t *resolved = json_object();
  results result = {.outcome.resolved = resolved};
  wadg_report_signal_files(&the_case);
  report_model(&the_case);
  wadg_advise_on_timing(&the_case);
  wadg_advise_on_walls(&the_case, solver);
  wadg_advise_on_sides(&the_case, solver);
  WADG_TOGETHER(wadg_advise_on_elements(&the_case, solver, &result.limit, error));
  wadg_advise_on_stepping(&the_case, solver);
  wadg_advise_on_cubes(&the_case, solver);
  WADG_TRY(wadg_simulate(&the_case, &method, solver, run.restart, &lock, &result.outcome, error));
  result.seconds_setup = result.outcome.started_stepping - mesh_read;
  for (const wadg_solution *exact = the_case.exact; exact < the_case.exact + the_case.exact_count;
       exact++) {
    double norm = 0;
    WADG_TRY(wadg_solver_field_error(solver, exact->field, &exact->value, result.outcome.end_time,
                                     &norm, error));
    result.l2_error = hypot(result.l2_error, norm);
  }
  wadg_say("%s", "");
  if (run.json) return print_json(&the_case, solver, &result, error);
  print_text(&the_case, solver, &result);
  return WADG_OK;
}
