% -- Opens a kernel's body, with its team `t`. All arrays but the traces start at the team's elements.
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
/* ${kernel.summary}. */
typedef struct {
  ${parameters_of(kernel, "real"):gsub(",", ";")};
} ${kernel.name}_arguments;

static void ${kernel.name}_pass(team *t, const void *arguments, size_t block, int pass) {
  const ${kernel.name}_arguments *all = (const ${kernel.name}_arguments *)arguments;
% for _, argument in ipairs(kernel.arguments) do
%   local name, const = argument.name, argument.written and "" or "const "
%   if name == "neighbors" then
  const int *neighbors = all->neighbors + (block * LANES + pass * WIDTH) * FACES;
  if (t->follows) list_far_faces(&t->ahead, neighbors + LANES * FACES, all->traces, t->row + LANES, WIDTH);
%   elseif argument.is_traces then
  ${const}real *${name} = all->${name};
%   elseif argument.size then
  ${const}stored *${name} = (${const}stored *)all->${name} + block * ${argument.size_name} * PASSES + pass;
%   elseif argument.type == "real" then
  const real ${name} = all->${name};
%   end
% end
