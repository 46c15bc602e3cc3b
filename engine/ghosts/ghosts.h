/* The only interface between the Runge-Kutta stages and the kinds of ghost face. */
#ifndef WADG_GHOSTS_H
#define WADG_GHOSTS_H

#include "kind.h"

/* After the elements are numbered: gives each face its slots, and makes the traces. */
wadg_status wadg_plan_ghosts(wadg_engine *engine, wadg_error *error);
/* A kind's state, or NULL. */
void *wadg_ghosts_of(const wadg_engine *engine, const ghost_kind *kind);
void wadg_list_ghost_kernels(const wadg_engine *engine, char *list, size_t size);

/* Each calls every kind's function of that name. */
wadg_status wadg_ghosts_before_stage(wadg_engine *engine, int level, double dt, wadg_error *error);
wadg_status wadg_ghosts_after_borders(wadg_engine *engine, int level, wadg_status status,
                                      wadg_error *error);
wadg_status wadg_ghosts_after_traces(wadg_engine *engine, int level, wadg_status status,
                                     wadg_error *error);

#endif
