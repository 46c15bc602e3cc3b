/* The `wadggen` command. */
#include "request_options.h"

#include <signal.h>

extern const wadg_file wadggen_help_files[];

static void report(const char *folder) { puts(folder); }

static void note(void *user, const char *message) {
  (void)user;
  fprintf(stderr, "wadggen: %s%s\n",
          strstr(message, "warning: ") == message ? "" : "note: ", message);
}

static wadg_status find_rule(const char *element, int degree, int starts, wadg_error *error) {
  int shape = WADG_TET;
  if (element) WADG_TRY(wadg_choose("--element", element, "tri|quad|tet|hex", &shape, error));
  WADG_SCOPED char *table = NULL;
  WADG_TRY(wadg_rule_search((wadg_shape)shape, degree, starts, &table, error));
  fputs(table, stdout);
  return WADG_OK;
}

static wadg_status run(int count, char **words, wadg_error *error) {
  wadg_request request = {.note = note};
  const char *script = NULL, *folder = NULL;
  bool under_integrate = false, any_tau = false, upwind = false, collocated = false, npy = false,
       anisotropic = false;
  int rule_degree = 0, starts = 50;
  const wadg_option options[] = {
      WADG_REQUEST_OPTIONS(request, under_integrate, anisotropic),
      WADG_SET_OPTIONS(request, any_tau, upwind, collocated),
      {"--out", .text = &folder},
      {"--bindings", .text = &request.bindings},
      {"--npy", .flag = &npy},
      {"--find-rule", .integer = &rule_degree, .lowest = 1, .highest = 21},
      {"--starts", .integer = &starts, .lowest = 1, .highest = 1e9}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), &script, error));
  if (rule_degree) return find_rule(request.element, rule_degree, starts, error);
  request.under_integrate = under_integrate;
  request.upwind = upwind, request.collocated = collocated, request.any_tau = any_tau;
  request.anisotropic = anisotropic;
  request.export_npy = npy;
  return wadg_generate_folder(&request, script, folder, report, error);
}

int main(int count, char **words) {
  signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then an error like a full disk */
  wadg_error error;
  wadg_status status = WADG_OK;
  if (wadg_asks_for(count, words, "--help") || wadg_asks_for(count, words, "-h"))
    fputs(wadggen_help_files[0].text, stdout);
  else if (wadg_asks_for(count, words, "--version"))
    puts("wadggen " WADG_VERSION);
  else
    status = run(count - 1, words + 1, &error);
  return wadg_exit_status("wadggen", status, &error);
}
