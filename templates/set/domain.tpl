% local p = prefix
/* DOMAINS. A domain takes a mesh, sorts its elements into batches, and owns their arrays. Elements keep the
   mesh's numbers in every call. Functions that return an int give 0 on success. Otherwise they give -1, or
   the status of a failed launch or copy, and ${p}_domain_why has the reason. One thread at a time may change
   a domain, and any number may read one that none is changing. */

/* Fills the values of a medium at a position in an element. */
typedef void ${p}_material_function(void *user, int element, const double *position, double *values);

/* A source's signal at a time. */
typedef double ${p}_signal_function(void *user, double time);
/* The halo exchange. Sends sent[r] faces of `size` bytes to each MPI rank r, and receives received[r] from
   it. Both are packed in the order of the ranks, in host memory. All ranks call it together. */
typedef void ${p}_exchange_function(void *user, size_t size, const int *sent, const void *outgoing,
    const int *received, void *incoming);
/* Replaces values[count] by their sums over the ranks. */
typedef void ${p}_sum_function(void *user, int count, double *values);

/* Members that do not apply are zero. Only exchange, sum and their user are kept after the domain is made. */
typedef struct {
  int first_number;          /* that nodes, elements and materials are counted from, such as 1 */
  int node_count;
  int node_stride;           /* doubles from one node's coordinates to the next; DIMENSION if zero */
  const double *coordinates;
  int element_count;
  int element_nodes;         /* of each, which says their order */
  int numbering;             /* GMSH_NUMBERING or VTK_NUMBERING */
  const int *elements;       /* [element][node] */

  int medium;                /* as in the model above */
  int material_count;
  const double *materials;   /* [material][value of the medium] */
  const int *material_of;    /* each element's; a single material needs none */
  ${p}_material_function *material_at; /* in place of those three, for materials that vary in elements */
  void *user;

  int wall;                  /* as in the model, for the boundary faces that are not listed */
  double wall_value;
  int face_count;            /* a listed face inside the mesh is a wall on both sides */
  const int *faces;          /* [face][FACE_VERTICES] nodes */
  const int *face_walls;
  const double *face_values;

  int pair_count;            /* for a periodic mesh: [pair]{a node, its image} */
  const int *pairs;
  double tau;                /* 0 means 1, the upwind flux, and CENTRAL means 0 */

  const double *material_values; /* in place of other materials: [element][NQ][value of the medium] */
  int stepping;              /* CLASSIC: rk_classic. FAST: rk_upwind or rk_central, with local steps. */
  int levels;                /* of local time stepping, at most; 0 for as many as save work */

  int rank_count;            /* of processes that share the work. All give the same mesh, and make the same calls. */
  int rank;
  const int *owners;         /* each element's rank, from 0; without them the domain chooses */
  ${p}_exchange_function *exchange;
  ${p}_sum_function *sum;
} ${p}_mesh;

/* The positions[element][NQ][DIMENSION] of material_values, from a mesh's nodes and elements alone. */
int ${p}_mesh_material_positions(const ${p}_mesh *mesh, double *positions, char *why, size_t why_size);

typedef struct ${p}_domain ${p}_domain;
/* `context` is as for ${p}_call, below, and must outlive the domain. The fields start as zeros.
   On failure it returns NULL, with the reason in `why`. */
${p}_domain *${p}_domain_create(const ${p}_mesh *mesh, void *context, char *why, size_t why_size);
void ${p}_domain_destroy(${p}_domain *domain);
const char *${p}_domain_why(const ${p}_domain *domain);

/* The nodes' positions[element][NP][DIMENSION], and the physical nodal[element][FIELDS][NP] at them.
   A rank writes and reads its own elements; the others read as zeros. */
void ${p}_domain_positions(const ${p}_domain *domain, double *positions);
int ${p}_domain_write(${p}_domain *domain, const double *nodal);
int ${p}_domain_read(const ${p}_domain *domain, double *nodal);
/* The fields' values[FIELDS] at a reference point of an element. A point outside it gives -1. */
int ${p}_domain_evaluate(const ${p}_domain *domain, int element, const double *point, double *values);

/* A point source at position[DIMENSION]. `kind` and `components` are as for ${p}_source; one component
   may be NULL, for 1. The domain keeps `signal` and `user`. A point outside the mesh is refused. */
int ${p}_domain_add_source(${p}_domain *domain, const double *position, int kind, const double *components,
    ${p}_signal_function *signal, void *user);
/* Receivers at positions[count][DIMENSION], after any earlier ones. If one is refused, none is added. */
int ${p}_domain_add_receivers(${p}_domain *domain, int count, const double *positions);
/* The receivers' values[receiver][FIELDS] now, on every rank. */
int ${p}_domain_listen(${p}_domain *domain, double *values);
/* For another shot: no sources or receivers, and the time and fields zero. The stable step is kept. */
int ${p}_domain_reset(${p}_domain *domain);

/* domain_run takes stable steps from the domain's time to end_time. Unless it is NULL,
   records[row][receiver][FIELDS] gets a row now and after each interval `sample`, or after each step if that
   is 0. domain_rows says how many rows that is, or gives -1. */
int ${p}_domain_rows(${p}_domain *domain, double end_time, double sample);
int ${p}_domain_run(${p}_domain *domain, double end_time, double sample, double *records);
/* The domain's time. It starts at 0, and runs and steps advance it. */
double ${p}_domain_time(const ${p}_domain *domain);
/* The number of levels of local time stepping. Each takes steps twice as long as the one before, and the last
   takes the domain's dt. */
int ${p}_domain_levels(const ${p}_domain *domain);

/* A stable dt, estimated from the operator itself at the cost of some tens of steps. It is 0 if memory runs
   out, a launch fails, or the operator is beyond the range of the precision. */
double ${p}_domain_stable_step(${p}_domain *domain);
/* domain_step queues a step, with the sources. domain_stage queues one stage of any low-storage Runge-Kutta
   method, without them, and needs a single level. */
% if target == "cuda" then
/* On one rank, a classic step without sources may be captured as a graph and replayed. Stages swap two
   arrays, so capture an even number. */
% end
int ${p}_domain_step(${p}_domain *domain, double dt);
int ${p}_domain_stage(${p}_domain *domain, double rk_a, double rk_b, double dt);

/* A domain's elements of one kind, with their arrays for the kernels. */
typedef struct {
  int count;
  int first;
  const int *elements;       /* their numbers in the mesh */
% for _, name in ipairs(piola and {} or {"metric", "normals"}) do
  void *${name};
% end
  void *coefficients;
  void *neighbors;
  void *weights;
  void *residual;
  void *fields;
} ${p}_batch;
% local kinds = size.BOX_WEIGHTS_SIZE and "PLANAR_WEIGHTED, PLANAR, BOX_WEIGHTED or BOX" or "PLANAR_WEIGHTED or PLANAR"
/* `kind` is CURVED, ${kinds}. Another gives NULL, as do fast stepping and several
   ranks, which divide each kind further. */
const ${p}_batch *${p}_domain_batch(const ${p}_domain *domain, int kind);
/* Call this after changing a batch's fields, since stages read their neighbours from traces. */
int ${p}_domain_refresh(${p}_domain *domain);

/* The kernels' kind of memory. It starts as zeros, and a copy is complete on return. */
void *${p}_memory_create(size_t bytes, void *context);
void ${p}_memory_destroy(void *memory);
int ${p}_memory_write(void *memory, size_t offset, size_t bytes, const void *host, void *context);
int ${p}_memory_read(void *memory, size_t offset, size_t bytes, void *host, void *context);
