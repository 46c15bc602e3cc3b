/* Tells a file's format from its content, and makes the copy that Gmsh reads. */
#include "inputs.h"

#include <ctype.h>
#include <strings.h>

static const char by_meshio[] = "Convert it with 'meshio convert FILE mesh.vtk --output-format "
                                "vtk42', or export it as MSH, UNV or Medit",
                  by_gmsh[] = "Convert it with 'gmsh FILE -save -o mesh.msh'",
                  by_script[] = "Mesh it through a .geo script that says Merge \"FILE\";",
                  by_volume[] = "It holds a surface only: in a .geo script, Merge it, and make a "
                                "Surface Loop and a Volume of it";

/* A format is known by the ending of the file's name, or by a text near its start. */
static const struct {
  const char *name, *endings, *signature, *advice;
} unread[] = {
    {"a VTK XML", "vtu|pvtu", "<VTKFile", by_meshio},
    {"an XDMF", "xdmf|xmf", "<Xdmf", by_meshio},
    {"a DOLFIN XML", "", "<dolfin", by_meshio},
    {"an Abaqus", "inp", "*heading", by_meshio},
    {"a Nastran", "bdf|nas|fem", "BEGIN BULK", by_gmsh},
    {"an Exodus", "e|exo|ex2|g|gen", NULL, by_meshio},
    {"a CGNS", "cgns", NULL, by_gmsh},
    {"a MED", "med|rmed|mmed", NULL, by_gmsh},
    {"an HDF5", "h5|h5m|hdf5", "\x89HDF", by_meshio},
    {"an SU2", "su2", "NDIME=", by_meshio},
    {"a Netgen", "vol", "mesh3d", "In Netgen, export it in the Gmsh2 format"},
    {"a TetGen or Triangle", "node|ele", NULL, by_meshio},
    {"a binary Medit", "meshb", NULL, by_meshio},
    {"an MFEM", "", "MFEM mesh", "Save it from MFEM as legacy VTK"},
    {"a Gambit", "neu", "GAMBIT NEUTRAL", "Export it as UNV or MSH from the program that made it"},
    {"a Fluent", "cas", "(0 \"", by_meshio},
    {"a COMSOL", "mphtxt|mphbin", "Created by COMSOL",
     "Export it from COMSOL as Nastran, and convert that with 'gmsh FILE -save -o mesh.msh'"},
    {"a Gmsh MSH 1", "", "$NOD\n", by_gmsh},
    {"an STL", "stl", "facet normal", by_volume},
    {"a Wavefront OBJ, PLY or OFF", "obj|ply|off", NULL, by_volume},
    {"an IGES", "igs|iges", NULL, by_script},
    {"an OpenCASCADE BREP", "brep", "CASCADE Topology", by_script},
    {"a compressed", "gz|zip|bz2|xz|zst", "\x1F\x8B\x08", "Unpack it first"}};

static wadg_status refuse(const char *path, const char *start, wadg_error *error) {
  const char *dot = strrchr(path, '.');
  char ending[16] = "";
  for (size_t i = 0; dot && dot[i + 1] && i + 1 < sizeof ending; i++)
    ending[i] = (char)tolower((unsigned char)dot[i + 1]);
  for (int by_ending = 1; by_ending >= 0; by_ending--)
    for (int i = 0; i < WADG_COUNT(unread); i++)
      WADG_CHECK_INPUT(by_ending ? wadg_choose("", ending, unread[i].endings, NULL, NULL) != WADG_OK
                                 : !unread[i].signature || !strcasestr(start, unread[i].signature),
                       "it is %s file, which is not read. %s", unread[i].name, unread[i].advice);
  return WADG_FAILURE(WADG_ERROR_INPUT,
                      "it is not a Gmsh mesh of format 2.2 or 4.1, as it does not start with "
                      "$MeshFormat; nor is it a Medit, UNV, legacy VTK or STEP file");
}

static bool starts_with(const char *text, const char *word) {
  return strncasecmp(text, word, strlen(word)) == 0;
}

