/* Static analysis of CUDA candidates: what the assembler reports, and the occupancy that follows.
 */
#include "device.h"
#include "nvrtc_compiler.h"

/* The limits of one multiprocessor. Each has 65,536 registers in four partitions. */
typedef struct {
  int architecture, warps, blocks, shared_kilobytes, reserved_bytes;
} multiprocessor;

static const multiprocessor known[] = {
    {70, 64, 32, 96, 0},     {75, 32, 16, 64, 0},      {80, 64, 32, 164, 1024},
    {86, 48, 16, 100, 1024}, {87, 48, 16, 164, 1024},  {89, 48, 24, 100, 1024},
    {90, 64, 32, 228, 1024}, {100, 64, 32, 228, 1024}, {120, 48, 24, 100, 1024}};

enum { MOST_THREADS = 1024 };

static int round_up(int value, int unit) { return (value + unit - 1) / unit * unit; }

static double occupancy(const multiprocessor *limits, const wadg_cost *cost) {
  const int warps = round_up(cost->threads, 32) / 32;
  const int shared =
      round_up(cost->shared_bytes + limits->reserved_bytes, limits->reserved_bytes ? 128 : 256);
  const int by_registers = 16384 / round_up(32 * WADG_MAX(cost->registers, 1), 256) * 4 / warps;
  const int by_shared = shared ? limits->shared_kilobytes * 1024 / shared : limits->blocks;
  const int blocks =
      WADG_MIN(WADG_MIN(limits->blocks, limits->warps / warps), WADG_MIN(by_registers, by_shared));
  return (double)(blocks * warps) / limits->warps;
}

static wadg_status read_usage(const char *log, const char *symbol, wadg_cost *cost,
                              wadg_error *error) {
  char heading[SYMBOL_SIZE + 32];
  snprintf(heading, sizeof heading, "Function properties for %s\n", symbol);
  const char *entry = strstr(log, heading), *used = entry ? strstr(entry, "Used ") : NULL;
  WADG_REQUIRE(used, WADG_ERROR_COMPILE, "NVRTC's log does not describe %s", symbol);
  /* The stack frame holds spills, and arrays that did not make it into registers. */
  entry += strlen(heading);
  cost->spill_bytes = (int)strtol(entry + strcspn(entry, "0123456789"), NULL, 10);
  cost->registers = (int)strtol(used + strlen("Used "), NULL, 10);
  return WADG_OK;
}

typedef struct {
  const wadg_set *set;
  const wadg_tune_options *options;
  const multiprocessor *limits;
  nvrtc_compiler compiler;
} analyst;

static void report(const analyst *self, configuration choice, int kernel,
                   wadg_candidate candidate) {
  char parameters[PARAMETERS_TEXT];
  choice.kernels = 1U << kernel;
  wadg_configuration_text(self->set, &choice, parameters);
  candidate.kernel = self->set->kernels[kernel].name;
  candidate.parameters = parameters;
  candidate.nanoseconds = -1;
  if (self->options->report) self->options->report(self->options->user, &candidate);
}

