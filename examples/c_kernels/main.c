/* From a curved Gmsh mesh to a checked answer. No wadg library is linked. The same source serves a
   CUDA set, on the default stream. */
#include "../common/ball.h"
#include "wave.h"

int main(void) {
  static ball file;
  static double x[MOST_ELEMENTS][WAVE_NP][3], nodal[MOST_ELEMENTS][WAVE_FIELDS][WAVE_NP];
  read_ball(MESH_FILE, &file);
  const double material[] = {1, 1}; /* c and rho, the order that wave.h gives for medium 0 */
  const wave_mesh mesh = {.first_number = 1,
                          .node_count = file.node_count,
                          .coordinates = file.coordinates,
                          .element_count = file.element_count,
                          .element_nodes = ELEMENT_NODES,
                          .elements = file.elements,
                          .material_count = 1,
                          .materials = material};
  char why[200];
  wave_domain *domain = wave_domain_create(&mesh, NULL, why, sizeof why);
  if (!domain) return fprintf(stderr, "%s\n", why), 1;

  wave_domain_positions(domain, **x);
  for (int e = 0; e < mesh.element_count; e++)
    for (int n = 0; n < WAVE_NP; n++) nodal[e][0][n] = ball_mode(x[e][n], 0);
  const double end = 0.75, dt = wave_domain_stable_step(domain);
  int failed = dt == 0 || wave_domain_write(domain, **nodal);
  const int steps = failed ? 0 : (int)ceil(end / dt);
  for (int step = 0; !failed && step < steps; step++)
    failed = wave_domain_step(domain, end / steps);
  failed = failed || wave_domain_read(domain, **nodal);
  wave_domain_destroy(domain);

  double squared = 0;
  for (int e = 0; e < mesh.element_count; e++)
    for (int n = 0; n < WAVE_NP; n++) squared += pow(nodal[e][0][n] - ball_mode(x[e][n], end), 2);
  const double error = sqrt(squared / mesh.element_count / WAVE_NP);
  printf("root-mean-square error in p: %.2e\n", error);
  return failed || !(error < 2e-3);
}
