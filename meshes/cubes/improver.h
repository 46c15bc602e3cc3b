/* Lowers what a patch's simplices cost to step. Gmsh's optimiser stops at fair straight elements,
   but the step goes by the thinnest point of the curved ones.

   There is one move: some simplices are a cavity, whose boundary is joined to one apex. The apex is
   a vertex of the cavity, or else the spare point, which is the patch's last. */
#ifndef WADG_IMPROVER_H
#define WADG_IMPROVER_H

#include "shell.h"

enum { MOST_AROUND = 96 };
/* A change must save this share of its cavity's cost. */
#define LEAST_SAVING 0.01
/* That of a simplex with no volume. */
#define FLAT_COST 1e30

typedef struct {
  int other;
  bool is_bent;
  double lean[3]; /* its tangent at this end, less its chord */
} fixed_edge;

typedef struct {
  int_list simplices;
  LIST_OF(fixed_edge) edges; /* of the facets */
  double size;
  bool is_bent, is_awake;
} vertex_state;

typedef struct {
  double cost, volume;
} simplex_weight;

typedef struct {
  patch *patch;
  int corners;
  LIST_OF(vertex_state) vertices;
  LIST_OF(simplex_weight)
  weights; /* of the simplices, which have the label -1 once they are gone */
  vertex_record *facets;
} improver;

/* That of a simplex which is opposite one of its corners. */
typedef struct {
  int simplex, corner;
} simplex_face;

typedef struct {
  int simplices[MOST_AROUND], count;
  simplex_face faces[3 * MOST_AROUND]; /* of its boundary */
  int face_count;
} cavity;

static inline labelled *wadg_simplex(const improver *self, int e) {
  return &self->patch->simplices.items[e];
}
static inline int wadg_spare_point(const improver *self) { return (int)self->vertices.count - 1; }
/* Infinite outside the patch. */
static inline double wadg_size_in(const patch *self, model_point point) {
  double size = 0;
  return self->label_at(self, point.at, &size) < 0 ? INFINITY : size;
}
/* Which corner a vertex is, or -1. */
static inline int wadg_corner_of(const improver *self, const labelled *simplex, int vertex) {
  for (int i = 0; i < self->corners; i++)
    if (simplex->corners[i] == vertex) return i;
  return -1;
}

/* ---- simplex_costs.c ---- */
/* Notes the facets and their edges, and each vertex's size. */
wadg_status wadg_improver_start(improver *self, wadg_error *error);
const fixed_edge *wadg_find_edge(const improver *self, int from, int to);
bool wadg_is_facet(const improver *self, const int *corners);
/* `volume` gets a multiple of the simplex's, with the sign of its corners' order. */
double wadg_cost_of_simplex(const improver *self, const int *corners, double *volume);

/* ---- cavities.c ---- */
/* The simplices that have all these vertices. Returns false if they are too many. */
bool wadg_open_cavity(const improver *self, const int *inner, int count, cavity *hole);
/* Grows a cavity from one simplex, to suit the spare point. Returns false if none does. */
bool wadg_dig_cavity(const improver *self, int simplex, cavity *hole);
double wadg_cost_of_cavity(const improver *self, const cavity *hole);
/* The cost with an apex. It is infinite above `limit`, and if the simplices would overlap. */
double wadg_cost_with_apex(const improver *self, const cavity *hole, int apex, double limit);
/* Finds its cost again, and wakes its vertices. */
void wadg_weigh_simplex(improver *self, int e);
wadg_status wadg_attach_simplex(improver *self, int e, wadg_error *error);
wadg_status wadg_add_spare_point(improver *self, wadg_error *error);
wadg_status wadg_refill_cavity(improver *self, const cavity *hole, int apex, wadg_error *error);

#endif
