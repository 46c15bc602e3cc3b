% for _, geometry in ipairs(term_geometries) do
${include("cpu/volume_" .. geometry)}

% end
% for _, geometry in ipairs(geometries) do
%   local kernel = plan.kernel["volume_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE], terms[FIELDS_SIZE];
  volume_${kernel.term_geometry}(t, ${kernel.arrays_of.volume}view_fields(fields, copy), terms);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}

% end
