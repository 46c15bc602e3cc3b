/* An entry is its payload and a last line, "wadg-cache 1 HASH", whose hash covers the payload and
   the entry's name. Entries appear by renaming, so readers never see a part of one. */
#include "cache.h"

#include <inttypes.h>
#include <xxhash.h>

enum { TRAILER_SIZE = 47 };

void wadg_cache_locate(const char *given, char folder[WADG_PATH_SIZE]) {
  const char *const roots[] = {given, getenv("WADG_CACHE_DIR"), getenv("XDG_CACHE_HOME"),
                               getenv("HOME")};
  static const char *const below[] = {"", "", "/wadg", "/.cache/wadg"};
  folder[0] = '\0';
  for (int i = 0; i < WADG_COUNT(roots) && !folder[0]; i++)
    if (roots[i] && *roots[i]) wadg_append(folder, WADG_PATH_SIZE, "%s%s", roots[i], below[i]);
}

static XXH128_hash_t absorb(XXH128_hash_t state, const char *const *texts) {
  for (; texts && *texts; texts++) {
    const XXH128_hash_t own = XXH3_128bits(*texts, strlen(*texts));
    char both[72];
    snprintf(both, sizeof both, "%016" PRIx64 "%016" PRIx64 "%016" PRIx64 "%016" PRIx64,
             state.high64, state.low64, own.high64, own.low64);
    state = XXH3_128bits(both, strlen(both));
  }
  return state;
}

cache_key wadg_cache_key(const char *ending, const char *const *texts, const char *const *more) {
  const XXH128_hash_t hash = absorb(absorb((XXH128_hash_t){0, 0}, texts), more);
  cache_key key;
  snprintf(key.name, sizeof key.name, "%016" PRIx64 "%016" PRIx64 ".%s", hash.high64, hash.low64,
           ending);
  return key;
}

static void make_trailer(const cache_key *key, const void *bytes, size_t size,
                         char trailer[TRAILER_SIZE + 1]) {
  const XXH128_hash_t hash =
      XXH3_128bits_withSeed(bytes, size, XXH3_64bits(key->name, strlen(key->name)));
  snprintf(trailer, TRAILER_SIZE + 1, "\nwadg-cache 1 %016" PRIx64 "%016" PRIx64 "\n", hash.high64,
           hash.low64);
}

bool wadg_cache_get(wadg_device *device, const cache_key *key, char **bytes, size_t *size) {
  char path[WADG_PATH_SIZE], trailer[TRAILER_SIZE + 1];
  WADG_SCOPED char *entry = NULL;
  size_t length = 0;
  if (!device->cache[0] || wadg_join_path(path, device->cache, key->name, NULL) != WADG_OK ||
      wadg_read_file(path, &entry, &length, NULL) != WADG_OK)
    return false;
  const size_t payload = length >= TRAILER_SIZE ? length - TRAILER_SIZE : 0;
  make_trailer(key, entry, payload, trailer);
  if (length < TRAILER_SIZE || memcmp(entry + payload, trailer, TRAILER_SIZE) != 0) {
    wadg_note(device, "rebuilding the damaged cache entry '%s'", path);
    return false;
  }
  entry[payload] = '\0';
  *size = payload;
  WADG_MOVE(*bytes, entry);
  return true;
}

static wadg_status store(const char *folder, const cache_key *key, const void *bytes, size_t size,
                         wadg_error *error) {
  char path[WADG_PATH_SIZE], trailer[TRAILER_SIZE + 1];
  WADG_CHECK_INPUT(*folder, "none of WADG_CACHE_DIR, XDG_CACHE_HOME and HOME is set");
  WADG_TRY(wadg_make_folders(folder, error));
  WADG_TRY(wadg_join_path(path, folder, key->name, error));
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  make_trailer(key, bytes, size, trailer);
  fwrite(bytes, 1, size, draft.stream);
  fputs(trailer, draft.stream);
  return wadg_draft_commit(&draft, error);
}

void wadg_cache_put(wadg_device *device, const cache_key *key, const void *bytes, size_t size) {
  wadg_error reason;
  if (store(device->cache, key, bytes, size, &reason) == WADG_OK || device->warned_of_cache) return;
  device->warned_of_cache = true;
  wadg_note(device, "going on without a cache: %s", reason.message);
}
