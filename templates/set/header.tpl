% local P, p = PREFIX, prefix
% local real = p .. "_real"
% local memory = ({c = "host memory", cuda = "device memory", opencl = "cl_mem buffers"})[target]
% local w = collocated and "" or "w "
#ifndef ${P}_H
#define ${P}_H

% local function listed(block) return emit.comment(table.concat(block, ", ")) end
/* Kernels for ${emit.comment(equation.name)}, with the fields ${listed(equation.a)} (block a)
   and ${listed(equation.b)} (block b).
% if piola then

   PIOLA FORM. Column i of F is the mapping's derivative along axes[i], and J = |det F|. The kernels
   hold these reference components:

%   for _, block in ipairs(piola.blocks) do
%     local v, is_covariant = block.first == 0 and "a" or "b", piola.kind == "covariant"
%     local mapped = (is_covariant and "F^-T %s_ref" or "F %s_ref / J"):format(v)
%     local weight = (is_covariant and "J F^-1 W_%s F^-T" or "F^T W_%s F / J"):format(v)
     ${v} = ${block.is_signed and "sign(det F) " or ""}${mapped}, whose weight J W is ${weight}
%   end

   Only the weights and the faces' penalties hold geometry. The conversion functions take and give
   physical values.
% end
% if collocated then

   COLLOCATION. Each mode belongs to the quadrature point of its number: its coefficient is the field's
   value there times the root of the point's weight. Likewise a trace's values are times the roots of the
   weights on a face of the bi-unit element.
%   if size.BOX_WEIGHTS_SIZE then

%     local edges = piola and "are at right angles"
%       or "point along " .. ({[2] = "+x and +y", [3] = "+x, +y and +z"})[dimension]
   BOXES. The kernels for boxes are the quickest. A box is a planar element whose edges from its first
   vertex ${edges}. It takes a planar element's set-up, but for box_weights.
%   end
% end

   The quickest way in is a DOMAIN, near the end. All before it is for arrays of your own.

   OWNERSHIP. You own every array. No function for those keeps a pointer or any state, so
   calls on different arrays may run at once. Kernels take ${memory}; the set-up
   functions take host memory. The arrays of one call must not overlap.

   BATCHES. A kernel works on `count` elements of one kind. Each batch has its own arrays, except
   for the traces, which all batches share: there the batch's elements start at `first`.

   LAYOUT. An array with SIZE entries per element has ${p}_length(count, SIZE)
   entries. Entry i of element e is at ${p}_index(e, i, SIZE).
% local alignment = is_gpu and "16 bytes, as device allocations are" or "64 bytes for speed; any alignment is correct"
   Start each array as zeros. Align it to ${alignment}.

     array            SIZE                   entry
     fields, residual, rhs, result, source
                      FIELDS_SIZE            mode * FIELDS + field, in an orthonormal basis
% if not piola then
     metric           CURVED_METRIC_SIZE     (axis * DIMENSION + d) * NQ_VOLUME + point: ${w}J dxi/dx
                      PLANAR_METRIC_SIZE     axis * DIMENSION + d: J dxi/dx
     normals          CURVED_NORMALS_SIZE    (d * FACES + face) * NFQ + point: n times the area
                      PLANAR_NORMALS_SIZE    d * FACES + face
% end
% local flux = #equation.families > 1 and "(face * FAMILIES + family)" or "face"
% local penalties = is_upwind and "penalty, impedance" or "two penalties"
     coefficients     COEFFICIENTS_SIZE      ${flux} * ${1 + 2 * penalty_size} + (averaging weight, ${penalties})
% if penalty_size > 1 then
                                             Those two are symmetric matrices: 00, 01, 11.
% end
     weights          WEIGHTS_SIZE           slot * NQ + point: ${w}(J W)^-1
                      CONSTANT_WEIGHTS_SIZE  slot: (J W)^-1
% if size.BOX_WEIGHTS_SIZE and piola then
                      BOX_WEIGHTS_SIZE       block * NQ + point: the material's W^-1 / J, and then
                                             2 * NQ + field: what the mapping multiplies that by
% elseif size.BOX_WEIGHTS_SIZE then
                      BOX_WEIGHTS_SIZE       as WEIGHTS_SIZE
% end
% if kernel.update_exact then
     inverse_a, _b    INVERSE_SIZE           row * NP + column of a symmetric matrix
% end

   Two arrays are plain, with each element's entries in a row:

     neighbors        NEIGHBORS_SIZE         face: 8 * (element * FACES + face) + orientation of
                                             the face across, numbered as in the traces; -1 at a wall
% local point = trace_width == 1 and "face * NFQ + point" or ("(face * NFQ + point) * %d"):format(trace_width)
% if is_upwind then
     traces           TRACES_SIZE            ${point}: the wave that leaves, a - Z B_n b
% else
     traces           TRACES_SIZE            ${point} + (a, then B_n b times the area)
% end
% if piola and piola.turns then
                                             Each is two parts, along the face's edges from its
                                             first vertex. The reader turns them by the orientation.
% elseif piola and equation.mapping.a then
                                             Each is the one part that crosses the face. The area
                                             is in that of a, and not in that of B_n b.
% end

   Traces past your own elements can hold ghost faces from other processes. Offsets are size_t;
   a launch whose elements pass MAX_ELEMENTS is refused.

   POINTS. Sources and receivers are plain lists of points, sorted by element. A list may be longer
   than `count`; the runtime library asks that it be no shorter.

     ranges           RANGES_SIZE            an element's first point, and the one after its last
     shapes           SHAPES_SIZE            mode: a source's change of one field, as inverse_mass
                                             gives it; or the basis at a receiver
     drives           DRIVES_SIZE            that field, and the source's place in amplitudes,
                                             counted from `offset`
     values           VALUES_SIZE            field: as the kernels hold it, at a receiver

   TIME STEPPING. A stage is  residual = rk_a residual + dt M^-1 rhs,  fields += rk_b residual.
% if equation.damping then
   The equation's damping is part of it: M^-1 rhs stands for that less each field times its rate.
% end
   Call a trace kernel once. Then, for each stage, call a stage kernel on every batch and swap
   traces with new_traces. Or call volume, surface and update on every batch, and then trace.

   LOCAL STEPS. A face whose neighbour takes other steps links to a ghost face in the traces.
   record_faces keeps the neighbour's last `depth` stages in a ring, and blend_faces makes the ghost
   from them. For both, `count` is in faces.

     places           PLACES_SIZE            the face's number in `faces`, which is the traces
     history          depth * FACES_SIZE     (newest + age) % depth * FACES_SIZE + value. The
                                             runtime library asks for HISTORY_SIZE at least.
     shares           SHARES_SIZE            a list: offset + age, up to `ages`. Age 0 takes what the
                                             others leave of 1, so a constant is kept exactly.

   ROTATED PERIODS. A face whose neighbour lies across one links to a ghost face too, which turn_faces
   makes before each stage. Its `count` is in faces.

     face_pairs       FACE_PAIRS_SIZE        the traces, which hold each face and its ghost
     originals        ORIGINALS_SIZE         the neighbour's number there; `places` has the ghost's
     turns            TURNS_SIZE             row * width + column of what multiplies a point's values

   JOINTS. Where faces of different shapes or sizes meet, each reads a ghost face that join_faces
   projects from the others. Its `count` is in faces written. It reads `their_faces`, the traces of
   this set or another, whose faces have `their_points` points. They may be the same array as `faces`.

     joins            JOINS_SIZE             the face's first piece, and the one after its last; its
                                             number in `faces`; and 1 to add to it, or 0 to set it
     pieces           PIECES_SIZE            a list: a number in `their_faces`, and where its
                                             projection starts
     projections                             a list. Each is a turn, as above, and then
                                             their point * NFQ + our point. The runtime library asks
                                             for count * PROJECTIONS_SIZE at least. */

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef ${plan.real} ${real};

