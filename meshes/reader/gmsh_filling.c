/* Has Gmsh fill a patch, in a model of its own. The facets are embedded in a box, so they may
   enclose any number of spaces. Where no simplices are wanted, those may be of any size. */
#include "gmsh_cubes.h"

enum { FREE_TAG = 1000 }; /* beyond those of the box */

/* Gmsh's tolerances suit a model of about unit size at the origin. */
typedef struct {
  const patch *patch;
  double centre[3], unit;
} frame;

static model_point to_gmsh(const frame *self, const double x[3]) {
  model_point point = {{0}};
  for (int d = 0; d < self->patch->dimension; d++)
    point.at[d] = (x[d] - self->centre[d]) / self->unit;
  return point;
}

static model_point from_gmsh(const frame *self, const double x[3]) {
  model_point point = {{0}};
  for (int d = 0; d < self->patch->dimension; d++)
    point.at[d] = self->centre[d] + self->unit * x[d];
  return point;
}

#if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 9
#define OWN_SIZE __attribute__((unused)) double own_size,
#else
#define OWN_SIZE
#endif
static double size_at(int dimension, int entity, double x, double y, double z,
                      OWN_SIZE void *user) {
  const frame *self = user;
  double size = 0;
  (void)dimension, (void)entity;
  return self->patch->label_at(self->patch, from_gmsh(self, (double[]){x, y, z}).at, &size) < 0
             ? 10
             : size / self->unit;
}

/* The square or cube from -1 to 1, whose entity of the top dimension has the tag 1. */
static wadg_status add_box(int dimension, wadg_error *error) {
  int lines[4], *made = NULL;
  size_t length = 0;
  for (int v = 0; v < 4; v++) {
    const double *corner = wadg_topology_of(WADG_QUAD)->vertex[v];
    GMSH(gmshModelGeoAddPoint, corner[0], corner[1], dimension == 3 ? -1 : 0, 0, v + 1);
  }
  for (int v = 0; v < 4; v++) GMSH(gmshModelGeoAddLine, v + 1, (v + 1) % 4 + 1, lines[v] = v + 1);
  GMSH(gmshModelGeoAddCurveLoop, lines, 4, 1, 0);
  GMSH(gmshModelGeoAddPlaneSurface, (int[]){1}, 1, 1);
  if (dimension == 3)
    GMSH(gmshModelGeoExtrude, (int[]){2, 1}, 2, 0, 0, 2, &made, &length, NULL, 0, NULL, 0, 0);
  return WADG_OK;
}

static wadg_status embed_seeds(const frame *self, wadg_error *error) {
  const patch *own = self->patch;
  SCOPED_LIST int_list tags = {0};
  FOR_EACH_IN (seed, own->seeds) {
    const model_point x = to_gmsh(self, seed->at);
    APPEND(tags, FREE_TAG + (int)(seed - own->seeds.items));
    GMSH(gmshModelGeoAddPoint, x.at[0], x.at[1], x.at[2], seed->size / self->unit,
         tags.items[tags.count - 1]);
  }
  int failed = 0;
  gmshModelGeoSynchronize(&failed);
  if (failed) return wadg_gmsh_failure(error);
  if (tags.count) GMSH(gmshModelMeshEmbed, 0, tags.items, tags.count, own->dimension, 1);
  return WADG_OK;
}

/* Point p is node p + 1. */
static wadg_status embed_facets(const frame *self, wadg_error *error) {
  const patch *own = self->patch;
  const size_t count = own->points.count, dimension = own->dimension;
  WADG_SCRATCH(size_t, tags, count);
  WADG_SCRATCH(model_point, positions, count);
  WADG_SCRATCH(size_t, corners, dimension * own->facets.count);
  for (size_t p = 0; p < count; p++) {
    tags[p] = p + 1;
    positions[p] = to_gmsh(self, own->points.items[p].at);
  }
  for (size_t i = 0; i < dimension * own->facets.count; i++)
    corners[i] = own->facets.items[i / dimension].corners[i % dimension] + 1;
  GMSH(gmshModelAddDiscreteEntity, own->dimension - 1, FREE_TAG, NULL, 0);
  GMSH(gmshModelMeshAddNodes, own->dimension - 1, FREE_TAG, tags, count, positions->at, 3 * count,
       NULL, 0);
  GMSH(gmshModelMeshAddElementsByType, FREE_TAG, wadg_simplex_type(own->dimension - 1), NULL, 0,
       corners, dimension * own->facets.count);
  GMSH(gmshModelMeshEmbed, own->dimension - 1, (int[]){FREE_TAG}, 1, own->dimension, 1);
  return WADG_OK;
}

