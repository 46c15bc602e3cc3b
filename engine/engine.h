/* The engine: from a mesh to time steps, in plain C99. The solver links it, and each kernel set
   carries it under its prefix.

   Fill the first members of a zeroed wadg_engine; the problem may wait until the sets are open.
   Then call in this order: wadg_engine_start,
   wadg_prepare_materials, wadg_locate_points, wadg_engine_survey, wadg_assign_levels; fill `owner`;
   wadg_lay_out, wadg_fill_batches, wadg_engine_tabulate_points and wadg_find_stable_step. Kernels
   are first launched in the last. The engine must not move in memory. */
#ifndef WADG_ENGINE_H
#define WADG_ENGINE_H

#include "stepping/stepping.h"

/* Opens the sets, as wadg_open_sets. Until the layout it may be called again with others. */
wadg_status wadg_engine_start(wadg_engine *engine, int count, const wadg_descriptor *sets,
                              wadg_error *error);
/* Surveys the materials, and checks that each element has a kind of batch. Collective. */
wadg_status wadg_engine_survey(wadg_engine *engine, wadg_error *error);
/* Builds the kernels' tables for the sources and receivers as last located. Collective. */
wadg_status wadg_engine_tabulate_points(wadg_engine *engine, wadg_error *error);
/* Locates and tabulates the problem's points in an engine that is running. Its batches may change,
   and its fields do not. If a point is refused, the status is WADG_ERROR_INPUT, and the call must
   be repeated without it before the next step. Collective. */
wadg_status wadg_engine_replace_points(wadg_engine *engine, wadg_error *error);
/* These append the kernels that any rank launches, each with a comma after it: those that step a
 * space's batches, and those of the points and ghosts. Collective. */
void wadg_engine_list_batch_kernels(const wadg_engine *engine, int space, char *list, size_t size);
void wadg_engine_list_point_kernels(const wadg_engine *engine, char *list, size_t size);
void wadg_engine_release(wadg_engine *engine);

#endif
