/* Gmsh reads only plain UTF-8, and drops all but the first statement of a last line that has no
   line end. It gets a copy of such a script, and of those that include one. The files that a copy
   names are still looked for beside the original. */
#include "gmsh_model.h"
#include "inputs.h"

#include <ctype.h>

typedef struct {
  const char *workspace;
  int copies, depth;
} mender;

typedef struct {
  char folder[WADG_PATH_SIZE];
  FILE *copy;
  bool includes_a_copy, computes_a_path;
} script;

static wadg_status mend(mender *self, const char *given, char path[WADG_PATH_SIZE],
                        wadg_error *error);

static const char *skip_blanks(const char *at) { return at + strspn(at, " \t\n"); }

/* A comment, a string, a word, or else one character. */
static size_t token_length(const char *at) {
  if (strncmp(at, "//", 2) == 0) return strcspn(at, "\n");
  const char *closing = strncmp(at, "/*", 2) == 0 ? "*/" : *at == '"' ? "\"" : NULL;
  if (closing) {
    const char *end = strstr(at + strlen(closing), closing);
    return end ? (size_t)(end - at) + strlen(closing) : strlen(at);
  }
  size_t length = 0;
  while (isalnum((unsigned char)at[length]) || at[length] == '_') length++;
  return WADG_MAX(length, 1);
}

static bool is_one_of(const char *at, size_t length, const char *words) {
  char word[32];
  snprintf(word, sizeof word, "%.*s", (int)length, at);
  return wadg_choose("", word, words, NULL, NULL) == WADG_OK;
}

static wadg_status copy_path(mender *self, script *source, const char *literal, size_t length,
                             bool is_read, wadg_error *error) {
  WADG_SCOPED char *name = wadg_format("%.*s", (int)length - 2, literal + 1);
  char whole[WADG_PATH_SIZE], mended[WADG_PATH_SIZE];
  WADG_CHECK_MEMORY(name);
  WADG_TRY(wadg_join_path(whole, source->folder, name, error));
  const char *dot = strrchr(name, '.');
  WADG_CLEANUP(wadg_close_at)
  FILE *exists =
      is_read && dot && is_one_of(dot, strlen(dot), ".geo|.GEO|.inc") ? fopen(whole, "re") : NULL;
  if (exists) WADG_TRY(mend(self, whole, mended, error));
  source->includes_a_copy |= exists && strcmp(mended, whole) != 0;
  fprintf(source->copy, "\"%s\"", exists ? mended : whole);
  return WADG_OK;
}

static wadg_status copy_tokens(mender *self, script *source, const char *text, wadg_error *error) {
  enum { NOTHING, A_FILE, A_FILE_TO_RUN } expected = NOTHING;
  for (const char *at = text; *at;) {
    const size_t length = token_length(at);
    if (expected && *at == '"' && length >= 2) {
      WADG_TRY(copy_path(self, source, at, length, expected == A_FILE_TO_RUN, error));
      expected = NOTHING;
    } else if (is_one_of(at, length, "CurrentDir|CurrentDirectory")) {
      fprintf(source->copy, "\"%s/\"", source->folder);
      expected = NOTHING;
    } else {
      fwrite(at, 1, length, source->copy);
      if (expected && (isalpha((unsigned char)*at) && !is_one_of(at, length, "StrCat")))
        source->computes_a_path = true;
      if (!strchr(" \t\n(/=", *at) && !is_one_of(at, length, "StrCat")) expected = NOTHING;
      if (is_one_of(at, length, "Include|Merge")) expected = A_FILE_TO_RUN;
      if (is_one_of(at, length, "ShapeFromFile|Save|ListFromFile|FileExists|FileName") ||
          (*at == '>' && *skip_blanks(at + 1) == '"'))
        expected = A_FILE;
    }
    at += length;
  }
  fputc('\n', source->copy);
  return WADG_OK;
}

/* Whether an unended last line holds more than one plain statement. */
static bool loses_its_end(const char *text) {
  const char *line = strrchr(text, '\n');
  bool has_ended = false;
  for (const char *at = text; *at; at += token_length(at)) {
    if ((line && at < line) || isspace((unsigned char)*at) || strncmp(at, "//", 2) == 0 ||
        strncmp(at, "/*", 2) == 0)
      continue;
    if (has_ended ||
        is_one_of(at, token_length(at), "If|Else|ElseIf|EndIf|For|EndFor|Macro|Return|Delete"))
      return true;
    has_ended = *at == ';' || (*at == '}' && isalpha((unsigned char)*skip_blanks(at + 1)));
  }
  return false;
}

static wadg_status mend(mender *self, const char *given, char path[WADG_PATH_SIZE],
                        wadg_error *error) {
  enum { DEEPEST = 16, MOST_COPIES = 1000 };
  snprintf(path, WADG_PATH_SIZE, "%s", given);
  /* Scripts may include one another under a condition. */
  if (self->depth == DEEPEST || self->copies == MOST_COPIES) return WADG_OK;
  WADG_SCOPED char *raw = NULL;
  WADG_SCOPED char *text = NULL;
  WADG_SCOPED char *absolute = realpath(given, NULL);
  WADG_TRY(wadg_read_file(given, &raw, NULL, error));
  WADG_TRY(wadg_read_text(given, &text, error));
  WADG_CHECK_MEMORY(absolute);
  /* Only recombining makes prisms, and other scripts are spared the time. */
  if (strstr(text, "Recombin")) WADG_TRY(wadg_gmsh_allow_prisms(error));
  char name[32], copy[WADG_PATH_SIZE];
  snprintf(name, sizeof name, "script%d.geo", ++self->copies);
  WADG_TRY(wadg_join_path(copy, self->workspace, name, error));
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, copy, error));
  script source = {.copy = draft.stream};
  wadg_parent_folder(source.folder, absolute);
  self->depth++;
  WADG_TRY(copy_tokens(self, &source, text, error));
  self->depth--;
  const bool is_encoded =
      (unsigned char)raw[0] >= 0xEF || (strchr(raw, '\r') && !strchr(raw, '\n'));
  if (!is_encoded && !loses_its_end(text) && !source.includes_a_copy) return WADG_OK;
  WADG_CHECK_INPUT(
      !source.computes_a_path,
      "'%s' computes the name of a file, so it and the scripts that it includes must be "
      "UTF-8 without a byte-order mark, and have a line end after their last line",
      given);
  memcpy(path, copy, sizeof copy);
  return wadg_draft_commit(&draft, error);
}

wadg_status wadg_prepare_script(const char *given, const char *workspace, char path[WADG_PATH_SIZE],
                                wadg_error *error) {
  return mend(&(mender){.workspace = workspace}, given, path, error);
}
