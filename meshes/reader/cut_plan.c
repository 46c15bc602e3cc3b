/* Decides which cells are cut: the prisms and pyramids, and the hexahedra and quadrilaterals that
   cannot be joined to the simplices beside them. */
#include "cells.h"

typedef enum { NO_CAUSE, NOT_AFFINE, HALF_COVERED, PERIODIC, CAUSES } cause;

typedef struct {
  const gmsh_model *model;
  cell *cells;
  int count;
  const cell_link *links;
  int *waiting, waiting_count; /* cells whose change has yet to reach their neighbours */
  int cut_for[CAUSES];
} plan;

static cell *cell_of(const plan *self, int face) { return &self->cells[face / WADG_MAX_FACES]; }

static face_form form_of(const plan *self, int face) {
  return wadg_cell_face_form(self->model, cell_of(self, face), face % WADG_MAX_FACES);
}

static bool has_simplices(const cell *self) {
  return self->is_cut || wadg_is_simplex_kind(self->block->kind);
}

/* Passes a change from the waiting cells to the faces across theirs, until none waits. */
static void spread(plan *self, void (*reach)(plan *self, int face)) {
  while (self->waiting_count) {
    const cell_link *links = self->links + self->waiting[--self->waiting_count] * WADG_MAX_FACES;
    for (int f = 0; f < WADG_MAX_FACES; f++)
      if (links[f].across != WADG_WALL) reach(self, links[f].across);
  }
}

/* For a face that meets simplices. */
static void cut_unless_joined(plan *self, int face) {
  if (has_simplices(cell_of(self, face))) return;
  const cause why = self->links[face].is_periodic                                  ? PERIODIC
                    : self->links[face].halves == 1                                ? HALF_COVERED
                    : self->model->dimension == 3 && form_of(self, face) != AFFINE ? NOT_AFFINE
                                                                                   : NO_CAUSE;
  if (why == NO_CAUSE) return;
  self->cut_for[why]++;
  cell_of(self, face)->is_cut = true;
  self->waiting[self->waiting_count++] = face / WADG_MAX_FACES;
}

static void choose_cells(plan *self) {
  for (int c = 0; c < self->count; c++) {
    self->cells[c].is_cut = self->cells[c].block->kind >= PRISM;
    if (has_simplices(&self->cells[c])) self->waiting[self->waiting_count++] = c;
  }
  spread(self, cut_unless_joined);
}

static void bend(plan *self, int face) {
  cell *own = cell_of(self, face);
  if (own->is_bent || !own->is_cut) return;
  own->is_bent = true;
  self->waiting[self->waiting_count++] = face / WADG_MAX_FACES;
}

/* A flat face's own mapping would curve its triangles within their plane. */
static void bend_to_match(plan *self, int face) {
  if (cell_of(self, face)->is_cut && form_of(self, face) != AFFINE) bend(self, face);
}

/* Straight pieces are cheaper. They fill any cell with flat faces, if its neighbours agree. */
static void choose_bent(plan *self) {
  for (int face = 0; face < self->count * WADG_MAX_FACES; face++) {
    const cell *own = cell_of(self, face);
    const cell_link *link = &self->links[face];
    int corners[WADG_MAX_FACE_VERTICES];
    if (own->is_cut && !own->is_bent &&
        wadg_cell_face(own->block->kind, face % WADG_MAX_FACES, corners) &&
        (form_of(self, face) == CURVED || (link->halves && form_of(self, link->across) == CURVED)))
      bend(self, face);
  }
  spread(self, bend_to_match);
}

/* Triangles across a face have their diagonal already. Any other goes through its face's first
   vertex in one order of them all. Every face at a cell's first vertex is then cut from there. */
static void choose_diagonals(const plan *self) {
  for (int face = 0; face < self->count * WADG_MAX_FACES; face++) {
    const cell_link *link = &self->links[face];
    int vertices[WADG_MAX_FACE_VERTICES], start = 0;
    if (wadg_cell_face_vertices(self->cells, face, vertices) < 4) continue;
    if (link->halves)
      start = link->diagonal;
    else if (link->across != WADG_WALL && link->across < face)
      start = (int)(cell_of(self, link->across)->diagonals >> link->across % WADG_MAX_FACES & 1) +
              link->shift;
    else
      for (int i = 1; i < 4; i++)
        if (wadg_vertex_precedes(self->model, vertices[i], vertices[start])) start = i;
    cell_of(self, face)->diagonals |= (unsigned)(start % 2) << face % WADG_MAX_FACES;
  }
}

