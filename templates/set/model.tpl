% local p = prefix
/* THE MODEL. An inverse weight is W_a^-1 and W_b^-1 along the diagonal of one matrix
   [FIELDS][FIELDS]. The functions that return text return NULL, or what is wrong with their input. */

/* An item of a list, or NULL past its end. The lists are "set" (the command that made it, and a hash of its making),
   "equation" (its name and a digest of it), "fields", "vectors" (the one that each field is in, or ""),
   "mappings" (how the kernels hold each field: "contravariant", "covariant", or "" for as it is),
   "media", "walls" and "sources". A medium or source is named by what it takes, in order,
   with a list's length in brackets. */
const char *${p}_name(const char *list, int index);

/* The inverse weight of a material. `medium` says what the values are:
% for i, medium in ipairs(equation.media) do
     ${i - 1}  ${medium.signature}
% end
*/
const char *${p}_medium(int medium, const double *given, double *inverse);
/* Each family's impedance and speed along a unit normal. An impedance is a over B_n b, and is
   infinite for a wave that the material does not carry. */
void ${p}_waves(const double *inverse, const double *normal, double *impedances, double *speeds);
/* The impedances beyond a wall, from the material's own. `value` is for a wall that takes one.
% for i, wall in ipairs(equation.walls) do
     ${i - 1}  ${wall.name}${wall.range and " (takes a value)" or ""}
% end
*/
const char *${p}_wall(int wall, double value, const double *own, double *other);
/* What a source adds to each field's right-hand side; or, if it sets `is_rate`, to its rate of change.
% for i, kind in ipairs(equation.sources) do
     ${i - 1}  ${emit.comment(kind.signature)}
% end
*/
const char *${p}_source(int kind, const double *given, double *load, int *is_rate);
