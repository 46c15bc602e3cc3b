/* ---- Ghost faces: between levels of local time stepping, across rotated periods, and at joints ---- */

${include("cpu/begin", {kernel = kernel.record_faces})}
  for (int e = 0; e < t->live; e++) {
    real *slot = history + ((t->row + e) * depth + newest) * FACE_SIZE;
    for (size_t i = 0; t->follows && i < sizeof(real) * FACE_SIZE + 56; i += 64) {
      __builtin_prefetch((const char *)(faces + (size_t)places[e + LANES] * FACE_SIZE) + i);
      __builtin_prefetch((const char *)(slot + (size_t)LANES * depth * FACE_SIZE) + i, 1);
    }
    memcpy(slot, faces + (size_t)places[e] * FACE_SIZE, sizeof(real) * FACE_SIZE);
  }
${include("cpu/end", {kernel = kernel.record_faces})}

${include("cpu/begin", {kernel = kernel.blend_faces})}
  /* Pieces of a face, in the widest vectors that it fills. The last overlaps the one before. */
  enum { PIECE = FACE_SIZE >= WIDTH ? WIDTH : FACE_SIZE >= 8 ? 8 : FACE_SIZE >= 4 ? 4 : FACE_SIZE >= 2 ? 2 : 1,
         PIECES = (FACE_SIZE + PIECE - 1) / PIECE };
  enum { AT_ONCE = PIECES < 4 ? PIECES : 4 };
  typedef real piece __attribute__((vector_size(PIECE * sizeof(real)), aligned(sizeof(real))));
#define PIECE_OF(face, p) (*(piece *)((face) + ((p) < PIECES - 1 ? (p) * PIECE : FACE_SIZE - PIECE)))
  for (int e = 0; e < t->live; e++) {
    const real *ring = history + (t->row + e) * depth * FACE_SIZE;
    /* Rings seldom stay in the cache from one stage to the next. */
    if (e + 1 < t->live || t->follows)
      for (size_t i = 0; i < sizeof(real) * depth * FACE_SIZE; i += 64)
        __builtin_prefetch((const char *)(ring + depth * FACE_SIZE) + i);
    for (int first = 0; first < PIECES; first += AT_ONCE) {
      piece latest[AT_ONCE], change[AT_ONCE];
      UNROLL for (int p = 0; p < AT_ONCE; p++)
        latest[p] = PIECE_OF(ring + newest * FACE_SIZE, first + p), change[p] = (piece){0};
      for (int age = 1, slot = newest; age < ages; age++) {
        slot = slot + 1 < depth ? slot + 1 : 0;
        UNROLL for (int p = 0; p < AT_ONCE; p++)
          change[p] += shares[offset + age] * (PIECE_OF(ring + slot * FACE_SIZE, first + p) - latest[p]);
      }
      UNROLL for (int p = 0; p < AT_ONCE; p++)
        PIECE_OF(faces + (size_t)places[e] * FACE_SIZE, first + p) = latest[p] + change[p];
    }
  }
#undef PIECE_OF
${include("cpu/end", {kernel = kernel.blend_faces})}

${include("cpu/begin", {kernel = kernel.turn_faces})}
  for (int e = 0; e < t->live; e++) {
    const real *turn = turns + e * TURNS_SIZE, *original = face_pairs + (size_t)originals[e] * FACE_SIZE;
    real *ghost = face_pairs + (size_t)places[e] * FACE_SIZE;
    for (int start = 0; start < FACE_SIZE; start += TRACE_WIDTH)
      for (int i = 0; i < TRACE_WIDTH; i++) {
        real sum = 0;
        UNROLL for (int j = 0; j < TRACE_WIDTH; j++) sum += turn[i * TRACE_WIDTH + j] * original[start + j];
        ghost[start + i] = sum;
      }
  }
${include("cpu/end", {kernel = kernel.turn_faces})}

${include("cpu/begin", {kernel = kernel.join_faces})}
  /* The points, in the widest vectors that they fill. The last overlaps the one before. */
  enum { RUN = NFQ >= (int)WIDTH ? WIDTH : NFQ >= 8 ? 8 : NFQ >= 4 ? 4 : 2, RUNS = (NFQ + RUN - 1) / RUN };
  typedef real run_of_points __attribute__((vector_size(RUN * sizeof(real)), aligned(sizeof(real))));
  for (int e = 0; e < t->live; e++) {
    const int *join = joins + e * JOINS_SIZE;
    run_of_points sums[TRACE_WIDTH][RUNS] = {{{0}}};
    for (int p = join[0]; p < join[1]; p++) {
      const real *theirs = their_faces + (size_t)pieces[2 * p] * their_points * TRACE_WIDTH;
      const real *turn = projections + pieces[2 * p + 1], *row = turn + TURNS_SIZE;
      run_of_points part[TRACE_WIDTH][RUNS] = {{{0}}};
      for (int j = 0; j < their_points; j++, row += NFQ, theirs += TRACE_WIDTH)
        UNROLL for (int r = 0; r < RUNS; r++) {
          const run_of_points entries = *(const run_of_points *)(row + (r < RUNS - 1 ? r * RUN : NFQ - RUN));
          UNROLL for (int i = 0; i < TRACE_WIDTH; i++) part[i][r] += theirs[i] * entries;
        }
      for (int i = 0; i < TRACE_WIDTH; i++)
        UNROLL for (int j = 0; j < TRACE_WIDTH; j++)
          UNROLL for (int r = 0; r < RUNS; r++) sums[i][r] += turn[i * TRACE_WIDTH + j] * part[j][r];
    }
    real values[TRACE_WIDTH][NFQ], *face = faces + (size_t)join[2] * FACE_SIZE;
    for (int i = 0; i < TRACE_WIDTH; i++)
      UNROLL for (int r = 0; r < RUNS; r++)
        memcpy(values[i] + (r < RUNS - 1 ? r * RUN : NFQ - RUN), &sums[i][r], sizeof sums[i][r]);
    for (int i = 0; join[3] && i < FACE_SIZE; i++) values[i % TRACE_WIDTH][i / TRACE_WIDTH] += face[i];
    for (int q = 0; q < NFQ; q++)
      UNROLL for (int i = 0; i < TRACE_WIDTH; i++) face[q * TRACE_WIDTH + i] = values[i][q];
  }
${include("cpu/end", {kernel = kernel.join_faces})}
