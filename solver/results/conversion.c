/* Between the modes that the kernels hold and those that callers see: physical fields in the basis
   of numerics.h. Each direction undoes the other. */
#include "state/solver_state.h"

/* Interpolates the Piola form's vectors at the nodes. */
static void map_at_nodes(const wadg_engine *engine, wadg_sampler *nodes, const element_state *state,
                         mapping_way way) {
  const int count = nodes->count;
  wadg_sampler_place(nodes, state->element, true);
  for (int f = 0; f < engine->fields; f++)
    if (wadg_mapping_of(engine, f))
      wadg_to_points(nodes, state->modes + f * count, nodes->values + f * count);
  wadg_map_at_points(engine, nodes, way, nodes->values);
  for (int f = 0; f < engine->fields; f++)
    if (wadg_mapping_of(engine, f))
      wadg_to_modes(nodes, nodes->values + f * count, state->modes + f * count);
}

/* The Gauss rule is exact for the products of two modes, so it projects between the bases. */
static void change_basis(const wadg_engine *engine, const element_state *state,
                         const wadg_sampler *from, const wadg_sampler *to) {
  double *modes = state->modes;
  for (int f = 0; f < engine->fields; f++, modes += state->space->modes) {
    wadg_to_points(from, modes, from->values);
    for (int q = 0; q < from->count; q++) from->values[q] *= state->space->update.weights[q];
    wadg_to_modes(to, from->values, modes);
  }
}

void wadg_convert_modes(wadg_solver *solver, const element_state *state, mapping_way way) {
  wadg_engine *engine = &solver->engine;
  wadg_sampler *nodes = &wadg_space_holding(solver, state->element)->nodes;
  if (state->space->is_collocated && way == TO_REFERENCE)
    change_basis(engine, state, nodes, &state->space->update);
  if (!engine->equation.mapped_count || !state->part->kind->row->is_curved) {
    wadg_map_roughly(engine, state, way);
  } else if (state->space->is_collocated) {
    /* Each mode is the value at its point, times a number that is the same for every field. */
    wadg_sampler_place(&state->space->update, state->element, true);
    wadg_map_at_points(engine, &state->space->update, way, state->modes);
  } else {
    map_at_nodes(engine, nodes, state, way);
  }
  if (state->space->is_collocated && way == TO_PHYSICAL)
    change_basis(engine, state, &state->space->update, nodes);
}
