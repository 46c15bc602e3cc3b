% for _, geometry in ipairs(geometries) do
${include("cpu/volume_" .. geometry)}

%   local kernel = plan.kernel["volume_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE], terms[FIELDS_SIZE];
  volume_${geometry}(t, metric, view_fields(fields, copy), terms);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}

% end
