/* Checkpoints, in the format of docs/formats.md. They hold elements in the mesh's order and in
   double precision, so any number of ranks, back end or precision can take one up. */
#include "output.h"

#include <errno.h>
#include <sys/stat.h>
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

enum { FORMAT_VERSION = 3 };
static const char magic[] = "wadg-checkpoint\n";
enum { MAGIC_SIZE = sizeof magic - 1 };

typedef struct {
  char magic[MAGIC_SIZE];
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
  const wadg_scene *scene;
} stream;

/* Tags, shapes and vertices identify a mesh. Computed nodes could differ between machines. */
static uint64_t hash_mesh(const wadg_mesh *mesh) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  uint64_t hash = XXH64(mesh->tags, mesh->element_count * sizeof *mesh->tags, 0);
  for (int e = 0; e < mesh->element_count; e++) {
    hash += wadg_shape_number(mesh, e);
    for (int v = 0; v < wadg_element_topology(mesh, e)->vertices; v++) {
      float position[3] = {0};
      const double *vertex =
          mesh->positions + (size_t)wadg_element_vertices(mesh, e)[v] * dimension;
      for (int d = 0; d < dimension; d++) position[d] = (float)vertex[d];
      hash = XXH64(position, sizeof position, hash);
    }
  }
  return hash;
}

static header describe(const wadg_scene *scene, const wadg_history *history, size_t rows) {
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
                 (int64_t)history->frame_count,
                 (int64_t)rows,
                 1 + scene->problem->receiver_count * wadg_solver_describe(scene->solver)->fields};
  memcpy(head.magic, magic, MAGIC_SIZE);
  return head;
}

static stream start_stream(const wadg_scene *scene, const char *path) {
  stream self = {.path = path, .scene = scene};
  XXH64_reset(&self.hash, 0);
  return self;
}

static size_t modes_of(const wadg_scene *scene, int element) {
  return wadg_space_size(wadg_element_shape(scene->mesh, element), scene->order);
}

/* Of one copy of all the elements' modes. */
static size_t count_mode_bytes(const wadg_scene *scene) {
  size_t modes = 0;
  for (int e = 0; e < scene->mesh->element_count; e++) modes += modes_of(scene, e);
  return sizeof(double) * modes * wadg_solver_describe(scene->solver)->fields;
}

static wadg_status put(void *user, const void *bytes, size_t size, wadg_error *error) {
  stream *self = user;
  if (!size) return WADG_OK;
  XXH64_update(&self->hash, bytes, size);
  WADG_REQUIRE(fwrite(bytes, size, 1, self->file) == 1, WADG_ERROR_SYSTEM, "cannot write '%s': %s",
               self->path, strerror(errno));
  return WADG_OK;
}

static wadg_status put_numbers(void *user, size_t count, double *numbers, wadg_error *error) {
  return put(user, numbers, count * sizeof *numbers, error);
}

/* Writes or reads a chunk's modes, without the padding of a mixed mesh's simplices. */
static wadg_status pass_chunk(stream *self, wadg_numbers_function *pass, int first, int count,
                              double *modes, wadg_error *error) {
  const wadg_solver_info *info = wadg_solver_describe(self->scene->solver);
  const size_t rows = (size_t)count * info->fields;
  if (!self->scene->mesh->shapes) return pass(self, rows * info->modes, modes, error);
  for (size_t row = 0; row < rows; row++)
    WADG_TRY(pass(self, modes_of(self->scene, first + (int)(row / info->fields)),
                  modes + row * info->modes, error));
  return WADG_OK;
}

static wadg_status put_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  return pass_chunk(user, put_numbers, first, count, modes, error);
}

/* NULL if the steps remember nothing. */
static json_t *describe_memory(const wadg_scene *scene) {
  const wadg_solver_info *info = wadg_solver_describe(scene->solver);
  if (!info->memory_size) return NULL;
  return json_pack("{s:I, s:o}", "size", (json_int_t)info->memory_size, "digest",
                   json_sprintf("%016llx", (unsigned long long)info->memory_digest));
}

