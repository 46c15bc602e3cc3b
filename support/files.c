/* Reading files, writing them atomically, and temporary folders. */
#include "support.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHECK_SYSTEM(condition, action, path)                                                      \
  WADG_REQUIRE(condition, WADG_ERROR_SYSTEM, "cannot %s '%s': %s", action, path, strerror(errno))

void wadg_close_at(FILE **file) {
  if (*file) fclose(*file);
  *file = NULL;
}

wadg_status wadg_join_path(char path[WADG_PATH_SIZE], const char *folder, const char *name,
                           wadg_error *error) {
  const int length = name[0] == '/' ? snprintf(path, WADG_PATH_SIZE, "%s", name)
                                    : snprintf(path, WADG_PATH_SIZE, "%s/%s", folder, name);
  WADG_CHECK_INPUT(length < WADG_PATH_SIZE, "the path to '%s' is too long", name);
  return WADG_OK;
}

void wadg_parent_folder(char folder[WADG_PATH_SIZE], const char *path) {
  const char *slash = strrchr(path, '/');
  const int length = slash && slash != path ? (int)(slash - path) : 1;
  snprintf(folder, WADG_PATH_SIZE, "%.*s", length, slash ? path : ".");
}

wadg_status wadg_read_file(const char *path, char **bytes, size_t *size, wadg_error *error) {
  struct stat status;
  CHECK_SYSTEM(stat(path, &status) == 0, "read", path);
  WADG_CHECK_INPUT(S_ISREG(status.st_mode), "cannot read '%s': it is not a regular file", path);
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "rbe");
  CHECK_SYSTEM(file && fstat(fileno(file), &status) == 0, "read", path);
  WADG_SCRATCH(char, content, status.st_size + 1);
  const size_t length = fread(content, 1, (size_t)status.st_size, file);
  CHECK_SYSTEM(!ferror(file), "read", path);
  if (size) *size = length;
  WADG_MOVE(*bytes, content);
  return WADG_OK;
}

wadg_status wadg_make_folders(const char *path, wadg_error *error) {
  WADG_CHECK_INPUT(*path, "the folder name is empty");
  WADG_SCOPED char *partial = wadg_format("%s/", path);
  WADG_CHECK_MEMORY(partial);
  for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    CHECK_SYSTEM(mkdir(partial, 0777) == 0 || errno == EEXIST, "create the folder", partial);
    *slash = '/';
  }
  struct stat status;
  CHECK_SYSTEM(stat(partial, &status) == 0, "create the folder", path);
  return WADG_OK;
}

wadg_status wadg_draft_open(wadg_draft *draft, const char *path, wadg_error *error) {
  WADG_CHECK_INPUT(strlen(path) + 40 < WADG_PATH_SIZE, "the path '%s' is too long", path);
  snprintf(draft->path, sizeof draft->path, "%s", path);
  char name[WADG_PATH_SIZE];
  for (int attempt = 0; !draft->stream; attempt++) {
    snprintf(name, sizeof name, "%s.%ld-%d.part", path, (long)getpid(), attempt);
    draft->stream = fopen(name, "wbxe");
    CHECK_SYSTEM(draft->stream || errno == EEXIST, "write", path);
  }
  memcpy(draft->temporary, name, sizeof name);
  return WADG_OK;
}

wadg_status wadg_draft_close(wadg_draft *draft, wadg_error *error) {
  if (!draft->stream) return WADG_OK;
  CHECK_SYSTEM(fflush(draft->stream) == 0 && !ferror(draft->stream) &&
                   fsync(fileno(draft->stream)) == 0,
               "write", draft->path);
  const int closed = fclose(draft->stream);
  draft->stream = NULL;
  CHECK_SYSTEM(closed == 0, "write", draft->path);
  return WADG_OK;
}

wadg_status wadg_draft_commit(wadg_draft *draft, wadg_error *error) {
  WADG_TRY(wadg_draft_close(draft, error));
  CHECK_SYSTEM(rename(draft->temporary, draft->path) == 0, "write", draft->path);
  draft->temporary[0] = '\0';
  return WADG_OK;
}

void wadg_draft_discard(wadg_draft *draft) {
  wadg_close_at(&draft->stream);
  if (draft->temporary[0]) unlink(draft->temporary);
  draft->temporary[0] = '\0';
}

wadg_status wadg_write_file(const char *path, const void *bytes, size_t size, wadg_error *error) {
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  fwrite(bytes, 1, size, draft.stream);
  return wadg_draft_commit(&draft, error);
}

wadg_status wadg_workspace_create(wadg_workspace *workspace, wadg_error *error) {
  const char *root = getenv("TMPDIR");
  if (!root || !*root) root = "/tmp";
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, root, "wadg-XXXXXX", error));
  CHECK_SYSTEM(mkdtemp(path), "create a temporary folder (set TMPDIR) in", root);
  memcpy(workspace->path, path, sizeof path);
  return WADG_OK;
}

void wadg_workspace_remove(wadg_workspace *workspace) {
  DIR *folder = workspace->path[0] ? opendir(workspace->path) : NULL;
  if (!folder) return;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
    unlinkat(dirfd(folder), entry->d_name, 0);
  closedir(folder);
  rmdir(workspace->path);
}
