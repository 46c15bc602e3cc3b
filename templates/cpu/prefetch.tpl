/* ---- Prefetching ----
   A core's memory bandwidth is bound by latency, so the next block's arrays are requested a
   little at a time, during this block's arithmetic. */

/* An array's address for block 0, and its bytes per block. */
typedef struct {
  uintptr_t start, bytes;
} stream;

typedef struct {
  const stream *next, *last;
  uintptr_t block, at, end;
  uintptr_t stride; /* bytes per step of arithmetic, paced to finish with the block */
  uintptr_t steps;  /* taken so far in this block */
  int far_count;    /* neighbouring faces that are still to be requested */
  uintptr_t far_faces[LANES * FACES + 1];
} lookahead;

INLINE void turn_to_next_stream(lookahead *ahead) {
  if (ahead->next == ahead->last) {
    ahead->stride = 0, ahead->end = UINTPTR_MAX;
    return;
  }
  ahead->at = ahead->next->start + ahead->block * ahead->next->bytes;
  ahead->end = ahead->at + ahead->next->bytes;
  ahead->next++;
}

/* Returns where the next `steps` steps of arithmetic should start their requests. */
INLINE uintptr_t reserve(lookahead *ahead, int steps) {
  if (!${PREFIX}_PREFETCH) return 0;
  if (__builtin_expect(ahead->at >= ahead->end, 0)) turn_to_next_stream(ahead);
  const uintptr_t at = ahead->at;
  ahead->steps += (uintptr_t)steps;
  ahead->at += (uintptr_t)steps * ahead->stride;
  return at;
}

INLINE uintptr_t request(uintptr_t at, uintptr_t stride) {
  UNROLL for (int i = 1; i <= ${PREFIX}_PREFETCH; i++) __builtin_prefetch((const char *)at + 64 * (i - 1), 0, 2);
  return at + stride;
}

/* Outside the products there is time for a face as well. */
INLINE void look_ahead(lookahead *ahead, int steps) {
  if (${PREFIX}_PREFETCH && ahead->far_count) {
    const uintptr_t face = ahead->far_faces[--ahead->far_count];
    UNROLL for (size_t i = 0; i < sizeof(real) * FACE_SIZE + 56; i += 64)
      __builtin_prefetch((const char *)face + i, 0, 2);
  }
  uintptr_t at = reserve(ahead, steps);
  UNROLL for (int i = 0; i < steps; i++) at = request(at, ahead->stride);
}

/* Notes the faces across from `live` elements, the first in `row`, that no recent block has
   brought into the cache. */
INLINE void list_far_faces(lookahead *ahead, const int *neighbors, const real *traces, size_t row, int live) {
  const uintptr_t bytes = sizeof(real) * TRACES_SIZE, recent = (uintptr_t)traces + (row - 4 * LANES) * bytes;
  int count = 0;
  for (int i = 0; ${PREFIX}_PREFETCH && i < live * FACES; i++) {
    const uintptr_t face = (uintptr_t)traces + sizeof(real) * FACE_SIZE * (uintptr_t)(neighbors[i] >> 3);
    ahead->far_faces[count] = face;
    count += (neighbors[i] >= 0) & (face - recent > 5 * LANES * bytes);
  }
  ahead->far_count = count;
}

/* Turns to another block, at the pace that would have suited the last one. */
INLINE void aim_at(lookahead *ahead, size_t block, const stream *streams, uintptr_t block_bytes) {
  ahead->stride = (block_bytes + block_bytes / 16) / (ahead->steps + 1) + 1;
  if (ahead->stride > 64 * ${PREFIX}_PREFETCH) ahead->stride = 64 * ${PREFIX}_PREFETCH;
  ahead->next = streams;
  ahead->block = block;
  ahead->end = ahead->steps = 0;
}
