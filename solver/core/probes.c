/* Finds where the point sources and the receivers are. */
#include "state.h"

/* In an element's own coordinates. Mesh files and users round positions. */
static const double ON_FACE = 1e-6;

static wadg_status add_probe(probe_list *list, probe next, wadg_error *error) {
  WADG_TRY(wadg_reserve(&list->items, &list->capacity, list->count + 1, sizeof next, error));
  list->items[list->count++] = next;
  return WADG_OK;
}

/* A bit for each face that the point lies on. */
static int faces_under(wadg_shape shape, const double *point) {
  int faces = 0;
  for (int f = 0; f < wadg_topology_of(shape)->faces; f++)
    faces |= (wadg_face_depth(shape, point, f) < ON_FACE) << f;
  return faces;
}

/* The same point in the element across a face, which may be a periodic one. */
static probe cross_face(const wadg_mesh *mesh, probe from, int face) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int link = mesh->neighbors[from.element * topology->faces + face];
  double own[4], shares[3] = {0}, total = 0;
  wadg_vertex_weights(mesh->shape, from.point, own);
  for (int i = 0; i < topology->face_vertices; i++) total += own[topology->face[face][i]];
  for (int i = 0; i < topology->face_vertices; i++)
    shares[topology->orientation[link % WADG_LINK_STRIDE][i]] =
        own[topology->face[face][i]] / total;
  from.element = link / WADG_LINK_STRIDE / topology->faces;
  wadg_blend_vertices(mesh->shape, topology->face_vertices,
                      topology->face[link / WADG_LINK_STRIDE % topology->faces], shares,
                      from.point);
  return from;
}

/* The share of a small ball around the point that lies in the element. */
static double angle_at(const wadg_mesh *mesh, const probe *at) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const small_matrix gradients = wadg_invert_small(wadg_tangents_at(mesh, at->element, at->point));
  double normals[4][3] = {{0}}, angles = 0;
  int count = 0;
  for (int f = 0; f < topology->faces; f++) {
    if (!(faces_under(mesh->shape, at->point) >> f & 1)) continue;
    double *normal = normals[count++];
    for (int axis = 0; axis < topology->dimension; axis++) {
      double along[3] = {0};
      along[axis] = 1;
      const double slope =
          wadg_face_depth(mesh->shape, along, f) - wadg_face_depth(mesh->shape, (double[3]){0}, f);
      for (int d = 0; d < 3; d++) normal[d] += slope * gradients.at[axis][d];
    }
    for (int g = 0; g < count - 1; g++) {
      const double cosine = wadg_dot(3, normal, normals[g]) /
                            sqrt(wadg_dot(3, normal, normal) * wadg_dot(3, normals[g], normals[g]));
      angles += M_PI - acos(fmax(-1, fmin(cosine, 1)));
    }
  }
  return count < 2    ? 1.0 / (1 + count)
         : count == 2 ? angles / (2 * M_PI)
                      : (angles - M_PI) / (4 * M_PI);
}

/* Adds a source, shared by angle among the elements that meet at its place. */
static wadg_status share_out(const wadg_mesh *mesh, probe_list *list, probe source,
                             wadg_error *error) {
  const int faces = wadg_topology_of(mesh->shape)->faces;
  const size_t first = list->count;
  WADG_TRY(add_probe(list, source, error));
  for (size_t i = first; i < list->count; i++)
    for (int f = 0, under = faces_under(mesh->shape, list->items[i].point); f < faces; f++) {
      if (!(under >> f & 1) || mesh->neighbors[list->items[i].element * faces + f] == WADG_WALL)
        continue;
      const probe next = cross_face(mesh, list->items[i], f);
      bool is_new = true;
      for (const probe *known = list->items + first; known < list->items + list->count; known++)
        is_new = is_new &&
                 (known->element != next.element || fabs(known->point[0] - next.point[0]) +
                                                            fabs(known->point[1] - next.point[1]) +
                                                            fabs(known->point[2] - next.point[2]) >
                                                        1e-3);
      if (is_new) WADG_TRY(add_probe(list, next, error));
    }
  double total = 0;
  for (size_t i = first; list->count > first + 1 && i < list->count; i++)
    total += list->items[i].share = angle_at(mesh, &list->items[i]);
  for (size_t i = first; total > 0 && i < list->count; i++) list->items[i].share /= total;
  return WADG_OK;
}

typedef struct {
  int count;
  char text[1600];
} strays;

static void note_stray(strays *outside, const wadg_problem *problem, bool is_source, int number,
                       const double *x) {
  enum { MOST_LISTED = 10 };
  if (outside->count++ >= MOST_LISTED) return;
  wadg_append(outside->text, sizeof outside->text, "\n  %s %d", is_source ? "source" : "receiver",
              number + 1);
  if (!is_source && problem->receiver_names)
    wadg_append(outside->text, sizeof outside->text, ", '%.60s'", problem->receiver_names[number]);
  wadg_append(outside->text, sizeof outside->text, ", at (%.10g, %.10g, %.10g), is %.3g outside",
              x[0], x[1], x[2], wadg_mesh_distance(problem->mesh, x));
}

wadg_status wadg_locate_probes(wadg_solver *solver, wadg_error *error) {
  const wadg_problem *problem = &solver->problem;
  WADG_ALLOCATE(solver->source_facts, problem->source_count);
  solver->info.sources = solver->source_facts;
  if (!problem->source_count && !problem->receiver_count) return WADG_OK;
  WADG_CLEANUP(wadg_mesh_index_destroy) wadg_mesh_index *index = NULL;
  WADG_TRY(wadg_mesh_index_create(problem->mesh, &index, error));
  strays outside = {0};
  for (int p = 0; p < problem->source_count + problem->receiver_count; p++) {
    const bool is_source = p < problem->source_count;
    probe found = {.number = is_source ? p : p - problem->source_count, .element = -1, .share = 1};
    const double *x = is_source ? problem->sources[p].position : problem->receivers[found.number];
    if (is_source && problem->sources[p].profile.evaluate) {
      solver->source_facts[p].element = -1;
      continue;
    }
    if ((found.element = wadg_mesh_index_locate(index, x, found.point)) < 0) {
      note_stray(&outside, problem, is_source, found.number, x);
    } else {
      WADG_TRY(is_source ? share_out(problem->mesh, &solver->point_sources, found, error)
                         : add_probe(&solver->receivers, found, error));
    }
    if (is_source) solver->source_facts[p].element = found.element;
  }
  WADG_CHECK_INPUT(!outside.count, "%d %s outside the mesh:%s%s", outside.count,
                   outside.count == 1 ? "point is" : "points are", outside.text,
                   outside.count > 10 ? "\n  and more" : "");
  return WADG_OK;
}

static int compare_probes(const void *left, const void *right) {
  const probe *a = left, *b = right;
  if (a->local != b->local) return a->local - b->local;
  if (a->number != b->number) return a->number - b->number;
  int d = 0;
  while (d < 2 && a->point[d] == b->point[d]) d++;
  return (a->point[d] > b->point[d]) - (a->point[d] < b->point[d]);
}

void wadg_keep_own_probes(const wadg_solver *solver, probe_list *list) {
  size_t kept = 0;
  for (size_t i = 0; i < list->count; i++) {
    list->items[i].local = solver->local_of[list->items[i].element];
    if (list->items[i].local >= 0) list->items[kept++] = list->items[i];
  }
  list->count = kept;
  if (kept) qsort(list->items, kept, sizeof *list->items, compare_probes);
}
