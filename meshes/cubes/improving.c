/* Lowers what a patch's simplices cost to step. Gmsh's optimiser stops at fair straight elements,
   but the step goes by the thinnest point of the curved ones.

   There is one move. The simplices around a vertex, an edge or a face are a cavity, whose boundary
   is joined to one apex. A new point as apex moves the vertex or splits the edge, and a point of
   the boundary removes the vertex or swaps the edge or face. */
#include "shell.h"

enum { MOST_AROUND = 96, MOST_SWEEPS = 12 };
/* A change must save this share of its cavity's cost. */
static const double LEAST_SAVING = 0.01;
/* Simplices that cost less than this are left alone. */
static const double GOOD = 2.5;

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
  patch *patch;
  int corners;
  LIST_OF(vertex_state) vertices;
  double_list costs; /* of the simplices, which have the label -1 once they are gone */
  vertex_record *facets;
} improver;

typedef struct {
  int inner[3], inner_count; /* the vertices that its simplices share */
  int simplices[MOST_AROUND], count;
  double cost, worst, volume;
} cavity;

static void release(improver *self) {
  FOR_EACH_IN (vertex, self->vertices) free(vertex->simplices.items), free(vertex->edges.items);
  free(self->vertices.items);
  free(self->costs.items);
  free(self->facets);
}

