/* The autotuner: coordinate descent over a set's parameters, from its defaults. */
#include "cache.h"
#include "sample.h"

#include <math.h>

enum { CHECK_ELEMENTS = 67, REPEATS = 3, DUEL_REPEATS = 5 }; /* 67 fills no block */
/* A kernel that spills can win only where all others spill too. */
static const double SPILL_PENALTY = 1e6;

typedef struct {
  wadg_device *device;
  const wadg_set *set;
  const wadg_tune_options *options;
  wadg_host *host;
  sample checks[MAX_KERNELS], timings[MAX_KERNELS];
  unsigned kernels;
  double started, budget, slowest_build;
  int tried, planned;
  wadg_error last_rejection;
} tuner;

/* A choice of parameters, with each kernel's score: its time, or infinity if it is rejected. */
typedef struct {
  configuration choice;
  double scores[MAX_KERNELS];
} standing;

static void release(tuner *self) {
  for (int k = 0; k < MAX_KERNELS; k++) {
    wadg_sample_destroy(&self->checks[k]);
    wadg_sample_destroy(&self->timings[k]);
  }
  wadg_host_destroy(&self->host);
}

static double total(const tuner *self, const standing *entry) {
  double sum = 0;
  FOR_EACH_KERNEL (k, self->kernels) sum += entry->scores[k];
  return sum;
}

static bool has_time(const tuner *self) {
  return wadg_seconds() - self->started + self->slowest_build < self->budget;
}