static wadg_status take_simplices(const frame *self, patch *own, wadg_error *error) {
  gmsh_model model = {.scale = 1};
  gmsh_elements found;
  WADG_TRY(wadg_gmsh_fetch_nodes(&model, error));
  WADG_TRY(wadg_gmsh_elements_of(own->dimension, 1, &found, error));
  WADG_CHECK_INPUT(found.count, "Gmsh could not fill the space around the cubes");
  for (size_t e = 0; e < found.count; e++) {
    labelled simplex = {{0}, 0};
    for (int v = 0; v <= own->dimension; v++) {
      gmsh_node *node = wadg_gmsh_node(&model, *found.nodes++);
      if (node->tag <= (size_t)own->fixed_count) node->vertex = (int)node->tag - 1;
      if (node->vertex < 0) {
        node->vertex = (int)own->points.count;
        APPEND(own->points, from_gmsh(self, node->position));
      }
      simplex.corners[v] = node->vertex;
    }
    APPEND(own->simplices, simplex);
  }
  free(model.nodes);
  return WADG_OK;
}

/* A script's own options are for its own model. */
static wadg_status set_options(int dimension, wadg_error *error) {
  const struct {
    const char *name;
    double value;
  } options[] = {{"Mesh.Algorithm", dimension == 2 ? 6 : 5},
                 {"Mesh.Algorithm3D", 1},
                 {"Mesh.MeshOnlyVisible", 0},
                 {"Mesh.MeshSizeExtendFromBoundary", 0},
                 {"Mesh.MeshSizeFactor", 1},
                 {"Mesh.MeshSizeFromCurvature", 0},
                 {"Mesh.MeshSizeFromPoints", 1},
                 {"Mesh.MeshSizeMax", 10},
                 {"Mesh.MeshSizeMin", 0},
                 {"Mesh.Optimize", 0},
                 {"Mesh.OptimizeNetgen", 0},
                 {"Mesh.RecombineAll", 0},
                 /* In space this takes a time that is cubic in the simplices at a vertex. */
                 {"Mesh.Smoothing", dimension == 2},
                 {"Geometry.Tolerance", 1e-8}};
  for (int i = 0; i < WADG_COUNT(options); i++)
    GMSH(gmshOptionSetNumber, options[i].name, options[i].value);
  return WADG_OK;
}

wadg_status wadg_gmsh_fill(patch *own, wadg_error *error) {
  frame self = {.patch = own};
  wadg_box box = wadg_empty_box();
  FOR_EACH_IN (point, own->points) wadg_box_include(&box, point->at);
  for (int d = 0; d < 3; d++) self.centre[d] = (box.low[d] + box.high[d]) / 2;
  self.unit = wadg_distance(3, box.low, box.high);
  char *name = NULL;
  GMSH(gmshModelGetCurrent, &name);
  WADG_TRY(set_options(own->dimension, error));
  GMSH(gmshModelAdd, "wadg patch");
  WADG_TRY(add_box(own->dimension, error));
  WADG_TRY(embed_seeds(&self, error));
  WADG_TRY(embed_facets(&self, error));
  GMSH(gmshModelMeshSetSizeCallback, size_at, &self);
  GMSH(gmshModelMeshGenerate, own->dimension);
  WADG_TRY(take_simplices(&self, own, error));
  gmshModelMeshRemoveSizeCallback(&(int){0});
  gmshModelRemove(&(int){0});
  GMSH(gmshModelSetCurrent, name);
  return WADG_OK;
}
