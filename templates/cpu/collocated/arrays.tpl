% -- Gathers a kernel's arrays as `at`.
element_arrays at;
% for _, name in ipairs({"fields", "coefficients", "metric", "normals"}) do
%   if kernel.takes[name] or not (piola and (name == "metric" or name == "normals")) then
at.${name} = ${kernel.takes[name] and name or "NULL"};
%   end
% end
% if not piola and kernel.geometry ~= "curved" then
%   local entry = kernel.takes.metric and "AT(metric, i)"
%     or "AT(normals, i % DIMENSION * FACES + face_at(i / DIMENSION, 1))"
UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++)
  at.constant[i / DIMENSION][i % DIMENSION] = ${entry};
% end
