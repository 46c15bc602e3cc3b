/* ---- MPI ranks. Every collective call of the engine is built from the caller's sum and exchange. ---- */

static void sum_of_ranks(void *user, double *values, int count) {
  const domain *self = (const domain *)user;
  self->sum(self->user, count, values);
}

/* A broadcast by summing: a double holds four bytes exactly, and the other ranks add zeros. */
static void send_from(domain *self, int root, char *bytes, size_t size) {
  enum { WORDS = 2048 };
  for (size_t sent = 0; sent < size; sent += 4 * WORDS) {
    const size_t length = WADG_MIN(size - sent, (size_t)4 * WORDS), count = (length + 3) / 4;
    uint32_t words[WORDS] = {0};
    double values[WORDS];
    if (self->engine.ranks.own == root) memcpy(words, bytes + sent, length);
    for (size_t i = 0; i < count; i++) values[i] = words[i];
    sum_of_ranks(self, values, (int)count);
    for (size_t i = 0; i < count; i++) words[i] = (uint32_t)values[i];
    memcpy(bytes + sent, words, length);
  }
}

static void send_from_first(void *user, void *bytes, size_t size) { send_from((domain *)user, 0, (char *)bytes, size); }

static void max_of_ranks(void *user, double *value, int *where) {
  domain *self = (domain *)user;
  const int own = self->engine.ranks.own, count = self->engine.ranks.count;
  double *values = (double *)memset(self->of_ranks, 0, sizeof(double) * 2 * count), *places = values + count;
  values[own] = *value, places[own] = where ? *where : 0;
  sum_of_ranks(self, values, 2 * count);
  int best = 0;
  for (int rank = 1; rank < count; rank++) best = values[rank] > values[best] ? rank : best;
  *value = values[best];
  if (where) *where = (int)places[best];
}

static wadg_status agree_with_ranks(void *user, wadg_status status, wadg_error *error) {
  domain *self = (domain *)user;
  double failures = status != WADG_OK, has_failed = failures;
  int first = self->engine.ranks.own;
  sum_of_ranks(self, &failures, 1);
  if (failures == 0) return WADG_OK;
  max_of_ranks(self, &has_failed, &first);
  wadg_error cause = {""};
  if (error) cause = *error;
  send_from(self, first, (char *)&status, sizeof status);
  send_from(self, first, cause.message, sizeof cause.message);
  return WADG_FAILURE(status, "on rank %d: %s", first, cause.message);
}

static void exchange_with_ranks(void *user, size_t size, const int *sent, const char *outgoing, const int *received,
    char *incoming) {
  const domain *self = (const domain *)user;
  self->exchange(self->user, size, sent, outgoing, received, incoming);
}

/* The caller's exchange is complete on return. */
static void finish_nothing(void *user) { (void)user; }

/* A hook that does not fill its array in place would give wrong records without a sign. */
static wadg_status try_hooks(domain *self, wadg_error *error) {
  wadg_engine *engine = &self->engine;
  const int count = engine->ranks.count;
  double ranks = 1;
  sum_of_ranks(self, &ranks, 1);
  WADG_CHECK_INPUT(ranks == count, "the sum of 1 over %d ranks is %g; `sum` must add in place", count, ranks);
  int *ones = NULL;
  WADG_ALLOCATE_IN(&engine->passing, ones, 3 * (size_t)count);
  int *outgoing = ones + count, *incoming = outgoing + count, wrong = -1;
  for (int r = 0; r < count; r++) ones[r] = r != engine->ranks.own, outgoing[r] = engine->ranks.own + 1;
  self->exchange(self->user, sizeof(int), ones, outgoing, ones, incoming);
  for (int r = 0; r < count; r++) wrong = ones[r] && *incoming++ != r + 1 ? r : wrong;
  WADG_ON_ALL(wrong < 0 ? WADG_OK
      : WADG_FAILURE(WADG_ERROR_INPUT, "`exchange` did not fill its array with what rank %d sent", wrong));
  return WADG_OK;
}

static wadg_status join_ranks(domain *self, const ${prefix}_mesh *mesh, wadg_error *error) {
  const wadg_rank_calls calls = {self, mesh->rank, mesh->rank_count ? mesh->rank_count : 1, agree_with_ranks,
      sum_of_ranks, max_of_ranks, send_from_first, exchange_with_ranks, finish_nothing};
  WADG_CHECK_INPUT(calls.own >= 0 && calls.own < calls.count, "there is no rank %d among %d", calls.own, calls.count);
  WADG_CHECK_INPUT(calls.count == 1 || (mesh->exchange && mesh->sum), "%d ranks need an exchange and a sum",
      calls.count);
  WADG_ALLOCATE_IN(&self->pool, self->of_ranks, 2 * (size_t)calls.count);
  self->exchange = mesh->exchange, self->sum = mesh->sum, self->user = mesh->user;
  self->engine.ranks = calls;
  return calls.count > 1 ? try_hooks(self, error) : WADG_OK;
}

/* Without the caller's owners, each level is cut into equal stretches of the Hilbert curve. */
static wadg_status choose_owners(wadg_engine *engine, const int *owners, wadg_error *error) {
  const int count = engine->mesh->element_count, ranks = engine->ranks.count;
  for (int e = 0; owners && e < count; e++) {
    WADG_CHECK_INPUT(owners[e] >= 0 && owners[e] < ranks, "the mesh's owners has %d, which is not from 0 to %d",
        owners[e], ranks - 1);
    engine->owner[e] = owners[e];
  }
  if (owners || ranks == 1) return WADG_OK;
  int *along_curve = NULL, sizes[WADG_MAX_LEVELS] = {0}, dealt[WADG_MAX_LEVELS] = {0};
  WADG_ALLOCATE_IN(&engine->passing, along_curve, count);
  WADG_TRY(wadg_mesh_locality_order(engine->mesh, along_curve, error));
  for (int e = 0; e < count; e++) sizes[engine->level_of[e]]++;
  for (const int *e = along_curve; e < along_curve + count; e++)
    engine->owner[*e] = (int)((int64_t)dealt[engine->level_of[*e]]++ * ranks / sizes[engine->level_of[*e]]);
  return WADG_OK;
}
