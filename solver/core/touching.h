/* The elements that meet at a point, and the sides of a wall or an interface that they are on. */
#ifndef WADG_TOUCHING_H
#define WADG_TOUCHING_H

#include "state.h"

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
/* Lists them afresh, with their parts. A period that is a rotation counts as a wall unless
   `crosses_turns`. */
wadg_status wadg_list_contacts(const wadg_mesh *mesh, const wadg_mesh_index *index, probe found,
                               bool crosses_turns, contact_list *list, wadg_error *error);
/* The inward unit normals of the faces that the point lies on. Returns how many. */
int wadg_normals_at(const wadg_mesh *mesh, const probe *at, double normals[4][3]);
/* The share of a small ball around the point that lies in the element. */
double wadg_angle_at(const wadg_mesh *mesh, const probe *at);

/* ---- sides.c ---- */
/* Whether each element is in a group, for the groups that have been asked about. */
typedef struct {
  int count;
  bool **of_group;
} membership;
void wadg_membership_destroy(membership *members);
/* Marks the contacts that a source acts in, or the first of which a receiver listens in. If
   `wanted` leaves the side open, the solver's list of two-sided points gains this one. */
wadg_status wadg_choose_side(wadg_solver *solver, bool is_source, wadg_side wanted,
                             membership *members, contact_list *list, wadg_error *error);

#endif
