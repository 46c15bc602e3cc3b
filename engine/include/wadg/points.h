/* Where sources and receivers are: types that the engine shares with the solver's callers. */
#ifndef WADG_POINTS_H
#define WADG_POINTS_H

#include <wadg/geometry.h>

/* Which side of a two-sided wall or an interface a point on it belongs to: the one that a direction
   leads into, or that of a group of elements. Zeros choose none. A point that is beyond by less
   than a hundredth of an element is moved back onto the wall or interface. */
typedef struct {
  double direction[3];
  const wadg_mesh_group *group;
} wadg_side;

typedef struct {
  int element;     /* one that holds a point source; -1 for a profile */
  double strength; /* the most that a signal of 1 adds to sqrt(energy) in unit time */
  double
      unresolved; /* the share of a profile's norm that the basis misses; 1 if no point sees it */
} wadg_source_info;

/* A point on a two-sided wall or an interface, whose side the problem has left open. It is on the
   side of `element`, except that a source is shared across an interface. */
typedef struct {
  int is_source, number, element;
  int across_wall, across_interface; /* an element there, or -1 */
  double direction[3];               /* into the side of `element` */
} wadg_two_sided;

#endif
