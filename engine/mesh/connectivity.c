/* Finds which faces meet, by sorting their vertices. */
#include "mesh_parts.h"

vertex_record wadg_vertex_record(int count, const int *vertices, int owner) {
  vertex_record record = {{-1, -1, -1, -1}, owner};
  for (int v = 0; v < count; v++) {
    int i = v;
    for (; i > 0 && record.key[i - 1] > vertices[v]; i--) record.key[i] = record.key[i - 1];
    record.key[i] = vertices[v];
  }
  return record;
}

static int compare_keys(const void *a, const void *b) {
  return memcmp(a, b, sizeof((vertex_record *)0)->key);
}

static int compare_records(const void *a, const void *b) {
  const int by_key = compare_keys(a, b);
  return by_key ? by_key : ((const vertex_record *)a)->owner - ((const vertex_record *)b)->owner;
}

void wadg_sort_records(vertex_record *records, size_t count) {
  qsort(records, count, sizeof *records, compare_records);
}

bool wadg_same_vertices(const vertex_record *a, const vertex_record *b) {
  return compare_keys(a, b) == 0;
}

const vertex_record *wadg_find_record(const vertex_record *records, size_t count,
                                      const vertex_record *wanted) {
  const vertex_record *found =
      (const vertex_record *)bsearch(wanted, records, count, sizeof *records, compare_keys);
  while (found && found > records && wadg_same_vertices(found - 1, wanted)) found--;
  return found;
}

int wadg_face_vertices(const wadg_mesh *mesh, int face, int *vertices) {
  const int element = wadg_element_of_face(mesh, face), own = wadg_face_in_element(mesh, face);
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  const int count = own < topology->faces ? topology->face_vertices : 0;
  for (int i = 0; i < count; i++)
    vertices[i] = wadg_element_vertices(mesh, element)[topology->face[own][i]];
  return count;
}

wadg_status wadg_face_table(const wadg_mesh *mesh, vertex_record **records, wadg_error *error) {
  const int total = wadg_first_facet(mesh);
  WADG_ALLOCATE(*records, total);
  for (int face = 0; face < total; face++) {
    int vertices[WADG_MAX_FACE_VERTICES] = {0};
    const int count = wadg_face_vertices(mesh, face, vertices);
    const vertex_record spare = {{-2, face, -1, -1}, face}; /* which matches no other */
    (*records)[face] = count ? wadg_vertex_record(count, vertices, face) : spare;
  }
  wadg_sort_records(*records, total);
  return WADG_OK;
}

bool wadg_link_faces(wadg_mesh *mesh, int face, const int *images, int other) {
  int across[WADG_MAX_FACE_VERTICES] = {0};
  wadg_face_vertices(mesh, other, across);
  const wadg_shape shape = wadg_face_shape(mesh, face);
  const int orientation = wadg_face_orientation(shape, images, across);
  if (orientation < 0 || shape != wadg_face_shape(mesh, other)) return false;
  mesh->neighbors[face] = WADG_LINK_STRIDE * other + orientation;
  mesh->neighbors[other] = WADG_LINK_STRIDE * face + wadg_face_orientation(shape, across, images);
  return true;
}

static wadg_status link_records(wadg_mesh *mesh, const vertex_record *records, wadg_error *error) {
  const int faces = wadg_topology_of(mesh->shape)->faces, total = mesh->element_count * faces;
  for (int face = 0; face < total; face++)
    mesh->neighbors[face] = wadg_face_exists(mesh, face) ? WADG_WALL : WADG_LINK_STRIDE * face;
  for (const vertex_record *at = records; at + 1 < records + total; at++) {
    if (!wadg_same_vertices(at, at + 1)) continue;
    WADG_CHECK_INPUT(at + 2 == records + total || !wadg_same_vertices(at, at + 2),
                     "the mesh is not a manifold: elements %" PRId64 ", %" PRId64 " and %" PRId64
                     " share one face",
                     mesh->tags[at[0].owner / faces], mesh->tags[at[1].owner / faces],
                     mesh->tags[at[2].owner / faces]);
    if (wadg_face_shape(mesh, at[0].owner) != wadg_face_shape(mesh, at[1].owner)) continue;
    int vertices[WADG_MAX_FACE_VERTICES] = {0};
    wadg_face_vertices(mesh, at->owner, vertices);
    WADG_CHECK_INPUT(wadg_link_faces(mesh, at[0].owner, vertices, at[1].owner),
                     "elements %" PRId64 " and %" PRId64
                     " share a twisted face: they join its four "
                     "vertices by different edges. Check the order of their nodes",
                     mesh->tags[at[0].owner / faces], mesh->tags[at[1].owner / faces]);
  }
  return WADG_OK;
}

wadg_status wadg_mesh_connect(wadg_mesh *mesh, wadg_error *error) {
  vertex_record *records = NULL;
  WADG_TRY(wadg_face_table(mesh, &records, error));
  const wadg_status status = link_records(mesh, records, error);
  free(records);
  return status;
}

int wadg_mesh_is_periodic(const wadg_mesh *mesh, int face) {
  if (wadg_face_across(mesh, face) == face || wadg_is_at_joint(mesh, face)) return false;
  int own[WADG_MAX_FACE_VERTICES] = {0}, across[WADG_MAX_FACE_VERTICES] = {0};
  wadg_face_vertices(mesh, face, own);
  wadg_face_vertices(mesh, wadg_face_across(mesh, face), across);
  return wadg_face_orientation(wadg_face_shape(mesh, face), own, across) < 0;
}
