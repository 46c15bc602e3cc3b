${include("common/sizes")}

typedef real lane;
#define ZERO ((real)0)
/* Unrolling a whole sum lets the compiler hoist its every load, at the cost of occupancy. */
enum { TERMS_UNROLLED = ${PREFIX}_UNROLL };
#define UNROLL_SUM _Pragma("unroll TERMS_UNROLLED")
#define LARGER(a, b) ((a) > (b) ? (a) : (b))

/* Shared memory moves in packs of 16 bytes. Odd strides avoid bank conflicts. */
% for _, macro in ipairs(block_layout.macros) do
#define ${macro.name}(${macro.parameters}) (${macro.body})
% end
enum { PACK = ${16 // real_bytes}, MODE_STRIDE = ODD(NP) };
typedef struct ALIGNED(16) {
  real value[PACK];
} pack;

/* What a thread knows about its block. */
typedef struct {
  int block, live;          /* elements that a block takes, and that this one has */
  size_t start;             /* the batch's element that this block starts at */
  int thread, slot, mode;   /* the thread, and the element of the block and the mode that it owns */
  bool active;              /* whether that element exists */
  LOCAL pack *modes, *sums; /* [pack][element][mode], and [pack][class][element][orbit] */
} team;

INLINE team join_team(int block, int count, LOCAL pack *modes, LOCAL pack *sums) {
  team t;
  t.block = block;
  t.start = (size_t)BLOCK_INDEX * block;
  t.live = count - (int)t.start < block ? count - (int)t.start : block;
  t.thread = (int)THREAD_INDEX;
  t.slot = t.thread / NP;
  t.mode = t.thread % NP;
  t.active = t.slot < t.live;
  t.modes = modes;
  t.sums = sums;
  return t;
}

/* Runs what follows for this thread's (element e, orbit) items of the chunk from `first`. */
#define FOR_EACH_ORBIT(t, first, chunk, orbits)                                                   \
  for (int item = t.thread, e, orbit; item < t.live * (chunk); item += THREADS(t.block))          \
    if (e = item / (chunk), orbit = (first) + item % (chunk), orbit < (orbits))

INLINE void put(LOCAL pack *to, int stride, const real *values, int count) {
  UNROLL for (int p = 0; p < PACKS(count); p++) {
    pack whole;
    UNROLL for (int i = 0; i < PACK; i++) whole.value[i] = p * PACK + i < count ? values[p * PACK + i] : ZERO;
    to[p * stride] = whole;
  }
}

INLINE void get(LOCAL const pack *from, int stride, real *values, int count) {
  UNROLL for (int p = 0; p < PACKS(count); p++) {
    const pack whole = from[p * stride];
    UNROLL for (int i = 0; i < PACK; i++)
      if (p * PACK + i < count) values[p * PACK + i] = whole.value[i];
  }
}

/* Publishes every thread's mode to the block. */
INLINE void share_modes(team t, const real *values) {
  if (t.active) put(t.modes + t.slot * MODE_STRIDE + t.mode, t.block * MODE_STRIDE, values, FIELDS);
  BARRIER(); /* after sharing the modes */
}

INLINE void get_mode(team t, int e, int mode, real *values) {
  get(t.modes + e * MODE_STRIDE + mode, t.block * MODE_STRIDE, values, FIELDS);
}

/* A thread's mode of a field array. Consecutive threads touch consecutive addresses. */
% local packed = fields * real_bytes % 16 == 0
% for _, reads in ipairs({true, false}) do
%   if reads then
INLINE void load_mode(team t, GLOBAL const real *array, real *values) {
  UNROLL for (int i = 0; i < FIELDS; i++) values[i] = ZERO;
%   else

INLINE void store_mode(team t, const real *values, GLOBAL real *array) {
%   end
  if (!t.active) return;
  array += t.start * FIELDS_SIZE + t.thread * FIELDS;
%   if packed then
  UNROLL for (int p = 0; p < PACKS(FIELDS); p++) {
    pack whole${reads and " = ((GLOBAL const pack *)array)[p]" or ""};
    UNROLL for (int i = 0; i < PACK; i++) ${reads and "values[p * PACK + i] = whole.value[i]" or "whole.value[i] = values[p * PACK + i]"};
%     if not reads then
    ((GLOBAL pack *)array)[p] = whole;
%     end
  }
%   else
  UNROLL for (int i = 0; i < FIELDS; i++) ${reads and "values[i] = array[i]" or "array[i] = values[i]"};
%   end
}
% end
