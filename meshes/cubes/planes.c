/* Chooses the grid's planes. One in a flat surface lets cubes reach it, and one just beyond a
   curved body keeps its shell thin. But each adds cubes across the whole model, and may make them
   thin. */
#include "plan.h"

typedef struct {
  double at, saving; /* of work, if there is a plane */
  bool is_exact;     /* it is in a surface */
  /* The least work up to a plane here, and the candidate before it that gives that. */
  double work;
  int previous;
} candidate;
typedef LIST_OF(candidate) candidate_list;

static bool lies_along_axes(const model_survey *survey, const model_part *part) {
  return !part->is_pinned && part->is_level[0] + part->is_level[1] + part->is_level[2] ==
                                 survey->dimension - part->dimension;
}

static double size_near(const model_survey *survey, const model_part *part, double edge) {
  return wadg_is_surface(survey, part) ? wadg_size_beside(survey, part) : edge;
}

/* Off the grid, a part costs a layer of simplices on each of its sides. */
static wadg_status add_flat_parts(const cube_plan *plan, int axis, double edge,
                                  candidate_list *list, wadg_error *error) {
  const model_survey *survey = plan->survey;
  FOR_EACH_IN (part, survey->parts) {
    if (!lies_along_axes(survey, part) || !part->is_level[axis]) continue;
    const double size = size_near(survey, part, edge),
                 layer = part->measure * pow(1.5 * size, survey->dimension - part->dimension);
    APPEND(*list, (candidate){.at = part->box.low[axis],
                              .saving = layer * wadg_work_of_simplices(survey->dimension, size) *
                                        (part->sides[1] ? 2 : 1.5),
                              .is_exact = true});
  }
  return WADG_OK;
}

typedef struct {
  wadg_box box;
  double size, bulge;
} body;

/* A body is a connected set of the surfaces that cubes cannot reach. */
static wadg_status add_bodies(const cube_plan *plan, int axis, double gap, candidate_list *list,
                              wadg_error *error) {
  const model_survey *survey = plan->survey;
  const int dimension = survey->dimension, count = (int)survey->points.count;
  WADG_SCRATCH(int, parents, count);
  WADG_SCRATCH(body, bodies, count);
  for (int p = 0; p < count; p++) parents[p] = p, bodies[p] = (body){wadg_empty_box(), INFINITY, 0};
  for (int pass = 0; pass < 2; pass++)
    FOR_EACH_IN (piece, survey->pieces) {
      const model_part *part = &survey->parts.items[piece->part];
      if (!wadg_is_surface(survey, part) || lies_along_axes(survey, part)) continue;
      const int root = wadg_root_of(parents, piece->corners[0]);
      for (int i = 0; i < dimension; i++) parents[wadg_root_of(parents, piece->corners[i])] = root;
      if (pass == 0) continue;
      bodies[root].bulge = fmax(bodies[root].bulge, wadg_largest_bulge(piece));
      bodies[root].size = fmin(bodies[root].size, wadg_size_beside(survey, part));
      for (int i = 0; i < dimension; i++) {
        const double *a = survey->points.items[piece->corners[i]].at,
                     *b = survey->points.items[piece->corners[(i + 1) % dimension]].at;
        double middle[3];
        for (int d = 0; d < 3; d++) middle[d] = (a[d] + b[d]) / 2 + piece->bulges[i][d];
        wadg_box_include(&bodies[root].box, a);
        wadg_box_include(&bodies[root].box, middle);
      }
    }
  for (const body *each = bodies; each < bodies + count; each++) {
    if (isinf(each->size)) continue;
    const wadg_box box = wadg_box_grown(each->box, gap * each->size + each->bulge);
    double saving = each->size * wadg_work_of_simplices(dimension, each->size);
    for (int d = 0; d < dimension; d++) saving *= d == axis ? 1 : box.high[d] - box.low[d];
    if (box.low[axis] > survey->box.low[axis])
      APPEND(*list, (candidate){.at = box.low[axis], .saving = saving});
    if (box.high[axis] < survey->box.high[axis])
      APPEND(*list, (candidate){.at = box.high[axis], .saving = saving});
  }
  return WADG_OK;
}

/* Candidates that are in no surface need not be told apart finely. */
static void merge_candidates(candidate_list *list, double tolerance, double edge) {
  SORT_BY_FIRST(*list);
  candidate *last = list->items;
  for (const candidate *next = last + 1; next < list->items + list->count; next++)
    if (next->at - last->at <= (last->is_exact || next->is_exact ? tolerance : 0.005 * edge))
      last->saving += next->saving, last->is_exact |= next->is_exact;
    else
      *++last = *next;
  list->count = last + 1 - list->items;
}

