/* The `wadg` command. */
#include "commands.h"

#include <signal.h>

extern const wadg_file wadg_help_files[];

static wadg_status dispatch(int count, char **words, wadg_error *error) {
  static wadg_command *const commands[] = {wadg_run_command, wadg_bench_command, wadg_tune_command,
                                           wadg_mesh_command, wadg_devices_command};
  enum { COLLECTIVE_COMMANDS = 2 };
  if (wadg_asks_for(count, words, "--help") || wadg_asks_for(count, words, "-h")) {
    if (wadg_rank() == 0) fputs(wadg_help_files[0].text, stdout);
    return WADG_OK;
  }
  if (wadg_asks_for(count, words, "--version")) {
    if (wadg_rank() == 0) puts("wadg " WADG_VERSION);
    return WADG_OK;
  }
  int index = 0;
  WADG_TRY(wadg_choose("the command", count > 1 ? words[1] : "", "run|bench|tune|mesh|devices",
                       &index, error));
  return index < COLLECTIVE_COMMANDS || wadg_rank() == 0
             ? commands[index](count - 2, words + 2, error)
             : WADG_OK;
}

int main(int count, char **words) {
  signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then an error like a full disk */
  wadg_error error = {""};
  wadg_status status = wadg_parallel_start(&error);
  if (status == WADG_OK) status = wadg_agree(dispatch(count, words, &error), &error);
  wadg_say("%s", "");
  /* One message and one failing status: a launcher ends the other ranks when any fails. */
  const int exit_status = wadg_rank() == 0 ? wadg_exit_status("wadg", status, &error) : 0;
  wadg_parallel_stop();
  return exit_status;
}
