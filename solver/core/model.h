/* The problem's physics, matched by name to the equation that the kernel set describes. */
#ifndef WADG_MODEL_H
#define WADG_MODEL_H

#include "coupling.h"
#include <wadg/solver.h>

enum { MAX_FAMILIES = 2, MAX_GIVEN = 512 };

/* What a set's header calls its model. */
typedef struct {
  const char *(*name)(const char *list, int index);
  const char *(*medium)(int medium, const double *given, double *inverse);
  void (*waves)(const double *inverse, const double *normal, double *impedances, double *speeds);
  const char *(*wall)(int wall, double value, const double *own, double *other);
  const char *(*source)(int kind, const double *given, double *load, int *is_rate);
  const char *field_names[MAX_FIELDS], *vector_names[MAX_FIELDS];
  const int *weight_slots; /* for each pair of fields */
  int fields, block_a, families;
  coupling coupled;
} equation;

wadg_status wadg_equation_open(const wadg_set *set, const wadg_host *host, equation *self,
                               wadg_error *error);

typedef struct {
  int kind, count;
  wadg_field *values; /* in the order that the set takes them */
  bool varies;
  double *constant; /* its inverse weight and then its weight, once they are known */
  bool is_singular; /* of that weight */
} medium;

typedef struct {
  double of_field[MAX_FIELDS];
  int is_rate;
} source_load;

typedef struct {
  wadg_physics physics;
  medium *media;
  int *wall_kinds;
  wadg_field initial[MAX_FIELDS];
  int load_count;
  source_load *loads; /* for each source, or one for all */
  void **owned;       /* what `physics` points to, where the problem did not give it */
  size_t owned_count, owned_capacity;
} model;

wadg_status wadg_model_create(const wadg_problem *problem, const equation *laws, model *self,
                              wadg_error *error);
void wadg_model_destroy(model *self);
/* Zeroed memory that lasts as long as the model; NULL if there is none. */
void *wadg_model_memory(model *self, size_t count, size_t size);

/* ---- acoustic_problem.c ---- */
/* Fills the model's physics from the problem's shorthand for acoustics. */
wadg_status wadg_describe_acoustics(const wadg_problem *problem, model *self, wadg_error *error);

#endif
