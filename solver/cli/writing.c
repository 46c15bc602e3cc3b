/* Decides what goes into a run's folder, and what must leave it first. */
#include "simulation.h"

#include <sys/stat.h>

static double now(const wadg_writer *self) {
  return wadg_time_at(self->history, self->history->step);
}

static bool holds_checkpoint(const char *folder, const wadg_restart *restart) {
  char path[WADG_PATH_SIZE];
  struct stat own, given;
  return restart->file && wadg_join_path(path, folder, WADG_CHECKPOINT_NAME, NULL) == WADG_OK &&
         stat(path, &own) == 0 && fstat(fileno(restart->file), &given) == 0 &&
         own.st_dev == given.st_dev && own.st_ino == given.st_ino;
}

/* Frames that are newer than the checkpoint go aside even from the run that goes on. */
static wadg_status take_folder(wadg_writer *self, wadg_restart *restart, int *lock, bool *goes_on,
                               wadg_error *error) {
  static const char *const names[] = {WADG_CHECKPOINT_NAME, WADG_KEPT_MESH_NAME, WADG_RECORD_NAME,
                                      WADG_COLLECTION_NAME};
  const char *folder = self->settings->out;
  WADG_TRY(wadg_make_folders(folder, error));
  if (*lock < 0) WADG_TRY(wadg_lock_folder(folder, lock, error));
  /* Finds out now, not after hours, whether the folder takes files. */
  WADG_CLEANUP(wadg_close_at) FILE *trial = NULL;
  WADG_TRY(wadg_open_spool(folder, &trial, error));
  const bool is_own = holds_checkpoint(folder, restart);
  *goes_on = is_own && !*restart->changes;
  wadg_attic attic = {.folder = folder};
  for (int i = 0; !*goes_on && i < WADG_COUNT(names); i++)
    WADG_TRY(wadg_set_aside(&attic, names[i], error));
  WADG_TRY(wadg_set_frames_aside(&attic, *goes_on ? self->history->frame_count : 0, error));
  if (restart->file && !*goes_on) {
    char beside[WADG_PATH_SIZE];
    wadg_parent_folder(beside, restart->path);
    wadg_adopt_frames(is_own ? attic.path : beside, folder, self->history);
  }
  WADG_TRY(wadg_write_collection(folder, self->history, error));
  WADG_TRY(wadg_record_open(&self->record, self->scene, &attic, restart->rows, wadg_next_stored_row,
                            restart, error));
  if (attic.files)
    wadg_say("wadg: moved %d file%s of an earlier run to '%s'\n", attic.files,
             attic.files == 1 ? "" : "s", attic.path);
  return WADG_OK;
}

static wadg_status make_row(wadg_writer *self, wadg_error *error) {
  WADG_ALLOCATE(self->row, 1 + (size_t)self->scene->problem->receiver_count *
                                   wadg_solver_describe(self->scene->solver)->fields);
  return WADG_OK;
}

static wadg_status find_field(const wadg_writer *self, const char *name, int *field,
                              wadg_error *error) {
  const wadg_solver_info *info = wadg_solver_describe(self->scene->solver);
  char names[MAX_FIELDS * 48] = "";
  for (*field = 0; *field < info->fields; ++*field) {
    if (strcmp(name, info->field_names[*field]) == 0) return WADG_OK;
    wadg_append(names, sizeof names, "%s%s", *field ? ", " : "", info->field_names[*field]);
  }
  return WADG_FAILURE(WADG_ERROR_INPUT, "a slice cannot show '%s'; the fields are %s", name, names);
}

