/* ParaView's list of the frames and their times. */
#include "output.h"

#include <errno.h>
#include <unistd.h>

static const char footer[] = "</Collection>\n</VTKFile>\n";

static void list_frame(FILE *file, const wadg_history *history, size_t frame) {
  fprintf(file, "<DataSet timestep=\"%.17g\" file=\"" WADG_FRAME_NAME ".vtu\"/>\n",
          history->frames[frame], frame);
}

wadg_status wadg_write_collection(const char *folder, const wadg_history *history,
                                  wadg_error *error) {
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, folder, WADG_COLLECTION_NAME, error));
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
        draft.stream);
  bool is_empty = true;
  for (size_t frame = 0; frame < history->frame_count; frame++) {
    WADG_SCOPED char *file = wadg_format("%s/" WADG_FRAME_NAME ".vtu", folder, frame);
    WADG_CHECK_MEMORY(file);
    if (access(file, F_OK) != 0) continue;
    list_frame(draft.stream, history, frame);
    is_empty = false;
  }
  fputs(footer, draft.stream);
  if (is_empty) unlink(path);
  return is_empty ? WADG_OK : wadg_draft_commit(&draft, error);
}

/* The newest frame takes the footer's place, so a long run does not write the list again and again.
 */
wadg_status wadg_extend_collection(const char *folder, const wadg_history *history,
                                   wadg_error *error) {
  char path[WADG_PATH_SIZE], ending[sizeof footer] = "";
  WADG_TRY(wadg_join_path(path, folder, WADG_COLLECTION_NAME, error));
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "r+be");
  const long back = -(long)strlen(footer);
  if (!file || fseek(file, back, SEEK_END) != 0 || fread(ending, strlen(footer), 1, file) != 1 ||
      strcmp(ending, footer) != 0 || fseek(file, back, SEEK_END) != 0)
    return wadg_write_collection(folder, history, error);
  list_frame(file, history, history->frame_count - 1);
  fputs(footer, file);
  WADG_REQUIRE(fflush(file) == 0, WADG_ERROR_SYSTEM, "cannot write '%s': %s", path,
               strerror(errno));
  return WADG_OK;
}
