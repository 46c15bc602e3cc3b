#include "sets.h"

wadg_status wadg_setup_create(const wadg_engine *engine, wadg_pool *pool, const batch_kind *kind,
                              element_setup **result, wadg_error *error) {
  const wadg_descriptor *set = kind->set;
  const int mapping_size = wadg_constant_of(set, "MAPPING_SIZE");
  const double *nodes = wadg_table_of(set, "geometry_nodes");
  WADG_ALLOCATE_IN(pool, *result, 1);
  element_setup *setup = *result;
  setup->engine = engine, setup->kind = kind;
  setup->geometry = set->function(set->user, kind->row->geometry);
  setup->weights = set->function(set->user, kind->row->weights);
  setup->coefficients =
      set->function(set->user, mapping_size > 0 ? "mapped_coefficients" : "family_coefficients");
  setup->from_nodal = set->function(set->user, "from_nodal");
  setup->to_nodal = set->function(set->user, "to_nodal");
  WADG_CHECK_INPUT(nodes && setup->weights && setup->coefficients && setup->from_nodal &&
                       setup->to_nodal,
                   "the kernel set lacks a set-up function");
  WADG_ALLOCATE_IN(pool, setup->jacobian, kind->space->update.count);
  if (mapping_size > 0) WADG_ALLOCATE_IN(pool, setup->mapping, mapping_size);
  return wadg_sample_geometry(engine, kind->space, pool, wadg_constant_of(set, "NG"), nodes,
                              &setup->nodes, error);
}

/* The geometry nodes or the vertices, as the kind takes them, in the kernels' unit of length. */
static void find_nodes(element_setup *setup, int element, double *nodes) {
  const wadg_mesh *mesh = setup->engine->mesh;
  const size_t dimension = setup->nodes.dimension,
               vertices = setup->kind->space->topology->vertices;
  const double per_unit = 1 / setup->engine->unit_length;
  const bool is_curved = setup->kind->row->is_curved;
  const size_t count = is_curved ? (size_t)setup->nodes.count : vertices;
  if (is_curved) wadg_sampler_place(&setup->nodes, element, false);
  for (size_t node = 0; node < count; node++)
    for (size_t d = 0; d < dimension; d++)
      *nodes++ =
          per_unit *
          (is_curved ? setup->nodes.position[d * count + node]
                     : mesh->positions[wadg_element_vertices(mesh, element)[node] * dimension + d]);
}

wadg_status wadg_setup_geometry(element_setup *setup, int element, int place, void *metric,
                                void *normals, wadg_error *error) {
  typedef int to_mapping(const double *, double *, double *);
  typedef int to_metric(int, const double *, void *, void *, double *);
  double nodes[MAX_MODES * 3];
  find_nodes(setup, element, nodes);
  const int fault =
      setup->mapping
          ? ((to_mapping *)setup->geometry)(nodes, setup->mapping, setup->jacobian)
          : ((to_metric *)setup->geometry)(place, nodes, metric, normals, setup->jacobian);
  WADG_CHECK_INPUT(
      !fault, "element %" PRId64 " is flat or tangled: its Jacobian vanishes; check the numbering",
      setup->engine->mesh->tags[element]);
  return WADG_OK;
}

void wadg_setup_weights(const element_setup *setup, int place, int count, const double *inverses,
                        size_t stride, void *weights) {
  typedef void function(int, const double *, int, const double *, size_t, void *);
  ((function *)setup->weights)(place, setup->mapping ? setup->mapping : setup->jacobian, count,
                               inverses, stride, weights);
}

void wadg_setup_face(const element_setup *setup, int place, int face, int family, double own,
                     double other, double tau, void *coefficients) {
  typedef void plain(int, int, int, double, double, double, void *);
  typedef int mapped(int, const double *, int, double, double, double, void *);
  const wadg_set_function function = setup->coefficients;
  if (!setup->mapping)
    ((plain *)function)(place, face, family, own, other, tau, coefficients);
  else
    ((mapped *)function)(place, setup->mapping, face, own, other, tau, coefficients);
}

static void convert_nodal(const element_setup *setup, wadg_set_function function, const void *in,
                          void *out) {
  typedef void plain(int, const void *, void *);
  typedef void mapped(int, const double *, const void *, void *);
  if (setup->mapping)
    ((mapped *)function)(0, setup->mapping, in, out);
  else
    ((plain *)function)(0, in, out);
}

void wadg_modes_from_nodes(const element_setup *setup, const double *values, void *reals,
                           double *modes) {
  const wadg_engine *engine = setup->engine;
  convert_nodal(setup, setup->from_nodal, values, reals);
  wadg_unpack_element(engine, setup->kind, reals, 0, setup->kind->space->modes, engine->fields,
                      modes);
}

void wadg_nodes_from_modes(const element_setup *setup, const double *modes, void *reals,
                           double *values) {
  const wadg_engine *engine = setup->engine;
  wadg_pack_element(engine, setup->kind, modes, 0, setup->kind->space->modes, engine->fields,
                    reals);
  convert_nodal(setup, setup->to_nodal, reals, values);
}
