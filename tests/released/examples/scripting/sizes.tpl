| Set | Np | Nq | Largest entry of Vq |
|---|---|---|---|
% for _, set in ipairs(plans) do
| ${set.prefix} | ${set.Np} | ${set.Nq} | ${("%.3f"):format(matrix.largest(set.operators.Vq))} |
% end
