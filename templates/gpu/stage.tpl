/* ---- Whole stages, in one pass over the elements ---- */
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then

${include("gpu/begin", {kernel = kernel})}
  real q[OWN], terms[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  volume_${kernel.geometry}(t, metric, q, terms);
  surface_${kernel.geometry}(t, first, normals, coefficients, neighbors, traces, terms);
  weigh_${kernel.weighting}(t, weights, terms);
  advance(t, rk_a, rk_b, dt, terms, residual, q, fields);
  share_modes(t, q);
  trace_${kernel.geometry}(t, first, normals, new_traces);
${include("gpu/end", {kernel = kernel})}
%   end
% end
