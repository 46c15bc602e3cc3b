/* wadg-gmsh, the mesh library's helper: VERSION msh|untangle|step|geo INPUT WORKSPACE ORDER SIZE
   [DEGREE]. With the last, it places cubes in a model, for polynomials of that degree.
   It writes WORKSPACE/mesh.packed, or prints why not and exits with status 1. */
#include "gmsh_cubes.h"
#include "inputs.h"

#include <sys/resource.h>
#include <unistd.h>

/* Counts deep inside a file can still make Gmsh allocate or loop without end. */
static void limit_resources(size_t file_size) {
  const struct {
    int resource;
    rlim_t most;
  } limits[] = {{RLIMIT_CORE, 0},
                {RLIMIT_CPU, 20 + file_size / 200000},
#ifndef WADG_SANITIZED
                {RLIMIT_DATA, ((rlim_t)1 << 30) + 200 * (rlim_t)file_size +
                                  (rlim_t)sysconf(_SC_NPROCESSORS_CONF) * (160 << 20)}
#endif
  };
  for (int i = 0; i < WADG_COUNT(limits); i++) {
    struct rlimit limit;
    if (getrlimit(limits[i].resource, &limit) != 0 || limit.rlim_cur <= limits[i].most) continue;
    limit.rlim_cur = limits[i].most;
    setrlimit(limits[i].resource, &limit);
  }
}

typedef struct {
  const char *kind, *input, *workspace;
  int order;
  double size;
  int degree;
  input_file file;
} request;

static bool is_kind(const request *asked, const char *kind) {
  return strcmp(asked->kind, kind) == 0;
}

/* A model that is to have cubes is only opened. */
static wadg_status mesh_model(const request *asked, const char *path, gmsh_model *model,
                              wadg_error *error) {
  double largest = 0;
  GMSH(gmshOptionSetNumber, "Mesh.ElementOrder", asked->order);
  GMSH(gmshOpen, path);
  /* Gmsh applies this factor only when it saves. */
  GMSH(gmshOptionGetNumber, "Mesh.ScalingFactor", &model->scale);
  WADG_CHECK_INPUT(isnormal(model->scale), "its Mesh.ScalingFactor is %g, which leaves no mesh",
                   model->scale);
  const double size = asked->size / fabs(model->scale);
  GMSH(gmshOptionGetNumber, "Mesh.MeshSizeMax", &largest);
  if (size > 0 && size < largest) GMSH(gmshOptionSetNumber, "Mesh.MeshSizeMax", size);
  if (!asked->degree) GMSH(gmshModelMeshGenerate, 3);
  return WADG_OK;
}

static wadg_status open_script(const request *asked, gmsh_model *model, wadg_error *error) {
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_prepare_script(asked->input, asked->workspace, path, error));
  return mesh_model(asked, path, model, error);
}

static wadg_status open_file(request *asked, gmsh_model *model, wadg_error *error) {
  input_file *file = &asked->file;
  WADG_TRY(wadg_prepare_file(asked->input, asked->workspace, file, error));
  WADG_CHECK_INPUT(file->format == STEP || !is_kind(asked, "step"),
                   "it is a mesh, not a STEP model");
  WADG_CHECK_INPUT(file->format != STEP || is_kind(asked, "step"),
                   "it is a STEP model, not a mesh; to have it meshed, give it with --mesh, under "
                   "a name that ends in .step");
  model->entities_are_groups = file->format == MEDIT || file->format == STEP;
  model->is_vtk = file->format == VTK;
  if (file->format == STEP) {
    if (file->unit) GMSH(gmshOptionSetString, "Geometry.OCCTargetUnit", file->unit);
    /* A model has no sizes of its own, and Gmsh's would leave a hole with three sides. */
    GMSH(gmshOptionSetNumber, "Mesh.MeshSizeFromCurvature", 8);
    return mesh_model(asked, file->path, model, error);
  }
  limit_resources(file->size);
  WADG_TRY(wadg_open_mesh_file(file, error));
  return file->format == MSH ? wadg_read_msh2_labels(file->bytes, file->size, model, error)
                             : WADG_OK;
}

static wadg_status count_ungrouped(const wadg_mesh *mesh, int *count, wadg_error *error) {
  WADG_SCRATCH(bool, is_grouped, mesh->element_count);
  for (const wadg_mesh_group *group = mesh->groups; group < mesh->groups + mesh->group_count;
       group++)
    if (group->dimension == wadg_topology_of(mesh->shape)->dimension)
      for (int i = 0; i < group->count; i++) is_grouped[group->members[i]] = true;
  *count = 0;
  for (int e = 0; e < mesh->element_count; e++) *count += !is_grouped[e];
  return WADG_OK;
}

