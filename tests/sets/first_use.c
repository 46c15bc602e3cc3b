/* A set computes its matrices on first use. Whichever function comes first in a process, and from
   however many threads, it must give what it gives later. */
#include "piola.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROOM = 1 << 14, FUNCTIONS = 10, THREADS = 4 };

static double in[ROOM];

typedef struct {
  int function;
  double out[ROOM];
} call;

static void *make(void *user) {
  call *self = user;
  double *out = self->out;
  const int one = 1;
  switch (self->function) {
  case 0:
    piola_basis(in, out);
    break;
  case 1:
    piola_position(in, in, out);
    break;
  case 2:
    piola_quadrature_positions(in, out);
    break;
  case 3:
    piola_curved_geometry(in, out, out + PIOLA_MAPPING_SIZE);
    break;
  case 4:
    piola_planar_geometry(in, out, out + PIOLA_MAPPING_SIZE);
    break;
  case 5:
    piola_from_nodal(0, in, in, out);
    break;
  case 6:
    piola_from_nodal_moments(0, in, in, out);
    break;
  case 7:
    piola_to_nodal(0, in, in, out);
    break;
  case 8:
    piola_evaluate(0, in, in, in, out);
    break;
  default:
    piola_reference(PIOLA_KERNEL_INVERSE_MASS, (void *[]){(void *)&one, in, in, out});
  }
  return NULL;
}

static int differs_at_first(int function) {
  static call first[THREADS], later;
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) {
    first[i].function = function;
    if (pthread_create(&threads[i], NULL, make, &first[i])) return 1;
  }
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  double modes[PIOLA_NP];
  piola_basis(in, modes);
  later.function = function;
  make(&later);
  int is_zero = 1;
  for (int k = 0; k < ROOM; k++) {
    is_zero &= later.out[k] == 0;
    for (int i = 0; i < THREADS; i++)
      if (first[i].out[k] != later.out[k]) return 1;
  }
  return is_zero;
}

int main(void) {
  for (int i = 0; i < ROOM; i++) in[i] = sin(1.0 + i * (double)i);
  for (int function = 0; function < FUNCTIONS; function++) {
    const pid_t child = fork();
    if (child == 0) _exit(differs_at_first(function));
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status) {
      fprintf(stderr, "function %d fails as the first\n", function);
      return 1;
    }
  }
  return 0;
}
