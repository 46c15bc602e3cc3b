/* ---- Whole stages, in one pass over the elements. They differ in their weights alone. ---- */
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then

${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE], terms[FIELDS_SIZE];
  volume_reference(t, view_fields(fields, copy), terms);
  surface_reference(t, coefficients, neighbors, traces, terms);
  update_${kernel.weighting}(t, rk_a, rk_b, dt, weights, terms, residual, fields);
  trace_reference(t, coefficients, PASSES == 1 ? fields : terms, new_traces);
${include("cpu/end", {kernel = kernel})}
%   end
% end
