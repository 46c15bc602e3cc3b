/* GPU kernels of a collocated set. A block takes several elements. Each thread holds a few of an element's points in
   registers, and neighbouring threads hold neighbouring points. For the operators, which act along lines, the points'
   values pass through shared memory to a thread for each line. */
${include("gpu/" .. target .. "_prelude")}

${include("common/sizes")}

${include("gpu/threads")}
% for _, name in ipairs({piola and "piola_equation" or "equation", "weights", "lines", "line_operators"}) do

${include("common/" .. name)}
% end

${include("gpu/collocated/tables")}

${include("gpu/collocated/team")}
% if target == "cuda" then

${include("gpu/cuda_launch")}
% end

${include("common/selection")}
% for _, name in ipairs({"collocated/faces", "collocated/terms", "collocated/trace", "update", "collocated/stage",
%   "points", "ghosts"}) do

${include("gpu/" .. name)}
% end
