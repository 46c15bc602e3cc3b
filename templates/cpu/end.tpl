% -- Closes a kernel's body, and adds its launcher.
% local names = arguments_of(kernel, function(argument) return argument.name end)
% local has_first = kernel.takes.first
}

static int launch_${kernel.name}(
    ${parameters_of(kernel, "real")}, const int *threads) {
  const ${kernel.name}_arguments all = {
      ${names}};
  const stream streams[] = {
% for _, argument in ipairs(kernel.streams) do
%   local bytes = ("sizeof(%s) * LANES * %s"):format(argument.type, argument.size_name)
%   local row = argument.is_traces and " + sizeof(real) * TRACES_SIZE * first" or ""
      {(uintptr_t)${argument.name}${row}${argument.is_late and " - " .. bytes or ""},
          ${bytes}},
% end
  };
  return run(${kernel.name}_pass, &all, count, ${has_first and "first" or 0}, streams, sizeof streams / sizeof *streams,
      threads);
}

int ${prefix}_${kernel.name}(
    ${parameters_of(kernel, "real")}) {
  return launch_${kernel.name}(
      ${names}, NULL);
}
#endif
