/* ---- One stage's value from those of others ---- */

enum { MOST_TERMS = 5 };

/* A stage's value is a sum of the solution's time derivatives at `origin`. These are their factors. */
static void expand_stage(const double *rk, const double *moment, double origin, double unit, double *terms) {
  const double step = moment[1] / unit, lead = (moment[0] - origin) / unit;
  double residual[MOST_TERMS] = {0};
  terms[0] = 1;
  for (int k = 1; k < MOST_TERMS; k++) terms[k] = terms[k - 1] * lead / k;
  for (int stage = 0; stage < moment[2]; stage++)
    for (int k = MOST_TERMS - 1; k > 0; k--) {
      residual[k] = rk[3 * stage] * residual[k] + step * terms[k - 1];
      terms[k] += rk[3 * stage + 1] * residual[k];
    }
}

/* By elimination, which needs no pivoting on a positive definite matrix. */
static void solve_gram(int size, double gram[][MOST_TERMS], double *x) {
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) {
      const double factor = j == i ? 0 : gram[j][i] / gram[i][i];
      for (int k = i; k < size; k++) gram[j][k] -= factor * gram[i][k];
      x[j] -= factor * x[i];
    }
  for (int i = 0; i < size; i++) x[i] /= gram[i][i];
}

int ${prefix}_stage_shares(const double *rk, int count, const double *known, const double *trust,
    const double *wanted, int degree, double *shares) {
  if (degree < 0 || degree >= MOST_TERMS || count <= degree) return -1;
  const double origin = wanted[0] + wanted[1] * rk[3 * (int)wanted[2] + 2];
  memset(shares, 0, count * sizeof *shares);
  /* The second pass takes out the rounding of the first. */
  for (int pass = 0; pass < 2; pass++) {
    double gram[MOST_TERMS][MOST_TERMS] = {{0}}, lacking[MOST_TERMS], terms[MOST_TERMS];
    expand_stage(rk, wanted, origin, known[1], lacking);
    for (int i = 0; i < count; i++) {
      expand_stage(rk, known + 3 * i, origin, known[1], terms);
      for (int j = 0; j <= degree; j++) {
        lacking[j] -= shares[i] * terms[j];
        for (int k = 0; k <= degree; k++) gram[j][k] += trust[i] * terms[j] * terms[k];
      }
    }
    solve_gram(degree + 1, gram, lacking);
    for (int i = 0; i < count; i++) {
      expand_stage(rk, known + 3 * i, origin, known[1], terms);
      for (int j = 0; j <= degree; j++) shares[i] += trust[i] * terms[j] * lacking[j];
    }
  }
  return isfinite(shares[0]) ? 0 : -1;
}
