/* Scratch data for one kernel, on which it is checked against the reference or timed. */
#ifndef WADG_SAMPLE_H
#define WADG_SAMPLE_H

#include "device.h"

typedef struct {
  const wadg_set *set;
  int kernel, elements;
  int launches; /* in one timing */
  wadg_argument arguments[MAX_ARGUMENTS];
  void *initial[MAX_ARGUMENTS], *expected[MAX_ARGUMENTS]; /* kept only for checking */
} sample;

wadg_status wadg_sample_create(wadg_device *device, const wadg_set *set, const wadg_host *host,
                               int kernel, int elements, bool for_checking, sample *data,
                               wadg_error *error);
void wadg_sample_destroy(sample *data);
/* Fails with WADG_ERROR_NUMERICS if the kernel and the reference differ by more than rounding. */
wadg_status wadg_sample_check(sample *data, wadg_program *program, wadg_error *error);
wadg_status wadg_sample_time(sample *data, wadg_program *program, double *nanoseconds_per_element,
                             wadg_error *error);

#endif
