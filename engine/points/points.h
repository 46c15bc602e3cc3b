/* Sources and receivers: where they are, and what the kernels need for them. */
#ifndef WADG_ENGINE_POINTS_H
#define WADG_ENGINE_POINTS_H

#include "batches/batches.h"

/* ---- probes.c, sides.c ---- */
/* Locates all sources and receivers afresh. It needs the materials, and no layout. */
wadg_status wadg_locate_points(wadg_engine *engine, wadg_error *error);
/* Appends a source's or a receiver's number, name and position to a message. */
void wadg_describe_point(const engine_point *point, bool is_source, int number, char *text,
                         size_t size);
static inline const source_load *wadg_load_of(const wadg_engine *engine, int source) {
  return &engine->problem.loads[engine->problem.load_count > 1 ? source : 0];
}

/* ---- tables.c ---- */
/* This rank's probes among those of all, sorted by their local elements. */
wadg_status wadg_own_probes(wadg_engine *engine, const probe_list *all, probe_list *own,
                            wadg_error *error);
/* A point_table on the host. It starts as zeros. */
typedef struct {
  size_t count, drive_capacity, shape_capacity;
  int *ranges, *drives; /* in pairs */
  char *shapes;
} table_draft;
/* Points must come in the order of their elements. */
wadg_status wadg_draft_point(const wadg_engine *engine, const batch *part, table_draft *draft,
                             int local, const double *shape, int field, int signal,
                             wadg_error *error);
/* Uploads the table unless the `status` of its drafting is a failure, and empties the draft. */
wadg_status wadg_finish_table(wadg_engine *engine, const batch *part, table_draft *draft,
                              wadg_status status, bool is_read, point_table *table,
                              wadg_error *error);

/* ---- sources.c ---- */
wadg_status wadg_prepare_sources(wadg_engine *engine, wadg_error *error); /* collective */
/* A source's load at one of the material's points, as values[field], `stride` apart. The material
   is needed only if the load is a rate. `measure` weighs the point in the check of its range. */
void wadg_load_at(wadg_engine *engine, int source, const material_samples *material, int point,
                  double measure, int stride, double *values);

/* ---- amplitudes.c ---- */
wadg_status wadg_prepare_amplitudes(wadg_engine *engine, wadg_error *error);
int wadg_place_of_source(const wadg_engine *engine, int level, int source);
/* Evaluates the signals for a coarse step. `forcing` grows by the most that they can add to
   sqrt(energy). The second function also uploads them. */
wadg_status wadg_evaluate_signals(wadg_engine *engine, double time, double dt, double *forcing,
                                  wadg_error *error);
wadg_status wadg_load_signals(wadg_engine *engine, double time, double dt, wadg_error *error);

/* ---- receivers.c ---- */
wadg_status wadg_prepare_receivers(wadg_engine *engine, wadg_error *error);
/* The first queues the sampling of this rank's receivers on a level. The second then fills
   values[receiver][field] for them, in their local order. */
wadg_status wadg_sample_receivers(wadg_engine *engine, int level, int moment, wadg_error *error);
wadg_status wadg_read_receivers(wadg_engine *engine, int level, int moment, double *values,
                                wadg_error *error);
/* Fills values[receiver][field] for all, from the fields as they are. Collective. */
wadg_status wadg_listen_now(wadg_engine *engine, double *values, wadg_error *error);

#endif
