/* The set "tensor" has the weights below. On a planar element of one material, each of its updates
   must multiply by them. It prints the sum of the errors. */
#include "tensor.h"

#include <math.h>
#include <stdio.h>

enum { SIZE = TENSOR_FIELDS_SIZE, LENGTH = TENSOR_LANES * SIZE };

int main(void) {
  const double q = 2, m = 3, n = -0.5, J = 3;
  const double inverse[4][4] = {{q, 0, 0, 0}, {0, m, n, 0}, {0, n, m, 0}, {0, 0, 0, q * m}};
  static double weights[TENSOR_LANES * TENSOR_WEIGHTS_SIZE],
      constant[TENSOR_LANES * TENSOR_CONSTANT_WEIGHTS_SIZE];
  static double rhs[LENGTH], weighed[LENGTH], scaled[LENGTH], fields[LENGTH];
  double jacobian[TENSOR_NQ], materials[3][TENSOR_NQ], total = 0;
  for (int p = 0; p < TENSOR_NQ; p++)
    jacobian[p] = J, materials[0][p] = q, materials[1][p] = m, materials[2][p] = n;
  tensor_weights(0, jacobian, materials[0], materials[1], materials[2], weights);
  tensor_constant_weights(0, J, q, m, n, constant);
  for (int i = 0; i < SIZE; i++) rhs[tensor_index(0, i, SIZE)] = sin(i + 1);
  if (tensor_inverse_mass(1, weights, rhs, weighed) ||
      tensor_update_constant(1, 0, 1, 1, constant, rhs, scaled, fields))
    return 1;
  for (int i = 0; i < SIZE; i++) {
    double expected = 0;
    for (int j = 0; j < 4; j++) expected += inverse[i % 4][j] * sin(i - i % 4 + j + 1) / J;
    total += fabs(weighed[tensor_index(0, i, SIZE)] - expected) +
             fabs(fields[tensor_index(0, i, SIZE)] - expected);
  }
  printf("%g\n", total);
  return 0;
}
