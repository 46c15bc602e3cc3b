/* Gmsh views of the fields, as MSH 2.2 text. Every element has its own nodes, as the fields jump.
 */
#include "output.h"

#include <inttypes.h>

typedef struct {
  const wadg_mesh *mesh;
  wadg_cells cells;
  wadg_draft draft;
  double time;
  size_t fields, nodes_done;
  const wadg_array *array; /* the one being written */
} writer;

static void release(writer *self) {
  wadg_cells_destroy(&self->cells);
  wadg_draft_discard(&self->draft);
}

static wadg_status write_mesh(const wadg_scene *scene, writer *self, const char *path,
                              wadg_error *error) {
  static const int types[][WADG_MAX_ORDER] = {[WADG_TRI] = {2, 9, 21, 23, 25, 42, 43, 44},
                                              [WADG_QUAD] = {3, 10, 36, 37, 38, 47, 48, 49},
                                              [WADG_TET] = {4, 11, 29, 30, 31, 71, 72, 73},
                                              [WADG_HEX] = {5, 12, 92, 93, 94, 95, 96, 97}};
  WADG_TRY(wadg_cells_create(scene, GMSH_NODES, &self->cells, error));
  WADG_TRY(wadg_draft_open(&self->draft, path, error));
  FILE *file = self->draft.stream;
  const int elements = self->mesh->element_count;
  size_t number = 0;
  fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%zu\n", self->cells.nodes);
  for (int e = 0; e < elements; e++) {
    wadg_sampler *cell = wadg_cell_of(&self->cells, e);
    wadg_sampler_place(cell, e, false);
    for (int node = 0; node < cell->count; node++) {
      double x[3];
      wadg_sampler_position(cell, node, x);
      fprintf(file, "%zu %.17g %.17g %.17g\n", ++number, x[0], x[1], x[2]);
    }
  }
  fprintf(file, "$EndNodes\n$Elements\n%d\n", elements);
  number = 0;
  for (int e = 0; e < elements; e++) {
    const wadg_sampler *cell = wadg_cell_of(&self->cells, e);
    fprintf(file, "%d %d 2 0 1", e + 1, types[cell->shape][wadg_cell_order(scene) - 1]);
    for (int node = 0; node < cell->count; node++) fprintf(file, " %zu", ++number);
    fputc('\n', file);
  }
  fputs("$EndElements\n", file);
  return WADG_OK;
}

static wadg_status write_values(void *user, int first, int count, double *modes,
                                wadg_error *error) {
  (void)error;
  writer *self = user;
  const wadg_array *array = self->array;
  FILE *file = self->draft.stream;
  if (!first) {
    self->nodes_done = 0;
    fprintf(file, "$NodeData\n1\n\"%s\"\n1\n%.17g\n3\n0\n%d\n%zu\n", array->name, self->time,
            array->components, self->cells.nodes);
  }
  for (int i = 0; i < count; i++) {
    wadg_sampler *cell = wadg_cell_of(&self->cells, first + i);
    wadg_sample_array(array, modes + i * self->fields * array->field_stride, cell);
    for (int node = 0; node < cell->count; node++) {
      fprintf(file, "%zu", ++self->nodes_done);
      for (int f = 0; f < array->components; f++)
        fprintf(file, " %.12g", cell->values[f * cell->count + node]);
      fputc('\n', file);
    }
  }
  if (first + count == self->mesh->element_count) fputs("$EndNodeData\n", file);
  return WADG_OK;
}

/* The parts of an element that was cut follow one another, and share its tag. */
static bool came_from_mixed_file(const wadg_mesh *mesh) {
  for (int e = 1; e < mesh->element_count; e++)
    if (mesh->tags[e] == mesh->tags[e - 1]) return true;
  return mesh->shapes;
}

/* Gmsh's own numbers cannot repeat, so the tags are a view. */
static wadg_status finish(writer *self, wadg_error *error) {
  const wadg_mesh *mesh = self->mesh;
  FILE *file = self->draft.stream;
  if (came_from_mixed_file(mesh)) {
    fprintf(file, "$ElementData\n1\n\"element\"\n1\n%.17g\n3\n0\n1\n%d\n", self->time,
            mesh->element_count);
    for (int e = 0; e < mesh->element_count; e++)
      fprintf(file, "%d %" PRId64 "\n", e + 1, mesh->tags[e]);
    fputs("$EndElementData\n", file);
  }
  return wadg_draft_commit(&self->draft, error);
}

wadg_status wadg_write_gmsh_view(const wadg_scene *scene, const char *path, double time,
                                 wadg_error *error) {
  WADG_CLEANUP(release)
  writer self = {
      .mesh = scene->mesh, .time = time, .fields = wadg_solver_describe(scene->solver)->fields};
  WADG_TOGETHER(wadg_rank() == 0 ? write_mesh(scene, &self, path, error) : WADG_OK);
  wadg_array arrays[MAX_FIELDS];
  const int count = wadg_list_arrays(scene, arrays);
  for (self.array = arrays; self.array < arrays + count; self.array++)
    WADG_TRY(wadg_solver_read(scene->solver, write_values, &self, error));
  return wadg_agree(wadg_rank() == 0 ? finish(&self, error) : WADG_OK, error);
}
