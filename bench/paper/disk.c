/* The paper's nested disk meshes, and the wave problem and operator on them. */
#include "figures.h"

typedef struct {
  const int *vertices;
  const double *positions;
} triangles;

static void corners_of(const void *user, int element, double *nodes) {
  const triangles *self = user;
  for (int i = 0; i < 6; i++)
    nodes[i] = self->positions[2 * self->vertices[3 * element + i / 2] + i % 2];
}

/* With ab the longest edge and p, q, r the midpoints of ab, bc, ca, the children are (a, p, r),
   (p, b, q), (p, q, c) and (p, c, r). The mesh stays straight. */
static wadg_status refine(wadg_mesh **handle, wadg_error *error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_MOVE(mesh, *handle);
  const int old = mesh->vertex_count, total = old + 3 * mesh->element_count;
  WADG_SCRATCH(double, positions, 2 * total);
  WADG_SCRATCH(int, vertices, 12 * mesh->element_count);
  memcpy(positions, mesh->positions, 2 * sizeof(double) * old);
  for (int e = 0; e < mesh->element_count; e++) {
    const int *own = mesh->vertices + 3 * e;
    int middle[3], c = 0; /* edge f is opposite vertex f */
    double longest = 0;
    for (int f = 0; f < 3; f++) {
      const int link = mesh->neighbors[3 * e + f];
      const double *from = positions + 2 * own[(f + 1) % 3], *to = positions + 2 * own[(f + 2) % 3];
      middle[f] =
          old + (link == WADG_WALL ? 3 * e + f : WADG_MIN(3 * e + f, link / WADG_LINK_STRIDE));
      for (int d = 0; d < 2; d++) positions[2 * middle[f] + d] = (from[d] + to[d]) / 2;
      if (hypot(to[0] - from[0], to[1] - from[1]) > longest) c = f;
      longest = fmax(longest, hypot(to[0] - from[0], to[1] - from[1]));
    }
    const int a = (c + 1) % 3, b = (c + 2) % 3, p = middle[c], q = middle[a], r = middle[b];
    memcpy(vertices + 12 * e, (int[]){own[a], p, r, p, own[b], q, p, q, own[c], p, own[c], r},
           12 * sizeof(int));
  }
  const triangles children = {vertices, positions};
  return wadg_mesh_create(&(wadg_mesh_source){WADG_TRI, 1, 4 * mesh->element_count, total, vertices,
                                              NULL, corners_of, &children},
                          handle, error);
}

static wadg_status radial_mode(void *user, const double x[3], double time, double *value,
                               wadg_error *error) {
  (void)user, (void)error;
  const double lambda = 5.52007811028631;
  *value = j0(lambda * hypot(x[0], x[1])) * cos(lambda * time);
  return WADG_OK;
}

typedef struct {
  size_t size, column; /* of one element; and the entry that is one */
  FILE *file;
} unit_vector;

static wadg_status supply_unit(void *user, int first, int count, double *modes, wadg_error *error) {
  (void)error;
  const unit_vector *self = user;
  for (size_t i = 0; i < count * self->size; i++) modes[i] = first * self->size + i == self->column;
  return WADG_OK;
}

static wadg_status save_column(void *user, int first, int count, double *modes, wadg_error *error) {
  (void)first, (void)error;
  const unit_vector *self = user;
  fwrite(modes, sizeof *modes, count * self->size, self->file);
  return WADG_OK;
}

static wadg_status write_operator(wadg_solver *solver, const wadg_mesh *mesh, const char *path,
                                  wadg_error *error) {
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  unit_vector unit = {3 * (size_t)wadg_solver_describe(solver)->modes, 0, draft.stream};
  for (; unit.column < unit.size * mesh->element_count; unit.column++) {
    WADG_TRY(wadg_solver_write(solver, supply_unit, &unit, error));
    WADG_TRY(wadg_solver_differentiate(solver, 1, error));
    WADG_TRY(wadg_solver_read(solver, save_column, &unit, error));
  }
  printf("{\"size\": %zu}\n", unit.column);
  return wadg_draft_commit(&draft, error);
}

wadg_status figure_disk(const figure_request *request, wadg_error *error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(request->mesh ? wadg_mesh_read(request->mesh, &mesh, error)
                         : wadg_mesh_ball(WADG_TRI, 1, 0.42, &mesh, error));
  WADG_CHECK_INPUT(mesh->shape == WADG_TRI, "the disk's mesh must be of triangles");
  for (int level = 0; level < request->refinements; level++) WADG_TRY(refine(&mesh, error));
  WADG_TRY(wadg_mesh_curve(mesh, request->order, NULL, wadg_project_on_sphere,
                           &(wadg_sphere){2, {0}, 1}, error));
  const wadg_problem problem = {.mesh = mesh, .initial = {{.evaluate = radial_mode}}};
  const wadg_method method = {
      .request = {.order = request->order, .form = "strong", .precision = "f64"},
      .device = {.backend = "cpu", .threads = 1},
      .tau = request->tau,
      .exact_mass = strcmp(request->mass, "exact") == 0};
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = NULL;
  WADG_TRY(wadg_solver_create(&problem, &method, &solver, error));
  if (request->matrix) return write_operator(solver, mesh, request->matrix, error);
  /* Half the stable step keeps the time error out of the figure. */
  const int steps = (int)ceil(2 / wadg_solver_stable_step(solver));
  for (int step = 0; step < steps; step++)
    WADG_TRY(wadg_solver_step(solver, (double)step / steps, 1.0 / steps, error));
  double norm = 0;
  WADG_TRY(wadg_solver_error(solver, &problem.initial[0], 1, &norm, error));
  printf("{\"elements\": %d, \"l2_error\": %.17g}\n", mesh->element_count, norm);
  return WADG_OK;
}
