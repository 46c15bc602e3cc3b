#include "judge.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>

enum { CHECK_ELEMENTS = 67, REPEATS = 3, DUEL_REPEATS = 5 }; /* 67 fills no block */
/* A kernel that spills can win only where all others spill too. */
static const double SPILL_PENALTY = 1e6;

standing wadg_unscored(configuration choice) {
  standing entry = {.choice = choice};
  for (int k = 0; k < MAX_KERNELS; k++) entry.scores[k] = INFINITY;
  return entry;
}

void wadg_drop_program(standing *entry, const standing *other, int kernel) {
  wadg_program *program = entry->programs[kernel];
  entry->programs[kernel] = NULL;
  for (int k = 0; k < MAX_KERNELS; k++)
    if (entry->programs[k] == program || (other && other->programs[k] == program)) return;
  wadg_program_destroy(&program);
}

double wadg_total_score(const standing *entry, unsigned kernels) {
  double sum = 0;
  FOR_EACH_KERNEL (k, kernels) sum += entry->scores[k];
  return sum;
}

void wadg_judge_turn_to(judge *self, unsigned kernels) {
  for (int k = 0; k < MAX_KERNELS; k++) {
    wadg_sample_destroy(&self->checks[k]);
    wadg_sample_destroy(&self->timings[k]);
  }
  self->kernels = kernels;
}

void wadg_judge_close(judge *self) {
  wadg_judge_turn_to(self, 0);
  wadg_host_destroy(&self->host);
}

bool wadg_judge_has_time(const judge *self) {
  return wadg_seconds() - self->started + self->slowest_build < self->budget;
}

static void report(judge *self, const configuration *choice, int kernel, const wadg_cost *cost,
                   double nanoseconds, const char *rejection) {
  if (rejection) wadg_describe(&self->last_rejection, "%s", rejection);
  if (!self->options->report) return;
  configuration own = *choice;
  own.kernels = 1U << kernel;
  char parameters[PARAMETERS_TEXT];
  wadg_configuration_text(self->set, &own, parameters);
  const double progress =
      fmax((double)self->tried / self->planned, (wadg_seconds() - self->started) / self->budget);
  self->options->report(self->options->user,
                        &(wadg_candidate){self->set->kernels[kernel].name, parameters, rejection,
                                          nanoseconds, *cost, fmin(progress, 1)});
}

/* Enough elements to outgrow the caches, unless a slow device would take too long over them, and
   enough launches to outlast a launch's overhead and the timer's grain. */
static wadg_status create_timing_data(judge *self, wadg_program *program, int kernel,
                                      wadg_error *error) {
  const double most_nanoseconds = 2.5e6 * self->budget, least_nanoseconds = 2e6;
  const int sharers = __builtin_popcount(self->kernels);
  const double bytes = self->device->info.is_gpu ? fmin(2.5e8, 1e9 / sharers) : 4e8 / sharers;
  sample *data = &self->timings[kernel];
  double each = 0;
  WADG_TRY(wadg_sample_time(&self->checks[kernel], program, &each, error));
  int elements = (int)fmax(
      fmin(fmin(bytes / WADG_MAX(program->costs[kernel].bytes, 1), most_nanoseconds / each),
           self->set->max_elements),
      CHECK_ELEMENTS);
  for (;; elements /= 2) {
    const wadg_status status = wadg_sample_create(self->device, self->set, self->host, kernel,
                                                  elements, false, data, error);
    if (status == WADG_OK) break;
    if (status != WADG_ERROR_MEMORY || elements < 2 * CHECK_ELEMENTS) return status;
    wadg_sample_destroy(data);
  }
  WADG_TRY(wadg_sample_time(data, program, &each, error));
  data->launches = (int)fmin(ceil(least_nanoseconds / (each * elements)), 100);
  return WADG_OK;
}

/* Lowers the scores to the times of one pass. Kernels take turns, so none finds its data cached. */
static wadg_status time_kernels(judge *self, standing *entry, unsigned kernels, wadg_error *error) {
  FOR_EACH_KERNEL (k, kernels) {
    double time = 0;
    if (!self->timings[k].elements)
      WADG_TRY(create_timing_data(self, entry->programs[k], k, error));
    WADG_TRY(wadg_sample_time(&self->timings[k], entry->programs[k], &time, error));
    entry->scores[k] = fmin(entry->scores[k], time);
  }
  return WADG_OK;
}

