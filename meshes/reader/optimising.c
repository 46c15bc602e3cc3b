/* Gmsh's optimiser moves the nodes around tangled elements. It can also fail, crash or run on
   without end, so each try has a process of its own. */
#include "gmsh_model.h"

#include <dlfcn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* The point of a face that is b along its first edge and c along its last, whatever its element's
   order of vertices has become. */
static void find_point(const wadg_mesh *mesh, int element, const int *vertices, double b, double c,
                       double *position) {
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const wadg_topology *topology = wadg_topology_of(shape);
  int corners[WADG_MAX_FACE_VERTICES] = {0};
  double shares[WADG_MAX_FACE_VERTICES];
  wadg_vertex_weights(shape == WADG_HEX ? WADG_QUAD : WADG_TRI, (double[]){2 * b - 1, 2 * c - 1},
                      shares);
  double point[3] = {0};
  for (int i = 0; i < topology->face_vertices * topology->vertices; i++)
    if (wadg_element_vertices(mesh, element)[i % topology->vertices] ==
        vertices[i / topology->vertices])
      corners[i / topology->vertices] = i % topology->vertices;
  wadg_blend_vertices(shape, topology->face_vertices, corners, shares, point);
  wadg_mesh_map(mesh, element, point, position);
}

typedef struct {
  double distance, position[3];
} movement;

/* Notes how far a face has moved, if that is the farthest yet. Sliding within it may not count. */
static void measure_movement(const wadg_mesh *before, const wadg_mesh *after, int face,
                             bool may_slide, movement *farthest) {
  enum { STEPS = 6 };
  const wadg_shape shape = wadg_face_shape(before, face);
  const int element = wadg_element_of_face(before, face),
            dimension = wadg_topology_of(shape)->dimension;
  int vertices[WADG_MAX_FACE_VERTICES];
  double low[3], high[3];
  const double rounding = 1e-9 * wadg_mesh_bounds(before, element, low, high), nudge = 1e-5;
  wadg_face_vertices(before, face, vertices);
  for (int i = 0; i <= STEPS; i++)
    for (int j = 0; j <= (dimension == 2 ? 0 : shape == WADG_HEX ? STEPS : STEPS - i); j++) {
      const double b = (double)i / STEPS, c = (double)j / STEPS;
      double was[3] = {0}, is[3] = {0}, u[3] = {0}, v[3] = {0, 0, 1}, along = 0, length = 0;
      find_point(before, element, vertices, b, c, was);
      find_point(after, element, vertices, b, c, is);
      find_point(before, element, vertices, b + nudge, c, u);
      if (dimension == 3) find_point(before, element, vertices, b, c + nudge, v);
      for (int d = 0; d < 3; d++) {
        const int p = (d + 1) % 3, q = (d + 2) % 3;
        const double normal = (u[p] - was[p]) * (v[q] - (dimension == 3 ? was[q] : 0)) -
                              (u[q] - was[q]) * (v[p] - (dimension == 3 ? was[p] : 0));
        along += normal * (is[d] - was[d]);
        length += normal * normal;
      }
      const double distance =
          may_slide && length > 0 ? fabs(along) / sqrt(length) : wadg_distance(dimension, was, is);
      if (distance > fmax(rounding, farthest->distance))
        *farthest = (movement){distance, {was[0], was[1], was[2] + before->plane}};
    }
}

/* Nodes may slide along a CAD surface, unless it has a periodic image. Without CAD they can leave
   the surfaces, which are the walls and the faces of groups and between groups. */
static wadg_status check_surfaces(const wadg_mesh *before, const wadg_mesh *after, bool has_cad,
                                  movement *of_surfaces, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(before->shape);
  const int total = wadg_first_facet(before);
  WADG_SCRATCH(uint64_t, names_of, total);
  WADG_SCRATCH(uint64_t, groups_of, before->element_count);
  wadg_mark_groups(before, topology->dimension - 1, names_of);
  wadg_mark_groups(before, topology->dimension, groups_of);
  for (int face = 0; face < total; face++) {
    const bool is_surface =
        before->neighbors[face] == WADG_WALL || names_of[face] ||
        groups_of[wadg_element_of_face(before, face)] !=
            groups_of[wadg_element_across(before, wadg_first_part(before, face))];
    movement of_image = {0};
    if (wadg_mesh_is_periodic(before, face))
      measure_movement(before, after, face, false, &of_image);
    WADG_CHECK_INPUT(of_image.distance == 0, "the optimiser moved a periodic face");
    if (is_surface && !has_cad) measure_movement(before, after, face, true, of_surfaces);
  }
  return WADG_OK;
}

/* A joint that the optimiser has bent is refused, or its hexahedron is cut, which shows here. */
static bool has_same_elements(const wadg_mesh *before, const wadg_mesh *after) {
  if (after->element_count != before->element_count || after->shape != before->shape) return false;
  for (int e = 0; e < before->element_count; e++)
    if (!wadg_has_vertices(wadg_topology_of(before->shape)->vertices,
                           wadg_element_vertices(after, e), wadg_element_vertices(before, e)))
      return false;
  return true;
}

