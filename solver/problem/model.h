/* The problem's physics, matched by name to the equation that the kernel set describes. */
#ifndef WADG_MODEL_H
#define WADG_MODEL_H

#include "state/calls.h"
#include "support.h"
#include <wadg/solver.h>

typedef struct {
  wadg_physics physics;
  engine_medium *media;
  wadg_field **values; /* of each medium, in the order that the set takes them */
  engine_wall *walls;
  wadg_field initial[MAX_FIELDS];
  int load_count;
  source_load *loads; /* for each source, or one for all */
  wadg_pool pool; /* holds those, and what `physics` points to where the problem did not give it */
} model;

wadg_status wadg_model_create(const wadg_problem *problem, const wave_equation *laws, model *self,
                              wadg_error *error);

/* ---- acoustic_problem.c ---- */
/* Fills the model's physics from the problem's shorthand for acoustics. */
wadg_status wadg_describe_acoustics(const wadg_problem *problem, model *self, wadg_error *error);

/* ---- fields.c: the user's functions ---- */
wadg_status wadg_field_at(const wadg_field *field, const double position[3], double time,
                          double *value, wadg_error *error);
/* At the sampler's points, in the element last placed. */
wadg_status wadg_field_on(const wadg_field *field, const wadg_sampler *sampler, double time,
                          double *values, wadg_error *error);

#endif
