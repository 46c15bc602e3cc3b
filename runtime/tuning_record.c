/* Remembers the tuner's winners, as versioned JSON in the cache. */
#include "cache.h"

enum { FORMAT_VERSION = 1 };

static wadg_status record_key(wadg_device *device, const wadg_set *set, unsigned kernels,
                              cache_key *key, wadg_error *error) {
  const char *identity = NULL;
  WADG_TRY(device->backend->identify(device, &identity, error));
  char mask[16];
  snprintf(mask, sizeof mask, "%u", kernels);
  const char *const texts[] = {identity, set->files[KERNELS_FILE].text, mask,
                               set->files[TABLES_FILE].text, NULL};
  *key = wadg_cache_key("tuning", texts, NULL);
  return WADG_OK;
}

/* A record is taken whole or not at all. */
static bool read_record(const wadg_set *set, const char *text, configuration *choice) {
  json_t *record = json_loads(text, 0, NULL);
  const char *parameters = NULL;
  int version = 0;
  configuration read;
  const bool valid = json_unpack(record, "{s:i, s:s}", "format_version", &version, "parameters",
                                 &parameters) == 0 &&
                     version == FORMAT_VERSION &&
                     wadg_configure(set, NULL, parameters, &read, NULL) == WADG_OK;
  if (valid) memcpy(choice->values, read.values, sizeof read.values);
  json_decref(record);
  return valid;
}

wadg_status wadg_recall_tuning(wadg_device *device, const wadg_set *set, configuration *choice,
                               bool *found, wadg_error *error) {
  /* A tuning of the whole set is one that the user asked for, so it comes first. */
  const unsigned masks[] = {(1U << set->kernel_count) - 1, choice->kernels};
  *found = false;
  for (int i = 0; i < (masks[0] == masks[1] ? 1 : 2) && !*found; i++) {
    cache_key key;
    WADG_TRY(record_key(device, set, masks[i], &key, error));
    WADG_SCOPED char *text = NULL;
    size_t size = 0;
    *found = wadg_cache_get(device, &key, &text, &size) && read_record(set, text, choice);
  }
  return WADG_OK;
}

wadg_status wadg_remember_tuning(wadg_device *device, const wadg_set *set,
                                 const configuration *choice, wadg_error *error) {
  cache_key key;
  WADG_TRY(record_key(device, set, choice->kernels, &key, error));
  char parameters[PARAMETERS_TEXT];
  wadg_configuration_text(set, choice, parameters);
  json_t *record = json_pack("{s:s, s:i, s:s, s:s, s:s}", "format", "wadg-tuning", "format_version",
                             FORMAT_VERSION, "set", set->name, "backend", device->info.backend,
                             "parameters", parameters);
  WADG_SCOPED char *text = json_dumps(record, JSON_INDENT(1));
  json_decref(record);
  WADG_CHECK_MEMORY(text);
  wadg_cache_put(device, &key, text, strlen(text));
  return WADG_OK;
}
