/* Running another program and collecting what it prints. */
#include "support.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT_LIMIT = 1 << 18 };

static int spawn(const char *const *arguments, int output, pid_t *child) {
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) return failure;
  failure = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!failure) failure = posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  if (!failure)
    failure = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (!failure)
    failure = posix_spawnp(child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

/* Reads to the end, so that the child never blocks, and keeps what fits. */
static void drain(int input, char *text) {
  size_t used = 0;
  for (;;) {
    char piece[4096];
    const ssize_t length = read(input, piece, sizeof piece);
    if (length < 0 && errno == EINTR) continue;
    if (length <= 0) return;
    const size_t kept = WADG_MIN((size_t)length, OUTPUT_LIMIT - used);
    memcpy(text + used, piece, kept);
    used += kept;
  }
}

wadg_status wadg_run_program(const char *const *arguments, char **output, int *exit_code,
                             wadg_error *error) {
  WADG_SCRATCH(char, text, OUTPUT_LIMIT + 1);
  int ends[2];
  WADG_REQUIRE(pipe2(ends, O_CLOEXEC) == 0, WADG_ERROR_SYSTEM, "cannot create a pipe: %s",
               strerror(errno));
  pid_t child = 0;
  const int failure = spawn(arguments, ends[1], &child);
  close(ends[1]);
  if (!failure) drain(ends[0], text);
  close(ends[0]);
  WADG_REQUIRE(!failure, WADG_ERROR_UNAVAILABLE, "cannot run '%s': %s", arguments[0],
               strerror(failure));
  int status = 0;
  while (waitpid(child, &status, 0) < 0)
    WADG_REQUIRE(errno == EINTR, WADG_ERROR_SYSTEM, "cannot wait for '%s': %s", arguments[0],
                 strerror(errno));
  *exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  WADG_MOVE(*output, text);
  return WADG_OK;
}
