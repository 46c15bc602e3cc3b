/* A PNG of the pressure on a plane: blue below zero, red above, scaled to its largest value. */
#include "output.h"

#ifdef WADG_WITH_PNG
#include <png.h>

enum { LONGER_SIDE = 512 };

struct wadg_pixel {
  int element, index;
  double point[3], value;
};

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
  if (slice->axis < 0 || mesh->shape != WADG_TET) {
    slice->axis = 2;
    slice->at = (frame.low[2] + high[2]) / 2;
  }
  frame.across = slice->axis == 0 ? 1 : 0;
  frame.up = slice->axis == 2 ? 1 : 2;
  const double width = high[frame.across] - frame.low[frame.across],
               height = high[frame.up] - frame.low[frame.up];
  frame.spacing = fmax(width, height) / LONGER_SIDE;
  slice->width = (int)fmax(round(width / frame.spacing), 1);
  slice->height = (int)fmax(round(height / frame.spacing), 1);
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
    last[d] = (int)fmin((d == frame->across ? slice->width : slice->height) - 1,
                        (high[d] + margin - frame->low[d]) / frame->spacing);
  }
  position[slice->axis] = slice->at;
  for (int j = first[frame->up]; j <= last[frame->up]; j++)
    for (int i = first[frame->across]; i <= last[frame->across]; i++) {
      struct wadg_pixel pixel = {element, (slice->height - 1 - j) * slice->width + i, {0}, 0};
      position[frame->across] = frame->low[frame->across] + (i + 0.5) * frame->spacing;
      position[frame->up] = frame->low[frame->up] + (j + 0.5) * frame->spacing;
      if (claimed[pixel.index] || wadg_mesh_invert(mesh, element, position, pixel.point) > 1e-6)
        continue;
      claimed[pixel.index] = true;
      slice->pixels[slice->pixel_count++] = pixel;
    }
}

static wadg_status locate_pixels(const wadg_mesh *mesh, wadg_slice *slice, wadg_error *error) {
  const grid frame = frame_mesh(mesh, slice);
  WADG_ALLOCATE(slice->pixels, slice->width * slice->height);
  WADG_SCRATCH(bool, claimed, slice->width * slice->height);
  for (int e = 0; e < mesh->element_count; e++) claim_pixels(mesh, &frame, e, slice, claimed);
  WADG_CHECK_INPUT(slice->pixel_count, "the slice at %c = %g misses the mesh", "xyz"[slice->axis],
                   slice -> at);
  return WADG_OK;
}

typedef struct {
  const wadg_scene *scene;
  wadg_slice *slice;
  int next; /* pixels are in the order of their elements */
} painter;

static wadg_status evaluate_pixels(void *user, int first, int count, double *modes,
                                   wadg_error *error) {
  (void)error;
  painter *self = user;
  const wadg_solver_info *info = wadg_solver_describe(self->scene->solver);
  for (; self->next < self->slice->pixel_count &&
         self->slice->pixels[self->next].element < first + count;
       self->next++) {
    struct wadg_pixel *pixel = &self->slice->pixels[self->next];
    double basis[MAX_MODES];
    wadg_basis_evaluate(self->scene->basis, 1, pixel->point, WADG_VALUES, basis);
    wadg_combine(info->modes, 1, basis,
                 modes + (size_t)(pixel->element - first) * info->fields * info->modes,
                 &pixel->value);
  }
  return WADG_OK;
}

static void shade(double value, unsigned char *colour) {
  static const double stops[5][3] = {
      {8, 48, 107}, {66, 146, 198}, {243, 243, 243}, {222, 98, 72}, {110, 0, 24}};
  const double place = 2 * (value + 1);
  const int below = (int)fmin(place, 3);
  for (int i = 0; i < 3; i++)
    colour[i] = (unsigned char)lround(stops[below][i] +
                                      (place - below) * (stops[below + 1][i] - stops[below][i]));
  colour[3] = 255;
}

static wadg_status save(const wadg_slice *slice, const char *path, wadg_error *error) {
  WADG_SCRATCH(unsigned char, colours, 4 * slice->width * slice->height);
  double largest = 1e-300;
  for (int i = 0; i < slice->pixel_count; i++)
    largest = fmax(largest, fabs(slice->pixels[i].value));
  for (int i = 0; i < slice->pixel_count; i++)
    shade(slice->pixels[i].value / largest, colours + 4 * slice->pixels[i].index);
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = slice->width,
                     .height = slice->height,
                     .format = PNG_FORMAT_RGBA};
  WADG_REQUIRE(png_image_write_to_stdio(&image, draft.stream, 0, colours, 0, NULL),
               WADG_ERROR_SYSTEM, "cannot write '%s': %s", path, image.message);
  return wadg_draft_commit(&draft, error);
}

wadg_status wadg_locate_slice(const wadg_mesh *mesh, wadg_slice *slice, wadg_error *error) {
  return wadg_agree(wadg_rank() == 0 ? locate_pixels(mesh, slice, error) : WADG_OK, error);
}

wadg_status wadg_write_slice(const wadg_scene *scene, wadg_slice *slice, const char *path,
                             wadg_error *error) {
  WADG_TRY(wadg_solver_read(scene->solver, evaluate_pixels, &(painter){scene, slice, 0}, error));
  return wadg_agree(wadg_rank() == 0 ? save(slice, path, error) : WADG_OK, error);
}
#else
wadg_status wadg_locate_slice(const wadg_mesh *mesh, wadg_slice *slice, wadg_error *error) {
  (void)mesh, (void)slice;
  return WADG_FAILURE(WADG_ERROR_UNAVAILABLE,
                      "this build has no libpng, so it cannot write PNG slices");
}

wadg_status wadg_write_slice(const wadg_scene *scene, wadg_slice *slice, const char *path,
                             wadg_error *error) {
  (void)path;
  return wadg_locate_slice(scene->mesh, slice, error);
}
#endif
