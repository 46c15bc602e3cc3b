/* Random materials in SI units and f32, for every equation: once the sources have ended, the energy
   never grows. WADG_SEEDS sets how many models each test draws. */
#include "graded.h"

enum { STEPS = 20000, CHECKS = 20, MEDIA = 3, MOST_KEYS = 3, MOST_VALUES = 21 };

static uint64_t seed;
static double between(double low, double high) { return low + (high - low) * wadg_random(&seed); }
static double scaled_between(double low, double high) { return exp(between(log(low), log(high))); }
static bool is_solid(wadg_shape shape) { return wadg_topology_of(shape)->dimension == 3; }
static int one_of(int count) { return (int)between(0, count); }

/* ---- Materials ---- */

typedef struct {
  double value, length;
} ripple;

static wadg_status rippled(void *user, const double x[3], double time, double *value,
                           wadg_error *error) {
  (void)time, (void)error;
  const ripple *self = user;
  *value = self->value * (1 + 0.2 * sin((3 * x[0] + 2 * x[1] - x[2]) / self->length));
  return WADG_OK;
}

typedef struct {
  int count;
  wadg_quantity keys[MOST_KEYS];
  wadg_field fields[MOST_KEYS][MOST_VALUES];
  ripple ripples[MOST_KEYS][MOST_VALUES];
  double length; /* of its ripples, or 0 if it is constant */
} material;

static void give(material *self, const char *name, int count, const double *values) {
  const int key = self->count++;
  for (int i = 0; i < count; i++) {
    self->ripples[key][i] = (ripple){values[i], self->length};
    self->fields[key][i] =
        (wadg_field){values[i], self->length > 0 ? rippled : NULL, &self->ripples[key][i]};
  }
  self->keys[key] = (wadg_quantity){name, count, self->fields[key]};
}

static void give_one(material *self, const char *name, double value) {
  give(self, name, 1, &value);
}

/* Fills the medium of some number. */
typedef void material_maker(material *self, int number, int dimension);

static void gas_or_liquid(material *self, int number, int dimension) {
  (void)number, (void)dimension;
  give_one(self, "rho", scaled_between(1, 3000));
  give_one(self, "c", scaled_between(300, 2000));
}

static const double EPSILON_0 = 8.8541878e-12, MU_0 = 1.25663706e-6;

static void dielectric(material *self, int number, int dimension) {
  (void)number, (void)dimension;
  give_one(self, "epsilon", EPSILON_0 * scaled_between(1, 81));
  give_one(self, "mu", MU_0 * scaled_between(1, 10));
}

static void birefringent(material *self, int number, int dimension) {
  (void)number;
  double tensor[6] = {0};
  for (int i = 0; i < 6; i++)
    if (i < 3 || i == 5 || dimension == 3)
      tensor[i] = EPSILON_0 * (i < 3 ? between(3, 12) : between(-1, 1));
  give(self, "epsilon", 6, tensor);
  give_one(self, "mu", MU_0);
}

/* The first medium is always a fluid, and the others are one time in three. */
static void fluid_or_solid(material *self, int number, int dimension) {
  (void)dimension;
  const double vp = scaled_between(1000, 6000);
  give_one(self, "rho", scaled_between(900, 8000));
  give_one(self, "vp", vp);
  give_one(self, "vs", number == 0 || one_of(3) == 0 ? 0 : vp * scaled_between(0.03, 0.65));
}

/* The stiffness is a sum of squares. One square alone is the pseudo-acoustic medium of seismic
   imaging, whose singular matrix has no two entries alike. */
static void fluid_or_crystal(material *self, int number, int dimension) {
  if (number == 0) {
    fluid_or_solid(self, 0, dimension);
    return;
  }
  const int rows = dimension == 3 ? 6 : 3, squares = number == 1 ? 1 : 2 * rows;
  const double modulus = scaled_between(2e9, 1e11);
  double stiffness[MOST_VALUES] = {0};
  for (int square = 0; square < squares; square++) {
    double strain[6];
    for (int i = 0; i < rows; i++)
      strain[i] = square ? between(-0.4, 0.4) : i < dimension ? between(0.8, 1.2) : 0;
    for (int i = 0, entry = 0; i < rows; i++)
      for (int j = i; j < rows; j++) stiffness[entry++] += modulus * strain[i] * strain[j];
  }
  give_one(self, "rho", scaled_between(1500, 4000));
  give(self, "stiffness", rows * (rows + 1) / 2, stiffness);
}

