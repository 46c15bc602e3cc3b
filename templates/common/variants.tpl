% for i, variant in ipairs(variants) do
#${i == 1 and "if" or "elif"} ${PREFIX}_VARIANT == ${i - 1}
/* ---- Operators of the ${variant.name} variant ---- */

${include("common/orbits", {variant = variant})}

${include(family .. "/operators", {variant = variant})}

% end
#else
#error "${PREFIX}_VARIANT is out of range"
#endif

/* The other side's point that meets each of ours, by orientation. */
TABLE unsigned short matching_point[${#operators.face_permutations}][NFQ] =
    ${store:array("matching_point", operators.face_permutations, emit.literals.int)};

${include("common/selection")}
% if is_gpu then

${include("gpu/rules")}
% end
% for _, name in ipairs({"volume", "trace", "surface", "update", "stage", "points", "ghosts"}) do

${include(family .. "/" .. name)}
% end
