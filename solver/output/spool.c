/* Unnamed temporary files, for what is too large to keep in memory. */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

wadg_status wadg_open_spool(const char *folder, FILE **spool, wadg_error *error) {
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, folder, "spool-XXXXXX.part", error));
  const int descriptor = mkostemps(path, (int)strlen(".part"), O_CLOEXEC);
  WADG_REQUIRE(descriptor >= 0, WADG_ERROR_SYSTEM, "cannot write in '%s': %s", folder,
               strerror(errno));
  unlink(path);
  *spool = fdopen(descriptor, "w+b");
  if (!*spool) close(descriptor);
  WADG_CHECK_MEMORY(*spool);
  return WADG_OK;
}

wadg_status wadg_copy_spool(FILE *spool, size_t bytes,
                            wadg_status (*put)(void *, const void *, size_t, wadg_error *),
                            void *user, wadg_error *error) {
  WADG_REQUIRE(!bytes || fflush(spool) == 0, WADG_ERROR_SYSTEM, "cannot write a temporary file: %s",
               strerror(errno));
  for (size_t done = 0; done < bytes;) {
    char piece[1 << 16];
    const ssize_t size =
        pread(fileno(spool), piece, WADG_MIN(sizeof piece, bytes - done), (off_t)done);
    WADG_REQUIRE(size > 0, WADG_ERROR_SYSTEM,
                 "cannot write: a temporary file lacks what was put in it");
    WADG_TRY(put(user, piece, size, error));
    done += size;
  }
  return WADG_OK;
}
