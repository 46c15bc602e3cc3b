/* ---- Whole stages, in one pass over the elements ---- */
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then

${include("gpu/begin", {kernel = kernel})}
  real q[OWN], terms[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  volume_${kernel.term_geometry}(t, ${kernel.arrays_of.volume}q, terms);
  surface_${kernel.term_geometry}(t, first, ${kernel.arrays_of.surface}neighbors, traces, terms);
  weigh_${kernel.weighting}(t, weights, terms);
  advance(t, rk_a, rk_b, dt, terms, residual, q, fields);
  share_modes(t, q);
  trace_${kernel.term_geometry}(t, first, ${kernel.arrays_of.trace}new_traces);
${include("gpu/end", {kernel = kernel})}
%   end
% end
