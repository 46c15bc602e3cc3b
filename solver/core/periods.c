/* Periods that are rotations. Traces cross a periodic face as they are, so only scalars may. */
#include "state.h"

bool wadg_face_is_turned(const wadg_mesh *mesh, int face) {
  if (!wadg_mesh_is_periodic(mesh, face)) return false;
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int link = mesh->neighbors[face], faces[2] = {face, link / WADG_LINK_STRIDE};
  const size_t dimension = topology->dimension;
  double corners[2][3][3] = {{{0}}}, size = 0, gap = 0;
  for (int side = 0; side < 2; side++)
    for (int i = 0; i < topology->face_vertices; i++) {
      const int corner = side ? topology->orientation[link % WADG_LINK_STRIDE][i] : i,
                vertex = mesh->vertices[faces[side] / topology->faces * topology->vertices +
                                        topology->face[faces[side] % topology->faces][corner]];
      memcpy(corners[side][i], mesh->positions + vertex * dimension, dimension * sizeof(double));
    }
  for (int i = 1; i < topology->face_vertices; i++)
    for (size_t d = 0; d < dimension; d++) {
      const double edge = corners[0][i][d] - corners[0][0][d],
                   image = corners[1][i][d] - corners[1][0][d];
      size = fmax(size, fabs(edge)), gap = fmax(gap, fabs(edge - image));
    }
  return gap > 1e-3 * size; /* files round positions */
}

/* Where one field alone has mobility, a scalar's waves are alike in all directions, and a
   component's are not. */
static bool is_scalar(const wadg_solver *solver, int field) {
  const equation *laws = &solver->equation;
  double inverse[MAX_FIELDS * MAX_FIELDS] = {0};
  for (int f = 0; f < laws->fields; f++)
    inverse[f * (laws->fields + 1)] = f == field || f >= laws->block_a;
  const double oblique = wadg_waves_of(solver, inverse, NULL).speed[0];
  bool is_alike = laws->families == 1 && !*laws->vector_names[field];
  for (int d = 0; d < solver->topology->dimension; d++) {
    const double axis[3] = {d == 0, d == 1, d == 2};
    is_alike =
        is_alike && fabs(wadg_waves_of(solver, inverse, axis).speed[0] - oblique) <= 1e-9 * oblique;
  }
  return is_alike;
}

wadg_status wadg_check_periods(const wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const int faces = solver->topology->faces, count = solver->equation.block_a;
  int field = 0;
  while (field < count && (count == 1 || is_scalar(solver, field))) field++;
  if (field == count || !mesh->periodic_faces) return WADG_OK;
  for (int face = 0; face < mesh->element_count * faces; face++)
    WADG_CHECK_INPUT(!wadg_face_is_turned(mesh, face),
                     "the period between elements %" PRId64 " and %" PRId64
                     " is a rotation, across which %s would have to turn its vectors, such as the "
                     "one that %s is part of. Only translations are supported for it: mesh the "
                     "whole, or close the sector by walls of its symmetry",
                     mesh->tags[face / faces],
                     mesh->tags[mesh->neighbors[face] / WADG_LINK_STRIDE / faces],
                     solver->info.equation, solver->equation.field_names[field]);
  return WADG_OK;
}
