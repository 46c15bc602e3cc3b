#include "setup.h"

wadg_status wadg_setup_create(const wadg_set *set, const wadg_host *host, bool curved,
                              wadg_setup *setup, wadg_error *error) {
  const int points = wadg_set_constant(set, "FACES") * wadg_set_constant(set, "NFQ"),
            mapping_size = wadg_set_constant(set, "MAPPING_SIZE");
  *setup = (wadg_setup){
      .geometry = wadg_host_function(host, curved ? "curved_geometry" : "planar_geometry"),
      .weights = wadg_host_function(host, "matrix_weights"),
      .coefficients =
          wadg_host_function(host, mapping_size > 0 ? "face_coefficients" : "family_coefficients"),
      .takes_tau = wadg_set_constant(set, "TRACES_SIZE") > points};
  WADG_CHECK_INPUT(setup->geometry && setup->weights && setup->coefficients,
                   "the kernel set lacks a set-up function");
  WADG_ALLOCATE(setup->jacobian, wadg_set_constant(set, "NQ"));
  if (mapping_size > 0) WADG_ALLOCATE(setup->mapping, mapping_size);
  return WADG_OK;
}

void wadg_setup_destroy(wadg_setup *setup) {
  free(setup->mapping);
  free(setup->jacobian);
  *setup = (wadg_setup){0};
}

bool wadg_setup_geometry(wadg_setup *setup, int slot, const double *nodes, void *metric,
                         void *normals) {
  typedef int to_mapping(const double *, double *, double *);
  typedef int to_metric(int, const double *, void *, void *, double *);
  if (setup->mapping)
    return ((to_mapping *)setup->geometry)(nodes, setup->mapping, setup->jacobian) == 0;
  return ((to_metric *)setup->geometry)(slot, nodes, metric, normals, setup->jacobian) == 0;
}

void wadg_setup_weights(const wadg_setup *setup, int slot, int count, const double *inverses,
                        size_t stride, void *weights) {
  typedef void function(int, const double *, int, const double *, size_t, void *);
  ((function *)setup->weights)(slot, setup->mapping ? setup->mapping : setup->jacobian, count,
                               inverses, stride, weights);
}

void wadg_setup_face(const wadg_setup *setup, int slot, int face, int family, double own,
                     double other, double tau, void *coefficients) {
  typedef void plain(int, int, int, double, double, double, void *);
  typedef void mapped(int, const double *, int, double, double, double, void *);
  typedef void upwind(int, const double *, int, double, double, void *);
  const wadg_function function = setup->coefficients;
  if (!setup->mapping)
    ((plain *)function)(slot, face, family, own, other, tau, coefficients);
  else if (setup->takes_tau)
    ((mapped *)function)(slot, setup->mapping, face, own, other, tau, coefficients);
  else
    ((upwind *)function)(slot, setup->mapping, face, own, other, coefficients);
}
