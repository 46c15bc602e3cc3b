/* Printing and parsing that ignore the host program's locale. */
#include "support.h"

locale_t wadg_enter_c_locale(void) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return plain ? uselocale(plain) : plain;
}

void wadg_leave_c_locale(const locale_t *previous) {
  if (*previous) freelocale(uselocale(*previous));
}

void wadg_print(char *text, size_t size, const char *format, va_list arguments) {
  WADG_C_LOCALE;
  vsnprintf(text, size, format, arguments);
}
