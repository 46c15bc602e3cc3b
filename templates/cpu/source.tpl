/* CPU kernels: one element in each vector lane. Compile with gcc or clang and
   -O2 -march=native -ffp-contract=fast -fno-math-errno -fopenmp. */
#include "${prefix}.h"
#include "${prefix}_tuning.h"
${include("common/tables", {of_kernels = true})}

${include("cpu/prologue")}

${include("cpu/prefetch")}

${include("cpu/blocks")}

${include("cpu/product")}

${include("cpu/transpose")}

${include(piola and "common/piola_equation" or "common/equation")}

${include("common/weights")}
% if not piola then

${include("cpu/derivative")}
% end

${include("common/variants", {family = "cpu"})}

${include("common/call")}

${include("cpu/memory")}