/* The kernels' own modes do not come back from the physical ones to the last bit. */
static const char *own_modes_of(const wadg_scene *scene) {
  return wadg_solver_describe(scene->solver)->own_modes;
}

static json_t *describe_receivers(const wadg_problem *problem) {
  json_t *list = json_array();
  for (int r = 0; r < problem->receiver_count; r++)
    json_array_append_new(list, json_pack("{s:o, s:[f, f, f]}", "name",
                                          wadg_json_text(problem->receiver_names[r]), "position",
                                          problem->receivers[r][0], problem->receivers[r][1],
                                          problem->receivers[r][2]));
  return list;
}

static json_t *describe_fields(const wadg_scene *scene) {
  const wadg_solver_info *info = wadg_solver_describe(scene->solver);
  char names[MAX_FIELDS * 48] = "";
  for (int f = 0; f < info->fields; f++)
    wadg_append(names, sizeof names, "%s%s", f ? " " : "", info->field_names[f]);
  return wadg_json_text(names);
}

static wadg_status begin_writing(stream *self, wadg_draft *draft, const wadg_scene *scene,
                                 const wadg_history *history, const wadg_record *record,
                                 json_t **fingerprint, wadg_error *error) {
  const header head = describe(scene, history, record->rows);
  WADG_TRY(wadg_take_fingerprint(scene, wadg_time_at(history, history->step), fingerprint, error));
  json_auto_t *about =
      json_pack("{s:o, s:o, s:O, s:s*, s:o*}", "fields", describe_fields(scene), "receivers",
                describe_receivers(scene->problem), "physics", *fingerprint, "own_modes",
                own_modes_of(scene), "memory", describe_memory(scene));
  WADG_SCOPED char *text = json_dumps(about, JSON_COMPACT | JSON_SORT_KEYS);
  WADG_CHECK_MEMORY(text);
  const size_t length = strlen(text), padding = -length % 8;
  WADG_TRY(wadg_draft_open(draft, self->path, error));
  self->file = draft->stream;
  WADG_TRY(put(self, &head, sizeof head, error));
  WADG_TRY(put(self, &(int64_t){(int64_t)(length + padding)}, sizeof(int64_t), error));
  WADG_TRY(put(self, text, length, error));
  WADG_TRY(put(self, "       ", padding, error));
  WADG_TRY(put(self, history->frames, sizeof(double) * head.frames, error));
  return wadg_copy_spool(record->spool, sizeof(double) * head.samples * head.sample_columns, put,
                         self, error);
}

static wadg_status finish_writing(stream *self, wadg_draft *draft, wadg_error *error) {
  WADG_TRY(put(self, &(uint64_t){XXH64_digest(&self->hash)}, sizeof(uint64_t), error));
  return wadg_draft_commit(draft, error);
}

wadg_status wadg_write_checkpoint(const wadg_scene *scene, const wadg_history *history,
                                  const wadg_record *record, json_t **fingerprint, const char *path,
                                  wadg_error *error) {
  const bool is_root = wadg_rank() == 0;
  stream self = start_stream(scene, path);
  WADG_DRAFT(draft);
  WADG_TOGETHER(is_root ? begin_writing(&self, &draft, scene, history, record, fingerprint, error)
                        : WADG_OK);
  if (own_modes_of(scene)) WADG_TRY(wadg_solver_read_own(scene->solver, put_chunk, &self, error));
  WADG_TRY(wadg_solver_read(scene->solver, put_chunk, &self, error));
  WADG_TRY(wadg_solver_read_memory(scene->solver, put_numbers, &self, error));
  return wadg_agree(is_root ? finish_writing(&self, &draft, error) : WADG_OK, error);
}

