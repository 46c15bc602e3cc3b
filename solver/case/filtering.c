/* A step looks at a signal only at its stages, and would alias what changes faster. Such a signal
   is replaced by its L2 projection on quadratic splines with a knot at each step. That keeps its
   low frequencies and is a polynomial within each step. Unlike a convolution, it also puts nothing
   before the first step, where it would be lost. */
#include "waveform.h"

#include <math.h>

/* The projection is made for a block of steps at a time. A signal's influence on it falls by a
   factor of 0.43 with each step, so the margin hides the block's ends. */
enum { BLOCK = 128, MARGIN = 24, DEGREE = 2, MOST_SPLINES = BLOCK + 2 * MARGIN + DEGREE };

static const double RICKER_BANDWIDTH = 3; /* over its frequency */

typedef struct wadg_filter {
  const wadg_waveform *signal;
  double origin, step;
  bool is_everywhere;
  double jumps[2]; /* otherwise it acts only around these times, which may be infinite */
  double block;    /* the one that `coefficients` is of */
  double coefficients[BLOCK + DEGREE];
} filter;

/* The B-splines that are not zero in a step, at a share of it. */
static void splines_at(double u, double values[DEGREE + 1]) {
  values[0] = (1 - u) * (1 - u) / 2;
  values[2] = u * u / 2;
  values[1] = 1 - values[0] - values[2];
}

/* Adds the signal's integrals against the splines of one step, over a part of that step. */
static void integrate(const filter *self, double cell, double from, double to, double *integrals) {
  static const double points[] = {0.1127016653792583, 0.5, 0.8872983346207417},
                      weights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
  for (int q = 0; q < WADG_COUNT(points); q++) {
    const double u = from + points[q] * (to - from),
                 value = wadg_waveform_at(self->signal, self->origin + (cell + u) * self->step);
    double splines[DEGREE + 1];
    splines_at(u, splines);
    for (int j = 0; j <= DEGREE; j++) integrals[j] += weights[q] * (to - from) * value * splines[j];
  }
}

static void integrate_steps(const filter *self, double first, int count, double *integrals) {
  const wadg_waveform *signal = self->signal;
  const size_t breaks = wadg_count_breaks(signal);
  const double start = self->origin + first * self->step;
  size_t piece = signal->recording ? gsl_interp_bsearch(signal->recording->spline->x,
                                                        start - signal->delay, 0, breaks - 1)
                                   : 0;
  for (; piece + 1 < breaks; piece++) {
    const double from = fmax((wadg_break_at(signal, piece) - start) / self->step, 0),
                 to = fmin((wadg_break_at(signal, piece + 1) - start) / self->step, count);
    if (from >= count) break;
    for (int cell = (int)from; cell < to; cell++)
      integrate(self, first + cell, fmax(from - cell, 0), fmin(to - cell, 1), integrals + cell);
  }
}

/* Solves with the splines' mass matrix over `count` steps, which has five diagonals. */
static void solve_for_coefficients(int count, double *values) {
  static const double of_step[DEGREE + 1][DEGREE + 1] = {{6, 13, 1}, {54, 13}, {6}};
  double bands[MOST_SPLINES + DEGREE][DEGREE + 1] = {{0}}; /* [row][places right of the diagonal] */
  for (int cell = 0; cell < count; cell++)
    for (int i = 0; i <= DEGREE; i++)
      for (int j = 0; j <= DEGREE; j++) bands[cell + i][j] += of_step[i][j] / 120;
  const int size = count + DEGREE;
  for (int row = 0; row < size; row++)
    for (int i = 1; i <= DEGREE && row + i < size; i++) {
      const double factor = bands[row][i] / bands[row][0];
      for (int j = i; j <= DEGREE; j++) bands[row + i][j - i] -= factor * bands[row][j];
      values[row + i] -= factor * values[row];
    }
  for (int row = size - 1; row >= 0; row--) {
    for (int j = 1; j <= DEGREE && row + j < size; j++)
      values[row] -= bands[row][j] * values[row + j];
    values[row] /= bands[row][0];
  }
}

/* Blocks are counted from the origin, so a restarted run finds the same coefficients. */
static void project_block(filter *self, double block) {
  const int before = block > 0 ? MARGIN : 0, count = before + BLOCK + MARGIN;
  double values[MOST_SPLINES] = {0};
  integrate_steps(self, block * BLOCK - before, count, values);
  solve_for_coefficients(count, values);
  memcpy(self->coefficients, values + before, sizeof self->coefficients);
  self->block = block;
}

static wadg_status play_filtered(void *user, const double position[3], double time, double *value,
                                 wadg_error *error) {
  (void)position, (void)error;
  filter *self = user;
  const double nearest = fmin(fabs(time - self->jumps[0]), fabs(time - self->jumps[1]));
  if (!self->is_everywhere && nearest > MARGIN * self->step) {
    *value = wadg_waveform_at(self->signal, time);
    return WADG_OK;
  }
  const double steps = fmax((time - self->origin) / self->step, 0), cell = floor(steps),
               block = floor(cell / BLOCK);
  if (block != self->block) project_block(self, block);
  double splines[DEGREE + 1];
  splines_at(steps - cell, splines);
  *value = 0;
  for (int j = 0; j <= DEGREE; j++)
    *value += splines[j] * self->coefficients[(int)(cell - block * BLOCK) + j];
  return WADG_OK;
}

/* A jump within a step adds or drops a part of that step, which matters only to a short signal. */
static void find_jumps(filter *self) {
  const wadg_recording *recording = self->signal->recording;
  for (int end = 0; recording && end < 2; end++) {
    const size_t i = end ? recording->spline->size - 1 : 0;
    if (wadg_break_at(self->signal, i) > self->origin &&
        fabs(recording->spline->y[i]) * self->step > 1e-3 * recording->area)
      self->jumps[end] = wadg_break_at(self->signal, i);
  }
}

static wadg_status decide(filter *self, wadg_error *error) {
  wadg_recording *recording = self->signal->recording;
  find_jumps(self);
  if (recording && recording->shortest >= self->step) return WADG_OK;
  if (recording) WADG_TRY(wadg_find_bandwidth(recording, error));
  const double bandwidth =
      recording ? recording->bandwidth : RICKER_BANDWIDTH * self->signal->frequency;
  self->is_everywhere = bandwidth * self->step > 0.5;
  return WADG_OK;
}

wadg_status wadg_case_filter_signals(wadg_case *self, const wadg_solver_info *info, double origin,
                                     double dt, wadg_filtered *filtered, wadg_error *error) {
  *filtered = (wadg_filtered){0, INFINITY};
  WADG_ALLOCATE(self->filters, self->problem.source_count);
  for (int s = 0; s < self->problem.source_count; s++) {
    filter wanted = {wadg_waveform_of(&self->given_sources[s].signal), origin,
                     ldexp(dt, info->source_levels[s] + 1 - info->levels),
                     .jumps = {INFINITY, INFINITY}, .block = -1};
    if (!wanted.signal) continue;
    WADG_TRY(decide(&wanted, error));
    if (!wanted.is_everywhere && isinf(wanted.jumps[0]) && isinf(wanted.jumps[1])) continue;
    self->filters[s] = wanted;
    self->played_sources[s].signal = (wadg_field){0, play_filtered, &self->filters[s]};
    filtered->count++;
    filtered->frequency = fmin(filtered->frequency, 0.5 / wanted.step);
  }
  return WADG_OK;
}
