#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef _OPENMP
#include <omp.h>
#endif

/* A mix of one class or one member has no use for its strides. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* Vectors wider than the instruction set's never cross a public interface. */
#pragma GCC diagnostic ignored "-Wpragmas"
#ifdef __clang__
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Wpass-failed"
#define UNROLL _Pragma("clang loop unroll(full)")
#define ROLLED _Pragma("nounroll")
#define WIDE __attribute__((min_vector_width(512))) /* or clang would halve the vectors */
#else
#define UNROLL _Pragma("GCC unroll 32")
#define ROLLED _Pragma("GCC unroll 1")
#define WIDE
#endif
#pragma GCC diagnostic ignored "-Wpsabi"
#ifdef __cplusplus
#define restrict __restrict__
/* g++ warns of the members that a designated initializer leaves zero. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#endif
#define INLINE static inline __attribute__((always_inline, unused)) WIDE
#define PHASE static __attribute__((noinline, unused)) WIDE
#define TABLE static const __attribute__((unused))

#if ${PREFIX}_VECTOR_BYTES
#define WIDEST ${PREFIX}_VECTOR_BYTES
#elif defined(__AVX512F__)
#define WIDEST 64
#elif defined(__AVX__)
#define WIDEST 32
#else
#define WIDEST 16
#endif
#define VECTOR_BYTES (WIDEST < ${lane_bytes} ? WIDEST : ${lane_bytes})
#define WIDTH (VECTOR_BYTES / ${real_bytes})

% if not collocated then
#if ${PREFIX}_TILE
#define TILE ${PREFIX}_TILE
#elif defined(__AVX512F__) || defined(__aarch64__)
#define TILE 24
#else
#define TILE 12
#endif

% end
${include("common/sizes")}

typedef ${real} real;
typedef real lane __attribute__((vector_size(VECTOR_BYTES)));
/* A vector in the caller's memory, which need not be aligned. */
typedef real stored __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(real))));
typedef int${8 * real_bytes}_t lane_mask __attribute__((vector_size(VECTOR_BYTES)));
#define ZERO ((lane){0})

/* Keeps a vector in a register. Short of them, gcc would load it again for each use. */
#if defined(__AVX512F__) || defined(__AVX__) && VECTOR_BYTES <= 32
#define HOLD(vector) __asm__("" : "+v"(vector))
#else
#define HOLD(vector) (void)(vector)
#endif
/* x - 0 is x for every x, so no arithmetic is left of this. */
#define SPREAD(value) ((value) - ZERO)

/* The layout does not depend on the compiler's vectors, so narrower ones take a block in several passes. */
enum { PASSES = LANES / WIDTH };
#define AT(array, entry) (array)[(entry) * PASSES]

INLINE lane inverse_root(lane x) {
  lane y;
#if ${real_bytes} == 4 && (defined(__AVX512F__) && VECTOR_BYTES == 64 || defined(__AVX__) && VECTOR_BYTES <= 32)
  /* The processor's estimate, and a step of Newton's method. */
#if VECTOR_BYTES == 64
  __asm__("vrsqrt14ps %1, %0" : "=v"(y) : "v"(x));
#else
  __asm__("vrsqrtps %1, %0" : "=x"(y) : "x"(x));
#endif
  return y + y * (0.5f - 0.5f * x * y * y);
#else
  UNROLL for (int i = 0; i < WIDTH; i++) y[i] = __builtin_sqrt${real_bytes == 4 and "f" or ""}(x[i]);
  return (real)1 / y;
#endif
}

INLINE void load_fields(const stored *from, lane *to) {
  for (int i = 0; i < FIELDS_SIZE; i++) to[i] = AT(from, i);
}

/* The fields with unit stride: where they are, or in `copy`. */
INLINE const stored *view_fields(const stored *fields, lane *copy) {
  if (PASSES == 1) return fields;
  load_fields(fields, copy);
  return copy;
}

INLINE void store_fields(const lane *from, stored *to) {
  for (int i = 0; i < FIELDS_SIZE; i++) AT(to, i) = from[i];
}

INLINE void load_flux(const stored *coefficients, int face, lane *flux) {
  UNROLL for (int i = 0; i < FLUX_SIZE; i++) flux[i] = AT(coefficients, face * FLUX_SIZE + i);
}
