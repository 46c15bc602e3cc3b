/* Checkpoints, in the format of docs/formats.md. They hold elements in the mesh's order and in
   double precision, so any number of ranks, back end or precision can take one up. */
#include "output.h"

#include <errno.h>
#include <sys/stat.h>
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

enum { FORMAT_VERSION = 1 };
static const char magic[16] = "wadg-checkpoint\n";

typedef struct {
  char magic[16];
  int64_t version, shape, order, elements;
  uint64_t mesh_hash;
  int64_t step, origin_step;
  double origin_time, dt;
  int64_t frames, samples, sample_columns;
} header;

typedef struct {
  FILE *file;
  const char *path;
  XXH64_state_t hash;
  size_t element_bytes;
} stream;

/* Tags and vertex positions identify a mesh. Computed nodes could differ between machines. */
static uint64_t hash_mesh(const wadg_mesh *mesh) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  uint64_t hash = XXH64(mesh->tags, mesh->element_count * sizeof *mesh->tags, 0);
  for (int i = 0; i < mesh->element_count * topology->vertices; i++) {
    float position[3] = {0};
    const double *vertex = mesh->positions + (size_t)mesh->vertices[i] * topology->dimension;
    for (int d = 0; d < topology->dimension; d++) position[d] = (float)vertex[d];
    hash = XXH64(position, sizeof position, hash);
  }
  return hash;
}

static header describe(const wadg_scene *scene, const wadg_history *history) {
  const wadg_mesh *mesh = scene->mesh;
  header head = {"",
                 FORMAT_VERSION,
                 mesh->shape,
                 scene->order,
                 mesh->element_count,
                 hash_mesh(mesh),
                 history->step,
                 history->origin_step,
                 history->origin_time,
                 history->dt,
                 (int64_t)history->frames.rows,
                 (int64_t)history->samples.rows,
                 history->samples.columns};
  memcpy(head.magic, magic, sizeof magic);
  return head;
}

static stream start_stream(const wadg_scene *scene, const char *path) {
  const wadg_solver_info *info = wadg_solver_describe(scene->solver);
  stream self = {.path = path, .element_bytes = sizeof(double) * info->modes * info->fields};
  XXH64_reset(&self.hash, 0);
  return self;
}

static wadg_status put(stream *self, const void *bytes, size_t size, wadg_error *error) {
  if (!size) return WADG_OK;
  XXH64_update(&self->hash, bytes, size);
  WADG_REQUIRE(fwrite(bytes, size, 1, self->file) == 1, WADG_ERROR_SYSTEM, "cannot write '%s': %s",
               self->path, strerror(errno));
  return WADG_OK;
}

static wadg_status put_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  (void)first;
  return put(user, modes, count * ((stream *)user)->element_bytes, error);
}

static wadg_status begin_writing(stream *self, wadg_draft *draft, header head,
                                 const wadg_history *history, wadg_error *error) {
  WADG_TRY(wadg_draft_open(draft, self->path, error));
  self->file = draft->stream;
  WADG_TRY(put(self, &head, sizeof head, error));
  WADG_TRY(put(self, history->frames.values, sizeof(double) * head.frames, error));
  return put(self, history->samples.values, sizeof(double) * head.samples * head.sample_columns,
             error);
}

static wadg_status finish_writing(stream *self, wadg_draft *draft, wadg_error *error) {
  WADG_TRY(put(self, &(uint64_t){XXH64_digest(&self->hash)}, sizeof(uint64_t), error));
  return wadg_draft_commit(draft, error);
}

wadg_status wadg_write_checkpoint(const wadg_scene *scene, const wadg_history *history,
                                  const char *path, wadg_error *error) {
  const bool is_root = wadg_rank() == 0;
  stream self = start_stream(scene, path);
  WADG_DRAFT(draft);
  WADG_TOGETHER(is_root ? begin_writing(&self, &draft, describe(scene, history), history, error)
                        : WADG_OK);
  WADG_TRY(wadg_solver_read(scene->solver, put_chunk, &self, error));
  return wadg_agree(is_root ? finish_writing(&self, &draft, error) : WADG_OK, error);
}

static wadg_status get(stream *self, void *bytes, size_t size, wadg_error *error) {
  WADG_CHECK_INPUT(fread(bytes, 1, size, self->file) == size, "the checkpoint '%s' is truncated",
                   self->path);
  return WADG_OK;
}

