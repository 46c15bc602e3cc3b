% -- Closes a kernel's body, and adds its CUDA launcher.
}
% if target == "cuda" then
%   local name, block = prefix .. "_" .. kernel.name, kernel.NAME .. "_BLOCK"

#ifndef WADG_RUNTIME_COMPILE
int ${name}(
    ${parameters_of(kernel, "real")}, void *stream) {
  if (count < 0 || ${kernel.arguments[2].name == "first" and "first < 0 || count > MAX_ELEMENTS - first" or "count > MAX_ELEMENTS"}) return -1;
  if (count == 0) return 0;
  const int bytes = ${kernel.NAME}_PACKS * (int)sizeof(pack);
  if (bytes > 48 * 1024) {
    const cudaError_t status = cudaFuncSetAttribute(
        ${name}_kernel, cudaFuncAttributeMaxDynamicSharedMemorySize, bytes);
    if (status != cudaSuccess) return status;
  }
  const int blocks = (count + ${block} - 1) / ${block};
  ${name}_kernel<<<blocks, THREADS(${block}), bytes, (cudaStream_t)stream>>>(
      ${arguments_of(kernel, function(argument) return argument.name end)});
  return cudaGetLastError();
}
#endif
% end
#endif
