/* Groups the fields into the scalars and vectors that viewers show. */
#include "output.h"

int wadg_list_arrays(const wadg_scene *scene, wadg_array arrays[MAX_FIELDS]) {
  const wadg_solver_info *info = wadg_solver_describe(scene->solver);
  int count = 0;
  for (int field = 0; field < info->fields; field += arrays[count++].fields)
    arrays[count] =
        *info->vector_names[field]
            ? (wadg_array){info->vector_names[field], field,
                           wadg_topology_of(scene->mesh->shape)->dimension, 3, info->modes}
            : (wadg_array){info->field_names[field], field, 1, 1, info->modes};
  return count;
}

void wadg_sample_array(const wadg_array *array, const double *modes, wadg_sampler *cell) {
  for (int c = 0; c < array->components; c++)
    if (c < array->fields)
      wadg_to_points(cell, modes + (array->first + c) * array->field_stride,
                     cell->values + c * cell->count);
    else
      memset(cell->values + c * cell->count, 0, cell->count * sizeof(double));
}
