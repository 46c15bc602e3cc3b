/* From a mesh to time steps, in C99, on the set's public functions alone. */
#include "${prefix}.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef ${real} real;
${include("common/sizes")}
enum { NG = ${Ng}, VERTICES = ${#topology.vertices}, CORNERS = ${#topology.faces[1]}, KINDS = 3 };
enum { CURVED = ${PREFIX}_CURVED, PLANAR_WEIGHTED = ${PREFIX}_PLANAR_WEIGHTED, PLANAR = ${PREFIX}_PLANAR };

/* Elements are held in the order of the batches, which is also that of the traces. */
struct ${prefix}_domain {
  void *context;
  int count, first_number;
  int *elements, *place_of; /* the mesh's number at each place, and the other way round */
  double *nodes;            /* [place][NG][DIMENSION] */
  ${prefix}_batch batches[KINDS];
  void *traces[2];          /* the current ones first */
  double tau, quickest;     /* the largest speed over an element's size */
};
typedef ${prefix}_domain domain;
typedef ${prefix}_batch batch;

#define FOR_EACH_BATCH(kind, self) for (int kind = 0; kind < KINDS; kind++) if ((self)->batches[kind].count)

static size_t bytes_of(int count, int size) { return ${prefix}_length(count, size) * sizeof(real); }
% for _, name in ipairs({"elements", "reading", "walls", "filling", "fields", "stepping"}) do

${include("domain/" .. name)}
% end
