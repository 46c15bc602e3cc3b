/* ---- Whole stages, in one pass over the elements ---- */

/* So shortly before its use that it passes through the first-level cache only once. */
INLINE void request_residual(const stored *residual, int point) {
  enum { AHEAD = 96 * 64 / (int)(sizeof(real) * LANES), PER_LINE = 64 / (int)(sizeof(real) * LANES) };
  UNROLL for (int f = 0; f < FIELDS; f += PER_LINE)
    if (${PREFIX}_PREFETCH) __builtin_prefetch(&AT(residual, point * FIELDS + AHEAD + f), 1, 3);
}
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^stage") then
%     local own, varies = piola and "box" or kernel.geometry, kernel.weighting == "weighted"
%     local G, is_diagonal = own:upper(), piola and kernel.geometry == "box"
%     local takes_dt = is_diagonal or weights.are_scalar and not varies

${include("cpu/begin", {kernel = kernel})}
  ${include("cpu/collocated/arrays", {kernel = kernel})}
  workspace work;
  trace_output out;
  lane w[${is_diagonal and "FIELDS" or "SLOTS"}];
%     if is_diagonal then
%       for field = 0, fields - 1 do
%         local entry = varies and ("WEIGHT(2, %d)"):format(field) or weights.slot_of[field + 1][field + 1]
  w[${field}] = dt * AT(weights, ${entry});
%       end
%     elseif not varies then
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = ${takes_dt and "dt * " or ""}AT(weights, i);
%     end
  find_face_rows(t, neighbors, traces, &work.rows);
  begin_traces(t, new_traces, &out);
  find_z_slopes(t, ${G}, VOLUME | SURFACE, &at, &work);
  ROLLED for (int k = 0; k < PLANES; k++) {
    find_y_slopes(t, ${G}, VOLUME | SURFACE, &at, k, &work);
    ROLLED for (int j = 0; j < POINTS; j++) {
      find_x_slopes(t, ${G}, VOLUME | SURFACE, &at, k * POINTS + j, &work);
      ROLLED FOR_EACH(t, i, POINTS, ${varies and 1 or 0}) {
        const int point = k * PLANE + j * POINTS + i;
        lane terms[FIELDS], weighed[FIELDS];
        request_residual(residual, point);
        sum_terms(${G}, VOLUME | SURFACE, &at, &work, i, j, k, terms);
%     if is_diagonal then
        UNROLL for (int f = 0; f < FIELDS; f++)
          weighed[f] = w[f] * ${varies and "AT(weights, WEIGHT(f >= NA, point)) * " or ""}terms[f];
%     else
%       if varies then
        load_weights(1, weights, point, w);
%       end
        weigh_terms(w, terms, weighed);
%     end
        advance_mode(rk_a, rk_b, dt, ${takes_dt and 1 or "dt"}, point, weighed, residual, fields, terms);
      }
    }
    trace_${own}_plane(t, &at, k, &out);
  }
  finish_${own}_traces(t, &at, &out, new_traces);
${include("cpu/end", {kernel = kernel})}
%   end
% end
