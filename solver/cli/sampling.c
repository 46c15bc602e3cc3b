/* Turns the steps into the rows of the receivers' record. */
#include "simulation.h"

static bool has_record(const wadg_writer *self) {
  return self->settings->out && self->scene->problem->receiver_count;
}

static size_t row_size(const wadg_writer *self) {
  return (size_t)self->scene->problem->receiver_count *
         wadg_solver_describe(self->scene->solver)->fields;
}

wadg_status wadg_write_receivers(wadg_writer *self, wadg_error *error) {
  if (!has_record(self)) return WADG_OK;
  self->row[0] = wadg_time_at(self->history, self->history->step);
  WADG_TRY(wadg_solver_listen(self->scene->solver, self->row + 1, error));
  const double started = wadg_seconds();
  WADG_TOGETHER(wadg_rank() == 0 ? wadg_record_add(&self->record, self->row, error) : WADG_OK);
  self->seconds += wadg_seconds() - started;
  return WADG_OK;
}

/* The multiples of `sample` up to the end of a step. Rounding must not lose the last of a run. */
static double samples_by(const wadg_writer *self, int step) {
  return floor(wadg_time_at(self->history, step) * (1 + 1e-14) / self->sample);
}

static wadg_status list_times(wadg_writer *self, int *count, wadg_error *error) {
  const double before = samples_by(self, self->history->step),
               due = samples_by(self, self->history->step + 1) - before;
  WADG_CHECK_INPUT(due * (double)row_size(self) <= 1 << 28,
                   "a sample of %g gives %.3g rows in one step of %g, which is too many; lengthen "
                   "it, or shorten the step with --dt",
                   self->sample, due, self->history->dt);
  *count = (int)due;
  WADG_TRY(wadg_reserve(&self->times, &self->time_capacity, *count, sizeof(double), error));
  for (int i = 0; i < *count; i++) self->times[i] = (before + 1 + i) * self->sample;
  return wadg_reserve(&self->values, &self->value_capacity, *count * row_size(self), sizeof(double),
                      error);
}

wadg_status wadg_step_and_sample(wadg_writer *self, int *count, wadg_error *error) {
  *count = 0;
  if (has_record(self) && self->sample > 0) WADG_TOGETHER(list_times(self, count, error));
  return wadg_solver_step_and_listen(self->scene->solver,
                                     wadg_time_at(self->history, self->history->step),
                                     self->history->dt, *count, self->times, self->values, error);
}

wadg_status wadg_write_samples(wadg_writer *self, int count, wadg_error *error) {
  if (self->sample == 0) return wadg_write_receivers(self, error);
  const double started = wadg_seconds();
  wadg_status status = WADG_OK;
  for (int i = 0; wadg_rank() == 0 && status == WADG_OK && i < count; i++) {
    self->row[0] = self->times[i];
    memcpy(self->row + 1, self->values + i * row_size(self), row_size(self) * sizeof *self->row);
    status = wadg_record_add(&self->record, self->row, error);
  }
  self->seconds += wadg_seconds() - started;
  return count ? wadg_agree(status, error) : WADG_OK;
}
