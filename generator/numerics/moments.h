/* Solves the moment equations of a symmetric rule by damped Gauss-Newton. */
#ifndef WADG_MOMENTS_H
#define WADG_MOMENTS_H

#include "internal.h"

enum { MAX_ORBITS = 256 };

/* The unknowns are logarithms, which keeps weights positive and points inside. */
typedef struct {
  int freedoms;       /* how many ratios can change */
  int unknown_of[4];  /* each vertex's ratio, or 0 if its coordinate is the common divisor */
  double unknowns[4]; /* of the share, then of the ratios of barycentric coordinates */
} wadg_trial_orbit;

typedef struct {
  int count;
  wadg_trial_orbit orbits[MAX_ORBITS];
} wadg_trial;

typedef struct wadg_moments wadg_moments;
wadg_status wadg_moments_create(wadg_shape shape, int degree, wadg_moments **moments,
                                wadg_error *error);
void wadg_moments_destroy(wadg_moments **moments);
int wadg_moments_count(const wadg_moments *moments);
/* Moves the orbits until the rule is exact. Returns false if it stalls. */
bool wadg_moments_solve(wadg_moments *moments, wadg_trial *trial);
/* How much of the moments an orbit carries. */
double wadg_orbit_significance(wadg_moments *moments, const wadg_trial_orbit *orbit);
wadg_orbit wadg_orbit_of(wadg_shape shape, const wadg_trial_orbit *orbit);

#endif