/* The middle of the edge between two of a cell's vertices. */
static void find_middle(const gmsh_model *model, const cell *self, int a, int b,
                        double position[3]) {
  double middle[3] = {0}, point[3];
  for (int v = 0; v < self->block->corner_count; v++) {
    wadg_cell_corner(self->block, v, point);
    for (int d = 0; d < 3 && (self->vertices[v] == a || self->vertices[v] == b); d++)
      middle[d] += point[d] / 2;
  }
  wadg_cell_position(model, self, middle, position);
}

static wadg_status check_middle(const plan *self, int face, int a, int b, const char *advice,
                                wadg_error *error) {
  const cell *own = cell_of(self, face), *other = cell_of(self, self->links[face].across);
  double here[3], there[3];
  find_middle(self->model, own, a, b, here);
  find_middle(self->model, other, a, b, there);
  const double gap = wadg_distance(3, here, there);
  WADG_CHECK_INPUT(
      gap <= 1e-4 * wadg_distance(3, self->model->positions[a], self->model->positions[b]),
      "elements %" PRId64 " and %" PRId64
      " curve their common face differently, by %.3g near (%.6g, %.6g, %.6g). %s",
      wadg_cell_tag(own), wadg_cell_tag(other), gap, here[0], here[1], here[2], advice);
  return WADG_OK;
}

/* Faces of different shapes or orders have nodes of their own, which need not agree. */
static wadg_status check_faces(const plan *self, wadg_error *error) {
  for (int face = 0; face < self->count * WADG_MAX_FACES; face++) {
    const cell_link *link = &self->links[face];
    if (link->across == WADG_WALL || link->is_periodic || self->links[link->across].halves)
      continue;
    int vertices[WADG_MAX_FACE_VERTICES] = {0};
    const int count = wadg_cell_face_vertices(self->cells, face, vertices);
    if (link->halves && cell_of(self, face)->is_bent)
      WADG_TRY(check_middle(self, face, vertices[link->diagonal], vertices[link->diagonal + 2],
                            "Put a pyramid between them, or mesh at order 1", error));
    if (link->halves ||
        cell_of(self, face)->block->order == cell_of(self, link->across)->block->order)
      continue;
    for (int i = 0; i < count; i++)
      WADG_TRY(check_middle(self, face, vertices[i], vertices[(i + 1) % count],
                            "Give both one geometric order, in a format that keeps it, such as MSH",
                            error));
  }
  return WADG_OK;
}

static void explain(const plan *self, char *text, size_t size) {
  static const char *const reasons[CAUSES] = {
      [NOT_AFFINE] = "meeting tetrahedra at a face that is not a flat parallelogram",
      [HALF_COVERED] = "meeting a tetrahedron over only half of a face",
      [PERIODIC] = "being periodic to another shape"};
  static const char *const names[][2] = {[WADG_QUAD] = {"quadrilateral", "quadrilaterals"},
                                         [WADG_HEX] = {"hexahedron", "hexahedra"},
                                         [PRISM] = {"prism", "prisms"},
                                         [PYRAMID] = {"pyramid", "pyramids"}};
  int cut[WADG_COUNT(names)] = {0};
  for (int c = 0; c < self->count; c++) cut[self->cells[c].block->kind] += self->cells[c].is_cut;
  for (int kind = 0; kind < WADG_COUNT(names); kind++) {
    if (!cut[kind]) continue;
    wadg_append(text, size, "%d %s %s cut into %s", cut[kind], names[kind][cut[kind] > 1],
                cut[kind] > 1 ? "were" : "was", kind == WADG_QUAD ? "triangles" : "tetrahedra");
    for (int why = 0, given = 0; kind < PRISM && why < CAUSES; why++)
      if (self->cut_for[why])
        wadg_append(text, size, "%s %d for %s", given++ ? ", and" : ":", self->cut_for[why],
                    reasons[why]);
    wadg_append(text, size, "\n");
  }
}

wadg_status wadg_plan_cuts(const gmsh_model *model, cell *cells, int count, char *remark,
                           size_t size, wadg_error *error) {
  bool is_plain = true, is_of_order_one = true;
  for (int c = 0; c < count; c++) {
    is_plain =
        is_plain && cells[c].block->kind == cells[0].block->kind && cells[c].block->kind < PRISM;
    is_of_order_one = is_of_order_one && cells[c].block->order == 1;
  }
  if (is_plain) return WADG_OK;
  WADG_SCRATCH(cell_link, links, (size_t)count * WADG_MAX_FACES);
  WADG_SCRATCH(int, waiting, count);
  WADG_TRY(wadg_link_cells(model, cells, count, links, error));
  plan self = {.model = model, .cells = cells, .count = count, .links = links, .waiting = waiting};
  choose_cells(&self);
  if (!is_of_order_one) choose_bent(&self);
  choose_diagonals(&self);
  explain(&self, remark, size);
  return check_faces(&self, error);
}
