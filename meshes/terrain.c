/* Lifts the top of a box to a topography. The lift fades linearly to zero at the bottom of a layer
   of cells, so the elements below that stay affine, and cheap. */
#include "terrain.h"

/* Enough layers stretch that no cell's height changes by more than this, if the box has them. */
static const double MOST_STRAIN = 1.0 / 3;

static double coordinate_at(const terrain *self, int axis, double steps) {
  const double low = self->outline->low[axis], high = self->outline->high[axis],
               all = (double)self->outline->cells[axis] * self->order;
  return steps == all ? high : low + (high - low) * steps / all;
}

static double cell_height(const terrain *self) {
  const wadg_box_outline *outline = self->outline;
  return (outline->high[self->up] - outline->low[self->up]) / outline->cells[self->up];
}

/* The steps from the box's corner to a Chebyshev point of a cell. Rough ground is sampled at those,
   since a polynomial through equally spaced samples would swing far above and below it. */
static double chebyshev_steps(int order, int sample) {
  const int within = sample % order;
  return sample - within + order * (1 - cos(M_PI * within / order)) / 2;
}

static const char *name_place(const terrain *self, const double position[3], char text[80]) {
  *text = '\0';
  wadg_append(text, 80, "x = %.10g", position[0]);
  if (self->up == 2) wadg_append(text, 80, ", y = %.10g", position[1]);
  return text;
}

static wadg_status sample_rises(terrain *self, wadg_error *error) {
  const wadg_box_outline *outline = self->outline;
  for (size_t i = 0; i < self->rows[0] * self->rows[1]; i++) {
    const int samples[2] = {(int)(i % self->rows[0]), (int)(i / self->rows[0])};
    double position[3] = {0}, height = 0;
    char place[80];
    for (int d = 0; d < 2 && d < self->up; d++)
      position[d] = coordinate_at(self, d, chebyshev_steps(self->order, samples[d]));
    WADG_TRY(outline->topography(outline->user, position, &height, error));
    WADG_CHECK_INPUT(isfinite(height) && height > outline->low[self->up],
                     "the topography is %.10g at %s, which is not above the box's bottom at %.10g",
                     height, name_place(self, position, place), outline->low[self->up]);
    self->rises[i] = height - outline->high[self->up];
  }
  return WADG_OK;
}

/* Turns the samples into the values of their polynomials at the lattice points, along one axis. */
static void resample(terrain *self, int axis) {
  enum { MOST = WADG_MESH_MAX_ORDER + 1 };
  const int order = self->order;
  double lagrange[MOST][MOST], samples[MOST];
  for (int step = 1; step < order; step++)
    for (int i = 0; i <= order; i++) {
      lagrange[step][i] = 1;
      for (int j = 0; j <= order; j++)
        if (j != i)
          lagrange[step][i] *= (step - chebyshev_steps(order, j)) /
                               (chebyshev_steps(order, i) - chebyshev_steps(order, j));
    }
  const size_t along = axis ? self->rows[0] : 1, across = axis ? 1 : self->rows[0];
  for (size_t line = 0; line < self->rows[!axis]; line++)
    for (size_t first = 0; first + 1 < self->rows[axis]; first += order) {
      double *cell = self->rises + line * across + first * along;
      for (int i = 0; i <= order; i++) samples[i] = cell[i * along];
      for (int step = 1; step < order; step++) {
        cell[step * along] = 0;
        for (int i = 0; i <= order; i++) cell[step * along] += lagrange[step][i] * samples[i];
      }
    }
}

/* The lattice point of the top that rises most, for a sign of 1, or sinks most. */
static size_t find_extreme(const terrain *self, int sign) {
  size_t found = 0;
  for (size_t i = 0; i < self->rows[0] * self->rows[1]; i++)
    if (sign * self->rises[i] > sign * self->rises[found]) found = i;
  return found;
}

wadg_status wadg_terrain_create(const wadg_box_outline *outline, terrain *self, wadg_error *error) {
  const int up = wadg_topology_of(outline->shape)->dimension == 3 ? 2 : 1;
  *self = (terrain){outline, up, outline->topography ? outline->order : 1, {1, 1}, NULL, 0};
  if (!outline->topography) return WADG_OK;
  for (int d = 0; d < up; d++) self->rows[d] += (size_t)outline->cells[d] * self->order;
  WADG_ALLOCATE(self->rises, self->rows[0] * self->rows[1]);
  WADG_TRY(sample_rises(self, error));
  for (int d = 0; d < up; d++) resample(self, d);
  const double farthest =
      fmax(self->rises[find_extreme(self, 1)], -self->rises[find_extreme(self, -1)]);
  self->layers = (int)fmin(fmax(ceil(farthest / MOST_STRAIN / cell_height(self) - 1e-6), 1),
                           outline->cells[up]);
  return WADG_OK;
}

void wadg_terrain_destroy(terrain *self) { free(self->rises); }

void wadg_terrain_position(const terrain *self, const int steps[3], double *position) {
  for (int d = 0; d < 3 && d <= self->up; d++) position[d] = coordinate_at(self, d, steps[d]);
  const int above = steps[self->up] - (self->outline->cells[self->up] - self->layers) * self->order;
  if (above > 0)
    position[self->up] += self->rises[steps[0] + (self->up == 2 ? steps[1] * self->rows[0] : 0)] *
                          ((double)above / (self->layers * self->order));
}

void wadg_terrain_remark(const terrain *self, wadg_mesh *mesh) {
  for (int sign = -1; self->rises && sign <= 1; sign += 2) {
    const size_t i = find_extreme(self, sign);
    const double factor = 1 + self->rises[i] / (self->layers * cell_height(self));
    if (factor >= 0.5 && factor <= 2) continue;
    double position[3] = {0};
    char place[80];
    wadg_terrain_position(self, (int[]){(int)(i % self->rows[0]), (int)(i / self->rows[0]), 0},
                          position);
    wadg_mesh_remark(mesh, true,
                     "the topography makes the cells at %s %.2g times as tall as the box's own. "
                     "Put the box's top near the mean height, or make the box deeper",
                     name_place(self, position, place), factor);
    return;
  }
}
