/* wadg tune, and wadg devices */
#include "commands.h"

static void print_timed(void *user, const wadg_candidate *candidate) {
  (void)user;
  wadg_say("[%3.0f%%] %-22s %-52s ", 100 * candidate->progress, candidate->kernel,
           candidate->parameters);
  if (candidate->rejection)
    wadg_say("rejected: %s\n", candidate->rejection);
  else
    wadg_say("%9.1f ns per element\n", candidate->nanoseconds);
}

static void print_analysed(void *user, const wadg_candidate *candidate) {
  const wadg_cost *cost = &candidate->cost;
  bool *has_heading = user;
  if (!*has_heading)
    printf("%-22s %7s %9s %6s %7s %9s %8s %7s  %s\n", "kernel", "threads", "registers", "spills",
           "shared", "occupancy", "flops", "bytes", "parameters");
  *has_heading = true;
  printf("%-22s %7d %9d %6d %7d %8.0f%% %8d %7d  %s%s%s\n", candidate->kernel, cost->threads,
         cost->registers, cost->spill_bytes, cost->shared_bytes, 100 * cost->occupancy, cost->flops,
         cost->bytes, candidate->parameters, candidate->rejection ? "  dropped: " : "",
         candidate->rejection ? candidate->rejection : "");
}

static wadg_status obtain_set(const char *folder, const wadg_request *request, wadg_set **set,
                              wadg_error *error) {
  if (folder) return wadg_set_load(folder, set, error);
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources sources = {0};
  WADG_TRY(wadg_generate(request, &sources, error));
  return wadg_set_create(sources.count, sources.files, set, error);
}

wadg_status wadg_find_usual_shape(const char *equation, int *shape, wadg_error *error) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  WADG_TRY(obtain_set(
      NULL, &(wadg_request){.order = 1, .form = "strong-weak", .equation = equation}, &set, error));
  *shape = wadg_set_constant(set, "DIMENSION") == 2 ? WADG_TRI : WADG_TET;
  return WADG_OK;
}

typedef struct {
  wadg_request request;
  wadg_device_choice choice;
  const char *folder, *architecture, *only;
  bool under_integrate, any_tau, upwind, collocated, anisotropic, write, defaults_only;
} tune_request;

static wadg_status analyse(tune_request *asked, wadg_error *error) {
  WADG_REQUIRE(!asked->write, WADG_ERROR_USAGE,
               "--arch times nothing, so it has no winners to --write");
  WADG_TRY(wadg_match_target("cuda", &asked->choice, error));
  if (!asked->request.target) asked->request.target = "cuda";
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  WADG_TRY(obtain_set(asked->folder, &asked->request, &set, error));
  bool has_heading = false;
  const wadg_tune_options options = {.kernels = asked->only,
                                     .defaults_only = asked->defaults_only,
                                     .report = print_analysed,
                                     .user = &has_heading};
  WADG_TRY(wadg_analyze(set, asked->architecture, &options, error));
  printf("Static analysis of %s for %s: nothing ran on a GPU.\nSpills and shared memory are in "
         "bytes; flops and bytes are per element.\n",
         wadg_set_name(set), asked->architecture);
  return WADG_OK;
}

/* Whether a GPU can run the set that would be tuned. */
static wadg_status try_device(void *user, wadg_device *device, wadg_error *error) {
  wadg_request request = *(const wadg_request *)user;
  request.target = wadg_device_describe(device)->target;
  request.note = NULL;
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  WADG_TRY(obtain_set(NULL, &request, &set, error));
  return wadg_program_create(device, set, wadg_set_kernel(set, 0), "", &program, error);
}

static wadg_status tune(tune_request *asked, wadg_tune_result *result, wadg_error *error) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  if (asked->folder) WADG_TRY(obtain_set(asked->folder, NULL, &set, error));
  WADG_TRY(
      wadg_match_target(set ? wadg_set_target(set) : asked->request.target, &asked->choice, error));
  wadg_method method = {0};
  wadg_apply_choice(&asked->choice, &method);
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = NULL;
  WADG_TRY(wadg_device_choose(&method.device, 0, try_device, &asked->request, &device, error));
  const wadg_device_info *info = wadg_device_describe(device);
  asked->request.target = info->target;
  if (!asked->request.lane_bytes) asked->request.lane_bytes = info->lane_bytes;
  if (!set) WADG_TRY(obtain_set(NULL, &asked->request, &set, error));
  wadg_say("Tuning %s with the %s back end on %s\n", wadg_set_name(set), info->backend, info->name);
  const wadg_tune_options options = {.kernels = asked->only,
                                     .seconds = asked->choice.budget,
                                     .retune = true,
                                     .report = print_timed};
  WADG_TRY(wadg_tune(device, set, &options, result, error));
  return asked->write ? wadg_set_write_defaults(asked->folder, result->parameters, error) : WADG_OK;
}

