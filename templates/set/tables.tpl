/* The numbers of the long tables that the set's sources declare. It is no part of the interface. */
#define TABLES_IDENTITY 0x${identity}u
% for _, macro in ipairs(store.arrays) do

${macro}
% end
% if not collocated then

#ifdef OPERATOR_TABLES
% if is_gpu then
/* An operator's numbers are in square tiles. NAME_i_k has the i-th pack of orbits as its rows, and the k-th
   group of modes as its columns. A V table takes the tiles by rows, and a P table by columns. */
% else
/* Numbers that several rows have, with either sign, are written once as a RUN. */
% end
% for _, macro in ipairs(store.operators) do
${macro}
% end
#endif
% end
