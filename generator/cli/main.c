/* The `wadggen` command. */
#include "request_options.h"

static const char help[] =
    "Usage: wadggen --order N --form strong-weak|strong [OPTION]...\n"
    "       wadggen [OPTION]... SCRIPT.lua\n"
    "       wadggen --find-rule DEGREE [--element tet|tri] [--starts S]\n"
    "Generate weight-adjusted discontinuous Galerkin wave kernels.\n\n"
    "Options:\n"
    "  --order N             polynomial order, 1 to 8\n"
    "  --form F              strong-weak or strong\n"
    "  --element E           tet (default), tri or quad\n"
    "  --geometry G          curved, planar or both (default)\n"
    "  --geometry-order M    order of the curved mapping, 1 to 8 (default N)\n"
    "  --under-integrate     strong form with rules of degree 2N+1; not provably stable\n"
    "  --precision P         f32 (default) or f64\n"
    "  --target T            cuda (default), opencl or c\n"
    "  --prefix NAME         the set's name, which starts its symbols and files\n"
    "  --out DIR             where to write (default generated/NAME); with a script, the\n"
    "                        parent of its sets\n"
    "  --templates DIR       templates that replace the built-in ones\n"
    "  --npy                 also write the operator matrices, to operators/*.npy\n"
    "  --find-rule DEGREE    search for a compact symmetric rule and print its table\n"
    "  --starts S            seeded starts of that search (default 50)\n"
    "  --help                show this text\n"
    "  --version             show the version\n\n"
    "Examples:\n"
    "  wadggen --order 5 --form strong-weak\n"
    "  wadggen --order 3 --form strong --target c --precision f64 --out kernels\n"
    "  wadggen --out kernels family.lua\n\n"
    "Exit status: 0 done, 1 bad input or a failure, 2 bad usage.\n";

static void report(const char *folder) { puts(folder); }

static wadg_status find_rule(const char *element, int degree, int starts, wadg_error *error) {
  int shape = WADG_TET;
  if (element) WADG_TRY(wadg_choose("--element", element, "tri|quad|tet", &shape, error));
  WADG_SCOPED char *table = NULL;
  WADG_TRY(wadg_rule_search((wadg_shape)shape, degree, starts, &table, error));
  fputs(table, stdout);
  return WADG_OK;
}

static wadg_status run(int count, char **words, wadg_error *error) {
  wadg_request request = {0};
  const char *script = NULL, *folder = NULL;
  bool under_integrate = false, npy = false;
  int rule_degree = 0, starts = 50;
  const wadg_option options[] = {
      WADG_REQUEST_OPTIONS(request, under_integrate),
      {"--out", .text = &folder},
      {"--npy", .flag = &npy},
      {"--find-rule", .integer = &rule_degree, .lowest = 1, .highest = 21},
      {"--starts", .integer = &starts, .lowest = 1, .highest = 1e9}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), &script, error));
  if (rule_degree) return find_rule(request.element, rule_degree, starts, error);
  request.under_integrate = under_integrate;
  request.export_npy = npy;
  return wadg_generate_folder(&request, script, folder, report, error);
}

int main(int count, char **words) {
  wadg_error error;
  wadg_status status = WADG_OK;
  if (wadg_asks_for(count, words, "--help") || wadg_asks_for(count, words, "-h"))
    fputs(help, stdout);
  else if (wadg_asks_for(count, words, "--version"))
    puts("wadggen " WADG_VERSION);
  else
    status = run(count - 1, words + 1, &error);
  return wadg_exit_status("wadggen", status, &error);
}
