/* ---- Steps ---- */
% local written_traces
% local function argument(each)
%   local own = {count = "&part->count", first = "&part->first", traces = "self->traces[0]",
%     new_traces = written_traces}
%   return own[each.name] or (each.size and "part->" or "&") .. each.name
% end
% local kinds = {{"CURVED", "trace_curved", "stage_curved"},
%   {"PLANAR_WEIGHTED", "trace_planar", "stage_planar_weighted"}, {"PLANAR", "trace_planar", "stage_planar"}}

static void swap(void **one, void **other) {
  void *held = *one;
  *one = *other, *other = held;
}
% for column, heading in ipairs({"static int refresh_traces(domain *self)",
%   "static int run_stage(domain *self, real rk_a, real rk_b, real dt)"}) do
%   local is_stage = column == 2
%   written_traces = is_stage and "self->traces[1]" or "self->traces[0]"

${heading} {
  int status = 0;
%   for _, names in ipairs(kinds) do
%     local launched = kernel[names[column + 1]]
%     if launched then
  if (!status && self->batches[${names[1]}].count) {
    batch *part = &self->batches[${names[1]}];
    void *const arguments[] = {${arguments_of(launched, argument):gsub(",\n", ", ")}};
    status = ${prefix}_call(${PREFIX}_KERNEL_${launched.NAME}, arguments, self->context);
  }
%     end
%   end
%   if is_stage then
  swap(&self->traces[0], &self->traces[1]);
%   end
  return status;
}
% end

int ${prefix}_domain_stage(domain *self, double rk_a, double rk_b, double dt) {
  return run_stage(self, (real)rk_a, (real)rk_b, (real)dt);
}

int ${prefix}_domain_step(domain *self, double dt) {
% if target == "cuda" then
  /* A step may be captured as a graph, whose replays swap nothing. So it makes its own first traces,
     in the array that brings the last stage's back to where the current ones are now. */
  if (${PREFIX}_CLASSIC_STAGES % 2) swap(&self->traces[0], &self->traces[1]);
  int status = refresh_traces(self);
% else
  int status = 0;
% end
  for (int i = 0; !status && i < ${PREFIX}_CLASSIC_STAGES; i++)
    status = ${prefix}_domain_stage(self, ${prefix}_rk_classic[i][0], ${prefix}_rk_classic[i][1], dt);
  return status;
}

/* Scales the fields to a norm of 1, and returns the norm that they had. They may become noise first. */
static double normalise(domain *self, real *host, int from_noise) {
  uint64_t state = 1;
  double squared = 0;
  for (int pass = 0; pass < 2; pass++)
    FOR_EACH_BATCH(kind, self) {
      const batch *part = &self->batches[kind];
      const size_t bytes = bytes_of(part->count, FIELDS_SIZE);
      if (${prefix}_memory_read(part->fields, 0, bytes, host, self->context)) return 0;
      for (int e = 0; e < part->count; e++)
        for (int i = 0; i < FIELDS_SIZE; i++) {
          real *value = host + ${prefix}_index(e, i, FIELDS_SIZE);
          state = state * 6364136223846793005u + 1442695040888963407u;
          if (pass == 0 && from_noise) *value = (real)((double)(state >> 40) / (1 << 23) - 1);
          if (pass == 0) squared += (double)*value * *value;
          else *value = (real)(*value / sqrt(squared));
        }
      if ((pass || from_noise) && ${prefix}_memory_write(part->fields, 0, bytes, host, self->context)) return 0;
    }
  return refresh_traces(self) ? 0 : sqrt(squared);
}

/* With rk_a = rk_b = 0, a stage leaves dt times the rate in the residual. An even number of them
   brings the two blocks back to their own units. The first window lets them settle. */
static double estimate_radius(domain *self, real *host) {
  enum { WINDOWS = 13, WINDOW = 4 };
  double radius = self->quickest * ${(order + 1) * (order + 1)} * fmax(self->tau, 1);
  if (!normalise(self, host, 1)) return 0;
  for (int window = 0; window < WINDOWS; window++) {
    for (int i = 0; i < WINDOW; i++) {
      if (${prefix}_domain_stage(self, 0, 0, 1 / radius)) return 0;
      FOR_EACH_BATCH(kind, self) swap(&self->batches[kind].fields, &self->batches[kind].residual);
      if (refresh_traces(self)) return 0;
    }
    const double growth = normalise(self, host, 0);
    if (!isnormal(growth)) return 0;
    if (window) radius *= pow(growth, 1.0 / WINDOW);
  }
  return radius;
}

/* The estimate approaches from below, and the method bears 3.1, or 4.6 where the penalty puts the radius. */
double ${prefix}_domain_stable_step(domain *self) {
  void *kept[KINDS][2] = {{0}};
  real *host = (real *)malloc(bytes_of(self->count, FIELDS_SIZE));
  int works = host != NULL;
  double radius = 0;
  for (int turn = 0; turn < 2; turn++) {
    FOR_EACH_BATCH(kind, self) {
      batch *part = &self->batches[kind];
      for (int i = 0; turn == 0 && i < 2; i++)
        works = works && (kept[kind][i] = ${prefix}_memory_create(bytes_of(part->count, FIELDS_SIZE), self->context));
      swap(&part->fields, &kept[kind][0]);
      swap(&part->residual, &kept[kind][1]);
    }
    if (turn == 0 && works) radius = estimate_radius(self, host);
  }
  for (int i = 0; i < 2 * KINDS; i++) ${prefix}_memory_destroy(kept[i / 2][i % 2]);
  free(host);
  return refresh_traces(self) == 0 && radius > 0 ? (2.6 + 0.4 * fmin(self->tau, 1)) / radius : 0;
}
