/* ---- Volume terms. Each function sets a thread's terms, from the shared modes. ---- */
% if has_volume_rule then

/* The volume terms' inputs are held in the modes that a derivative can have. */
INLINE shelf slopes_of(team t, int e) {
  return shelf_of(t, e, ${layout.shelves.slopes_at}, CLASSES, ${layout.shelves.low_stride});
}
enum { SLOPES = DIMENSION * DIFFERENTIATED };

/* Shares the first `count` of values[row][VOLUME_INPUTS]. */
INLINE void share_slopes(team t, const real *values, int count) {
  const int lows[] = CLASS_LOWS;
  UNROLL for (int row = 0; row < LOW_ROWS; row++)
    if (t.owns[row] && t.index[row] < of_class(t.kind, lows))
      put(slopes_of(t, t.slot), t.kind, t.index[row], values + row * VOLUME_INPUTS, count);
  BARRIER(); /* after sharing the slopes */
}

INLINE void differentiate(team t, const real *q) {
  real inputs[ROWS * VOLUME_INPUTS] = {ZERO};
  if (t.active) {
    UNROLL for (int axis = 0; axis < DIMENSION; axis++)
      add_strong_derivative(t, modes_of(t, t.slot), axis, take(0, DIFFERENTIATED, VOLUME_INPUTS),
          inputs + axis * DIFFERENTIATED);
  }
%   if weak then
  FOR_EACH_ROW(row)
    UNROLL for (int i = 0; i < NB; i++) inputs[row * VOLUME_INPUTS + SLOPES + i] = q[row * FIELDS + NA + i];
%   else
  BARRIER(); /* before the slopes replace the modes */
%   end
  share_slopes(t, inputs, VOLUME_INPUTS);
}

/* To the classes' sums[row][class][VOLUME_INPUTS]. */
INLINE void interpolate_volume(team t, task job, real *sums) {
  const int firsts[] = ${emit.array(tables.volume_V.class_terms, emit.literals.int)}, lows[] = CLASS_LOWS;
  const int ${weak and "sizes[] = CLASS_SIZES, " or ""}row_stride = PARTS * VOLUME_INPUTS;
  const panel A = volume_rows(t, job);
  UNROLL for (int i = 0; i < VOLUME_ROWS * row_stride; i++) sums[i] = ZERO;
  FOR_EACH_CLASS(c) {
    const int first = of_class(c, firsts), low = of_class(c, lows);
    real *own = sums + (PARTS > 1 ? c * VOLUME_INPUTS : 0);
    multiply(A, first, slopes_of(t, job.e), c, 0, low, take(0, VOLUME_INPUTS, row_stride), own);
%   if weak then
    const int high = of_class(c, sizes) - low;
    multiply(A, first + low, modes_of(t, job.e), c, low, high, take(NA, NB, row_stride), own + SLOPES);
%   end
  }
}

enum { SQUARE = DIMENSION * DIMENSION };
INLINE void load_metric(team t, task job, GLOBAL const real *metric, bool early, real at[][VOLUME_MEMBERS][SQUARE]) {
  UNROLL for (int row = 0; row < VOLUME_ROWS; row++) if (early == (row < VOLUME_EARLY)) {
    GLOBAL const real *own = metric + t.start * CURVED_METRIC_SIZE + (job.e * CURVED_METRIC_SIZE + job.orbit[row]);
    UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++)
      UNROLL for (int i = 0; i < SQUARE; i++) at[row][g][i] = own[i * NQ_VOLUME + g * VOLUME_ORBITS];
  }
}

