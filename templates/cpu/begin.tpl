% -- Opens a kernel's body, with each argument pointing at this pass's elements.
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
/* ${kernel.summary}. */
typedef struct {
  ${parameters_of(kernel, "real"):gsub(",", ";")};
} ${kernel.name}_arguments;

static void ${kernel.name}_pass(const void *arguments, size_t block, int pass, lookahead *ahead) {
  const ${kernel.name}_arguments *all = (const ${kernel.name}_arguments *)arguments;
% for _, argument in ipairs(kernel.arguments) do
%   local name, const = argument.name, argument.written and "" or "const "
%   if name == "first" then
  const size_t element = block * LANES + pass * WIDTH;
  const int live = all->count - element < WIDTH ? (int)(all->count - element) : WIDTH;
%   elseif name == "neighbors" then
  const int *neighbors = all->neighbors + element * FACES;
%   elseif argument.is_traces then
  ${const}real *${name} = all->${name} + (all->first + element) * TRACES_SIZE;
%   elseif argument.size then
  ${const}stored *${name} = (${const}stored *)all->${name} + block * ${argument.size_name} * PASSES + pass;
%   elseif name ~= "count" then
  const real ${name} = all->${name};
%   end
% end
