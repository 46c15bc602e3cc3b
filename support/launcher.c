/* What a parallel launcher has told this process through its environment. */
#include "support.h"

/* The innermost launcher comes first, since mpirun starts its own daemons through srun. A batch
   script has SLURM_NTASKS too, but is one process. */
static const struct {
  const char *variable, *launcher;
  int alone; /* the value for a single process: 1 for a count, 0 for a rank */
  bool offers_mpi;
} signs[] = {
    {"OMPI_COMM_WORLD_SIZE", "mpirun", 1, true}, {"MV2_COMM_WORLD_SIZE", "mpirun", 1, true},
    {"PMI_SIZE", "the launcher", 1, true},       {"SLURM_STEP_NUM_TASKS", "srun", 1, false},
    {"PMIX_RANK", "the launcher", 0, true},      {"PMI_RANK", "the launcher", 0, true},
    {"SLURM_PROCID", "srun", 0, false},          {"PALS_RANKID", "mpiexec", 0, false},
    {"ALPS_APP_PE", "aprun", 0, false}};

static long number_in(const char *variable) {
  const char *text = getenv(variable);
  return text ? strtol(text, NULL, 10) : 0;
}

bool wadg_launcher_offers_mpi(void) {
  for (int i = 0; i < WADG_COUNT(signs); i++)
    if (signs[i].offers_mpi && getenv(signs[i].variable)) return true;
  return false;
}

/* Only the first task of srun --pty has the terminal, so what is typed there runs once. */
static bool is_typed_under_srun(void) {
  return getenv("SLURM_PTY_PORT") && number_in("SLURM_PROCID") == 0 && !wadg_launcher_offers_mpi();
}

wadg_status wadg_check_alone(const char *cause, wadg_error *error) {
  if (is_typed_under_srun()) return WADG_OK;
  for (int i = 0; i < WADG_COUNT(signs); i++) {
    const char *variable = signs[i].variable;
    WADG_REQUIRE(number_in(variable) <= signs[i].alone, WADG_ERROR_UNAVAILABLE,
                 "%s started several processes, and each would solve alone: %s. For runs that "
                 "are meant to be separate, set %s=%d",
                 signs[i].launcher, cause, variable, signs[i].alone);
    if (signs[i].alone == 1 && getenv(variable)) break;
  }
  return WADG_OK;
}
