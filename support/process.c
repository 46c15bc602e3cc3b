/* Running another program and collecting what it prints. */
#include "support.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT_LIMIT = 1 << 18 };

/* A host that ignores SIGCHLD, or reaps in a handler, takes a child's status before we can. A
   shell then stands between, and writes the status to this descriptor. */
enum { STATUS_DESCRIPTOR = 3 };
static const char *const relay[] = {"/bin/sh", "-c", "\"$@\" 3>&-; echo $? >&3", "sh"};

static bool can_wait_for_children(void) {
  struct sigaction action;
  sigaction(SIGCHLD, NULL, &action);
  return action.sa_handler == SIG_DFL && !(action.sa_flags & SA_NOCLDWAIT);
}

/* The child gets no blocked signals, and can wait for children of its own. */
static int reset_signals(posix_spawnattr_t *attributes) {
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(attributes, &signals);
  sigaddset(&signals, SIGCHLD);
  posix_spawnattr_setsigdefault(attributes, &signals);
  return posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
}

static int spawn(const char *const *arguments, int output, int status, pid_t *child) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) return failure;
  failure = posix_spawnattr_init(&attributes);
  if (!failure) failure = reset_signals(&attributes);
  if (!failure) failure = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!failure) failure = posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  if (!failure && status >= 0)
    failure = posix_spawn_file_actions_adddup2(&actions, status, STATUS_DESCRIPTOR);
  if (!failure)
    failure = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (!failure)
    failure =
        posix_spawnp(child, arguments[0], &actions, &attributes, (char *const *)arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

/* Reads to the end, so that the child never blocks, and keeps what fits. */
static void drain(int input, char *text, size_t limit) {
  size_t used = 0;
  for (;;) {
    char piece[4096];
    const ssize_t length = read(input, piece, sizeof piece);
    if (length < 0 && errno == EINTR) continue;
    if (length <= 0) return;
    const size_t kept = WADG_MIN((size_t)length, limit - used);
    memcpy(text + used, piece, kept);
    used += kept;
  }
}

static void close_pipe(int (*ends)[2]) {
  for (int i = 0; i < 2; i++)
    if ((*ends)[i] >= 0) close((*ends)[i]);
}

static wadg_status open_pipe(int ends[2], wadg_error *error) {
  WADG_REQUIRE(pipe2(ends, O_CLOEXEC) == 0, WADG_ERROR_SYSTEM, "cannot create a pipe: %s",
               strerror(errno));
  return WADG_OK;
}

static void read_from_child(int ends[2], char *text, size_t limit) {
  close(ends[1]);
  ends[1] = -1;
  drain(ends[0], text, limit);
}

static wadg_status start(const char *const *arguments, int status_pipe, char *text, pid_t *child,
                         wadg_error *error) {
  WADG_CLEANUP(close_pipe) int ends[2] = {-1, -1};
  WADG_TRY(open_pipe(ends, error));
  const int failure = spawn(arguments, ends[1], status_pipe, child);
  WADG_REQUIRE(!failure, WADG_ERROR_UNAVAILABLE, "cannot run '%s': %s", arguments[0],
               strerror(failure));
  read_from_child(ends, text, OUTPUT_LIMIT);
  return WADG_OK;
}

static wadg_status run_directly(const char *const *arguments, char *text, int *exit_code,
                                wadg_error *error) {
  pid_t child = 0;
  int status = 0;
  WADG_TRY(start(arguments, -1, text, &child, error));
  while (waitpid(child, &status, 0) < 0)
    WADG_REQUIRE(errno == EINTR, WADG_ERROR_SYSTEM, "cannot wait for '%s': %s", arguments[0],
                 strerror(errno));
  *exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  return WADG_OK;
}

static wadg_status run_by_relay(const char *const *arguments, char *text, int *exit_code,
                                wadg_error *error) {
  size_t count = 0;
  while (arguments[count]) count++;
  WADG_SCRATCH(const char *, words, WADG_COUNT(relay) + count + 1);
  memcpy(words, relay, sizeof relay);
  memcpy(words + WADG_COUNT(relay), arguments, count * sizeof *words);
  WADG_CLEANUP(close_pipe) int ends[2] = {-1, -1};
  WADG_TRY(open_pipe(ends, error));
  pid_t child = 0;
  WADG_TRY(start(words, ends[1], text, &child, error));
  char digits[8] = "";
  read_from_child(ends, digits, sizeof digits - 1);
  while (waitpid(child, NULL, 0) < 0 && errno == EINTR) continue;
  WADG_REQUIRE(*digits, WADG_ERROR_SYSTEM, "'%s' was stopped from outside", arguments[0]);
  /* The shell's codes for a program that is missing, cannot be run, or was ended by a signal. */
  const int status = (int)strtol(digits, NULL, 10);
  WADG_REQUIRE(status != 126 && status != 127, WADG_ERROR_UNAVAILABLE, "cannot run '%s': %s",
               arguments[0], strerror(status == 127 ? ENOENT : EACCES));
  *exit_code = status > 128 ? 128 - status : status;
  return WADG_OK;
}

wadg_status wadg_run_program(const char *const *arguments, char **output, int *exit_code,
                             wadg_error *error) {
  WADG_SCRATCH(char, text, OUTPUT_LIMIT + 1);
  WADG_TRY(
      (can_wait_for_children() ? run_directly : run_by_relay)(arguments, text, exit_code, error));
  WADG_MOVE(*output, text);
  return WADG_OK;
}

void wadg_find_helper(const char *name, const char *variable, char path[WADG_PATH_SIZE]) {
  const char *given = getenv(variable);
  char program[WADG_PATH_SIZE] = "", folder[WADG_PATH_SIZE];
  if (!given && readlink("/proc/self/exe", program, sizeof program - 1) > 0) {
    wadg_parent_folder(folder, program);
    if (wadg_join_path(path, folder, name, NULL) == WADG_OK && access(path, X_OK) == 0) return;
  }
  snprintf(path, WADG_PATH_SIZE, "%s", given ? given : name);
}
