/* Translates the solver's problem into the engine's. */
#include "setup.h"

static wadg_status evaluate_material(void *user, const material_site *site, double *given,
                                     wadg_error *error) {
  const wadg_solver *solver = user;
  const engine_medium *medium = wadg_medium_in(&solver->engine, site->element);
  const wadg_field *values = solver->model.values[medium - solver->model.media];
  for (int i = 0; i < medium->count; i++)
    WADG_TRY(wadg_field_at(&values[i], site->position, 0, &given[i], error));
  return WADG_OK;
}

static wadg_status evaluate_signal(void *user, int number, double time, double *value,
                                   wadg_error *error) {
  const wadg_source *source = &((const wadg_solver *)user)->problem.sources[number];
  return wadg_field_at(&source->signal, source->position, time, value, error);
}

static engine_point point_of(const wadg_problem *problem, bool is_source, int number) {
  const wadg_side *sides = is_source ? problem->source_sides : problem->receiver_sides;
  const double *x = is_source ? problem->sources[number].position : problem->receivers[number];
  return (engine_point){{x[0], x[1], x[2]},
                        sides ? sides[number] : (wadg_side){{0}, NULL},
                        !is_source && problem->receiver_names ? problem->receiver_names[number]
                                                              : NULL,
                        is_source && problem->sources[number].profile.evaluate};
}

void wadg_name_point(const wadg_problem *problem, int is_source, int number, char *text,
                     size_t size) {
  const engine_point point = point_of(problem, is_source, number);
  wadg_describe_point(&point, is_source, number, text, size);
}

wadg_status wadg_pose_problem(wadg_solver *solver, wadg_error *error) {
  const wadg_problem *problem = &solver->problem;
  model *own = &solver->model;
  WADG_TRY(wadg_model_create(problem, &solver->engine.equation, own, error));
  engine_point *sources = NULL, *receivers = NULL;
  WADG_ALLOCATE_IN(&own->pool, sources, problem->source_count);
  WADG_ALLOCATE_IN(&own->pool, receivers, problem->receiver_count);
  WADG_ALLOCATE_IN(&own->pool, solver->profiles, problem->source_count);
  for (int s = 0; s < problem->source_count; s++) sources[s] = point_of(problem, true, s);
  for (int r = 0; r < problem->receiver_count; r++) receivers[r] = point_of(problem, false, r);
  solver->profiled_element = -1;
  solver->engine.problem =
      (engine_problem){.user = solver,
                       .medium_count = own->physics.medium_count,
                       .media = own->media,
                       .medium_of = own->physics.medium_count > 1 ? problem->material_of : NULL,
                       .material = evaluate_material,
                       .walls = own->walls,
                       .wall_of = own->physics.wall_of,
                       .source_count = problem->source_count,
                       .receiver_count = problem->receiver_count,
                       .load_count = own->load_count,
                       .sources = sources,
                       .receivers = receivers,
                       .loads = own->loads,
                       .signal = evaluate_signal,
                       .spread = wadg_spread_profile};
  return WADG_OK;
}

void wadg_solver_wall(const wadg_solver *solver, int wall, const double *own, double *other) {
  solver->engine.equation.wall(solver->model.walls[wall].kind, solver->model.walls[wall].value, own,
                               other);
}
