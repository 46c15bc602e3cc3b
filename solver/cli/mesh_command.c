/* wadg mesh */
#include "commands.h"
#include "mesh/costs.h"
#include "numerics/sampler.h"
#include "problem/shapes.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

enum { WORST = 5 };

typedef struct {
  int order;
  double measure, kappa, kappa_overall;
  int worst_count, worst[WORST];
  double worst_kappa[WORST];
  wadg_step_limit limit;
  int cost_order;
  double measures[WADG_MOST_SHAPES], costs[WADG_MOST_SHAPES]; /* each shape's shares */
  int divided_faces;
} summary;

/* With local steps an element costs its stage for each step of its own. */
static wadg_status share_out(const wadg_mesh *mesh, summary *result, wadg_error *error) {
  WADG_SCRATCH(double, times, mesh->element_count);
  WADG_TRY(wadg_travel_times(mesh, NULL, times, error));
  double cost = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    const wadg_shape shape = wadg_element_shape(mesh, e);
    const double own = wadg_shape_cost(shape, result->cost_order) /
                       (times[e] * wadg_shape_step(shape, result->cost_order));
    result->costs[wadg_shape_number(mesh, e)] += own, cost += own;
  }
  for (int s = 0; s < wadg_shape_count(mesh); s++) {
    WADG_TRY(wadg_mesh_measure_shape(mesh, wadg_shape_at(mesh, s), &result->measures[s], error));
    result->measure += result->measures[s];
  }
  for (int s = 0; s < wadg_shape_count(mesh); s++)
    result->measures[s] /= result->measure, result->costs[s] /= cost;
  return WADG_OK;
}

/* An inner face counts once, and at a joint once for each pair that meets. */
static int count_members(const wadg_mesh *mesh, const wadg_mesh_group *group) {
  if (group->dimension == wadg_topology_of(mesh->shape)->dimension) return group->count;
  int count = wadg_mesh_interior_faces(mesh, group);
  for (const int *face = group->members; face < group->members + group->count; face++)
    count += mesh->neighbors[*face] == WADG_WALL || wadg_mesh_is_periodic(mesh, *face);
  return count;
}

static wadg_status summarise(const wadg_mesh *mesh, summary *result, wadg_error *error) {
  WADG_SCRATCH(double, each, mesh->element_count);
  WADG_TRY(share_out(mesh, result, error));
  for (int face = 0; face < wadg_first_facet(mesh); face++)
    result->divided_faces += wadg_is_divided(mesh, face);
  WADG_TRY(wadg_mesh_step_limit(mesh, NULL, &result->limit, error));
  WADG_TRY(wadg_mesh_kappa(mesh, result->order, each, &result->kappa_overall, error));
  while (result->worst_count < WADG_MIN(WORST, mesh->curved_count)) {
    int worst = 0;
    for (int e = 0; e < mesh->element_count; e++)
      if (each[e] > each[worst]) worst = e;
    result->worst[result->worst_count] = worst;
    result->worst_kappa[result->worst_count++] = each[worst];
    each[worst] = 0;
  }
  result->kappa = result->worst_count ? result->worst_kappa[0] : 1;
  return WADG_OK;
}

static const char *element_name(const wadg_mesh *mesh) {
  return mesh->shapes ? "mixed" : wadg_topology_of(mesh->shape)->name;
}

static wadg_status print_json(const wadg_mesh *mesh, const summary *result, wadg_error *error) {
  json_t *groups = json_array(), *worst = json_array(), *shares = json_object();
  for (int s = 0; s < wadg_shape_count(mesh); s++)
    json_object_set_new(shares, wadg_topology_of(wadg_shape_at(mesh, s))->name,
                        json_pack("{s:o, s:o}", "measure", wadg_json_number(result->measures[s]),
                                  "cost", wadg_json_number(result->costs[s])));
  for (const wadg_mesh_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++)
    json_array_append_new(groups,
                          json_pack("{s:o, s:i, s:i, s:i, s:i}", "name",
                                    wadg_json_text(group->name), "tag", group->tag, "dimension",
                                    group->dimension, "members", count_members(mesh, group),
                                    "interior_faces", wadg_mesh_interior_faces(mesh, group)));
  for (int i = 0; i < result->worst_count; i++)
    json_array_append_new(worst, json_pack("{s:I, s:o}", "element",
                                           (json_int_t)mesh->tags[result->worst[i]], "kappa_j",
                                           wadg_json_number(result->worst_kappa[i])));
  return wadg_print_json(
      json_pack("{s:s, s:i, s:i, s:i, s:f, s:o, s:i, s:i, s:o, s:o, s:o, s:i, s:o, s:o, s:o, s:i, "
                "s:{s:i, s:i}}",
                "element", element_name(mesh), "elements", mesh->element_count, "curved_elements",
                mesh->curved_count, "geometry_order", mesh->order, "measure", result->measure,
                "groups", groups, "periodic_faces", mesh->periodic_faces, "kappa_j_order",
                result->order, "kappa_j", wadg_json_number(result->kappa), "kappa_j_overall",
                wadg_json_number(result->kappa_overall), "worst_elements", worst, "touching_faces",
                mesh->contact_count, "step_element", wadg_json_step_limit(mesh, &result->limit),
                "shapes", wadg_json_shapes(mesh), "shares", shares, "cost_order",
                result->cost_order, "joints", "faces", result->divided_faces, "facets",
                mesh->facet_count),
      error);
}