/* ---- Models ---- */

typedef struct {
  const wadg_mesh *straight;
  double length;
} bending;

/* Bends the elements beyond the first column of cells, so that there are planar ones too. */
static void bent_nodes(const void *user, int element, double *nodes) {
  const bending *self = user;
  const wadg_shape shape = self->straight->shape;
  const int dimension = wadg_topology_of(shape)->dimension;
  double points[3 * WADG_MESH_MAX_NODES];
  wadg_lattice_points(shape, 2, points);
  for (int node = 0; node < wadg_space_size(shape, 2); node++) {
    double *x = nodes + node * dimension;
    wadg_mesh_map(self->straight, element, points + node * dimension, x);
    x[1] += 0.2 * pow(fmax(x[0] - 0.5, 0), 2);
    for (int d = 0; d < dimension; d++) x[d] *= self->length;
  }
}

static wadg_mesh *random_mesh(wadg_shape shape, double length) {
  WADG_CLEANUP(wadg_mesh_destroy)
  wadg_mesh *straight = test_graded_mesh(shape, is_solid(shape) ? 2 : 4, between(0.1, 2), 0);
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_create(&(wadg_mesh_source){shape, 2, straight->element_count,
                                                 straight->vertex_count, straight->vertices, NULL,
                                                 bent_nodes, &(bending){straight, length}},
                             &mesh, &test_error));
  return mesh;
}

/* One period of a sine under a window, which lasts as long as `user` says. */
static wadg_status burst(void *user, const double x[3], double time, double *value,
                         wadg_error *error) {
  (void)x, (void)error;
  const double phase = time / *(const double *)user;
  *value = phase < 1 ? sin(2 * M_PI * phase) * pow(sin(M_PI * phase), 2) : 0;
  return WADG_OK;
}

typedef struct {
  const char *equation, *form;
  wadg_shape shape;
  bool anisotropic;
  material_maker *make;
  double shortest, longest; /* lengths of the model */
  wadg_wall walls[4];       /* the last absorbs */
  wadg_load loads[2];
} family;

static void expect_no_growth(wadg_solver *solver, double *duration) {
  enum { DRIVEN_STEPS = 100 };
  const double dt = wadg_solver_stable_step(solver);
  int step = 0;
  *duration = (DRIVEN_STEPS - 10) * dt;
  for (; step < DRIVEN_STEPS; step++)
    EXPECT_OK(wadg_solver_step(solver, step * dt, dt, &test_error));
  const double first = test_energy(solver);
  double least = first;
  EXPECT_BETWEEN(first, 1e-300, 1e300);
  for (int check = 0; check < CHECKS; check++) {
    for (int i = 0; i < STEPS / CHECKS; i++, step++)
      EXPECT_OK(wadg_solver_step(solver, step * dt, dt, &test_error));
    /* Each step rounds the fields, so a lossless mode's energy wanders by some 1e-7 sqrt(STEPS). */
    const double energy = test_energy(solver);
    EXPECT_BETWEEN(energy, 0, least * (1 + 1e-4) + 1e-12 * first);
    least = fmin(least, energy);
  }
}

static void check_model(const family *kind) {
  const int dimension = wadg_topology_of(kind->shape)->dimension;
  const double length = scaled_between(kind->shortest, kind->longest);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = random_mesh(kind->shape, length);
  material materials[MEDIA] = {{0}};
  wadg_quantities media[MEDIA];
  for (int m = 0; m < MEDIA; m++) {
    materials[m].length = one_of(3) == 0 ? length : 0;
    kind->make(&materials[m], m, dimension);
    media[m] = (wadg_quantities){materials[m].count, materials[m].keys};
  }
  int material_of[48], wall_of[48 * 4], walls = 0;
  while (walls < WADG_COUNT(kind->walls) && kind->walls[walls].name) walls++;
  /* Half of the models are closed, and keep what their sources gave. */
  const int open_walls = one_of(2), patch = kind->shape == WADG_HEX ? 1 : 4;
  for (int e = 0; e < WADG_COUNT(material_of); e++)
    material_of[e] = e % patch ? material_of[e - 1] : e / patch < MEDIA ? e / patch : one_of(MEDIA);
  for (int f = 0; f < WADG_COUNT(wall_of); f++) wall_of[f] = one_of(walls - 1 + open_walls);
  double duration = 1;
  wadg_source sources[2];
  for (int s = 0; s < 2; s++) {
    sources[s] = (wadg_source){.signal = {0, burst, &duration}};
    /* The first is in the first medium. */
    wadg_mesh_map(mesh, s ? one_of(mesh->element_count) : 0, (double[]){-0.6, -0.5, -0.4},
                  sources[s].position);
  }
  const wadg_physics physics = {MEDIA, walls, media, kind->walls, wall_of, .loads = kind->loads};
  const wadg_problem problem = {mesh, .material_of = material_of, .source_count = 2,
                                .sources = sources, .physics = &physics};
  wadg_method method = test_method(2);
  method.request.equation = kind->equation;
  method.request.form = kind->form;
  method.request.anisotropic = kind->anisotropic;
  method.request.precision = "f32";
  method.stepping = one_of(2) ? "fast" : "classic";
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  expect_no_growth(solver, &duration);
}

