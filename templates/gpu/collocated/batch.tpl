% -- Gathers a kernel's arrays as `of`.
% local members = {}
% for name in ("first " .. (piola and "" or "metric normals ") .. "coefficients traces neighbors"):gmatch("%S+") do
%   members[#members + 1] = kernel.takes[name] and name or "0"
% end
const batch of = {${table.concat(members, ", ")}};