INLINE void volume_curved(team t, GLOBAL const real *metric, const real *q, real *terms) {
  real outputs[ROWS * VOLUME_OUTPUTS] = {ZERO};
  differentiate(t, q);
  FOR_EACH_CHUNK(first, VOLUME) {
    const task job = DEAL(t, first, VOLUME);
    if (job.e < t.live) {
      real at[VOLUME_ROWS][VOLUME_MEMBERS][SQUARE], sums[VOLUME_ROWS * PARTS * VOLUME_INPUTS];
      load_metric(t, job, metric, true, at);
      interpolate_volume(t, job, sums);
      load_metric(t, job, metric, false, at);
      UNROLL for (int row = 0; row < VOLUME_ROWS; row++) {
        real in[VOLUME_MEMBERS * VOLUME_INPUTS], out[VOLUME_MEMBERS * VOLUME_OUTPUTS];
        UNROLL for (int i = 0; i < VOLUME_INPUTS; i++)
          spread_volume(sums + row * PARTS * VOLUME_INPUTS + i, VOLUME_INPUTS, in + i, VOLUME_INPUTS);
        UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++)
          volume_terms(at[row][g], in + g * VOLUME_INPUTS, out + g * VOLUME_OUTPUTS);
        share_volume(t, job, row, out);
      }
    }
    project_volume(t, first, outputs);
  }
%   if weak then
  /* The outputs are each axis's flux of a, and then the terms of b. */
  share_slopes(t, outputs, SLOPES);
  FOR_EACH_ROW(row) UNROLL for (int i = 0; i < FIELDS; i++)
    terms[row * FIELDS + i] = i < NA ? ZERO : outputs[row * VOLUME_OUTPUTS + SLOPES + i - NA];
  if (t.active) {
    UNROLL for (int axis = 0; axis < DIMENSION; axis++)
      add_weak_derivative(t, slopes_of(t, t.slot), axis, take(axis * NA, NA, FIELDS), terms);
  }
  BARRIER(); /* before the slopes are overwritten */
%   else
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = outputs[i];
%   end
}
% end
% if piola then

/* Both blocks are weak, on the reference element. */
INLINE void volume_reference(team t, const real *q, real *terms) {
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = ZERO;
  if (!t.active) return;
  UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
    real slopes[OWN] = {ZERO};
    add_weak_derivative(t, modes_of(t, t.slot), axis, take(0, FIELDS, FIELDS), slopes);
    FOR_EACH_ROW(row) add_volume_terms(axis, 1, slopes + row * FIELDS, terms + row * FIELDS);
  }
}
% elseif has_planar then

#define FOR_EACH_AXIS(axis) ${layout.rolls_axes and "ROLLED" or "UNROLL"} for (int axis = 0; axis < DIMENSION; axis++)

INLINE void load_direction(team t, GLOBAL const real *metric, int axis, real *direction) {
  UNROLL for (int d = 0; d < DIMENSION; d++)
    direction[d] = metric[(t.start + t.slot) * PLANAR_METRIC_SIZE + axis * DIMENSION + d];
}

INLINE void volume_planar(team t, GLOBAL const real *metric, const real *q, real *terms) {
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = ZERO;
  if (!t.active) return;
  FOR_EACH_AXIS(axis) {
    real slopes[OWN] = {ZERO}, direction[DIMENSION];
    load_direction(t, metric, axis, direction);
    add_strong_derivative(t, modes_of(t, t.slot), axis, take(0, DIFFERENTIATED, FIELDS), slopes);
    FOR_EACH_ROW(row) add_B_transposed(direction, slopes + row * FIELDS, terms + row * FIELDS + NA);
%   if not weak then
    FOR_EACH_ROW(row) add_B(direction, slopes + row * FIELDS + NA, terms + row * FIELDS);
%   end
  }
%   if weak then
  FOR_EACH_AXIS(axis) {
    real slopes[ROWS * NB] = {ZERO}, direction[DIMENSION];
    load_direction(t, metric, axis, direction);
    add_weak_derivative(t, modes_of(t, t.slot), axis, take(NA, NB, NB), slopes);
    FOR_EACH_ROW(row) add_B(direction, slopes + row * NB, terms + row * FIELDS);
  }
%   end
}
% end
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["volume_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[OWN], terms[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  volume_${kernel.term_geometry}(t, ${kernel.arrays_of.volume}q, terms);
  store_modes(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
