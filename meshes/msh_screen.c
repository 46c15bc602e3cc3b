/* Gmsh runs anything that does not look like a mesh as a script, and trusts the counts that it
   reads. So it only ever sees a copy that has passed through here. */
#include "mesh_internal.h"

#include <ctype.h>

typedef struct {
  const char *name;
  int counts_v2, counts_v4; /* how many counts open the section */
  bool binary_in_v4;
} section_kind;

static const section_kind wanted[] = {{"MeshFormat", 0, 0, false},
                                      {"PhysicalNames", 1, 1, false},
                                      {"Entities", 4, 4, true},
                                      {"Nodes", 1, 2, true},
                                      {"PartitionedEntities", 2, 2, true},
                                      {"ParametricNodes", 1, 2, true},
                                      {"Elements", 1, 2, true},
                                      {"Periodic", 1, 1, true}};

typedef struct {
  double version;
  bool binary, native_sizes;
} format;

static wadg_status read_format(const char *text, format *header, wadg_error *error) {
  WADG_CHECK_INPUT(
      strncmp(text, "$MeshFormat", 11) == 0 || strncmp(text, "$Comments", 9) == 0,
      "it is not a Gmsh mesh of format 2.2 or 4.1: it does not start with $MeshFormat");
  const char *section = strstr(text, "$MeshFormat");
  WADG_CHECK_INPUT(section, "it has no $MeshFormat section");
  char *end = NULL;
  header->version = strtod(section + 11, &end);
  header->binary = strtol(end, &end, 10) != 0;
  const long size = strtol(end, &end, 10);
  WADG_CHECK_INPUT((header->version >= 2 && header->version < 3) ||
                       (header->version >= 4 && header->version < 4.15),
                   "its format version is %g; save it as MSH 4.1 or 2.2", header->version);
  const int one = 1;
  end += strspn(end, " \r\n");
  header->native_sizes =
      size == sizeof(uint64_t) && strncmp(end, (const char *)&one, sizeof one) == 0;
  return WADG_OK;
}

/* Every item takes at least a byte, so no honest count exceeds its section's length. */
static wadg_status check_counts(const format *header, const section_kind *kind, const char *body,
                                size_t length, wadg_error *error) {
  const bool is_binary = header->binary && header->version >= 4 && kind->binary_in_v4;
  const char *at = body;
  for (int i = 0; i < (header->version < 3 ? kind->counts_v2 : kind->counts_v4); i++) {
    double count = 0;
    if (!is_binary) {
      char *end = NULL;
      count = strtod(at, &end);
      WADG_CHECK_INPUT(end != at, "its $%s section does not start with a count", kind->name);
      at = end;
    } else if (header->native_sizes && (i + 1) * sizeof(uint64_t) <= length) {
      uint64_t raw = 0;
      memcpy(&raw, body + i * sizeof raw, sizeof raw);
      count = (double)raw;
    }
    WADG_CHECK_INPUT(count >= 0 && count <= (double)length,
                     "its $%s section claims %.15g entries but has only %zu bytes", kind->name,
                     count, length);
  }
  return WADG_OK;
}

/* Gmsh silently skips a section whose name is followed by a blank. */
static size_t drop_trailing_blanks(char *text, size_t size) {
  size_t kept = 0;
  for (size_t i = 0; i < size; i++) {
    while (text[i] == '\n' && kept > 0 && (text[kept - 1] == ' ' || text[kept - 1] == '\t')) kept--;
    text[kept++] = text[i];
  }
  text[kept] = '\0';
  return kept;
}

/* Checks the section at *at, moves it down to *out if it is wanted, and passes it. */
static wadg_status take_section(const format *header, char **at, char *end, char **out,
                                unsigned *seen, wadg_error *error) {
  char *start = *at, *body = memchr(start, '\n', end - start), closing[80];
  int length = 0;
  while (length < 64 && isalnum((unsigned char)start[1 + length])) length++;
  WADG_CHECK_INPUT(*start == '$' && length > 0, "it has text outside its sections");
  snprintf(closing, sizeof closing, "$End%.*s", length, start + 1);
  char *finish = body ? memmem(body, end - body, closing, strlen(closing)) : NULL;
  WADG_CHECK_INPUT(finish, "it is truncated: $%s has no %s", closing + 4, closing);
  *at = finish + strlen(closing);
  for (int k = 0; k < WADG_COUNT(wanted); k++) {
    if (strcmp(wanted[k].name, closing + 4) != 0) continue;
    WADG_CHECK_INPUT(k == 0 || *seen, "$%s comes before $MeshFormat", wanted[k].name);
    WADG_CHECK_INPUT(*at == end || isspace((unsigned char)**at), "it has text after %s", closing);
    WADG_TRY(check_counts(header, &wanted[k], body + 1, finish - body - 1, error));
    *seen |= 1U << k;
    memmove(*out, start, *at - start);
    *out += *at - start;
    *(*out)++ = '\n';
  }
  return WADG_OK;
}

wadg_status wadg_msh_screen(char *bytes, size_t *size, wadg_error *error) {
  enum { NODES = 1 << 3 | 1 << 5, ELEMENTS = 1 << 6 };
  static const char blanks[] = " \t\r\n";
  bytes[*size] = '\0';
  char *at = bytes + wadg_byte_order_mark(bytes), *end = bytes + *size, *out = bytes;
  at += strspn(at, blanks);
  WADG_CHECK_INPUT(at < end, "it is empty");
  format header;
  WADG_TRY(read_format(at, &header, error));
  if (!header.binary) end = at + drop_trailing_blanks(at, wadg_plain_line_ends(at, end - at));
  end[1] = '\0';
  unsigned seen = 0;
  while (at < end && *at != '\x1A') { /* DOS tools may end a file with Ctrl-Z */
    WADG_TRY(take_section(&header, &at, end, &out, &seen, error));
    at += strspn(at, blanks);
  }
  WADG_CHECK_INPUT((seen & NODES) && (seen & ELEMENTS),
                   "it is truncated or holds no mesh: it has no $%s section",
                   seen & NODES ? "Elements" : "Nodes");
  *size = out - bytes;
  return WADG_OK;
}
