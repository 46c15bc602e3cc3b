/* Text as editors save it, brought to UTF-8 with plain line ends. */
#include "support.h"

#include <iconv.h>

size_t wadg_byte_order_mark(const char *text) { return strncmp(text, "\xEF\xBB\xBF", 3) ? 0 : 3; }

wadg_status wadg_decode_utf16(char **bytes, size_t *size, wadg_error *error) {
  if (strncmp(*bytes, "\xFF\xFE", 2) != 0 && strncmp(*bytes, "\xFE\xFF", 2) != 0) return WADG_OK;
  size_t unread = *size, room = 2 * *size;
  WADG_SCRATCH(char, decoded, room + 1);
  char *in = *bytes, *out = decoded;
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  WADG_CHECK_INPUT((intptr_t)converter != -1, "it is UTF-16 text; save it as UTF-8");
  iconv(converter, &in, &unread, &out, &room);
  iconv_close(converter);
  WADG_CHECK_INPUT(!unread, "it is not valid UTF-16, though it starts as such");
  *size = out - decoded;
  free(*bytes);
  WADG_MOVE(*bytes, decoded);
  return WADG_OK;
}

size_t wadg_plain_line_ends(char *text, size_t size) {
  size_t kept = 0;
  for (size_t i = 0; i < size; i++) {
    const bool is_pair = text[i] == '\r' && i + 1 < size && text[i + 1] == '\n';
    if (!is_pair) text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text[kept] = '\0';
  return kept;
}

wadg_status wadg_read_text(const char *path, char **text, wadg_error *error) {
  WADG_SCOPED char *content = NULL;
  size_t size = 0;
  WADG_TRY(wadg_read_file(path, &content, &size, error));
  const wadg_status status = wadg_decode_utf16(&content, &size, error);
  if (status != WADG_OK) wadg_add_context(error, path);
  WADG_TRY(status);
  WADG_CHECK_INPUT(strlen(content) == size && content[0] != '\x1B', "'%s' is binary, not text",
                   path);
  const size_t mark = wadg_byte_order_mark(content);
  memmove(content, content + mark, size - mark);
  wadg_plain_line_ends(content, size - mark);
  WADG_MOVE(*text, content);
  return WADG_OK;
}
