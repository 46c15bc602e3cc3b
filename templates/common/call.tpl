% local function argument_at(argument, i)
%   if not argument.size then return ("*(const %s *)arguments[%d]"):format(argument.type, i) end
%   return ("(%s *)arguments[%d]"):format(argument.type, i)
% end
int ${prefix}_call(int kernel, void *const *arguments, void *context) {
  switch (kernel) {
% for _, kernel in ipairs(kernels) do
%   if target ~= "opencl" then
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
%   end
  case ${kernel.index}:
    return ${target == "c" and "launch" or prefix}_${kernel.name}(
        ${arguments_of(kernel, argument_at)}, ${target == "c" and "(const int *)" or ""}context);
%   if target ~= "opencl" then
#endif
%   end
% end
  default:
    return -1;
  }
}
