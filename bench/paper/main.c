/* wadg-figures, which bench/validate.py drives. */
#include "figures.h"
#include "options.h"

static wadg_status run(int count, char **words, wadg_error *error) {
  figure_request request = {.order = 3, .cells = 2, .tau = 1, .family = "arnold", .mass = "wadg"};
  const char *figure = NULL;
  const wadg_option options[] = {
      {"--order", .integer = &request.order, .lowest = 1, .highest = WADG_MAX_ORDER},
      {"--family", .text = &request.family, .choices = "arnold|curved|random"},
      {"--cells", .integer = &request.cells, .lowest = 2, .highest = 512},
      {"--omega", .number = &request.omega, .lowest = 0, .highest = 2},
      {"--mesh", .text = &request.mesh},
      {"--refinements", .integer = &request.refinements, .lowest = 0, .highest = 8},
      {"--mass", .text = &request.mass, .choices = "wadg|exact"},
      {"--tau", .number = &request.tau, .lowest = 0, .highest = 100},
      {"--matrix", .text = &request.matrix}};
  int index = 0;
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), &figure, error));
  WADG_TRY(wadg_choose("the figure", figure ? figure : "", "projection|disk", &index, error));
  return (index ? figure_disk : figure_projection)(&request, error);
}

int main(int count, char **words) {
  wadg_error error;
  return wadg_exit_status("wadg-figures", run(count - 1, words + 1, &error), &error);
}
