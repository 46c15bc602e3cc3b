/* Tries a few grids on a model, and keeps the one that saves most. */
#include "plan.h"

typedef struct {
  cube_plan *best;
  double most_cells, edge; /* of the best plan's blocks */
} contest;

static wadg_status try_grid(contest *self, double edge, double gap, wadg_error *error) {
  WADG_CLEANUP(wadg_plan_destroy)
  cube_plan plan = {.survey = self->best->survey, .order = self->best->order};
  WADG_TRY(wadg_choose_planes(&plan, edge, gap, error));
  WADG_TRY(wadg_choose_cells(&plan, self->most_cells, error));
  /* The simpler grids come first, and their cubes are more alike. */
  if (plan.gain <= 1.01 * self->best->gain) return WADG_OK;
  const cube_plan beaten = *self->best;
  *self->best = plan, plan = beaten;
  self->edge = edge;
  return WADG_OK;
}

/* A block of two or three coarse cubes can hold finer ones in more ratios. It may also suit the
   finest cubes better to be a little shorter. */
static void try_other_edges(contest *self, double coarse, double fine) {
  for (int across = 1; across <= 3; across++) {
    if (across > 1) try_grid(self, across * coarse, 0, NULL);
    int count = (int)fmin(across * coarse / fine, BLOCK_STEPS);
    while (BLOCK_STEPS % count) count--;
    if (count > across) try_grid(self, count * fine, 0, NULL);
  }
}

wadg_status wadg_plan_cubes(const model_survey *survey, int order, double most_cells,
                            cube_plan *plan, wadg_error *error) {
  static const double gaps[] = {1.02, 1.3, 1.7}; /* in clearances */
  *plan = (cube_plan){.survey = survey, .order = order};
  double coarse = 0, fine = INFINITY;
  for (int r = 1; r < survey->region_count; r++) {
    WADG_CHECK_INPUT(isnormal(survey->sizes[r]) && survey->measures[r] > 0,
                     "a region has no closed surface around it");
    coarse = fmax(coarse, wadg_longest_edge(plan, survey->sizes[r]));
    fine = fmin(fine, wadg_longest_edge(plan, survey->sizes[r]));
  }
  contest self = {plan, most_cells, coarse};
  WADG_TRY(try_grid(&self, coarse, 0, error));
  if (fine < coarse || survey->spots.count) try_other_edges(&self, coarse, fine);
  for (int i = 0; i < WADG_COUNT(gaps) && plan->share < 1 - 1e-6; i++)
    try_grid(&self, self.edge, gaps[i] * WADG_CLEARANCE, NULL);
  return WADG_OK;
}

bool wadg_plan_pays(const cube_plan *plan) { return plan->gain >= 1.1; }
