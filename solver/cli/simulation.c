#include "simulation.h"

#include "commands.h"

#include <inttypes.h>
#include <signal.h>

typedef struct {
  const wadg_case *the_case;
  const wadg_settings *settings;
  wadg_scene scene;
  wadg_basis *basis;
  wadg_slice slice;
  wadg_history history;
  int first_step, last_step;
  double usual_peak; /* of the first step, if no source can raise it */
  int peak_element;  /* at the last check */
  double peak_time;
} simulation;

static volatile sig_atomic_t stop_signal;

static void on_signal(int number) { stop_signal = number; }

/* A second signal of the same kind ends the program at once. */
static void catch_signals(void) {
  struct sigaction action = {.sa_handler = on_signal,
                             .sa_flags = SA_RESTART | (wadg_ranks() == 1 ? SA_RESETHAND : 0)};
  sigemptyset(&action.sa_mask);
  const int numbers[] = {SIGINT, SIGTERM, SIGUSR1};
  for (int i = 0; i < WADG_COUNT(numbers); i++) sigaction(numbers[i], &action, NULL);
}

static void release(simulation *self) {
  wadg_basis_destroy(&self->basis);
  free(self->slice.pixels);
  free(self->history.frames.values);
  free(self->history.samples.values);
}

static double time_at(const wadg_history *history, int step) {
  return history->origin_time + (step - history->origin_step) * history->dt;
}

static double now(const simulation *self) { return time_at(&self->history, self->history.step); }

/* Equal steps that end exactly at the end time. A restart keeps its step where it can. */
static wadg_status plan_steps(simulation *self, wadg_error *error) {
  const wadg_settings *settings = self->settings;
  wadg_history *history = &self->history;
  const double stable = wadg_solver_stable_step(self->scene.solver),
               limit = settings->dt > 0 ? settings->dt : stable;
  if (limit > stable)
    wadg_say("wadg: warning: dt = %g is above the step of %g that is known to be stable\n", limit,
             stable);
  const bool can_keep = history->dt > 0 && history->dt <= 1.02 * limit;
  double dt = can_keep && settings->dt == 0 ? history->dt : limit,
         steps = settings->steps - history->step;
  if (settings->steps < 0) {
    const double remaining = settings->end_time - now(self), at_old_dt = remaining / history->dt;
    const bool divides = can_keep && fabs(at_old_dt - round(at_old_dt)) < 1e-6;
    steps = divides ? round(at_old_dt) : remaining < 0 ? -1 : ceil(remaining / limit * (1 - 1e-12));
    dt = divides ? history->dt : steps > 0 ? remaining / steps : limit;
  }
  WADG_CHECK_INPUT(steps >= 0,
                   "the checkpoint is at step %d, t = %g, which is past the end of this run",
                   history->step, now(self));
  WADG_CHECK_INPUT(
      steps + history->step <= 2e9,
      "this run would take %.3g steps of %g; check the units of the end time and the mesh", steps,
      dt);
  if (dt != history->dt) {
    history->origin_time = now(self);
    history->origin_step = history->step;
    history->dt = dt;
  }
  self->first_step = history->step;
  self->last_step = history->step + (int)steps;
  return WADG_OK;
}

static wadg_status check_for_blow_up(simulation *self, wadg_error *error) {
  double peak = 0;
  int element = 0;
  WADG_TRY(wadg_solver_peak(self->scene.solver, &peak, &element, error));
  if (self->history.step == self->first_step + 1 && !self->the_case->problem.source_count)
    self->usual_peak = peak;
  /* Once values overflow they spread, and the last finite peak is the better guide. */
  if (isfinite(peak) || self->peak_element < 0) {
    self->peak_element = element;
    self->peak_time = now(self);
  }
  if (isfinite(peak) && (self->usual_peak == 0 || peak < 1e8 * self->usual_peak)) return WADG_OK;
  const wadg_mesh *mesh = self->scene.mesh;
  const double middle = mesh->shape == WADG_QUAD ? 0 : mesh->shape == WADG_TRI ? -1.0 / 3 : -0.5;
  double x[3] = {0, 0, mesh->plane};
  wadg_mesh_map(mesh, self->peak_element, (double[]){middle, middle, middle}, x);
  return WADG_FAILURE(
      WADG_ERROR_NUMERICS,
      "the solution blew up by t = %g (step %d). At t = %g it was largest in element %" PRId64
      ", near (%.10g, %.10g, %.10g)",
      now(self), self->history.step, self->peak_time, mesh->tags[self->peak_element], x[0], x[1],
      x[2]);
}

