/* ---- A block's threads, and their shared memory ---- */

/* An element has TILES threads, with up to ROWS points each. A thread takes up to PASSES lines along an axis. */
enum {
  ROWS = ${PREFIX}_ROWS,
  TILES = POINTS * ((NFQ + ROWS - 1) / ROWS),
  PASSES = (NFQ + TILES - 1) / TILES
};

/* Shared memory is [value][element][line along x][point], with ROOM values at most: any more take turns.
   An odd PITCH between those lines keeps their threads in different banks. */
enum { ROOM = ${layout.room}, PITCH = POINTS | 1, PLACES = NFQ * PITCH, PACK = ${16 // real_bytes} };
#define STRETCH(packs) (packs)
typedef struct ALIGNED(16) {
  real value[PACK];
} pack;

/* What a thread knows about its block. */
typedef struct {
  int block, live;        /* elements that a block can take, and that this one has */
  size_t start;           /* the batch's element that it starts at */
  int thread, slot, tile; /* the thread, its element of the block, and its place among that one's */
  bool active;            /* whether that element exists */
  size_t element;         /* in the batch. A spare thread repeats the block's last, */
  int mode[ROWS];         /* and a spare row the element's last point. */
  bool owns[ROWS];        /* Neither is stored. */
  LOCAL real *values;
  GLOBAL const unsigned char *tables;
} team;

INLINE team join_team(int block, int count, LOCAL void *packs, int stretch, GLOBAL const void *all) {
  team t;
  t.block = block;
  t.start = (size_t)BLOCK_INDEX * block;
  t.live = block == 1 ? 1 : SMALLER(count - (int)t.start, block);
  t.thread = (int)THREAD_INDEX;
  t.slot = (int)((unsigned)t.thread / TILES);
  t.tile = (int)((unsigned)t.thread % TILES);
  t.active = t.slot < t.live;
  t.element = t.start + SMALLER(t.slot, t.live - 1);
  UNROLL for (int row = 0; row < ROWS; row++) {
    const bool exists = (row + 1) * TILES <= NP || row * TILES + t.tile < NP;
    t.owns[row] = t.active && exists;
    t.mode[row] = exists ? row * TILES + t.tile : NP - 1;
  }
  t.values = (LOCAL real *)packs;
  t.tables = (GLOBAL const unsigned char *)all;
  return t;
}

/* A thread's own values are [row][field]. */
enum { OWN = ROWS * FIELDS };
#define FOR_EACH_ROW(row) UNROLL for (int row = 0; row < ROWS; row++)

${include("gpu/modes")}
% if layout.stores_in_order then
%   local unit = size.FIELDS_SIZE * real_bytes % 16 == 0 and "pack" or "real"

/* A point's fields are not whole packs, so a warp that stored one field would write a little of many cache lines.
   They pass through shared memory, and leave in order. The whole block must call it. */
INLINE void store_modes(team t, const real *values, GLOBAL real *array) {
  BARRIER(); /* before shared memory is overwritten */
  FOR_EACH_ROW(row) if (t.owns[row]) {
    LOCAL real *mode = t.values + (t.slot * NP + t.mode[row]) * FIELDS;
    UNROLL for (int i = 0; i < FIELDS; i++) mode[i] = values[row * FIELDS + i];
  }
  BARRIER(); /* after sharing what is stored */
  enum { STEP = sizeof(${unit}) / sizeof(real) };
  GLOBAL ${unit} *target = (GLOBAL ${unit} *)(array + t.start * FIELDS_SIZE);
  UNROLL for (int k = 0; k * STEP < OWN; k++) {
    const int i = t.thread + k * THREADS(t.block);
    if (i < t.live * (FIELDS_SIZE / STEP)) target[i] = ((LOCAL ${unit} *)t.values)[i];
  }
}
% end

/* Those of `count` values that are in the turn from `first`. */
#define FOR_EACH_IN_TURN(v, first, count) UNROLL for (int v = 0; v < (count); v++) if (v / ROOM == (first) / ROOM)

/* Where the block's points have a value. */
INLINE LOCAL real *shelf_of(team t, int value) { return t.values + value % ROOM * t.block * PLACES; }

/* A value at one of the thread's points. */
INLINE LOCAL real *at_point(team t, int value, int row) {
  const unsigned tile = t.tile;
  return shelf_of(t, value) + (int)(t.slot * PLACES + tile / POINTS * PITCH + tile % POINTS) +
      row * (TILES / POINTS * PITCH);
}

/* The block's lines along an axis go to its first threads, so that they fill whole warps. */
typedef struct {
  bool exists;
  size_t element; /* in the batch */
  int index;      /* among its element's lines */
  int place, stride;
} line;

INLINE line line_of(team t, int axis, int pass) {
  const unsigned item = t.thread + pass * THREADS(t.block), e = item / NFQ, index = item % NFQ;
  const unsigned place = axis == 0 ? index * PITCH : index / POINTS * (axis == 1 ? POINTS : 1) * PITCH + index % POINTS;
  const line own = {(int)e < t.live, t.start + e, (int)index, (int)(e * PLACES + place),
                    axis == 0 ? 1 : axis == 1 ? PITCH : POINTS * PITCH};
  return own;
}

#define FOR_EACH_PASS(pass) UNROLL for (int pass = 0; pass < PASSES; pass++)

INLINE void read_line(team t, line along, int value, real *values) {
  UNROLL for (int i = 0; i < POINTS; i++) values[i] = shelf_of(t, value)[along.place + i * along.stride];
}

INLINE void write_line(team t, line along, int value, const real *values) {
  UNROLL for (int i = 0; i < POINTS; i++) shelf_of(t, value)[along.place + i * along.stride] = values[i];
}
