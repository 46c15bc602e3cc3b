/* ---- The model: media, waves, walls and sources ---- */
% local function names(list, member)
%   local items = {}
%   for i, item in ipairs(list) do items[i] = emit.string(member and item[member] or item) .. ", " end
%   return "{" .. table.concat(items) .. "NULL}"
% end
% local mappings = {}
% for field = 1, fields do mappings[field] = piola and equation.mapping[field <= Na and "a" or "b"] or "" end
% local ranges = { positive = {"$ > 0", "positive"}, ["not-negative"] = {"$ >= 0", "zero or positive"},
%   fraction = {"$ >= 0 && $ <= 1", "from 0 to 1"} }
% local function demand(range, value, name)
%   return ("if (!(%s)) return %s;"):format(ranges[range][1]:gsub("%$", value),
%     emit.string(name .. " must be " .. ranges[range][2]))
% end

const double ${prefix}_B[DIMENSION][NA][NB] = ${emit.array(equation.B, emit.literals.f64)};

const char *${prefix}_name(const char *list, int index) {
  static const char *const equation[] = ${names({equation.name, equation_digest})};
  static const char *const set[] = ${names({command, identity})};
  static const char *const fields[] = ${names(equation.fields)};
  static const char *const vectors[] = ${names(equation.vectors)};
  static const char *const mappings[] = ${names(mappings)};
  static const char *const media[] = ${names(equation.media, "signature")};
  static const char *const walls[] = ${names(equation.walls, "name")};
  static const char *const sources[] = ${names(equation.sources, "signature")};
  const char *const *item = NULL;
% for _, list in ipairs({"set", "equation", "fields", "vectors", "mappings", "media", "walls", "sources"}) do
  if (strcmp(list, "${list}") == 0) item = ${list};
% end
  for (; item && *item && index > 0; index--) item++;
  return item && index == 0 ? *item : NULL;
}

const char *${prefix}_medium(int medium, const double *given, double *inverse) {
  (void)given;
  switch (medium) {
% for i, medium in ipairs(equation.media) do
  case ${i - 1}:
%   for _, quantity in ipairs(medium.quantities) do
%     if ranges[quantity.range] then
    ${demand(quantity.range, "given[" .. quantity.first .. "]", quantity.name)}
%     end
%   end
%   for _, zero in ipairs(medium.zero) do
    if (fabs(${zero.code}) > 1e-12 * fabs(${zero.scale}))
      return ${emit.string(zero.source .. " must be zero in " .. dimension .. " dimensions")};
%   end
%   for _, need in ipairs(medium.needs) do
    if (!(${need.code})) return ${emit.string(need.message)};
%   end
    *(field_matrix *)inverse = invert_material(
        ${emit.names(medium.gives, "$")});
    return NULL;
% end
  }
  return "there is no such medium";
}

/* The weight that a family's part of a has in its means. */
static double family_weight(int family, const double *normal, double B_n[NA][NB], int i, int k) {
% if physics.penalty == "apart" then
  (void)B_n;
  return family == 0 ? normal[i] * normal[k] : (i == k) - normal[i] * normal[k];
% else
  double sum = 0;
  (void)family, (void)normal;
  for (int j = 0; j < NB; j++) sum += B_n[i][j] * B_n[k][j];
  return sum;
% end
}

/* A plane wave has W_a a_tt = B_n W_b^-1 B_n^T a_nn. The means of both sides over a family are
   exact if its waves have one speed, and serve as penalties otherwise. */
void ${prefix}_waves(const double *inverse, const double *normal, double *impedances, double *speeds) {
  double B_n[NA][NB] = {{0}}, half[NA][NB] = {{0}};
  for (int i = 0; i < NA; i++) {
    for (int j = 0; j < NB; j++)
      for (int d = 0; d < DIMENSION; d++) B_n[i][j] += normal[d] * ${prefix}_B[d][i][j];
    for (int j = 0; j < NB; j++)
      for (int k = 0; B_n[i][j] != 0 && k < NB; k++) half[i][k] += B_n[i][j] * inverse[(NA + j) * FIELDS + NA + k];
  }
  double mobility[FAMILIES] = {0}, stiffness[FAMILIES] = {0}, total[FAMILIES] = {0}, largest = 0;
  for (int family = 0; family < FAMILIES; family++) {
    for (int i = 0; i < NA; i++)
      for (int k = 0; k < NA; k++) {
        const double weight = family_weight(family, normal, B_n, i, k);
        if (i == k) total[family] += weight;
        mobility[family] += weight * inverse[i * FIELDS + k];
        for (int j = 0; j < NB; j++) stiffness[family] += weight * half[i][j] * B_n[k][j];
      }
    largest = stiffness[family] > largest ? stiffness[family] : largest;
  }
  for (int family = 0; family < FAMILIES; family++) {
    const int travels = stiffness[family] > 1e-13 * largest; /* less is rounding */
    impedances[family] = travels ? sqrt(mobility[family] / stiffness[family]) : INFINITY;
    speeds[family] = travels ? sqrt(mobility[family] * stiffness[family]) / total[family] : 0;
  }
}

const char *${prefix}_wall(int wall, double value, const double *own, double *other) {
  (void)value, (void)own;
  switch (wall) {
% for i, wall in ipairs(equation.walls) do
  case ${i - 1}:
%   if ranges[wall.range] then
    ${demand(wall.range, "value", "a wall's " .. wall.name)}
%   end
%   for family, impedance in ipairs(wall.impedances) do
    other[${family - 1}] = ${impedance};
%   end
    return NULL;
% end
  }
  return "there is no such wall";
}

const char *${prefix}_source(int kind, const double *given, double *load, int *is_rate) {
  (void)given;
  memset(load, 0, sizeof(double) * FIELDS);
  *is_rate = 0;
  switch (kind) {
% for i, kind in ipairs(equation.sources) do
  case ${i - 1}:
%   for k, field in ipairs(kind.drives) do
%     if field == 0 then
%       local fault = ("%s[%d] must be zero, since it drives a field that this equation lacks"):format(kind.name, k)
    if (given[${k - 1}] != 0) return ${emit.string(fault)};
%     elseif field then
    load[${field - 1}] += ${emit.sum({{kind.scale, "given[" .. k - 1 .. "]"}}, emit.literals.f64):gsub("ZERO", "0")};
%     end
%   end
%   if kind.is_rate then
    *is_rate = 1;
%   end
    return NULL;
% end
  }
  return "there is no such kind of source";
}
