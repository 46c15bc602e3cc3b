/* From a mesh to time steps, in C99. Most of this file is the engine that wadg itself runs on. The
   domain's functions, which give it this set's kernels and your mesh, are at the end. */
#include "${prefix}.h"

#if defined(__cplusplus) && defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#endif

% local most_given = 512
% for _, medium in ipairs(equation.media) do most_given = math.max(most_given, medium.value_count) end
#define WADG_MAX_FIELDS ${math.max(fields, 24)}
#define WADG_MAX_GIVEN ${most_given}

${engine_text.whole()}
/* ======== The domain ======== */

void wadg_print(char *text, size_t size, const char *format, va_list arguments) {
  vsnprintf(text, size, format, arguments);
}

enum { DIMENSION = ${dimension}, VERTICES = ${#topology.vertices}, FACES = ${faces}, CORNERS = ${#topology.faces[1]},
    NQ = ${Nq}, NODAL_SIZE = ${fields * Np}, LENT_KINDS = ${size.BOX_WEIGHTS_SIZE and 5 or 3} };

typedef struct {
  ${prefix}_signal_function *function;
  void *user;
} domain_signal;

struct ${prefix}_domain {
  void *context;
  int first_number;
  int code; /* the status of the last failed launch or copy */
  wadg_error error;
  wadg_pool pool;
  wadg_mesh *mesh;
  wadg_mesh_index *index; /* once a point has been added */

  /* The values of each material; or of each element, at one point or at all NQ. */
  int value_count;
  double *values;
  size_t *first_value; /* of each element and past the last, or NULL */
  const ${prefix}_mesh *given; /* while the domain is made */

  ${prefix}_exchange_function *exchange;
  ${prefix}_sum_function *sum;
  void *user;
  double *of_ranks; /* room for two numbers from each rank */

  engine_point *sources, *receivers;
  source_load *loads;
  domain_signal *signals;
  size_t capacities[4];
  bool has_new_points;
  int placed_sources;
  double time;

  ${prefix}_batch lent[LENT_KINDS];
  wadg_engine engine;
};
typedef ${prefix}_domain domain;

/* Turns the engine's status into what a domain's function returns. */
static int outcome(domain *self, wadg_status status) {
  if (status == WADG_OK) return 0;
  const int code = self->code;
  self->code = 0;
  return code ? code : -1;
}

const char *${prefix}_domain_why(const domain *self) { return self->error.message; }
% for _, name in ipairs({"descriptor", "ranks", "reading", "linking", "model", "life", "fields", "points",
%   "stepping"}) do

${include("domain/" .. name)}
% end
