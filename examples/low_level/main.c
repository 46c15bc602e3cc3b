/* The kernels on arrays of your own, which cube.h fills element by element. */
#include "../common/cube.h"

int main(void) {
  static cube mesh;
  if (cube_create(&mesh) != 0) return 1;
  wave_real **a = mesh.arrays, *traces[2] = {a[TRACES], a[NEW_TRACES]};
  int failed = wave_trace_curved(COUNT, 0, a[NORMALS], a[FIELDS], traces[0]);
  for (int i = 0; !failed && i < STEPS * STAGES; i++)
    failed = wave_stage_curved(COUNT, 0, (wave_real)wave_rk_classic[i % STAGES][0],
                               (wave_real)wave_rk_classic[i % STAGES][1], (wave_real)DT, a[METRIC],
                               a[NORMALS], a[COEFFICIENTS], mesh.neighbors, a[WEIGHTS],
                               traces[i % 2], a[RESIDUAL], a[FIELDS], traces[1 - i % 2]);
  return cube_finish(&mesh) || failed;
}
