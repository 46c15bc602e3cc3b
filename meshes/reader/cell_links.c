/* Finds what each face of a cell meets, directly or across a period. */
#include "cells.h"

typedef struct {
  const gmsh_model *model;
  const cell *cells;
  cell_link *links;
  vertex_record *records;
  int face_count, record_count;
} linker;

int wadg_cell_face_vertices(const cell *cells, int face, int vertices[WADG_MAX_FACE_VERTICES]) {
  const cell *self = &cells[face / WADG_MAX_FACES];
  const int count = wadg_cell_face(self->block->kind, face % WADG_MAX_FACES, vertices);
  for (int i = 0; i < count; i++) vertices[i] = self->vertices[vertices[i]];
  return count;
}

/* A face of another cell, or another of its own, that has these vertices and meets nothing yet. */
static int find_free(const linker *self, int face, int count, const int *vertices) {
  const vertex_record wanted = wadg_vertex_record(count, vertices, 0),
                      *end = self->records + self->record_count;
  for (const vertex_record *at = wadg_find_record(self->records, self->record_count, &wanted);
       at && at < end && wadg_same_vertices(at, &wanted); at++)
    if (at->owner != face && self->links[at->owner].across == WADG_WALL) return at->owner;
  return WADG_WALL;
}

static wadg_status link_whole(const linker *self, int face, int count, const int *vertices,
                              bool is_periodic, wadg_error *error) {
  const int other = find_free(self, face, count, vertices);
  if (other == WADG_WALL) return WADG_OK;
  int theirs[WADG_MAX_FACE_VERTICES] = {0};
  wadg_cell_face_vertices(self->cells, other, theirs);
  const int orientation = count == 4 ? wadg_face_orientation(WADG_HEX, vertices, theirs) : 0;
  WADG_CHECK_INPUT(orientation >= 0,
                   "elements %" PRId64 " and %" PRId64 " share a twisted face: they join its four "
                   "vertices by different edges. Check the order of their nodes",
                   wadg_cell_tag(&self->cells[face / WADG_MAX_FACES]),
                   wadg_cell_tag(&self->cells[other / WADG_MAX_FACES]));
  const int shift = wadg_topology_of(WADG_HEX)->orientation[orientation][0] % 2;
  self->links[face] = (cell_link){.across = other, .shift = shift, .is_periodic = is_periodic};
  self->links[other] = (cell_link){.across = face, .shift = shift, .is_periodic = is_periodic};
  return WADG_OK;
}

static void link_halves(const linker *self, int face, const int *vertices, bool is_periodic) {
  cell_link *link = &self->links[face];
  for (int first = 0; first < 4; first++) {
    const int other =
        find_free(self, face, 3,
                  (int[]){vertices[first], vertices[(first + 1) % 4], vertices[(first + 2) % 4]});
    if (other == WADG_WALL) continue;
    *link = (cell_link){other, 0, link->halves + 1, first % 2, is_periodic};
    self->links[other] = (cell_link){.across = face, .is_periodic = is_periodic};
  }
}

/* Without images, links the faces that share their vertices. Whole faces come first. */
static wadg_status link_all(const linker *self, const int *image_plus_one, wadg_error *error) {
  for (int by_halves = 0; by_halves < 2; by_halves++)
    for (int face = 0; face < self->face_count; face++) {
      if (self->links[face].across != WADG_WALL) continue;
      int vertices[WADG_MAX_FACE_VERTICES] = {0};
      const int count = wadg_cell_face_vertices(self->cells, face, vertices);
      bool is_whole = count > 0;
      for (int i = 0; image_plus_one && is_whole && i < count; i++)
        is_whole = (vertices[i] = image_plus_one[vertices[i]] - 1) >= 0;
      if (is_whole && !by_halves)
        WADG_TRY(link_whole(self, face, count, vertices, image_plus_one, error));
      if (is_whole && by_halves && count == 4) link_halves(self, face, vertices, image_plus_one);
    }
  return WADG_OK;
}

/* The quadrilateral that two triangles meet may be on either side. */
static wadg_status link_period(const void *user, const gmsh_period *period, wadg_error *error) {
  const linker *self = user;
  WADG_SCRATCH(int, inverse, self->model->vertex_count);
  for (int v = 0; v < self->model->vertex_count; v++)
    if (period->image_plus_one[v]) inverse[period->image_plus_one[v] - 1] = v + 1;
  WADG_TRY(link_all(self, period->image_plus_one, error));
  return link_all(self, inverse, error);
}

wadg_status wadg_link_cells(const gmsh_model *model, const cell *cells, int count, cell_link *links,
                            wadg_error *error) {
  WADG_SCRATCH(vertex_record, records, (size_t)count * WADG_MAX_FACES);
  linker self = {model, cells, links, records, count * WADG_MAX_FACES, 0};
  for (int face = 0; face < self.face_count; face++) {
    int vertices[WADG_MAX_FACE_VERTICES] = {0};
    const int corners = wadg_cell_face_vertices(cells, face, vertices);
    if (corners) records[self.record_count++] = wadg_vertex_record(corners, vertices, face);
    links[face] = (cell_link){.across = WADG_WALL};
  }
  wadg_sort_records(records, self.record_count);
  WADG_TRY(link_all(&self, NULL, error));
  return wadg_gmsh_visit_periods(model, link_period, &self, error);
}
