/* A PNG of one field on a plane, above its legend. */
#include "output.h"

/* The pixels that lie in the mesh, in the order of their elements. The field is evaluated as a
   sum of monomials, since a table of the basis at each pixel would be large and slow to make. */
struct wadg_pixels {
  int width, height, count;
  int *elements, *places; /* a place counts along the picture's rows */
  double *points[3], *values;
  double
      *to_monomials[WADG_MOST_SHAPES]; /* [mode][monomial], in the order of the lattice's points */
};

void wadg_slice_destroy(wadg_slice *slice) {
  struct wadg_pixels *pixels = slice->pixels;
  if (!pixels) return;
  void *const parts[] = {pixels->elements,        pixels->places,          pixels->points[0],
                         pixels->to_monomials[0], pixels->to_monomials[1], pixels};
  for (int i = 0; i < WADG_COUNT(parts); i++) free(parts[i]);
  slice->pixels = NULL;
}

#ifdef WADG_WITH_PNG
#include <png.h>

enum { LONGER_SIDE = WADG_PICTURE_WIDTH };

/* Pixels in space: column i and row j have their centre at low + (i + 1/2, j + 1/2) spacing. */
typedef struct {
  int across, up; /* the axes */
  double low[3], spacing;
} grid;

static grid frame_mesh(const wadg_mesh *mesh, wadg_slice *slice) {
  grid frame = {.low = {INFINITY, INFINITY, INFINITY}};
  double high[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (int e = 0; e < mesh->element_count; e++) {
    double own_low[3], own_high[3];
    wadg_mesh_bounds(mesh, e, own_low, own_high);
    for (int d = 0; d < 3; d++) {
      frame.low[d] = fmin(frame.low[d], own_low[d]);
      high[d] = fmax(high[d], own_high[d]);
    }
  }
  if (slice->axis < 0 || wadg_topology_of(mesh->shape)->dimension == 2) {
    slice->axis = 2;
    slice->at = (frame.low[2] + high[2]) / 2;
  }
  frame.across = slice->axis == 0 ? 1 : 0;
  frame.up = slice->axis == 2 ? 1 : 2;
  const double width = high[frame.across] - frame.low[frame.across],
               height = high[frame.up] - frame.low[frame.up];
  frame.spacing = fmax(width, height) / LONGER_SIDE;
  slice->pixels->width = (int)fmax(round(width / frame.spacing), 1);
  slice->pixels->height = (int)fmax(round(height / frame.spacing), 1);
  return frame;
}

static void claim_pixels(const wadg_mesh *mesh, const grid *frame, int element, wadg_slice *slice,
                         bool *claimed) {
  double low[3], high[3], position[3];
  const double margin =
      (mesh->curved[element] < 0 ? 1e-9 : 0.05) * wadg_mesh_bounds(mesh, element, low, high);
  if (slice->at < low[slice->axis] - margin || slice->at > high[slice->axis] + margin) return;
  int first[3], last[3];
  for (int d = 0; d < 3; d++) {
    first[d] = (int)fmax(0, fmin(LONGER_SIDE, (low[d] - margin - frame->low[d]) / frame->spacing));
    last[d] = (int)fmin((d == frame->across ? slice->pixels->width : slice->pixels->height) - 1,
                        (high[d] + margin - frame->low[d]) / frame->spacing);
  }
  position[slice->axis] = slice->at;
  struct wadg_pixels *pixels = slice->pixels;
  for (int j = first[frame->up]; j <= last[frame->up]; j++)
    for (int i = first[frame->across]; i <= last[frame->across]; i++) {
      const int place =
          (pixels->height - 1 - j) * LONGER_SIDE + (LONGER_SIDE - pixels->width) / 2 + i;
      double point[3] = {0};
      position[frame->across] = frame->low[frame->across] + (i + 0.5) * frame->spacing;
      position[frame->up] = frame->low[frame->up] + (j + 0.5) * frame->spacing;
      if (claimed[place] || wadg_mesh_invert(mesh, element, position, point) > 1e-6) continue;
      claimed[place] = true;
      for (int d = 0; d < 3; d++) pixels->points[d][pixels->count] = point[d];
      pixels->elements[pixels->count] = element;
      pixels->places[pixels->count++] = place;
    }
}

/* A hexahedron's modes are products of normalised Legendre polynomials, so it has the matrix of one
   axis, from their recurrence. */
static wadg_status find_monomials_on_line(int order, double **to_monomials, wadg_error *error) {
  const int size = order + 1;
  WADG_ALLOCATE(*to_monomials, size * size);
  double *P = *to_monomials;
  P[0] = P[size + 1] = 1;
  for (int n = 2; n < size; n++)
    for (int i = 0; i <= n; i++)
      P[n * size + i] =
          ((i ? (2 * n - 1) * P[(n - 1) * size + i - 1] : 0) - (n - 1) * P[(n - 2) * size + i]) / n;
  for (int n = 0; n < size; n++)
    for (int i = 0; i <= n; i++) P[n * size + i] *= sqrt(n + 0.5);
  return WADG_OK;
}

/* Lattice point (i, j, k) stands for the monomial r^i s^j t^k. */
static wadg_status find_monomials(wadg_shape shape, int order, double **to_monomials,
                                  wadg_error *error) {
  const int dimension = wadg_topology_of(shape)->dimension, size = wadg_space_size(shape, order);
  if (shape == WADG_HEX) return find_monomials_on_line(order, to_monomials, error);
  double lattice[MAX_MODES * 3];
  wadg_lattice_points(shape, order, lattice);
  WADG_SCRATCH(double, inverse, size *size);
  for (int i = 0; i < size * size; i++) {
    inverse[i] = 1;
    for (int d = 0; d < dimension; d++)
      inverse[i] *= pow(lattice[i % size * dimension + d],
                        round((lattice[i / size * dimension + d] + 1) * order / 2));
  }
  WADG_REQUIRE(wadg_invert_matrix(size, inverse) == WADG_OK, WADG_ERROR_NUMERICS,
               "the monomials are not independent");
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_TRY(wadg_basis_create(shape, order, &basis, error));
  WADG_SCRATCH(double, at_lattice, size *size);
  WADG_ALLOCATE(*to_monomials, size * size);
  wadg_basis_evaluate(basis, size, lattice, WADG_VALUES, at_lattice);
  for (int mode = 0; mode < size; mode++) {
    double values[MAX_MODES];
    for (int point = 0; point < size; point++) values[point] = at_lattice[point * size + mode];
    wadg_combine(size, size, inverse, values, *to_monomials + mode * size);
  }
  return WADG_OK;
}

static wadg_status locate_pixels(const wadg_scene *scene, wadg_slice *slice, wadg_error *error) {
  WADG_ALLOCATE(slice->pixels, 1);
  struct wadg_pixels *pixels = slice->pixels;
  const grid frame = frame_mesh(scene->mesh, slice);
  const size_t most = (size_t)LONGER_SIDE * pixels->height;
  WADG_ALLOCATE(pixels->elements, most);
  WADG_ALLOCATE(pixels->places, most);
  WADG_ALLOCATE(pixels->points[0], 4 * most);
  pixels->points[1] = pixels->points[0] + most;
  pixels->points[2] = pixels->points[1] + most;
  pixels->values = pixels->points[2] + most;
  WADG_SCRATCH(bool, claimed, most);
  for (int e = 0; e < scene->mesh->element_count; e++)
    claim_pixels(scene->mesh, &frame, e, slice, claimed);
  WADG_CHECK_INPUT(pixels->count, "the slice at %c = %g misses the mesh", "xyz"[slice->axis],
                   slice -> at);
  for (int s = 0; s < wadg_shape_count(scene->mesh); s++)
    WADG_TRY(find_monomials(wadg_shape_at(scene->mesh, s), scene->order, &pixels->to_monomials[s],
                            error));
  return WADG_OK;
}

static void to_monomials(wadg_shape shape, int order, const double *matrix, const double *modes,
                         double *monomials) {
  const int size = wadg_space_size(shape, order);
  double scratch[2 * MAX_MODES];
  if (shape == WADG_HEX)
    wadg_along_axes(order + 1, order + 1, (const double *[]){matrix, matrix, matrix}, modes,
                    monomials, scratch);
  else
    wadg_combine(size, size, matrix, modes, monomials);
}

enum { RUN = 8 }; /* pixels evaluated together */

/* Horner's rule in each coordinate, from the last monomial. */
static void evaluate_run(wadg_shape shape, int order, const double *monomials,
                         struct wadg_pixels *pixels, int first, int count) {
  double x[3][RUN] = {{0}}, whole[RUN] = {0};
  for (int d = 0; d < 3; d++) memcpy(x[d], pixels->points[d] + first, count * sizeof(double));
  const double *coefficient = monomials + wadg_space_size(shape, order);
  const bool is_tensor = wadg_is_tensor(shape);
  for (int k = wadg_topology_of(shape)->dimension == 3 ? order : 0; k >= 0; k--) {
    double layer[RUN] = {0};
    for (int j = is_tensor ? order : order - k; j >= 0; j--) {
      double row[RUN] = {0};
      for (int i = is_tensor ? order : order - j - k; i >= 0; i--) {
        const double next = *--coefficient;
        for (int p = 0; p < RUN; p++) row[p] = row[p] * x[0][p] + next;
      }
      for (int p = 0; p < RUN; p++) layer[p] = layer[p] * x[1][p] + row[p];
    }
    for (int p = 0; p < RUN; p++) whole[p] = whole[p] * x[2][p] + layer[p];
  }
  memcpy(pixels->values + first, whole, count * sizeof *whole);
}

typedef struct {
  const wadg_scene *scene;
  struct wadg_pixels *pixels;
  int field, next;
} painter;

static wadg_status evaluate_pixels(void *user, int first, int count, double *modes,
                                   wadg_error *error) {
  (void)error;
  painter *self = user;
  struct wadg_pixels *pixels = self->pixels;
  const wadg_solver_info *info = wadg_solver_describe(self->scene->solver);
  const wadg_mesh *mesh = self->scene->mesh;
  while (self->next < pixels->count && pixels->elements[self->next] < first + count) {
    const int element = pixels->elements[self->next];
    const wadg_shape shape = wadg_element_shape(mesh, element);
    int end = self->next;
    while (end < pixels->count && pixels->elements[end] == element) end++;
    double monomials[MAX_MODES];
    to_monomials(shape, info->order, pixels->to_monomials[wadg_shape_number(mesh, element)],
                 modes + ((size_t)(element - first) * info->fields + self->field) * info->modes,
                 monomials);
    for (int start = self->next; start < end; start += RUN)
      evaluate_run(shape, info->order, monomials, pixels, start, WADG_MIN(RUN, end - start));
    self->next = end;
  }
  return WADG_OK;
}

static wadg_status save(const wadg_slice *slice, const char *name, const char *path, double time,
                        wadg_error *error) {
  const struct wadg_pixels *pixels = slice->pixels;
  WADG_SCRATCH(wadg_colour, colours, LONGER_SIDE * (pixels->height + WADG_LEGEND_HEIGHT));
  wadg_colour shades[WADG_SHADES];
  wadg_make_shades(shades);
  double scale = slice->scale;
  for (int i = 0; slice->scale == 0 && i < pixels->count; i++)
    scale = WADG_MAX(scale, fabs(pixels->values[i]));
  const double middle = WADG_SHADES / 2.0, factor = middle / fmax(scale, 1e-300);
  for (int i = 0; i < pixels->count; i++) {
    const double shade = middle + factor * pixels->values[i];
    colours[pixels->places[i]] = shades[shade > 0 ? (int)WADG_MIN(shade, WADG_SHADES - 1) : 0];
  }
  wadg_draw_legend(colours + LONGER_SIDE * pixels->height, shades, name, time, scale);
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = LONGER_SIDE,
                     .height = pixels->height + WADG_LEGEND_HEIGHT,
                     .format = PNG_FORMAT_RGBA,
                     .flags = PNG_IMAGE_FLAG_FAST};
  WADG_REQUIRE(png_image_write_to_stdio(&image, draft.stream, 0, colours, 0, NULL),
               WADG_ERROR_SYSTEM, "cannot write '%s': %s", path, image.message);
  return wadg_draft_commit(&draft, error);
}