static void print_text(const wadg_mesh *mesh, const summary *result) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  printf("elements  %d %s, %d curved, of geometric order %d\n", mesh->element_count,
         element_name(mesh), mesh->curved_count, mesh->order);
  printf("measure   %.12g\n", result->measure);
  for (int s = 0; mesh->shapes && s < wadg_shape_count(mesh); s++)
    printf("%-10s%d elements, with %.1f%% of the %s and %.1f%% of the cost at N = %d\n",
           wadg_topology_of(wadg_shape_at(mesh, s))->name,
           wadg_count_elements(mesh, wadg_shape_at(mesh, s)), 100 * result->measures[s],
           topology->dimension == 3 ? "volume" : "area", 100 * result->costs[s],
           result->cost_order);
  if (mesh->facet_count)
    printf("joints    %d faces of %s elements, in %d facets\n", result->divided_faces,
           topology->name, mesh->facet_count);
  if (mesh->periodic_faces) printf("periodic  %d faces\n", mesh->periodic_faces);
  if (mesh->contact_count)
    printf("touching  %d faces, which are not joined\n", mesh->contact_count);
  for (const wadg_mesh_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++) {
    printf("group     '%s', number %d, dimension %d", group->name, group->tag, group->dimension);
    const int interior = wadg_mesh_interior_faces(mesh, group);
    if (group->dimension >= topology->dimension - 1)
      printf(", %d %s", count_members(mesh, group),
             group->dimension == topology->dimension ? "elements" : "faces");
    if (interior) printf(", %d of them interior", interior);
    putchar('\n');
  }
  char limit[256];
  wadg_describe_step_limit(mesh, &result->limit, limit, sizeof limit);
  printf("step      %s\n", limit);
  printf("kappa_J   %.3g for N = %d\n", result->kappa, result->order);
  for (int i = 0; i < result->worst_count; i++) {
    double low[3], high[3];
    wadg_mesh_bounds(mesh, result->worst[i], low, high);
    printf("          %.3g in element %" PRId64 ", near (%.6g, %.6g, %.6g)\n",
           result->worst_kappa[i], mesh->tags[result->worst[i]], (low[0] + high[0]) / 2,
           (low[1] + high[1]) / 2, mesh->plane + (low[2] + high[2]) / 2);
  }
  puts(mesh->curved_count ? "\nkappa_J measures how fast the Jacobian varies inside an element, "
                            "and multiplies the h^(N+1)\n"
                            "bound on the weight-adjusted error. It depends on the unit of length, "
                            "so compare it between\n"
                            "refinements: if it stays bounded, WADG is as accurate as DG; if it "
                            "grows like h^-k, up to k\n"
                            "orders of convergence are lost. Stability never depends on it."
                          : "\nEvery element is affine, so weight adjustment costs no accuracy.");
}

wadg_status wadg_mesh_command(int count, char **words, wadg_error *error) {
  const char *path = NULL, *curve = NULL, *saved = NULL, *element = NULL;
  summary result = {0};
  double size = 0;
  bool json = false, untangle = false;
  const wadg_option options[] = {
      {"--json", .flag = &json},
      {"--untangle", .flag = &untangle},
      {"--order", .integer = &result.order, .lowest = 1, .highest = WADG_MAX_ORDER},
      {"--size", .number = &size, .lowest = 1e-12, .highest = 1e12},
      {"--element", .text = &element, .choices = "mixed"},
      {"--save", .text = &saved},
      {"--curve", .text = &curve, .choices = "sphere|circle"}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), &path, error));
  WADG_REQUIRE(path, WADG_ERROR_USAGE, "mesh needs a mesh file, a .geo script or a STEP model");
  /* Gmsh goes by the ending, and a slip must not replace a script. */
  const char *ending = saved ? strrchr(saved, '.') : ".msh";
  WADG_REQUIRE(ending && strcasecmp(ending, ".msh") == 0, WADG_ERROR_USAGE,
               "--save writes Gmsh's format, so the name must end in .msh, and '%s' does not",
               saved);
  const int order = result.cost_order = result.order ? result.order : WADG_DEFAULT_ORDER;
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(element ? wadg_open_mixed_mesh(path, order, size, untangle, order, &mesh, error)
                   : wadg_open_mesh_file(path, order, size, untangle, &mesh, error));
  if (curve) WADG_TRY(wadg_curve_round(mesh, order, curve, NULL, (wadg_sphere){0}, error));
  WADG_TRY(wadg_remark_on_mesh(mesh, NULL, error));
  if (saved) WADG_TRY(wadg_mesh_save(mesh, saved, error));
  if (!result.order) result.order = mesh->order;
  WADG_TRY(summarise(mesh, &result, error));
  if (json) return print_json(mesh, &result, error);
  print_text(mesh, &result);
  return WADG_OK;
}
