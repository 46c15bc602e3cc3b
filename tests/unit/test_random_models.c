/* Random CAD models: each gets cubes and keeps its volumes and areas, or says why it has none.
   WADG_SEEDS sets how many models each test draws, and WADG_FIRST_SEED where they start.
   With that, their scripts are printed. */
#include "placed.h"

enum { SCRIPT_SIZE = 8192 };

static uint64_t seed;
static double between(double low, double high) { return low + (high - low) * wadg_random(&seed); }
static int one_of(int count) { return (int)between(0, count); }

/* Lengths are drawn in units of the elements' size. */
typedef struct {
  int dimension;
  double size, origin[3], extent[3];
  char script[SCRIPT_SIZE];
} model;
#define WRITE(self, ...) wadg_append((self)->script, SCRIPT_SIZE, __VA_ARGS__)

static void write_numbers(model *self, const double origin[3], const double *lengths, int count) {
  for (int d = 0; d < count; d++)
    WRITE(self, "%.17g, ", (origin ? origin[d] : 0) + self->size * lengths[d]);
}

static void write_box(model *self, int tag, const double low[3], const double extent[3]) {
  WRITE(self, "%s(%d) = {", self->dimension == 3 ? "Box" : "Rectangle", tag);
  write_numbers(self, self->origin, low, 3);
  write_numbers(self, NULL, extent, self->dimension - 1);
  WRITE(self, "%.17g};\n", self->size * extent[self->dimension - 1]);
}

/* A box's side may be flush with the model's, or a hair's breadth from it. */
static void add_box(model *self, int tag, const double centre[3], double radius) {
  double low[3] = {0}, extent[3] = {0};
  for (int d = 0; d < self->dimension; d++) {
    extent[d] = radius * between(0.3, 3);
    low[d] = one_of(5) ? centre[d] - extent[d] / 2 : one_of(2) ? 0 : between(0.02, 0.2);
  }
  write_box(self, tag, low, extent);
  if (one_of(3)) return;
  WRITE(self, "Rotate{{0, 0, 1}, {");
  write_numbers(self, self->origin, centre, 2);
  WRITE(self, "0}, %.17g}{%s{%d};}\n", between(0, 1), self->dimension == 3 ? "Volume" : "Surface",
        tag);
}

static void add_body(model *self, int tag, bool protrudes) {
  double centre[3] = {0}, axis[3] = {0};
  for (int d = 0; d < self->dimension; d++) centre[d] = between(0.05, 0.95) * self->extent[d];
  if (protrudes) centre[0] = between(0.97, 1.03) * self->extent[0];
  const double radius = between(0.08, 0.2) * self->extent[0];
  const int kind = one_of(self->dimension), along = one_of(3);
  if (kind == 0) {
    add_box(self, tag, centre, radius);
    return;
  }
  WRITE(self, "%s(%d) = {", self->dimension == 2 ? "Disk" : kind == 1 ? "Sphere" : "Cylinder", tag);
  for (int d = 0; kind == 2 && d < 3; d++) {
    axis[d] = d == along ? between(0.3, 1.5) * self->extent[d] : one_of(4) ? 0 : between(-2, 2);
    centre[d] -= axis[d] / 2;
  }
  write_numbers(self, self->origin, centre, 3);
  write_numbers(self, NULL, axis, kind == 2 ? 3 : 0);
  WRITE(self, "%.17g};\n", self->size * radius);
}

static void draw_model(model *self) {
  static const char *const operations[] = {"Difference", "Union", "Fragments"};
  const char *region = self->dimension == 3 ? "Volume" : "Surface";
  const double distance = one_of(2) ? 10 : 3000;
  self->size = pow(10, between(-2, 2.5));
  for (int d = 0; d < 3; d++) {
    self->origin[d] = self->size * distance * between(-1, 1);
    self->extent[d] = between(6, 10) * (self->dimension == 3 ? 1 : 5);
  }
  WRITE(self, "SetFactory(\"OpenCASCADE\");\n");
  write_box(self, 1, (double[3]){0}, self->extent);
  bool has_fragments = false; /* which a union would undo */
  for (int tag = 100, last = 100 * (1 + one_of(3)); tag <= last; tag += 100) {
    const int operation = has_fragments ? 2 * one_of(2) : one_of(3);
    has_fragments |= operation == 2;
    WRITE(self, "before() = %s{:};\n", region);
    add_body(self, tag, operation == 1);
    WRITE(self, "Boolean%s{%s{before()}; Delete;}{%s{%d}; Delete;}\n", operations[operation],
          region, region, tag);
  }
  WRITE(self, "MeshSize{:} = %.17g;\nMesh.MeshSizeMax = %.17g;\nMesh.MeshSizeFromCurvature = 8;\n",
        self->size, self->size);
  if (!one_of(3))
    WRITE(self, "all() = %s{:};\nMeshSize{PointsOf{%s{all(#all() - 1)};}} = %.17g;\n", region,
          region, between(0.55, 0.8) * self->size);
  WRITE(self, "%s", self->dimension == 3 ? GROUPS_IN_SPACE : GROUPS_IN_PLANE);
}

/* Returns whether the model got cubes. */
static bool check_model(int dimension) {
  model self = {.dimension = dimension};
  draw_model(&self);
  const int order = 1 + one_of(3);
  if (getenv("WADG_FIRST_SEED")) fprintf(stderr, "%sMesh.ElementOrder = %d;\n", self.script, order);
  WADG_CLEANUP(test_release_pair) mesh_pair pair = {0};
  if (test_mesh_both_ways(self.script, order, &pair, &test_error) != WADG_OK) {
    print_message("it has no plain mesh: %s\n", test_error.message);
    return false;
  }
  print_message("%s", pair.mixed->remarks);
  /* Untangling moves nodes, and so changes the measures a little. */
  const bool is_mended =
                 strstr(pair.plain->remarks, "tangled") || strstr(pair.mixed->remarks, "tangled"),
             has_cubes = wadg_is_tensor(pair.mixed->shape);
  test_expect_same_model(&pair, is_mended ? 1e-2 : 1e-6);
  assert_int_equal(has_cubes, !strstr(pair.mixed->remarks, " were placed: "));
  if (!has_cubes) assert_int_equal(pair.mixed->element_count, pair.plain->element_count);
  return has_cubes;
}

static int number_from(const char *variable, int usual) {
  const char *given = getenv(variable);
  return given ? (int)strtol(given, NULL, 10) : usual;
}

static void check_models(int dimension) {
  const int first = number_from("WADG_FIRST_SEED", 1), count = number_from("WADG_SEEDS", 6);
  int with_cubes = 0;
  for (int number = first; number < first + count; number++) {
    print_message("seed %d\n", number);
    seed = (uint64_t)number;
    with_cubes += check_model(dimension);
  }
  EXPECT_BETWEEN(with_cubes, floor(0.6 * count), count);
}

TEST(models_in_a_plane) { check_models(2); }
TEST(models_in_space) { check_models(3); }

int main(int count, char **words) {
  if (count > 1) cmocka_set_test_filter(words[1]);
  const struct CMUnitTest tests[] = {cmocka_unit_test(models_in_a_plane),
                                     cmocka_unit_test(models_in_space)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