static wadg_status get_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  (void)first;
  return get(user, modes, count * ((stream *)user)->element_bytes, error);
}

/* Checks the whole file before any of it is believed, and leaves it just past the header. */
static wadg_status verify(stream *self, header *head, size_t *payload, wadg_error *error) {
  struct stat status;
  WADG_CHECK_INPUT(self->file && fstat(fileno(self->file), &status) == 0, "cannot read '%s': %s",
                   self->path, strerror(errno));
  WADG_CHECK_INPUT(fread(head->magic, sizeof magic, 1, self->file) == 1 &&
                       memcmp(head->magic, magic, sizeof magic) == 0,
                   "'%s' is not a wadg checkpoint", self->path);
  WADG_TRY(get(self, &head->version, sizeof *head - sizeof magic, error));
  WADG_CHECK_INPUT(head->version == FORMAT_VERSION,
                   "the checkpoint '%s' has format version %lld, and this release reads version %d",
                   self->path, (long long)head->version, FORMAT_VERSION);
  XXH64_update(&self->hash, head, sizeof *head);
  uint64_t stored = 0;
  *payload = (size_t)WADG_MAX(status.st_size - (off_t)(sizeof *head + sizeof stored), 0);
  for (size_t done = 0; done < *payload;) {
    char piece[1 << 16];
    const size_t size = WADG_MIN(sizeof piece, *payload - done);
    WADG_TRY(get(self, piece, size, error));
    XXH64_update(&self->hash, piece, size);
    done += size;
  }
  WADG_TRY(get(self, &stored, sizeof stored, error));
  WADG_CHECK_INPUT(stored == XXH64_digest(&self->hash),
                   "the checkpoint '%s' is damaged or truncated: its checksum is wrong",
                   self->path);
  WADG_REQUIRE(fseeko(self->file, sizeof *head, SEEK_SET) == 0, WADG_ERROR_SYSTEM,
               "cannot read '%s': %s", self->path, strerror(errno));
  return WADG_OK;
}

static wadg_status get_table(stream *self, int64_t rows, wadg_table *table, wadg_error *error) {
  for (int64_t i = 0; i < rows; i++) {
    double *row = NULL;
    WADG_TRY(wadg_table_add(table, &row, error));
    WADG_TRY(get(self, row, table->columns * sizeof *row, error));
  }
  return WADG_OK;
}

static wadg_status begin_reading(stream *self, header wanted, wadg_history *history,
                                 wadg_error *error) {
  header head;
  size_t payload = 0;
  WADG_TRY(verify(self, &head, &payload, error));
  WADG_CHECK_INPUT(head.shape == wanted.shape && head.elements == wanted.elements &&
                       head.mesh_hash == wanted.mesh_hash,
                   "the checkpoint '%s' is from another mesh, of %lld elements", self->path,
                   (long long)head.elements);
  WADG_CHECK_INPUT(head.order == wanted.order, "the checkpoint '%s' has order %lld, not %lld",
                   self->path, (long long)head.order, (long long)wanted.order);
  WADG_CHECK_INPUT(head.sample_columns == wanted.sample_columns,
                   "the checkpoint '%s' is from a case with another number of receivers",
                   self->path);
  const double tables = (double)head.frames + (double)head.samples * (double)head.sample_columns;
  WADG_CHECK_INPUT(head.origin_step >= 0 && head.step >= head.origin_step &&
                       head.step <= INT32_MAX && head.frames >= 0 && head.samples >= 0 &&
                       isfinite(head.origin_time) && isfinite(head.dt) && head.dt > 0 &&
                       8 * tables + (double)self->element_bytes * (double)head.elements ==
                           (double)payload,
                   "the checkpoint '%s' is inconsistent", self->path);
  history->step = (int)head.step;
  history->origin_step = (int)head.origin_step;
  history->origin_time = head.origin_time;
  history->dt = head.dt;
  WADG_TRY(get_table(self, head.frames, &history->frames, error));
  return get_table(self, head.samples, &history->samples, error);
}

wadg_status wadg_read_checkpoint(const wadg_scene *scene, wadg_history *history, const char *path,
                                 wadg_error *error) {
  const header wanted = describe(scene, history);
  stream self = start_stream(scene, path);
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "rbe");
  self.file = file;
  WADG_TOGETHER(begin_reading(&self, wanted, history, error));
  return wadg_solver_write(scene->solver, get_chunk, &self, error);
}
