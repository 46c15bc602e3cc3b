/* Walls inside a mesh: those that a user asks for, and those that nobody meant. */
#include "mesh_internal.h"

static bool is_interior(const wadg_mesh *mesh, int face) {
  return mesh->neighbors[face] != WADG_WALL && !wadg_mesh_is_periodic(mesh, face);
}

static bool holds_faces(const wadg_mesh *mesh, const wadg_mesh_group *group) {
  return group->dimension == wadg_topology_of(mesh->shape)->dimension - 1;
}

int wadg_mesh_interior_faces(const wadg_mesh *mesh, const wadg_mesh_group *group) {
  int sides = 0;
  for (int i = 0; holds_faces(mesh, group) && i < group->count; i++)
    FOR_EACH_PART (part, mesh, group->members[i]) sides += is_interior(mesh, part);
  return sides / 2;
}

/* At a joint this opens every face that overlaps, directly or not. Returns the links that it cut.
 */
static int unlink_face(wadg_mesh *mesh, int face) {
  int part = wadg_first_part(mesh, face), cut = 0;
  if (part != face) mesh->neighbors[face] = WADG_WALL;
  for (; part >= 0; part = wadg_next_part(mesh, part)) {
    if (mesh->neighbors[part] == WADG_WALL) continue;
    const int across = wadg_face_across(mesh, part);
    mesh->neighbors[across] = mesh->neighbors[part] = WADG_WALL;
    cut += 1 + unlink_face(mesh, wadg_whole_face(mesh, across));
  }
  return cut;
}

int wadg_mesh_separate(wadg_mesh *mesh, const wadg_mesh_group *group) {
  int separated = 0;
  for (int i = 0; holds_faces(mesh, group) && i < group->count; i++) {
    const int face = group->members[i];
    if (!is_interior(mesh, face)) continue;
    separated += unlink_face(mesh, face);
  }
  return separated;
}

wadg_status wadg_mesh_describe_contacts(const wadg_mesh *mesh, const int *is_wall, char *text,
                                        size_t size, wadg_error *error) {
  enum { TOUCHES = 1, IS_MEANT = 2, IS_COUNTED = 4 };
  const int faces = wadg_topology_of(mesh->shape)->faces;
  const wadg_mesh_contact *end = mesh->contacts + mesh->contact_count, *example = NULL;
  *text = '\0';
  if (!mesh->contact_count) return WADG_OK;
  WADG_SCRATCH(unsigned char, marks, (size_t)mesh->element_count *faces);
  for (const wadg_mesh_contact *contact = mesh->contacts; contact < end; contact++)
    marks[contact->face] = marks[contact->other] = TOUCHES;
  /* A group of all the outer walls takes in an open joint too, so it shows no intent. */
  for (int g = 0; g < mesh->group_count; g++) {
    const wadg_mesh_group *group = &mesh->groups[g];
    if (!holds_faces(mesh, group) || (is_wall ? !is_wall[g] : mesh->groups_are_parts)) continue;
    int touching = 0;
    for (int i = 0; i < group->count; i++) touching += marks[group->members[i]] & TOUCHES;
    for (int i = 0; 2 * touching > group->count && i < group->count; i++)
      marks[group->members[i]] |= IS_MEANT;
  }
  int pairs = 0;
  for (const wadg_mesh_contact *contact = mesh->contacts; contact < end; contact++) {
    const int both = marks[contact->face] | marks[contact->other];
    if ((both & IS_MEANT) || (marks[contact->face] & marks[contact->other] & IS_COUNTED)) continue;
    marks[contact->face] |= IS_COUNTED;
    marks[contact->other] |= IS_COUNTED;
    if (pairs++ == 0) example = contact;
  }
  if (example)
    wadg_append(text, size,
                "%d pairs of faces coincide or touch but are not joined, as between elements "
                "%" PRId64 " and %" PRId64
                " near (%.6g, %.6g, %.6g). They act as walls. To join the "
                "parts, use BooleanFragments or Coherence in Gmsh; for a wall, give these faces a "
                "group of their own, and name it in the case's walls",
                pairs, mesh->tags[example->face / faces], mesh->tags[example->other / faces],
                example->position[0], example->position[1], example->position[2]);
  return WADG_OK;
}
