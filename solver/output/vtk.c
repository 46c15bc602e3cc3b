/* VTK unstructured grids of Lagrange cells, with raw binary data, and their time collection. */
#include "output.h"

#include <errno.h>
#include <inttypes.h>

enum { POINTS, PRESSURE, VELOCITY, TAGS, CONNECTIVITY, OFFSETS, TYPES, PARTS };

typedef struct {
  const wadg_scene *scene;
  wadg_sampler cell;
  wadg_draft draft;
  size_t element_bytes[PARTS];
  uint64_t starts[PARTS + 1]; /* within the appended data; each part opens with its length */
  off_t data_start;
} writer;

static void release(writer *self) {
  wadg_sampler_destroy(&self->cell);
  wadg_draft_discard(&self->draft);
}

static void declare(const writer *self, int part, const char *type, const char *name,
                    int components) {
  fprintf(self->draft.stream,
          "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
          "offset=\"%" PRIu64 "\"/>\n",
          type, name, components, self->starts[part]);
}

static wadg_status begin(writer *self, const char *path, double time, wadg_error *error) {
  const wadg_mesh *mesh = self->scene->mesh;
  WADG_TRY(wadg_cell_sampler(self->scene, VTK_NODES, &self->cell, error));
  WADG_TRY(wadg_draft_open(&self->draft, path, error));
  const size_t nodes = self->cell.count;
  memcpy(self->element_bytes, (size_t[]){24 * nodes, 8 * nodes, 24 * nodes, 8, 8 * nodes, 8, 1},
         sizeof self->element_bytes);
  for (int part = 0; part < PARTS; part++)
    self->starts[part + 1] =
        self->starts[part] + 8 + self->element_bytes[part] * mesh->element_count;
  FILE *file = self->draft.stream;
  fprintf(file,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%s\" header_type=\"UInt64\">\n"
          "<UnstructuredGrid>\n<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" "
          "NumberOfTuples=\"1\" "
          "format=\"ascii\">%.17g</DataArray>\n</FieldData>\n<Piece NumberOfPoints=\"%zu\" "
          "NumberOfCells=\"%d\">\n<Points>\n",
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian", time,
          nodes * mesh->element_count, mesh->element_count);
  declare(self, POINTS, "Float64", "position", 3);
  fputs("</Points>\n<PointData Scalars=\"p\" Vectors=\"u\">\n", file);
  declare(self, PRESSURE, "Float64", "p", 1);
  declare(self, VELOCITY, "Float64", "u", 3);
  fputs("</PointData>\n<CellData>\n", file);
  declare(self, TAGS, "Int64", "element", 1);
  fputs("</CellData>\n<Cells>\n", file);
  declare(self, CONNECTIVITY, "Int64", "connectivity", 1);
  declare(self, OFFSETS, "Int64", "offsets", 1);
  declare(self, TYPES, "UInt8", "types", 1);
  fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file);
  self->data_start = ftello(file);
  return WADG_OK;
}

static void write_element(writer *self, int part, int element, const double *modes) {
  static const uint8_t lagrange_types[] = {[WADG_TRI] = 69, [WADG_QUAD] = 70, [WADG_TET] = 71};
  wadg_sampler *cell = &self->cell;
  union {
    double reals[3 * MAX_MODES];
    int64_t integers[MAX_MODES];
    uint8_t type;
  } data = {{0}};
  if (part == POINTS) wadg_sampler_place(cell, element, false);
  if (part == PRESSURE) wadg_to_points(cell, modes, data.reals);
  for (int d = 0; part == VELOCITY && d < cell->dimension; d++) {
    wadg_to_points(cell, modes + (1 + d) * cell->modes, cell->values);
    for (int node = 0; node < cell->count; node++) data.reals[3 * node + d] = cell->values[node];
  }
  for (int node = 0; node < cell->count; node++) {
    if (part == POINTS) wadg_sampler_position(cell, node, data.reals + 3 * node);
    if (part == CONNECTIVITY) data.integers[node] = (int64_t)element * cell->count + node;
  }
  if (part == TAGS) data.integers[0] = cell->mesh->tags[element];
  if (part == OFFSETS) data.integers[0] = (int64_t)(element + 1) * cell->count;
  if (part == TYPES) data.type = lagrange_types[cell->mesh->shape];
  fwrite(&data, self->element_bytes[part], 1, self->draft.stream);
}

static wadg_status write_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  writer *self = user;
  const size_t size = (size_t)self->cell.modes * (self->cell.dimension + 1);
  for (int part = 0; part < PARTS; part++) {
    const uint64_t length = self->starts[part + 1] - self->starts[part] - 8;
    const uint64_t place = self->starts[part] + (first ? 8 + first * self->element_bytes[part] : 0);
    WADG_REQUIRE(fseeko(self->draft.stream, self->data_start + (off_t)place, SEEK_SET) == 0,
                 WADG_ERROR_SYSTEM, "cannot write '%s': %s", self->draft.path, strerror(errno));
    if (!first) fwrite(&length, sizeof length, 1, self->draft.stream);
    for (int i = 0; i < count; i++) write_element(self, part, first + i, modes + i * size);
  }
  if (first + count < self->scene->mesh->element_count) return WADG_OK;
  fputs("\n</AppendedData>\n</VTKFile>\n", self->draft.stream);
  return wadg_draft_commit(&self->draft, error);
}

wadg_status wadg_write_vtk(const wadg_scene *scene, const char *path, double time,
                           wadg_error *error) {
  WADG_CLEANUP(release) writer self = {.scene = scene};
  WADG_TOGETHER(wadg_rank() == 0 ? begin(&self, path, time, error) : WADG_OK);
  return wadg_solver_read(scene->solver, write_chunk, &self, error);
}

wadg_status wadg_write_collection(const wadg_table *frames, const char *path, wadg_error *error) {
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
        draft.stream);
  for (size_t frame = 0; frame < frames->rows; frame++)
    fprintf(draft.stream, "<DataSet timestep=\"%.17g\" file=\"" WADG_FRAME_NAME ".vtu\"/>\n",
            frames->values[frame], frame);
  fputs("</Collection>\n</VTKFile>\n", draft.stream);
  return wadg_draft_commit(&draft, error);
}
