/* Each component of the faces' normals has the signs of a class, so multiplying by it turns one class
   into another. An orbit then needs two sums in each class, of a and of the normal part of b. They
   take the traces' own places, which keeps a stage's scratch in the first-level cache. */
#define HAS_PAIRED_FACES
enum { SECOND = TRACE_WIDTH == 1 ? TRACES_SIZE : 1 }; /* from the first sum of a point to the second */
/* Where each field of a class meets its sums. */
% local places = matrix.build(#variant.parts, fields, function(c, field)
%   return field == 1 and ("%d * FACE_SIZE"):format(c - 1)
%     or ("%d * FACE_SIZE + SECOND"):format(variant.face_partners[c][field - 1])
% end)
TABLE size_t sum_places[PARTS][FIELDS] = ${emit.array(places, tostring)};

PHASE void interpolate_trace(team *t, const stored *modes, lane *sums) {
  for (int point = 0; point < FACES * NFQ; point++) sums[point * TRACE_WIDTH + SECOND] = ZERO;
% for _, run in ipairs(variant.trace.runs) do
  ROLLED for (int c = ${run.class}, mode = ${run.first}; c < ${run.class + run.count}; c++, mode += ${run.size})
    product((shape){.rows = NFQ, .depth = ${run.size}, .fields = FIELDS, .row_stride = NP, .depth_stride = 1,
                    .in_stride = FIELDS, .out_stride = TRACE_WIDTH, .out_places = sum_places[c]},
            trace_table + mode, modes + mode * FIELDS, sums, &t->ahead);
% end
}

PHASE void project_lift(team *t, lane *modes, const lane *sums) {
% for _, run in ipairs(variant.lift.runs) do
  ROLLED for (int c = ${run.class}, mode = ${run.first}; c < ${run.class + run.count}; c++, mode += ${run.size})
    product((shape){.rows = ${run.size}, .depth = NFQ, .fields = FIELDS, .row_stride = 1, .depth_stride = NP,
                    .in_stride = TRACE_WIDTH, .out_stride = FIELDS, .add = 1, .in_places = sum_places[c]},
            lift_table + mode, sums, modes + mode * FIELDS, &t->ahead);
% end
}

PHASE void trace_reference(team *t, const stored *coefficients, const stored *q, real *traces) {
  lane own[2 * FACES * NFQ], flux[FACES][FLUX_SIZE];
  interpolate_trace(t, q, own);
  UNROLL for (int face = 0; face < FACES; face++) load_flux(coefficients, face, flux[face]);
  FOR_EACH(t, o, NFQ, 4) {
    lane *sum = own + o * TRACE_WIDTH, a[FACES], flow[FACES];
    spread_trace(sum, FACE_SIZE, a, 1);
    spread_trace(sum + SECOND, FACE_SIZE, flow, 1);
    UNROLL for (int face = 0; face < FACES; face++) {
      flow[face] *= face_parts[0][0][NA];
      trace_of(flux[face], a + face, flow + face, sum + face * FACE_SIZE);
    }
  }
  store_traces(t, own, traces);
}

PHASE void collect_neighbors(team *t, const int *neighbors, const real *traces, lane *other);

PHASE void surface_reference(team *t, const stored *coefficients, const int *neighbors, const real *traces, lane *rhs) {
  lane own[2 * TRACES_SIZE], *other = own + TRACES_SIZE, flux[FACES][FLUX_SIZE];
  load_traces(t, traces, own);
  collect_neighbors(t, neighbors, traces, other);
  UNROLL for (int face = 0; face < FACES; face++) load_flux(coefficients, face, flux[face]);
  FOR_EACH(t, o, NFQ, 4) {
    lane *sum = own + o * TRACE_WIDTH, flow[FACES], a[FACES];
    UNROLL for (int face = 0; face < FACES; face++) {
      fluxes_of(flux[face], sum + face * FACE_SIZE, other + o * TRACE_WIDTH + face * FACE_SIZE, a + face, flow + face);
      a[face] *= face_parts[0][0][NA];
    }
    gather_lift(flow, 1, sum, FACE_SIZE);
    gather_lift(a, 1, sum + SECOND, FACE_SIZE);
  }
  project_lift(t, rhs, own);
}
