/* Gmsh silently passes over the solids of a UNV file that it does not know. In its copy, pyramids
   become hexahedra whose other vertices repeat the first. Any other such solid is refused. */
#include "inputs.h"

enum { LAST_BEAM = 32, BRICK = 115, PYRAMID = 312 };

static bool is_unread_solid(long type) {
  return type == 103 || type == 106 || type == 114 || type == 117 || type == 119 || type / 100 == 3;
}

static bool read_numbers(char **at, long count, long *numbers) {
  for (long i = 0; i < count; i++) {
    const char *start = *at;
    const long number = strtol(start, at, 10);
    if (*at == start || number < 0) return false;
    if (numbers) numbers[i] = number;
  }
  return true;
}

/* Walks over a data set of elements. What cannot be followed is left for Gmsh to explain. The bytes
   before `copied` have gone to `out`. */
static wadg_status pass_elements(char *at, const char **copied, FILE *out, wadg_error *error) {
  enum { TAG, TYPE, PHYSICAL, MATERIAL, COLOUR, NODES, FIELDS };
  long head[FIELDS], nodes[5];
  for (const char *start = at; read_numbers(&at, FIELDS, head); start = at) {
    if (head[TYPE] == PYRAMID && head[NODES] == 5 && read_numbers(&at, 5, nodes)) {
      fwrite(*copied, 1, start - *copied, out);
      fprintf(out, "\n%10ld %9d %9ld %9ld %9ld %9d\n", head[TAG], BRICK, head[PHYSICAL],
              head[MATERIAL], head[COLOUR], 8);
      for (int v = 0; v < 8; v++) fprintf(out, " %9ld", nodes[v < 5 ? v : 0]);
      *copied = at;
      continue;
    }
    WADG_CHECK_INPUT(
        !is_unread_solid(head[TYPE]),
        "element %ld has the UNV type %ld with %ld nodes, which is not read. Save it as MSH",
        head[TAG], head[TYPE], head[NODES]);
    if (!read_numbers(&at, head[TYPE] <= LAST_BEAM ? 3 : 0, NULL) ||
        !read_numbers(&at, head[NODES], NULL))
      break;
  }
  return WADG_OK;
}

wadg_status wadg_pad_unv_pyramids(input_file *file, wadg_error *error) {
  WADG_SCOPED char *padded = NULL;
  size_t size = 0;
  WADG_CLEANUP(wadg_close_at) FILE *out = open_memstream(&padded, &size);
  WADG_CHECK_MEMORY(out);
  const char *copied = file->bytes;
  for (char *at = strstr(file->bytes, " -1"); at; at = strstr(at + 1, " -1")) {
    char *body = at + strlen(" -1");
    if (*(body + strspn(body, " \t")) == '\n' && strtol(body, &body, 10) == 2412 && body > copied)
      WADG_TRY(pass_elements(body, &copied, out, error));
  }
  if (copied == file->bytes) return WADG_OK;
  fwrite(copied, 1, file->bytes + file->size - copied, out);
  WADG_CHECK_MEMORY(!ferror(out) && fflush(out) == 0);
  wadg_close_at(&out);
  free(file->bytes);
  WADG_MOVE(file->bytes, padded);
  file->size = size;
  return WADG_OK;
}