/* Builds the kernels that fit the device. `program` stays empty if none does or none compiles. */
static wadg_status build_fitting(judge *self, configuration choice, wadg_program **program,
                                 wadg_error *error) {
  wadg_cost costs[MAX_KERNELS];
  wadg_error reason;
  FOR_EACH_KERNEL (k, choice.kernels) {
    WADG_TRY(wadg_configuration_cost(self->set, &choice, k, &costs[k], error));
    if (wadg_check_limits(self->device, self->set->kernels[k].name, &costs[k], &reason) == WADG_OK)
      continue;
    report(self, &choice, k, &costs[k], -1, reason.message);
    choice.kernels &= ~(1U << k);
  }
  if (!choice.kernels) return WADG_OK;
  const double before = wadg_seconds();
  const wadg_status status = wadg_program_build(self->device, self->set, &choice, program, &reason);
  self->slowest_build = fmax(self->slowest_build, wadg_seconds() - before);
  WADG_REQUIRE(status == WADG_OK || status == WADG_ERROR_COMPILE, status, "%s", reason.message);
  if (status != WADG_OK)
    FOR_EACH_KERNEL (k, choice.kernels) report(self, &choice, k, &costs[k], -1, reason.message);
  return WADG_OK;
}

static void *precompile(void *program) {
  ((wadg_program *)program)->device->backend->precompile(program);
  return NULL;
}

/* Each thread has a copy of the device that makes no notes, and that is only read otherwise. */
int wadg_judge_prepare(judge *self, int count, const configuration *choices) {
  enum { MOST = 8 };
  cpu_set_t cores;
  if (!self->device->backend->precompile || !*self->device->cache ||
      sched_getaffinity(0, sizeof cores, &cores) != 0)
    return 1;
  count = WADG_MIN(WADG_MIN(count, CPU_COUNT(&cores)), MOST);
  WADG_SCOPED struct {
    wadg_device device;
    wadg_program program;
    pthread_t thread;
    bool runs;
  } *jobs = wadg_allocate(count, sizeof *jobs);
  const double before = wadg_seconds();
  for (int i = 0; jobs && i < count; i++) {
    jobs[i].device = *self->device;
    jobs[i].device.options.note = NULL;
    jobs[i].program =
        (wadg_program){.device = &jobs[i].device, .set = self->set, .choice = choices[i]};
    jobs[i].runs = pthread_create(&jobs[i].thread, NULL, precompile, &jobs[i].program) == 0;
  }
  for (int i = 0; jobs && i < count; i++)
    if (jobs[i].runs) pthread_join(jobs[i].thread, NULL);
  self->slowest_build = fmax(self->slowest_build, wadg_seconds() - before);
  return count;
}

static wadg_status check_kernel(judge *self, wadg_program *program, int kernel, wadg_error *error) {
  if (!self->host) WADG_TRY(wadg_host_create(self->device, self->set, &self->host, error));
  if (!self->checks[kernel].elements)
    WADG_TRY(wadg_sample_create(self->device, self->set, self->host, kernel, CHECK_ELEMENTS, true,
                                &self->checks[kernel], error));
  return wadg_sample_check(&self->checks[kernel], program, error);
}

wadg_status wadg_judge_score(judge *self, standing *entry, const standing *holder,
                             wadg_error *error) {
  self->tried++;
  wadg_program *program = NULL;
  WADG_TRY(build_fitting(self, entry->choice, &program, error));
  if (!program) return WADG_OK;
  FOR_EACH_KERNEL (k, program->choice.kernels) entry->programs[k] = program;
  unsigned sound = 0;
  FOR_EACH_KERNEL (k, program->choice.kernels) {
    wadg_error reason = {"it spills registers"};
    wadg_status status = WADG_ERROR_NUMERICS;
    if (program->costs[k].spill_bytes <= 0 || holder->scores[k] >= SPILL_PENALTY)
      status = check_kernel(self, program, k, &reason);
    WADG_REQUIRE(status == WADG_OK || status == WADG_ERROR_NUMERICS, status, "%s", reason.message);
    if (status == WADG_OK)
      sound |= 1U << k;
    else
      report(self, &entry->choice, k, &program->costs[k], -1, reason.message);
  }
  for (int repeat = 0; repeat < REPEATS; repeat++)
    WADG_TRY(time_kernels(self, entry, sound, error));
  FOR_EACH_KERNEL (k, sound) {
    report(self, &entry->choice, k, &program->costs[k], entry->scores[k], NULL);
    if (program->costs[k].spill_bytes > 0)
      entry->scores[k] = (entry->scores[k] + 1) * SPILL_PENALTY;
  }
  return WADG_OK;
}

/* A machine's speed drifts, so a close call is timed again, turn by turn. */
wadg_status wadg_judge_compare(judge *self, const standing *entry, const standing *holder,
                               unsigned kernels, bool *wins, wadg_error *error) {
  const double ratio = wadg_total_score(entry, kernels) / wadg_total_score(holder, kernels);
  *wins = ratio < 0.6;
  if (*wins || !(ratio < 1.1)) return WADG_OK;
  standing retimed[2] = {*entry, *holder};
  FOR_EACH_KERNEL (k, kernels) retimed[0].scores[k] = retimed[1].scores[k] = INFINITY;
  for (int turn = 0; turn < 2 * DUEL_REPEATS; turn++)
    WADG_TRY(time_kernels(self, &retimed[turn % 2], kernels, error));
  *wins = wadg_total_score(&retimed[0], kernels) < 0.98 * wadg_total_score(&retimed[1], kernels);
  return WADG_OK;
}
