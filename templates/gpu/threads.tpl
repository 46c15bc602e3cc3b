typedef real lane;
#define ZERO ((real)0)
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define SMALLER(a, b) ((a) < (b) ? (a) : (b))
#define THREADS(block) (((block) * TILES + 31) / 32 * 32)
