/* Chooses the cavities and their apexes. Around a vertex, the spare point as apex moves it, and
   another vertex removes it. Around an edge or a face, another vertex swaps it. */
#include "improver.h"

/* Simplices that cost less than the first are left alone. Those above the second get a new vertex
   if that helps. */
static const double GOOD = 2.5, POOR = 10;

static void release(improver *self) {
  FOR_EACH_IN (vertex, self->vertices) free(vertex->simplices.items), free(vertex->edges.items);
  free(self->vertices.items);
  free(self->weights.items);
  free(self->facets);
}

static bool opens_with_gain(const improver *self, const int *inner, int count, cavity *hole) {
  if (!wadg_open_cavity(self, inner, count, hole)) return false;
  for (int i = 0; i < hole->count; i++)
    if (self->weights.items[hole->simplices[i]].cost >= GOOD) return true;
  return false;
}

/* Moves the spare point downhill. Returns the cavity's cost with it. */
static double settle_apex(improver *self, const cavity *hole, double reach) {
  const int apex = wadg_spare_point(self), dimension = self->corners - 1;
  double *x = self->patch->points.items[apex].at,
         cost = wadg_cost_with_apex(self, hole, apex, INFINITY);
  for (int round = 0; round < 3 && isfinite(cost); round++) {
    const model_point start = self->patch->points.items[apex];
    double slope[3] = {0};
    for (int d = 0; d < dimension; d++) {
      x[d] += 1e-4 * reach;
      slope[d] = wadg_cost_with_apex(self, hole, apex, INFINITY) - cost;
      x[d] = start.at[d];
    }
    const double steepness = wadg_distance(3, slope, (double[3]){0}), before = cost;
    for (int tries = 0; tries < 4 && cost == before && isnormal(steepness); tries++) {
      for (int d = 0; d < dimension; d++) x[d] = start.at[d] - reach * slope[d] / steepness;
      cost = fmin(cost, wadg_cost_with_apex(self, hole, apex, cost));
      if (cost == before) reach /= 2.5;
    }
    if (cost == before) self->patch->points.items[apex] = start;
    if (cost > (1 - LEAST_SAVING) * before) break;
  }
  return cost;
}

/* The first step of a search near a simplex. */
static double reach_of(const improver *self, int e) {
  const int *corners = wadg_simplex(self, e)->corners;
  double sum = 0;
  for (int i = 0; i < self->corners; i++)
    sum += wadg_simplex_measure(self->patch->points.items, 1,
                                (int[]){corners[i], corners[(i + 1) % self->corners]});
  return 0.1 * sum / self->corners;
}

static int add_once(int *list, int count, int item) {
  for (int i = 0; i < count; i++)
    if (list[i] == item) return count;
  list[count] = item;
  return count + 1;
}

/* Adds the cavity's vertices to the `count` that are listed. */
static int list_vertices(const improver *self, const cavity *hole, int count,
                         int vertices[4 * MOST_AROUND]) {
  for (int i = 0; i < hole->count; i++)
    for (int v = 0; v < self->corners; v++)
      count = add_once(vertices, count, wadg_simplex(self, hole->simplices[i])->corners[v]);
  return count;
}

/* Returns the cavity's own vertex that makes it cheapest, or -1 if none gets it below `least`. */
static int choose_apex(const improver *self, const cavity *hole, const int *inner, int count,
                       double *least) {
  int vertices[4 * MOST_AROUND], best = -1;
  memcpy(vertices, inner, count * sizeof *inner);
  /* Across a face, both vertices give the same simplices. */
  const int total = list_vertices(self, hole, count, vertices) - (count == self->corners - 1);
  for (int i = count; i < total; i++) {
    const double cost = wadg_cost_with_apex(self, hole, vertices[i], *least);
    if (cost < *least) *least = cost, best = vertices[i];
  }
  return best;
}

static wadg_status try_swap(improver *self, const int *inner, int count, wadg_error *error) {
  cavity hole;
  if (!opens_with_gain(self, inner, count, &hole)) return WADG_OK;
  double least = (1 - LEAST_SAVING) * wadg_cost_of_cavity(self, &hole);
  const int apex = choose_apex(self, &hole, inner, count, &least);
  return apex < 0 ? WADG_OK : wadg_refill_cavity(self, &hole, apex, error);
}

