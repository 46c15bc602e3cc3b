/* Watches a run for a blow-up, and for signals that ask it to stop. The flux never adds energy, so
   the root of the energy can only grow by what the sources give. */
#include "simulation.h"

#include <inttypes.h>
#include <signal.h>

static volatile sig_atomic_t caught;

static void on_signal(int number) { caught = number; }

void wadg_catch_signals(void) {
  const int numbers[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGHUP, SIGXCPU};
  for (int i = 0; i < WADG_COUNT(numbers); i++) {
    /* A user's second signal ends the program at once. The system repeats the last two itself. */
    const bool repeats = numbers[i] == SIGHUP || numbers[i] == SIGXCPU || wadg_ranks() > 1;
    struct sigaction action = {.sa_handler = on_signal,
                               .sa_flags = SA_RESTART | (repeats ? 0 : SA_RESETHAND)},
                     before;
    sigemptyset(&action.sa_mask);
    sigaction(numbers[i], NULL, &before);
    if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN)
      sigaction(numbers[i], &action, NULL); /* as under nohup */
  }
  signal(SIGPIPE, SIG_IGN); /* a run outlives whatever reads its progress */
}

int wadg_caught_signal(void) { return caught; }

static wadg_status measure(wadg_watch *self, double estimate, wadg_error *error) {
  WADG_TRY(wadg_solver_energy(self->scene->solver, &self->energy, error));
  self->calibration = estimate > 0 ? self->energy / estimate : 1;
  return WADG_OK;
}

wadg_status wadg_watch_start(wadg_watch *self, const wadg_scene *scene, wadg_error *error) {
  /* The under-integrated form can gain energy slowly, and users run it to see that. */
  *self = (wadg_watch){scene, scene->method->request.under_integrate ? 1e4 : 1.1, .element = -1};
  WADG_TRY(measure(self, 0, error));
  self->ceiling = sqrt(self->energy);
  return WADG_OK;
}

static wadg_status blew_up(const wadg_watch *self, double time, int step, wadg_error *error) {
  const wadg_mesh *mesh = self->scene->mesh;
  const wadg_shape shape = wadg_element_shape(mesh, self->element);
  const double middle = wadg_is_tensor(shape) ? 0 : shape == WADG_TRI ? -1.0 / 3 : -0.5;
  double x[3] = {0, 0, mesh->plane};
  wadg_mesh_map(mesh, self->element, (double[]){middle, middle, middle}, x);
  return WADG_FAILURE(
      WADG_ERROR_NUMERICS,
      "the solution blew up by t = %g (step %d). At t = %g it was largest in element %" PRId64
      ", near (%.10g, %.10g, %.10g)",
      time, step, self->time, mesh->tags[self->element], x[0], x[1], x[2]);
}

wadg_status wadg_watch_check(wadg_watch *self, const wadg_history *history, bool exactly,
                             wadg_error *error) {
  const double now = wadg_time_at(history, history->step),
               forcing = wadg_solver_forcing(self->scene->solver);
  const double ceiling = self->ceiling + 1.5 * (forcing - self->forcing);
  double estimate = 0;
  int element = 0;
  WADG_TRY(wadg_solver_estimate_energy(self->scene->solver, &estimate, &element, error));
  /* Once values overflow they spread, and the last finite peak is the better guide. */
  if (isfinite(estimate) || self->element < 0) self->element = element, self->time = now;
  if (!isfinite(estimate)) return blew_up(self, now, history->step, error);
  /* The estimate only raises the suspicion. */
  if (!exactly && sqrt(estimate * self->calibration) <= 1.5 * self->margin * ceiling)
    return WADG_OK;
  WADG_TRY(measure(self, estimate, error));
  if (!(sqrt(self->energy) <= self->margin * ceiling))
    return blew_up(self, now, history->step, error);
  /* Energy that has left cannot come back, but a little growth at each check must add up. */
  if (self->margin < 2)
    self->ceiling = fmin(fmax(sqrt(self->energy), 1e-3 * ceiling), ceiling),
    self->forcing = forcing;
  return WADG_OK;
}
