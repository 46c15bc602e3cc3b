/* What the commands print while they work. */
#include "commands.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <unistd.h>

static bool line_is_open;

void wadg_say(const char *format, ...) {
  if (wadg_rank() != 0) return;
  if (line_is_open) fputs("\r\033[K", stderr);
  line_is_open = false;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
}

void wadg_show_progress(const char *activity, double fraction, double seconds_left) {
  static double last_shown;
  const bool on_terminal = isatty(STDERR_FILENO);
  const double now = wadg_seconds();
  if (last_shown == 0) last_shown = now;
  if (now - last_shown < (on_terminal ? 0.2 : 5)) return;
  last_shown = now;
  const long left = lround(fmin(seconds_left, 1e9));
  wadg_say("%s: %3.0f%%", activity, 100 * fraction);
  if (left >= 0) wadg_say(", %ld:%02ld:%02ld remaining", left / 3600, left / 60 % 60, left % 60);
  if (!on_terminal) wadg_say("\n");
  line_is_open = on_terminal;
}

wadg_status wadg_print_json(json_t *object, wadg_error *error) {
  WADG_SCOPED char *text = json_dumps(object, JSON_INDENT(2));
  json_decref(object);
  WADG_CHECK_MEMORY(text);
  if (wadg_rank() == 0) puts(text);
  return WADG_OK;
}

json_t *wadg_json_number(double value) { return isfinite(value) ? json_real(value) : json_null(); }

void wadg_print_note(void *user, const char *message) {
  (void)user;
  wadg_say("wadg: %s\n", message);
}

static void show_tuning(void *user, const wadg_candidate *candidate) {
  (void)user;
  static bool announced;
  if (!announced) wadg_say("Tuning the kernels for this device; the result is remembered\n");
  announced = true;
  if (candidate->rejection && strstr(candidate->rejection, "differs from the reference"))
    wadg_say("wadg: rejected %s: %s\n", candidate->parameters, candidate->rejection);
  wadg_show_progress("tuning", candidate->progress, -1);
}

void wadg_apply_choice(const wadg_device_choice *choice, wadg_method *method) {
  method->device = choice->device;
  method->device.note = wadg_print_note;
  method->parameters = choice->parameters;
  method->tune = (wadg_tune_options){.seconds = choice->no_tune      ? 0
                                                : choice->budget > 0 ? choice->budget
                                                                     : 15,
                                     .report = show_tuning};
}

void wadg_prefer_collocation(const wadg_mesh *mesh, wadg_method *method) {
  wadg_request *request = &method->request;
  const bool names_other_kernels =
      request->templates || (method->parameters && !strstr(method->parameters, "collocated"));
  request->collocated = mesh->shape == WADG_QUAD && strcmp(request->form, "strong-weak") == 0 &&
                        !method->exact_mass && !names_other_kernels;
}

wadg_status wadg_match_target(const char *target, wadg_device_choice *choice, wadg_error *error) {
  if (!target) return WADG_OK;
  const char *needed = strcmp(target, "c") == 0 ? "cpu" : target, *given = choice->device.backend;
  WADG_REQUIRE(!given || strcmp(given, "auto") == 0 || strcmp(given, needed) == 0, WADG_ERROR_USAGE,
               "kernels for the target %s need --backend %s, not %s", target, needed, given);
  choice->device.backend = needed;
  return WADG_OK;
}

static double dofs_of(const wadg_solver_info *info, const wadg_mesh *mesh, int element) {
  return (double)info->fields * wadg_space_size(wadg_element_shape(mesh, element), info->order);
}

double wadg_count_dofs(const wadg_solver *solver, const wadg_mesh *mesh) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  double dofs = 0;
  for (int e = 0; e < mesh->element_count; e++) dofs += dofs_of(info, mesh, e);
  return dofs;
}

double wadg_count_dof_stages(const wadg_solver *solver, const wadg_mesh *mesh) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  double dof_steps = 0;
  for (int e = 0; e < mesh->element_count; e++)
    dof_steps += dofs_of(info, mesh, e) * (1 << (info->levels - 1 - info->level_of[e]));
  return dof_steps * info->stages;
}

json_t *wadg_json_shapes(const wadg_mesh *mesh) {
  json_t *counts = json_object();
  for (int s = 0; s < wadg_shape_count(mesh); s++)
    json_object_set_new(counts, wadg_topology_of(wadg_shape_at(mesh, s))->name,
                        json_integer(wadg_count_elements(mesh, wadg_shape_at(mesh, s))));
  return counts;
}

wadg_status wadg_remark_on_mesh(const wadg_mesh *mesh, const int *is_wall, wadg_error *error) {
  for (const char *line = mesh->remarks; *line; line += strspn(line, "\n")) {
    const int length = (int)strcspn(line, "\n");
    wadg_say("wadg: %.*s\n", length, line);
    line += length;
  }
  char joints[sizeof mesh->warning];
  WADG_TRY(wadg_mesh_describe_contacts(mesh, is_wall, joints, sizeof joints, error));
  if (*joints) wadg_say("wadg: warning: %s\n", joints);
  return WADG_OK;
}

void wadg_describe_step_limit(const wadg_mesh *mesh, const wadg_step_limit *limit, char *text,
                              size_t size) {
  snprintf(text, size,
           "set by element %" PRId64
           ", near (%.7g, %.7g, %.7g): %.3g times shorter than the median element's",
           mesh->tags[limit->element], limit->position[0], limit->position[1], limit->position[2],
           limit->ratio);
}

json_t *wadg_json_step_limit(const wadg_mesh *mesh, const wadg_step_limit *limit) {
  return json_pack("{s:I, s:[f, f, f], s:o}", "element", (json_int_t)mesh->tags[limit->element],
                   "position", limit->position[0], limit->position[1], limit->position[2], "ratio",
                   wadg_json_number(limit->ratio));
}

void wadg_introduce(const wadg_solver *solver, const wadg_mesh *mesh, const wadg_request *request) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  char counts[64] = "";
  for (int s = 0; s < wadg_shape_count(mesh); s++)
    wadg_append(counts, sizeof counts, "%s%d %s", s ? " and " : "",
                wadg_count_elements(mesh, wadg_shape_at(mesh, s)),
                wadg_topology_of(wadg_shape_at(mesh, s))->name);
  wadg_say("Mesh: %s elements, %d of them curved\n", counts, mesh->curved_count);
  wadg_say("Method: %s, order %d, %s, %s, %.0f degrees of freedom\n", info->equation,
           request->order, request->form, request->precision, wadg_count_dofs(solver, mesh));
  wadg_say("Back end: %s on %s, %d rank%s, %s\n", info->device->backend, info->device->name,
           info->ranks, info->ranks == 1 ? "" : "s", info->parameters);
}
