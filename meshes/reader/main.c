/* wadg-gmsh, the mesh library's helper: VERSION msh|geo INPUT WORKSPACE ORDER SIZE.
   It writes WORKSPACE/mesh.packed, or prints why not and exits with status 1. */
#include "gmsh_model.h"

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

/* The copy is alone in its folder, so Gmsh finds no FILE.opt to run either. */
static wadg_status open_msh(const char *input, const char *workspace, wadg_error *error) {
  char path[WADG_PATH_SIZE], *bytes = NULL;
  size_t size = 0;
  WADG_TRY(wadg_read_file(input, &bytes, &size, error));
  WADG_TRY(wadg_decode_utf16(&bytes, &size, error));
  WADG_CHECK_MEMORY(bytes = realloc(bytes, size + 2));
  WADG_TRY(wadg_msh_screen(bytes, &size, error));
  WADG_TRY(wadg_join_path(path, workspace, "mesh.msh", error));
  WADG_TRY(wadg_write_file(path, bytes, size, error));
  free(bytes);
  /* Gmsh skips the periodic section of MSH 2 files unless it is told not to. */
  GMSH(gmshOptionSetNumber, "Mesh.IgnorePeriodicity", 0);
  limit_resources(size);
  GMSH(gmshOpen, path);
  return WADG_OK;
}

/* Gmsh reads only plain UTF-8. It gets a copy of any other script, unless that would part the
   script from the files that it names. */
static wadg_status locate_geo(const char *input, const char *workspace, char path[WADG_PATH_SIZE],
                              wadg_error *error) {
  WADG_SCOPED char *raw = NULL;
  WADG_SCOPED char *text = NULL;
  WADG_TRY(wadg_read_file(input, &raw, NULL, error));
  WADG_TRY(wadg_read_text(input, &text, error));
  snprintf(path, WADG_PATH_SIZE, "%s", input);
  const bool has_mark = (unsigned char)raw[0] >= 0xEF,
             has_bare_returns = strchr(raw, '\r') && !strchr(raw, '\n');
  if (!has_mark && !has_bare_returns) return WADG_OK;
  WADG_CHECK_INPUT(!strstr(text, "Include") && !strstr(text, "Merge") && !strstr(text, "File"),
                   "it reads other files, so it must be saved as UTF-8 without a byte-order mark");
  WADG_TRY(wadg_join_path(path, workspace, "script.geo", error));
  return wadg_write_file(path, text, strlen(text), error);
}

static wadg_status run_geo(const char *input, const char *workspace, int order, double size,
                           wadg_error *error) {
  char path[WADG_PATH_SIZE];
  WADG_TRY(locate_geo(input, workspace, path, error));
  GMSH(gmshOptionSetNumber, "Mesh.ElementOrder", order);
  GMSH(gmshOpen, path);
  if (size > 0) GMSH(gmshOptionSetNumber, "Mesh.MeshSizeMax", size);
  GMSH(gmshModelMeshGenerate, 3);
  return WADG_OK;
}

static wadg_status run(char **words, wadg_error *error) {
  WADG_CHECK_INPUT(strcmp(words[1], WADG_VERSION) == 0,
                   "wadg-gmsh is from version " WADG_VERSION ", not %s", words[1]);
  GMSH(gmshInitialize, GMSH_INITIALIZE_ARGUMENTS);
  GMSH(gmshOptionSetNumber, "General.Terminal", 0);
  WADG_TRY(strcmp(words[2], "geo") == 0
               ? run_geo(words[3], words[4], (int)strtol(words[5], NULL, 10),
                         strtod(words[6], NULL), error)
               : open_msh(words[3], words[4], error));
  static gmsh_model model;
  static wadg_mesh *mesh;
  WADG_TRY(wadg_gmsh_fetch(&model, error));
  WADG_TRY(wadg_gmsh_build_mesh(&model, &mesh, error));
  WADG_TRY(wadg_gmsh_annotate(&model, mesh, error));
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_mesh_pack(mesh, &bytes, &size, error));
  WADG_TRY(wadg_join_path(path, words[4], "mesh.packed", error));
  return wadg_write_file(path, bytes, size, error);
}

int main(int count, char **words) {
  if (count != 7) {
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
