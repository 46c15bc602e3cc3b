/* Generates kernel sets. Calls share no state, so threads may make them at once. */
#ifndef WADG_GENERATOR_H
#define WADG_GENERATOR_H

#include <wadg/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The options of `wadggen`. A zero or NULL member takes its default. */
typedef struct { /* NOLINT(clang-analyzer-optin.performance.Padding): it grows only at its end */
  int order, geometry_order;
  const char *form, *element, *geometry, *precision, *target, *prefix;
  const char *templates; /* a folder whose templates replace the built-in ones */
  int under_integrate;   /* strong form only: use rules of degree 2N+1 */
  int export_npy;        /* wadg_generate_folder only: add the operator matrices */
  int any_tau;           /* Piola form only: twice the traces, so the flux need not be upwind */
  int lane_bytes;        /* target c only: 16, 32 or 64 bytes of elements are interleaved */
  void (*note)(void *user, const char *message); /* told of warnings, and of files set aside */
  void *user;
  const char *equation;      /* a built-in one's name, or a Lua file; the default is acoustics */
  const char *equation_text; /* the text of such a file, in place of the file */
  int anisotropic;           /* the version of the equation whose materials may be tensors */
  const char *bindings;      /* modules to add: "python", "fortran" or "python,fortran" */
  int collocated;            /* quadrilaterals only: the kernels that hexahedra always have */
  int upwind;                /* tau is 1, which may halve the traces of planar hexahedra */
} wadg_request;

typedef struct {
  int count;
  wadg_file *files;
} wadg_sources;

/* Generates a set in memory. Release it with wadg_sources_destroy. */
WADG_API wadg_status wadg_generate(const wadg_request *request, wadg_sources *sources,
                                   wadg_error *error);
/* The same without the domain and the self-test, which wadg_set_create does not read. It is
 * quicker. */
WADG_API wadg_status wadg_generate_for_runtime(const wadg_request *request, wadg_sources *sources,
                                               wadg_error *error);
WADG_API void wadg_sources_destroy(wadg_sources *sources);

/* Writes a set to `folder`, or to generated/<set name> if that is NULL. With a Lua `script`, the
   request holds the script's defaults and `folder` is the parent of its sets. No file is put in
   place until all are complete, and a file that the generator did not make is never replaced by a
   set's. `report` may be NULL; it is told each set's folder. */
WADG_API wadg_status wadg_generate_folder(const wadg_request *request, const char *script,
                                          const char *folder, void (*report)(const char *folder),
                                          wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
