/* CPU kernels: one element in each vector lane. Compile with gcc or clang and
   -O2 -march=native -ffp-contract=fast -fno-math-errno -fopenmp. */
#include "${prefix}.h"
#include "${prefix}_tuning.h"
${include("common/tables", {of_kernels = true})}

${include("cpu/prologue")}

${include("cpu/prefetch")}

${include("cpu/blocks")}

% if not collocated then
${include("cpu/product")}

% end
${include("cpu/transpose")}

${include(piola and "common/piola_equation" or "common/equation")}

${include("common/weights")}
% if not piola and not collocated then

${include("cpu/derivative")}
% end

${collocated and include("cpu/collocated/kernels") or include("common/variants", {family = "cpu"})}

${include("common/call")}

${include("cpu/memory")}
