/* Reads NumPy's .npy format, versions 1 to 3. */
#include "array.h"

#include <math.h>

typedef struct {
  char kind; /* f, i, u or b */
  int size;
  bool is_big_endian;
} number_type;

/* The header is a Python dictionary. Returns where a key's value starts, or an empty text. */
static const char *find_value(const char *header, const char *key) {
  const char *at = strstr(header, key);
  return at ? at + strlen(key) + strspn(at + strlen(key), "'\": \t") : "";
}

static wadg_status parse_type(const char *text, number_type *type, wadg_error *error) {
  const int length = (int)strcspn(text, "'\"");
  WADG_CHECK_INPUT(length, "its header is damaged");
  WADG_CHECK_INPUT(*text != '[', "it holds records with named fields; save one field alone");
  if (length == 3) *type = (number_type){text[1], text[2] - '0', text[0] == '>'};
  WADG_CHECK_INPUT(length == 3 && strchr("<>|", text[0]) && strchr("fiub", type->kind) &&
                       strchr(type->kind == 'f' ? "248" : "1248", text[2]),
                   "its values have the type '%.*s', and only integers and real numbers of up to 8 "
                   "bytes can be read; convert them with astype(float)",
                   WADG_MIN(length, 20), text);
  return WADG_OK;
}

static wadg_status parse_shape(const char *text, wadg_stored_array *array, wadg_error *error) {
  WADG_CHECK_INPUT(*text++ == '(', "its header is damaged");
  /* Python 2 wrote an L after each size. */
  while (*(text += strspn(text, "L, ")) != ')') {
    WADG_CHECK_INPUT(*text >= '0' && *text <= '9', "its header is damaged");
    WADG_CHECK_INPUT(array->rank < WADG_ARRAY_MAX_RANK, "it has over %d axes", WADG_ARRAY_MAX_RANK);
    char *end = NULL;
    array->axes[array->rank++].count = strtoull(text, &end, 10);
    text = end;
  }
  return WADG_OK;
}

static uint64_t join_bytes(const unsigned char *bytes, int size, bool is_big_endian) {
  uint64_t bits = 0;
  for (int i = 0; i < size; i++) bits = bits << 8 | bytes[is_big_endian ? i : size - 1 - i];
  return bits;
}

static double from_half(unsigned bits) {
  const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
  const double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                      : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                     : ldexp(fraction, -24);
  return bits >> 15 ? -size : size;
}

static double decode(const unsigned char *bytes, number_type type) {
  const uint64_t bits = join_bytes(bytes, type.size, type.is_big_endian);
  if (type.kind == 'i')
    return type.size == 1   ? (int8_t)bits
           : type.size == 2 ? (int16_t)bits
           : type.size == 4 ? (int32_t)bits
                            : (double)(int64_t)bits;
  if (type.kind != 'f') return (double)bits;
  if (type.size == 2) return from_half((unsigned)bits);
  float single = 0;
  double wide = 0;
  memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
  memcpy(&wide, &bits, sizeof wide);
  return type.size == 4 ? single : wide;
}

static wadg_status read_values(FILE *file, number_type type, wadg_stored_array *array,
                               wadg_error *error) {
  enum { PIECE = 4096 };
  unsigned char bytes[PIECE * sizeof(double)];
  const size_t count = (size_t)wadg_array_count(array);
  for (size_t first = 0; first < count; first += PIECE) {
    const size_t length = WADG_MIN(count - first, PIECE);
    WADG_CHECK_INPUT(fread(bytes, type.size, length, file) == length, "it is truncated");
    for (size_t i = 0; i < length; i++) {
      const double value = decode(bytes + i * type.size, type);
      if (array->is_single)
        ((float *)array->values)[first + i] = (float)value;
      else
        ((double *)array->values)[first + i] = value;
    }
  }
  return WADG_OK;
}

wadg_status wadg_read_npy(FILE *file, size_t size, wadg_stored_array *array, wadg_error *error) {
  unsigned char version[2], digits[4];
  WADG_CHECK_INPUT(fread(version, sizeof version, 1, file) == 1, "it is truncated");
  WADG_CHECK_INPUT(version[0] >= 1 && version[0] <= 3,
                   "it is in version %d of the .npy format, and only 1 to 3 can be read",
                   version[0]);
  const int digit_count = version[0] == 1 ? 2 : 4;
  WADG_CHECK_INPUT(fread(digits, digit_count, 1, file) == 1, "it is truncated");
  const size_t length = join_bytes(digits, digit_count, false), start = 8 + digit_count + length;
  WADG_CHECK_INPUT(start <= size, "it is truncated");
  WADG_SCRATCH(char, header, length + 1);
  WADG_CHECK_INPUT(fread(header, 1, length, file) == length, "it is truncated");

  number_type type = {0};
  const char *order = find_value(header, "fortran_order");
  WADG_TRY(parse_type(find_value(header, "descr"), &type, error));
  WADG_TRY(parse_shape(find_value(header, "shape"), array, error));
  WADG_CHECK_INPUT(*order == 'T' || *order == 'F', "its header is damaged");
  array->is_fortran = *order == 'T';
  array->is_single = type.size <= (type.kind == 'f' ? 4 : 2);
  const double needed = wadg_array_count(array) * type.size;
  WADG_CHECK_INPUT(needed <= (double)(size - start),
                   "it is truncated: it has %zu of the %.0f bytes of its values", size - start,
                   needed);
  WADG_TRY(wadg_array_allocate(array, error));
  return read_values(file, type, array, error);
}
