/* Sorts the elements into levels by the time that a wave takes to cross each. The result depends
   on the mesh, the materials and the flux, and not on the ranks or the device. */
#include "mesh/costs.h"
#include "stepping.h"

/* Costs as measured on a CPU, with a planar element's stage as 1. A face between levels costs this
   at each step of its finer side. */
static const double FACE_COST = 0.35, LEVEL_COST = 16;
/* The least predicted speed-up for which levels are used. The prediction is no more accurate. */
static const double LEAST_GAIN = 1.1;

/* A face or facet of an element. At a wall the element is its own neighbour. */
typedef struct {
  int neighbor;
  short gap;   /* the most that their levels may differ by */
  short space; /* of its traces */
} element_link;

typedef struct {
  int count;
  double *octaves; /* log2 of each element's travel time over the shortest */
  double *costs;   /* of each element's stage */
  double face_costs[MOST_SPACES];
  element_link *links;
  int *first_link, *waiting, *levels;
} sorter;

#define FOR_EACH_LINK(link, self, e)                                                               \
  for (const element_link *link = (self)->links + (self)->first_link[e];                           \
       (link) < (self)->links + (self)->first_link[(e) + 1]; (link)++)

/* A hexahedron's face is a smaller part of it as the order rises. */
static double face_cost(const wadg_engine *engine, int space) {
  if (engine->mesh->shapes)
    return FACE_COST * engine->spaces[space].face_size / engine->spaces[1].face_size;
  return engine->mesh->shape == WADG_HEX ? 1.0 / (engine->order + 1) : FACE_COST;
}

/* The flux of a cut element may be nearly central, whatever tau is. */
static wadg_status find_link(const wadg_engine *engine, int own, int face, element_link *link,
                             wadg_error *error) {
  const int other = wadg_element_across(engine->mesh, face);
  *link = (element_link){other, MOST_GAP, (short)wadg_space_of_face(engine, face)};
  if (other == own || !(engine->survey[own].is_cut || engine->survey[other].is_cut)) return WADG_OK;
  for (int family = 0; family < engine->equation.families; family++) {
    flux_choice flux;
    WADG_TRY(wadg_choose_flux(engine, face, family, &flux, error));
    if (flux.tau < WADG_LEAST_DAMPING && isnormal(flux.own + flux.other)) link->gap = 0;
  }
  return WADG_OK;
}

static wadg_status list_links(wadg_engine *engine, sorter *self, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  WADG_ALLOCATE_IN(&engine->passing, self->links, wadg_first_facet(mesh) + mesh->facet_count);
  WADG_ALLOCATE_IN(&engine->passing, self->first_link, self->count + 1);
  FOR_EACH_SPACE (s, engine) self->face_costs[s] = face_cost(engine, s);
  for (int e = 0, listed = 0; e < self->count; self->first_link[++e] = listed)
    FOR_EACH_FACE_OF (face, mesh, e)
      WADG_TRY(find_link(engine, e, face, &self->links[listed++], error));
  return WADG_OK;
}

/* The finest step is `slack` octaves shorter than it need be, which moves the levels' bounds. Each
   level in turn then pulls its neighbours down to within their gaps. */
static void sort_elements(sorter *self, double slack, int most) {
  int *levels = self->levels;
  for (int e = 0; e < self->count; e++) levels[e] = (int)fmin(self->octaves[e] + slack, most - 1);
  for (int level = 0; level < most - 1; level++) {
    int waiting = 0;
    for (int e = 0; e < self->count; e++)
      if (levels[e] == level) self->waiting[waiting++] = e;
    while (waiting) {
      const int e = self->waiting[--waiting];
      FOR_EACH_LINK (link, self, e) {
        const int other = link->neighbor;
        if (levels[other] <= level + link->gap) continue;
        levels[other] = level + link->gap;
        if (levels[other] == level) self->waiting[waiting++] = other;
      }
    }
  }
}

/* costs[top] is the work in unit time if no level is above `top`. */
static void weigh_levels(const sorter *self, double slack, double costs[WADG_MAX_LEVELS]) {
  double elements[WADG_MAX_LEVELS] = {0}, faces[WADG_MAX_LEVELS] = {0}, above = 0, below = 0;
  for (int e = 0; e < self->count; e++) {
    const double cost = self->costs[e];
    elements[self->levels[e]] += cost, above += cost;
    FOR_EACH_LINK (link, self, e)
      if (self->levels[link->neighbor] > self->levels[e])
        faces[self->levels[e]] += self->face_costs[link->space];
  }
  const double launches = fmin(LEVEL_COST, self->count / 32.0);
  for (int top = 0; top < WADG_MAX_LEVELS; top++) {
    costs[top] = exp2(slack) * (below + ldexp(above + launches, -top));
    below += ldexp(elements[top] + faces[top] + launches, -top);
    above -= elements[top];
  }
}

/* The part of the cost that depends on an element's level; infinite if a gap is too wide. */
static double cost_around(const sorter *self, int e) {
  const int own = self->levels[e];
  double cost = ldexp(self->costs[e], -own);
  FOR_EACH_LINK (link, self, e) {
    const int other = self->levels[link->neighbor];
    if (abs(other - own) > link->gap) return INFINITY;
    if (other != own) cost += ldexp(self->face_costs[link->space], -WADG_MIN(own, other));
  }
  return cost;
}

