/* Keeps the runs that share an output folder from harming one another. */
#include "output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const frame_endings[] = {".vtu", ".png", ".msh"};

/* NFS shows a lock to its other clients only if it is on a regular file that is open for writing.
 */
static const char lock_name[] = ".wadg-lock";
static int locked_folder = -1;

static void remove_lock_file(void) { unlinkat(locked_folder, lock_name, 0); }

/* Opening the name again, unlike stat, makes an NFS client ask the server. */
static bool has_lock_name(int folder, int file) {
  const int named = openat(folder, lock_name, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
  struct stat held, found;
  const bool is_same = named >= 0 && fstat(file, &held) == 0 && fstat(named, &found) == 0 &&
                       held.st_ino == found.st_ino;
  if (named >= 0) close(named);
  return is_same;
}

/* False if another run has the lock. The file stays open to the end of the process. */
static bool take_lock_file(int folder) {
  enum { MOST_TRIES = 8 };
  for (int tried = 0; tried < MOST_TRIES; tried++) {
    const int file = openat(folder, lock_name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file < 0) break;
    const bool is_locked = fcntl(file, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0;
    const bool is_taken = !is_locked && (errno == EAGAIN || errno == EACCES);
    /* A run that was just ending may have removed the file before we locked it. */
    if (!is_taken && has_lock_name(folder, file)) {
      locked_folder = folder;
      atexit(remove_lock_file);
      break;
    }
    close(file);
    if (is_taken) return false;
  }
  return true;
}

/* Earlier releases lock only the folder itself. Some network file systems have no locks, and a run
   goes on there without one. */
wadg_status wadg_lock_folder(const char *folder, int *lock, wadg_error *error) {
  *lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (*lock < 0) return WADG_OK;
  WADG_REQUIRE((flock(*lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
                   take_lock_file(*lock),
               WADG_ERROR_SYSTEM,
               "another run is writing to '%s'; wait for it, or give another --out", folder);
  return WADG_OK;
}

static wadg_status make_attic(wadg_attic *attic, wadg_error *error) {
  for (int number = 1; !attic->files; number++) {
    char name[32];
    snprintf(name, sizeof name, "earlier-%d", number);
    WADG_TRY(wadg_join_path(attic->path, attic->folder, name, error));
    if (mkdir(attic->path, 0777) == 0) break;
    WADG_REQUIRE(errno == EEXIST, WADG_ERROR_SYSTEM, "cannot create the folder '%s': %s",
                 attic->path, strerror(errno));
  }
  return WADG_OK;
}

wadg_status wadg_set_aside(wadg_attic *attic, const char *name, wadg_error *error) {
  char from[WADG_PATH_SIZE], to[WADG_PATH_SIZE];
  struct stat status;
  WADG_TRY(wadg_join_path(from, attic->folder, name, error));
  if (lstat(from, &status) != 0) return WADG_OK;
  WADG_TRY(make_attic(attic, error));
  WADG_TRY(wadg_join_path(to, attic->path, name, error));
  WADG_REQUIRE(rename(from, to) == 0, WADG_ERROR_SYSTEM, "cannot move '%s' to '%s': %s", from, to,
               strerror(errno));
  attic->files++;
  return WADG_OK;
}

static bool is_frame_from(const char *name, size_t first) {
  const size_t number = strtoul(name + strcspn(name, "0123456789"), NULL, 10);
  for (int i = 0; i < WADG_COUNT(frame_endings); i++) {
    char own[64];
    snprintf(own, sizeof own, WADG_FRAME_NAME "%s", number, frame_endings[i]);
    if (number >= first && strcmp(name, own) == 0) return true;
  }
  return false;
}

wadg_status wadg_set_frames_aside(wadg_attic *attic, size_t first, wadg_error *error) {
  struct dirent **entries = NULL;
  const int count = scandir(attic->folder, &entries, NULL, NULL);
  WADG_REQUIRE(count >= 0, WADG_ERROR_SYSTEM, "cannot list '%s': %s", attic->folder,
               strerror(errno));
  wadg_status status = WADG_OK;
  for (int i = 0; i < count; i++) {
    if (status == WADG_OK && is_frame_from(entries[i]->d_name, first))
      status = wadg_set_aside(attic, entries[i]->d_name, error);
    free(entries[i]);
  }
  free(entries);
  return status;
}

void wadg_adopt_frames(const char *from, const char *folder, const wadg_history *history) {
  for (size_t frame = 0; frame < history->frame_count; frame++)
    for (int i = 0; i < WADG_COUNT(frame_endings); i++) {
      WADG_SCOPED char *old =
          wadg_format("%s/" WADG_FRAME_NAME "%s", from, frame, frame_endings[i]);
      WADG_SCOPED char *adopted =
          wadg_format("%s/" WADG_FRAME_NAME "%s", folder, frame, frame_endings[i]);
      /* The VTK file vouches for the others. A frame that cannot be linked is left out. */
      if (!old || !adopted || (i == 0 && !wadg_vtk_is_of_time(old, history->frames[frame]))) break;
      if (link(old, adopted) != 0 && i == 0) break;
    }
}
