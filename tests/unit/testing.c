#include "testing.h"

wadg_error test_error;
const char *test_backend = "cpu";

void test_fails(const char *file, int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprint_error(format, arguments);
  va_end(arguments);
  print_error("\n");
  _fail(file, line);
  abort();
}

void test_start(int count, char **words) {
  if (count > 1) test_backend = words[1];
  if (count > 2) cmocka_set_test_filter(words[2]);
  if (count > 3) cmocka_set_skip_filter(words[3]);
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = NULL;
  if (wadg_device_open(&(wadg_device_options){.backend = test_backend}, &device, &test_error) !=
      WADG_ERROR_UNAVAILABLE)
    return;
  printf("SKIPPED: %s\n", test_error.message);
  exit(SKIPPED);
}

wadg_device *test_device(wadg_device_options options) {
  wadg_device *device = NULL;
  options.backend = test_backend;
  EXPECT_OK(wadg_device_open(&options, &device, &test_error));
  return device;
}

wadg_set *test_altered_set(wadg_request request, const char *from, const char *to) {
  enum { KERNELS_SOURCE = 2 };
  if (!request.target) request.target = strcmp(test_backend, "cpu") == 0 ? "c" : test_backend;
  if (!request.form) request.form = "strong-weak";
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources sources = {0};
  EXPECT_OK(wadg_generate(&request, &sources, &test_error));
  wadg_file *file = &sources.files[KERNELS_SOURCE];
  for (int i = 0; i < sources.count; i++)
    if (strstr(sources.files[i].name, "_tables.h") && !strstr(file->text, from))
      file = &sources.files[i];
  const char *text = file->text, *at = strstr(text, from);
  if (!at) test_fails(__FILE__, __LINE__, "neither the kernels nor the tables have '%s'", from);
  file->text = wadg_format("%.*s%s%s", (int)(at - text), text, to, at + strlen(from));
  free((char *)text);
  wadg_set *set = NULL;
  EXPECT_OK(wadg_set_create(sources.count, sources.files, &set, &test_error));
  return set;
}

wadg_set *test_set(wadg_request request) { return test_altered_set(request, "", ""); }

wadg_mesh *test_reference_mesh(const char *name) {
  WADG_SCOPED char *path = wadg_format("%s/meshes/%s.msh", WADG_TESTS_FOLDER, name);
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_read(path, &mesh, &test_error));
  return mesh;
}

wadg_method test_method(int order) {
  return (wadg_method){.request = {.order = order, .form = "strong-weak", .precision = "f64"},
                       .device = {.backend = test_backend, .threads = 1},
                       .tau = 1,
                       .parameters = ""};
}

wadg_method test_piola_method(int order) {
  wadg_method method = test_method(order);
  method.request.form = "piola";
  return method;
}

wadg_solver *test_solver(const wadg_problem *problem, wadg_method method) {
  wadg_solver *solver = NULL;
  EXPECT_OK(wadg_solver_create(problem, &method, &solver, &test_error));
  return solver;
}

typedef struct {
  double *all;
  size_t size;
  bool reads;
} copier;

static wadg_status copy_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  (void)error;
  const copier *self = user;
  double *all = self->all + first * self->size;
  memcpy(self->reads ? all : modes, self->reads ? modes : all, count * self->size * sizeof *all);
  return WADG_OK;
}

static size_t element_size(const wadg_solver *solver) {
  return (size_t)wadg_solver_describe(solver)->modes * wadg_solver_describe(solver)->fields;
}

double *test_read(wadg_solver *solver, const wadg_mesh *mesh, size_t *length) {
  *length = element_size(solver) * mesh->element_count;
  copier self = {wadg_allocate(*length, sizeof(double)), element_size(solver), true};
  EXPECT_OK(wadg_solver_read(solver, copy_chunk, &self, &test_error));
  return self.all;
}

void test_write(wadg_solver *solver, const double *modes) {
  EXPECT_OK(wadg_solver_write(
      solver, copy_chunk, &(copier){(double *)modes, element_size(solver), false}, &test_error));
}

double *test_randomise(wadg_solver *solver, const wadg_mesh *mesh, uint64_t seed, size_t *length) {
  double *modes = test_read(solver, mesh, length);
  for (size_t i = 0; i < *length; i++) modes[i] = wadg_random(&seed) - 0.5;
  test_write(solver, modes);
  return modes;
}

double test_energy(wadg_solver *solver) {
  double energy = 0;
  EXPECT_OK(wadg_solver_energy(solver, &energy, &test_error));
  return energy;
}

/* E is quadratic, so a central difference is exact. */
double test_energy_rate(wadg_solver *solver, const wadg_mesh *mesh, uint64_t seed) {
  size_t length = 0;
  free(test_randomise(solver, mesh, seed, &length));
  /* Rates of change are fields that any material can hold. */
  EXPECT_OK(wadg_solver_differentiate(solver, wadg_solver_stable_step(solver), &test_error));
  WADG_SCOPED double *fields = test_read(solver, mesh, &length);
  EXPECT_OK(wadg_solver_differentiate(solver, wadg_solver_stable_step(solver), &test_error));
  WADG_SCOPED double *change = test_read(solver, mesh, &length);
  for (size_t i = 0; i < length; i++) fields[i] += change[i];
  test_write(solver, fields);
  const double ahead = test_energy(solver);
  for (size_t i = 0; i < length; i++) fields[i] -= 2 * change[i];
  test_write(solver, fields);
  const double behind = test_energy(solver);
  return (ahead - behind) / (ahead + behind);
}

void test_advance(wadg_solver *solver, double end_time, double fraction) {
  const int steps = (int)ceil(end_time / (fraction * wadg_solver_stable_step(solver)));
  for (int step = 0; step < steps; step++)
    EXPECT_OK(wadg_solver_step(solver, step * end_time / steps, end_time / steps, &test_error));
}

static wadg_status call_function(void *user, const double position[3], double time, double *value,
                                 wadg_error *error) {
  (void)error;
  *value = ((test_function *)user)(position, time);
  return WADG_OK;
}

wadg_field test_field(test_function *function) {
  return (wadg_field){0, call_function, (void *)function};
}
