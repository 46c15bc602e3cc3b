"""Times a shot from a kernel set's Python module beside the same from the solver."""

import importlib
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from report import BUILD, ROOT, table, wadg
from stepping import quietly
from timing import Bench

SOURCE, RECEIVERS, END, SAMPLE = (1.4, 1.5, 1.5), [(4.5, 2.5, 1.2), (2.0, 3.0, 2.0)], 0.03, 1e-4
CASE = """
local function signal(t) local s = (math.pi * 170 * (t - 0.009)) ^ 2 return (1 - 2 * s) * math.exp(-s) end
return { order = %d, end_time = %g, materials = { default = { rho = 1.2, c = 343 } }, walls = { default = "rigid" },
  sources = { { position = { %g, %g, %g }, signal = signal } }, output = { sample = %g },
  receivers = { { position = { %g, %g, %g } }, { position = { %g, %g, %g } } } }
"""


def ricker(t: float) -> float:
    squared = (np.pi * 170 * (t - 0.009)) ** 2
    return float((1 - 2 * squared) * np.exp(-squared))


def read_mesh(path: Path) -> tuple[Any, Any]:
    import gmsh

    gmsh.initialize(["gmsh", "-v", "0"])
    gmsh.open(str(path))
    gmsh.model.mesh.renumberNodes()
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, (elements,), (nodes,) = gmsh.model.mesh.getElements(3)
    gmsh.finalize()
    return coordinates.reshape(-1, 3)[np.argsort(tags)], nodes.reshape(len(elements), -1) - 1


def compile_set(folder: Path, order: int) -> Any:
    options = ("--order", order, "--geometry-order", 4, "--form", "piola", "--target", "c", "--bindings", "python")
    quietly(BUILD / "bin/wadggen", *options, "--prefix", "shot_kernels", "--out", folder)
    quietly(sys.executable, folder / "shot_kernels.py")
    sys.path.insert(0, str(folder))
    return importlib.import_module("shot_kernels")


def from_set(kernels: Any, mesh: tuple[Any, Any]) -> Any:
    start = time.perf_counter()
    one_thread = np.ones(1, np.intc)
    domain = kernels.Domain(*mesh, {"rho": 1.2, "c": 343}, wall="rigid", stepping="fast", context=one_thread)
    domain.add_source(SOURCE, ricker)
    domain.add_receivers(RECEIVERS)
    domain.run(0)  # places the points, and finds the step
    ready = time.perf_counter()
    records = domain.run(END, sample=SAMPLE)
    return {"seconds_setup": ready - start, "seconds_stepping": time.perf_counter() - ready, "records": records}


def shot(bench: Bench, _folder: Path) -> dict[str, str]:
    order = 1 if bench.quick else 4
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        mesh, case = folder / "room.msh", folder / "shot.lua"
        quietly("gmsh", "-3", ROOT / "examples/cases/room.geo", "-o", mesh)
        case.write_text(CASE % (order, END, *SOURCE, SAMPLE, *RECEIVERS[0], *RECEIVERS[1]))
        jobs = {
            "`wadg run --fast`, tuned": partial(wadg, "run", case, "--mesh", mesh, "--fast", *bench.one_core),
            "`Domain` in Python, untuned": partial(from_set, compile_set(folder / "set", order), read_mesh(mesh)),
        }
        found = bench.best(jobs, lambda run: float(run["seconds_stepping"]), rounds=5)
        expected = np.loadtxt(folder / "shot-out/receivers.csv", delimiter=",", skiprows=1)[:, 1::4]
    solver, domain = found.values()
    gap = np.abs(domain["records"][..., 0] - expected).max() / np.abs(expected).max()
    rows = [
        [
            name,
            f"{run['seconds_stepping']:.3g}",
            f"{run['seconds_stepping'] / solver['seconds_stepping']:.2f}",
            f"{run['seconds_setup']:.2g}",
        ]
        for name, run in found.items()
    ]
    heading = ["From", "Stepping, s", "Ratio", "Set-up, s"]
    return {"shot": f"{table(heading, rows)}\n\nThe pressures differ by at most {gap:.1e} of their peak."}
