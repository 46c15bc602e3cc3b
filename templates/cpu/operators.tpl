/* Sums are held as sums[class][orbit of the chunk][value]. `first` is the chunk's first orbit. */
% for _, op in ipairs(variant.operators) do
%   local modes, use = #op.table[1], op.use

TABLE real ${op.name}_table[${op.chunk * op.chunks} * ${modes}] = ${cpu_entries(plan, store, op)};
%   local is_paired = variant.face_partners and (op.name == "trace" or op.name == "lift")
%   if use.interpolates and not is_paired then

PHASE void interpolate_${op.name}(team *t, int first, const stored *modes, lane *sums) {
%     for _, run in ipairs(op.runs) do
  ROLLED for (int c = ${run.class}, mode = ${run.first}; c < ${run.class + run.count}; c++, mode += ${run.size})
    product((shape){.rows = ${op.chunk}, .depth = ${run.size}, .fields = ${use.fields},
                    .row_stride = ${modes}, .depth_stride = 1,
                    .in_stride = ${use.mode_stride}, .out_stride = ${use.sum_stride}, .add = 0},
            ${op.name}_table + first * ${modes} + mode, modes + mode * ${use.mode_stride},
            sums + c * ${op.chunk * use.sum_stride}, &t->ahead);
%     end
}
%   end
%   if use.projects and not is_paired then

PHASE void project_${op.name}(team *t, int first, lane *modes, const lane *sums) {
%     for _, run in ipairs(op.runs) do
  ROLLED for (int c = ${run.class}, mode = ${run.first}; c < ${run.class + run.count}; c++, mode += ${run.size})
    product((shape){.rows = ${run.size}, .depth = ${op.chunk}, .fields = ${use.fields},
                    .row_stride = 1, .depth_stride = ${modes},
                    .in_stride = ${use.sum_stride}, .out_stride = ${use.mode_stride}, .add = ${use.adds and 1 or 0}},
            ${op.name}_table + first * ${modes} + mode, sums + c * ${op.chunk * use.sum_stride},
            modes + mode * ${use.mode_stride}, &t->ahead);
%     end
}
%   end
% end
% if variant.face_partners then

${include("cpu/paired_faces", {variant = variant})}
% end
