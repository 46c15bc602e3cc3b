% -- Closes a kernel's body, and adds its CUDA launcher.
}
% if target == "cuda" then
%   local name, block = prefix .. "_" .. kernel.name, kernel.NAME .. "_BLOCK"

#ifndef WADG_RUNTIME_COMPILE
int ${name}(
    ${parameters_of(kernel, "real")}, void *stream) {
  void *arguments[] = {${arguments_of(kernel, function(argument) return "&" .. argument.name end)}};
  return launch((const void *)${name}_kernel, count, ${kernel.takes.first and "first" or 0}, ${block},
      ${kernel.NAME}_STRETCH, arguments, stream);
}
#endif
% end
#endif
