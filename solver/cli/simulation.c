/* The time loop. However it ends, it leaves the record and the latest good checkpoint. */
#include "simulation.h"

typedef struct {
  wadg_problem as_given; /* so that a checkpoint's fingerprint does not depend on the step */
  wadg_scene scene;
  wadg_history history;
  wadg_restart restart;
  wadg_schedule schedule;
  wadg_watch watch;
  wadg_writer writer;
  bool is_between_steps; /* so that the fields are those of history.step */
  int saved_step;        /* of the folder's checkpoint, or -1 */
} simulation;

static void release(simulation *self) {
  wadg_writer_close(&self->writer);
  wadg_restart_close(&self->restart);
  free(self->history.frames);
}

static double now(const simulation *self) {
  return wadg_time_at(&self->history, self->history.step);
}

/* What is written has just been checked, so a checkpoint never replaces a good one by a bad one. */
static wadg_status check_and_write(simulation *self, bool frame, bool checkpoint,
                                   wadg_error *error) {
  const bool is_last = self->history.step == self->schedule.last_step;
  WADG_TRY(wadg_watch_check(&self->watch, &self->history, checkpoint || is_last, error));
  WADG_TRY(wadg_write_outputs(&self->writer, frame, checkpoint, error));
  if (checkpoint) self->saved_step = self->history.step;
  return WADG_OK;
}

static wadg_status step(simulation *self, wadg_error *error) {
  int rows = 0;
  const wadg_status status = wadg_step_and_sample(&self->writer, &rows, error);
  self->is_between_steps = status == WADG_OK || status == WADG_ERROR_INPUT;
  WADG_TRY(status);
  self->history.step++;
  return wadg_write_samples(&self->writer, rows, error);
}

static wadg_status march(simulation *self, wadg_outcome *outcome, wadg_error *error) {
  const wadg_history *history = &self->history;
  const wadg_settings *settings = self->writer.settings;
  const int last_step = self->schedule.last_step;
  double last_checkpoint = outcome->started_stepping = wadg_seconds(), looking = 0;
  const double writing_before = self->writer.seconds;
  while (history->step < last_step) {
    WADG_TRY(step(self, error));
    const int taken = outcome->steps_taken = history->step - self->schedule.first_step;
    /* Signals and clocks differ between ranks, so they decide together. */
    double request = wadg_caught_signal()
                         ? 1 + wadg_caught_signal()
                         : wadg_seconds() - last_checkpoint > settings->checkpoint_seconds;
    wadg_max_over_ranks(&request, NULL);
    const bool is_last = history->step == last_step,
               frame =
                   settings->out && wadg_is_frame_due(&self->schedule, history, settings->every),
               checkpoint = settings->out && (request > 0 || is_last);
    if (frame || checkpoint || is_last) {
      WADG_TRY(wadg_solver_wait(self->scene.solver, error));
      const double before = wadg_seconds() - self->writer.seconds;
      WADG_TRY(check_and_write(self, frame, checkpoint, error));
      if (checkpoint) last_checkpoint = wadg_seconds();
      looking += wadg_seconds() - self->writer.seconds - before;
    } else if (wadg_is_check_due(&self->schedule, history->step)) {
      WADG_TRY(wadg_watch_check(&self->watch, history, false, error));
    }
    WADG_REQUIRE(request <= 1 || is_last, WADG_ERROR_SYSTEM,
                 "stopped by signal %d at step %d, t = %g", (int)request - 1, history->step,
                 now(self));
    const double elapsed = wadg_seconds() - outcome->started_stepping;
    outcome->seconds_stepping = elapsed - looking - (self->writer.seconds - writing_before);
    wadg_show_progress("stepping", (double)history->step / last_step,
                       elapsed / taken * (last_step - history->step));
  }
  return WADG_OK;
}

/* Saves what a failure has left, and adds to its message what there is to go on from. */
static void salvage(simulation *self, wadg_status failure, wadg_error *error) {
  const char *folder = self->writer.settings->out;
  const bool can_save = self->is_between_steps && failure != WADG_ERROR_NUMERICS &&
                        self->saved_step != self->history.step;
  if (!folder || !can_save || check_and_write(self, false, true, NULL) != WADG_OK)
    wadg_write_outputs(&self->writer, false, false, NULL);
  if (!error) return;
  if (!folder && failure != WADG_ERROR_NUMERICS)
    wadg_append(error->message, sizeof error->message, "; without --out there is no checkpoint");
  if (folder && self->saved_step >= 0)
    wadg_append(error->message, sizeof error->message,
                "; go on from step %d with --restart '%s/" WADG_CHECKPOINT_NAME "'",
                self->saved_step, folder);
}

