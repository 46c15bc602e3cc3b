/* Decides which way an array's axes run and where its points are, from what the user and the file
   say. If they disagree, it refuses. */
#include "array.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

/* The axes that count, in the file's order. */
typedef struct {
  int count;
  const wadg_stored_axis *axes[WADG_ARRAY_MAX_RANK];
  size_t strides[WADG_ARRAY_MAX_RANK];
  char shape[512]; /* as in "(z 4, y 3, x 2)" */
} layout;

/* Whether a name's first word is among the words of " a b c ". So "x_m" and "Depth (km)" count. */
static bool is_called(const wadg_stored_axis *axis, const char *words) {
  char word[sizeof axis->name + 2] = " ";
  for (int i = 0; isalpha((unsigned char)axis->name[i]); i++) word[i + 1] = axis->name[i];
  wadg_append(word, sizeof word, " ");
  return strcasestr(words, word);
}

static bool is_depth(const wadg_stored_axis *axis) {
  return axis->points_down || is_called(axis, " depth depths ");
}

/* 'x', 'y' or 'z', or 0 if the file does not say. */
static char letter_of(const wadg_stored_axis *axis) {
  static const char *const names[] = {" x nx xc east easting lon long longitude ",
                                      " y ny yc north northing lat latitude ",
                                      " z nz zc up height elevation altitude level lev "};
  if (axis->letter) return axis->letter;
  for (int d = 0; d < 3; d++)
    if (is_called(axis, names[d])) return (char)('x' + d);
  return is_depth(axis) ? 'z' : 0;
}

/* Spare axes with one point, such as a single time, are dropped. */
static wadg_status find_layout(const wadg_stored_array *array, int dimension, layout *self,
                               wadg_error *error) {
  int spare = array->rank - dimension;
  bool is_flat = false;
  wadg_append(self->shape, sizeof self->shape, "(");
  for (int a = 0; a < array->rank; a++) {
    const wadg_stored_axis *axis = &array->axes[a];
    wadg_append(self->shape, sizeof self->shape, "%s%s%s%zu", a ? ", " : "", axis->name,
                *axis->name ? " = " : "", axis->count);
    if (axis->count == 1 && spare-- > 0) continue;
    is_flat = is_flat || axis->count == 1;
    self->axes[self->count] = axis;
    self->strides[self->count] = 1;
    for (int other = 0; other < array->rank; other++)
      if (array->is_fortran ? other < a : other > a)
        self->strides[self->count] *= array->axes[other].count;
    self->count++;
  }
  wadg_append(self->shape, sizeof self->shape, ")");
  WADG_CHECK_INPUT(self->count == dimension && !is_flat,
                   "its shape is %s, but it needs %d %s with two points or more", self->shape,
                   dimension, dimension == 1 ? "axis" : "axes, each");
  return WADG_OK;
}

/* `along` receives the grid's axis for each of the layout's. Letters go by their order, so that the
   z of a vertical section in x and z is a plane mesh's y. */
static wadg_status orient(const layout *self, const char *given, int along[3], wadg_error *error) {
  char letters[4] = "";
  bool is_complete = true, is_in_order = true;
  WADG_CHECK_INPUT(!given || (int)strlen(given) == self->count,
                   "axes = \"%s\" must have a letter for each of its %d axes", given, self->count);
  for (int a = 0; a < self->count; a++) {
    const char letter = (char)(given ? given[a] : letter_of(self->axes[a]));
    is_complete = is_complete && letter && !memchr(letters, letter, a);
    is_in_order =
        is_in_order && (!letter || letter == 'x' + a || (letter == 'z' && a + 1 == self->count));
    letters[a] = letter;
  }
  WADG_CHECK_INPUT(is_complete || is_in_order,
                   "its axes %s are not in the order x, y, z, and their names do not say which is "
                   "which; give the order, as in axes = \"%s\"",
                   self->shape, self->count == 3 ? "zyx" : "yx");
  for (int a = 0; a < self->count; a++) {
    along[a] = is_complete ? 0 : a;
    for (int other = 0; is_complete && other < self->count; other++)
      along[a] += letters[other] < letters[a];
  }
  return WADG_OK;
}

static wadg_status take_coordinates(const wadg_stored_axis *axis, int d, wadg_grid *grid,
                                    wadg_error *error) {
  WADG_CHECK_INPUT(axis->has_coordinates,
                   "it has no coordinates along %c, so it needs an origin and a spacing", 'x' + d);
  WADG_CHECK_INPUT(!is_depth(axis),
                   "its coordinate '%s' is a depth, from %.10g to %.10g, so it needs an origin and "
                   "a spacing. Where %c points up, they are the negatives of the depth's",
                   axis->name, axis->first, axis->last, 'x' + d);
  grid->origin[d] = axis->first;
  grid->spacing[d] = (axis->last - axis->first) / (double)(axis->count - 1);
  return WADG_OK;
}

static wadg_status compare_coordinates(const wadg_stored_axis *axis, int d, const wadg_grid *grid,
                                       wadg_error *error) {
  const double first = grid->origin[d], last = first + (double)(axis->count - 1) * grid->spacing[d],
               slack = axis->rounding + 0.01 * fabs(grid->spacing[d]);
  for (int sign = 1; sign >= (is_depth(axis) ? -1 : 1); sign -= 2)
    if (fabs(first - sign * axis->first) <= slack && fabs(last - sign * axis->last) <= slack)
      return WADG_OK;
  return WADG_FAILURE(WADG_ERROR_INPUT,
                      "its coordinate '%s' runs from %.10g to %.10g, but by the origin and the "
                      "spacing %c runs from %.10g to %.10g. Leave those out to take the file's "
                      "coordinates, or give axes as well to overrule them",
                      axis->name, axis->first, axis->last, 'x' + d, first, last);
}

wadg_status wadg_place_array(const wadg_stored_array *array, const wadg_placement *placement,
                             wadg_grid *grid, char *account, size_t size, wadg_error *error) {
  layout found = {0};
  int along[3] = {0};
  WADG_TRY(find_layout(array, placement->dimension, &found, error));
  WADG_TRY(orient(&found, placement->axes, along, error));
  *grid = (wadg_grid){
      .dimension = placement->dimension, .is_single = array->is_single, .values = array->values};
  wadg_append(account, size, "%s %s as ", array->is_single ? "f32" : "f64", found.shape);
  for (int a = 0; a < found.count; a++) {
    const wadg_stored_axis *axis = found.axes[a];
    const int d = along[a];
    grid->counts[d] = axis->count;
    grid->strides[d] = found.strides[a];
    grid->origin[d] = placement->origin[d];
    grid->spacing[d] = placement->spacing[d];
    WADG_CHECK_INPUT(!axis->has_coordinates || axis->is_even,
                     "its coordinate '%s' is not equally spaced; resample the file", axis->name);
    if (!placement->is_given)
      WADG_TRY(take_coordinates(axis, d, grid, error));
    else if (axis->has_coordinates && !placement->axes)
      WADG_TRY(compare_coordinates(axis, d, grid, error));
    wadg_append(account, size, "%s%c = %.10g to %.10g", a ? ", " : "", 'x' + d, grid->origin[d],
                grid->origin[d] + (double)(axis->count - 1) * grid->spacing[d]);
  }
  return WADG_OK;
}