enum {
% for i, constant in ipairs(constants) do
%   local remark = constant.remark and " /* " .. emit.comment(constant.remark) .. " */" or ""
  ${P}_${constant.name} = ${constant.value}${i < #constants and "," or ""}${remark}
% end
};

size_t ${p}_length(int count, int size);
size_t ${p}_index(int element, int entry, int size);

/* The bi-unit reference element. A point that lies on an axis of symmetry appears more than
   once, and its weight is shared among the repeats. */
extern const double ${p}_vertices[${#topology.vertices}][${dimension}];
extern const int ${p}_face_vertices[${faces}][${#topology.faces[1]}];
/* In orientation o, vertex i of a face is vertex orientations[o][i] of the face across. */
extern const int ${p}_orientations[${#topology.orientations}][${#topology.faces[1]}];
extern const double ${p}_nodes[${Np}][${dimension}];
extern const double ${p}_geometry_nodes[${Ng}][${dimension}];
extern const double ${p}_quadrature_points[${Nq}][${dimension}];
extern const double ${p}_quadrature_weights[${Nq}];
extern const double ${p}_face_points[${faces * Nfq}][${dimension}];
extern const double ${p}_face_scales[${Nfq}]; /* what a trace's values at each point are multiplied by */
/* A face's area over the area that its flow holds; and an edge's length over that of the vector along
   which a covariant trace is taken. */
extern const double ${p}_face_units[2];
extern const double ${p}_axes[${dimension}][${dimension}]; /* the directions xi of differentiation, as rows */

/* Runge-Kutta methods of order four, as [stage][rk_a, rk_b, its time as a share of the step].
   With r the operator's spectral radius, they are stable for dt r up to about: */
extern const double ${p}_rk_classic[${#runge_kutta.classic}][3]; /* 3.1 */
extern const double ${p}_rk_upwind[${#runge_kutta.upwind}][3];  /* 8 to 10 at tau = 1, and 4.4 at any */
extern const double ${p}_rk_central[${#runge_kutta.central}][3]; /* 6 at tau = 0, and 4.8 at any */

/* One of those arrays of doubles by its name, such as "nodes", for languages that cannot bind
   to C's variables. Returns NULL for another name. */
const double *${p}_table(const char *name);
/* The same for the arrays of ints. */
const int *${p}_integer_table(const char *name);

/* The shares of `count` known stages of the method `rk` whose sum agrees with the wanted one up to
   dt^degree, with the least sum of share^2 / trust. A stage is {its step's start, that step's dt,
   its number}, and stands for the fields that it reads; stage 0 is the solution at any time.
   Returns 0, or -1 if the degree is above 4 or the stages are too few for it. */
int ${p}_stage_shares(const double *rk, int count, const double *known, const double *trust,
    const double *wanted, int degree, double *shares);

/* The equation's matrices B_d, as [d][field of a][field of b]. */
extern const double ${p}_B[${dimension}][${#equation.a}][${#equation.b}];
/* The slot of the weights that couples two fields, or -1. A scalar weight has one for its block. */
extern const int ${p}_weight_slots[${fields}][${fields}];

${include("set/model")}

/* SET-UP. Each function that takes `element` writes or reads that element's part of a batch's
   arrays. */

/* Fills neighbors from vertices[count][VERTICES], any numbers that shared vertices have in
   common. Returns 0, or -1 if memory or MAX_ELEMENTS is exceeded or three faces meet. In a periodic
   mesh, give a vertex and its images one number; each period must span three elements or more. */
int ${p}_connect(int count, const int *vertices, int *neighbors);
/* An entry of neighbors from its parts, and parts[3] from an entry. A wall's are all -1. */
int ${p}_link(int element, int face, int orientation);
void ${p}_link_parts(int link, int *parts);

/* The geometry nodes [NG][DIMENSION] from a Lagrange element's given[count][DIMENSION], which are
   numbered as Gmsh or VTK does. Returns 0; 1 if the element needs a higher GEOMETRY_ORDER; or -1
   if no complete element of order 1 to 8 has `count` nodes, or there is no such numbering. */
int ${p}_import_nodes(int numbering, int count, const double *given, double *nodes);
/* Where such an element's nodes lie, as steps[count][3] of 2 / order along the reference axes. Returns
   its order, or -1 as above. */
int ${p}_node_steps(int numbering, int count, int *steps);
/* Whether an element's mapping is affine, to 1e-8 of its size. */
int ${p}_is_planar(const double *nodes);
/* Where an element puts a reference point; and its nodes, as positions[NP][DIMENSION]. */
void ${p}_position(const double *nodes, const double *point, double *position);
void ${p}_node_positions(const double *nodes, double *positions);
/* The modes' values[NP] at a reference point, as a receiver's `shapes` holds them. */
void ${p}_basis(const double *point, double *values);
/* The physical fields' values[FIELDS] there.${piola and " The mapping is described below." or ""} */
void ${p}_evaluate(int element, ${piola and "const double *mapping, " or ""}const ${real} *fields,
    const double *point, double *values);

/* The positions [NQ][DIMENSION] of the quadrature points, from those of the geometry nodes. */
void ${p}_quadrature_positions(const double *nodes, double *positions);

${include("set/setup")}

% local context = ({c = "", cuda = ", void *stream", opencl = ", void *program"})[target]
% if target == "opencl" then
/* Builds the text of ${p}.cl for a cl_command_queue. On failure it returns NULL, with
   the reason in `log`. One thread at a time may launch from a program. */
void *${p}_program_create(void *queue, const char *source, char *log, size_t log_size);
void ${p}_program_destroy(void *program);
/* To launch the kernels without these functions, pass each a last argument: a buffer with these bytes. */
const void *${p}_tables(size_t *bytes);

/* KERNELS. Each is queued and returns 0, -1 for a bad count, or OpenCL's error. */
% elseif target == "cuda" then
/* KERNELS. Each is queued on a cudaStream_t and returns 0, -1 for a bad count, or its own
   cudaError_t. Compiled as HIP, they take a hipStream_t and return a hipError_t. */
% else
/* KERNELS. Each returns 0, or -1 for a bad count. With OpenMP they use its threads, and the
   results do not depend on how many. Subnormal numbers count as zero inside them. */
% end
% for _, kernel in ipairs(kernels) do

/* ${kernel.summary}. */
int ${p}_${kernel.name}(
    ${parameters_of(kernel, real, target == "opencl" and "void *$name" or nil)}${context});
% end

${include("set/domain")}

/* BY NUMBER. arguments[i] is the kernel's i-th argument: the array itself, or the address of a
% local contexts = {c = "NULL, or the address of an int that says how many threads to use", cuda = "the stream",
%   opencl = "the program"}
   scalar. `context` is ${contexts[target]}. */
enum {
% for _, kernel in ipairs(kernels) do
  ${P}_KERNEL_${kernel.NAME} = ${kernel.index},
% end
  ${P}_KERNEL_COUNT = ${#kernels}
};
/* To compile only some kernels, define ${P}_KERNELS as a sum of these bits. */
% for _, kernel in ipairs(kernels) do
#define ${P}_ONLY_${kernel.NAME} ${1 << kernel.index}
% end
int ${p}_call(int kernel, void *const *arguments, void *context);
/* The same in plain loops and double precision, on host arrays. */
void ${p}_reference(int kernel, void *const *arguments);
/* Fills zeroed host arguments with seeded, plausible data for `count` elements. */
void ${p}_sample(int kernel, int count, void *const *arguments);

#ifdef __cplusplus
}
#endif
#endif
