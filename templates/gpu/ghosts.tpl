/* ---- Ghost faces: between levels, across rotated periods, and at joints. A thread takes one value at a time. ---- */

#define FOR_EACH_VALUE(t, block, e, i)                                                             \
  for (int item = t.thread, e, i; e = (int)t.start + item / FACE_SIZE, i = item % FACE_SIZE, \
       item < t.live * FACE_SIZE; item += THREADS(block))

${include("gpu/begin", {kernel = kernel.record_faces})}
  FOR_EACH_VALUE(t, RECORD_FACES_BLOCK, e, i)
    history[((size_t)e * depth + newest) * FACE_SIZE + i] = faces[(size_t)places[e] * FACE_SIZE + i];
${include("gpu/end", {kernel = kernel.record_faces})}

${include("gpu/begin", {kernel = kernel.blend_faces})}
  FOR_EACH_VALUE(t, BLEND_FACES_BLOCK, e, i) {
    GLOBAL const real *ring = history + (size_t)e * depth * FACE_SIZE + i;
    const real latest = ring[newest * FACE_SIZE];
    real change = ZERO;
    _Pragma("unroll 4") for (int age = 1; age < ages; age++)
      change += shares[offset + age] *
          (ring[(newest + age < depth ? newest + age : newest + age - depth) * FACE_SIZE] - latest);
    faces[(size_t)places[e] * FACE_SIZE + i] = latest + change;
  }
${include("gpu/end", {kernel = kernel.blend_faces})}

${include("gpu/begin", {kernel = kernel.turn_faces})}
  FOR_EACH_VALUE(t, TURN_FACES_BLOCK, e, i) {
    const size_t row = (size_t)e * TURNS_SIZE + i % TRACE_WIDTH * TRACE_WIDTH,
        point = (size_t)originals[e] * FACE_SIZE + i - i % TRACE_WIDTH;
    real sum = ZERO;
    for (int j = 0; j < TRACE_WIDTH; j++) sum += turns[row + j] * face_pairs[point + j];
    face_pairs[(size_t)places[e] * FACE_SIZE + i] = sum;
  }
${include("gpu/end", {kernel = kernel.turn_faces})}

${include("gpu/begin", {kernel = kernel.join_faces})}
  FOR_EACH_VALUE(t, JOIN_FACES_BLOCK, e, i) {
    GLOBAL const int *join = joins + (size_t)e * JOINS_SIZE;
    const size_t place = (size_t)join[2] * FACE_SIZE + i;
    real sum = join[3] ? faces[place] : ZERO;
    for (int p = join[0]; p < join[1]; p++) {
      GLOBAL const real *theirs = their_faces + (size_t)pieces[2 * p] * their_points * TRACE_WIDTH;
      GLOBAL const real *turn = projections + pieces[2 * p + 1], *column = turn + TURNS_SIZE + i / TRACE_WIDTH;
      for (int k = 0; k < TRACE_WIDTH; k++) {
        const real factor = turn[i % TRACE_WIDTH * TRACE_WIDTH + k];
        real part = ZERO;
        for (int j = 0; factor != ZERO && j < their_points; j++) part += column[j * NFQ] * theirs[j * TRACE_WIDTH + k];
        sum += factor * part;
      }
    }
    faces[place] = sum;
  }
${include("gpu/end", {kernel = kernel.join_faces})}
