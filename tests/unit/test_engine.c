/* The engine on its own, with several kernel sets. */
#include "state/solver_state.h"
#include "testing.h"

static wadg_error failure;

/* A solver with nothing but a compiled set, which is all that a descriptor needs. */
static wadg_solver *compile(wadg_device *device, const char *geometry, int order, int lane_bytes) {
  const wadg_request request = {.order = order,
                                .form = "strong-weak",
                                .element = "tri",
                                .target = "c",
                                .precision = "f64",
                                .geometry = geometry,
                                .geometry_order = 3,
                                .lane_bytes = lane_bytes};
  wadg_solver *self = wadg_allocate(1, sizeof *self);
  wadg_sources sources = {0};
  assert_non_null(self);
  self->device = device, self->info.device = wadg_device_describe(device);
  assert_int_equal(wadg_generate(&request, &sources, &failure), WADG_OK);
  assert_int_equal(wadg_set_create(sources.count, sources.files, &self->spaces->set, &failure),
                   WADG_OK);
  assert_int_equal(wadg_host_create(device, self->spaces->set, &self->spaces->host, &failure),
                   WADG_OK);
  wadg_sources_destroy(&sources);
  return self;
}

static void release(wadg_solver *self) {
  self->device = NULL;
  wadg_solver_destroy(&self);
}

static wadg_status unit_material(void *user, const material_site *site, double *given,
                                 wadg_error *unused) {
  (void)user, (void)site, (void)unused;
  given[0] = given[1] = 1;
  return WADG_OK;
}

static wadg_status sine(void *user, int source, double time, double *value, wadg_error *unused) {
  (void)user, (void)source, (void)unused;
  *value = sin(3 * time);
  return WADG_OK;
}

/* The pressure beside the wall of a disk, a while after a source has started at its centre. */
static wadg_status run(wadg_engine *engine, int count, wadg_solver **sets, double *pressure,
                       wadg_error *error) {
  static const engine_medium medium = {0, 2, false};
  static const engine_wall wall = {1, 0};
  static const engine_point source = {.position = {0.03, 0.01}},
                            receiver = {.position = {0.99, 0.02}};
  static const source_load load = {.of_field = {1}};
  wadg_descriptor descriptors[2];
  for (int i = 0; i < count; i++) descriptors[i] = wadg_describe_set(sets[i]->spaces);
  engine->problem = (engine_problem){.medium_count = 1,
                                     .media = &medium,
                                     .material = unit_material,
                                     .walls = &wall,
                                     .source_count = 1,
                                     .receiver_count = 1,
                                     .load_count = 1,
                                     .sources = &source,
                                     .receivers = &receiver,
                                     .loads = &load,
                                     .signal = sine};
  engine->method.tau = 1, engine->ranks.count = 1, engine->device = wadg_describe_device(sets[0]);
  WADG_TRY(wadg_engine_start(engine, count, descriptors, error));
  WADG_TRY(wadg_prepare_materials(engine, 0, error));
  WADG_TRY(wadg_locate_points(engine, error));
  WADG_TRY(wadg_engine_survey(engine, error));
  WADG_TRY(wadg_assign_levels(engine, error));
  WADG_TRY(wadg_lay_out(engine, error));
  WADG_TRY(wadg_fill_batches(engine, error));
  WADG_TRY(wadg_engine_tabulate_points(engine, error));
  for (int i = 0; i < count; i++)
    if (!sets[i]->spaces->program)
      WADG_TRY(wadg_program_create(sets[i]->device, sets[i]->spaces->set, NULL, "",
                                   &sets[i]->spaces->program, error));
  for (int step = 0; step < 300; step++)
    WADG_TRY(wadg_step_and_listen(engine, step * 0.005, 0.005, (listening){0}, error));
  double values[3];
  WADG_TRY(wadg_listen_now(engine, values, error));
  *pressure = values[0];
  return WADG_OK;
}

static wadg_status try_sets(const wadg_mesh *mesh, wadg_solver *first, wadg_solver *second,
                            double *pressure) {
  wadg_engine *engine = wadg_allocate(1, sizeof *engine);
  assert_non_null(engine);
  engine->mesh = mesh;
  const wadg_status status =
      run(engine, second ? 2 : 1, (wadg_solver *[]){first, second}, pressure, &failure);
  wadg_engine_release(engine);
  free(engine);
  return status;
}

static void kinds_of_batch_come_from_several_sets(void **state) {
  (void)state;
  wadg_device *device = NULL;
  wadg_mesh *mesh = NULL;
  assert_int_equal(
      wadg_device_open(&(wadg_device_options){.backend = "cpu", .threads = 1}, &device, &failure),
      WADG_OK);
  assert_int_equal(wadg_mesh_ball(WADG_TRI, 3, 0.3, &mesh, &failure), WADG_OK);
  assert_in_range(mesh->curved_count, 1, mesh->element_count - 1);
  wadg_solver *planar = compile(device, "planar", 3, 16),
              *curved = compile(device, "curved", 3, 64), *both = compile(device, "both", 3, 16),
              *lower = compile(device, "planar", 2, 64);
  double from_one = 0, from_two = 0;
  assert_int_equal(try_sets(mesh, curved, NULL, &from_one), WADG_OK);
  assert_int_equal(try_sets(mesh, curved, both, &from_two), WADG_OK);
  assert_true(fabs(from_one) > 0.1 && fabs(from_two - from_one) < 1e-11);
  assert_int_equal(try_sets(mesh, planar, NULL, &from_one), WADG_ERROR_INPUT);
  assert_non_null(strstr(failure.message, "is curved, and the set is for planar ones"));
  assert_int_equal(try_sets(mesh, planar, curved, &from_one), WADG_ERROR_INPUT);
  assert_non_null(strstr(failure.message, "must have the same face points"));
  assert_int_equal(try_sets(mesh, curved, lower, &from_one), WADG_ERROR_INPUT);
  assert_non_null(strstr(failure.message, "must have the same ORDER"));
  release(planar), release(curved), release(both), release(lower);
  wadg_mesh_destroy(&mesh);
  wadg_device_destroy(&device);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(kinds_of_batch_come_from_several_sets)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
