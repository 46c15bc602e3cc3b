/* ---- A block's threads, and their shared memory ---- */

${include("gpu/threads")}

/* Shared memory moves in packs of 16 bytes. Each element has a stretch of it, with shelves for its
   modes, their slopes and its sums at points. Odd strides between classes, and this padding between
   elements, keep the packs that a warp reads at once in different banks. */
enum { PACK = ${16 // real_bytes}, MODE_STRIDE = ${layout.shelves.mode_stride},
    MODES_END = ${layout.shelves.modes_end} };
#define STRETCH(packs) ((packs) ? (packs) + (${layout.shelves.skew} + 8 - (packs) % 8) % 8 : 0)
typedef struct ALIGNED(16) {
  real value[PACK];
} pack;

/* What a thread knows about its block. */
typedef struct {
  int block, live;             /* elements that a block can take, and that this one has */
  size_t start;                /* the batch's element that it starts at */
  int thread, slot, tile;      /* the thread, its element of the block, and its place among that one's */
  bool active;                 /* whether that element exists */
  int kind;                    /* the class of its modes */
  int index[ROWS], mode[ROWS]; /* in the class and in the element. A spare row repeats the class's last, */
  bool owns[ROWS];             /* and is not stored. */
  LOCAL pack *packs;
  int stretch;
  GLOBAL const ${tables.vector} *tables;
} team;

/* values[kind], without an array in memory. */
INLINE int of_class(int kind, const int *values) {
  int value = values[0];
  UNROLL for (int c = 1; c < CLASSES; c++) value = kind >= c ? values[c] : value;
  return value;
}

/* A thread's element of the block, and its place among that element's `tiles` threads. */
typedef struct {
  int e, tile;
} seat;

/* Two elements take threads in turn, since wide loads cost less where threads ask in pairs. Of four
   threads, two then ask for each pack of a table, and two for each pack of an element. */
INLINE seat seat_of(team t, int tiles) {
  const unsigned thread = t.thread, pair = thread / (2 * tiles), place = thread % (2 * tiles);
  const bool is_alone = t.block % 2 && (int)pair == t.block / 2; /* the last of an odd block */
  const seat own = {(int)(2 * pair + (is_alone ? place / tiles : place % 2)), (int)(is_alone ? place : place / 2)};
  return own;
}

INLINE team join_team(int block, int count, LOCAL pack *packs, int stretch, GLOBAL const real *all) {
  const int firsts[] = CLASS_FIRSTS, sizes[] = CLASS_SIZES, tile_firsts[] = TILE_FIRSTS, tile_counts[] = TILE_COUNTS;
  team t;
  t.start = (size_t)BLOCK_INDEX * block;
  t.live = SMALLER(count - (int)t.start, block);
  t.thread = (int)THREAD_INDEX;
  t.block = block;
  const seat own = seat_of(t, TILES);
  t.slot = own.e;
  t.tile = own.tile;
  t.active = t.slot < t.live;
  t.kind = 0;
  UNROLL for (int c = 1; c < CLASSES; c++) t.kind += t.tile >= tile_firsts[c];
  UNROLL for (int row = 0; row < ROWS; row++) {
    const int index = t.tile - of_class(t.kind, tile_firsts) + row * of_class(t.kind, tile_counts);
    t.owns[row] = t.active && index < of_class(t.kind, sizes);
    t.index[row] = SMALLER(index, of_class(t.kind, sizes) - 1);
    t.mode[row] = of_class(t.kind, firsts) + t.index[row];
  }
  t.packs = packs;
  t.stretch = stretch;
  t.tables = (GLOBAL const ${tables.vector} *)all;
  return t;
}

/* Items of several values, as [pack][class][item]. */
typedef struct {
  LOCAL pack *at;
  int class_stride, pack_stride;
} shelf;

INLINE shelf shelf_of(team t, int e, int offset, int classes, int class_stride) {
  const shelf found = {t.packs + e * t.stretch + offset, class_stride, classes * class_stride};
  return found;
}

INLINE shelf modes_of(team t, int e) { return shelf_of(t, e, 0, CLASSES, MODE_STRIDE); }

INLINE void put(shelf to, int kind, int item, const real *values, int count) {
  UNROLL for (int p = 0; p * PACK < count; p++) {
    pack whole;
    UNROLL for (int i = 0; i < PACK; i++) whole.value[i] = p * PACK + i < count ? values[p * PACK + i] : ZERO;
    to.at[kind * to.class_stride + item + p * to.pack_stride] = whole;
  }
}

/* Takes `count` of an item's values, from its `first`. */
INLINE void get(shelf from, int kind, int item, int first, int count, real *values) {
  UNROLL for (int p = first / PACK; p * PACK < first + count; p++) {
    const pack whole = from.at[kind * from.class_stride + item + p * from.pack_stride];
    UNROLL for (int i = 0; i < PACK; i++)
      if (p * PACK + i >= first && p * PACK + i < first + count) values[p * PACK + i - first] = whole.value[i];
  }
}

/* A thread's own values are [row][field]. */
enum { OWN = ROWS * FIELDS };
#define FOR_EACH_ROW(row) UNROLL for (int row = 0; row < ROWS; row++)

/* Publishes every thread's modes to the block. */
INLINE void share_modes(team t, const real *values) {
  FOR_EACH_ROW(row) if (t.owns[row]) put(modes_of(t, t.slot), t.kind, t.index[row], values + row * FIELDS, FIELDS);
  BARRIER(); /* after sharing the modes */
}

${include("gpu/modes")}
