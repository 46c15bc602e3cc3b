/* A thread's modes of a field array. */
% local packed = fields * real_bytes % 16 == 0
% for _, reads in ipairs(layout.stores_in_order and {true} or {true, false}) do
%   if reads then
INLINE void load_modes(team t, GLOBAL const real *array, real *values) {
  UNROLL for (int i = 0; i < OWN; i++) values[i] = ZERO;
%   else

INLINE void store_modes(team t, const real *values, GLOBAL real *array) {
%   end
  FOR_EACH_ROW(row) if (t.owns[row]) {
    GLOBAL ${reads and "const " or ""}real *mode = array + t.start * FIELDS_SIZE + (t.slot * NP + t.mode[row]) * FIELDS;
%   if packed then
    UNROLL for (int p = 0; p < FIELDS / PACK; p++) {
      pack whole${reads and " = ((GLOBAL const pack *)mode)[p]" or ""};
%   local own, packed = "values[row * FIELDS + p * PACK + i]", "whole.value[i]"
      UNROLL for (int i = 0; i < PACK; i++) ${reads and own or packed} = ${reads and packed or own};
%     if not reads then
      ((GLOBAL pack *)mode)[p] = whole;
%     end
    }
%   else
    UNROLL for (int i = 0; i < FIELDS; i++)
      ${reads and "values[row * FIELDS + i] = mode[i]" or "mode[i] = values[row * FIELDS + i]"};
%   end
  }
}
% end
