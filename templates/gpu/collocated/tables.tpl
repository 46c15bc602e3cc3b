/* ---- The other side's point that meets each of ours, as [orientation][point] ---- */
% if target == "cuda" or on_host then

${include("common/tables")}

${on_host and "static const" or "TABLE"} unsigned char tables[${#operators.face_permutations}][${Nfq}] =
    ${store:array("matching_point", operators.face_permutations, emit.literals.int)};
% else

/* Each thread reads another entry, which is slow in constant memory. So each kernel's last argument is a buffer
   with what ${prefix}_tables returns. The launchers see to that. */
% end