static wadg_status try_move(improver *self, int vertex, wadg_error *error) {
  cavity hole;
  if (!opens_with_gain(self, &vertex, 1, &hole)) return WADG_OK;
  double least = (1 - LEAST_SAVING) * wadg_cost_of_cavity(self, &hole);
  const int apex = choose_apex(self, &hole, &vertex, 1, &least), spare = wadg_spare_point(self);
  model_point *points = self->patch->points.items;
  points[spare] = points[vertex];
  self->vertices.items[spare].size = self->vertices.items[vertex].size;
  if (settle_apex(self, &hole, reach_of(self, hole.simplices[0])) >= least)
    return apex < 0 ? WADG_OK : wadg_refill_cavity(self, &hole, apex, error);
  points[vertex] = points[spare];
  for (int i = 0; i < hole.count; i++) wadg_weigh_simplex(self, hole.simplices[i]);
  return WADG_OK;
}

/* The point at a height over the middle of a face, on its simplex's side. */
static model_point point_over(const improver *self, const int *face, int opposite, double height) {
  const model_point *points = self->patch->points.items;
  model_point middle = wadg_middle_of(points, self->corners - 1, face);
  double edges[2][3] = {{0}, {0, 0, 1}}, normal[3], side = 0;
  for (int i = 0; i < 3 * (self->corners - 2); i++)
    edges[i / 3][i % 3] = points[face[i / 3 + 1]].at[i % 3] - points[face[0]].at[i % 3];
  for (int d = 0; d < 3; d++) {
    normal[d] = edges[0][(d + 1) % 3] * edges[1][(d + 2) % 3] -
                edges[0][(d + 2) % 3] * edges[1][(d + 1) % 3];
    side += normal[d] * (points[opposite].at[d] - middle.at[d]);
  }
  const double scale = copysign(height, side) / wadg_distance(3, normal, (double[3]){0});
  for (int d = 0; d < 3; d++) middle.at[d] += scale * normal[d];
  return middle;
}

/* A new vertex is tried over each face. A curved facet needs one well above its middle. */
static wadg_status try_insertion(improver *self, int e, wadg_error *error) {
  const labelled simplex = *wadg_simplex(self, e);
  const int spare = wadg_spare_point(self);
  const double reach = reach_of(self, e);
  model_point *apex = &self->patch->points.items[spare], best_apex = {{0}};
  cavity hole, best = {.count = 0};
  double most = 0;
  self->vertices.items[spare].size = self->vertices.items[simplex.corners[0]].size;
  for (int i = 0; i < 2 * self->corners; i++) {
    int face[3] = {0};
    for (int v = 1; v < self->corners; v++)
      face[v - 1] = simplex.corners[(i / 2 + v) % self->corners];
    if (i % 2 && !wadg_is_facet(self, face)) continue;
    *apex = point_over(self, face, simplex.corners[i / 2], (i % 2 ? 6.5 : 4) * reach);
    if (!wadg_dig_cavity(self, e, &hole)) continue;
    const double before = (1 - LEAST_SAVING) * wadg_cost_of_cavity(self, &hole);
    if (isinf(wadg_cost_with_apex(self, &hole, spare, 1.5 * before))) continue;
    const double saving = before - settle_apex(self, &hole, reach);
    if (saving > most) most = saving, best = hole, best_apex = *apex;
  }
  *apex = best_apex;
  return best.count ? wadg_refill_cavity(self, &best, spare, error) : WADG_OK;
}

static wadg_status split_if_long(improver *self, const int ends[2], wadg_error *error) {
  const int spare = wadg_spare_point(self);
  model_point *points = self->patch->points.items;
  vertex_state *vertices = self->vertices.items;
  const double between = 2 / (1 / vertices[ends[0]].size + 1 / vertices[ends[1]].size);
  points[spare] = wadg_middle_of(points, 2, ends);
  vertices[spare].size = wadg_size_in(self->patch, points[spare]);
  cavity hole;
  if (wadg_simplex_measure(points, 1, ends) <
          (self->corners == 4 ? 2 : 1.6) * fmin(between, vertices[spare].size) ||
      isinf(vertices[spare].size) || wadg_find_edge(self, ends[0], ends[1]) ||
      !wadg_open_cavity(self, ends, 2, &hole) || !hole.count)
    return WADG_OK;
  return wadg_refill_cavity(self, &hole, spare, error);
}

