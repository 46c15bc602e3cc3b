/* The receivers' record, which grows by appending. */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { WIDEST_NUMBER = 26, FLUSH_BYTES = 1 << 18 };

/* The field comes first, as in "p(name)", so no name can start a spreadsheet formula. */
static void print_heading(FILE *file, const char *field, const char *name) {
  const char *quote = name[strcspn(name, "\",;\t\r\n")] ? "\"" : "";
  fprintf(file, ",%s%s(", quote, field);
  for (; *name; name++) {
    if (*name == '"') fputc('"', file);
    fputc(*name, file);
  }
  fprintf(file, ")%s", quote);
}

static wadg_status take_row(wadg_record *self, const double *row, wadg_error *error) {
  WADG_TRY(wadg_reserve(&self->text, &self->capacity,
                        self->pending + (size_t)self->columns * WIDEST_NUMBER + 1, 1, error));
  WADG_REQUIRE(fwrite(row, sizeof *row * self->columns, 1, self->spool) == 1, WADG_ERROR_SYSTEM,
               "cannot write beside '%s': %s", self->path, strerror(errno));
  for (int i = 0; i < self->columns; i++)
    self->pending += snprintf(self->text + self->pending, WIDEST_NUMBER + 1, "%.*g%c",
                              i ? self->digits : 15, row[i], i + 1 < self->columns ? ',' : '\n');
  self->rows++;
  return WADG_OK;
}

/* Whether the file at `old` holds anything that the start of `fresh` does not. */
static bool holds_more(const char *old, const char *fresh) {
  WADG_CLEANUP(wadg_close_at) FILE *one = fopen(old, "rbe");
  WADG_CLEANUP(wadg_close_at) FILE *other = fopen(fresh, "rbe");
  for (int byte = 0; one && other && byte != EOF;) {
    byte = getc_unlocked(one);
    if (byte != EOF && byte != getc_unlocked(other)) return true;
  }
  return !one || !other;
}

wadg_status wadg_record_open(wadg_record *self, const wadg_scene *scene, wadg_attic *attic,
                             size_t count, wadg_row_source *next, void *user, wadg_error *error) {
  const char *const *names = wadg_solver_describe(scene->solver)->field_names;
  const int fields = wadg_solver_describe(scene->solver)->fields,
            receivers = scene->problem->receiver_count;
  *self = (wadg_record){.columns = 1 + receivers * fields, .digits = scene->is_single ? 9 : 17};
  if (!receivers) return wadg_set_aside(attic, WADG_RECORD_NAME, error);
  WADG_TRY(wadg_join_path(self->path, attic->folder, WADG_RECORD_NAME, error));
  WADG_TRY(wadg_open_spool(attic->folder, &self->spool, error));
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, self->path, error));
  fputs("time", draft.stream);
  for (int r = 0; r < receivers; r++)
    for (int f = 0; f < fields; f++)
      print_heading(draft.stream, names[f], scene->problem->receiver_names[r]);
  fputc('\n', draft.stream);
  WADG_SCRATCH(double, row, self->columns);
  while (self->rows < count) {
    WADG_TRY(next(user, row, error));
    WADG_TRY(take_row(self, row, error));
    fwrite(self->text, 1, self->pending, draft.stream);
    self->pending = 0;
  }
  WADG_TRY(wadg_draft_close(&draft, error));
  if (holds_more(self->path, draft.temporary))
    WADG_TRY(wadg_set_aside(attic, WADG_RECORD_NAME, error));
  WADG_TRY(wadg_draft_commit(&draft, error));
  self->descriptor = 1 + open(self->path, O_WRONLY | O_APPEND | O_CLOEXEC);
  WADG_REQUIRE(self->descriptor, WADG_ERROR_SYSTEM, "cannot write '%s': %s", self->path,
               strerror(errno));
  return WADG_OK;
}

/* The file takes whole rows or none. */
wadg_status wadg_record_flush(wadg_record *self, wadg_error *error) {
  self->last_flush = wadg_seconds();
  if (!self->pending) return WADG_OK;
  const int file = self->descriptor - 1;
  const off_t before = lseek(file, 0, SEEK_END);
  for (size_t done = 0; done < self->pending;) {
    const ssize_t written = write(file, self->text + done, self->pending - done);
    const int reason = errno;
    if (written < 0 && reason == EINTR) continue;
    WADG_REQUIRE(written > 0, WADG_ERROR_SYSTEM, "cannot write '%s': %s%s", self->path,
                 strerror(reason),
                 ftruncate(file, before) == 0 ? "" : "; its last row may be incomplete");
    done += written;
  }
  self->pending = 0;
  return WADG_OK;
}

wadg_status wadg_record_add(wadg_record *self, const double *row, wadg_error *error) {
  WADG_TRY(take_row(self, row, error));
  const bool is_due = self->pending > FLUSH_BYTES || wadg_seconds() - self->last_flush > 1;
  return is_due ? wadg_record_flush(self, error) : WADG_OK;
}

void wadg_record_close(wadg_record *self) {
  if (self->descriptor) close(self->descriptor - 1);
  wadg_close_at(&self->spool);
  free(self->text);
  *self = (wadg_record){0};
}
