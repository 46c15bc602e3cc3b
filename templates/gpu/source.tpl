% if collocated then
${include("gpu/collocated/source")}
% else
/* GPU kernels. A block takes several elements. Each thread takes a few of an element's modes, or,
   between barriers, a few orbits of its points. It holds their sums in registers, so that each value
   from shared memory serves all of them, and each entry of an operator serves every field. */
${include("gpu/" .. target .. "_prelude")}

${include("common/sizes")}

${include("gpu/tiles")}

${include("gpu/tables")}

${include("gpu/team")}
% if target == "cuda" then

${include("gpu/cuda_launch")}
% end

${include("gpu/products")}

${include("gpu/derivatives")}

${include(piola and "common/piola_equation" or "common/equation")}

${include("common/weights")}

${include("common/variants", {family = "gpu"})}
% end
% if target == "cuda" then

#ifndef WADG_RUNTIME_COMPILE
${include("common/call")}

${include("gpu/cuda_memory")}
#endif
% end
