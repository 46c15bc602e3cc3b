/* ---- A line's operators, folded ----
   A slope changes sign when the line is reversed. So it maps the sums of mirrored values to its odd part and their
   differences to its even part, with half the products. The ends are one more pair. Tables are [strong, weak]. */
% local function both(key) return emit.array({lines.strong[key], lines.weak[key]}, literal) end
TABLE real slope_of_sums[2][PAIRS][1 + HALF] = ${both("of_sums")};
TABLE real slope_of_gaps[2][HALF][1 + PAIRS] = ${both("of_gaps")};
TABLE real end_of_sums[HALF] = ${emit.array(lines.ends.of_sums, literal)};
TABLE real end_of_gaps[PAIRS] = ${emit.array(lines.ends.of_gaps, literal)};

INLINE void fold_line(const lane *values, lane *sums, lane *gaps) {
  UNROLL for (int j = 0; j < PAIRS; j++)
    sums[j] = values[j] + values[POINTS - 1 - j], gaps[j] = values[j] - values[POINTS - 1 - j];
  if (HALF > PAIRS) sums[HALF - 1] = values[HALF - 1];
}

/* The slope of `values`, unless they are left out, and the lift of `low` and `high`, unless those are. */
INLINE void find_slope(int weak, int with_values, int with_ends, const lane *values, lane low, lane high, lane *slope) {
  lane sums[1 + HALF], gaps[1 + PAIRS];
  sums[0] = low + high, gaps[0] = low - high;
  if (with_values) fold_line(values, sums + 1, gaps + 1);
  UNROLL for (int i = 0; i < HALF; i++) {
    lane even = -ZERO, odd = -ZERO;
    UNROLL for (int j = 0; j <= HALF; j++) {
      if (!(j ? with_values : with_ends)) continue;
      if (j <= PAIRS) even += slope_of_gaps[weak][i][j] * gaps[j];
      if (i < PAIRS) odd += slope_of_sums[weak][i][j] * sums[j];
    }
    slope[POINTS - 1 - i] = even - odd;
    slope[i] = even + odd;
  }
}

/* A line's values at its two ends. */
INLINE void extrapolate(const lane *values, lane *low, lane *high) {
  lane sums[HALF], gaps[PAIRS], even = -ZERO, odd = -ZERO;
  fold_line(values, sums, gaps);
  UNROLL for (int j = 0; j < HALF; j++) even += end_of_sums[j] * sums[j];
  UNROLL for (int j = 0; j < PAIRS; j++) odd += end_of_gaps[j] * gaps[j];
  *low = even + odd, *high = even - odd;
}