static wadg_status recognise(const char *path, const char *bytes, file_format *format,
                             wadg_error *error) {
  char start[2048];
  bytes += wadg_byte_order_mark(bytes);
  snprintf(start, sizeof start, "%s", bytes + strspn(bytes, " \t\r\n"));
  wadg_plain_line_ends(start, strlen(start));
  if (!*bytes || !*start || starts_with(start, "$MeshFormat") || starts_with(start, "$Comments"))
    *format = MSH;
  else if (starts_with(start, "# vtk DataFile"))
    *format = VTK;
  else if (starts_with(start, "ISO-10303-21"))
    *format = STEP;
  else if ((*start == '#' || *start == 'M') && strstr(start, "MeshVersionFormatted"))
    *format = MEDIT;
  else if (starts_with(start, "-1") && start[2 + strspn(start + 2, " \t")] == '\n')
    *format = UNV;
  else
    return refuse(path, start, error);
  return WADG_OK;
}

static bool is_among(const char *word, const char *words) {
  return wadg_choose("", word, words, NULL, NULL) == WADG_OK;
}

/* Medit's format is free, but Gmsh wants each keyword, count and entry on a line of its own. It
   would also take what there is of a file that was cut short, and would pass over prisms and
   pyramids. Those go as hexahedra whose other vertices repeat the first. */
static wadg_status lay_out_medit(input_file *file, wadg_error *error) {
  static const struct {
    const char *name;
    int width; /* with the reference; 0 for the dimension's */
  } sections[] = {{"Vertices", 0},   {"Edges", 3},         {"EdgesP2", 4},
                  {"Triangles", 4},  {"TrianglesP2", 7},   {"Quadrilaterals", 5},
                  {"Tetrahedra", 5}, {"TetrahedraP2", 11}, {"Hexahedra", 9},
                  {"Prisms", 7},     {"Pyramids", 6}};
  static const char blanks[] = " \t\n";
  for (char *at = strchr(file->bytes, '#'); at; at = strchr(at, '#'))
    memset(at, ' ', strcspn(at, "\n"));
  WADG_SCRATCH(char, out, 4 * file->size + 64);
  char *end = stpcpy(out, "MeshVersionFormatted 2\nDimension\n3\n"), *rest = NULL;
  long dimension = 3;
  bool follows_tensors = false;
  for (char *word = strtok_r(file->bytes, blanks, &rest); word;
       word = strtok_r(NULL, blanks, &rest)) {
    /* Gmsh writes all the nodes of higher orders under the keywords of the first. */
    WADG_CHECK_INPUT(
        !is_among(word, "HexahedraQ2|PrismsP2|PyramidsP2") &&
            !(follows_tensors && isdigit((unsigned char)*word)),
        "its elements with quadrilateral faces have more nodes than their vertices, and "
        "those are not read from a Medit file. Save it as MSH");
    follows_tensors = is_among(word, "Quadrilaterals|Hexahedra|Prisms|Pyramids");
    int s = 0;
    while (s < WADG_COUNT(sections) && strcmp(word, sections[s].name) != 0) s++;
    if (s == WADG_COUNT(sections) && strcmp(word, "Dimension") != 0) continue;
    const char *number = strtok_r(NULL, blanks, &rest);
    const long count = number ? strtol(number, NULL, 10) : -1;
    WADG_CHECK_INPUT(count >= 0 && (size_t)count <= file->size &&
                         (s < WADG_COUNT(sections) || count == 2 || count == 3),
                     "its %s is followed by no valid count", word);
    if (s == WADG_COUNT(sections)) {
      dimension = count;
      continue;
    }
    const long width = sections[s].width ? sections[s].width : dimension + 1,
               padding = *word == 'P' ? 9 - width : 0;
    end = stpcpy(stpcpy(stpcpy(stpcpy(end, padding ? "Hexahedra" : word), "\n"), number), "\n");
    const char *first = "";
    for (long i = 0; i < count * width; i++) {
      const char *value = strtok_r(NULL, blanks, &rest);
      WADG_CHECK_INPUT(value && !isalpha((unsigned char)*value),
                       "it is truncated: it has %ld of its %ld %s", i / width, count, word);
      if (i % width == 0) first = value;
      for (long p = 0; i % width == width - 1 && p < padding; p++)
        end = stpcpy(stpcpy(end, first), " ");
      const bool lacks_z = !sections[s].width && dimension == 2 && i % width == 1;
      end = stpcpy(stpcpy(end, value), lacks_z ? " 0 " : i % width == width - 1 ? "\n" : " ");
    }
  }
  file->size = stpcpy(end, "End\n") - out;
  free(file->bytes);
  WADG_MOVE(file->bytes, out);
  return WADG_OK;
}

