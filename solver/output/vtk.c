/* VTK unstructured grids of Lagrange cells, compressed with zlib. */
#include "output.h"

#include <errno.h>
#include <inttypes.h>
#include <zlib.h>

enum {
  POINTS,
  TAGS,
  CONNECTIVITY,
  OFFSETS,
  TYPES,
  FIRST_ARRAY,
  MOST_PARTS = FIRST_ARRAY + MAX_FIELDS
};
#define TIME_VALUE "format=\"ascii\">%.17g</DataArray>"

/* VTK wants blocks of one size, but for the last. It is more than an element fills. */
enum { BLOCK_BYTES = 1 << 18 };

/* An array, as compressed blocks. Their sizes must come before them in the file. */
typedef struct {
  const char *type, *name;
  int components, value_bytes;
  bool is_nodal;      /* or else it has a value for each element */
  unsigned char *raw; /* with room for a block and an element */
  size_t held;        /* bytes there */
  FILE *spool;
  uint64_t *header; /* blocks, the raw sizes of a whole one and of the last, and each one's size */
  size_t capacity, bytes;
} part;

struct wadg_vtk {
  const wadg_scene *scene;
  wadg_cells cells;
  size_t nodes_done; /* in this frame */
  int part_count;
  part parts[MOST_PARTS];
  wadg_array arrays[MAX_FIELDS];
  bool has_geometry;
  z_stream deflater;
  unsigned char *packed;
  size_t packed_capacity;
};

void wadg_vtk_destroy(wadg_vtk **handle) {
  wadg_vtk *self = *handle;
  if (!self) return;
  wadg_cells_destroy(&self->cells);
  for (int p = 0; p < self->part_count; p++) {
    wadg_close_at(&self->parts[p].spool);
    free(self->parts[p].header);
    free(self->parts[p].raw);
  }
  deflateEnd(&self->deflater);
  free(self->packed);
  free(self);
  *handle = NULL;
}

/* Map coordinates need doubles even where the fields do not. */
static bool floats_place_points(const wadg_mesh *mesh) {
  for (int e = 0; e < mesh->element_count; e++) {
    double low[3], high[3], distance = fabs(mesh->plane);
    const double size = wadg_mesh_bounds(mesh, e, low, high);
    for (int d = 0; d < 3; d++) distance = fmax(distance, fmax(-low[d], high[d]));
    if (distance > 200 * size || size < 1e-30 || distance > 1e30) return false;
  }
  return true;
}

static wadg_status create(const wadg_scene *scene, const char *path, wadg_vtk **result,
                          wadg_error *error) {
  WADG_CLEANUP(wadg_vtk_destroy) wadg_vtk *self = NULL;
  WADG_ALLOCATE(self, 1);
  self->scene = scene;
  WADG_TRY(wadg_cells_create(scene, VTK_NODES, &self->cells, error));
  WADG_CHECK_MEMORY(deflateInit(&self->deflater, Z_BEST_SPEED) == Z_OK);
  const int real = scene->is_single ? 4 : 8,
            place = scene->is_single && floats_place_points(scene->mesh) ? 4 : 8,
            index = self->cells.nodes < INT32_MAX ? 4 : 8;
  const part kinds[FIRST_ARRAY] = {
      {.type = "Float",
       .name = "position",
       .components = 3,
       .value_bytes = place,
       .is_nodal = true},
      {.type = "Int", .name = "element", .components = 1, .value_bytes = 8},
      {.type = "Int",
       .name = "connectivity",
       .components = 1,
       .value_bytes = index,
       .is_nodal = true},
      {.type = "Int", .name = "offsets", .components = 1, .value_bytes = index},
      {.type = "UInt", .name = "types", .components = 1, .value_bytes = 1}};
  memcpy(self->parts, kinds, sizeof kinds);
  self->part_count = FIRST_ARRAY + wadg_list_arrays(scene, self->arrays);
  for (int p = FIRST_ARRAY; p < self->part_count; p++) {
    const wadg_array *array = &self->arrays[p - FIRST_ARRAY];
    self->parts[p] = (part){.type = "Float",
                            .name = array->name,
                            .components = array->components,
                            .value_bytes = real,
                            .is_nodal = true};
  }
  char folder[WADG_PATH_SIZE];
  wadg_parent_folder(folder, path);
  for (part *array = self->parts; array < self->parts + self->part_count; array++) {
    WADG_ALLOCATE(array->raw, 2 * (size_t)BLOCK_BYTES);
    WADG_TRY(wadg_reserve(&array->header, &array->capacity, 3, sizeof *array->header, error));
    WADG_TRY(wadg_open_spool(folder, &array->spool, error));
  }
  WADG_MOVE(*result, self);
  return WADG_OK;
}

