/* Errors, memory, files and processes: private helpers that every library compiles in. */
#ifndef WADG_SUPPORT_H
#define WADG_SUPPORT_H

#include "plain.h"
#include <locale.h>
#include <signal.h>

enum { WADG_PATH_SIZE = 4096 };

void wadg_free_at(void *pointer_address);
void wadg_close_at(FILE **file);

/* Variables that release what they hold on leaving their scope. */
#define WADG_CLEANUP(function) __attribute__((cleanup(function)))
#define WADG_SCOPED WADG_CLEANUP(wadg_free_at)
#define WADG_SCRATCH(type, name, count)                                                            \
  WADG_SCOPED __typeof__(type) *name = NULL;                                                       \
  WADG_ALLOCATE(name, count)
/* Hands a scoped pointer over, so that it outlives the scope. */
#define WADG_MOVE(to, from) ((to) = (from), (from) = NULL)

/* To the end of its scope, this thread prints, parses and compares as the C locale does, whatever
   the host program has chosen. The formatting functions here need none. */
#define WADG_C_LOCALE                                                                              \
  WADG_CLEANUP(wadg_leave_c_locale)                                                                \
  __attribute__((unused)) locale_t host_locale = wadg_enter_c_locale()
locale_t wadg_enter_c_locale(void);
void wadg_leave_c_locale(const locale_t *previous);

/* At the end of its scope, takes back the signal handlers that a driver installed within it. */
#define WADG_KEEP_SIGNALS                                                                          \
  WADG_CLEANUP(wadg_restore_signals)                                                               \
  __attribute__((unused)) wadg_signals host_signals = wadg_save_signals()
typedef struct {
  struct sigaction actions[32];
  stack_t stack;
} wadg_signals;
wadg_signals wadg_save_signals(void);
void wadg_restore_signals(const wadg_signals *saved);

/* A new formatted string, or NULL. */
char *wadg_format(const char *format, ...) WADG_PRINTF(1, 2);
/* Finds `value` among the words of "a|b|c", or explains what `what` may be. */
wadg_status wadg_choose(const char *what, const char *value, const char *choices, int *index,
                        wadg_error *error);
/* The length of the UTF-8 byte-order mark that starts `text`: 3 or 0. */
size_t wadg_byte_order_mark(const char *text);
double wadg_seconds(void);

wadg_status wadg_join_path(char path[WADG_PATH_SIZE], const char *folder, const char *name,
                           wadg_error *error);
/* The folder part of a path: "." if it has none. */
void wadg_parent_folder(char folder[WADG_PATH_SIZE], const char *path);
/* Reads a whole file and ends it with a NUL. `size` may be NULL. */
wadg_status wadg_read_file(const char *path, char **bytes, size_t *size, wadg_error *error);
/* If the bytes start with UTF-16's byte-order mark, replaces them by UTF-8 with a final NUL. */
wadg_status wadg_decode_utf16(char **bytes, size_t *size, wadg_error *error);
/* Turns CRLF and CR into LF in place, and returns the new length. */
size_t wadg_plain_line_ends(char *text, size_t size);
/* Reads text that a person saved, as UTF-8 with LF and no byte-order mark. */
wadg_status wadg_read_text(const char *path, char **text, wadg_error *error);
wadg_status wadg_make_folders(const char *path, wadg_error *error);

/* A file that appears under its name only when it is complete and on disk. */
typedef struct {
  FILE *stream;
  char path[WADG_PATH_SIZE], temporary[WADG_PATH_SIZE];
} wadg_draft;
#define WADG_DRAFT(name) WADG_CLEANUP(wadg_draft_discard) wadg_draft name = {0}
wadg_status wadg_draft_open(wadg_draft *draft, const char *path, wadg_error *error);
wadg_status wadg_draft_close(wadg_draft *draft, wadg_error *error);
wadg_status wadg_draft_commit(wadg_draft *draft, wadg_error *error);
void wadg_draft_discard(wadg_draft *draft);
wadg_status wadg_write_file(const char *path, const void *bytes, size_t size, wadg_error *error);

/* A private flat folder under TMPDIR, removed with its files at the end of its scope. */
typedef struct {
  char path[WADG_PATH_SIZE];
} wadg_workspace;
#define WADG_WORKSPACE(name)                                                                       \
  WADG_CLEANUP(wadg_workspace_remove) wadg_workspace name = {{0}};                                 \
  WADG_TRY(wadg_workspace_create(&(name), error))
wadg_status wadg_workspace_create(wadg_workspace *workspace, wadg_error *error);
void wadg_workspace_remove(wadg_workspace *workspace);

/* Runs a program from PATH; no shell interprets its arguments. `output` receives all that it
   printed; `exit_code` is minus the signal if one ended it. */
wadg_status wadg_run_program(const char *const *arguments, char **output, int *exit_code,
                             wadg_error *error);
/* The program that an environment variable names, else the one called `name` beside the running
   program, else the one on the PATH. */
void wadg_find_helper(const char *name, const char *variable, char path[WADG_PATH_SIZE]);

/* Whether a launcher started this process with what MPI needs to find the others. */
bool wadg_launcher_offers_mpi(void);
/* For a process that has no other ranks, because of `cause`. Fails if a launcher started several.
 */
wadg_status wadg_check_alone(const char *cause, wadg_error *error);

#endif
