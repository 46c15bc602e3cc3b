/* Sums are held as sums[class][orbit of the chunk][value]. `first` is the chunk's first orbit. */
% -- A run of classes of one size becomes a loop.
% local function runs(parts)
%   local list = {}
%   for c, part in ipairs(parts) do
%     local last = list[#list]
%     if last and last.size == part.size then last.count = last.count + 1
%     else list[#list + 1] = {class = c - 1, first = part.first, size = part.size, count = 1} end
%   end
%   return list
% end
% local slopes = dimension * differentiated
% -- per operator: fields, their stride among modes, their stride among sums, and the directions
% local uses = {
%   low = {slopes, slopes, volume_inputs, interpolate = true, project = weak},
%   volume = {weak and Nb or fields, fields, volume_inputs, interpolate = weak, project = true},
%   update = {fields, fields, fields, interpolate = true, project = true},
%   trace = {fields, fields, fields, interpolate = true},
%   lift = {fields, fields, fields, project = true},
% }
% for _, op in ipairs(variant.operators) do
%   local use, modes = uses[op.name], #op.table[1]
%   local count, mode_stride, sum_stride = table.unpack(use)

TABLE real ${op.name}_table[${op.chunk * op.chunks} * ${modes}] = ${emit.flat(op.table, literal)};
%   for _, direction in ipairs({"interpolate", "project"}) do
%     if use[direction] then
%       local forward = direction == "interpolate"

PHASE void ${direction}_${op.name}(int first, ${forward and "const stored" or "lane"} *modes, ${forward and "" or "const "}lane *sums, lookahead *ahead) {
%       for _, run in ipairs(runs(op.parts)) do
%         local modes_at = ("modes + mode * %d"):format(mode_stride)
%         local sums_at = ("sums + c * %d"):format(op.chunk * sum_stride)
%         if run.size > 0 then
  ROLLED for (int c = ${run.class}, mode = ${run.first}; c < ${run.class + run.count}; c++, mode += ${run.size})
%           if forward then
    product((shape){${op.chunk}, ${run.size}, ${count}, ${modes}, 1, ${mode_stride}, ${sum_stride}, 0},
            ${op.name}_table + first * ${modes} + mode, ${modes_at}, ${sums_at}, ahead);
%           else
    product((shape){${run.size}, ${op.chunk}, ${count}, 1, ${modes}, ${sum_stride}, ${mode_stride}, ${(op.chunks > 1 or op.name == "lift") and 1 or 0}},
            ${op.name}_table + first * ${modes} + mode, ${sums_at}, ${modes_at}, ahead);
%           end
%         end
%       end
}
%     end
%   end
% end