static void store_reals(const part *array, int count, const double *values, int component,
                        void *raw) {
  if (array->value_bytes == 4)
    for (int i = 0; i < count; i++)
      ((float *)raw)[i * array->components + component] = (float)values[i];
  else
    for (int i = 0; i < count; i++) ((double *)raw)[i * array->components + component] = values[i];
}

static void store_integer(const part *array, int place, int64_t value, void *raw) {
  if (array->value_bytes == 1) ((uint8_t *)raw)[place] = (uint8_t)value;
  if (array->value_bytes == 4) ((int32_t *)raw)[place] = (int32_t)value;
  if (array->value_bytes == 8) ((int64_t *)raw)[place] = value;
}

static void fill_element(wadg_vtk *self, int p, int element, const double *modes) {
  static const uint8_t lagrange_types[] = {
      [WADG_TRI] = 69, [WADG_QUAD] = 70, [WADG_TET] = 71, [WADG_HEX] = 72};
  wadg_sampler *cell = wadg_cell_of(&self->cells, element);
  part *array = &self->parts[p];
  void *raw = array->raw + array->held;
  const int64_t first_node = (int64_t)self->nodes_done;
  if (p >= FIRST_ARRAY) wadg_sample_array(&self->arrays[p - FIRST_ARRAY], modes, cell);
  if (p == POINTS) {
    wadg_sampler_place(cell, element, false);
    memcpy(cell->values, cell->position, sizeof(double) * cell->dimension * cell->count);
    for (int i = cell->dimension * cell->count; i < 3 * cell->count; i++)
      cell->values[i] = cell->mesh->plane;
  }
  for (int d = 0; (p == POINTS || p >= FIRST_ARRAY) && d < array->components; d++)
    store_reals(array, cell->count, cell->values + d * cell->count, d, raw);
  for (int node = 0; p == CONNECTIVITY && node < cell->count; node++)
    store_integer(array, node, first_node + node, raw);
  if (p == TAGS) store_integer(array, 0, cell->mesh->tags[element], raw);
  if (p == OFFSETS) store_integer(array, 0, first_node + cell->count, raw);
  if (p == TYPES) store_integer(array, 0, lagrange_types[cell->shape], raw);
  array->held +=
      (size_t)(array->is_nodal ? cell->count : 1) * array->components * array->value_bytes;
}

/* A wave's digits are noise to zlib, which would take longer than the steps did to save a tenth.
   It pays where many values repeat, as they do ahead of the wave and in two dimensions. */
static bool repeats_often(const part *array, const unsigned char *raw, size_t size) {
  const size_t stride = (size_t)array->components * array->value_bytes,
               step = 7 * (size_t)array->value_bytes;
  size_t repeats = 0;
  for (size_t at = stride; at < size; at += step)
    repeats += memcmp(raw + at, raw + at - stride, array->value_bytes) == 0;
  return 4 * repeats * step > size;
}

static wadg_status add_block(wadg_vtk *self, int p, wadg_error *error) {
  part *array = &self->parts[p];
  const size_t blocks = array->header[0], size = WADG_MIN(array->held, BLOCK_BYTES);
  WADG_TRY(
      wadg_reserve(&array->header, &array->capacity, 4 + blocks, sizeof *array->header, error));
  WADG_TRY(
      wadg_reserve(&self->packed, &self->packed_capacity, compressBound(size) + 1024, 1, error));
  if (!blocks) array->header[1] = size;
  z_stream *deflater = &self->deflater;
  deflateReset(deflater);
  deflater->next_in = array->raw, deflater->avail_in = 0;
  deflater->next_out = self->packed, deflater->avail_out = (uInt)self->packed_capacity;
  deflateParams(deflater,
                p < FIRST_ARRAY || repeats_often(array, array->raw, size) ? Z_BEST_SPEED
                                                                          : Z_NO_COMPRESSION,
                Z_DEFAULT_STRATEGY);
  deflater->avail_in = (uInt)size;
  WADG_REQUIRE(deflate(deflater, Z_FINISH) == Z_STREAM_END, WADG_ERROR_SYSTEM, "zlib failed");
  WADG_REQUIRE(fwrite(self->packed, deflater->total_out, 1, array->spool) == 1, WADG_ERROR_SYSTEM,
               "cannot write a frame: %s", strerror(errno));
  array->header[0] = blocks + 1;
  array->header[2] = size;
  array->bytes += array->header[3 + blocks] = deflater->total_out;
  memmove(array->raw, array->raw + size, array->held -= size);
  return WADG_OK;
}

