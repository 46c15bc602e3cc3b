/* MSH 2 gives each element its own physical tag, but Gmsh hands that to the element's whole entity.
   So the tags are read from the file itself. */
#include "gmsh_model.h"

typedef struct {
  const char *at, *end;
  bool binary, swapped;
} reader;

static bool next_integer(reader *self, long *value) {
  if (!self->binary) {
    char *after = NULL;
    *value = strtol(self->at, &after, 10);
    const bool found = after != self->at;
    self->at = after;
    return found;
  }
  uint32_t raw = 0;
  if (self->end - self->at < (ptrdiff_t)sizeof raw) return false;
  memcpy(&raw, self->at, sizeof raw);
  *value = (int32_t)(self->swapped ? __builtin_bswap32(raw) : raw);
  self->at += sizeof raw;
  return true;
}

static int compare_labels(const void *left, const void *right) {
  return memcmp(left, right, sizeof(element_label));
}

/* A binary file lists runs of elements, which share their type and their number of tags. */
static wadg_status read_labels(reader *from, gmsh_model *model, wadg_error *error) {
  long type = 0, tags = 0, in_run = 0;
  for (element_label *label = model->labels; label < model->labels + model->label_count;
       label++, in_run--) {
    long number = 0, value = 0;
    bool whole = true;
    if (from->binary && in_run <= 0)
      whole = next_integer(from, &type) && next_integer(from, &in_run) && next_integer(from, &tags);
    whole = whole && next_integer(from, &number) &&
            (from->binary || (next_integer(from, &type) && next_integer(from, &tags)));
    int nodes = 0;
    if (whole) WADG_TRY(wadg_gmsh_nodes_of_type(type, &nodes, error));
    *label = (element_label){number, (int)type, 0};
    for (long i = 0; whole && i < tags + nodes; i++) {
      whole = next_integer(from, &value);
      if (i == 0 && tags > 0) label->group = (int)labs(value);
    }
    WADG_CHECK_INPUT(whole, "its $Elements section is truncated");
  }
  qsort(model->labels, model->label_count, sizeof *model->labels, compare_labels);
  return WADG_OK;
}

wadg_status wadg_read_msh2_labels(const char *bytes, size_t size, gmsh_model *model,
                                  wadg_error *error) {
  static const char opening[] = "\n$Elements";
  char *after = NULL;
  if (strtod(bytes + strlen("$MeshFormat"), &after) >= 3) return WADG_OK;
  reader from = {memmem(bytes, size, opening, strlen(opening)), bytes + size, false, false};
  const bool binary = strtol(after, &after, 10) != 0;
  const char *line_end = strchr(after, '\n');
  long count = 0;
  WADG_CHECK_INPUT(from.at && line_end, "it has no $Elements section");
  from.at += strlen(opening);
  WADG_CHECK_INPUT(next_integer(&from, &count) && count >= 0 && (size_t)count <= size,
                   "its $Elements section has no valid count");
  from.at += strcspn(from.at, "\n") + 1;
  from.binary = binary;
  from.swapped = memcmp(line_end + 1, &(int32_t){1}, sizeof(int32_t)) != 0;
  WADG_ALLOCATE(model->labels, model->label_count = count);
  return read_labels(&from, model, error);
}

bool wadg_gmsh_has_label(const gmsh_model *model, const gmsh_block *block, size_t index,
                         int group) {
  const element_label wanted = {(int64_t)block->tags[index], block->type, group};
  return !model->labels ||
         bsearch(&wanted, model->labels, model->label_count, sizeof wanted, compare_labels);
}
