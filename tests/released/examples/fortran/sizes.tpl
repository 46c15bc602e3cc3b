! The sizes of the kernel set ${prefix}.
integer, parameter :: np = ${Np}, nq = ${Nq}
% for _, entry in ipairs(sizes) do
integer, parameter :: ${entry[1]:lower()} = ${entry[2]}
% end