wadg_status wadg_locate_slice(const wadg_scene *scene, wadg_slice *slice, wadg_error *error) {
  return wadg_agree(wadg_rank() == 0 ? locate_pixels(scene, slice, error) : WADG_OK, error);
}

wadg_status wadg_write_slice(const wadg_scene *scene, wadg_slice *slice, const char *path,
                             double time, wadg_error *error) {
  WADG_TRY(wadg_solver_read(scene->solver, evaluate_pixels,
                            &(painter){scene, slice->pixels, slice->field, 0}, error));
  const char *name = wadg_solver_describe(scene->solver)->field_names[slice->field];
  return wadg_agree(wadg_rank() == 0 ? save(slice, name, path, time, error) : WADG_OK, error);
}
#else
wadg_status wadg_locate_slice(const wadg_scene *scene, wadg_slice *slice, wadg_error *error) {
  (void)scene, (void)slice;
  return WADG_FAILURE(WADG_ERROR_UNAVAILABLE,
                      "this build has no libpng, so it cannot write PNG slices");
}

wadg_status wadg_write_slice(const wadg_scene *scene, wadg_slice *slice, const char *path,
                             double time, wadg_error *error) {
  (void)path, (void)time;
  return wadg_locate_slice(scene, slice, error);
}
#endif
