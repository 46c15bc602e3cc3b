/* What a simplex of a patch costs, with the curvature that the facets will give it. */
#include "improver.h"

const fixed_edge *wadg_find_edge(const improver *self, int from, int to) {
  FOR_EACH_IN (edge, self->vertices.items[from].edges)
    if (edge->other == to) return edge;
  return NULL;
}

/* The inradius, with the sign of `*volume`, which gets a multiple of the simplex's. */
static double inradius(int corners, double x[4][3], double *volume) {
  double edges[3][3], normals[4][3] = {{0}}, area = 0;
  for (int i = 0; i < 3; i++)
    for (int d = 0; d < 3; d++) edges[i][d] = x[i + 1][d] - x[0][d];
  if (corners == 3) {
    *volume = edges[0][0] * edges[1][1] - edges[0][1] * edges[1][0];
    for (int i = 0; i < 3; i++) area += wadg_distance(2, x[i], x[(i + 1) % 3]);
    return *volume / area;
  }
  for (int i = 0; i < 3; i++) {
    const double *a = edges[(i + 1) % 3], *b = edges[(i + 2) % 3];
    normals[i][0] = a[1] * b[2] - a[2] * b[1];
    normals[i][1] = a[2] * b[0] - a[0] * b[2];
    normals[i][2] = a[0] * b[1] - a[1] * b[0];
    for (int d = 0; d < 3; d++) normals[3][d] += normals[i][d];
  }
  for (int i = 0; i < 4; i++) area += wadg_distance(3, normals[i], (double[3]){0});
  *volume = edges[0][0] * normals[0][0] + edges[0][1] * normals[0][1] + edges[0][2] * normals[0][2];
  return *volume / area;
}

/* The least inradius of the simplices that have a curved one's tangents at its corners, or infinity
   if it is straight. */
static double curved_inradius(const improver *self, const int *corners, double x[4][3],
                              double sign) {
  double least = INFINITY;
  for (int k = 0; k < self->corners; k++) {
    if (!self->vertices.items[corners[k]].is_bent) continue;
    double tangent[4][3];
    bool is_bent = false;
    memcpy(tangent, x, sizeof tangent);
    for (int i = 0; i < self->corners; i++) {
      const fixed_edge *edge = i != k && self->vertices.items[corners[i]].is_bent
                                   ? wadg_find_edge(self, corners[k], corners[i])
                                   : NULL;
      if (!edge || !edge->is_bent) continue;
      for (int d = 0; d < 3; d++) tangent[i][d] += edge->lean[d];
      is_bent = true;
    }
    if (is_bent) least = fmin(least, sign * inradius(self->corners, tangent, &(double){0}));
  }
  return least;
}

/* About 1 for a regular simplex of the right size. It grows faster than the work as the simplex
   gets thinner, since its neighbours must share its step, and steeply once it is too large. */
double wadg_cost_of_simplex(const improver *self, const int *corners, double *volume) {
  const bool is_solid = self->corners == 4;
  double x[4][3] = {{0}}, size = 0, squares = 0;
  for (int i = 0; i < self->corners; i++) {
    memcpy(x[i], self->patch->points.items[corners[i]].at, sizeof x[i]);
    size += self->vertices.items[corners[i]].size / self->corners;
    for (int j = 0; j < i; j++)
      for (int d = 0; d < 3; d++) squares += (x[i][d] - x[j][d]) * (x[i][d] - x[j][d]);
  }
  const double straight = fabs(inradius(self->corners, x, volume)),
               curved = curved_inradius(self, corners, x, *volume < 0 ? -1 : 1),
               thin = 0.05 * straight,
               radius = isinf(curved)   ? straight
                        : curved > thin ? curved
                                        : thin * thin / (2 * thin - curved);
  if (!(straight > 1e-8 * size)) return FLAT_COST;
  const double length = squares / (is_solid ? 6 * 1.3 * 1.3 : 3 * 1.05 * 1.05) / (size * size),
               cubed = length * length * length, rate = (is_solid ? 0.26 : 0.29) * size / radius;
  return (isinf(curved) ? 1 : 2) * rate * rate * (1 + (is_solid ? 0.7 : 0.5) * cubed * cubed);
}

bool wadg_is_facet(const improver *self, const int *corners) {
  const vertex_record wanted = wadg_vertex_record(self->corners - 1, corners, 0);
  return wadg_find_record(self->facets, self->patch->facets.count, &wanted);
}

static wadg_status fix_edge(improver *self, const model_piece *facet, int edge, wadg_error *error) {
  const int ends[2] = {facet->corners[edge], facet->corners[(edge + 1) % self->patch->dimension]};
  if (wadg_find_edge(self, ends[0], ends[1])) return WADG_OK;
  const bool is_bent = wadg_distance(3, facet->bulges[edge], (double[3]){0}) >
                       1e-7 * wadg_simplex_measure(self->patch->points.items, 1, ends);
  for (int end = 0; end < 2; end++) {
    fixed_edge fixed = {ends[!end], is_bent, {0}};
    for (int d = 0; d < 3; d++)
      fixed.lean[d] = 4 * facet->bulges[edge][d] + (1 - 2 * end) * facet->skews[edge][d];
    APPEND(self->vertices.items[ends[end]].edges, fixed);
    self->vertices.items[ends[end]].is_bent |= is_bent;
  }
  return WADG_OK;
}

static wadg_status fix_facets(improver *self, wadg_error *error) {
  const patch *own = self->patch;
  WADG_ALLOCATE(self->facets, own->facets.count);
  FOR_EACH_IN (facet, own->facets) {
    self->facets[facet - own->facets.items] = wadg_vertex_record(own->dimension, facet->corners, 0);
    for (int edge = 0; edge < wadg_edges_of_simplex(own->dimension - 1); edge++)
      WADG_TRY(fix_edge(self, facet, edge, error));
  }
  wadg_sort_records(self->facets, own->facets.count);
  return WADG_OK;
}

/* A vertex on an interface is between two sizes, and takes the smaller. */
static wadg_status find_sizes(improver *self, wadg_error *error) {
  const patch *own = self->patch;
  for (size_t v = 0; v < own->points.count; v++)
    APPEND(self->vertices, (vertex_state){.size = INFINITY});
  FOR_EACH_IN (simplex, own->simplices) {
    const model_point middle = wadg_middle_of(own->points.items, self->corners, simplex->corners);
    for (const int *v = simplex->corners; v < simplex->corners + self->corners; v++) {
      model_point inside = own->points.items[*v];
      for (int d = 0; d < 3; d++) inside.at[d] += 0.1 * (middle.at[d] - inside.at[d]);
      self->vertices.items[*v].size =
          fmin(self->vertices.items[*v].size, wadg_size_in(own, inside));
    }
  }
  return WADG_OK;
}

wadg_status wadg_improver_start(improver *self, wadg_error *error) {
  WADG_TRY(find_sizes(self, error));
  return fix_facets(self, error);
}