static void check_family(family kind, int usual_models) {
  const char *given = getenv("WADG_SEEDS");
  for (int model = 1; model <= (given ? strtol(given, NULL, 10) : usual_models); model++) {
    print_message("%s, seed %d\n", kind.equation, model);
    seed = (uint64_t)model;
    check_model(&kind);
  }
}

static family acoustic(wadg_shape shape, const char *form) {
  return (family){
      "acoustics",   form,
      shape,         false,
      gas_or_liquid, 0.01,
      1000,          .walls = {{"rigid", 0}, {"pressure-release", 0}, {"absorbing", 0}}};
}

static family electromagnetic(const char *equation, wadg_shape shape, bool anisotropic) {
  static const double current[] = {0.3, -1, 0.5};
  const int components = is_solid(shape) ? 3 : strcmp(equation, "maxwell-te") == 0 ? 2 : 1;
  const wadg_load load = {"current", components, current};
  return (family){equation,
                  "strong-weak",
                  shape,
                  anisotropic,
                  anisotropic ? birefringent : dielectric,
                  1e-6,
                  10,
                  {{"pec", 0}, {"pmc", 0}, {"absorbing", 0}},
                  {load, load}};
}

static family elastic(wadg_shape shape, const char *form, bool anisotropic) {
  static const double explosion[] = {1e9, 1e9, 1e9, 0, 0, 0}, force[] = {1e7, -2e7, 1e7};
  return (family){"elastic",
                  form,
                  shape,
                  anisotropic,
                  anisotropic ? fluid_or_crystal : fluid_or_solid,
                  1,
                  1e4,
                  {{"free", 0}, {"rigid", 0}, {"slip", 0}, {"absorbing", 0}},
                  {{"moment", 6, explosion}, {"force", is_solid(shape) ? 3 : 2, force}}};
}

TEST(sound_in_gases_and_liquids) {
  check_family(acoustic(WADG_TRI, "strong-weak"), 2);
  check_family(acoustic(WADG_TRI, "piola"), 2);
}

TEST(light_in_dielectrics_and_crystals) {
  check_family(electromagnetic("maxwell-tm", WADG_QUAD, false), 2);
  check_family(electromagnetic("maxwell-te", WADG_TRI, true), 2);
  check_family(electromagnetic("maxwell", WADG_TET, false), 1);
}

TEST(fluids_beside_solids) { check_family(elastic(WADG_TRI, "strong-weak", false), 4); }
TEST(fluids_beside_crystals) { check_family(elastic(WADG_TRI, "strong", true), 4); }
TEST(fluids_beside_solids_in_space) { check_family(elastic(WADG_TET, "strong-weak", false), 1); }
TEST(fluids_beside_crystals_in_space) { check_family(elastic(WADG_TET, "strong-weak", true), 1); }

TEST(fluids_on_hexahedra_in_space) { check_family(elastic(WADG_HEX, "strong-weak", false), 1); }

TEST(sound_and_light_on_hexahedra) {
  check_family(acoustic(WADG_HEX, "piola"), 1);
  family light = electromagnetic("maxwell", WADG_HEX, false);
  light.form = "piola";
  check_family(light, 1);
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {cmocka_unit_test(sound_in_gases_and_liquids),
                                     cmocka_unit_test(light_in_dielectrics_and_crystals),
                                     cmocka_unit_test(fluids_beside_solids),
                                     cmocka_unit_test(fluids_beside_crystals),
                                     cmocka_unit_test(fluids_beside_solids_in_space),
                                     cmocka_unit_test(fluids_beside_crystals_in_space),
                                     cmocka_unit_test(fluids_on_hexahedra_in_space),
                                     cmocka_unit_test(sound_and_light_on_hexahedra)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
