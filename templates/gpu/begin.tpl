% -- Opens a kernel's body, with its team `t`.
% local block, upper = PREFIX .. "_" .. kernel.NAME .. "_BLOCK", kernel.NAME
% local modes, points = block_layout.shared_packs(plan, kernel, upper .. "_BLOCK")
#if (${PREFIX}_KERNELS) & ${1 << kernel.index}
enum {
  ${upper}_BLOCK = ${block},
  ${upper}_MODES = ${modes},
  ${upper}_PACKS = ${upper}_MODES + ${points}
};

/* ${kernel.summary}. */
KERNEL(THREADS(${upper}_BLOCK)) ${prefix}_${kernel.name}_kernel(
    ${parameters_of(kernel, "real", "GLOBAL $const$type *RESTRICT $name")}) {
  SHARED_PACKS(${upper}_PACKS);
  const team t = join_team(${upper}_BLOCK, count, shared, shared + ${upper}_MODES);
