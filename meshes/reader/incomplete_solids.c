/* Gmsh writes incomplete hexahedra from order 4 and pyramids from order 3, but cannot read them.
   In its copy of the file they become complete ones, whose other nodes repeat the first. */
#include "gmsh_model.h"
#include "inputs.h"

enum { COMPLETE_TYPE_OFFSET = -7 };

static bool is_unread(int type) {
  return (type >= 100 && type <= 105) || (type >= 125 && type <= 131);
}

/* Walks over $Elements. The bytes before `copied` have gone to `out`. */
typedef struct {
  const char *at, *end, *copied;
  bool binary, is_lost;
  size_t tag_width; /* in a binary file */
  FILE *out;
} walker;

static void skip(walker *self, size_t width, size_t count) {
  const char *at = self->at;
  if (self->binary) {
    self->is_lost |= count > (size_t)(self->end - at) / width;
    if (!self->is_lost) self->at += count * width;
    return;
  }
  for (; count && at < self->end; count--) {
    while (at < self->end && *at <= ' ') at++;
    while (at<self->end && * at> ' ') at++;
  }
  self->at = at;
  self->is_lost |= at == self->end;
}

static uint64_t next(walker *self, size_t width) {
  const char *start = self->at;
  skip(self, width, 1);
  if (self->is_lost) return 0;
  if (!self->binary) return strtoull(start, NULL, 10);
  union {
    uint32_t narrow;
    uint64_t wide;
  } raw;
  memcpy(&raw, start, width);
  return width == sizeof raw.wide ? raw.wide : raw.narrow;
}

static void copy_up_to(walker *self, const char *place) {
  fwrite(self->copied, 1, place - self->copied, self->out);
  self->copied = self->at;
}

typedef struct {
  int nodes, padding;
} element_layout;

static element_layout pass_type(walker *self) {
  const char *start = self->at;
  const int type = (int)next(self, sizeof(int32_t)), complete = type + COMPLETE_TYPE_OFFSET;
  int nodes = 0, wanted = 0;
  self->is_lost |= wadg_gmsh_nodes_of_type(type, &nodes, NULL) != WADG_OK;
  if (!is_unread(type)) return (element_layout){nodes, 0};
  self->is_lost |= wadg_gmsh_nodes_of_type(complete, &wanted, NULL) != WADG_OK;
  copy_up_to(self, start);
  if (self->binary)
    fwrite(&(int32_t){complete}, sizeof(int32_t), 1, self->out);
  else
    fprintf(self->out, " %d", complete);
  return (element_layout){nodes, wanted - nodes};
}

static void pass_nodes(walker *self, element_layout layout) {
  const char *first = self->at;
  skip(self, self->tag_width, 1);
  const size_t length = self->at - first;
  skip(self, self->tag_width, layout.nodes - 1);
  if (!layout.padding || self->is_lost) return;
  copy_up_to(self, self->at);
  for (int i = 0; i < layout.padding; i++) fwrite(first, 1, length, self->out);
}

/* Each element has `leading` numbers before its nodes. */
static void pass_run(walker *self, element_layout layout, uint64_t count, uint64_t leading) {
  for (uint64_t i = 0; i < count && !self->is_lost; i++) {
    skip(self, self->tag_width, leading);
    pass_nodes(self, layout);
  }
}

static void pass_version_2(walker *self) {
  char *after = NULL;
  int64_t left = strtoll(self->at, &after, 10);
  self->at = after + strcspn(after, "\n");
  self->at += self->at < self->end;
  while (left > 0 && !self->is_lost) {
    if (!self->binary) skip(self, sizeof(int32_t), 1);
    const element_layout layout = pass_type(self);
    const uint64_t count = self->binary ? next(self, sizeof(int32_t)) : 1;
    pass_run(self, layout, count, next(self, sizeof(int32_t)) + self->binary);
    left -= (int64_t)count;
  }
}

static void pass_version_4(walker *self, bool is_4_0) {
  if (!is_4_0) self->tag_width = sizeof(uint64_t);
  uint64_t blocks = next(self, sizeof(uint64_t));
  skip(self, sizeof(uint64_t), is_4_0 ? 1 : 3);
  for (; blocks && !self->is_lost; blocks--) {
    skip(self, sizeof(int32_t), 2);
    const element_layout layout = pass_type(self);
    pass_run(self, layout, next(self, sizeof(uint64_t)), 1);
  }
}

wadg_status wadg_pad_incomplete_solids(input_file *file, wadg_error *error) {
  static const char opening[] = "\n$Elements";
  const char *end = file->bytes + file->size,
             *section = memmem(file->bytes, file->size, opening, strlen(opening)),
             *body = section ? memchr(section + 1, '\n', end - section - 1) : NULL;
  if (!body) return WADG_OK;
  char *after = NULL;
  const double version = strtod(file->bytes + strlen("$MeshFormat"), &after);
  WADG_SCOPED char *padded = NULL;
  size_t size = 0;
  walker self = {body + 1,
                 end,
                 file->bytes,
                 strtol(after, NULL, 10) != 0,
                 false,
                 sizeof(int32_t),
                 open_memstream(&padded, &size)};
  WADG_CHECK_MEMORY(self.out);
  if (version < 3)
    pass_version_2(&self);
  else
    pass_version_4(&self, version < 4.05);
  /* What cannot be followed is left for Gmsh to explain. */
  const bool has_changed = self.copied != file->bytes;
  if (has_changed) copy_up_to(&self, end);
  const bool is_whole = !ferror(self.out);
  WADG_CHECK_MEMORY(fclose(self.out) == 0 && is_whole);
  if (!has_changed) return WADG_OK;
  free(file->bytes);
  WADG_MOVE(file->bytes, padded);
  file->size = size;
  return WADG_OK;
}
