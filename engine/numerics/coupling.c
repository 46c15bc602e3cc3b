#include "coupling.h"

void wadg_find_coupling(int fields, const int *slots, coupling *coupled) {
  *coupled = (coupling){.fields = fields};
  bool is_placed[MAX_FIELDS] = {false};
  for (int first = 0; first < fields; first++) {
    if (is_placed[first]) continue;
    field_group *group = &coupled->groups[coupled->count++];
    *group = (field_group){1, {first}, coupled->entries};
    for (int i = 0; i < group->size; i++)
      for (int other = first + 1; other < fields; other++) {
        if (is_placed[other] || slots[group->fields[i] * fields + other] < 0) continue;
        is_placed[other] = true;
        group->fields[group->size++] = other;
      }
    coupled->entries += group->size * group->size;
  }
}

/* Gauss-Jordan elimination about one diagonal entry. */
static void eliminate(int size, double *A, int k) {
  double *pivot_row = A + k * size;
  const double inverse = 1 / pivot_row[k];
  pivot_row[k] = 1;
  for (int j = 0; j < size; j++) pivot_row[j] *= inverse;
  for (double *row = A; row < A + size * size; row += size) {
    if (row == pivot_row) continue;
    const double factor = row[k];
    row[k] = 0;
    for (int j = 0; j < size; j++) row[j] -= factor * pivot_row[j];
  }
}

definiteness wadg_invert_symmetric(int size, double *A) {
  static const double rounding = 1e-12;
  double diagonal[MOST_INVERTED];
  for (int k = 0; k < size; k++) diagonal[k] = fabs(A[k * size + k]);
  definiteness found = DEFINITE;
  for (int k = 0; k < size; k++) {
    const double pivot = A[k * size + k];
    if (pivot > rounding * diagonal[k] && isfinite(pivot)) {
      eliminate(size, A, k);
      continue;
    }
    bool vanishes = isfinite(pivot);
    for (int j = k; j < size; j++)
      vanishes =
          vanishes && fabs(A[k * size + j]) <= 100 * rounding * sqrt(diagonal[k] * diagonal[j]);
    found = vanishes && found != INDEFINITE ? SINGULAR : INDEFINITE;
    for (int j = 0; j < size; j++) A[k * size + j] = A[j * size + k] = 0;
  }
  return found;
}

definiteness wadg_weight_of(const coupling *coupled, const double *inverse, double *weight) {
  definiteness worst = DEFINITE;
  FOR_EACH_GROUP (group, coupled) {
    double *own = weight + group->start;
    for (int i = 0; i < group->size; i++)
      for (int j = 0; j < group->size; j++)
        own[i * group->size + j] = inverse[group->fields[i] * coupled->fields + group->fields[j]];
    const definiteness found = wadg_invert_symmetric(group->size, own);
    worst = WADG_MAX(worst, found);
  }
  return worst;
}

void wadg_apply_weight(const coupling *coupled, const double *weight, int stride, double *values) {
  FOR_EACH_GROUP (group, coupled) {
    double in[MAX_FIELDS];
    for (int i = 0; i < group->size; i++) in[i] = values[group->fields[i] * stride];
    for (int i = 0; i < group->size; i++)
      values[group->fields[i] * stride] =
          wadg_dot(group->size, weight + group->start + i * group->size, in);
  }
}

void wadg_apply_inverse(int fields, const double *inverse, int stride, double *values) {
  double in[MAX_FIELDS];
  for (int i = 0; i < fields; i++) in[i] = values[i * stride];
  for (int i = 0; i < fields; i++) values[i * stride] = wadg_dot(fields, inverse + i * fields, in);
}

double wadg_weighted_norm(const field_group *group, const double *weight, int modes,
                          const double *q) {
  double norm = 0;
  for (int i = 0; i < group->size; i++)
    for (int j = 0; j < group->size; j++, weight++)
      if (*weight != 0)
        norm +=
            *weight * wadg_dot(modes, q + group->fields[i] * modes, q + group->fields[j] * modes);
  return norm;
}