/* Gmsh leaves a fine zone too coarse if it is small, or near the facets. */
static wadg_status split_long_edges(improver *self, wadg_error *error) {
  for (int e = 0, count = (int)self->patch->simplices.count; e < count; e++) {
    const int *corners = wadg_simplex(self, e)->corners;
    int longest[2] = {corners[0], corners[1]};
    for (int i = 0; i < self->corners * self->corners; i++) {
      const int ends[2] = {corners[i / self->corners], corners[i % self->corners]};
      if (wadg_simplex_measure(self->patch->points.items, 1, ends) >
          wadg_simplex_measure(self->patch->points.items, 1, longest))
        memcpy(longest, ends, sizeof ends);
    }
    if (wadg_simplex(self, e)->label >= 0) WADG_TRY(split_if_long(self, longest, error));
  }
  return WADG_OK;
}

static bool is_last_of(int vertex, const int *corners, int count) {
  for (int i = 0; i < count; i++)
    if (corners[i] > vertex) return false;
  return true;
}

static bool costs_over(const improver *self, int e, double cost) {
  return wadg_simplex(self, e)->label >= 0 && self->weights.items[e].cost >= cost;
}

/* An edge, a face or a simplex is left to the last of its vertices. A change wakes them all. */
static wadg_status visit_vertex(improver *self, int vertex, bool inserts, wadg_error *error) {
  if (vertex >= self->patch->fixed_count) WADG_TRY(try_move(self, vertex, error));
  cavity ball;
  int others[4 * MOST_AROUND] = {vertex};
  if (!opens_with_gain(self, &vertex, 1, &ball)) return WADG_OK;
  const int count = list_vertices(self, &ball, 1, others);
  for (int i = 1; i < count; i++)
    if (others[i] < vertex && !wadg_find_edge(self, vertex, others[i]))
      WADG_TRY(try_swap(self, (int[]){vertex, others[i]}, 2, error));
  for (int i = 0; self->corners == 4 && i < 4 * ball.count; i++) {
    const int e = ball.simplices[i / 4], *corners = wadg_simplex(self, e)->corners,
              face[3] = {corners[i % 4], corners[(i + 1) % 4], corners[(i + 2) % 4]};
    if (costs_over(self, e, GOOD) && corners[(i + 3) % 4] != vertex &&
        is_last_of(vertex, face, 3) && !wadg_is_facet(self, face))
      WADG_TRY(try_swap(self, face, 3, error));
  }
  for (const int *e = ball.simplices; inserts && e < ball.simplices + ball.count; e++)
    if (costs_over(self, *e, POOR) &&
        is_last_of(vertex, wadg_simplex(self, *e)->corners, self->corners))
      WADG_TRY(try_insertion(self, *e, error));
  return WADG_OK;
}

wadg_status wadg_improve_patch(patch *own, wadg_error *error) {
  enum { SPLITS = 12, SWEEPS_WITHOUT_INSERTION = 2, SWEEPS = 14 };
  WADG_CLEANUP(release) improver self = {.patch = own, .corners = own->dimension + 1};
  WADG_TRY(wadg_improver_start(&self, error));
  WADG_TRY(wadg_add_spare_point(&self, error));
  for (int e = 0; e < (int)own->simplices.count; e++)
    WADG_TRY(wadg_attach_simplex(&self, e, error));
  for (int round = 0; own->seeds.count && round < SPLITS; round++)
    WADG_TRY(split_long_edges(&self, error));
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int v = 0; v < wadg_spare_point(&self); v++) {
      if (!self.vertices.items[v].is_awake && sweep != SWEEPS_WITHOUT_INSERTION) continue;
      self.vertices.items[v].is_awake = false;
      WADG_TRY(visit_vertex(&self, v, sweep >= SWEEPS_WITHOUT_INSERTION, error));
    }
  size_t kept = 0;
  FOR_EACH_IN (simplex, own->simplices)
    if (simplex->label >= 0) own->simplices.items[kept++] = *simplex;
  own->simplices.count = kept;
  return WADG_OK;
}
