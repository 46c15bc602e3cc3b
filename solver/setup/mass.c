/* The two alternatives to the plain weight-adjusted mass matrix. Both need scalar weights. */
#include "setup.h"

static int first_of(const wadg_solver *solver, int block) {
  return block ? solver->engine.equation.block_a : 0;
}
static int end_of(const wadg_solver *solver, int block) {
  return block ? solver->info.fields : solver->engine.equation.block_a;
}
static bool is_mapped(const wadg_solver *solver, int block) {
  return wadg_mapping_of(&solver->engine, first_of(solver, block));
}

static double scalar_of(const wadg_solver *solver, const double *inverse, int block) {
  return inverse[first_of(solver, block) * (solver->info.fields + 1)];
}

wadg_status wadg_check_mass(const wadg_solver *solver, wadg_error *error) {
  const wadg_method *method = &solver->method;
  const int *slots = solver->engine.equation.weight_slots, fields = solver->info.fields;
  bool are_scalar = true;
  for (int block = 0; block < 2; block++)
    for (int i = first_of(solver, block); !is_mapped(solver, block) && i < end_of(solver, block);
         i++)
      for (int j = first_of(solver, block); j <= i; j++)
        are_scalar =
            are_scalar &&
            slots[i * fields + j] == (i == j ? slots[first_of(solver, block) * (fields + 1)] : -1);
  WADG_REQUIRE(!method->conserve || solver->engine.equation.mapped_count < 2, WADG_ERROR_USAGE,
               "the Piola form conserves only a block that it does not map, and of %s it maps "
               "both; use the strong-weak form",
               solver->info.equation);
  WADG_REQUIRE(are_scalar || !(method->exact_mass || method->conserve), WADG_ERROR_USAGE,
               "%s needs scalar weights, and here %s has a matrix",
               method->exact_mass ? "the exact mass matrix" : "conservation",
               solver->info.equation);
  return WADG_OK;
}

bool wadg_blocks_share_mass(const wadg_solver *solver) {
  const model *physics = &solver->model;
  double given[MAX_GIVEN], inverse[MAX_FIELDS * MAX_FIELDS];
  for (int m = 0; m < physics->physics.medium_count; m++) {
    const engine_medium *each = &physics->media[m];
    for (int i = 0; i < each->count; i++) given[i] = physics->values[m][i].constant;
    if (each->varies || solver->engine.equation.medium(each->kind, given, inverse) ||
        scalar_of(solver, inverse, 0) != scalar_of(solver, inverse, 1))
      return false;
  }
  return true;
}

/* Leaves w J W_a and w J W_b in the fine rule's scratch, at its points. J is in the kernels' unit
   of length. */
static wadg_status weigh_finely(wadg_solver *solver, int element, wadg_error *error) {
  wadg_sampler *fine = &wadg_space_holding(solver, element)->fine;
  material_samples material;
  wadg_sampler_place(fine, element, true);
  WADG_TRY(wadg_material_on(&solver->engine, element, fine, &material, error));
  WADG_CHECK_INPUT(!material.is_singular,
                   "an inverse weight is zero in element %" PRId64
                   ", which only the plain weight-adjusted mass matrix allows",
                   solver->problem.mesh->tags[element]);
  for (int block = 0; block < 2; block++)
    for (int q = 0; q < fine->count; q++)
      fine->values[block * fine->count + q] =
          fine->weights[q] * fine->jacobian[q] / solver->engine.unit_volume /
          scalar_of(solver, material.inverse + q * material.stride, block);
  return WADG_OK;
}

/* If the weight is in P^N, the weight-adjusted mass matrix is exact on constants, so the integral
   of the weight times any field is exact. */
wadg_status wadg_project_weights(void *user, int element, const double *jacobian,
                                 material_samples *samples, wadg_error *error) {
  wadg_solver *solver = user;
  wadg_sampler *points = &solver->engine.spaces[wadg_space_of(&solver->engine, element)].update;
  const wadg_sampler *fine = &wadg_space_holding(solver, element)->fine;
  WADG_TRY(weigh_finely(solver, element, error));
  WADG_TRY(wadg_material_on(&solver->engine, element, points, samples, error));
  wadg_own_samples(&solver->engine, points->count, samples);
  for (int block = 0; block < 2; block++) {
    if (is_mapped(solver, block)) continue;
    double modes[MAX_MODES];
    wadg_to_modes(fine, fine->values + block * fine->count, modes);
    wadg_to_points(points, modes, points->values);
    for (int q = 0; q < points->count; q++) {
      WADG_CHECK_INPUT(points->values[q] > 0,
                       "the weights of element %" PRId64
                       " vary too fast to stay positive when projected; refine there, or do "
                       "without conservation",
                       solver->problem.mesh->tags[element]);
      for (int f = first_of(solver, block); f < end_of(solver, block); f++)
        samples->inverse[q * samples->stride + f * (solver->info.fields + 1)] =
            jacobian[q] / points->values[q];
    }
  }
  return WADG_OK;
}

wadg_status wadg_invert_masses(void *user, int element, int blocks, double *inverses,
                               wadg_error *error) {
  wadg_solver *solver = user;
  const wadg_sampler *fine = &wadg_space_holding(solver, element)->fine;
  const int modes = fine->modes;
  WADG_TRY(weigh_finely(solver, element, error));
  for (int block = 0; block < blocks; block++)
    WADG_TRY(wadg_invert_mass(fine, fine->values + block * fine->count,
                              inverses + block * modes * modes, error));
  return WADG_OK;
}