static double blocks_between(const candidate *from, const candidate *to, double edge) {
  return ceil((to->at - from->at) / edge);
}

static double work_between(const cube_plan *plan, int axis, const candidate *from,
                           const candidate *to, double edge) {
  const model_survey *survey = plan->survey;
  const double length = to->at - from->at;
  double widths[3] = {edge, edge, edge}, volume = length;
  widths[axis] = length / blocks_between(from, to, edge);
  if (length < (from->is_exact && to->is_exact ? 1e-3 : 0.4) * edge) return INFINITY;
  for (int d = 0; d < survey->dimension; d++)
    volume *= d == axis ? 1 : survey->box.high[d] - survey->box.low[d];
  return volume * wadg_work_of_cubes(survey->dimension, plan->order, widths);
}

static wadg_status add_planes_up_to(double_list *planes, const candidate_list *list, int last,
                                    double edge, wadg_error *error) {
  for (const candidate *to = list->items + last; to != list->items;
       to = list->items + to->previous) {
    const candidate *from = list->items + to->previous;
    const double count = blocks_between(from, to, edge);
    WADG_CHECK_INPUT(planes->count + count < 1e6, "the model is too long for a grid of cubes");
    for (int i = 0; i < count; i++) APPEND(*planes, to->at - (to->at - from->at) * i / count);
  }
  APPEND(*planes, list->items[0].at);
  SORT_BY_FIRST(*planes);
  return WADG_OK;
}

static wadg_status choose_along(cube_plan *plan, int axis, double edge, double gap,
                                wadg_error *error) {
  const model_survey *survey = plan->survey;
  SCOPED_LIST candidate_list list = {0};
  APPEND(list, (candidate){.at = survey->box.low[axis], .is_exact = true});
  APPEND(list, (candidate){.at = survey->box.high[axis], .is_exact = true});
  WADG_TRY(add_flat_parts(plan, axis, edge, &list, error));
  if (gap > 0) WADG_TRY(add_bodies(plan, axis, gap, &list, error));
  merge_candidates(&list, survey->tolerance, edge);
  WADG_CHECK_INPUT(list.count > 1, "the model is flat in %c", 'x' + axis);
  for (candidate *to = list.items + 1; to < list.items + list.count; to++) {
    to->work = INFINITY;
    for (const candidate *from = list.items; from < to; from++) {
      const double work = from->work + work_between(plan, axis, from, to, edge) - to->saving;
      if (work < to->work) to->work = work, to->previous = (int)(from - list.items);
    }
  }
  return add_planes_up_to(&plan->planes[axis], &list, (int)list.count - 1, edge, error);
}

static bool is_on_grid(const cube_plan *plan, const model_part *part) {
  for (int d = 0; d < 3; d++)
    if (part->is_level[d] && wadg_plane_at(plan, d, part->box.low[d]) < 0) return false;
  return lies_along_axes(plan->survey, part);
}

/* The rim of a surface that keeps its mesh must keep its own. */
static wadg_status find_reached_parts(cube_plan *plan, wadg_error *error) {
  const model_survey *survey = plan->survey;
  const model_part *parts = survey->parts.items;
  WADG_ALLOCATE(plan->is_reached, survey->parts.count);
  WADG_SCRATCH(bool, is_kept, survey->points.count);
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = parts + piece->part;
    if (!wadg_is_surface(survey, part)) continue;
    plan->is_reached[piece->part] =
        is_on_grid(plan, part) && (part->twin < 0 || is_on_grid(plan, parts + part->twin));
    for (int i = 0; i <= part->dimension; i++)
      is_kept[piece->corners[i]] |= !plan->is_reached[piece->part];
  }
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = parts + piece->part;
    if (!wadg_is_surface(survey, part) &&
        !(is_kept[piece->corners[0]] && is_kept[piece->corners[part->dimension]]))
      plan->is_reached[piece->part] = is_on_grid(plan, part);
  }
  return WADG_OK;
}

wadg_status wadg_choose_planes(cube_plan *plan, double edge, double gap, wadg_error *error) {
  for (int axis = 0; axis < 3; axis++) {
    if (axis < plan->survey->dimension) WADG_TRY(choose_along(plan, axis, edge, gap, error));
    while (plan->planes[axis].count < 2) APPEND(plan->planes[axis], 0);
    plan->counts[axis] = (int)plan->planes[axis].count - 1;
  }
  return find_reached_parts(plan, error);
}
