/* GPU kernels. A block takes several elements. Its threads take one mode each, or, between
   barriers, one orbit of points each. */
${include("gpu/" .. target .. "_prelude")}

${include("gpu/prologue")}

${include_form("common/equation")}

${include("common/weights")}

${include("common/variants", {family = "gpu"})}
% if target == "cuda" then

#ifndef WADG_RUNTIME_COMPILE
${include("common/call")}
#endif
% end
