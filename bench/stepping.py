"""Times whole cases with --fast beside the first release, which it builds from the git history."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from report import BUILD, ROOT, run_json, table
from timing import MPIRUN, Bench

FIRST_RELEASE = "f42c07d"
CASES = {"box": None, "room": "examples/cases", "basin": "examples/cases", "recess": "bench/cases"}


def quietly(*words: object) -> None:
    subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL)


def build_release(commit: str) -> Path:
    tree = BUILD / f"release-{commit}"
    if not (tree / "build/bin/wadg").exists():
        tree.mkdir(exist_ok=True)
        quietly("git", "-C", ROOT, "archive", "--output", tree / "source.tar", commit)
        quietly("tar", "-xf", tree / "source.tar", "-C", tree)
        quietly("cmake", "-S", tree, "-B", tree / "build", "-DCMAKE_BUILD_TYPE=Release")
        quietly("cmake", "--build", tree / "build", "--parallel", 2, "--target", "wadg-gmsh", "wadg")
    return tree


def solve(bench: Bench, scratch: Path, name: str, label: str, *options: object, launcher: Any = ()) -> Any:
    """A quick run has no release to compare with, and takes this build's classic stepping for it."""
    tree = build_release(FIRST_RELEASE) if label == "release" and not bench.quick else ROOT
    program = BUILD / "bin/wadg" if tree == ROOT else tree / "build/bin/wadg"
    case: tuple[object, ...] = ("box", "--size", 0.5 if bench.quick else 0.07)
    if folder := CASES[name]:
        mesh, own = scratch / f"{name}.msh", tree / f"{folder}/{name}.lua"
        if not mesh.exists():
            quietly("gmsh", "-3", ROOT / f"{folder}/{name}.geo", "-o", mesh)
        case = (own if own.exists() else ROOT / f"{folder}/{name}.lua", "--mesh", mesh)
        case += ("--element", "tet", "--out", scratch / f"{name}-{label}")
    if bench.quick:
        options += ("--order", 1, *(("--stepping", "classic") if label == "release" else ()))
    return run_json([*launcher, program, "run", *case, *bench.one_core, *options, "--json"])


def seconds(run: Any) -> float:
    return float(run["seconds_stepping"])


def difference(scratch: Path, name: str) -> float:
    """The largest relative L2 difference of a receiver's pressure, with the classic record interpolated by cubics."""
    fast, classic = (
        np.loadtxt(scratch / f"{name}-{label}/receivers.csv", delimiter=",", skiprows=1)
        for label in ("fast", "classic")
    )
    place = fast[:, 0] / classic[1, 0]
    first = np.clip(np.floor(place).astype(int) - 1, 0, len(classic) - 4)
    expected = np.zeros_like(fast[:, 1::4])
    for i in range(4):
        weight = np.prod([(place - first - j) / (i - j) for j in range(4) if j != i], axis=0)
        expected += weight[:, None] * classic[first + i, 1::4]
    return float(np.max(np.linalg.norm(fast[:, 1::4] - expected, axis=0) / np.linalg.norm(expected, axis=0)))


def stepping(bench: Bench, _folder: Path) -> dict[str, str]:
    rows, parallel = [], ""
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        for name in ("box", "recess") if bench.quick else CASES:
            run = partial(solve, bench, scratch, name)
            jobs = {"release": partial(run, "release"), "fast": partial(run, "fast", "--fast")}
            if name == "room":
                jobs["threads"] = partial(run, "threads", "--fast", "--threads", 2)
                jobs["ranks"] = partial(run, "ranks", "--fast", launcher=(*MPIRUN, 2))
            jobs["fast"]()  # tunes, which is no part of the set-up in the table
            found = bench.best(jobs, seconds)
            old, new = found["release"], found["fast"]
            if CASES[name]:
                run("classic", "--fast", "--stepping", "classic")
            rows.append(
                [
                    f"`{name}`",
                    f"{new['elements']:,}",
                    len(new["levels"]),
                    *(f"{seconds(each):.3g}" for each in (old, new)),
                    f"**{seconds(old) / seconds(new):.1f}**",
                    f"{new['seconds_setup']:.2g}",
                    f"{difference(scratch, name):.3%}" if CASES[name] else "",
                ]
            )
            if name == "room":
                threads, ranks = (seconds(new) / seconds(found[way]) for way in ("threads", "ranks"))
                parallel = f"\n\nIn the room, two threads are {threads:.2f} times as quick as one, "
                parallel += f"and two ranks {ranks:.2f} times."
    heading = ["Case", "Elements", "Levels", "First release, s", "`--fast`, s", "Times sooner", "Set-up, s"]
    return {"stepping": table([*heading, "Records differ by"], rows) + parallel}
