/* Finds the elements that meet at a point. */
#include "touching.h"
#include "ghosts/turns.h"

/* In an element's own coordinates. Mesh files and users round positions. */
static const double ON_FACE = 1e-6;
static const double WADG_PI = 3.14159265358979323846;

static int faces_under(wadg_shape shape, const double *point) {
  return wadg_faces_near(shape, point, ON_FACE);
}

int wadg_faces_near(wadg_shape shape, const double *point, double depth) {
  int faces = 0;
  for (int f = 0; f < wadg_topology_of(shape)->faces; f++)
    faces |= (wadg_face_depth(shape, point, f) < depth) << f;
  return faces;
}

probe wadg_move_onto(wadg_shape shape, probe from, int faces) {
  const wadg_topology *topology = wadg_topology_of(shape);
  double weights[WADG_MAX_VERTICES], total = 0;
  wadg_vertex_shares(shape, from.point, weights);
  for (int v = 0; v < topology->vertices; v++) {
    if (faces & ~faces_under(shape, topology->vertex[v])) weights[v] = 0;
    total += weights[v];
  }
  for (int v = 0; v < topology->vertices; v++) weights[v] /= total;
  wadg_blend_vertices(shape, topology->vertices, NULL, weights, from.point);
  return from;
}

/* The same point in the element across a face, which may be a periodic one. */
static probe cross_face(const wadg_mesh *mesh, probe from, int face) {
  const wadg_shape shape = wadg_element_shape(mesh, from.element);
  const wadg_topology *topology = wadg_topology_of(shape);
  const int link = mesh->neighbors[face],
            *corners = topology->face[wadg_face_in_element(mesh, face)];
  double own[WADG_MAX_VERTICES], shares[WADG_MAX_FACE_VERTICES] = {0}, total = 0;
  wadg_vertex_shares(shape, from.point, own);
  for (int i = 0; i < topology->face_vertices; i++) total += own[corners[i]];
  for (int i = 0; i < topology->face_vertices; i++)
    shares[topology->orientation[link % WADG_LINK_STRIDE][i]] = own[corners[i]] / total;
  from.element = wadg_element_across(mesh, face);
  wadg_blend_vertices(shape, topology->face_vertices,
                      topology->face[wadg_face_in_element(mesh, link / WADG_LINK_STRIDE)], shares,
                      from.point);
  return from;
}

/* The same across a face or facet of a joint. Returns false if the point is not on that facet. */
static bool cross_joint(const wadg_mesh *mesh, int face, probe *at) {
  const int across = wadg_face_across(mesh, face);
  const wadg_mesh_facet *own = wadg_as_facet(mesh, face), *other = wadg_as_facet(mesh, across);
  double along[2], shared[2];
  wadg_place_along_face(wadg_element_shape(mesh, at->element), wadg_face_in_element(mesh, face),
                        at->point, along);
  memcpy(shared, along, sizeof along);
  if (own && wadg_face_to_facet(own, along, shared) < -ON_FACE) return false;
  if (other) wadg_facet_to_face(other, shared, along);
  at->element = wadg_element_of_face(mesh, across);
  wadg_point_on_face(wadg_element_shape(mesh, at->element), wadg_face_in_element(mesh, across),
                     other ? along : shared, at->point);
  return true;
}

int wadg_normals_at(const wadg_mesh *mesh, const probe *at, double normals[4][3]) {
  const wadg_shape shape = wadg_element_shape(mesh, at->element);
  const wadg_topology *topology = wadg_topology_of(shape);
  const small_matrix gradients = wadg_invert_small(wadg_tangents_at(mesh, at->element, at->point));
  int count = 0;
  for (int f = 0; f < topology->faces; f++) {
    if (!(faces_under(shape, at->point) >> f & 1)) continue;
    double *normal = (double *)memset(normals[count++], 0, sizeof *normals);
    for (int axis = 0; axis < topology->dimension; axis++) {
      double along[3] = {0};
      const double centre[3] = {0};
      along[axis] = 1;
      const double slope = wadg_face_depth(shape, along, f) - wadg_face_depth(shape, centre, f);
      for (int d = 0; d < 3; d++) normal[d] += slope * gradients.at[axis][d];
    }
    const double length = sqrt(wadg_dot(3, normal, normal));
    for (int d = 0; d < 3; d++) normal[d] /= length;
  }
  return count;
}

