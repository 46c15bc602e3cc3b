/* ---- Ghost faces: between levels, and across rotated periods. A thread takes one value at a time. ---- */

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
