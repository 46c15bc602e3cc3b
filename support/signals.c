/* Keeps the host program's signal handlers. OpenCL drivers that embed LLVM install their own. */
#include "support.h"

wadg_signals wadg_save_signals(void) {
  wadg_signals saved = {0};
  for (int number = 1; number < WADG_COUNT(saved.actions); number++)
    sigaction(number, NULL, &saved.actions[number]);
  sigaltstack(NULL, &saved.stack);
  return saved;
}

void wadg_restore_signals(const wadg_signals *saved) {
  const wadg_signals now = wadg_save_signals();
  for (int number = 1; number < WADG_COUNT(now.actions); number++)
    if (now.actions[number].sa_handler != saved->actions[number].sa_handler)
      sigaction(number, &saved->actions[number], NULL);
  if (now.stack.ss_sp != saved->stack.ss_sp) sigaltstack(&saved->stack, NULL);
}
