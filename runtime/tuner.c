/* The autotuner: coordinate descent over a set's parameters, from its defaults. Every parameter
   tries its nearest other value before any tries a second, so a short budget goes to the likeliest.
 */
#include "cache.h"
#include "judge.h"

#include <math.h>

static void release(standing *entry) {
  for (int k = 0; k < MAX_KERNELS; k++) wadg_drop_program(entry, NULL, k);
}

static bool is_usable(const judge *self, const standing *best) {
  return wadg_total_score(best, self->kernels) < INFINITY;
}

/* The budget yields to the need for one correct candidate. */
static bool goes_on(const judge *self, const standing *best) {
  return wadg_judge_has_time(self) || !is_usable(self, best);
}

static void adopt(const wadg_set *set, standing *best, const standing *entry, int kernel) {
  wadg_drop_program(best, entry, kernel);
  best->programs[kernel] = entry->programs[kernel];
  best->scores[kernel] = entry->scores[kernel];
  for (int p = 0; p < set->parameter_count; p++)
    if (set->parameters[p].kernel < 0 || set->parameters[p].kernel == kernel)
      best->choice.values[p] = entry->choice.values[p];
}

/* The kernels win one by one if they differ from the best in their own parameters alone, and
   otherwise together. */
static wadg_status contend(judge *self, standing *entry, bool one_by_one, standing *best,
                           bool *wins, wadg_error *error) {
  WADG_TRY(wadg_judge_score(self, entry, best, error));
  if (!one_by_one) WADG_TRY(wadg_judge_compare(self, entry, best, self->kernels, wins, error));
  FOR_EACH_KERNEL (k, entry->choice.kernels) {
    if (one_by_one) WADG_TRY(wadg_judge_compare(self, entry, best, 1U << k, wins, error));
    if (*wins) adopt(self->set, best, entry, k);
  }
  return WADG_OK;
}

static wadg_status challenge(judge *self, configuration choice, bool one_by_one, standing *best,
                             bool *wins, wadg_error *error) {
  standing entry = wadg_unscored(choice);
  const wadg_status status = contend(self, &entry, one_by_one, best, wins, error);
  for (int k = 0; k < MAX_KERNELS; k++) wadg_drop_program(&entry, best, k);
  return status;
}

/* A set-wide parameter may change the threads of an element. The blocks keep theirs as best they
 * can. */
static wadg_status keep_threads(const wadg_set *set, const configuration *before,
                                configuration *choice, wadg_error *error) {
  for (int p = 0; p < set->parameter_count; p++) {
    const parameter_info *parameter = &set->parameters[p];
    if (parameter->kernel < 0) continue;
    wadg_cost wanted, cost;
    WADG_TRY(wadg_configuration_cost(set, before, parameter->kernel, &wanted, error));
    configuration trial = *choice;
    double least = INFINITY;
    int rank = 0;
    do {
      WADG_TRY(wadg_configuration_cost(set, &trial, parameter->kernel, &cost, error));
      const double gap = fabs(log((double)cost.threads / wanted.threads));
      if (gap < least) least = gap, choice->values[p] = trial.values[p];
    } while (wadg_nearby_value(parameter, before->values[p], rank++, &trial.values[p]));
  }
  return WADG_OK;
}

/* A round's choices. The first may try a value of every kernel's own parameter in one build. */
typedef struct {
  int count;
  bool starts_with_own;
  configuration choices[MAX_PARAMETERS + 1];
} round_plan;

/* The variant comes last, since the default one has the fewest operations. */
static wadg_status add_set_wide(const wadg_set *set, const configuration *best, int rank,
                                round_plan *next, wadg_error *error) {
  for (int turn = 1; turn <= set->parameter_count; turn++) {
    const int p = turn % set->parameter_count;
    const parameter_info *parameter = &set->parameters[p];
    configuration choice = *best;
    if (parameter->kernel >= 0 ||
        !wadg_nearby_value(parameter, parameter->default_value, rank, &choice.values[p]) ||
        choice.values[p] == best->values[p])
      continue;
    WADG_TRY(keep_threads(set, best, &choice, error));
    next->choices[next->count++] = choice;
  }
  return WADG_OK;
}