static wadg_status resume(simulation *self, const char *path, wadg_error *error) {
  WADG_TRY(wadg_read_checkpoint(&self->scene, path, &self->history, &self->writer.fingerprint,
                                &self->restart, error));
  if (*self->restart.changes)
    wadg_say("wadg: warning: since the checkpoint, at t = %g, these have changed: %s. The fields "
             "go on as they were, "
             "so the result is that of neither case\n",
             now(self), self->restart.changes);
  if (self->restart.version < 2)
    wadg_say("wadg: a checkpoint of format 1 names neither its receivers nor its physics; they are "
             "taken to be the same, in the same order\n");
  return WADG_OK;
}

static wadg_status filter_signals(const simulation *self, wadg_case *the_case, wadg_error *error) {
  wadg_filtered filtered;
  WADG_TRY(wadg_case_filter_signals(the_case, wadg_solver_describe(self->scene.solver),
                                    self->history.origin_time, self->history.dt, &filtered, error));
  if (filtered.count)
    wadg_say("Signals: %d filtered, since the step carries no frequency above %.3g\n",
             filtered.count, filtered.frequency);
  return WADG_OK;
}

static wadg_status begin(simulation *self, int *lock, wadg_error *error) {
  const wadg_settings *settings = self->writer.settings;
  const bool is_restart = self->restart.file,
             is_over = self->schedule.first_step == self->schedule.last_step;
  bool goes_on = false;
  WADG_TRY(wadg_writer_open(&self->writer, &self->restart, lock, &goes_on, error));
  wadg_restart_close(&self->restart);
  wadg_catch_signals();
  wadg_say("Stepping: %d steps of %g, to t = %g\n",
           self->schedule.last_step - self->schedule.first_step, self->history.dt,
           wadg_time_at(&self->history, self->schedule.last_step));
  if (!is_restart) WADG_TRY(wadg_write_receivers(&self->writer, error));
  /* A run that may blow up before its first checkpoint keeps the state that it starts from. */
  const bool checkpoint = is_over || (!goes_on && (is_restart || self->schedule.is_risky));
  const bool frame = is_over || (!is_restart && wadg_is_frame_due(&self->schedule, &self->history,
                                                                  settings->every));
  WADG_TRY(wadg_write_outputs(&self->writer, frame, checkpoint, error));
  if (checkpoint || goes_on) self->saved_step = self->history.step;
  return WADG_OK;
}

wadg_status wadg_simulate(wadg_case *the_case, const wadg_method *method, wadg_solver *solver,
                          const char *restart, int *lock, wadg_outcome *outcome,
                          wadg_error *error) {
  const wadg_settings *settings = &the_case->settings;
  const wadg_mesh *mesh = the_case->problem.mesh;
  WADG_CLEANUP(release) simulation self = {.saved_step = -1};
  self.writer = (wadg_writer){.scene = &self.scene,
                              .settings = settings,
                              .history = &self.history,
                              .made_mesh = &the_case->made_mesh};
  self.as_given = the_case->problem;
  self.as_given.sources = the_case->given_sources;
  self.scene = (wadg_scene){
      solver, &self.as_given,          method,
      mesh,   settings->request.order, strcmp(settings->request.precision, "f32") == 0};
  self.writer.sample = settings->sample > 0 || !wadg_is_fast(settings)
                           ? settings->sample
                           : wadg_usual_sample(&the_case->problem, solver, settings->request.order);
  if (restart) WADG_TRY(resume(&self, restart, error));
  WADG_TRY(wadg_plan_steps(settings, wadg_solver_stable_step(solver), &self.history, &self.schedule,
                           error));
  WADG_TRY(
      wadg_check_output_size(the_case, &self.schedule, self.history.dt, self.writer.sample, error));
  const double end_time = wadg_time_at(&self.history, self.schedule.last_step);
  WADG_TOGETHER(wadg_advise_on_resolution(the_case, solver, now(&self), end_time, self.history.dt,
                                          outcome->resolved, error));
  WADG_TOGETHER(filter_signals(&self, the_case, error));
  WADG_TRY(wadg_watch_start(&self.watch, &self.scene, error));
  outcome->energy_start = self.watch.energy;
  WADG_TRY(begin(&self, lock, error));
  const wadg_status status = march(&self, outcome, error);
  if (status != WADG_OK) salvage(&self, status, error);
  outcome->steps = self.schedule.last_step;
  outcome->dt = self.history.dt;
  outcome->end_time = settings->steps < 0 ? settings->end_time : end_time;
  outcome->energy_end = self.watch.energy;
  outcome->seconds_output = self.writer.seconds;
  return status;
}
