/* Writes tuned parameters back into a set's tuning header and manifest. */
#include "set.h"

static void print_header(FILE *file, const wadg_set *set, const configuration *choice) {
  fputs("/* Tunable parameters, as `wadg tune --write` set them. Override one with -D. */\n", file);
  for (int p = 0; p < set->parameter_count; p++) {
    const parameter_info *parameter = &set->parameters[p];
    fprintf(file, "\n/* %s:", parameter->summary);
    for (int i = 0; i < parameter->count; i++) fprintf(file, " %d", parameter->values[i]);
    fprintf(file, " */\n#ifndef %s_%s\n#define %s_%s %d\n#endif\n", set->macro_prefix,
            parameter->name, set->macro_prefix, parameter->name, choice->values[p]);
  }
}

/* Changes the numbers alone, so that the manifest keeps its layout. Returns NULL if that does not
   give the set's manifest, as when an edit has added a "default" of its own. */
static char *replace_defaults(const char *text, const wadg_set *set, const configuration *choice) {
  static const char key[] = "\"default\":";
  char *result = wadg_format("%s", "");
  for (int p = 0; result && p < set->parameter_count && strstr(text, key); p++) {
    const char *number = strstr(text, key) + strlen(key);
    number += strspn(number, " ");
    WADG_SCOPED char *before = result;
    result = wadg_format("%s%.*s%d", before, (int)(number - text), text, choice->values[p]);
    text = number + strspn(number, "-0123456789");
  }
  WADG_SCOPED char *start = result;
  result = start ? wadg_format("%s%s", start, text) : NULL;
  json_t *value = result ? json_loads(result, 0, NULL) : NULL;
  const bool is_right = json_equal(value, set->manifest);
  json_decref(value);
  if (is_right) return result;
  free(result);
  return NULL;
}

wadg_status wadg_set_write_defaults(const char *folder, const char *parameters, wadg_error *error) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  WADG_TRY(wadg_set_load(folder, &set, error));
  configuration choice;
  WADG_TRY(wadg_configure(set, NULL, parameters, &choice, error));
  for (int p = 0; p < set->parameter_count; p++) {
    const json_t *entry = json_array_get(json_object_get(set->manifest, "parameters"), p);
    json_integer_set(json_object_get(entry, "default"), choice.values[p]);
  }
  char path[WADG_PATH_SIZE];
  WADG_DRAFT(header);
  WADG_TRY(wadg_join_path(path, folder, set->files[TUNING_FILE].name, error));
  WADG_TRY(wadg_draft_open(&header, path, error));
  print_header(header.stream, set, &choice);
  WADG_TRY(wadg_draft_close(&header, error));
  WADG_DRAFT(manifest);
  WADG_TRY(wadg_join_path(path, folder, "manifest.json", error));
  WADG_SCOPED char *before = NULL;
  WADG_TRY(wadg_read_text(path, &before, error));
  WADG_SCOPED char *after = replace_defaults(before, set, &choice);
  if (!after) after = json_dumps(set->manifest, JSON_INDENT(1) | JSON_SORT_KEYS);
  WADG_CHECK_MEMORY(after);
  WADG_TRY(wadg_draft_open(&manifest, path, error));
  fputs(after, manifest.stream);
  WADG_TRY(wadg_draft_commit(&manifest, error));
  return wadg_draft_commit(&header, error);
}
