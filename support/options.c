#include "options.h"

#include <math.h>

static wadg_status set_value(const wadg_option *option, const char *value, wadg_error *error) {
  if (option->text) {
    if (option->choices) WADG_TRY(wadg_choose(option->name, value, option->choices, NULL, error));
    WADG_REQUIRE(*value, WADG_ERROR_USAGE, "%s needs a value", option->name);
    *option->text = value;
    return WADG_OK;
  }
  char *end = NULL;
  const double number = strtod(value, &end);
  WADG_REQUIRE(*value && !*end && number >= option->lowest && number <= option->highest &&
                   (option->number || number == floor(number)),
               WADG_ERROR_USAGE, "%s must be a %snumber from %.10g to %.10g, not '%s'",
               option->name, option->number ? "" : "whole ", option->lowest, option->highest,
               value);
  if (option->number)
    *option->number = number;
  else
    *option->integer = (int)number;
  return WADG_OK;
}

wadg_status wadg_parse_options(int count, char **words, const wadg_option *options,
                               int option_count, const char **operand, wadg_error *error) {
  for (int i = 0; i < count; i++) {
    const char *word = words[i];
    if (word[0] != '-') {
      WADG_REQUIRE(operand && !*operand, WADG_ERROR_USAGE, "unexpected argument '%s'", word);
      *operand = word;
      continue;
    }
    const size_t length = strcspn(word, "=");
    const wadg_option *option = NULL;
    for (int k = 0; k < option_count; k++)
      if (strlen(options[k].name) == length && strncmp(options[k].name, word, length) == 0)
        option = &options[k];
    WADG_REQUIRE(option, WADG_ERROR_USAGE, "unknown option '%.*s'", (int)length, word);
    if (option->flag) {
      WADG_REQUIRE(!word[length], WADG_ERROR_USAGE, "%s takes no value", option->name);
      *option->flag = true;
      continue;
    }
    WADG_REQUIRE(word[length] || i + 1 < count, WADG_ERROR_USAGE, "%s needs a value", word);
    WADG_TRY(set_value(option, word[length] ? word + length + 1 : words[++i], error));
  }
  return WADG_OK;
}

bool wadg_asks_for(int count, char **words, const char *option) {
  for (int i = 0; i < count; i++)
    if (strcmp(words[i], option) == 0) return true;
  return false;
}

int wadg_exit_status(const char *program, wadg_status status, const wadg_error *error) {
  if (status == WADG_OK) {
    if (fflush(stdout) == 0 && !ferror(stdout)) return 0;
    fprintf(stderr, "%s: cannot write to standard output\n", program);
    return 1;
  }
  fprintf(stderr, "%s: %s\n", program, error->message);
  if (status != WADG_ERROR_USAGE) return 1;
  fprintf(stderr, "Try '%s --help'.\n", program);
  return 2;
}
