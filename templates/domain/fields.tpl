/* ---- The fields, in the mesh's order ---- */
% local mapping = piola and "found.mapping, " or ""

static int refresh_traces(domain *self);

void ${prefix}_domain_positions(const domain *self, double *positions) {
  for (int e = 0; e < self->count; e++)
    ${prefix}_node_positions(nodes_at(self, self->place_of[e]), positions + (size_t)e * NP * DIMENSION);
}

/* Takes the fields from `in`, or gives them to `out`. */
static int transfer(const domain *self, int kind, const double *in, double *out) {
  const batch *part = &self->batches[kind];
  const size_t bytes = bytes_of(part->count, FIELDS_SIZE);
  real *host = (real *)calloc(bytes, 1);
  int status = !host ? -1 : in ? 0 : ${prefix}_memory_read(part->fields, 0, bytes, host, self->context);
  for (int e = 0; !status && e < part->count; e++) {
    const size_t start = (size_t)(part->elements[e] - self->first_number) * FIELDS_SIZE;
% if piola then
    geometry found;
    find_geometry(kind, nodes_at(self, part->first + e), &found);
% end
    if (in) ${prefix}_from_nodal(e, ${mapping}in + start, host);
    else ${prefix}_to_nodal(e, ${mapping}host, out + start);
  }
  if (!status && in) status = ${prefix}_memory_write(part->fields, 0, bytes, host, self->context);
  /* A first stage multiplies the residual by zero, which would not clear a blow-up's NaN. */
  if (!status && in) status = ${prefix}_memory_write(part->residual, 0, bytes, memset(host, 0, bytes), self->context);
  free(host);
  return status;
}

int ${prefix}_domain_write(domain *self, const double *nodal) {
  int status = 0;
  FOR_EACH_BATCH(kind, self) status = status ? status : transfer(self, kind, nodal, NULL);
  return status ? status : refresh_traces(self);
}

int ${prefix}_domain_refresh(domain *self) { return refresh_traces(self); }

int ${prefix}_domain_read(const domain *self, double *nodal) {
  int status = 0;
  FOR_EACH_BATCH(kind, self) status = status ? status : transfer(self, kind, NULL, nodal);
  return status;
}

/* A caller's search may leave a point on a wall a little outside. */
static int is_in_element(const double *point) {
  const double slack = 0.02;
  double sum = 0;
  for (int d = 0; d < DIMENSION; d++) {
    if (!(fabs(point[d]) <= 1 + slack)) return 0;
    sum += 1 + point[d];
  }
  return sum <= ${element == "quad" and 4 or 2} + DIMENSION * slack;
}

int ${prefix}_domain_evaluate(const domain *self, int element, const double *point, double *values) {
  if (element < self->first_number || (long long)element - self->first_number >= self->count) return -1;
  if (!is_in_element(point)) return -1;
  const int place = self->place_of[element - self->first_number];
  int kind = KINDS - 1;
  while (place < self->batches[kind].first) kind--;
  const int e = place - self->batches[kind].first;
  const size_t bytes = bytes_of(1, FIELDS_SIZE);
  real *block = (real *)malloc(bytes);
  const int status = block ? ${prefix}_memory_read(self->batches[kind].fields, e / LANES * bytes, bytes, block,
      self->context) : -1;
% if piola then
  geometry found;
  find_geometry(kind, nodes_at(self, place), &found);
% end
  if (!status) ${prefix}_evaluate(e % LANES, ${mapping}block, point, values);
  free(block);
  return status;
}
