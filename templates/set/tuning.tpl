/* Tunable parameters. Override one with -D, or let `wadg tune --kernels DIR --write` set them. */
% for _, parameter in ipairs(parameters) do

/* ${parameter.summary}: ${table.concat(parameter.values, " ")} */
#ifndef ${PREFIX}_${parameter.name}
#define ${PREFIX}_${parameter.name} ${parameter.default}
#endif
% end
