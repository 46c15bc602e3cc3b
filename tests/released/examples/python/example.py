"""Generated kernels through ctypes: a standing wave on four curved quadrilaterals.

It needs NumPy, a C compiler, and wadggen on the PATH.
"""

import ctypes
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

RK_A = [0, -0.417890474499852, -1.192151694642677, -1.697784692471528, -1.514183444257156]
RK_B = [0.149659021999229, 0.379210312999627, 0.822955029386982, 0.699450455949122, 0.153057247968152]
COUNT, STEPS, DT = 4, 100, 0.002

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    options = "--order 7 --form strong-weak --element quad --target c --precision f64 --prefix wave"
    subprocess.run(["wadggen", *options.split(), "--npy", "--out", folder], check=True)
    flags = "-O2 -ffp-contract=fast -fno-math-errno -fPIC -shared wave.c wave_host.c -lm -o wave.so"
    subprocess.run(["cc", *flags.split()], cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "wave.so"))
    sizes = json.loads((folder / "manifest.json").read_text())["constants"]
    nodes = np.load(folder / "operators/nodes.npy")  # also the geometry's, since M = N


def call(function: str, *arguments: int | float | np.ndarray) -> int:
    """Passes ints as int, floats as double, and contiguous arrays by address."""
    converted = [
        a.ctypes.data_as(ctypes.c_void_p)
        if isinstance(a, np.ndarray)
        else ctypes.c_double(a)
        if isinstance(a, float)
        else a
        for a in arguments
    ]
    return int(getattr(library, "wave_" + function)(*converted))


def zeros(size: str) -> np.ndarray:
    blocks = -(-COUNT // sizes["LANES"])
    return np.zeros(blocks * sizes["LANES"] * sizes[size + "_SIZE"])


metric, normals, weights = zeros("CURVED_METRIC"), zeros("CURVED_NORMALS"), zeros("WEIGHTS")
coefficients, fields, residual = zeros("COEFFICIENTS"), zeros("FIELDS"), zeros("FIELDS")
traces, new_traces = zeros("TRACES"), zeros("TRACES")
vertices = np.array([[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6], [4, 5, 8, 7]], dtype=np.intc)
neighbors = np.zeros((COUNT, 4), dtype=np.intc)
assert call("connect", COUNT, vertices, neighbors) == 0

shapes = []
nodal = np.zeros((sizes["FIELDS"], sizes["NP"]))
for e in range(COUNT):
    x = np.ascontiguousarray((nodes + 1) / 4 + np.array([e % 2, e // 2]) / 2)
    x[:, 0] += 0.05 * np.sin(np.pi * x[:, 0]) * np.cos(2 * x[:, 1])
    jacobian, ones = np.zeros(sizes["NQ"]), np.ones(sizes["NQ"])
    assert call("curved_geometry", e, x, metric, normals, jacobian) == 0
    call("weights", e, jacobian, ones, ones, weights)
    for face in range(4):
        call("face_coefficients", e, face, 1.0, float(neighbors[e, face] >= 0), 1.0, coefficients)
    shapes.append(np.prod(np.sin(np.pi * x), axis=1))
    nodal[0] = shapes[e]
    call("from_nodal", e, nodal, fields)

call("trace_curved", COUNT, 0, normals, fields, traces)
for _ in range(STEPS):
    for a, b in zip(RK_A, RK_B, strict=True):
        mesh = (metric, normals, coefficients, neighbors, weights)
        call("stage_curved", COUNT, 0, float(a), b, DT, *mesh, traces, residual, fields, new_traces)
        traces, new_traces = new_traces, traces

errors = []
for e in range(COUNT):
    call("to_nodal", e, fields, nodal)
    errors.append(nodal[0] - shapes[e] * np.cos(np.pi * np.sqrt(2) * STEPS * DT))
print(f"largest error in p: {np.abs(errors).max():.2e}")
sys.exit(0 if np.abs(errors).max() < 1e-5 else 1)
