/* A shot on several ranks, with a partition and a halo of your own: mpirun -n 3 ./example
   The set knows nothing of MPI. It is checked against the same shot on one rank. */
#include "../common/ball.h"
#include "wave.h"
#include <mpi.h>

enum { MOST_RANKS = 64, RECEIVERS = 2, ROWS = 151 };
typedef double records[ROWS][RECEIVERS][WAVE_FIELDS];

static void exchange(void *user, size_t size, const int *sent, const void *outgoing,
                     const int *received, void *incoming) {
  int ranks = 0, from[MOST_RANKS] = {0}, to[MOST_RANKS] = {0};
  MPI_Comm communicator = *(MPI_Comm *)user;
  MPI_Comm_size(communicator, &ranks);
  for (int r = 1; r < ranks; r++)
    from[r] = from[r - 1] + sent[r - 1], to[r] = to[r - 1] + received[r - 1];
  MPI_Datatype face = MPI_DATATYPE_NULL;
  MPI_Type_contiguous((int)size, MPI_BYTE, &face);
  MPI_Type_commit(&face);
  MPI_Alltoallv(outgoing, sent, from, face, incoming, received, to, face, communicator);
  MPI_Type_free(&face);
}

static void sum(void *user, int count, double *values) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, *(MPI_Comm *)user);
}

static double pulse(void *user, double time) {
  (void)user;
  return exp(-pow((time - 0.6) / 0.15, 2));
}

static void shoot(wave_mesh mesh, MPI_Comm communicator, records heard) {
  static int owners[MOST_ELEMENTS];
  const double source[] = {0.1, 0.2, -0.3}, receivers[RECEIVERS * 3] = {-0.5, 0, 0.5, 0.6, 0, 0};
  MPI_Comm_rank(communicator, &mesh.rank);
  MPI_Comm_size(communicator, &mesh.rank_count);
  /* Slabs along x stand in for your partitioner. */
  for (int e = 0; e < mesh.element_count; e++)
    owners[e] = (int)((mesh.coordinates[3 * (mesh.elements[e * ELEMENT_NODES] - 1)] + 1) / 2.001 *
                      mesh.rank_count);
  mesh.owners = owners, mesh.exchange = exchange, mesh.sum = sum, mesh.user = &communicator;
  char why[200] = "too many ranks";
  wave_domain *domain =
      mesh.rank_count <= MOST_RANKS ? wave_domain_create(&mesh, NULL, why, sizeof why) : NULL;
  if (!domain || wave_domain_add_source(domain, source, 0, NULL, pulse, NULL) ||
      wave_domain_add_receivers(domain, RECEIVERS, receivers) ||
      wave_domain_run(domain, 1.5, 1.5 / (ROWS - 1), **heard)) {
    fprintf(stderr, "%s\n", domain ? wave_domain_why(domain) : why);
    MPI_Abort(communicator, 1);
  }
  wave_domain_destroy(domain);
}

int main(int argc, char **argv) {
  static ball file;
  static records together, alone;
  MPI_Init(&argc, &argv);
  read_ball(MESH_FILE, &file);
  const double material[] = {1, 1};
  const wave_mesh mesh = {.first_number = 1,
                          .node_count = file.node_count,
                          .coordinates = file.coordinates,
                          .element_count = file.element_count,
                          .element_nodes = ELEMENT_NODES,
                          .elements = file.elements,
                          .material_count = 1,
                          .materials = material,
                          .stepping = WAVE_FAST};
  shoot(mesh, MPI_COMM_WORLD, together);
  shoot(mesh, MPI_COMM_SELF, alone);
  double peak = 0, gap = 0;
  for (int row = 0; row < ROWS; row++)
    for (int r = 0; r < RECEIVERS; r++) {
      peak = fmax(peak, fabs(alone[row][r][0]));
      gap += fabs(together[row][r][0] - alone[row][r][0]) / ROWS;
    }
  printf("peak pressure %.4f, and %.1e from one rank's\n", peak, gap);
  MPI_Finalize();
  return !(gap < 1e-5 * peak);
}