static wadg_status record_receivers(simulation *self, wadg_error *error) {
  if (!self->the_case->problem.receiver_count) return WADG_OK;
  double *row = NULL;
  WADG_TOGETHER(wadg_table_add(&self->history.samples, &row, error));
  row[0] = now(self);
  return wadg_solver_listen(self->scene.solver, row + 1, error);
}

static wadg_status write_tables(const simulation *self, wadg_error *error) {
  const wadg_settings *settings = self->settings;
  const int receivers = self->the_case->problem.receiver_count;
  char path[WADG_PATH_SIZE];
  if (!settings->out || wadg_rank() != 0) return WADG_OK;
  WADG_TRY(wadg_join_path(path, settings->out, "fields.pvd", error));
  if (!settings->no_vtk && self->history.frames.rows)
    WADG_TRY(wadg_write_collection(&self->history.frames, path, error));
  WADG_TRY(wadg_join_path(path, settings->out, "receivers.csv", error));
  const int digits = strcmp(settings->request.precision, "f32") == 0 ? 9 : 17;
  return receivers ? wadg_write_receivers(&self->history.samples, receivers,
                                          self->the_case->receiver_names, digits, path, error)
                   : WADG_OK;
}

static wadg_status frame_path(const simulation *self, const char *ending, char path[WADG_PATH_SIZE],
                              wadg_error *error) {
  char name[64];
  snprintf(name, sizeof name, WADG_FRAME_NAME "%s", self->history.frames.rows, ending);
  return wadg_join_path(path, self->settings->out, name, error);
}

static wadg_status write_frame(simulation *self, wadg_error *error) {
  const wadg_settings *settings = self->settings;
  const wadg_table *frames = &self->history.frames;
  if (frames->rows && frames->values[frames->rows - 1] == now(self)) return WADG_OK;
  char path[WADG_PATH_SIZE];
  WADG_TRY(frame_path(self, ".vtu", path, error));
  if (!settings->no_vtk) WADG_TRY(wadg_write_vtk(&self->scene, path, now(self), error));
  WADG_TRY(frame_path(self, ".msh", path, error));
  if (settings->gmsh) WADG_TRY(wadg_write_gmsh_view(&self->scene, path, now(self), error));
  WADG_TRY(frame_path(self, ".png", path, error));
  if (settings->png) WADG_TRY(wadg_write_slice(&self->scene, &self->slice, path, error));
  double *row = NULL;
  WADG_TOGETHER(wadg_table_add(&self->history.frames, &row, error));
  *row = now(self);
  return WADG_OK;
}

static bool is_frame_due(const simulation *self) {
  const double every = self->settings->every, half = self->history.dt / 2;
  return self->history.step == self->last_step ||
         (every > 0 && (self->history.step == 0 ||
                        floor((now(self) + half) / every) > floor((now(self) - half) / every)));
}

/* What is written has just been checked, so a checkpoint never replaces a good one by a bad one. */
static wadg_status write_outputs(simulation *self, bool frame, bool checkpoint, wadg_error *error) {
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, self->settings->out, "checkpoint.wadg", error));
  if (frame) WADG_TRY(write_frame(self, error));
  if (checkpoint) WADG_TRY(wadg_write_checkpoint(&self->scene, &self->history, path, error));
  return wadg_agree(write_tables(self, error), error);
}

static wadg_status stopped(const simulation *self, int signal_number, wadg_error *error) {
  char advice[WADG_PATH_SIZE + 64] = "without --out there is no checkpoint";
  if (self->settings->out)
    snprintf(advice, sizeof advice, "go on with --restart '%s/checkpoint.wadg'",
             self->settings->out);
  return WADG_FAILURE(WADG_ERROR_SYSTEM, "stopped by signal %d at step %d, t = %g; %s",
                      signal_number, self->history.step, now(self), advice);
}

