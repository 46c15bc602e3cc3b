/* ---- The operators' tables ---- */
% local at = "0"

/* Where each starts, in packs. A table is [pack][column], and a pack is one ${tables.vector}: consecutive terms
   of a thread's sum. V's terms are modes and its columns are orbits, P's are the other way round, and the
   dense variant has one of each for each member of an orbit. A derivative has a table for each axis,
   whose terms are steps and whose columns are modes. */
enum {
% for _, each in ipairs(tables) do
  ${each.name:upper()} = ${at},
%   at = ("%s + %s%d"):format(each.name:upper(),
%     #variants > 1 and ("(%s_VARIANT ? 1 : %d) * "):format(PREFIX, each.op.orbit_size) or "", each.size)
% end
% for _, stencil in ipairs(derivatives.stencils) do
%   local D = tables.derivatives[stencil.name]
  ${D.NAME} = ${at},
%   at = ("%s + %d"):format(D.NAME, dimension * D.axis_size)
% end
  TABLES_SIZE = ${at}
};
% if target == "cuda" or on_host then
%   gpu_entries(plan, store)

${include("common/tables", {of_kernels = true})}

/* An operator's ENTRIES take a factor for each class of modes. */
${on_host and "static const" or "TABLE ALIGNED(128)"} real tables[TABLES_SIZE * ${#tables.components}] = {
%   for i, variant in ipairs(variants) do
#${i == 1 and "if " .. PREFIX .. "_VARIANT == 0" or "else"}
%     for _, each in ipairs(tables) do
  ${table.concat(gpu_tables.expansions(plan, each, variant), ",\n")},
%     end
%   end
#endif
%   for _, stencil in ipairs(derivatives.stencils) do
  ${tables.derivatives[stencil.name].NAME}_ENTRIES,
%   end
};
% else
/* They would pass the constant memory that OpenCL promises, so each kernel's last argument is a buffer
   with what ${prefix}_tables returns. The launchers see to that. */
% end
