% -- Opens a kernel's body, with its team `t`.
% local block, upper = PREFIX .. "_" .. kernel.NAME .. "_BLOCK", kernel.NAME
% local has_modes, needs = shared_needs(plan, kernel)
% local sums = "0"
% for i, need in ipairs(needs) do
%   local packs = ("POINTS_PACKS(%s_BLOCK, %d, %s_CHUNK)"):format(upper, need[1], need[2]:upper())
%   sums = i == 1 and packs or ("LARGER(%s,\n    %s)"):format(packs, sums)
% end
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
enum {
  ${upper}_BLOCK = ${block},
  ${upper}_MODES = ${has_modes and "MODES_PACKS(" .. upper .. "_BLOCK)" or 0},
  ${upper}_PACKS = ${upper}_MODES + ${sums}
};

/* ${kernel.summary}. */
KERNEL(THREADS(${upper}_BLOCK)) ${prefix}_${kernel.name}_kernel(
    ${parameters_of(kernel, "real", "GLOBAL $const$type *RESTRICT $name")}) {
  SHARED_PACKS(${upper}_PACKS);
  const team t = join_team(${upper}_BLOCK, count, shared, shared + ${upper}_MODES);
