/* ---- The operators' tables ---- */
% local factored = variants[#variants]
% local factors, at = {}, "0"
% for c = 1, #factored.parts do factors[c] = gpu_tables.factor(c) end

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
%   for _, each in ipairs(tables) do

#define ${each.name:upper()}_ENTRIES(${table.concat(factors, ", ")}) \
  ${each.text}
%   end

${on_host and "static const" or "TABLE ALIGNED(128)"} real tables[TABLES_SIZE * ${#tables.components}] = {
%   for i, variant in ipairs(variants) do
#${i == 1 and "if " .. PREFIX .. "_VARIANT == 0" or "else"}
%     for _, each in ipairs(tables) do
  ${table.concat(gpu_tables.expansions(plan, each, variant), ",\n")},
%     end
%   end
#endif
%   for _, stencil in ipairs(derivatives.stencils) do
  ${tables.derivatives[stencil.name].text},
%   end
};
% else
/* They would pass the constant memory that OpenCL promises, so each kernel's last argument is a buffer
   with what ${prefix}_tables returns. The launchers see to that. */
% end