static void begin_part(part *array) {
  array->header[0] = array->bytes = array->held = 0;
  rewind(array->spool);
}

static wadg_status take_element(wadg_vtk *self, int element, const double *modes,
                                wadg_error *error) {
  const bool is_last = element + 1 == self->scene->mesh->element_count;
  if (!element) self->nodes_done = 0;
  for (int p = self->has_geometry ? FIRST_ARRAY : 0; p < self->part_count; p++) {
    if (!element) begin_part(&self->parts[p]);
    fill_element(self, p, element, modes);
    while (self->parts[p].held >= (is_last ? 1 : BLOCK_BYTES)) WADG_TRY(add_block(self, p, error));
  }
  self->nodes_done += wadg_cell_of(&self->cells, element)->count;
  return WADG_OK;
}

static wadg_status take_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  wadg_vtk *self = user;
  const wadg_solver_info *info = wadg_solver_describe(self->scene->solver);
  for (int i = 0; i < count; i++)
    WADG_TRY(take_element(self, first + i, modes + (size_t)i * info->fields * info->modes, error));
  return WADG_OK;
}

static size_t header_bytes(const part *array) {
  return (3 + array->header[0]) * sizeof *array->header;
}

static void declare(const wadg_vtk *self, int p, FILE *file) {
  const part *array = &self->parts[p];
  size_t offset = 0;
  for (const part *before = self->parts; before < array; before++)
    offset += header_bytes(before) + before->bytes;
  fprintf(file,
          "<DataArray type=\"%s%d\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
          "offset=\"%zu\"/>\n",
          array->type, 8 * array->value_bytes, array->name, array->components, offset);
}

static void name_first(const wadg_vtk *self, const char *role, int components, FILE *file) {
  int p = FIRST_ARRAY;
  while (p < self->part_count && self->parts[p].components != components) p++;
  if (p < self->part_count) fprintf(file, " %s=\"%s\"", role, self->parts[p].name);
}

static wadg_status append(void *file, const void *bytes, size_t size, wadg_error *error) {
  (void)error;
  fwrite(bytes, size, 1, file); /* a failure shows when the draft is closed */
  return WADG_OK;
}

static wadg_status assemble(wadg_vtk *self, const char *path, double time, wadg_error *error) {
  const int elements = self->scene->mesh->element_count;
  self->has_geometry = true;
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  FILE *file = draft.stream;
  fprintf(file,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%s\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
          "<UnstructuredGrid>\n<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" "
          "NumberOfTuples=\"1\" " TIME_VALUE "\n</FieldData>\n<Piece NumberOfPoints=\"%zu\" "
          "NumberOfCells=\"%d\">\n<Points>\n",
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian", time,
          self->cells.nodes, elements);
  declare(self, POINTS, file);
  fputs("</Points>\n<PointData", file);
  name_first(self, "Scalars", 1, file);
  name_first(self, "Vectors", 3, file);
  fputs(">\n", file);
  for (int p = FIRST_ARRAY; p < self->part_count; p++) declare(self, p, file);
  fputs("</PointData>\n<CellData>\n", file);
  declare(self, TAGS, file);
  fputs("</CellData>\n<Cells>\n", file);
  for (int p = CONNECTIVITY; p <= TYPES; p++) declare(self, p, file);
  fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file);
  for (const part *array = self->parts; array < self->parts + self->part_count; array++) {
    fwrite(array->header, header_bytes(array), 1, file);
    WADG_TRY(wadg_copy_spool(array->spool, array->bytes, append, file, error));
  }
  fputs("\n</AppendedData>\n</VTKFile>\n", file);
  return wadg_draft_commit(&draft, error);
}

wadg_status wadg_write_vtk(const wadg_scene *scene, wadg_vtk **writer, const char *path,
                           double time, wadg_error *error) {
  const bool is_root = wadg_rank() == 0;
  WADG_TOGETHER(is_root && !*writer ? create(scene, path, writer, error) : WADG_OK);
  WADG_TRY(wadg_solver_read(scene->solver, take_chunk, *writer, error));
  return wadg_agree(is_root && *writer ? assemble(*writer, path, time, error) : WADG_OK, error);
}

bool wadg_vtk_is_of_time(const char *path, double time) {
  char start[512] = "", wanted[64];
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "rbe");
  snprintf(wanted, sizeof wanted, TIME_VALUE, time);
  return file && fread(start, 1, sizeof start - 1, file) && strstr(start, wanted);
}
