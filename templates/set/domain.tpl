% local p = prefix
/* DOMAINS. A domain takes a mesh, sorts its elements into batches, and owns their arrays. Elements
   keep the mesh's numbers in every call. Those that return an int give 0, or what a launch or a copy
   failed with. */

/* Fills the values of a medium at a position in an element. */
typedef void ${p}_material_function(void *user, int element, const double *position, double *values);

/* Members that do not apply are zero. Nothing is kept after the domain is made. */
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
} ${p}_mesh;

typedef struct ${p}_domain ${p}_domain;
/* `context` is as for ${p}_call, below, and must outlive the domain. The fields start as zeros.
   On failure it returns NULL, with the reason in `why`. */
${p}_domain *${p}_domain_create(const ${p}_mesh *mesh, void *context, char *why, size_t why_size);
void ${p}_domain_destroy(${p}_domain *domain);

/* The nodes' positions[element][NP][DIMENSION], and the physical nodal[element][FIELDS][NP] at them. */
void ${p}_domain_positions(const ${p}_domain *domain, double *positions);
int ${p}_domain_write(${p}_domain *domain, const double *nodal);
int ${p}_domain_read(const ${p}_domain *domain, double *nodal);
/* The fields' values[FIELDS] at a reference point of an element. A point outside it gives -1. */
int ${p}_domain_evaluate(const ${p}_domain *domain, int element, const double *point, double *values);

/* A stable step of rk_classic, from about ten steps' work of power iteration. It is 0 if memory, a
   launch or the range of the precision fails. */
double ${p}_domain_stable_step(${p}_domain *domain);
/* Queues a step of rk_classic; or one stage, for another method or for sources between stages. */
% if target == "cuda" then
/* A step may be captured as a graph and replayed. Stages swap two arrays, so capture an even number. */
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
/* `kind` is CURVED, PLANAR_WEIGHTED or PLANAR. Another gives NULL. */
const ${p}_batch *${p}_domain_batch(const ${p}_domain *domain, int kind);
/* Call this after changing a batch's fields, since stages read their neighbours from traces. */
int ${p}_domain_refresh(${p}_domain *domain);

/* The kernels' kind of memory. It starts as zeros, and a copy is complete on return. */
void *${p}_memory_create(size_t bytes, void *context);
void ${p}_memory_destroy(void *memory);
int ${p}_memory_write(void *memory, size_t offset, size_t bytes, const void *host, void *context);
int ${p}_memory_read(void *memory, size_t offset, size_t bytes, void *host, void *context);
