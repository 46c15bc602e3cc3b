"""Times cubes that are placed automatically, beside the last release's simplices and beside Devito."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from finite_differences import TETRAHEDRAL_RELEASE, rounded, time_to
from report import BUILD, ROOT, run_json, table
from stepping import build_release, seconds
from timing import Bench
from wave_runs import is_installed, run_script

MODELS = {"hall": "bench/cases", "sphere": "bench/cases", "room": "examples/cases"}
QUICK_OPTIONS = ("--order", 1)
REFERENCE_ORDER, HALL_ORDERS, TARGETS = 8, (3, 4, 5), (3e-2, 1e-2, 3e-3)
# The fields of devito_hall.py's Settings: the quickest found at each resolution.
DEVITO_SETTINGS = [(6, 4, 0.6, 0.46), (8, 6, 0.6, 0.46), (10, 6, 0.6, 0.46), (14, 6, 0.6, 0.46), (18, 6, 0.6, 0.46)]


def solve(bench: Bench, name: str, is_mixed: bool, *options: object) -> Any:
    """A quick run has no release to compare with, and takes this build's simplices for it."""
    tree = ROOT if is_mixed or bench.quick else build_release(TETRAHEDRAL_RELEASE)
    program = BUILD / "bin/wadg" if tree == ROOT else tree / "build/bin/wadg"
    case, script = (ROOT / f"{MODELS[name]}/{name}.{ending}" for ending in ("lua", "geo"))
    if (tree / case.relative_to(ROOT)).exists():
        case = tree / case.relative_to(ROOT)
    options += ("--element", "mixed" if is_mixed else "tet", *(QUICK_OPTIONS if bench.quick else ()))
    with tempfile.TemporaryDirectory() as folder:
        run = run_json(
            [program, "run", case, "--mesh", script, "--fast", *bench.one_core, *options, "--out", folder, "--json"]
        )
        heading, *rows = Path(folder, "receivers.csv").read_text().splitlines()
    fields = 6 if run["equation"] == "maxwell" else 4
    values = np.loadtxt(rows, delimiter=",")[:, 1:].reshape(len(rows), -1, fields)
    return {**run, "seconds": seconds(run), "records": values[:, :, : 3 if fields == 6 else 1]}


def difference(records: Any, reference: Any) -> float:
    """The worst receiver's, in p or E, in the L2 norm. Both are [time, receiver, field]."""
    miss, size = (np.sqrt(np.sum(each**2, axis=(0, 2))) for each in (records - reference, reference))
    return float(np.max(miss / size))


def beside_release(bench: Bench) -> str:
    rows = []
    for name in ("room",) if bench.quick else MODELS:
        sample = ("--sample", 1e-4) if name == "room" else ()
        jobs = {is_mixed: partial(solve, bench, name, is_mixed, *sample) for is_mixed in (False, True)}
        jobs[True]()  # tunes, which is no part of the set-up in the table
        found = bench.best(jobs, seconds, once_above=20)
        old, new = found[False], found[True]
        rows.append(
            [
                f"`{name}`",
                new["order"],
                f"{old['elements']:,}",
                " + ".join(f"{new['shapes'].get(shape, 0):,}" for shape in ("hex", "tet")),
                *(f"{seconds(each):.3g}" for each in (old, new)),
                f"**{seconds(old) / seconds(new):.1f}**",
                f"{new['seconds_setup']:.2g}",
                f"{difference(new['records'], old['records']):.2%}",
            ]
        )
    heading = ["Model", "N", "Tetrahedra", "Cubes + tetrahedra", f"{TETRAHEDRAL_RELEASE}, s", "Mixed, s"]
    return table([*heading, "Times sooner", "Set-up, s", "Records differ by"], rows)


def run_devito(settings: tuple[Any, ...]) -> Any:
    run = run_script("Devito", "devito_hall.py", *settings)
    return {**run, "records": np.array(run["records"])[:, :, None]}


def beside_devito(bench: Bench) -> str:
    if not is_installed("Devito"):
        print("SKIPPED: Devito is not installed", file=sys.stderr)
        return "Devito is not installed, so the hall was not run beside it."
    reference = solve(bench, "hall", True, "--order", REFERENCE_ORDER, "--no-tune")["records"]
    jobs: dict[Any, Any] = {("wadg", (N,)): partial(solve, bench, "hall", True, "--order", N) for N in HALL_ORDERS}
    jobs |= {("Devito", each): partial(run_devito, each) for each in DEVITO_SETTINGS[: 1 if bench.quick else None]}
    curves: dict[str, list[Any]] = {"wadg": [], "Devito": []}
    for (code, _), run in bench.best(jobs, lambda run: float(run["seconds"]), once_above=3).items():
        curves[code].append({**run, "error": difference(run["records"], reference)})
    rows = []
    for target in TARGETS:
        (ours, our_star), (theirs, their_star) = (time_to(curve, target) for curve in curves.values())
        cells = [
            rounded(time) + star if np.isfinite(time) else "" for time, star in ((ours, our_star), (theirs, their_star))
        ]
        ratio = max(ours, theirs) / min(ours, theirs)
        winner = f"{'wadg' if ours < theirs else 'Devito'}, {rounded(ratio)} times{our_star or their_star}"
        rows.append([f"{target:.1%}", *cells, winner if np.isfinite(ratio) else ""])
    runs = (
        f"{code}: " + ", ".join(f"{run['error']:.2%} in {rounded(run['seconds'])} s" for run in curve)
        for code, curve in curves.items()
    )
    return (
        table(["Error in the hall", "wadg, s", "Devito, s", "Quicker"], rows)
        + "\n\nThe runs were "
        + ". ".join(runs)
        + "."
    )


def mixed_meshes(bench: Bench, _folder: Path) -> dict[str, str]:
    return {"mixed-meshes": beside_release(bench), "hall": beside_devito(bench)}
