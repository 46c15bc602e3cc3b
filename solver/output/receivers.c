/* The table of receiver samples, and its CSV file. */
#include "output.h"

wadg_status wadg_table_add(wadg_table *table, double **row, wadg_error *error) {
  if (table->rows == table->capacity) {
    const size_t capacity = 2 * table->capacity + 16;
    double *grown = reallocarray(table->values, capacity, table->columns * sizeof *grown);
    WADG_CHECK_MEMORY(grown);
    table->values = grown;
    table->capacity = capacity;
  }
  *row = table->values + table->rows++ * table->columns;
  return WADG_OK;
}

/* The field comes first, as in "p(name)", so no name can start a spreadsheet formula. */
static void print_heading(FILE *file, const char *field, const char *name) {
  const char *quote = name[strcspn(name, "\",;\t\r\n")] ? "\"" : "";
  fprintf(file, ",%s%s(", quote, field);
  for (; *name; name++) {
    if (*name == '"') fputc('"', file);
    fputc(*name, file);
  }
  fprintf(file, ")%s", quote);
}

wadg_status wadg_write_receivers(const wadg_table *samples, int receivers, const char *const *names,
                                 int digits, const char *path, wadg_error *error) {
  static const char *const fields[MAX_FIELDS] = {"p", "ux", "uy", "uz"};
  const int per_receiver = (samples->columns - 1) / receivers;
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  fputs("time", draft.stream);
  for (int r = 0; r < receivers; r++)
    for (int f = 0; f < per_receiver && f < MAX_FIELDS; f++)
      print_heading(draft.stream, fields[f], names[r]);
  for (size_t i = 0; i < samples->rows * samples->columns; i++)
    fprintf(draft.stream, i % samples->columns ? ",%.*g" : "\n%.*g",
            i % samples->columns ? digits : 15, samples->values[i]);
  fputc('\n', draft.stream);
  return wadg_draft_commit(&draft, error);
}
