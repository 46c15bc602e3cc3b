/* Picks the wanted simplices out of those that fill a box around a patch. Flat ones may lie on
   either side of a facet, so they go by their neighbours and not by their positions. */
#include "shell.h"

void wadg_patch_destroy(patch *self) {
  free(self->points.items);
  free(self->facets.items);
  free(self->seeds.items);
  free(self->simplices.items);
}

static wadg_status list_faces(const patch *self, vertex_record **faces, wadg_error *error) {
  const int corners = self->dimension + 1;
  const size_t total = self->simplices.count * corners;
  WADG_ALLOCATE(*faces, total);
  for (size_t face = 0; face < total; face++) {
    const int *own = self->simplices.items[face / corners].corners;
    int vertices[3];
    for (int i = 1; i < corners; i++) vertices[i - 1] = own[(face + i) % corners];
    (*faces)[face] = wadg_vertex_record(self->dimension, vertices, (int)(face / corners));
  }
  wadg_sort_records(*faces, total);
  return WADG_OK;
}

/* Labels each connected set of simplices by its largest one. */
static wadg_status label_simplices(patch *self, int *parents, wadg_error *error) {
  labelled *simplices = self->simplices.items;
  const int count = (int)self->simplices.count;
  WADG_SCRATCH(double, largest, count);
  WADG_SCRATCH(int, chosen, count);
  for (int e = 0; e < count; e++) {
    const int root = wadg_root_of(parents, e);
    const double measure =
        wadg_simplex_measure(self->points.items, self->dimension, simplices[e].corners);
    if (measure >= largest[root]) largest[root] = measure, chosen[root] = e;
  }
  for (int e = 0; e < count; e++) {
    if (parents[e] != e) continue;
    const model_point middle =
        wadg_middle_of(self->points.items, self->dimension + 1, simplices[chosen[e]].corners);
    simplices[e].label = self->label_at(self, middle.at, &(double){0});
  }
  for (int e = 0; e < count; e++) simplices[e].label = simplices[wadg_root_of(parents, e)].label;
  return WADG_OK;
}

wadg_status wadg_trim_patch(patch *self, int *sides, wadg_error *error) {
  const size_t count = self->simplices.count, total = count * (self->dimension + 1);
  WADG_SCOPED vertex_record *faces = NULL;
  WADG_TRY(list_faces(self, &faces, error));
  WADG_SCRATCH(size_t, face_of, self->facets.count);
  WADG_SCRATCH(bool, is_facet, total);
  for (size_t f = 0; f < self->facets.count; f++) {
    const vertex_record wanted =
                            wadg_vertex_record(self->dimension, self->facets.items[f].corners, 0),
                        *found = wadg_find_record(faces, total, &wanted);
    WADG_CHECK_INPUT(found && found + 1 < faces + total && wadg_same_vertices(found, found + 1),
                     "Gmsh did not keep all the faces around the cubes");
    is_facet[face_of[f] = found - faces] = true;
  }
  WADG_SCRATCH(int, parents, count);
  for (size_t e = 0; e < count; e++) parents[e] = (int)e;
  for (size_t i = 0; i + 1 < total; i++)
    if (!is_facet[i] && wadg_same_vertices(&faces[i], &faces[i + 1])) {
      const int root = wadg_root_of(parents, faces[i].owner);
      parents[wadg_root_of(parents, faces[i + 1].owner)] = root;
    }
  WADG_TRY(label_simplices(self, parents, error));
  labelled *simplices = self->simplices.items;
  for (size_t f = 0; f < self->facets.count; f++)
    sides[f] = (simplices[faces[face_of[f]].owner].label >= 0) +
               (simplices[faces[face_of[f] + 1].owner].label >= 0);
  self->simplices.count = 0;
  for (size_t e = 0; e < count; e++)
    if (simplices[e].label >= 0) simplices[self->simplices.count++] = simplices[e];
  return WADG_OK;
}
