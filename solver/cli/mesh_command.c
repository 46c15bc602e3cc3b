/* wadg mesh */
#include "commands.h"

#include <inttypes.h>
#include <math.h>

enum { WORST = 5 };

typedef struct {
  int order;
  double measure, kappa, kappa_overall;
  int worst_count, worst[WORST];
  double worst_kappa[WORST];
  wadg_step_limit limit;
} summary;

static wadg_status summarise(const wadg_mesh *mesh, summary *result, wadg_error *error) {
  WADG_SCRATCH(double, each, mesh->element_count);
  WADG_TRY(wadg_mesh_measure(mesh, &result->measure, error));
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

static wadg_status print_json(const wadg_mesh *mesh, const summary *result, wadg_error *error) {
  json_t *groups = json_array(), *worst = json_array();
  for (const wadg_mesh_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++)
    json_array_append_new(
        groups, json_pack("{s:o, s:i, s:i, s:i, s:i}", "name", wadg_json_text(group->name), "tag",
                          group->tag, "dimension", group->dimension, "members",
                          group->count - wadg_mesh_interior_faces(mesh, group), "interior_faces",
                          wadg_mesh_interior_faces(mesh, group)));
  for (int i = 0; i < result->worst_count; i++)
    json_array_append_new(worst, json_pack("{s:I, s:o}", "element",
                                           (json_int_t)mesh->tags[result->worst[i]], "kappa_j",
                                           wadg_json_number(result->worst_kappa[i])));
  return wadg_print_json(
      json_pack("{s:s, s:i, s:i, s:i, s:f, s:o, s:i, s:i, s:o, s:o, s:o, s:i, s:o}", "element",
                wadg_topology_of(mesh->shape)->name, "elements", mesh->element_count,
                "curved_elements", mesh->curved_count, "geometry_order", mesh->order, "measure",
                result->measure, "groups", groups, "periodic_faces", mesh->periodic_faces,
                "kappa_j_order", result->order, "kappa_j", wadg_json_number(result->kappa),
                "kappa_j_overall", wadg_json_number(result->kappa_overall), "worst_elements", worst,
                "touching_faces", mesh->contact_count, "step_element",
                wadg_json_step_limit(mesh, &result->limit)),
      error);
}

static void print_text(const wadg_mesh *mesh, const summary *result) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  printf("elements  %d %s, %d curved, of geometric order %d\n", mesh->element_count, topology->name,
         mesh->curved_count, mesh->order);
  printf("measure   %.12g\n", result->measure);
  if (mesh->periodic_faces) printf("periodic  %d faces\n", mesh->periodic_faces);
  if (mesh->contact_count)
    printf("touching  %d faces, which are not joined\n", mesh->contact_count);
  for (const wadg_mesh_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++) {
    printf("group     '%s', number %d, dimension %d", group->name, group->tag, group->dimension);
    const int interior = wadg_mesh_interior_faces(mesh, group);
    if (group->dimension >= topology->dimension - 1)
      printf(", %d %s", group->count - interior,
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
  const char *path = NULL, *curve = NULL;
  summary result = {0};
  double size = 0;
  bool json = false, untangle = false;
  const wadg_option options[] = {
      {"--json", .flag = &json},
      {"--untangle", .flag = &untangle},
      {"--order", .integer = &result.order, .lowest = 1, .highest = WADG_MAX_ORDER},
      {"--size", .number = &size, .lowest = 1e-12, .highest = 1e12},
      {"--curve", .text = &curve, .choices = "sphere|circle"}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), &path, error));
  WADG_REQUIRE(path, WADG_ERROR_USAGE, "mesh needs a mesh file, a .geo script or a STEP model");
  const int order = result.order ? result.order : WADG_DEFAULT_ORDER;
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(wadg_open_mesh_file(path, order, size, untangle, &mesh, error));
  if (curve) WADG_TRY(wadg_curve_round(mesh, order, curve, NULL, (wadg_sphere){0}, error));
  WADG_TRY(wadg_remark_on_mesh(mesh, NULL, error));
  if (!result.order) result.order = mesh->order;
  WADG_TRY(summarise(mesh, &result, error));
  if (json) return print_json(mesh, &result, error);
  print_text(mesh, &result);
  return WADG_OK;
}