/* A block that no device can launch does not compile either. */
static wadg_status analyze_choice(const analyst *self, configuration launchable,
                                  wadg_error *error) {
  const wadg_set *set = self->set;
  const configuration *choice = &launchable;
  FOR_EACH_KERNEL (k, choice->kernels) {
    wadg_cost cost;
    WADG_TRY(wadg_configuration_cost(set, choice, k, &cost, error));
    if (cost.threads > MOST_THREADS) launchable.kernels &= ~(1U << k);
  }
  if (!choice->kernels) return WADG_OK;
  word_list options = {0};
  wadg_nvrtc_options(&self->compiler, set, choice, &options);
  wadg_add_word(&options, "--ptxas-options=-v");
  /* Where a driver is installed, a hit in its cache would leave the log empty. */
  if (self->compiler.major * 100 + self->compiler.minor >= 1209)
    wadg_add_word(&options, "--no-cache");
  WADG_SCOPED char *cubin = NULL;
  WADG_SCOPED char *log = NULL;
  size_t size = 0;
  WADG_TRY(wadg_nvrtc_compile(&self->compiler, set, &options, &cubin, &size, &log, error));
  WADG_REQUIRE(!strstr(log, "warning"), WADG_ERROR_COMPILE, "NVRTC warns:\n%s", log);
  const wadg_device device = {.max_threads = MOST_THREADS,
                              .max_shared_bytes = self->limits->shared_kilobytes * 1024 -
                                                  self->limits->reserved_bytes};
  FOR_EACH_KERNEL (k, choice->kernels) {
    char symbol[SYMBOL_SIZE];
    wadg_kernel_symbol(set, k, symbol);
    wadg_candidate candidate = {0};
    WADG_TRY(wadg_configuration_cost(set, choice, k, &candidate.cost, error));
    WADG_TRY(read_usage(log, symbol, &candidate.cost, error));
    candidate.cost.occupancy = occupancy(self->limits, &candidate.cost);
    wadg_error reason;
    if (candidate.cost.spill_bytes > 0) candidate.rejection = "it spills registers";
    if (wadg_check_limits(&device, "it", &candidate.cost, &reason) != WADG_OK)
      candidate.rejection = reason.message;
    report(self, *choice, k, candidate);
  }
  return WADG_OK;
}

static wadg_status analyze_blocks(const analyst *self, configuration base, wadg_error *error) {
  WADG_TRY(analyze_choice(self, base, error));
  for (int rank = 0; !self->options->defaults_only && rank < MAX_VALUES; rank++)
    WADG_TRY(analyze_choice(self, wadg_configuration_round(self->set, base, rank), error));
  return WADG_OK;
}

/* The tuner's candidates: the defaults, then each other value of each set-wide parameter. The
   first parameter is the variant. */
static wadg_status analyze_all(const analyst *self, configuration base, wadg_error *error) {
  WADG_TRY(analyze_blocks(self, base, error));
  for (int p = 0; p < (self->options->defaults_only ? 1 : self->set->parameter_count); p++) {
    const parameter_info *parameter = &self->set->parameters[p];
    for (int i = 0; parameter->kernel < 0 && i < parameter->count; i++) {
      configuration choice = base;
      choice.values[p] = parameter->values[i];
      if (choice.values[p] != base.values[p]) WADG_TRY(analyze_blocks(self, choice, error));
    }
  }
  return WADG_OK;
}

wadg_status wadg_analyze(const wadg_set *set, const char *architecture,
                         const wadg_tune_options *options, wadg_error *error) {
  enum { NEWEST_NVRTC = 13 };
  const wadg_tune_options defaults = {0};
  WADG_CHECK_INPUT(strcmp(set->target, "cuda") == 0,
                   "static analysis needs a CUDA set, and %s is for %s", set->name, set->target);
  char names[128] = "";
  for (int i = 0; i < WADG_COUNT(known); i++)
    wadg_append(names, sizeof names, "%ssm_%d", i ? "|" : "", known[i].architecture);
  int index = 0;
  WADG_TRY(wadg_choose("the architecture", architecture, names, &index, error));
  analyst self = {set, options ? options : &defaults, &known[index], {0}};
  configuration base;
  WADG_TRY(wadg_configure(set, self.options->kernels, NULL, &base, error));
  WADG_TRY(wadg_nvrtc_open(&self.compiler, self.limits->architecture, NEWEST_NVRTC, error));
  const wadg_status status =
      self.compiler.gives_ptx
          ? WADG_FAILURE(WADG_ERROR_COMPILE, "NVRTC %d.%d cannot assemble for %s",
                         self.compiler.major, self.compiler.minor, architecture)
          : analyze_all(&self, base, error);
  wadg_nvrtc_close(&self.compiler);
  return status;
}
