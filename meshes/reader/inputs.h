/* What the helper does to a user's file before Gmsh sees it. Copies go into `workspace`, where they
   are alone, so Gmsh finds no FILE.opt to run beside them. */
#ifndef WADG_INPUTS_H
#define WADG_INPUTS_H

#include "mesh_internal.h"

typedef enum { MSH, MEDIT, UNV, VTK, STEP } file_format;

typedef struct {
  file_format format;
  char path[WADG_PATH_SIZE]; /* of the checked copy, whose ending tells Gmsh its format */
  char *bytes;
  size_t size;
  const char *unit; /* a STEP model's, as Gmsh names it; NULL if it is not known */
} input_file;

/* Recognises a file by its content. Of one that cannot be read, it says how to convert it. */
wadg_status wadg_prepare_file(const char *path, const char *workspace, input_file *file,
                              wadg_error *error);
/* Has Gmsh read a prepared mesh, with every node where the file puts it. */
wadg_status wadg_open_mesh_file(const input_file *file, wadg_error *error);
/* Gives the path of a .geo script that Gmsh will run whole: the script itself, or a mended copy. */
wadg_status wadg_prepare_script(const char *script, const char *workspace,
                                char path[WADG_PATH_SIZE], wadg_error *error);
/* Rewrites the screened bytes of an MSH file, if it has elements that Gmsh cannot read. */
wadg_status wadg_pad_incomplete_solids(input_file *file, wadg_error *error);
/* The same for the pyramids of a UNV file. */
wadg_status wadg_pad_unv_pyramids(input_file *file, wadg_error *error);

#endif