wadg_status wadg_writer_open(wadg_writer *self, wadg_restart *restart, int *lock, bool *goes_on,
                             wadg_error *error) {
  const wadg_settings *settings = self->settings;
  const double started = wadg_seconds();
  if (!settings->out) return WADG_OK;
  WADG_TOGETHER(make_row(self, error));
  self->slice = (wadg_slice){settings->slice_axis, settings->slice_at, settings->scale, 0, NULL};
  if (settings->field) WADG_TRY(find_field(self, settings->field, &self->slice.field, error));
  if (settings->png) WADG_TRY(wadg_locate_slice(self->scene, &self->slice, error));
  WADG_TOGETHER(wadg_rank() == 0 ? take_folder(self, restart, lock, goes_on, error) : WADG_OK);
  wadg_broadcast(goes_on, sizeof *goes_on);
  self->seconds += wadg_seconds() - started;
  return WADG_OK;
}

static wadg_status frame_path(const wadg_writer *self, const char *ending,
                              char path[WADG_PATH_SIZE], wadg_error *error) {
  char name[64];
  snprintf(name, sizeof name, WADG_FRAME_NAME "%s", self->history->frame_count, ending);
  return wadg_join_path(path, self->settings->out, name, error);
}

static wadg_status write_frame(wadg_writer *self, wadg_error *error) {
  const wadg_settings *settings = self->settings;
  wadg_history *history = self->history;
  if (history->frame_count && history->frames[history->frame_count - 1] == now(self))
    return WADG_OK;
  char path[WADG_PATH_SIZE];
  WADG_TRY(frame_path(self, ".vtu", path, error));
  if (!settings->no_vtk) WADG_TRY(wadg_write_vtk(self->scene, &self->vtk, path, now(self), error));
  WADG_TRY(frame_path(self, ".msh", path, error));
  if (settings->gmsh) WADG_TRY(wadg_write_gmsh_view(self->scene, path, now(self), error));
  WADG_TRY(frame_path(self, ".png", path, error));
  if (settings->png) WADG_TRY(wadg_write_slice(self->scene, &self->slice, path, now(self), error));
  WADG_TOGETHER(wadg_reserve(&history->frames, &history->frame_capacity, history->frame_count + 1,
                             sizeof(double), error));
  history->frames[history->frame_count++] = now(self);
  return wadg_agree(wadg_rank() == 0 && !settings->no_vtk
                        ? wadg_extend_collection(settings->out, history, error)
                        : WADG_OK,
                    error);
}

static wadg_status write_made_mesh(wadg_writer *self, wadg_error *error) {
  char path[WADG_PATH_SIZE];
  if (!self->made_mesh->bytes) return WADG_OK;
  WADG_TRY(wadg_join_path(path, self->settings->out, WADG_KEPT_MESH_NAME, error));
  WADG_TRY(wadg_write_file(path, self->made_mesh->bytes, self->made_mesh->size, error));
  free(self->made_mesh->bytes);
  self->made_mesh->bytes = NULL;
  return WADG_OK;
}

/* The checkpoint holds the record too, so it is written even if the CSV file cannot be. */
wadg_status wadg_write_outputs(wadg_writer *self, bool frame, bool checkpoint, wadg_error *error) {
  const double started = wadg_seconds();
  char path[WADG_PATH_SIZE];
  if (!self->settings->out) return WADG_OK;
  wadg_error of_record = {""};
  const wadg_status flushed = wadg_agree(wadg_record_flush(&self->record, &of_record), &of_record);
  WADG_TRY(wadg_join_path(path, self->settings->out, WADG_CHECKPOINT_NAME, error));
  if (frame) WADG_TRY(write_frame(self, error));
  if (checkpoint) WADG_TOGETHER(write_made_mesh(self, error));
  if (checkpoint)
    WADG_TRY(wadg_write_checkpoint(self->scene, self->history, &self->record, &self->fingerprint,
                                   path, error));
  self->seconds += wadg_seconds() - started;
  return flushed == WADG_OK ? WADG_OK : WADG_FAILURE(flushed, "%s", of_record.message);
}

void wadg_writer_close(wadg_writer *self) {
  wadg_record_close(&self->record);
  wadg_slice_destroy(&self->slice);
  wadg_vtk_destroy(&self->vtk);
  json_decref(self->fingerprint);
  free(self->times);
  free(self->values);
  free(self->row);
}
