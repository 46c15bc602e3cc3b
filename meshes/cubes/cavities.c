/* Finds cavities in a patch, and fills them again. */
#include "improver.h"

static bool has_all(const improver *self, int e, const int *vertices, int count) {
  for (int i = 0; i < count; i++)
    if (wadg_corner_of(self, wadg_simplex(self, e), vertices[i]) < 0) return false;
  return true;
}

bool wadg_open_cavity(const improver *self, const int *inner, int count, cavity *hole) {
  hole->count = hole->face_count = 0;
  FOR_EACH_IN (e, self->vertices.items[inner[0]].simplices) {
    if (!has_all(self, *e, inner + 1, count - 1)) continue;
    if (hole->count == MOST_AROUND) return false;
    hole->simplices[hole->count++] = *e;
    for (int i = 0; i < count; i++)
      hole->faces[hole->face_count++] =
          (simplex_face){*e, wadg_corner_of(self, wadg_simplex(self, *e), inner[i])};
  }
  return true;
}

static labelled join(const improver *self, simplex_face face, int apex) {
  labelled joined = *wadg_simplex(self, face.simplex);
  joined.corners[face.corner] = apex;
  return joined;
}

/* The simplex across a face, or -1 at a facet. */
static int simplex_across(const improver *self, simplex_face face) {
  int vertices[3] = {0};
  for (int i = 1; i < self->corners; i++)
    vertices[i - 1] = wadg_simplex(self, face.simplex)->corners[(face.corner + i) % self->corners];
  if (wadg_is_facet(self, vertices)) return -1;
  FOR_EACH_IN (e, self->vertices.items[vertices[0]].simplices)
    if (*e != face.simplex && has_all(self, *e, vertices, self->corners - 1)) return *e;
  return -1;
}

/* A cavity that grows. For each face, it has the simplex beyond and the cost of joining it. */
typedef struct {
  cavity hole;
  int beyond[3 * MOST_AROUND];
  double costs[3 * MOST_AROUND];
} digging;

static void take_in(const improver *self, int e, digging *site) {
  cavity *hole = &site->hole;
  for (int f = hole->face_count - 1; f >= 0; f--) {
    if (site->beyond[f] != e) continue;
    const int last = --hole->face_count;
    hole->faces[f] = hole->faces[last];
    site->beyond[f] = site->beyond[last], site->costs[f] = site->costs[last];
  }
  double before = 0, after = 0;
  wadg_cost_of_simplex(self, wadg_simplex(self, e)->corners, &before);
  for (int corner = 0; corner < self->corners; corner++) {
    const simplex_face face = {e, corner};
    const int other = simplex_across(self, face), f = hole->face_count;
    bool is_inner = false;
    for (int i = 0; i < hole->count; i++) is_inner |= hole->simplices[i] == other;
    if (is_inner) continue;
    const double cost =
        wadg_cost_of_simplex(self, join(self, face, wadg_spare_point(self)).corners, &after);
    hole->faces[hole->face_count++] = face;
    site->beyond[f] = other, site->costs[f] = before * after > 0 ? cost : INFINITY;
  }
  hole->simplices[hole->count++] = e;
}

/* The cavity grows through its dearest face, and the size that saves most is kept. */
bool wadg_dig_cavity(const improver *self, int simplex, cavity *hole) {
  enum { LARGEST = 24 };
  digging site;
  site.hole.count = site.hole.face_count = 0;
  double least = INFINITY;
  for (int next = simplex; next >= 0 && site.hole.count < LARGEST;) {
    take_in(self, next, &site);
    double change = -wadg_cost_of_cavity(self, &site.hole), dearest = 0;
    next = -1;
    for (int f = 0; f < site.hole.face_count; f++) {
      if (isinf(site.costs[f]) && site.beyond[f] < 0) return isfinite(least);
      change += site.costs[f];
      if (site.beyond[f] >= 0 && site.costs[f] > dearest)
        dearest = site.costs[f], next = site.beyond[f];
    }
    if (change < least) least = change, *hole = site.hole;
  }
  return isfinite(least);
}

double wadg_cost_of_cavity(const improver *self, const cavity *hole) {
  double cost = 0;
  for (int i = 0; i < hole->count; i++) cost += self->weights.items[hole->simplices[i]].cost;
  return cost;
}

/* Simplices that overlap have more volume than their cavity. */
double wadg_cost_with_apex(const improver *self, const cavity *hole, int apex, double limit) {
  double cost = 0, room = 0, volume = 0;
  for (int i = 0; i < hole->count; i++)
    room += (1 + 1e-10) * self->weights.items[hole->simplices[i]].volume;
  for (const simplex_face *face = hole->faces; face < hole->faces + hole->face_count; face++) {
    if (wadg_corner_of(self, wadg_simplex(self, face->simplex), apex) >= 0) continue;
    cost += wadg_cost_of_simplex(self, join(self, *face, apex).corners, &volume);
    room -= fabs(volume);
    if (cost > fmin(limit, FLAT_COST / 2) || room < 0) return INFINITY;
  }
  return cost;
}

void wadg_weigh_simplex(improver *self, int e) {
  const int *corners = wadg_simplex(self, e)->corners;
  simplex_weight *weight = &self->weights.items[e];
  weight->cost = wadg_cost_of_simplex(self, corners, &weight->volume);
  weight->volume = fabs(weight->volume);
  for (int i = 0; i < self->corners; i++) self->vertices.items[corners[i]].is_awake = true;
}

wadg_status wadg_attach_simplex(improver *self, int e, wadg_error *error) {
  APPEND(self->weights, (simplex_weight){0});
  wadg_weigh_simplex(self, e);
  for (int i = 0; i < self->corners; i++)
    APPEND(self->vertices.items[wadg_simplex(self, e)->corners[i]].simplices, e);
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

wadg_status wadg_add_spare_point(improver *self, wadg_error *error) {
  APPEND(self->patch->points, (model_point){{0}});
  APPEND(self->vertices, (vertex_state){0});
  return WADG_OK;
}

wadg_status wadg_refill_cavity(improver *self, const cavity *hole, int apex, wadg_error *error) {
  for (const simplex_face *face = hole->faces; face < hole->faces + hole->face_count; face++) {
    if (wadg_corner_of(self, wadg_simplex(self, face->simplex), apex) >= 0) continue;
    const labelled joined = join(self, *face, apex);
    APPEND(self->patch->simplices, joined);
    WADG_TRY(wadg_attach_simplex(self, (int)self->patch->simplices.count - 1, error));
  }
  for (int i = 0; i < hole->count; i++) detach(self, hole->simplices[i]);
  return apex == wadg_spare_point(self) ? wadg_add_spare_point(self, error) : WADG_OK;
}
