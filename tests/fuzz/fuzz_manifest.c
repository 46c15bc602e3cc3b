/* Manifests, followed by a list of parameters after the first NUL. */
#include "set.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  WADG_SCOPED char *text = wadg_allocate(size + 2, 1);
  memcpy(text, data, size);
  const wadg_file files[] = {{"manifest.json", text}, {"v1.h", ""},
                             {"v1_tuning.h", ""},     {"v1.c", ""},
                             {"v1.cu", ""},           {"v1_host.c", ""}};
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  wadg_error error;
  configuration choice;
  if (wadg_set_create(WADG_COUNT(files), files, &set, &error) != WADG_OK ||
      wadg_configure(set, NULL, text + strlen(text) + 1, &choice, &error) != WADG_OK)
    return 0;
  char parameters[PARAMETERS_TEXT];
  word_list words = {0};
  wadg_cost cost;
  wadg_configuration_text(set, &choice, parameters);
  wadg_add_defines(&words, set, &choice);
  FOR_EACH_KERNEL (k, choice.kernels) {
    if (wadg_configuration_cost(set, &choice, k, &cost, &error) == WADG_OK &&
        cost.elements_per_block < 1)
      abort();
  }
  return 0;
}
