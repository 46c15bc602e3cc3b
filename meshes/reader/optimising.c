/* Gmsh's optimiser moves the nodes around tangled elements. It can also fail, crash or run on
   without end, so each try has a process of its own. */
#include "gmsh_model.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* The point of a face where the mesh's vertices have these shares, whatever its element's order of
   vertices has become. */
static void find_point(const wadg_mesh *mesh, int element, const int *vertices,
                       const double *shares, double *position) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  int corners[3] = {0};
  double point[3] = {0};
  for (int i = 0; i < topology->face_vertices * topology->vertices; i++)
    if (mesh->vertices[element * topology->vertices + i % topology->vertices] ==
        vertices[i / topology->vertices])
      corners[i / topology->vertices] = i % topology->vertices;
  wadg_blend_vertices(mesh->shape, topology->face_vertices, corners, shares, point);
  wadg_mesh_map(mesh, element, point, position);
}

static bool has_moved(const wadg_mesh *before, const wadg_mesh *after, int face) {
  const wadg_topology *topology = wadg_topology_of(before->shape);
  const int element = face / topology->faces;
  const double shares[3] = {0.53, topology->dimension == 2 ? 0.47 : 0.31, 0.16};
  int vertices[3];
  double low[3], high[3], was[3], is[3];
  wadg_face_vertices(before, face, vertices);
  find_point(before, element, vertices, shares, was);
  find_point(after, element, vertices, shares, is);
  return wadg_distance(topology->dimension, was, is) >
         1e-9 * wadg_mesh_bounds(before, element, low, high);
}

/* Nodes may slide along a CAD surface, unless it has a periodic image. Without CAD, walls and the
   faces of groups and between groups must stay where they are. */
static wadg_status check_surfaces(const wadg_mesh *before, const wadg_mesh *after, bool has_cad,
                                  wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(before->shape);
  const int total = before->element_count * topology->faces;
  WADG_SCRATCH(bool, is_named, total);
  WADG_SCRATCH(uint64_t, groups_of, before->element_count);
  for (int g = 0; g < before->group_count; g++) {
    const wadg_mesh_group *group = &before->groups[g];
    const uint64_t mark = (uint64_t)(wadg_random(&(uint64_t){g}) * 0x1p53);
    for (int i = 0; i < group->count; i++)
      if (group->dimension == topology->dimension)
        groups_of[group->members[i]] += mark;
      else
        is_named[group->members[i]] = true;
  }
  for (int face = 0; face < total; face++) {
    const int link = before->neighbors[face];
    const bool is_surface =
        link == WADG_WALL || is_named[face] ||
        groups_of[face / topology->faces] != groups_of[link / WADG_LINK_STRIDE / topology->faces];
    if (wadg_mesh_is_periodic(before, face) || (is_surface && !has_cad))
      WADG_CHECK_INPUT(!has_moved(before, after, face), "the optimiser moved a surface");
  }
  return WADG_OK;
}

static wadg_status optimise(const untangling *job, int layers, wadg_error *error) {
  const rlim_t seconds = 30 + (rlim_t)job->tangled;
  setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
  GMSH(gmshOptionSetNumber, "Mesh.HighOrderNumLayers", layers);
  int is_unknown = 0; /* to older versions */
  if (!job->has_cad) gmshOptionSetNumber("Mesh.HighOrderFixBoundaryNodes", 1, &is_unknown);
  GMSH(gmshModelMeshOptimize, "HighOrder", 1, 1, NULL, 0);
  static gmsh_model model;
  static wadg_mesh *mesh;
  model = (gmsh_model){.labels = job->model->labels,
                       .label_count = job->model->label_count,
                       .entities_are_groups = job->model->entities_are_groups};
  WADG_TRY(wadg_gmsh_take_mesh(&model, &mesh, error));
  WADG_CHECK_INPUT(mesh->element_count == job->mesh->element_count,
                   "the optimiser changed the elements");
  WADG_TRY(wadg_mesh_validate(mesh, "", error));
  WADG_TRY(check_surfaces(job->mesh, mesh, job->has_cad, error));
  wadg_mesh_remark(mesh, false, "%d tangled element%s mended by Gmsh's optimiser", job->tangled,
                   job->tangled == 1 ? " was" : "s were");
  return job->deliver(mesh, job->user, error);
}

/* The smaller patch comes first, since every element in it may become curved. */
bool wadg_try_optimiser(const untangling *job) {
  static const int layers[] = {2, 6};
  for (int i = 0; i < WADG_COUNT(layers); i++) {
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
      const bool is_silent = freopen("/dev/null", "w", stdout) && freopen("/dev/null", "w", stderr);
      _exit(!is_silent || optimise(job, layers[i], NULL) != WADG_OK);
    }
    int status = 0;
    if (child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
        WEXITSTATUS(status) == 0)
      return true;
  }
  return false;
}
