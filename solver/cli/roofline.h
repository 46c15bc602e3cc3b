/* Measures a device's multiply-add peak and its memory bandwidth. */
#ifndef WADG_ROOFLINE_H
#define WADG_ROOFLINE_H

#include "support.h"
#include <wadg/runtime.h>

typedef struct {
  wadg_device *device;
  wadg_set *set;
  wadg_program *program;
  wadg_buffer *arrays[3];
  int real_bytes, item_bytes, multiply_items;
} wadg_roofline;

wadg_status wadg_roofline_create(wadg_device *device, int real_bytes, wadg_roofline *roofline,
                                 wadg_error *error);
void wadg_roofline_destroy(wadg_roofline *roofline);
/* In GFLOP/s, and in GB/s read plus written. */
wadg_status wadg_roofline_measure(wadg_roofline *roofline, double *peak, double *bandwidth,
                                  wadg_error *error);

#endif