static wadg_status serve_one(tune_request *asked, wadg_error *error) {
  if (asked->architecture) return analyse(asked, error);
  wadg_tune_result result;
  WADG_TRY(tune(asked, &result, error));
  puts(result.parameters);
  return WADG_OK;
}

/* The two sets of a mixed mesh. The cubes that wadg places are planar. */
static wadg_status serve_mixed(const tune_request *asked, wadg_error *error) {
  int simplex = WADG_TET;
  WADG_TRY(wadg_find_usual_shape(asked->request.equation, &simplex, error));
  tune_request cubes = *asked, simplices = *asked;
  cubes.request.element = simplex == WADG_TET ? "hex" : "quad", cubes.request.collocated = true;
  if (!cubes.request.geometry) cubes.request.geometry = "planar";
  simplices.request.element = wadg_topology_of(simplex)->name, simplices.request.collocated = false;
  if (asked->architecture) {
    WADG_TRY(analyse(&cubes, error));
    return analyse(&simplices, error);
  }
  cubes.choice.budget = simplices.choice.budget =
      asked->choice.budget > 0 ? asked->choice.budget / 2 : 15;
  wadg_tune_result of_cubes, of_simplices;
  WADG_TRY(tune(&cubes, &of_cubes, error));
  WADG_TRY(tune(&simplices, &of_simplices, error));
  printf("%s:%s,%s:%s\n", cubes.request.element, of_cubes.parameters, simplices.request.element,
         of_simplices.parameters);
  return WADG_OK;
}

wadg_status wadg_tune_command(int count, char **words, wadg_error *error) {
  tune_request asked = {0};
  const wadg_option options[] = {
      WADG_REQUEST_OPTIONS(asked.request, asked.under_integrate, asked.anisotropic),
      WADG_SET_OPTIONS(asked.request, asked.any_tau, asked.upwind, asked.collocated),
      WADG_MIXED_ELEMENT_OPTION(asked.request),
      WADG_DEVICE_OPTIONS(asked.choice),
      {"--kernels", .text = &asked.folder},
      {"--only", .text = &asked.only},
      {"--write", .flag = &asked.write},
      {"--arch", .text = &asked.architecture},
      {"--defaults", .flag = &asked.defaults_only}};
  WADG_TRY(wadg_parse_options(count, words, options, WADG_COUNT(options), NULL, error));
  wadg_request *request = &asked.request;
  WADG_REQUIRE(asked.folder || !asked.write, WADG_ERROR_USAGE, "--write needs --kernels DIR");
  WADG_REQUIRE(asked.architecture || !asked.defaults_only, WADG_ERROR_USAGE,
               "--defaults needs --arch");
  WADG_REQUIRE(!asked.folder ||
                   !(request->order || request->form || request->element || request->precision ||
                     request->geometry || request->geometry_order || request->prefix ||
                     request->templates || request->lane_bytes || asked.under_integrate ||
                     asked.any_tau || asked.upwind || asked.collocated || request->equation ||
                     asked.anisotropic),
               WADG_ERROR_USAGE, "give either --kernels DIR or the generator's options");
  request->under_integrate = asked.under_integrate;
  request->any_tau = asked.any_tau, request->upwind = asked.upwind,
  request->collocated = asked.collocated;
  request->anisotropic = asked.anisotropic;
  request->note = wadg_print_note;
  if (!request->order) request->order = WADG_DEFAULT_ORDER;
  if (!request->form) request->form = "strong-weak";
  return request->element && strcmp(request->element, "mixed") == 0 ? serve_mixed(&asked, error)
                                                                    : serve_one(&asked, error);
}

wadg_status wadg_devices_command(int count, char **words, wadg_error *error) {
  static const char *const backends[] = {"cpu", "cuda", "opencl", "auto"};
  WADG_TRY(wadg_parse_options(count, words, NULL, 0, NULL, error));
  for (int b = 0; b < WADG_COUNT(backends); b++)
    for (int index = 0;; index++) {
      WADG_CLEANUP(wadg_device_destroy) wadg_device *device = NULL;
      wadg_error reason;
      if (wadg_device_open(&(wadg_device_options){.backend = backends[b], .index = index}, &device,
                           &reason) != WADG_OK) {
        if (index == 0) printf("%-6s    unavailable: %s\n", backends[b], reason.message);
        break;
      }
      const wadg_device_info *info = wadg_device_describe(device);
      if (strcmp(backends[b], "auto") == 0) {
        printf("auto      takes %s\n", info->backend);
        break;
      }
      printf("%-6s %d  %s (%s)\n", info->backend, index, info->name,
             info->is_gpu ? "GPU" : "not a GPU");
    }
  return WADG_OK;
}