static void report(tuner *self, const configuration *choice, int kernel, const wadg_cost *cost,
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

/* Enough elements to outgrow the caches, unless a slow device would take too long over them. */
static wadg_status create_timing_data(tuner *self, wadg_program *program, int kernel,
                                      wadg_error *error) {
  const double memory = 4e8, nanoseconds_per_pass = 2.5e6 * self->budget;
  double bytes = 0, nanoseconds = 0;
  FOR_EACH_KERNEL (k, self->kernels) {
    wadg_cost cost;
    WADG_TRY(wadg_configuration_cost(self->set, &program->choice, k, &cost, error));
    bytes += cost.bytes;
  }
  WADG_TRY(wadg_sample_time(&self->checks[kernel], program, &nanoseconds, error));
  const double elements =
      fmax(fmin(memory / fmax(bytes, 1), nanoseconds_per_pass / nanoseconds), CHECK_ELEMENTS);
  return wadg_sample_create(self->device, self->set, self->host, kernel, (int)elements, false,
                            &self->timings[kernel], error);
}

/* Lowers times[k] to the best of some passes. Kernels take turns, so none finds its data cached. */
static wadg_status time_kernels(tuner *self, wadg_program *program, unsigned kernels, int repeats,
                                double *times, wadg_error *error) {
  for (int repeat = 0; repeat < repeats; repeat++)
    FOR_EACH_KERNEL (k, kernels) {
      double time = 0;
      if (!self->timings[k].elements) WADG_TRY(create_timing_data(self, program, k, error));
      WADG_TRY(wadg_sample_time(&self->timings[k], program, &time, error));
      times[k] = fmin(times[k], time);
    }
  return WADG_OK;
}

static void clear_scores(double *scores) {
  for (int k = 0; k < MAX_KERNELS; k++) scores[k] = INFINITY;
}

/* Builds the kernels that fit the device. `program` stays empty if none does or none compiles. */
static wadg_status build_fitting(tuner *self, configuration choice, wadg_program **program,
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

/* Scores a choice. `rival` holds the scores to beat, which decide whether a spill is worth timing.
 */
static wadg_status evaluate(tuner *self, standing *entry, const double *rival, wadg_error *error) {
  clear_scores(entry->scores);
  self->tried++;
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  WADG_TRY(build_fitting(self, entry->choice, &program, error));
  if (!program) return WADG_OK;
  unsigned sound = 0;
  FOR_EACH_KERNEL (k, program->choice.kernels) {
    wadg_error reason = {"it spills registers"};
    wadg_status status = WADG_ERROR_NUMERICS;
    if (program->costs[k].spill_bytes <= 0 || rival[k] >= SPILL_PENALTY)
      status = wadg_sample_check(&self->checks[k], program, &reason);
    WADG_REQUIRE(status == WADG_OK || status == WADG_ERROR_NUMERICS, status, "%s", reason.message);
    if (status == WADG_OK)
      sound |= 1U << k;
    else
      report(self, &entry->choice, k, &program->costs[k], -1, reason.message);
  }
  WADG_TRY(time_kernels(self, program, sound, REPEATS, entry->scores, error));
  FOR_EACH_KERNEL (k, sound) {
    report(self, &entry->choice, k, &program->costs[k], entry->scores[k], NULL);
    if (program->costs[k].spill_bytes > 0)
      entry->scores[k] = (entry->scores[k] + 1) * SPILL_PENALTY;
  }
  return WADG_OK;
}

/* Scores a choice, and lets each kernel find the best value of its own parameter under it. One
   build tries a value for every kernel at once. */
static wadg_status settle(tuner *self, standing *best, const double *rival, wadg_error *error) {
  WADG_TRY(evaluate(self, best, rival, error));
  const configuration start = best->choice;
  for (int round = 0; has_time(self) || total(self, best) == INFINITY; round++) {
    standing trial = {wadg_configuration_round(self->set, start, round), {0}};
    if (!trial.choice.kernels) break;
    for (int p = 0; p < self->set->parameter_count; p++)
      if (self->set->parameters[p].kernel >= 0 && trial.choice.values[p] == start.values[p])
        trial.choice.kernels &= ~(1U << self->set->parameters[p].kernel);
    double to_beat[MAX_KERNELS];
    for (int k = 0; k < MAX_KERNELS; k++) to_beat[k] = fmin(rival[k], best->scores[k]);
    WADG_TRY(evaluate(self, &trial, to_beat, error));
    for (int p = 0; p < self->set->parameter_count; p++) {
      const int k = self->set->parameters[p].kernel;
      if (k < 0 || !(trial.scores[k] < 0.99 * best->scores[k])) continue;
      best->scores[k] = trial.scores[k];
      best->choice.values[p] = trial.choice.values[p];
    }
  }
  return WADG_OK;
}

/* A machine's speed drifts, so a close call is timed again, turn by turn. */
static wadg_status beats(tuner *self, const standing *challenger, const standing *holder,
                         bool *wins, wadg_error *error) {
  const double ratio = total(self, challenger) / total(self, holder);
  *wins = ratio < 0.6;
  if (*wins || !(ratio < 1.1)) return WADG_OK;
  standing retimed[2] = {*challenger, *holder};
  WADG_CLEANUP(wadg_program_destroy) wadg_program *first = NULL;
  WADG_CLEANUP(wadg_program_destroy) wadg_program *second = NULL;
  WADG_TRY(wadg_program_build(self->device, self->set, &challenger->choice, &first, error));
  WADG_TRY(wadg_program_build(self->device, self->set, &holder->choice, &second, error));
  for (int side = 0; side < 2; side++) clear_scores(retimed[side].scores);
  for (int turn = 0; turn < 2 * DUEL_REPEATS; turn++)
    WADG_TRY(time_kernels(self, turn % 2 ? second : first, self->kernels, 1,
                          retimed[turn % 2].scores, error));
  *wins = total(self, &retimed[0]) < 0.98 * total(self, &retimed[1]);
  return WADG_OK;
}

static int count_candidates(const wadg_set *set, const configuration *choice) {
  int choices = 1, rounds = 0;
  for (int p = 0; p < set->parameter_count; p++)
    if (set->parameters[p].kernel < 0) choices += set->parameters[p].count - 1;
  while (wadg_configuration_round(set, *choice, rounds).kernels) rounds++;
  return choices * (rounds + 1);
}

static wadg_status search(tuner *self, standing *best, wadg_error *error) {
  double nobody[MAX_KERNELS];
  clear_scores(nobody);
  WADG_TRY(settle(self, best, nobody, error));
  for (int p = 0; p < self->set->parameter_count; p++) {
    const parameter_info *parameter = &self->set->parameters[p];
    for (int i = 0; parameter->kernel < 0 && i < parameter->count; i++) {
      /* The budget yields to the need for one correct candidate. */
      if (parameter->values[i] == parameter->default_value ||
          (!has_time(self) && total(self, best) < INFINITY))
        continue;
      standing challenger = *best;
      challenger.choice.values[p] = parameter->values[i];
      bool wins = false;
      WADG_TRY(settle(self, &challenger, best->scores, error));
      WADG_TRY(beats(self, &challenger, best, &wins, error));
      if (wins) *best = challenger;
    }
  }
  WADG_REQUIRE(total(self, best) < INFINITY, WADG_ERROR_COMPILE,
               "no candidate of %s is usable; the last was rejected because %s", self->set->name,
               self->last_rejection.message);
  return WADG_OK;
}

wadg_status wadg_tune(wadg_device *device, const wadg_set *set, const wadg_tune_options *options,
                      wadg_tune_result *result, wadg_error *error) {
  const wadg_tune_options defaults = {0};
  if (!options) options = &defaults;
  WADG_TRY(wadg_check_target(device, set, error));
  standing best = {0};
  WADG_TRY(wadg_configure(set, options->kernels, NULL, &best.choice, error));
  bool remembered = false;
  if (!options->retune) WADG_TRY(wadg_recall_tuning(device, set, &best.choice, &remembered, error));
  if (!remembered) {
    WADG_CLEANUP(release)
    tuner self = {.device = device,
                  .set = set,
                  .options = options,
                  .kernels = best.choice.kernels,
                  .started = wadg_seconds(),
                  .budget = options->seconds > 0 ? options->seconds : 30,
                  .planned = count_candidates(set, &best.choice)};
    WADG_TRY(wadg_host_create(device, set, &self.host, error));
    FOR_EACH_KERNEL (k, self.kernels)
      WADG_TRY(wadg_sample_create(device, set, self.host, k, CHECK_ELEMENTS, true, &self.checks[k],
                                  error));
    WADG_TRY(search(&self, &best, error));
    WADG_TRY(wadg_remember_tuning(device, set, &best.choice, error));
  }
  result->remembered = remembered;
  wadg_configuration_text(set, &best.choice, result->parameters);
  return WADG_OK;
}

wadg_status wadg_tune_recall(wadg_device *device, const wadg_set *set, const char *kernels,
                             wadg_tune_result *result, wadg_error *error) {
  WADG_TRY(wadg_check_target(device, set, error));
  configuration choice;
  WADG_TRY(wadg_configure(set, kernels, NULL, &choice, error));
  bool remembered = false;
  WADG_TRY(wadg_recall_tuning(device, set, &choice, &remembered, error));
  result->remembered = remembered;
  wadg_configuration_text(set, &choice, result->parameters);
  return WADG_OK;
}
