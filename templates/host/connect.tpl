/* ---- Connectivity ---- */

enum { CORNERS = ${#topology.faces[1]}, ORIENTATIONS = ${#topology.orientations} };
const int ${prefix}_orientations[ORIENTATIONS][CORNERS] = ${emit.array(topology.orientations, emit.literals.int)};

typedef struct {
  int sorted[CORNERS], listed[CORNERS], number;
} face_record;

static int compare_integers(const void *a, const void *b) {
  return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static int compare_faces(const void *a, const void *b) { return memcmp(a, b, CORNERS * sizeof(int)); }

static int link_to(const face_record *own, const face_record *other) {
  int o = 0;
  while (o < ORIENTATIONS - 1 && (own->listed[0] != other->listed[${prefix}_orientations[o][0]] ||
                                  own->listed[1] != other->listed[${prefix}_orientations[o][1]]))
    o++;
  return 8 * other->number + o;
}

int ${prefix}_connect(int count, const int *vertices, int *neighbors) {
  if (count < 0 || count > MAX_ELEMENTS) return -1;
  const int total = count * FACES;
  face_record *records = (face_record *)calloc((size_t)total + 1, sizeof *records);
  if (!records) return -1;
  for (int i = 0; i < total; i++) {
    for (int k = 0; k < CORNERS; k++)
      records[i].sorted[k] = records[i].listed[k] =
          vertices[i / FACES * VERTICES + ${prefix}_face_vertices[i % FACES][k]];
    qsort(records[i].sorted, CORNERS, sizeof(int), compare_integers);
    records[i].number = i;
    neighbors[i] = -1;
  }
  qsort(records, (size_t)total, sizeof *records, compare_faces);
  int status = 0;
  for (const face_record *a = records, *b = a + 1; b < records + total; a++, b++) {
    if (compare_faces(a, b) != 0) continue;
    if (neighbors[a->number] >= 0) status = -1;
    neighbors[a->number] = link_to(a, b);
    neighbors[b->number] = link_to(b, a);
  }
  free(records);
  return status;
}

int ${prefix}_link(int element, int face, int orientation) {
  return element < 0 ? -1 : 8 * (element * FACES + face) + orientation;
}

void ${prefix}_link_parts(int link, int *parts) {
  parts[0] = link < 0 ? -1 : link / 8 / FACES;
  parts[1] = link < 0 ? -1 : link / 8 % FACES;
  parts[2] = link < 0 ? -1 : link % 8;
}