static wadg_status get(stream *self, void *bytes, size_t size, wadg_error *error) {
  WADG_CHECK_INPUT(fread(bytes, 1, size, self->file) == size, "the checkpoint '%s' is truncated",
                   self->path);
  return WADG_OK;
}

static wadg_status get_numbers(void *user, size_t count, double *numbers, wadg_error *error) {
  return get(user, numbers, count * sizeof *numbers, error);
}

static wadg_status get_chunk(void *user, int first, int count, double *modes, wadg_error *error) {
  return pass_chunk(user, get_numbers, first, count, modes, error);
}

static wadg_status seek(const stream *self, off_t place, wadg_error *error) {
  WADG_REQUIRE(fseeko(self->file, place, SEEK_SET) == 0, WADG_ERROR_SYSTEM, "cannot read '%s': %s",
               self->path, strerror(errno));
  return WADG_OK;
}

/* Checks the whole file before any of it is believed, and leaves it just past the header. */
static wadg_status verify(stream *self, header *head, size_t *payload, wadg_error *error) {
  struct stat status;
  WADG_CHECK_INPUT(self->file && fstat(fileno(self->file), &status) == 0, "cannot read '%s': %s",
                   self->path, strerror(errno));
  WADG_CHECK_INPUT(fread(head->magic, MAGIC_SIZE, 1, self->file) == 1 &&
                       memcmp(head->magic, magic, MAGIC_SIZE) == 0,
                   "'%s' is not a wadg checkpoint", self->path);
  WADG_TRY(get(self, &head->version, sizeof *head - MAGIC_SIZE, error));
  WADG_CHECK_INPUT(head->version >= 1 && head->version <= FORMAT_VERSION,
                   "the checkpoint '%s' has format version %lld, and this release reads 1 to %d",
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
  return seek(self, sizeof *head, error);
}

static wadg_status get_about(stream *self, size_t *payload, json_t **about, wadg_error *error) {
  uint64_t length = 0;
  WADG_TRY(get(self, &length, sizeof length, error));
  WADG_CHECK_INPUT(*payload >= sizeof length && length <= *payload - sizeof length,
                   "the checkpoint '%s' is inconsistent", self->path);
  *payload -= sizeof length + length;
  WADG_SCRATCH(char, text, length);
  WADG_TRY(get(self, text, length, error));
  WADG_CHECK_INPUT(*about = json_loadb(text, length, JSON_ALLOW_NUL, NULL),
                   "the checkpoint '%s' is inconsistent", self->path);
  return WADG_OK;
}

static bool is_same_place(const json_t *stored, const double *position, int dimension) {
  double gap = 0, size = 0;
  for (int d = 0; d < dimension; d++) {
    gap += fabs(json_number_value(json_array_get(stored, d)) - position[d]);
    size += fabs(position[d]);
  }
  return gap <= 1e-12 * size;
}

/* The receivers may come in another order, but each must be there, under its name and in its place.
 */
static wadg_status match_receivers(const wadg_scene *scene, const json_t *stored,
                                   wadg_restart *restart, wadg_error *error) {
  static const char advice[] = "Its record can go on only with the same receivers";
  const wadg_problem *problem = scene->problem;
  json_auto_t *places = json_object();
  for (size_t i = 0; i < json_array_size(stored); i++)
    json_object_set_new(places,
                        json_string_value(json_object_get(json_array_get(stored, i), "name")),
                        json_integer((json_int_t)i));
  for (int r = 0; r < problem->receiver_count; r++) {
    json_auto_t *name = wadg_json_text(problem->receiver_names[r]);
    const json_t *place = json_object_get(places, json_string_value(name));
    WADG_CHECK_INPUT(place, "the checkpoint '%s' has no receiver '%s'. %s", restart->path,
                     problem->receiver_names[r], advice);
    restart->place_of[r] = (int)json_integer_value(place);
    const json_t *position =
        json_object_get(json_array_get(stored, restart->place_of[r]), "position");
    WADG_CHECK_INPUT(
        is_same_place(position, problem->receivers[r],
                      wadg_topology_of(scene->mesh->shape)->dimension),
        "in the checkpoint '%s' the receiver '%s' is elsewhere, at (%.10g, %.10g, %.10g). %s",
        restart->path, problem->receiver_names[r], json_number_value(json_array_get(position, 0)),
        json_number_value(json_array_get(position, 1)),
        json_number_value(json_array_get(position, 2)), advice);
    json_object_del(places, json_string_value(name));
  }
  WADG_CHECK_INPUT(!json_object_size(places),
                   "the checkpoint '%s' has the receiver '%s', and the case has not. %s",
                   restart->path, json_object_iter_key(json_object_iter(places)), advice);
  return WADG_OK;
}

/* A checkpoint that does not name its fields is from acoustics. */
static wadg_status check_fields(const stream *self, const wadg_scene *scene, const header *head,
                                const json_t *about, wadg_error *error) {
  const char *stored = json_string_value(json_object_get(about, "fields"));
  if (!stored) stored = head->shape == WADG_TET ? "p ux uy uz" : "p ux uy";
  json_auto_t *wanted = describe_fields(scene);
  WADG_CHECK_MEMORY(wanted);
  WADG_CHECK_INPUT(head->shape != scene->mesh->shape ||
                       strcmp(stored, json_string_value(wanted)) == 0,
                   "the checkpoint '%s' is from another equation: its fields are %.300s, not %s",
                   self->path, stored, json_string_value(wanted));
  return WADG_OK;
}

static wadg_status check_header(const stream *self, const header *head, const header *wanted,
                                double payload, int copies, wadg_error *error) {
  WADG_CHECK_INPUT(head->shape == wanted->shape && head->elements == wanted->elements,
                   "the checkpoint '%s' is from another mesh, of %lld elements", self->path,
                   (long long)head->elements);
  WADG_CHECK_INPUT(head->mesh_hash == wanted->mesh_hash,
                   "the checkpoint '%s' is from another mesh: both have %lld elements, but their "
                   "vertices or tags differ, as a changed size, extent or topography makes them",
                   self->path, (long long)head->elements);
  WADG_CHECK_INPUT(head->order == wanted->order, "the checkpoint '%s' has order %lld, not %lld",
                   self->path, (long long)head->order, (long long)wanted->order);
  const double tables = (double)head->frames + (double)head->samples * (double)head->sample_columns;
  WADG_CHECK_INPUT(head->origin_step >= 0 && head->step >= head->origin_step &&
                       head->step <= INT32_MAX && head->frames >= 0 && head->samples >= 0 &&
                       head->sample_columns > 0 && isfinite(head->origin_time) &&
                       isfinite(head->dt) && head->dt > 0 &&
                       8 * tables + copies * (double)count_mode_bytes(self->scene) == payload,
                   "the checkpoint '%s' is inconsistent", self->path);
  return WADG_OK;
}

typedef struct {
  off_t rows, memory; /* where they start; the memory at 0 if it is of no use to this run */
  bool are_own;       /* the modes that suit this run */
} contents;

/* Leaves the stream at those modes. */
static wadg_status begin_reading(stream *self, const wadg_scene *scene, wadg_history *history,
                                 json_t **fingerprint, wadg_restart *restart, contents *found,
                                 wadg_error *error) {
  const header wanted = describe(scene, history, 0);
  header head;
  size_t payload = 0;
  json_auto_t *about = NULL;
  WADG_TRY(verify(self, &head, &payload, error));
  if (head.version >= 2) WADG_TRY(get_about(self, &payload, &about, error));
  const char *own_form = json_string_value(json_object_get(about, "own_modes"));
  WADG_TRY(check_fields(self, scene, &head, about, error));
  const json_t *memory = json_object_get(about, "memory");
  const double memory_bytes = 8 * fmax(json_number_value(json_object_get(memory, "size")), 0);
  WADG_TRY(
      check_header(self, &head, &wanted, (double)payload - memory_bytes, own_form ? 2 : 1, error));
  json_auto_t *wanted_memory = describe_memory(scene);
  if (json_equal(memory, wanted_memory))
    found->memory = ftello(self->file) + (off_t)payload - (off_t)memory_bytes;
  WADG_ALLOCATE(restart->place_of, restart->receivers);
  WADG_ALLOCATE(restart->row, wanted.sample_columns);
  for (int r = 0; r < restart->receivers; r++) restart->place_of[r] = r;
  if (about) WADG_TRY(match_receivers(scene, json_object_get(about, "receivers"), restart, error));
  WADG_CHECK_INPUT(head.sample_columns == wanted.sample_columns &&
                       (!about || json_array_size(json_object_get(about, "receivers")) ==
                                      (size_t)restart->receivers),
                   "the checkpoint '%s' is from a case with another number of receivers",
                   self->path);
  restart->version = (int)head.version;
  restart->rows = head.samples;
  *history = (wadg_history){(int)head.step,
                            (int)head.origin_step,
                            head.origin_time,
                            head.dt,
                            head.frames,
                            head.frames,
                            NULL};
  WADG_ALLOCATE(history->frames, head.frames);
  WADG_TRY(get(self, history->frames, sizeof(double) * head.frames, error));
  if (about && wadg_rank() == 0) {
    WADG_TRY(
        wadg_take_fingerprint(scene, wadg_time_at(history, history->step), fingerprint, error));
    wadg_compare_fingerprints(json_object_get(about, "physics"), *fingerprint, restart->changes,
                              sizeof restart->changes);
  }
  found->are_own = own_form && own_modes_of(scene) && strcmp(own_form, own_modes_of(scene)) == 0;
  found->rows = ftello(self->file);
  const size_t skipped = sizeof(double) * head.samples * head.sample_columns +
                         (own_form && !found->are_own ? count_mode_bytes(scene) : 0);
  return seek(self, found->rows + (off_t)skipped, error);
}

wadg_status wadg_read_checkpoint(const wadg_scene *scene, const char *path, wadg_history *history,
                                 json_t **fingerprint, wadg_restart *restart, wadg_error *error) {
  stream self = start_stream(scene, path);
  *restart = (wadg_restart){.path = path,
                            .fields = wadg_solver_describe(scene->solver)->fields,
                            .receivers = scene->problem->receiver_count};
  self.file = restart->file = fopen(path, "rbe");
  contents found = {0};
  WADG_TOGETHER(begin_reading(&self, scene, history, fingerprint, restart, &found, error));
  WADG_TRY((found.are_own ? wadg_solver_write_own : wadg_solver_write)(scene->solver, get_chunk,
                                                                       &self, error));
  /* The past stages of other physics say nothing of what comes next. */
  wadg_broadcast(restart->changes, sizeof restart->changes);
  if (found.memory && !*restart->changes) {
    WADG_TOGETHER(seek(&self, found.memory, error));
    WADG_TRY(wadg_solver_write_memory(scene->solver, get_numbers, &self, error));
  }
  return wadg_agree(seek(&self, found.rows, error), error);
}

wadg_status wadg_next_stored_row(void *user, double *row, wadg_error *error) {
  const wadg_restart *restart = user;
  const size_t fields = restart->fields;
  WADG_TRY(get(&(stream){.file = restart->file, .path = restart->path}, restart->row,
               sizeof *row * (1 + fields * restart->receivers), error));
  row[0] = restart->row[0];
  for (int r = 0; r < restart->receivers; r++)
    memcpy(row + 1 + r * fields, restart->row + 1 + restart->place_of[r] * fields,
           fields * sizeof *row);
  return WADG_OK;
}

void wadg_restart_close(wadg_restart *restart) {
  wadg_close_at(&restart->file);
  free(restart->place_of);
  free(restart->row);
  *restart = (wadg_restart){0};
}
