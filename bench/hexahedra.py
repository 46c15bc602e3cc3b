"""Times stages on hexahedra: cubes in and out of the caches, and curved ones beside curved tetrahedra."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from report import table, wadg
from timing import FORMS, Bench, speed

CLASSIC_STAGES = 5
CACHED_CELLS = 4  # along an edge
CACHED_WORK = 3e8  # DOFs times stages in a run
UNCACHED_DOFS = 12e6
CASE = """
local function wave(x, y, z) return math.sin(math.pi * x) * math.sin(math.pi * y) * math.sin(math.pi * z) end
local function ripple(x, y, z) return 1 + 0.1 * math.sin(3 * x + 2 * y + z) end
return { domain = "box", element = "hex", fast = true, stepping = "classic", %s }
"""


class Model(NamedTuple):
    fields: int
    form: str  # the one that --fast takes
    options: tuple[str, ...]  # for `wadg bench`
    keys: str  # the same for a case


MODELS = {
    "Acoustics": Model(4, "piola", (), "initial = { p = wave }"),
    "Elasticity": Model(9, "strong-weak", ("--equation", "elastic"), 'equation = "elastic", initial = { vx = wave }'),
    "Maxwell": Model(6, "piola", ("--equation", "maxwell"), 'equation = "maxwell", initial = { Ex = wave }'),
    "Acoustics, varying material": Model(
        4, "piola", ("--varying",), "initial = { p = wave }, materials = { default = { rho = ripple, c = ripple } }"
    ),
}


def in_cache(bench: Bench, model: Model, order: int, threads: int = 1) -> float:
    """From a whole run, because `wadg bench` empties the caches between steps when it measures the bandwidth."""
    step_work = CLASSIC_STAGES * model.fields * (CACHED_CELLS * (order + 1)) ** 3
    steps = 3 if bench.quick else round(CACHED_WORK / step_work)
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "cubes.lua")
        case.write_text(CASE % model.keys)
        size = ("--order", order, "--size", 1 / CACHED_CELLS, "--steps", steps)
        run = wadg("run", case, *bench.one_core, "--threads", threads, *size)
    return float(1e9 * run["seconds_stepping"] / (run["steps"] * CLASSIC_STAGES * run["dofs"]))


def stage_of(bench: Bench, model: Model, order: int, form: str, *options: object, dofs: float = UNCACHED_DOFS) -> Any:
    elements = 8 if bench.quick else max(1, round(dofs / (model.fields * (order + 1) ** 3)))
    return bench.stage(order, form, "--element", "hex", "--elements", elements, *model.options, *options)


def resident_bytes(run: Any) -> float:
    return float(run["bytes_per_element"] * run["elements"])


def cubes(bench: Bench) -> str:
    orders, shared_orders = ((2,), (2,)) if bench.quick else (range(4, 9), (5, 7))
    cases = [(name, N) for name in MODELS for N in (orders if name == "Acoustics" else shared_orders)]
    acoustics, order = MODELS["Acoustics"], shared_orders[-1]

    def on_cubes(model: Model, order: int, **size: float) -> Any:
        return stage_of(bench, model, order, model.form, "--geometry", "planar", **size)

    jobs = {(name, N): partial(in_cache, bench, MODELS[name], N) for name, N in cases}
    jobs["two threads", order] = partial(in_cache, bench, acoustics, order, threads=2)
    cached = bench.best(jobs, float, rounds=5)
    uncached = bench.best({(name, N): partial(on_cubes, MODELS[name], N) for name, N in cases})
    empty = resident_bytes(on_cubes(acoustics, orders[0], dofs=0))

    rows = []
    for name, N in cases:
        run, usual = uncached[name, N], ("Acoustics", N)
        times = ((cached[name, N], cached[usual]), (speed(run), speed(uncached[usual])))
        cells = (f"{own:.2f}" + ("" if name == "Acoustics" else f" ({own / other:.2f})") for own, other in times)
        rows.append([name, N, *cells, f"{(resident_bytes(run) - empty) / run['dofs']:.1f}"])
    gain = cached["Acoustics", order] / cached["two threads", order]
    return (
        f"{table(['On cubes', 'N', 'In cache', 'Out of cache', 'Bytes per DOF'], rows)}\n\n"
        f"Measured on {run['device']}. In cache at N = {order}, two threads are {gain:.2f} times as quick as one."
    )


def curved(bench: Bench) -> str:
    order, jobs = bench.orders[-1], {}
    for form in FORMS:
        jobs["hex", form] = partial(stage_of, bench, MODELS["Acoustics"], order, form)
        jobs["tet", form] = partial(bench.stage, order, form)
    found = bench.best(jobs)
    rows = []
    for form, name in FORMS.items():
        hexahedra, tetrahedra = speed(found["hex", form]), speed(found["tet", form])
        rows.append([name, f"{hexahedra:.2f}", f"{tetrahedra:.2f}", f"{hexahedra / tetrahedra:.2f}"])
    return table([f"Curved, N = {order}, out of cache", "Hexahedra", "Tetrahedra", "Ratio"], rows)


def hexahedra(bench: Bench, _folder: Path) -> dict[str, str]:
    return {"hexahedra": f"{cubes(bench)}\n\n{curved(bench)}"}
