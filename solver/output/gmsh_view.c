/* Gmsh views of the fields, as MSH 2.2 text. Every element has its own nodes, as the fields jump.
 */
#include "output.h"

typedef struct {
  wadg_sampler cell;
  wadg_draft draft;
  double time;
  size_t fields;
  const wadg_array *array; /* the one being written */
} writer;

static void release(writer *self) {
  wadg_sampler_destroy(&self->cell);
  wadg_draft_discard(&self->draft);
}

static wadg_status write_mesh(const wadg_scene *scene, writer *self, const char *path,
                              wadg_error *error) {
  static const int types[][WADG_MAX_ORDER] = {[WADG_TRI] = {2, 9, 21, 23, 25, 42, 43, 44},
                                              [WADG_QUAD] = {3, 10, 36, 37, 38, 47, 48, 49},
                                              [WADG_TET] = {4, 11, 29, 30, 31, 71, 72, 73},
                                              [WADG_HEX] = {5, 12, 92, 93, 94, 95, 96, 97}};
  WADG_TRY(wadg_cell_sampler(scene, GMSH_NODES, &self->cell, error));
  WADG_TRY(wadg_draft_open(&self->draft, path, error));
  FILE *file = self->draft.stream;
  const size_t nodes = self->cell.count, elements = scene->mesh->element_count;
  fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%zu\n", nodes * elements);
  for (size_t i = 0; i < nodes * elements; i++) {
    double x[3];
    if (i % nodes == 0) wadg_sampler_place(&self->cell, (int)(i / nodes), false);
    wadg_sampler_position(&self->cell, (int)(i % nodes), x);
    fprintf(file, "%zu %.17g %.17g %.17g\n", i + 1, x[0], x[1], x[2]);
  }
  fprintf(file, "$EndNodes\n$Elements\n%zu\n", elements);
  for (size_t e = 0; e < elements; e++) {
    fprintf(file, "%zu %d 2 0 1", e + 1, types[scene->mesh->shape][wadg_cell_order(scene) - 1]);
    for (size_t node = 1; node <= nodes; node++) fprintf(file, " %zu", e * nodes + node);
    fputc('\n', file);
  }
  fputs("$EndElements\n", file);
  return WADG_OK;
}

static wadg_status write_values(void *user, int first, int count, double *modes,
                                wadg_error *error) {
  (void)error;
  writer *self = user;
  wadg_sampler *cell = &self->cell;
  const size_t nodes = cell->count;
  const wadg_array *array = self->array;
  FILE *file = self->draft.stream;
  if (!first)
    fprintf(file, "$NodeData\n1\n\"%s\"\n1\n%.17g\n3\n0\n%d\n%zu\n", array->name, self->time,
            array->components, nodes * cell->mesh->element_count);
  for (size_t e = 0; e < (size_t)count; e++) {
    wadg_sample_array(array, modes + e * self->fields * cell->modes, cell);
    for (size_t node = 0; node < nodes; node++) {
      fprintf(file, "%zu", (first + e) * nodes + node + 1);
      for (int f = 0; f < array->components; f++)
        fprintf(file, " %.12g", cell->values[f * nodes + node]);
      fputc('\n', file);
    }
  }
  if (first + count == cell->mesh->element_count) fputs("$EndNodeData\n", file);
  return WADG_OK;
}

wadg_status wadg_write_gmsh_view(const wadg_scene *scene, const char *path, double time,
                                 wadg_error *error) {
  WADG_CLEANUP(release)
  writer self = {.time = time, .fields = wadg_solver_describe(scene->solver)->fields};
  WADG_TOGETHER(wadg_rank() == 0 ? write_mesh(scene, &self, path, error) : WADG_OK);
  wadg_array arrays[MAX_FIELDS];
  const int count = wadg_list_arrays(scene, arrays);
  for (self.array = arrays; self.array < arrays + count; self.array++)
    WADG_TRY(wadg_solver_read(scene->solver, write_values, &self, error));
  return wadg_agree(wadg_rank() == 0 ? wadg_draft_commit(&self.draft, error) : WADG_OK, error);
}
