/* The subcommands of `wadg`, and what they share. */
#ifndef WADG_COMMANDS_H
#define WADG_COMMANDS_H

#include "case/case.h"
#include "output/output.h"
#include "request_options.h"
#include <jansson.h>
#include <wadg/solver.h>

typedef wadg_status wadg_command(int count, char **words, wadg_error *error);
wadg_command wadg_run_command, wadg_tune_command, wadg_bench_command, wadg_mesh_command,
    wadg_devices_command;

/* ---- tune_command.c ---- */
/* The generator gives triangles to an equation that is only for a plane, and otherwise tetrahedra.
 */
wadg_status wadg_find_usual_shape(const char *equation, int *shape, wadg_error *error);

/* ---- console.c: only rank 0 speaks, and on standard error unless it is the result ---- */
void wadg_say(const char *format, ...) WADG_PRINTF(1, 2);
void wadg_print_note(void *user, const char *message);
/* A line that is rewritten on a terminal, and printed now and then elsewhere. */
void wadg_show_progress(const char *activity, double fraction, double seconds_left);
/* Prints the object and releases it. */
wadg_status wadg_print_json(json_t *object, wadg_error *error);
/* Null for a number that is not finite. */
json_t *wadg_json_number(double value);

/* The options that choose a device and its kernels' parameters. */
typedef struct {
  wadg_device_options device;
  const char *parameters;
  bool no_tune;
  double budget;
} wadg_device_choice;
/* clang-format off */
#define WADG_DEVICE_OPTIONS(choice)                                                                \
  {"--backend", .text = &(choice).device.backend, .choices = "auto|cpu|cuda|opencl"},              \
  {"--device", .integer = &(choice).device.index, .lowest = 0, .highest = 1024},                   \
  {"--threads", .integer = &(choice).device.threads, .lowest = 1, .highest = 1024},                \
  {"--budget", .number = &(choice).budget, .lowest = 0.01, .highest = 86400}
#define WADG_PROGRAM_OPTIONS(choice)                                                               \
  WADG_DEVICE_OPTIONS(choice),                                                                     \
  {"--parameters", .text = &(choice).parameters},                                                  \
  {"--no-tune", .flag = &(choice).no_tune}
/* It follows the generator's options, and replaces theirs. */
#define WADG_MIXED_ELEMENT_OPTION(request)                                                         \
  {"--element", .text = &(request).element, .choices = "tet|tri|quad|hex|mixed"}
/* clang-format on */
/* Sets a method's device and tuning, with notes and progress going to the console. */
void wadg_apply_choice(const wadg_device_choice *choice, wadg_method *method);
/* Gives quadrilaterals the collocated kernels, which have the strong-weak form's scheme and are
   quicker, unless the method asks for something that only the others have. */
void wadg_prefer_collocation(const wadg_mesh *mesh, wadg_method *method);
/* With `auto`, a target names the back end. */
wadg_status wadg_match_target(const char *target, wadg_device_choice *choice, wadg_error *error);
/* Passes on what was mended or ignored in a mesh, and warns of its open joints. `is_wall` is as in
   wadg_mesh_describe_contacts. */
wadg_status wadg_remark_on_mesh(const wadg_mesh *mesh, const int *is_wall, wadg_error *error);
void wadg_describe_step_limit(const wadg_mesh *mesh, const wadg_step_limit *limit, char *text,
                              size_t size);
json_t *wadg_json_step_limit(const wadg_mesh *mesh, const wadg_step_limit *limit);
/* Says what runs where. */
void wadg_introduce(const wadg_solver *solver, const wadg_mesh *mesh, const wadg_request *request);
double wadg_count_dofs(const wadg_solver *solver, const wadg_mesh *mesh);
/* In one step, the stages of all the degrees of freedom together. */
double wadg_count_dof_stages(const wadg_solver *solver, const wadg_mesh *mesh);
/* The number of elements of each shape that the mesh has. */
json_t *wadg_json_shapes(const wadg_mesh *mesh);

#endif