static wadg_status march(simulation *self, wadg_outcome *outcome, wadg_error *error) {
  enum { CHECK_INTERVAL = 100 };
  wadg_history *history = &self->history;
  const bool has_folder = self->settings->out;
  double last_checkpoint = outcome->started_stepping = wadg_seconds(), writing = 0;
  while (history->step < self->last_step) {
    WADG_TRY(wadg_solver_step(self->scene.solver, now(self), history->dt, error));
    const int taken = outcome->steps_taken = ++history->step - self->first_step;
    WADG_TRY(record_receivers(self, error));
    /* Signals and clocks differ between ranks, so they decide together. */
    double request = stop_signal
                         ? 1 + stop_signal
                         : wadg_seconds() - last_checkpoint > self->settings->checkpoint_seconds;
    wadg_max_over_ranks(&request, NULL);
    const bool is_last = history->step == self->last_step, frame = has_folder && is_frame_due(self);
    const bool checkpoint = has_folder && (request > 0 || is_last);
    /* An unstable step shows at once, so the first checks come early. */
    if (!frame && !checkpoint &&
        (taken < CHECK_INTERVAL ? (taken & (taken - 1)) == 0 : taken % CHECK_INTERVAL == 0))
      WADG_TRY(check_for_blow_up(self, error));
    if (frame || checkpoint || is_last) {
      WADG_TRY(wadg_solver_wait(self->scene.solver, error));
      const double before = wadg_seconds();
      WADG_TRY(check_for_blow_up(self, error));
      if (has_folder) WADG_TRY(write_outputs(self, frame, checkpoint, error));
      if (checkpoint) last_checkpoint = wadg_seconds();
      writing += wadg_seconds() - before;
    }
    if (request > 1 && !is_last) return stopped(self, (int)request - 1, error);
    const double elapsed = wadg_seconds() - outcome->started_stepping;
    outcome->seconds_stepping = elapsed - writing;
    wadg_show_progress("stepping", (double)history->step / self->last_step,
                       elapsed / taken * (self->last_step - history->step));
  }
  return WADG_OK;
}

/* Finds out now, not after hours, whether the folder takes files. */
static wadg_status prepare_folder(const char *folder, wadg_error *error) {
  char path[WADG_PATH_SIZE];
  if (!folder || wadg_rank() != 0) return WADG_OK;
  WADG_TRY(wadg_make_folders(folder, error));
  WADG_TRY(wadg_join_path(path, folder, "checkpoint.wadg", error));
  WADG_DRAFT(trial);
  return wadg_draft_open(&trial, path, error);
}

wadg_status wadg_simulate(const wadg_case *the_case, wadg_solver *solver, const char *restart,
                          wadg_outcome *outcome, wadg_error *error) {
  const wadg_settings *settings = &the_case->settings;
  const wadg_mesh *mesh = the_case->problem.mesh;
  WADG_CLEANUP(release)
  simulation self = {.the_case = the_case,
                     .settings = settings,
                     .peak_element = -1,
                     .slice = {.axis = settings->slice_axis, .at = settings->slice_at},
                     .history = {.frames.columns = 1,
                                 .samples.columns = 1 + the_case->problem.receiver_count *
                                                            wadg_solver_describe(solver)->fields}};
  WADG_TOGETHER(wadg_basis_create(mesh->shape, settings->request.order, &self.basis, error));
  self.scene = (wadg_scene){solver, mesh, self.basis, settings->request.order};
  WADG_TRY(restart ? wadg_read_checkpoint(&self.scene, &self.history, restart, error)
                   : record_receivers(&self, error));
  WADG_TRY(plan_steps(&self, error));
  WADG_TRY(wadg_solver_energy(solver, &outcome->energy_start, error));
  WADG_TOGETHER(prepare_folder(settings->out, error));
  if (settings->png) WADG_TRY(wadg_locate_slice(mesh, &self.slice, error));
  catch_signals();
  wadg_say("Stepping: %d steps of %g, to t = %g\n", self.last_step - self.first_step,
           self.history.dt, time_at(&self.history, self.last_step));
  const bool is_over = self.first_step == self.last_step;
  if (settings->out && (is_over || (!restart && is_frame_due(&self))))
    WADG_TRY(write_outputs(&self, true, is_over, error));
  const wadg_status status = march(&self, outcome, error);
  if (status == WADG_ERROR_NUMERICS)
    write_tables(&self, NULL); /* the record up to a blow-up is worth keeping */
  WADG_TRY(status);
  outcome->steps = self.last_step;
  outcome->dt = self.history.dt;
  outcome->end_time = settings->steps < 0 ? settings->end_time : now(&self);
  return wadg_solver_energy(solver, &outcome->energy_end, error);
}
