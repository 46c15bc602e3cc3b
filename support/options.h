/* Table-driven command-line options for the programs. */
#ifndef WADG_OPTIONS_H
#define WADG_OPTIONS_H

#include "support.h"

/* Exactly one of flag, integer, number and text points at the value to set. */
typedef struct {
  const char *name;
  bool *flag;
  int *integer;
  double *number;
  const char **text;
  double lowest, highest; /* the range of an integer or a number */
  const char *choices;    /* "a|b|c" for a text, or NULL for any */
} wadg_option;

/* Reads `--name value` and `--name=value`. `operand` receives the one word that is no option;
   if it is NULL, such a word is an error. */
wadg_status wadg_parse_options(int count, char **words, const wadg_option *options,
                               int option_count, const char **operand, wadg_error *error);
bool wadg_asks_for(int count, char **words, const char *option);
/* Prints a failure and returns the program's exit status: 0 done, 2 bad usage, otherwise 1. */
int wadg_exit_status(const char *program, wadg_status status, const wadg_error *error);

#endif
