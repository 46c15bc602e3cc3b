/* Builds, checks and times the tuner's candidates. */
#ifndef WADG_JUDGE_H
#define WADG_JUDGE_H

#include "sample.h"

typedef struct {
  wadg_device *device;
  const wadg_set *set;
  const wadg_tune_options *options;
  wadg_host *host;
  unsigned kernels; /* that are being tuned, and share the memory for timing */
  sample checks[MAX_KERNELS], timings[MAX_KERNELS];
  double started, budget, slowest_build;
  int tried, planned;
  wadg_error last_rejection;
} judge;

/* A choice of parameters. Each kernel has a score, which is its time or infinity if it is rejected,
   and the program that it was timed in. Kernels may share one. */
typedef struct {
  configuration choice;
  double scores[MAX_KERNELS];
  wadg_program *programs[MAX_KERNELS];
} standing;

standing wadg_unscored(configuration choice);
/* Lets a kernel's program go, and destroys it if no other kernel of either standing has it. */
void wadg_drop_program(standing *entry, const standing *other, int kernel);
double wadg_total_score(const standing *entry, unsigned kernels);

void wadg_judge_close(judge *self);
/* Turns to other kernels, and frees the data of the last. */
void wadg_judge_turn_to(judge *self, unsigned kernels);
bool wadg_judge_has_time(const judge *self);
/* Compiles the first few choices at once, where the back end can. Returns how many it has taken on.
 */
int wadg_judge_prepare(judge *self, int count, const configuration *choices);
/* Scores an entry. The holder's scores decide whether a kernel that spills is worth timing. */
wadg_status wadg_judge_score(judge *self, standing *entry, const standing *holder,
                             wadg_error *error);
/* Whether the entry's total over these kernels is clearly the lower. */
wadg_status wadg_judge_compare(judge *self, const standing *entry, const standing *holder,
                               unsigned kernels, bool *wins, wadg_error *error);

#endif
