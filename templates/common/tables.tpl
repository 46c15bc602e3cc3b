% if of_kernels then
#define OPERATOR_TABLES
% end
#include "${prefix}_tables.h"
#if TABLES_IDENTITY != 0x${identity}u
#error "${prefix}_tables.h belongs to another set"
#endif
