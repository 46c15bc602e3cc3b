/* Memory that lives as long as a model. */
#include "model.h"

void *wadg_model_memory(model *self, size_t count, size_t size) {
  if (wadg_reserve(&self->owned, &self->owned_capacity, self->owned_count + 1, sizeof(void *),
                   NULL) != WADG_OK)
    return NULL;
  return self->owned[self->owned_count++] = wadg_allocate(count, size);
}
