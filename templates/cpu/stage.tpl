/* ---- Whole stages, in one pass over the elements ---- */
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then

${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE], terms[FIELDS_SIZE];
  volume_${kernel.term_geometry}(t, ${kernel.arrays_of.volume}view_fields(fields, copy), terms);
  surface_${kernel.term_geometry}(t, ${kernel.arrays_of.surface}neighbors, traces, terms);
  update_${kernel.weighting}(t, rk_a, rk_b, dt, weights, terms, residual, fields);
  trace_${kernel.term_geometry}(t, ${kernel.arrays_of.trace}PASSES == 1 ? fields : terms, new_traces);
${include("cpu/end", {kernel = kernel})}
%   end
% end
