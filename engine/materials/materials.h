/* The materials: their weights and waves, and the fluxes between them. */
#ifndef WADG_MATERIALS_H
#define WADG_MATERIALS_H

#include "sets/sets.h"

/* ---- materials.c ---- */
typedef struct {
  double impedance[MAX_FAMILIES], speed[MAX_FAMILIES];
} waves;
/* Makes room for materials at this many points at once, and at the quadrature points. */
wadg_status wadg_prepare_materials(wadg_engine *engine, int points, wadg_error *error);
const engine_medium *wadg_medium_in(const wadg_engine *engine, int element);
/* The material at a reference point of an element. */
wadg_status wadg_material_at(wadg_engine *engine, int element, const double *point,
                             material_samples *sample, wadg_error *error);
/* A little inside the probe's element, since on a face the material could be the neighbour's. */
wadg_status wadg_material_beside(wadg_engine *engine, const probe *at, material_samples *sample,
                                 wadg_error *error);
/* The sampler must have been placed if the medium varies. */
wadg_status wadg_material_on(wadg_engine *engine, int element, const wadg_sampler *sampler,
                             material_samples *samples, wadg_error *error);
/* Gives each of `count` points a copy that may be changed. */
void wadg_own_samples(const wadg_engine *engine, int count, material_samples *samples);
/* Where a fluid shares an element with a solid, f32 rounds stresses into a shear that nothing
   relaxes, and that would push the fluid for ever. This mixes a little of the element's mean
   inverse weight into each point's, which resists that shear. */
void wadg_blend_samples(const wadg_engine *engine, int count, material_samples *samples);
/* The impedances and speeds along a unit normal, or along one fixed direction if that is NULL. */
waves wadg_waves_of(const wadg_engine *engine, const double *inverse, const double *normal);
/* Removes from values[field] what a singular material cannot hold, as a fluid holds no shear. For
   each block, sums[block] gathers the squares of what was given and of what was removed. */
void wadg_keep_in_range(const wadg_engine *engine, const material_samples *samples, int point,
                        int stride, double *values, double measure, double sums[][2]);
/* Whether the norm of what was removed is over a hundredth of that of what was given. */
bool wadg_is_out_of_range(double sums[][2]);

/* ---- survey.c ---- */
wadg_status wadg_survey_materials(wadg_engine *engine, wadg_error *error); /* collective */
/* Frees the survey, after which the engine cannot be laid out again. */
void wadg_forget_survey(wadg_engine *engine);
/* Records a cut element as limiting the step, if the operator's dominant mode is in or beside
   it. */
void wadg_blame_cut(wadg_engine *engine, int element_of_mode);

/* ---- flux.c ---- */
/* The arguments of a set's family_coefficients. */
typedef struct {
  double own, other, tau;
} flux_choice;
/* After the survey. A face has one flux, and the energy is stable only if its neighbours have the
   same. So all the faces of a joint that overlap one another take the flux of one pair. */
wadg_status wadg_share_fluxes_at_joints(wadg_engine *engine, wadg_error *error);
/* For a face or facet of the mesh. */
wadg_status wadg_choose_flux(const wadg_engine *engine, int face, int family, flux_choice *flux,
                             wadg_error *error);

#endif