/* Speaks of the options that Gmsh heeds only when it saves a script's mesh. */
static wadg_status remark_on_saving(wadg_mesh *mesh, wadg_error *error) {
  double scale = 1, saves_all = 0;
  int ungrouped = 0;
  GMSH(gmshOptionGetNumber, "Mesh.ScalingFactor", &scale);
  GMSH(gmshOptionGetNumber, "Mesh.SaveAll", &saves_all);
  WADG_TRY(count_ungrouped(mesh, &ungrouped, error));
  if (scale != 1)
    wadg_mesh_remark(mesh, false,
                     "the script's lengths are multiplied by its Mesh.ScalingFactor, %g", scale);
  if (saves_all == 0 && ungrouped > 0 && ungrouped < mesh->element_count)
    wadg_mesh_remark(mesh, false,
                     "%d of the %d elements are in no physical group. They are kept, though Gmsh "
                     "would not save them without Mesh.SaveAll = 1",
                     ungrouped, mesh->element_count);
  return WADG_OK;
}

static wadg_status deliver(wadg_mesh *mesh, const void *user, wadg_error *error) {
  const request *asked = user;
  const input_file *file = &asked->file;
  if (is_kind(asked, "geo")) WADG_TRY(remark_on_saving(mesh, error));
  mesh->groups_are_parts |= file->format == STEP;
  if (file->format == STEP)
    wadg_mesh_remark(mesh, false, "the model's lengths are taken in %s%s",
                     file->unit ? "its own unit, " : "", file->unit ? file->unit : "MM");
  if (file->format == VTK && memmem(file->bytes, file->size, "CELL_DATA", strlen("CELL_DATA")))
    wadg_mesh_remark(mesh, false,
                     "a VTK file's cell data make no groups; for those, use MSH, UNV or Medit");
  WADG_TRY(wadg_mesh_find_contacts(mesh, error));
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_mesh_pack(mesh, &bytes, &size, error));
  WADG_TRY(wadg_join_path(path, asked->workspace, "mesh.packed", error));
  return wadg_write_file(path, bytes, size, error);
}

static wadg_status run(char **words, wadg_error *error) {
  WADG_CHECK_INPUT(strcmp(words[1], WADG_VERSION) == 0,
                   "wadg-gmsh is from version " WADG_VERSION ", not %s", words[1]);
  static request asked;
  static gmsh_model model = {.scale = 1};
  static wadg_mesh *mesh;
  asked = (request){.kind = words[2],
                    .input = words[3],
                    .workspace = words[4],
                    .order = (int)strtol(words[5], NULL, 10),
                    .size = strtod(words[6], NULL),
                    .degree = words[7] ? (int)strtol(words[7], NULL, 10) : 0};
  GMSH(gmshInitialize, GMSH_INITIALIZE_ARGUMENTS);
  GMSH(gmshOptionSetNumber, "General.Terminal", 0);
  WADG_TRY(is_kind(&asked, "geo") ? open_script(&asked, &model, error)
                                  : open_file(&asked, &model, error));
  if (asked.degree) WADG_TRY(wadg_gmsh_place_cubes(&model, asked.degree, error));
  WADG_TRY(wadg_gmsh_take_mesh(&model, &mesh, error));
  WADG_SCRATCH(int, signs, mesh->element_count);
  WADG_TRY(wadg_mesh_signs(mesh, NULL, signs, error));
  const bool has_cad = is_kind(&asked, "geo") || is_kind(&asked, "step");
  const untangling job = {&model, mesh, wadg_count_tangled(mesh, signs), has_cad, deliver, &asked};
  if (!job.tangled || !mesh->curved_count || is_kind(&asked, "msh"))
    WADG_TRY(wadg_judge_signs(mesh, signs,
                              mesh->curved_count && mesh->order > 1
                                  ? "Refine there, or give --untangle"
                                  : "Mesh again there",
                              error));
  else if (wadg_try_optimiser(&job))
    return WADG_OK;
  else
    WADG_TRY(wadg_mesh_relax(mesh, NULL, error));
  return deliver(mesh, &asked, error);
}

int main(int count, char **words) {
  if (count != 7 && count != 8) {
    fputs("wadg-gmsh is run by the wadg mesh library. To inspect a mesh, use 'wadg mesh FILE'.\n",
          stderr);
    return 2;
  }
  wadg_error error;
  const wadg_status status = run(words, &error);
  if (status != WADG_OK) fputs(error.message, stdout);
  fflush(stdout);
  _exit(status == WADG_OK ? 0 : 1); /* taking a large model apart would only cost time */
}
