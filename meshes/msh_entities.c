/* An MSH file gives groups and periodicity to whole entities. This sorts a mesh into such. */
#include "msh_layout.h"

void wadg_msh_entities_destroy(msh_entities *self) {
  free(self->entities), free(self->members), free(self->entity_of);
}

/* Makes an entity of each key. Record i is that of `items[i]`, or of item i if there is no list. */
static wadg_status collect(vertex_record *records, int count, const int *items, int item_count,
                           msh_entities *self, wadg_error *error) {
  WADG_SCRATCH(int, numbers, count);
  self->count = wadg_number_keys(records, count, numbers);
  WADG_ALLOCATE(self->entities, self->count + 1);
  WADG_ALLOCATE(self->members, count);
  WADG_ALLOCATE(self->entity_of, item_count);
  /* The sorted records have each entity's members together, and in order. */
  for (int i = 0; i < count; i++) {
    const int owner = records[i].owner, item = self->members[i] = items ? items[owner] : owner;
    msh_entity *entity = &self->entities[self->entity_of[item] = numbers[owner]];
    if (entity->count++ == 0) entity->first = i;
  }
  return WADG_OK;
}

/* An entity for each run of like elements keeps their order, but Gmsh is slow with very many. */
wadg_status wadg_msh_element_entities(const wadg_mesh *mesh, msh_entities *self,
                                      wadg_error *error) {
  enum { MOST_RUNS = 4096 };
  const int count = mesh->element_count;
  WADG_SCRATCH(uint64_t, marks, count);
  WADG_SCRATCH(vertex_record, records, count);
  wadg_mark_groups(mesh, wadg_topology_of(mesh->shape)->dimension, marks);
  int run = 0;
  for (int e = 0; e < count; e++) {
    const wadg_shape shape = wadg_element_shape(mesh, e);
    run += e > 0 && (marks[e] != marks[e - 1] || shape != wadg_element_shape(mesh, e - 1));
    records[e] = wadg_wide_record(marks[e], (int)shape, run, e);
  }
  for (int e = 0; run >= MOST_RUNS && e < count; e++) records[e].key[3] = 0;
  return collect(records, count, NULL, count, self, error);
}

/* Whether the motion that takes one periodic face to its image does the same for another. */
static bool moves_alike(const wadg_mesh *mesh, int first, int second) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  int own[2][WADG_MAX_FACE_VERTICES] = {{0}}, images[2][WADG_MAX_FACE_VERTICES] = {{0}};
  const int count = wadg_face_images(mesh, first, own[0], images[0]);
  wadg_face_images(mesh, second, own[1], images[1]);
  for (int i = 0; i < count * count; i++) {
    const double here = wadg_distance(dimension, wadg_vertex_position(mesh, own[0][i / count]),
                                      wadg_vertex_position(mesh, own[1][i % count])),
                 there = wadg_distance(dimension, wadg_vertex_position(mesh, images[0][i / count]),
                                       wadg_vertex_position(mesh, images[1][i % count]));
    if (fabs(here - there) > 1e-6 * here) return false;
  }
  return true;
}

/* Notes a face's images, unless one of its vertices has another already. */
static bool add_images(const wadg_mesh *mesh, int face, int *image_plus_one) {
  int own[WADG_MAX_FACE_VERTICES] = {0}, images[WADG_MAX_FACE_VERTICES] = {0};
  const int count = wadg_face_images(mesh, face, own, images);
  for (int v = 0; v < count; v++)
    if (image_plus_one[own[v]] && image_plus_one[own[v]] != images[v] + 1) return false;
  for (int v = 0; v < count; v++) image_plus_one[own[v]] = images[v] + 1;
  return true;
}

/* Gives like faces that one motion takes to like images a number, and those images its negative. */
static wadg_status find_periods(const wadg_mesh *mesh, const uint64_t *marks, int *periods,
                                wadg_error *error) {
  WADG_SCRATCH(int, faces, wadg_first_facet(mesh));
  int count = 0;
  for (int face = 0; face < wadg_first_facet(mesh); face++)
    if (wadg_mesh_is_periodic(mesh, face)) faces[count++] = face;
  for (const int *first = faces; first < faces + count; first++) {
    if (periods[*first]) continue;
    WADG_SCRATCH(int, image_plus_one, mesh->vertex_count);
    for (const int *face = first; face < faces + count; face++) {
      const int image = wadg_face_across(mesh, *face);
      if (periods[*face] || marks[*face] != marks[*first] ||
          marks[image] != marks[wadg_face_across(mesh, *first)] ||
          wadg_face_shape(mesh, *face) != wadg_face_shape(mesh, *first) ||
          (face > first && !moves_alike(mesh, *first, *face)) ||
          !add_images(mesh, *face, image_plus_one))
        continue;
      periods[*face] = *first + 1;
      periods[image] = -periods[*face];
    }
  }
  return WADG_OK;
}

wadg_status wadg_msh_face_entities(const wadg_mesh *mesh, msh_entities *self, wadg_error *error) {
  const int total = wadg_first_facet(mesh);
  WADG_SCRATCH(uint64_t, marks, total);
  WADG_SCRATCH(int, periods, total);
  WADG_SCRATCH(int, faces, total);
  WADG_SCRATCH(vertex_record, records, total);
  wadg_mark_groups(mesh, wadg_topology_of(mesh->shape)->dimension - 1, marks);
  WADG_TRY(find_periods(mesh, marks, periods, error));
  int count = 0;
  for (int face = 0; face < total; face++) {
    const bool is_at_joint = wadg_is_at_joint(mesh, face);
    /* One side of any other inner face stands for both. */
    if (!is_at_joint && !periods[face] && !(marks[face] && wadg_face_across(mesh, face) >= face))
      continue;
    records[count] = wadg_wide_record(
        marks[face], 2 * (int)wadg_face_shape(mesh, face) + is_at_joint, periods[face], count);
    faces[count++] = face;
  }
  WADG_TRY(collect(records, count, faces, total, self, error));
  for (int face = 0; face < total; face++)
    if (periods[face] < 0)
      self->entities[self->entity_of[face]].master = self->entity_of[wadg_face_across(mesh, face)];
  return WADG_OK;
}