static const fixed_edge *find_edge(const improver *self, int from, int to) {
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
                                   ? find_edge(self, corners[k], corners[i])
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
static double cost_of(const improver *self, const int *corners, double *volume) {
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
  *volume = fabs(*volume);
  if (!(straight > 1e-8 * size)) return 1e30;
  const double length = squares / (is_solid ? 6 * 1.3 * 1.3 : 3 * 1.05 * 1.05) / (size * size),
               cubed = length * length * length, rate = (is_solid ? 0.26 : 0.29) * size / radius;
  return (isinf(curved) ? 1 : 2) * rate * rate * (1 + (is_solid ? 0.7 : 0.5) * cubed * cubed);
}

static int place_of(const improver *self, const labelled *simplex, int vertex) {
  for (int i = 0; i < self->corners; i++)
    if (simplex->corners[i] == vertex) return i;
  return -1;
}

/* Returns whether there is anything to gain around these vertices. */
static bool open_cavity(const improver *self, const int *inner, int count, cavity *hole) {
  memcpy(hole->inner, inner, count * sizeof *inner);
  hole->inner_count = count, hole->count = 0;
  hole->cost = hole->worst = hole->volume = 0;
  FOR_EACH_IN (e, self->vertices.items[inner[0]].simplices) {
    const labelled *simplex = &self->patch->simplices.items[*e];
    bool has_all = true;
    for (int i = 1; has_all && i < count; i++) has_all = place_of(self, simplex, inner[i]) >= 0;
    if (!has_all) continue;
    if (hole->count == MOST_AROUND) return false;
    hole->simplices[hole->count++] = *e;
    hole->cost += self->costs.items[*e];
    hole->worst = fmax(hole->worst, self->costs.items[*e]);
  }
  if (hole->worst < GOOD) return false;
  for (int i = 0; i < hole->count; i++)
    hole->volume += (self->corners == 4 ? 6 : 2) *
                    wadg_simplex_measure(self->patch->points.items, self->corners - 1,
                                         self->patch->simplices.items[hole->simplices[i]].corners);
  return true;
}

/* The simplex that joins the apex to one face of the cavity, unless the apex is in that face. */
static bool join(const improver *self, const cavity *hole, int face, int apex, labelled *joined) {
  *joined = self->patch->simplices.items[hole->simplices[face / hole->inner_count]];
  if (place_of(self, joined, apex) >= 0) return false;
  joined->corners[place_of(self, joined, hole->inner[face % hole->inner_count])] = apex;
  return true;
}

/* Infinite if it is above `limit`, or if the simplices would overlap and so have more volume. */
static double cost_with(const improver *self, const cavity *hole, int apex, double limit) {
  double cost = 0, filled = 0, volume = 0;
  labelled joined;
  for (int face = 0; face < hole->count * hole->inner_count; face++) {
    if (!join(self, hole, face, apex, &joined)) continue;
    cost += cost_of(self, joined.corners, &volume);
    filled += volume;
    if (cost > fmin(limit, 1e29) || filled > (1 + 1e-10) * hole->volume) return INFINITY;
  }
  return cost;
}

/* Moves the spare point, which is the last, downhill. Returns the cavity's cost with it. */
static double settle_apex(improver *self, const cavity *hole, double reach, double limit) {
  const int apex = (int)self->vertices.count - 1, dimension = self->corners - 1;
  double *x = self->patch->points.items[apex].at, cost = cost_with(self, hole, apex, limit);
  for (int round = 0; round < 3 && isfinite(cost); round++) {
    const model_point start = self->patch->points.items[apex];
    double slope[3] = {0};
    for (int d = 0; d < dimension; d++) {
      x[d] += 1e-4 * reach;
      slope[d] = cost_with(self, hole, apex, INFINITY) - cost;
      x[d] = start.at[d];
    }
    const double steepness = wadg_distance(3, slope, (double[3]){0}), before = cost;
    for (int tries = 0; tries < 4 && cost == before && isnormal(steepness); tries++) {
      for (int d = 0; d < dimension; d++) x[d] = start.at[d] - reach * slope[d] / steepness;
      cost = fmin(cost, cost_with(self, hole, apex, cost));
      if (cost == before) reach /= 2.5;
    }
    if (cost == before) self->patch->points.items[apex] = start;
    if (cost > (1 - LEAST_SAVING) * before) break;
  }
  return cost;
}

/* Starts the spare point at the vertex that it would replace, or in the middle of the cavity. */
static double try_new_apex(improver *self, const cavity *hole, double limit) {
  const int apex = (int)self->vertices.count - 1;
  model_point *points = self->patch->points.items, middle = {{0}};
  const double *origin = points[hole->inner[0]].at;
  double size = 0, reach = 0;
  const int total = hole->count * self->corners;
  for (int i = 0; i < total; i++) {
    const int corner =
        self->patch->simplices.items[hole->simplices[i / self->corners]].corners[i % self->corners];
    for (int d = 0; d < 3; d++) middle.at[d] += (points[corner].at[d] - origin[d]) / total;
    size += self->vertices.items[corner].size / total;
    reach += 0.15 * wadg_distance(3, points[corner].at, origin) / total;
  }
  self->vertices.items[apex].size =
      hole->inner_count == 1 ? self->vertices.items[hole->inner[0]].size : size;
  for (int d = 0; d < 3; d++) points[apex].at[d] = origin[d] + middle.at[d];
  if (hole->inner_count > 1) return settle_apex(self, hole, reach, 2 * limit);
  if (isinf(cost_with(self, hole, apex, hole->cost))) points[apex] = points[hole->inner[0]];
  return settle_apex(self, hole, reach, INFINITY);
}

static wadg_status attach(improver *self, int e, wadg_error *error) {
  const int *corners = self->patch->simplices.items[e].corners;
  APPEND(self->costs, cost_of(self, corners, &(double){0}));
  for (int i = 0; i < self->corners; i++) {
    APPEND(self->vertices.items[corners[i]].simplices, e);
    self->vertices.items[corners[i]].is_awake = true;
  }
  return WADG_OK;
}

static void detach(improver *self, int e) {
  labelled *simplex = &self->patch->simplices.items[e];
  for (int i = 0; i < self->corners; i++) {
    int_list *around = &self->vertices.items[simplex->corners[i]].simplices;
    int *found = around->items;
    while (*found != e) found++;
    *found = around->items[--around->count];
  }
  simplex->label = -1;
}

static wadg_status add_spare_point(improver *self, wadg_error *error) {
  APPEND(self->patch->points, (model_point){{0}});
  APPEND(self->vertices, (vertex_state){0});
  return WADG_OK;
}

static void move_vertex(improver *self, const cavity *hole) {
  model_point *points = self->patch->points.items;
  points[hole->inner[0]] = points[self->vertices.count - 1];
  for (int i = 0; i < hole->count; i++) {
    const int *corners = self->patch->simplices.items[hole->simplices[i]].corners;
    self->costs.items[hole->simplices[i]] = cost_of(self, corners, &(double){0});
    for (int v = 0; v < self->corners; v++) self->vertices.items[corners[v]].is_awake = true;
  }
}

static wadg_status refill(improver *self, const cavity *hole, int apex, wadg_error *error) {
  labelled joined;
  for (int face = 0; face < hole->count * hole->inner_count; face++) {
    if (!join(self, hole, face, apex, &joined)) continue;
    APPEND(self->patch->simplices, joined);
    WADG_TRY(attach(self, (int)self->patch->simplices.count - 1, error));
  }
  for (int i = 0; i < hole->count; i++) detach(self, hole->simplices[i]);
  return apex == (int)self->vertices.count - 1 ? add_spare_point(self, error) : WADG_OK;
}

static int add_once(int *list, int count, int item) {
  for (int i = 0; i < count; i++)
    if (list[i] == item) return count;
  list[count] = item;
  return count + 1;
}

/* The cavity's vertices, with the inner ones first. */
static int list_vertices(const improver *self, const cavity *hole, int vertices[4 * MOST_AROUND]) {
  int count = hole->inner_count;
  memcpy(vertices, hole->inner, count * sizeof *vertices);
  for (int i = 0; i < hole->count; i++)
    for (int v = 0; v < self->corners; v++)
      count =
          add_once(vertices, count, self->patch->simplices.items[hole->simplices[i]].corners[v]);
  return count;
}

static wadg_status improve_around(improver *self, const int *inner, int count, wadg_error *error) {
  cavity hole;
  if (!open_cavity(self, inner, count, &hole)) return WADG_OK;
  int vertices[4 * MOST_AROUND], best = -1;
  /* Across a face, both vertices give the same simplices. */
  const int total = list_vertices(self, &hole, vertices) - (count == self->corners - 1);
  double least = (1 - LEAST_SAVING) * hole.cost;
  for (int i = count; i < total; i++) {
    const double cost = cost_with(self, &hole, vertices[i], least);
    if (cost < least) least = cost, best = vertices[i];
  }
  if (count < 3 && try_new_apex(self, &hole, least) < least) {
    best = (int)self->vertices.count - 1;
    if (count == 1) return move_vertex(self, &hole), WADG_OK;
  }
  return best < 0 ? WADG_OK : refill(self, &hole, best, error);
}

static bool is_facet(const improver *self, const int corners[3]) {
  const vertex_record wanted = wadg_vertex_record(3, corners, 0);
  return wadg_find_record(self->facets, self->patch->facets.count, &wanted);
}

/* An edge or a face is left to the last of its vertices. A change wakes them all. */
static wadg_status visit_vertex(improver *self, int vertex, wadg_error *error) {
  if (vertex >= self->patch->fixed_count) WADG_TRY(improve_around(self, &vertex, 1, error));
  cavity ball;
  int others[4 * MOST_AROUND];
  if (!open_cavity(self, &vertex, 1, &ball)) return WADG_OK;
  const int count = list_vertices(self, &ball, others);
  for (int i = 1; i < count; i++) {
    if (others[i] > vertex) continue;
    if (!find_edge(self, vertex, others[i]))
      WADG_TRY(improve_around(self, (int[]){vertex, others[i]}, 2, error));
  }
  for (int i = 0; self->corners == 4 && i < 4 * ball.count; i++) {
    const labelled *simplex = &self->patch->simplices.items[ball.simplices[i / 4]];
    const int face[3] = {simplex->corners[i % 4], simplex->corners[(i + 1) % 4],
                         simplex->corners[(i + 2) % 4]};
    if (simplex->label >= 0 && self->costs.items[ball.simplices[i / 4]] >= GOOD &&
        WADG_MAX(face[0], WADG_MAX(face[1], face[2])) == vertex && !is_facet(self, face))
      WADG_TRY(improve_around(self, face, 3, error));
  }
  return WADG_OK;
}

static wadg_status fix_edge(improver *self, const model_piece *facet, int edge, wadg_error *error) {
  const int ends[2] = {facet->corners[edge], facet->corners[(edge + 1) % self->patch->dimension]};
  if (find_edge(self, ends[0], ends[1])) return WADG_OK;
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
    double size = INFINITY;
    own->label_at(own, wadg_middle_of(own->points.items, self->corners, simplex->corners).at,
                  &size);
    for (int i = 0; i < self->corners; i++) {
      vertex_state *vertex = &self->vertices.items[simplex->corners[i]];
      vertex->size = fmin(vertex->size, size);
    }
  }
  return WADG_OK;
}

wadg_status wadg_improve_patch(patch *own, wadg_error *error) {
  WADG_CLEANUP(release) improver self = {.patch = own, .corners = own->dimension + 1};
  WADG_TRY(find_sizes(&self, error));
  WADG_TRY(fix_facets(&self, error));
  WADG_TRY(add_spare_point(&self, error));
  for (int e = 0; e < (int)own->simplices.count; e++) WADG_TRY(attach(&self, e, error));
  for (int sweep = 0; sweep < MOST_SWEEPS; sweep++)
    for (int v = 0; v < (int)self.vertices.count; v++) {
      if (!self.vertices.items[v].is_awake) continue;
      self.vertices.items[v].is_awake = false;
      WADG_TRY(visit_vertex(&self, v, error));
    }
  size_t kept = 0;
  FOR_EACH_IN (simplex, own->simplices)
    if (simplex->label >= 0) own->simplices.items[kept++] = *simplex;
  own->simplices.count = kept;
  return WADG_OK;
}
