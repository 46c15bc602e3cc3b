/* Plans a run's steps, and says after which of them to look at the fields. */
#include "simulation.h"

/* Of one run. More come from a wrong unit, and would fill a disk. */
static const double MOST_FRAMES = 1e6, MOST_ROWS = 1e8;

/* A fast step may be long beside the time between frames, which would then come unevenly. Only such
   a step is made to divide that time, since this costs up to a step for each frame. */
static double longest_step(const wadg_settings *settings, double stable) {
  enum { EVEN_STEPS = 8 };
  const double limit = settings->dt > 0 ? settings->dt : stable;
  const bool has_frames =
      settings->every > 0 && (settings->steps >= 0 || settings->every < settings->end_time);
  return wadg_is_fast(settings) && has_frames && settings->every < EVEN_STEPS * limit
             ? settings->every / ceil(settings->every / limit * (1 - 1e-12))
             : limit;
}

wadg_status wadg_plan_steps(const wadg_settings *settings, double stable, wadg_history *history,
                            wadg_schedule *schedule, wadg_error *error) {
  const double limit = longest_step(settings, stable), now = wadg_time_at(history, history->step),
               earlier_dt = history->dt;
  const bool can_keep = history->dt > 0 && history->dt <= 1.02 * limit;
  double dt = can_keep && settings->dt == 0 ? history->dt : limit,
         steps = settings->steps - history->step;
  if (settings->steps < 0) {
    const double remaining = settings->end_time - now, at_old_dt = remaining / history->dt;
    const bool divides = can_keep && fabs(at_old_dt - round(at_old_dt)) < 1e-6;
    steps = divides ? round(at_old_dt) : remaining < 0 ? -1 : ceil(remaining / limit * (1 - 1e-12));
    dt = divides ? history->dt : steps > 0 ? remaining / steps : limit;
  }
  WADG_CHECK_INPUT(steps >= 0,
                   "the checkpoint is at step %d, t = %g, which is past the end of this run",
                   history->step, now);
  WADG_CHECK_INPUT(
      steps + history->step <= 2e9,
      "this run would take %.3g steps of %g; check the units of the end time and the mesh", steps,
      dt);
  const bool is_too_long = fmin(limit, dt) > stable;
  if (is_too_long)
    wadg_say("wadg: warning: dt = %g is above the step of %g that is known to be stable\n", limit,
             stable);
  if (dt != history->dt) {
    history->origin_time = now;
    history->origin_step = history->step;
    history->dt = dt;
  }
  *schedule =
      (wadg_schedule){history->step, history->step + (int)steps, earlier_dt > 0 ? earlier_dt : dt,
                      is_too_long || settings->under_integrate};
  return WADG_OK;
}

static wadg_status check_frames(const wadg_settings *settings, double steps, double dt,
                                wadg_error *error) {
  if (settings->every == 0) return WADG_OK;
  const double asked = floor(steps * dt / settings->every), frames = fmin(asked, steps);
  WADG_CHECK_INPUT(frames <= MOST_FRAMES,
                   "output.every = %g would give %.3g frames, and the limit is %.0f; lengthen it, "
                   "and check its unit",
                   settings->every, frames, MOST_FRAMES);
  if (asked > 1.01 * steps + 1)
    wadg_say("wadg: warning: output.every = %g asks for %.3g frames, but is shorter than the step "
             "of %g, so there is one at each of the %.0f steps\n",
             settings->every, asked, dt, steps);
  return WADG_OK;
}

wadg_status wadg_check_output_size(const wadg_case *the_case, const wadg_schedule *schedule,
                                   double dt, double sample, wadg_error *error) {
  const double steps = schedule->last_step - schedule->first_step,
               rows = sample > 0 ? floor(steps * dt / sample) : steps;
  if (!the_case->settings.out) return WADG_OK;
  WADG_TRY(check_frames(&the_case->settings, steps, dt, error));
  WADG_CHECK_INPUT(!the_case->problem.receiver_count || rows <= MOST_ROWS,
                   "a row for the receivers every %g would give %.3g rows, and the limit is %.0f; "
                   "give a longer output.sample, and check its unit",
                   sample > 0 ? sample : dt, rows, MOST_ROWS);
  return WADG_OK;
}

/* The multiples of `every` up to half a step after a time. A tie goes to the earlier step. */
static double frames_by(double time, double dt, double every) {
  return floor((time + dt * (0.5 + 1e-6)) / every);
}

bool wadg_is_frame_due(const wadg_schedule *schedule, const wadg_history *history, double every) {
  const int step = history->step;
  if (step == schedule->last_step || every == 0 || step == 0)
    return step == schedule->last_step || every > 0;
  /* Each step counts from just where the one before it stopped, so no frame falls between them. */
  const double dt_before = step - 1 == schedule->first_step ? schedule->earlier_dt : history->dt;
  return frames_by(wadg_time_at(history, step), history->dt, every) >
         frames_by(wadg_time_at(history, step - 1), dt_before, every);
}

/* An unstable step shows at once, so the first checks come early. */
bool wadg_is_check_due(const wadg_schedule *schedule, int step) {
  const int taken = step - schedule->first_step, interval = schedule->is_risky ? 4 : 100;
  return taken < interval ? (taken & (taken - 1)) == 0 : taken % interval == 0;
}
