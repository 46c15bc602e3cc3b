/* ---- Whole stages, in one pass over the elements ---- */
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then
%     local G = piola and "BOX" or kernel.geometry:upper()

${include("gpu/begin", {kernel = kernel})}
  ${include("gpu/collocated/batch", {kernel = kernel})}
  real q[OWN], terms[OWN];
  find_terms(t, ${G}, VOLUME | SURFACE, of, fields, q, terms);
  weigh_${kernel.weighting}${piola and kernel.geometry == "box" and "_box" or ""}(t, weights, terms);
  advance(t, rk_a, rk_b, dt, terms, residual, q, fields);
  store_traces(t, ${G}, of, q, new_traces);
${include("gpu/end", {kernel = kernel})}
%   end
% end
