/* ---- The operators' tables ---- */
% local factored = variants[#variants]
% local factors, at = {}, "0"
% for c = 1, #factored.parts do factors[c] = gpu_tables.factor(c) end

/* Where each starts. V is [mode][orbit] and P is [orbit][column], and the dense variant has one for each
   member of an orbit. A derivative is [axis][step][column]. */
enum {
% for _, each in ipairs(tables) do
  ${each.name:upper()} = ${at},
%   at = ("%s + %s%d"):format(each.name:upper(), #variants > 1 and ("(%s_VARIANT ? 1 : %d) * "):format(PREFIX, each.op.orbit_size) or "", each.size)
% end
% for _, stencil in ipairs(derivatives.stencils) do
  ${stencil.name:upper()}_D = ${at},
%   at = ("%s_D + %d"):format(stencil.name:upper(), dimension * #stencil.entries[1] * layout.columns[#layout.columns])
% end
  TABLES_SIZE = ${at}
};
% if target == "cuda" or on_host then
%   for _, each in ipairs(tables) do

#define ${each.name:upper()}_ENTRIES(${table.concat(factors, ", ")}) \
  ${each.text}
%   end

${on_host and "static const" or "TABLE ALIGNED(128)"} real tables[TABLES_SIZE] = {
%   for i, variant in ipairs(variants) do
#${i == 1 and "if " .. PREFIX .. "_VARIANT == 0" or "else"}
%     for _, each in ipairs(tables) do
  ${table.concat(gpu_tables.expansions(plan, each, variant), ",\n")},
%     end
%   end
#endif
%   for _, stencil in ipairs(derivatives.stencils) do
%     for _, entries in ipairs(stencil.entries) do
%       for _, row in ipairs(entries) do
  ${emit.array(gpu_tables.spaced(plan, row), literal):sub(2, -2)},
%       end
%     end
%   end
};
% else
/* They would pass the constant memory that OpenCL promises, so each kernel's last argument is a buffer
   with what ${prefix}_tables returns. The launchers see to that. */
% end