/* An element among finer ones is cheaper at their step. It is also the first to be unstable. */
static void absorb_islands(sorter *self) {
  enum { SWEEPS = 3 };
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int e = 0; e < self->count; e++) {
      if (!self->levels[e]) continue;
      const double before = cost_around(self, e);
      self->levels[e]--;
      if (cost_around(self, e) >= before) self->levels[e]++;
    }
}

/* An element's spectral radius depends partly on its neighbours, so the most restrictive elements
   allow a longer global step if their neighbours are less so. Returns the mesh's estimated radius
   as a fraction of those elements' own. */
static double global_rate(const sorter *self) {
  const double share_of_neighbors = 0.4;
  double most = 0;
  for (int e = 0; e < self->count; e++) {
    double rate = (1 - share_of_neighbors) * exp2(-self->octaves[e]);
    const int faces = self->first_link[e + 1] - self->first_link[e];
    FOR_EACH_LINK (link, self, e)
      rate += share_of_neighbors * exp2(-self->octaves[link->neighbor]) / faces;
    most = fmax(most, rate);
  }
  return most;
}

/* Leaves the best levels in the sorter, and returns their predicted speed-up. */
static double choose_levels(sorter *self, int most) {
  enum { SLACKS = 8 };
  double global = 0, least = INFINITY, best_slack = 0;
  int best_top = 0;
  for (int i = 0; i < SLACKS; i++) {
    /* The offset avoids round ratios, at which rounding would decide a regular mesh's levels. */
    const double slack = (i + 0.01) / SLACKS;
    double costs[WADG_MAX_LEVELS];
    sort_elements(self, slack, most);
    weigh_levels(self, slack, costs);
    if (i == 0) global = costs[0] * global_rate(self);
    /* One more level must save 2%, for its memory and for the longer time between outputs. */
    for (int top = 0; top < most; top++)
      if (costs[top] < (top > best_top ? 0.98 : 1) * least)
        least = costs[top], best_slack = slack, best_top = top;
  }
  double costs[WADG_MAX_LEVELS];
  sort_elements(self, best_slack, best_top + 1);
  absorb_islands(self);
  weigh_levels(self, best_slack, costs);
  if (global >= LEAST_GAIN * costs[best_top]) return global / costs[best_top];
  memset(self->levels, 0, self->count * sizeof *self->levels);
  return 1;
}

static wadg_status find_levels(wadg_engine *engine, int most, int *levels, wadg_error *error) {
  const int count = engine->mesh->element_count;
  sorter self = {count, NULL, NULL, {0}, NULL, NULL, NULL, levels};
  WADG_ALLOCATE_IN(&engine->passing, self.octaves, count);
  WADG_ALLOCATE_IN(&engine->passing, self.costs, count);
  WADG_ALLOCATE_IN(&engine->passing, self.waiting, count);
  double *octaves = self.octaves;
  WADG_TRY(wadg_travel_times(engine->mesh, engine->speeds, octaves, error));
  for (int e = 0; engine->mesh->shapes && e < count; e++)
    octaves[e] *= wadg_shape_step(engine->mesh->shapes[e], engine->order);
  double shortest = INFINITY;
  for (int e = 0; e < count; e++) shortest = fmin(shortest, octaves[e]);
  if (!isnormal(shortest)) return WADG_OK; /* the estimate of the step will say why */
  for (int e = 0; e < count; e++) octaves[e] = log2(octaves[e] / shortest);
  for (int e = 0; e < count; e++) self.costs[e] = wadg_cost_of(engine, wadg_kind_of(engine, e));
  WADG_TRY(list_links(engine, &self, error));
  engine->found.local_gain = choose_levels(&self, most);
  return WADG_OK;
}

static wadg_status decide(wadg_engine *engine, wadg_error *error) {
  const int most = engine->method.most_levels ? engine->method.most_levels : WADG_MAX_LEVELS;
  WADG_ALLOCATE_IN(&engine->lasting, engine->level_of, engine->mesh->element_count);
  engine->found.local_gain = 1;
  return engine->ranks.own == 0 && most > 1 && engine->method.tau >= WADG_LEAST_DAMPING
             ? find_levels(engine, most, engine->level_of, error)
             : WADG_OK;
}

/* Rank 0 decides for all, since the ranks' maths libraries may round differently. */
wadg_status wadg_assign_levels(wadg_engine *engine, wadg_error *error) {
  const int count = engine->mesh->element_count;

  WADG_ON_ALL(decide(engine, error));
  int *levels = engine->level_of;
  if (!engine->method.is_fast) memset(levels, 0, count * sizeof *levels);
  wadg_send_to_all(engine, levels, count * sizeof *levels);
  wadg_send_to_all(engine, &engine->found.local_gain, sizeof engine->found.local_gain);
  for (int e = 0; e < count; e++)
    engine->level_count = WADG_MAX(engine->level_count, levels[e] + 1);
  wadg_pool_empty(&engine->passing);
  return WADG_OK;
}
