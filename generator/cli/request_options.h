/* The options that describe a kernel set, which `wadggen` and `wadg` share. */
#ifndef WADG_REQUEST_OPTIONS_H
#define WADG_REQUEST_OPTIONS_H

#include "options.h"
#include <wadg/generator.h>
#include <wadg/numerics.h>

/* clang-format off */
#define WADG_METHOD_OPTIONS(request, under_integrate)                                              \
  {"--equation", .text = &(request).equation},                                                     \
  {"--order", .integer = &(request).order, .lowest = 1, .highest = WADG_MAX_ORDER},                \
  {"--form", .text = &(request).form, .choices = "strong-weak|strong|piola"},                      \
  {"--precision", .text = &(request).precision, .choices = "f32|f64"},                             \
  {"--under-integrate", .flag = &(under_integrate)},                                               \
  {"--geometry-order", .integer = &(request).geometry_order, .lowest = 1,                          \
   .highest = WADG_MAX_ORDER},                                                                     \
  {"--element", .text = &(request).element, .choices = "tet|tri|quad|hex"},                        \
  {"--templates", .text = &(request).templates}

#define WADG_REQUEST_OPTIONS(request, under_integrate, anisotropic)                                \
  WADG_METHOD_OPTIONS(request, under_integrate),                                                   \
  {"--anisotropic", .flag = &(anisotropic)},                                                       \
  {"--geometry", .text = &(request).geometry, .choices = "curved|planar|both"},                    \
  {"--target", .text = &(request).target, .choices = "cuda|opencl|c"},                             \
  {"--prefix", .text = &(request).prefix}

/* Those that the solver chooses by itself. */
#define WADG_SET_OPTIONS(request, any_tau, upwind, collocated)                                     \
  {"--any-tau", .flag = &(any_tau)},                                                               \
  {"--upwind", .flag = &(upwind)},                                                                 \
  {"--collocated", .flag = &(collocated)},                                                         \
  {"--lane-bytes", .integer = &(request).lane_bytes, .lowest = 16, .highest = 64}
/* clang-format on */

#endif
