#include "waveform.h"

#include <gsl/gsl_fft_real.h>
#include <math.h>

/* Of the energy. A thousandth of the amplitude is above the rounding of a 16-bit or 4-digit file.
 */
static const double NEGLIGIBLE = 1e-6;
static const double MOST_POINTS = 1 << 22;

/* Without the line through its ends, and mirrored about them, a recording is periodic with neither
   a jump nor a kink. Returns the sum of the squares that it had. */
static double resample_oddly(const gsl_spline *spline, size_t count, double *values) {
  const size_t last = spline->size - 1;
  gsl_interp_accel search = {0};
  double squares = 0;
  for (size_t i = 1; i < count; i++) {
    const double share = (double)i / (double)count,
                 time = spline->x[0] + share * (spline->x[last] - spline->x[0]),
                 value = gsl_spline_eval(spline, fmin(time, spline->x[last]), &search);
    squares += value * value;
    values[i] = value - spline->y[0] - share * (spline->y[last] - spline->y[0]);
    values[2 * count - i] = -values[i];
  }
  return squares;
}

wadg_status wadg_find_bandwidth(wadg_recording *self, wadg_error *error) {
  if (!isnan(self->bandwidth)) return WADG_OK;
  const double duration = self->spline->x[self->spline->size - 1] - self->spline->x[0],
               points = exp2(ceil(log2(2 * duration / self->shortest)));
  self->bandwidth = 0.5 / self->shortest;
  if (points > MOST_POINTS) return WADG_OK;
  const size_t count = (size_t)points;
  WADG_SCRATCH(double, values, 2 * count);
  /* The floor is for a straight line, of which only rounding is left. */
  double total = 1e-12 * 2 * points * resample_oddly(self->spline, count, values), above = 0;
  gsl_fft_real_radix2_transform(values, 1, 2 * count);
  const double *sines = values + 2 * count; /* that of k half-periods is at -k */
  ptrdiff_t k = 1;
  for (; k < (ptrdiff_t)count; k++) total += sines[-k] * sines[-k];
  while (k > 0 && above <= NEGLIGIBLE * total)
    if (--k > 0) above += sines[-k] * sines[-k];
  self->bandwidth = fmin(self->bandwidth, 0.5 * (double)k / duration);
  return WADG_OK;
}
