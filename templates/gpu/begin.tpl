% -- Opens a kernel's body, with its team `t`.
% local upper, packs = kernel.NAME, collocated and layout.packs(kernel) or "0"
% for i, name in ipairs(collocated and {} or block_layout.shared(plan, kernel)) do
%   packs = i == 1 and name:upper() .. "_END"
%     or ("LARGER(%s, (int)%s_END)"):format(i == 2 and "(int)" .. packs or packs, name:upper())
% end
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
enum {
  ${upper}_BLOCK = ${PREFIX}_${upper}_BLOCK,
  ${upper}_NEEDS = ${packs},
  ${upper}_STRETCH = STRETCH(${upper}_NEEDS)
};

/* ${kernel.summary}. */
KERNEL(THREADS(${upper}_BLOCK)) ${prefix}_${kernel.name}_kernel(
% local entry = collocated and "unsigned char" or "real"
% local own_tables = target == "opencl" and (",\nGLOBAL const %s *RESTRICT tables"):format(entry) or ""
    ${parameters_of(kernel, "real", "GLOBAL $const$type *RESTRICT $name")}${own_tables}) {
  SHARED_PACKS(${upper}_BLOCK * ${upper}_STRETCH);
  const team t = join_team(${upper}_BLOCK, count, shared, ${upper}_STRETCH, tables);
