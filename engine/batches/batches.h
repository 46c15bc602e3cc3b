/* The batches: which elements they hold, their arrays, and access to their fields. */
#ifndef WADG_BATCHES_H
#define WADG_BATCHES_H

#include "materials/materials.h"

/* ---- layout.c: after the levels and the owners are known ---- */
/* Drops any earlier layout, with its fields. */
wadg_status wadg_lay_out(wadg_engine *engine, wadg_error *error);
/* Whether every located source and receiver lies in a PROBED batch, or need not. */
bool wadg_layout_suits_points(wadg_engine *engine);

/* ---- filling.c ---- */
wadg_status wadg_fill_batches(wadg_engine *engine, wadg_error *error);

/* ---- transfer.c. None is collective. ---- */
typedef wadg_status element_function(wadg_engine *engine, const element_state *state, void *user,
                                     wadg_error *error);
wadg_status wadg_visit_batch(wadg_engine *engine, const batch *part, bool with_weighting,
                             element_function *function, void *user, wadg_error *error);
wadg_status wadg_visit_elements(wadg_engine *engine, bool with_weighting,
                                element_function *function, void *user, wadg_error *error);
wadg_status wadg_visit_element(wadg_engine *engine, int local, bool with_weighting,
                               element_function *function, void *user, wadg_error *error);
/* How many elements to copy at once: CHUNK, or fewer if they are large. */
int wadg_chunk_of(const wadg_engine *engine);
/* Copies part of a batch's array as it is. `first` must be a multiple of the kind's lanes. */
wadg_status wadg_download_chunk(const wadg_engine *engine, const batch *part, int array, int first,
                                int count, void *packed, wadg_error *error);
/* Consecutive elements of the mesh, of which a rank holds some, in any of its batches. */
typedef struct {
  int first, end;
} element_window;
wadg_status wadg_visit_window(wadg_engine *engine, element_window window,
                              element_function *function, void *user, wadg_error *error);
/* Sets the fields, and clears the Runge-Kutta residual. `function` fills modes that start as zeros,
   and must leave engine->scratch alone. The traces are then stale. */
wadg_status wadg_fill_fields(wadg_engine *engine, element_function *function, void *user,
                             wadg_error *error);
/* The same for some elements. */
wadg_status wadg_fill_window(wadg_engine *engine, element_window window, element_function *function,
                             void *user, wadg_error *error);

/* ---- estimate.c ---- */
/* Estimates the energy from each element's mean weights. `element`, unless NULL, receives the one
   with the most. Collective. */
wadg_status wadg_estimate_energy(wadg_engine *engine, double *energy, int *element,
                                 wadg_error *error);

#endif