double wadg_angle_at(const wadg_mesh *mesh, const probe *at) {
  double normals[4][3], angles = 0;
  const int count = wadg_normals_at(mesh, at, normals);
  for (int f = 0; f < count; f++)
    for (int g = 0; g < f; g++)
      angles += WADG_PI - acos(fmax(-1, fmin(wadg_dot(3, normals[f], normals[g]), 1)));
  return count < 2    ? 1.0 / (1 + count)
         : count == 2 ? angles / (2 * WADG_PI)
                      : (angles - WADG_PI) / (4 * WADG_PI);
}

/* Across a period, an element may touch the point in two places. */
static wadg_status add_if_new(contact_list *list, probe next, int part, wadg_error *error) {
  for (size_t i = 0; i < list->count; i++) {
    const contact *known = &list->items[i];
    double gap = 0;
    for (int d = 0; d < 3; d++) gap += fabs(known->at.point[d] - next.point[d]);
    if (known->at.element == next.element && gap <= 1e-3) return WADG_OK;
  }
  WADG_TRY(wadg_reserve(&list->items, &list->capacity, list->count + 1, sizeof(contact), error));
  list->items[list->count++] = (contact){next, part, 0, false};
  return WADG_OK;
}

/* Adds a contact, unless it is known, and all that open faces join to it. */
static wadg_status add_part(const wadg_mesh *mesh, probe first, bool crosses_turns,
                            contact_list *list, wadg_error *error) {
  const int part = (int)list->count;
  WADG_TRY(add_if_new(list, first, part, error));
  for (size_t i = part; i < list->count; i++) {
    const probe from = list->items[i].at;
    const int under = faces_under(wadg_element_shape(mesh, from.element), from.point);
    FOR_EACH_FACE_OF (face, mesh, from.element) {
      if (!(under >> wadg_face_in_element(mesh, face) & 1) || mesh->neighbors[face] == WADG_WALL)
        continue;
      probe other = from;
      if (wadg_is_at_joint(mesh, face)) {
        if (cross_joint(mesh, face, &other)) WADG_TRY(add_if_new(list, other, part, error));
      } else if (crosses_turns || !wadg_face_is_turned(mesh, face, NULL)) {
        WADG_TRY(add_if_new(list, cross_face(mesh, from, face), part, error));
      }
    }
  }
  return WADG_OK;
}

/* The two sides of a wall are not linked, so this looks just beyond it. Returns whether an element
   there touches the point too. */
static bool look_beyond(const wadg_mesh *mesh, const wadg_mesh_index *index, const double *inward,
                        probe *at) {
  double low[3], high[3], position[3] = {0}, beyond[3];
  const double size = wadg_mesh_bounds(mesh, at->element, low, high);
  wadg_mesh_map(mesh, at->element, at->point, position);
  for (int d = 0; d < 3; d++) beyond[d] = position[d] - 1e-4 * size * inward[d];
  at->element = wadg_mesh_index_locate(index, beyond, at->point);
  return at->element >= 0 &&
         wadg_mesh_invert(mesh, at->element, position, at->point) < 10 * ON_FACE;
}

wadg_status wadg_list_contacts(const wadg_mesh *mesh, const wadg_mesh_index *index, probe found,
                               bool crosses_turns, contact_list *list, wadg_error *error) {
  const int faces = wadg_topology_of(mesh->shape)->faces;
  list->count = 0;
  WADG_TRY(add_part(mesh, found, crosses_turns, list, error));
  for (size_t i = 0; i < list->count; i++) {
    const probe from = list->items[i].at;
    const int under = faces_under(wadg_element_shape(mesh, from.element), from.point);
    double normals[4][3] = {{0}};
    if (under) wadg_normals_at(mesh, &from, normals);
    for (int f = 0, place = 0; f < faces; place += under >> f++ & 1) {
      probe other = from;
      if (under >> f & 1 && mesh->neighbors[from.element * faces + f] == WADG_WALL &&
          look_beyond(mesh, index, normals[place], &other))
        WADG_TRY(add_part(mesh, other, crosses_turns, list, error));
    }
  }
  return WADG_OK;
}
