/* Samples the fields at the receivers. */
#include "state.h"

wadg_status wadg_prepare_receivers(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  wadg_keep_own_probes(solver, &solver->receivers);
  if (solver->piola.axes) WADG_ALLOCATE(solver->piola.at_receivers, solver->receivers.count);
  size_t next = 0;
  FOR_EACH_BATCH (part, solver) {
    WADG_CLEANUP(wadg_table_draft_destroy) table_draft draft = {0};
    for (; next < solver->receivers.count &&
           solver->receivers.items[next].local < part->first + part->count;
         next++) {
      const probe *receiver = &solver->receivers.items[next];
      double basis[MAX_MODES];
      wadg_basis_evaluate(solver->basis, 1, receiver->point, WADG_VALUES, basis);
      WADG_TRY(wadg_draft_point(solver, part, &draft, receiver->local, basis, 0, 0, error));
      if (solver->piola.axes)
        solver->piola.at_receivers[next] =
            wadg_frame_of(solver, wadg_tangents_at(mesh, receiver->element, receiver->point));
    }
    WADG_TRY(wadg_upload_points(solver, part, &draft, true, &part->receivers, error));
    level *own = &solver->stepper.levels[part->level];
    own->receiver_count += part->receivers.count;
    own->first_receiver = (int)next - own->receiver_count;
  }
  return WADG_OK;
}

wadg_status wadg_sample_receivers(wadg_solver *solver, int number, int moment, wadg_error *error) {
  FOR_EACH_BATCH_OF (part, solver, number) {
    const stage_values values = {.points = &part->receivers, .moment = moment};
    if (part->receivers.count) WADG_TRY(wadg_launch(solver, part, "read_points", values, error));
  }
  return WADG_OK;
}

wadg_status wadg_read_receivers(wadg_solver *solver, int number, int moment, double *values,
                                wadg_error *error) {
  const level *own = &solver->stepper.levels[number];
  const size_t fields = solver->info.fields, bytes = fields * solver->real_bytes;
  WADG_SCRATCH(char, heard, own->receiver_count *bytes);
  size_t next = 0;
  FOR_EACH_BATCH_OF (part, solver, number) {
    const point_table *table = &part->receivers;
    if (!table->count) continue;
    WADG_TRY(wadg_buffer_read(table->values[moment], 0, table->count * bytes, heard + next * bytes,
                              error));
    next += table->count;
  }
  wadg_from_reals(solver, own->receiver_count * fields, heard, values);
  for (int r = 0; solver->piola.axes && r < own->receiver_count; r++)
    wadg_map_vectors(&solver->piola.at_receivers[own->first_receiver + r], (int)fields - 1, 1, 1,
                     values + r * fields + 1);
  return WADG_OK;
}

static wadg_status listen_locally(wadg_solver *solver, double *values, wadg_error *error) {
  const size_t fields = solver->info.fields;
  WADG_SCRATCH(double, heard, solver->receivers.count *fields);
  for (int l = 0; l < solver->info.levels; l++) {
    WADG_TRY(wadg_sample_receivers(solver, l, 0, error));
    WADG_TRY(wadg_read_receivers(solver, l, 0,
                                 heard + solver->stepper.levels[l].first_receiver * fields, error));
  }
  for (size_t r = 0; r < solver->receivers.count; r++)
    memcpy(values + solver->receivers.items[r].number * fields, heard + r * fields,
           fields * sizeof *values);
  return WADG_OK;
}

wadg_status wadg_solver_listen(wadg_solver *solver, double *values, wadg_error *error) {
  const int count = solver->problem.receiver_count * solver->info.fields;
  if (!count) return WADG_OK;
  memset(values, 0, count * sizeof *values);
  WADG_TOGETHER(listen_locally(solver, values, error));
  wadg_sum_over_ranks(values, count);
  return WADG_OK;
}
