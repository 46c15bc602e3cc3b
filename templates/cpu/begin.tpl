% -- Opens a kernel's body, with its team `t`. All arrays but the traces and lists start at the team's elements.
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
/* ${kernel.summary}. */
typedef struct {
  ${parameters_of(kernel, "real"):gsub(",", ";")};
} ${kernel.name}_arguments;

static void ${kernel.name}_pass(team *t, const void *arguments, size_t block, int pass) {
  const ${kernel.name}_arguments *all = (const ${kernel.name}_arguments *)arguments;
% for _, argument in ipairs(kernel.arguments) do
%   local name, const = argument.name, argument.written and "" or "const "
%   if argument.plain == "rows" then
  const ${argument.type} *${name} = all->${name} + (block * LANES + pass * WIDTH) * ${argument.size_name};
%   elseif argument.is_traces or argument.plain then
  ${const}${argument.type} *${name} = all->${name};
%   elseif argument.size then
  ${const}stored *${name} = (${const}stored *)all->${name} + block * ${argument.size_name} * PASSES + pass;
%   elseif name ~= "count" and name ~= "first" then
  const ${argument.type} ${name} = all->${name};
%   end
% end
% if kernel.has.surface then
  if (t->follows) list_far_faces(&t->ahead, neighbors + LANES * FACES, traces, t->row + LANES, WIDTH);
% end
