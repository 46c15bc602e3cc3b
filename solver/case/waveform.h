/* Signals that need no Lua while the run steps: Ricker wavelets, and recordings. */
#ifndef WADG_WAVEFORM_H
#define WADG_WAVEFORM_H

#include "case.h"

#include <gsl/gsl_spline.h>

/* Samples, which many sources may share. */
typedef struct {
  gsl_spline *spline;
  double frequency; /* its root mean square */
  double shortest;  /* interval between samples */
  double area;      /* the integral of its absolute value */
  double bandwidth; /* not a number until it is needed */
} wadg_recording;

typedef struct {
  double amplitude, delay, frequency;
  wadg_recording *recording; /* NULL for a Ricker wavelet */
} wadg_waveform;

/* ---- signals.c ---- */
double wadg_waveform_at(const wadg_waveform *self, double time);
/* Between its breaks a signal is a cubic, or close to one. Outside them it is zero. */
size_t wadg_count_breaks(const wadg_waveform *self);
double wadg_break_at(const wadg_waveform *self, size_t i);
/* NULL if the signal is a function of the case's. */
const wadg_waveform *wadg_waveform_of(const wadg_field *signal);

/* ---- bandwidth.c ---- */
/* Fills in the frequency above which a recording has nothing of note, but for jumps at its ends. */
wadg_status wadg_find_bandwidth(wadg_recording *self, wadg_error *error);

#endif
