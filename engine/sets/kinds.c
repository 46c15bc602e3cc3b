/* The kinds of batch. A new kind is a row here, with its kernels in the generator. */
#include "sets.h"

/* Costs are as measured on a CPU. Batches are numbered in the order of the rows. */
/* clang-format off */
static const kind_row KIND_ROWS[] = {
    {true, true, false, 2, "curved_geometry",
     {"CURVED_METRIC_SIZE", "CURVED_NORMALS_SIZE", "COEFFICIENTS_SIZE", "WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {"volume_curved", "surface_curved", "update_weighted", "trace_curved", "stage_curved"}},
    {true, true, true, 2, "curved_geometry",
     {"CURVED_METRIC_SIZE", "CURVED_NORMALS_SIZE", "COEFFICIENTS_SIZE", NULL, "NEIGHBORS_SIZE", "INVERSE_SIZE", "INVERSE_SIZE"},
     {"volume_curved", "surface_curved", "update_exact", "trace_curved", "stage_curved"}},
    {false, true, false, 1.5, "planar_geometry",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", "WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {"volume_planar", "surface_planar", "update_weighted", "trace_planar", "stage_planar_weighted"}},
    {false, true, true, 1.5, "planar_geometry",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", NULL, "NEIGHBORS_SIZE", "INVERSE_SIZE", "INVERSE_SIZE"},
     {"volume_planar", "surface_planar", "update_exact", "trace_planar", "stage_planar_weighted"}},
    {false, false, false, 1, "planar_geometry",
     {"PLANAR_METRIC_SIZE", "PLANAR_NORMALS_SIZE", "COEFFICIENTS_SIZE", "CONSTANT_WEIGHTS_SIZE", "NEIGHBORS_SIZE", NULL, NULL},
     {"volume_planar", "surface_planar", "update_constant", "trace_planar", "stage_planar"}}};
/* clang-format on */

/* An array whose size the set does not state is one that its form lacks. */
static void size_arrays(const wadg_engine *engine, batch_kind *kind) {
  for (int a = 0; a < FIELDS; a++) {
    const int size = kind->row->sizes[a] ? wadg_constant_of(kind->set, kind->row->sizes[a]) : 0;
    kind->sizes[a] = WADG_MAX(size, 0);
  }
  if (engine->method.blocks_share_mass) kind->sizes[INVERSE_B] = 0;
  kind->sizes[FIELDS] = kind->sizes[RESIDUAL] = wadg_constant_of(kind->set, "FIELDS_SIZE");
  kind->sizes[RHS] = engine->method.split ? kind->sizes[FIELDS] : 0;
}

void wadg_list_kinds(wadg_engine *engine) {
  engine->kind_count = 0;
  for (const kind_row *row = KIND_ROWS; row < KIND_ROWS + WADG_COUNT(KIND_ROWS); row++) {
    if (row->is_weighted && row->stores_inverse != (engine->method.invert_masses != NULL)) continue;
    const wadg_descriptor *set = engine->sets, *end = set + engine->set_count;
    while (set < end && !set->function(set->user, row->geometry)) set++;
    if (set == end) continue;
    batch_kind *kind = &engine->kinds[engine->kind_count++];
    kind->row = row, kind->set = set, kind->lanes = wadg_constant_of(set, "LANES");
    size_arrays(engine, kind);
  }
}

const batch_kind *wadg_kind_of(const wadg_engine *engine, int element) {
  const bool is_curved = engine->mesh->curved[element] >= 0,
             varies = engine->survey[element].varies;
  const batch_kind *best = NULL;
  for (const batch_kind *kind = engine->kinds; kind < engine->kinds + engine->kind_count; kind++)
    if (kind->row->is_curved >= is_curved && kind->row->is_weighted >= varies &&
        (!best || kind->row->cost < best->row->cost))
      best = kind;
  return best;
}