static wadg_status optimise(const untangling *job, int layers, bool holds_surfaces,
                            wadg_error *error) {
  const rlim_t seconds = 30 + (rlim_t)job->tangled;
  setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
  GMSH(gmshOptionSetNumber, "Mesh.HighOrderNumLayers", layers);
  /* Older versions lack this option, and the try ends here. */
  if (holds_surfaces) GMSH(gmshOptionSetNumber, "Mesh.HighOrderFixBoundaryNodes", 1);
  GMSH(gmshOptionSetNumber, "General.AbortOnError", 0);
  GMSH(gmshModelMeshOptimize, "HighOrder", 1, 1, NULL, 0);
  static gmsh_model model;
  static wadg_mesh *mesh;
  model = (gmsh_model){.scale = job->model->scale,
                       .labels = job->model->labels,
                       .label_count = job->model->label_count,
                       .entities_are_groups = job->model->entities_are_groups};
  WADG_TRY(wadg_gmsh_take_mesh(&model, &mesh, error));
  WADG_CHECK_INPUT(has_same_elements(job->mesh, mesh), "the optimiser changed the elements");
  WADG_TRY(wadg_mesh_validate(mesh, "", error));
  movement moved = {0};
  WADG_TRY(check_surfaces(job->mesh, mesh, job->has_cad, &moved, error));
  double by_relaxing = INFINITY;
  char of_surface[160] = "";
  if (moved.distance > 0) {
    wadg_mesh_relax(job->mesh, &by_relaxing, NULL); /* this process's own copy */
    WADG_CHECK_INPUT(moved.distance < by_relaxing, "relaxing keeps the surface better");
    wadg_append(of_surface, sizeof of_surface,
                ". The surface moved by up to %.3g, near (%.6g, %.6g, %.6g)", moved.distance,
                moved.position[0], moved.position[1], moved.position[2]);
  }
  wadg_mesh_remark(mesh, moved.distance > 0, "%d tangled element%s mended by Gmsh's optimiser%s",
                   job->tangled, job->tangled == 1 ? " was" : "s were", of_surface);
  return job->deliver(mesh, job->user, error);
}

/* OpenMP's functions are looked up, because Gmsh may have been built without them. */
#define CALL_OPENMP(result, name, argument)                                                        \
  do {                                                                                             \
    const void *address = dlsym(RTLD_DEFAULT, #name);                                              \
    result (*function)(int) = NULL;                                                                \
    memcpy(&function, &address, sizeof function);                                                  \
    if (function) function(argument);                                                              \
  } while (0)

/* A forked child has none of OpenMP's threads, and libgomp would wait for them for ever. Nor does
   it start new ones, whose spinning would use up its limit on processor time. */
static void end_openmp_threads(void) {
  enum { OMP_PAUSE_SOFT = 1 };
  gmshOptionSetNumber("General.NumThreads", 1, &(int){0});
  CALL_OPENMP(void, omp_set_num_threads, 1);
  CALL_OPENMP(int, omp_pause_resource_all, OMP_PAUSE_SOFT);
}

typedef enum { MENDED, FAILED, KILLED } outcome;

static outcome optimise_in_child(const untangling *job, int layers, bool holds_surfaces) {
  fflush(NULL);
  const pid_t child = fork();
  if (child == 0) {
    const bool is_silent = freopen("/dev/null", "w", stdout) && freopen("/dev/null", "w", stderr);
    _exit(!is_silent || optimise(job, layers, holds_surfaces, NULL) != WADG_OK);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child) return FAILED;
  return !WIFEXITED(status) ? KILLED : WEXITSTATUS(status) == 0 ? MENDED : FAILED;
}

/* The smaller patch comes first, since every element in it may become curved. Without CAD, nodes
   leave the surfaces when they move, so those are held at first. That can leave no solution, which
   the optimiser then seeks until its time is up. */
bool wadg_try_optimiser(const untangling *job) {
  enum { SMALL = 2, LARGE = 6, HIGHEST_HEX_ORDER = 3 };
  /* Gmsh runs out of time on a few hexahedra of a higher order, and misreads those of VTK files. */
  for (const gmsh_block *block = job->model->blocks;
       block < job->model->blocks + job->model->block_count; block++)
    if (block->corner_count > 4 && (block->order > HIGHEST_HEX_ORDER || job->model->is_vtk))
      return false;
  end_openmp_threads();
  if (!job->has_cad) {
    outcome held = optimise_in_child(job, SMALL, true);
    if (held == FAILED) held = optimise_in_child(job, LARGE, true);
    if (held == MENDED) return true;
  }
  return optimise_in_child(job, SMALL, false) == MENDED ||
         optimise_in_child(job, LARGE, false) == MENDED;
}
