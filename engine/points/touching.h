/* The elements that meet at a point, and the sides of a wall or an interface that they are on. */
#ifndef WADG_TOUCHING_H
#define WADG_TOUCHING_H

#include "points.h"

typedef struct {
  probe at;
  int part; /* the same for elements that no wall separates at the point */
  int side; /* the same for those of one part and one material: the place of the first of them */
  bool is_kept;
} contact;

/* The first is the element that the point was found in. */
typedef struct {
  size_t count, capacity;
  contact *items;
} contact_list;

/* ---- touching.c ---- */
/* A bit for each face that a reference point is within `depth` of, as a share of the element's
 * height. */
int wadg_faces_near(wadg_shape shape, const double *point, double depth);
/* Moves a point to where the faces with these bits meet. */
probe wadg_move_onto(wadg_shape shape, probe from, int faces);
/* Lists a point's contacts afresh, with their parts. A rotationally periodic face counts as a wall
   unless `crosses_turns`. */
wadg_status wadg_list_contacts(const wadg_mesh *mesh, const wadg_mesh_index *index, probe found,
                               bool crosses_turns, contact_list *list, wadg_error *error);
/* The inward unit normals of the faces that the point lies on. Returns how many. */
int wadg_normals_at(const wadg_mesh *mesh, const probe *at, double normals[4][3]);
/* The share of a small ball around the point that lies in the element. */
double wadg_angle_at(const wadg_mesh *mesh, const probe *at);

/* ---- sides.c ---- */
typedef struct {
  const wadg_mesh_index *index;
  wadg_mesh_index *own_index; /* if the problem has none */
  contact_list contacts;
  bool has_scalar_a; /* so that a source there may be shared across a rotated period */
  int group_count;
  bool **is_in_group; /* [group][element], for the groups that have been asked about */
} locator;
void wadg_locator_destroy(locator *self);

typedef struct {
  bool is_source, crosses_turns;
  wadg_side wanted;
} placing;
/* Leaves the point's contacts in the locator, and marks those on its side. A source acts in all of
   those, and a receiver samples the first. If the problem chose no side, the point joins the
   engine's list of two-sided points. */
wadg_status wadg_choose_side(wadg_engine *engine, locator *self, placing how, probe found,
                             wadg_error *error);

#endif
