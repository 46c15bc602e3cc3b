/* ---- Whole stages, in one pass over the elements ---- */
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then

${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE], terms[FIELDS_SIZE];
  list_far_faces(neighbors, all->traces, traces, live, ahead);
  volume_${kernel.geometry}(metric, view_fields(fields, copy), terms, ahead);
  surface_${kernel.geometry}(normals, coefficients, neighbors, all->traces, traces, live, terms, ahead);
  update_${kernel.weighting}(rk_a, rk_b, dt, weights, terms, residual, fields, ahead);
  trace_${kernel.geometry}(normals, PASSES == 1 ? fields : terms, live, new_traces, ahead);
${include("cpu/end", {kernel = kernel})}
%   end
% end
