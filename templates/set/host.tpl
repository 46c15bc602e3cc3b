/* Set-up functions and the plain-loop reference, in C99. */
#include "${prefix}.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef ${real} real;
${include("common/sizes")}
enum { NG = ${Ng}, VERTICES = ${#topology.vertices}, SQUARE = DIMENSION * DIMENSION };
% for _, name in ipairs({"tables", "layout", "connect", "geometry", "numberings", "points", "materials", "model",
%   "setup", "stepping", "arguments", "reference", "sample"}) do

${include("host/" .. name)}
% end