/* Gmsh would convert every model to millimetres. */
static const char *step_unit(const char *text) {
  static const char *const units[][2] = {{"'INCH'", "INCH"},        {"'FOOT'", "FT"},
                                         {".MILLI.,.METRE.", "MM"}, {".CENTI.,.METRE.", "CM"},
                                         {".MICRO.,.METRE.", "UM"}, {".KILO.,.METRE.", "KM"},
                                         {"$,.METRE.", "M"}};
  WADG_SCOPED char *packed = wadg_allocate(strlen(text) + 1, 1);
  for (char *out = packed; out && *text; text++)
    if (!isspace((unsigned char)*text)) *out++ = (char)toupper((unsigned char)*text);
  for (int i = 0; packed && i < WADG_COUNT(units); i++)
    if (strstr(packed, units[i][0])) return units[i][1];
  return NULL;
}

static bool ends_with(const input_file *file, const char *word) {
  size_t end = file->size;
  while (end > 0 &&
         (isspace((unsigned char)file->bytes[end - 1]) || file->bytes[end - 1] == '\x1A'))
    end--;
  const size_t length = strlen(word);
  return end > length && strncmp(file->bytes + end - length, word, length) == 0 &&
         isspace((unsigned char)file->bytes[end - length - 1]);
}

static wadg_status screen_other(input_file *file, wadg_error *error) {
  const size_t mark = wadg_byte_order_mark(file->bytes);
  memmove(file->bytes, file->bytes + mark, (file->size -= mark) + 1);
  if (file->format != VTK || !strstr(file->bytes, "BINARY")) {
    file->size = wadg_plain_line_ends(file->bytes, file->size);
    memcpy(file->bytes + file->size++, "\n", 2);
  }
  WADG_CHECK_INPUT(file->format != VTK || !starts_with(file->bytes, "# vtk DataFile Version 5"),
                   "it is a VTK file of version 5, which Gmsh does not read. %s", by_meshio);
  WADG_CHECK_INPUT(file->format != UNV || ends_with(file, "-1"),
                   "it is truncated: its last data set has no end");
  WADG_CHECK_INPUT(file->format != STEP || strstr(file->bytes, "END-ISO-10303-21"),
                   "it is truncated: it has no END-ISO-10303-21");
  if (file->format == STEP) file->unit = step_unit(file->bytes);
  return file->format == MEDIT ? lay_out_medit(file, error) : WADG_OK;
}

wadg_status wadg_prepare_file(const char *path, const char *workspace, input_file *file,
                              wadg_error *error) {
  static const char *const names[] = {"mesh.msh", "mesh.mesh", "mesh.unv", "mesh.vtk",
                                      "model.step"};
  WADG_TRY(wadg_read_file(path, &file->bytes, &file->size, error));
  WADG_TRY(wadg_decode_utf16(&file->bytes, &file->size, error));
  char *roomier = realloc(file->bytes, file->size + 2);
  WADG_CHECK_MEMORY(roomier);
  file->bytes = roomier;
  WADG_TRY(recognise(path, file->bytes, &file->format, error));
  WADG_TRY(file->format == MSH ? wadg_msh_screen(file->bytes, &file->size, error)
                               : screen_other(file, error));
  if (file->format == MSH) WADG_TRY(wadg_pad_incomplete_solids(file, error));
  if (file->format == UNV) WADG_TRY(wadg_pad_unv_pyramids(file, error));
  WADG_TRY(wadg_join_path(file->path, workspace, names[file->format], error));
  return wadg_write_file(file->path, file->bytes, file->size, error);
}
