/* Stands in for your own mesh reader. It reads ball.msh, which has cubic tetrahedra in Gmsh's
 * format 2.2. */
#ifndef BALL_H
#define BALL_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 2000, MOST_ELEMENTS = 400, ELEMENT_NODES = 20 };
typedef struct {
  int node_count, element_count;
  double coordinates[MOST_NODES * 3];
  int elements[MOST_ELEMENTS * ELEMENT_NODES]; /* Gmsh counts from 1 */
} ball;

static double next_number(FILE *file) {
  char word[64] = "";
  return fscanf(file, "%63s", word) == 1 ? strtod(word, NULL) : 0;
}

static int count_in(FILE *file, const char *section, int most) {
  char word[64] = "";
  while (file && strcmp(word, section) != 0 && fscanf(file, "%63s", word) == 1) continue;
  const double count = file ? next_number(file) : 0;
  if (count >= 1 && count <= most) return (int)count;
  fprintf(stderr, "cannot read the mesh's %s\n", section);
  exit(1);
}

static void read_ball(const char *path, ball *mesh) {
  FILE *file = fopen(path, "r");
  mesh->node_count = count_in(file, "$Nodes", MOST_NODES);
  for (int i = 0; i < mesh->node_count * 3; i++) {
    if (i % 3 == 0) next_number(file); /* its tag */
    mesh->coordinates[i] = next_number(file);
  }
  mesh->element_count = count_in(file, "$Elements", MOST_ELEMENTS);
  for (int i = 0; i < mesh->element_count * ELEMENT_NODES; i++) {
    for (int k = 0; i % ELEMENT_NODES == 0 && k < 5; k++) next_number(file); /* its type and tags */
    mesh->elements[i] = (int)next_number(file);
  }
  fclose(file);
}

/* The lowest mode of the unit ball, with p = 0 on its wall. */
static double ball_mode(const double *x, double t) {
  const double pi = acos(-1.0), r = sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) + 1e-30;
  return sin(pi * r) / (pi * r) * cos(pi * t);
}

#endif
