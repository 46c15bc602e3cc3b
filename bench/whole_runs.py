"""Times what a whole run adds to its stages: sources, receivers and output."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from report import ROOT, table, wadg
from timing import Bench

POINTS = """
local sources, receivers = {}, {}
local function anywhere() return { math.random(), math.random(), math.random() } end
for i = 1, %d do sources[i] = { position = anywhere(), ricker = { frequency = 2, delay = 1e-5 * i } } end
for i = 1, %d do receivers[i] = { position = anywhere() } end
return { domain = "box", size = 1 / %d, order = 4, steps = 20, sources = sources, receivers = receivers }
"""
# Runs the rest of its arguments, and writes their peak memory in KiB to the first.
WEIGH = """
import resource, subprocess, sys
subprocess.run(sys.argv[2:], check=True)
open(sys.argv[1], "w").write(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))
"""


def run_points(bench: Bench, sources: int, receivers: int) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        case, peak = Path(folder, "points.lua"), Path(folder, "peak")
        case.write_text(POINTS % (sources, receivers, 4 if bench.quick else 26))
        run = wadg("run", case, *bench.one_core, "--no-tune", "--no-vtk", launcher=(sys.executable, "-c", WEIGH, peak))
        return {**run, "megabytes": int(peak.read_text()) * 1024 / 1e6}


def run_room(bench: Bench) -> Any:
    room = ROOT / "examples/cases/room"
    with tempfile.TemporaryDirectory() as folder:
        options = ("--order", 1, "--steps", 3) if bench.quick else ()
        run = wadg("run", f"{room}.lua", "--mesh", f"{room}.geo", *bench.one_core, *options, "--out", folder)
        frames = [path.stat().st_size for path in Path(folder).glob("*.vtu")]
        return {**run, "frames": len(frames), "megabytes": sum(frames) / 1e6}


def whole_runs(bench: Bench, _folder: Path) -> dict[str, str]:
    found = bench.best(
        {counts: partial(run_points, bench, *counts) for counts in ((1, 1), (40000, 10000))},
        lambda run: float(run["seconds_setup"] + run["seconds_stepping"]),
    )
    rows = [
        [
            *(f"{count:,}" for count in counts),
            f"{run['seconds_setup']:.1f}",
            f"{run['seconds_stepping'] / run['steps']:.2f}",
            f"{run['megabytes']:.0f}",
        ]
        for counts, run in found.items()
    ]
    room = run_room(bench)
    return {
        "runs": f"With {found[1, 1]['elements']:,} planar elements at N = 4:\n\n"
        f"{table(['Sources', 'Receivers', 'Seconds to set up', 'Seconds per step', 'Peak MB'], rows)}\n\n"
        f"`room.lua` takes {room['seconds_output']:.2g} s for all its output, beside {room['seconds_stepping']:.3g} s "
        f"of stepping. Its {room['frames']} VTK frames fill {room['megabytes']:.0f} MB."
    }
