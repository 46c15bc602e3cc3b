/* The solver's steps and receivers, which are the engine's. */
#include "state/solver_state.h"

double wadg_solver_stable_step(const wadg_solver *solver) { return solver->engine.stable_step; }

wadg_status wadg_solver_step(wadg_solver *solver, double time, double dt, wadg_error *error) {
  return wadg_solver_step_and_listen(solver, time, dt, 0, NULL, NULL, error);
}

wadg_status wadg_solver_step_and_listen(wadg_solver *solver, double time, double dt, int count,
                                        const double *times, double *values, wadg_error *error) {
  return wadg_step_and_listen(&solver->engine, time, dt, (listening){count, times, values}, error);
}

wadg_status wadg_solver_wait(wadg_solver *solver, wadg_error *error) {
  return wadg_agree(wadg_device_synchronize(solver->device, error), error);
}

wadg_status wadg_solver_differentiate(wadg_solver *solver, double scale, wadg_error *error) {
  return wadg_differentiate(&solver->engine, scale, false, error);
}

wadg_status wadg_solver_listen(wadg_solver *solver, double *values, wadg_error *error) {
  return wadg_listen_now(&solver->engine, values, error);
}

double wadg_solver_forcing(const wadg_solver *solver) { return solver->engine.forcing; }
