/* The time loop of `wadg run`, and its helpers for planning the steps, watching them and writing.
 */
#ifndef WADG_SIMULATION_H
#define WADG_SIMULATION_H

#include "commands.h"

typedef struct {
  int steps;
  double dt, end_time, energy_start, energy_end;
  int steps_taken; /* by this run: fewer than `steps` after a restart */
  double seconds_stepping, seconds_output, started_stepping;
  json_t *resolved; /* the caller's object, which gains each material group's highest frequency */
} wadg_outcome;

/* `restart` is a checkpoint's path, or NULL. `lock` is that of the output folder, or negative if
   there was no folder to lock yet. */
wadg_status wadg_simulate(wadg_case *the_case, const wadg_method *method, wadg_solver *solver,
                          const char *restart, int *lock, wadg_outcome *outcome, wadg_error *error);

/* ---- schedule.c ---- */

typedef struct {
  int first_step, last_step;
  double earlier_dt; /* that of the step before the first */
  bool is_risky;     /* the step or the form is not known to be stable */
} wadg_schedule;
/* Equal steps that end exactly at the end time. A restart keeps its step where it can. */
wadg_status wadg_plan_steps(const wadg_settings *settings, double stable, wadg_history *history,
                            wadg_schedule *schedule, wadg_error *error);
/* Refuses a run that would write too many frames, or rows that are `sample` apart. */
wadg_status wadg_check_output_size(const wadg_case *the_case, const wadg_schedule *schedule,
                                   double dt, double sample, wadg_error *error);
bool wadg_is_frame_due(const wadg_schedule *schedule, const wadg_history *history, double every);
bool wadg_is_check_due(const wadg_schedule *schedule, int step);

/* ---- watch.c ---- */

typedef struct {
  const wadg_scene *scene;
  double margin;
  double energy, forcing; /* at the last exact check */
  double ceiling;         /* on the root of that energy */
  double calibration;     /* that energy over its estimate */
  int element;            /* with the most energy when it was last finite, or -1 */
  double time;
} wadg_watch;
wadg_status wadg_watch_start(wadg_watch *watch, const wadg_scene *scene, wadg_error *error);
/* Fails with WADG_ERROR_NUMERICS if the energy is more than the sources can have given. */
wadg_status wadg_watch_check(wadg_watch *watch, const wadg_history *history, bool exactly,
                             wadg_error *error);
/* From now on, a signal that would end the process only asks for that. */
void wadg_catch_signals(void);
int wadg_caught_signal(void);

/* ---- writing.c, sampling.c: collective ---- */

typedef struct {
  const wadg_scene *scene;
  const wadg_settings *settings;
  wadg_history *history;
  wadg_kept_mesh *made_mesh; /* released once it is written */
  wadg_record record;
  wadg_slice slice;
  wadg_vtk *vtk;
  json_t *fingerprint;
  double sample;          /* the time between the receivers' rows, or 0 for a row after each step */
  double *times, *values; /* of the rows that one step gives */
  size_t time_capacity, value_capacity;
  double *row;
  double seconds; /* spent on all of this */
} wadg_writer;
/* Takes the folder over. `goes_on` says whether it holds the run that `restart` continues. */
wadg_status wadg_writer_open(wadg_writer *writer, wadg_restart *restart, int *lock, bool *goes_on,
                             wadg_error *error);
/* The row of the present time. */
wadg_status wadg_write_receivers(wadg_writer *writer, wadg_error *error);
/* Takes the next step, and leaves the `count` rows that fall within it for wadg_write_samples. */
wadg_status wadg_step_and_sample(wadg_writer *writer, int *count, wadg_error *error);
wadg_status wadg_write_samples(wadg_writer *writer, int count, wadg_error *error);
wadg_status wadg_write_outputs(wadg_writer *writer, bool frame, bool checkpoint, wadg_error *error);
void wadg_writer_close(wadg_writer *writer);

/* ---- advice.c: rank 0 alone speaks ---- */

/* Says which element sets the step, and warns of interfaces inside elements. */
wadg_status wadg_advise_on_elements(const wadg_case *the_case, const wadg_solver *solver,
                                    wadg_step_limit *limit, wadg_error *error);
/* Reports the levels, or says if --fast would be much quicker. */
void wadg_advise_on_stepping(const wadg_case *the_case, const wadg_solver *solver);
/* Says if cubes would shorten a run on simplices by much. */
void wadg_advise_on_cubes(const wadg_case *the_case, const wadg_solver *solver);
void wadg_report_signal_files(const wadg_case *the_case);
/* Warns of samples before t = 0, and of a run that ends before any source sounds. */
void wadg_advise_on_timing(const wadg_case *the_case);
/* Says where the default wall applies, and warns of periodic faces in a wall's group. */
void wadg_advise_on_walls(const wadg_case *the_case, const wadg_solver *solver);
/* Warns of sources and receivers whose side the case has left open. */
void wadg_advise_on_sides(const wadg_case *the_case, const wadg_solver *solver);

/* ---- resolution.c ---- */

/* A round time between the receivers' rows: two to each point that the fastest wave passes in any
   element. */
double wadg_usual_sample(const wadg_problem *problem, const wadg_solver *solver, int order);
/* Says the highest frequency that each material's group resolves, and adds them to the object
   `resolved`. Warns of sources that the mesh or the record cannot resolve, between two times. */
wadg_status wadg_advise_on_resolution(const wadg_case *the_case, const wadg_solver *solver,
                                      double start, double end, double dt, json_t *resolved,
                                      wadg_error *error);

#endif
