/* A shot with local steps and a material at the quadrature points, against the same with classic
   steps. It serves every target of the planar set `k` on triangles. */
#include "k.h"
#include <math.h>
#include <stdio.h>

enum { CELLS = 24, ELEMENTS = 2 * CELLS, ROWS = 16 };

static double pulse(void *delay, double time) {
  return exp(-pow((time - *(double *)delay) / 0.1, 2));
}

/* A strip whose cells grow along x. */
static void make_strip(double *coordinates, int *elements) {
  for (int i = 0; i < 2 * (CELLS + 1); i++)
    coordinates[2 * i] = 0.05 * (i < 2 ? 0 : (i >> 1) - 0.9),
                    coordinates[2 * i + 1] = 0.08 * (i % 2);
  for (int i = 0; i < 3 * ELEMENTS; i++) elements[i] = i / 3 + i % 3;
}

static int record(k_mesh mesh, int stepping, void *context, double records[ROWS][K_FIELDS]) {
  const double source[] = {0.32, 0.03}, receiver[] = {0.11, 0.04};
  double delay = 0.3;
  char why[200];
  mesh.stepping = stepping;
  k_domain *domain = k_domain_create(&mesh, context, why, sizeof why);
  if (!domain) return puts(why), 1;
  const int failed = k_domain_add_source(domain, source, 0, NULL, pulse, &delay) ||
                     k_domain_add_receivers(domain, 1, receiver) ||
                     k_domain_rows(domain, 0.6, 0.04) != ROWS ||
                     k_domain_run(domain, 0.6, 0.04, *records) ||
                     (k_domain_levels(domain) > 1) != (stepping == K_FAST);
  if (failed) printf("%d levels: %s\n", k_domain_levels(domain), k_domain_why(domain));
  k_domain_destroy(domain);
  return failed;
}

int shoot(void *context) {
  static double coordinates[4 * (CELLS + 1)], values[ELEMENTS * K_NQ][2], x[ELEMENTS * K_NQ][2];
  double fast[ROWS][K_FIELDS], classic[ROWS][K_FIELDS], peak = 0, gap = 0;
  int elements[3 * ELEMENTS];
  make_strip(coordinates, elements);
  const k_mesh mesh = {.node_count = 2 * (CELLS + 1),
                       .coordinates = coordinates,
                       .element_count = ELEMENTS,
                       .element_nodes = 3,
                       .elements = elements,
                       .wall = 1,
                       .material_values = *values};
  if (k_mesh_material_positions(&mesh, *x, NULL, 0)) return 11;
  for (int i = 0; i < ELEMENTS * K_NQ; i++)
    values[i][0] = 1 + fmax(x[i][0] - 0.6, 0), values[i][1] = 1;
  if (record(mesh, K_FAST, context, fast) || record(mesh, K_CLASSIC, context, classic)) return 12;
  for (int row = 0; row < ROWS; row++)
    peak = fmax(peak, classic[row][0]), gap += fabs(fast[row][0] - classic[row][0]);
  /* In a duct, a volume's rate makes a plane wave of rho c / 2 times that over the width. The near
     end reflects it, and 0.22 later. */
  printf("peak %g, gap %g\n", peak, gap);
  return gap < 1e-3 * peak && fabs(peak * 2 * 0.08 - 1) < 0.04 ? 0 : 13;
}