static wadg_status play(judge *self, const round_plan *plan, standing *best, bool *has_moved,
                        wadg_error *error) {
  for (int i = 0, prepared = 0; i < plan->count && (i < prepared || goes_on(self, best)); i++) {
    if (i == prepared) prepared += wadg_judge_prepare(self, plan->count - i, plan->choices + i);
    const bool is_own = i == 0 && plan->starts_with_own;
    bool wins = false;
    WADG_TRY(challenge(self, plan->choices[i], is_own, best, &wins, error));
    *has_moved = *has_moved || (wins && !is_own);
  }
  return WADG_OK;
}

/* When a set-wide value wins, the others of its round get another turn beside it. */
static wadg_status descend(judge *self, unsigned kernels, bool varies_all, standing *best,
                           wadg_error *error) {
  wadg_judge_turn_to(self, kernels);
  best->choice.kernels = kernels;
  configuration start = best->choice;
  WADG_TRY(challenge(self, start, true, best, &(bool){false}, error));
  for (int round = 0, rank = 0, own_rank = 0; round < 2 * MAX_VALUES; round++) {
    round_plan plan = {.choices = {wadg_configuration_round(self->set, start, own_rank++)}};
    plan.count = plan.starts_with_own = plan.choices[0].kernels != 0;
    if (varies_all) WADG_TRY(add_set_wide(self->set, &best->choice, rank, &plan, error));
    bool has_moved = false;
    WADG_TRY(play(self, &plan, best, &has_moved, error));
    if (has_moved)
      start = best->choice, own_rank = 0;
    else
      rank++;
  }
  return WADG_OK;
}

/* The kernels that a run spends its time in choose the set-wide parameters, if the rest are right
   under them. */
static wadg_status search(judge *self, standing *best, wadg_error *error) {
  const configuration defaults = best->choice;
  unsigned dominant = 0;
  FOR_EACH_KERNEL (k, defaults.kernels) dominant |= self->set->kernels[k].is_dominant ? 1U << k : 0;
  const unsigned others = defaults.kernels & ~dominant;
  if (dominant) WADG_TRY(descend(self, dominant, true, best, error));
  if (dominant && others && is_usable(self, best)) {
    configuration followed = defaults;
    for (int p = 0; p < self->set->parameter_count; p++)
      if (self->set->parameters[p].kernel < 0) followed.values[p] = best->choice.values[p];
    WADG_TRY(keep_threads(self->set, &defaults, &followed, error));
    for (int p = 0; p < self->set->parameter_count; p++)
      if (self->set->parameters[p].kernel >= 0 && others >> self->set->parameters[p].kernel & 1U)
        best->choice.values[p] = followed.values[p];
    WADG_TRY(descend(self, others, false, best, error));
  }
  if (!dominant || (self->kernels == others && !is_usable(self, best))) {
    release(best);
    *best = wadg_unscored(defaults);
    WADG_TRY(descend(self, defaults.kernels, true, best, error));
  }
  WADG_REQUIRE(is_usable(self, best), WADG_ERROR_COMPILE,
               "no candidate of %s is usable; the last was rejected because %s", self->set->name,
               self->last_rejection.message);
  best->choice.kernels = defaults.kernels;
  return WADG_OK;
}

static int count_candidates(const wadg_set *set, const configuration *choice) {
  int count = 2;
  for (int p = 0; p < set->parameter_count; p++)
    if (set->parameters[p].kernel < 0) count += set->parameters[p].count - 1;
  for (int rank = 0; wadg_configuration_round(set, *choice, rank).kernels; rank++) count += 2;
  return count;
}

wadg_status wadg_tune(wadg_device *device, const wadg_set *set, const wadg_tune_options *options,
                      wadg_tune_result *result, wadg_error *error) {
  const wadg_tune_options defaults = {0};
  if (!options) options = &defaults;
  WADG_TRY(wadg_check_target(device, set, error));
  WADG_CLEANUP(release) standing best = wadg_unscored((configuration){0});
  WADG_TRY(wadg_configure(set, options->kernels, NULL, &best.choice, error));
  bool remembered = false;
  if (!options->retune) WADG_TRY(wadg_recall_tuning(device, set, &best.choice, &remembered, error));
  if (!remembered) {
    WADG_CLEANUP(wadg_judge_close)
    judge self = {.device = device,
                  .set = set,
                  .options = options,
                  .started = wadg_seconds(),
                  .budget = options->seconds > 0 ? options->seconds : 30,
                  .planned = count_candidates(set, &best.choice)};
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
