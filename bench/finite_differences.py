"""Error against time beside Devito's and Meep's finite differences."""

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from report import BUILD, panels, save, table
from standing_waves import WAVES
from stepping import build_release
from timing import Bench
from wave_runs import is_installed, run_peer, run_wadg

TARGETS = (1e-2, 1e-3, 1e-4)
FURTHEST_EXTRAPOLATION = 4  # in error. Further on, a peer's outgrowing the caches would steepen its curve unfairly.
ELEMENTS = {"hex": "Hexahedra", "tet": "Tetrahedra"}
PEER_OF = {"acoustics": "Devito", "maxwell": "Meep"}
STYLES = {"hex": "C0o-", "tet": "C1^-", "Devito": "C2s--", "Meep": "C3D--"}
TITLES = {"acoustics": "Acoustic", "maxwell": "Maxwell", "cube": "cube", "ball": "ball", "layers": "dipping layers"}
TETRAHEDRAL_RELEASE, RELEASE_WAVE = "2d44c70", "acoustics-cube"

# The quickest found for each of TARGETS, and a few that complete a curve. wadg's are the order, the size, and the
# steps where the stable ones are too long. A peer's are the fields of its script's Settings.
SETTINGS: dict[str, dict[str, list[tuple[Any, ...]]]] = {
    "acoustics-cube": {
        "hex": [(5, 0.334), (6, 0.334), (8, 0.5), (7, 0.334, 155), (8, 0.25, 280)],
        "tet": [(5, 0.155), (8, 0.2), (8, 0.143)],
        "Devito": [(16, 12, 8, 107), (16, 16, 8, 195), (16, 16, 10, 490)],
    },
    "acoustics-ball": {
        "hex": [(5, 0.4), (6, 0.4), (7, 0.4), (8, 0.4)],
        "tet": [(5, 0.26), (7, 0.26), (8, 0.26)],
        "Devito": [(24, 4, 2, 88), (40, 4, 2, 144), (72, 4, 2, 256), (100, 4, 2, 356)],
    },
    "acoustics-layers": {
        "hex": [(4, 0.33), (5, 0.33), (6, 0.33), (7, 0.33)],
        "tet": [(5, 0.24), (6, 0.2), (7, 0.2)],
        "Devito": [(16, 8, 4, 100), (40, 6, 4, 206), (96, 6, 4, 494)],
    },
    "maxwell-cube": {
        "hex": [(6, 0.334), (7, 0.334), (8, 0.334, 160), (8, 0.25, 290)],
        "tet": [(5, 0.2), (7, 0.25), (7, 0.2)],
        "Meep": [(56,), (100,), (176,)],
    },
    "maxwell-ball": {
        "hex": [(4, 0.8), (5, 0.8), (6, 0.8)],
        "tet": [(4, 0.5), (7, 0.7), (7, 0.5)],
        "Meep": [(16,), (32,), (56,)],
    },
    "maxwell-layers": {
        "hex": [(4, 0.33), (5, 0.33), (6, 0.33), (8, 0.33)],
        "tet": [(5, 0.24), (6, 0.2)],
        "Meep": [(40,), (60,), (88,)],
    },
}
Curve = list[Any]  # runs, each slower and more accurate than the last
Curves = dict[tuple[str, str], Curve]  # by wave and code


def list_jobs(bench: Bench) -> dict[tuple[str, str, tuple[Any, ...]], Callable[[], Any]]:
    """A quick run takes each code's first settings, and has no release to compare with."""
    jobs: dict[tuple[str, str, tuple[Any, ...]], Callable[[], Any]] = {}
    peers = [peer for peer in PEER_OF.values() if is_installed(peer)]
    for peer in sorted(set(PEER_OF.values()) - set(peers)):
        print(f"SKIPPED: {peer} is not installed", file=sys.stderr)
    for name, codes in SETTINGS.items():
        for code, curve in codes.items():
            for settings in curve[:1] if bench.quick else curve:
                if code in ELEMENTS:
                    jobs[name, code, settings] = partial(run_wadg, bench, BUILD / "bin/wadg", code, name, *settings)
                elif code in peers:
                    jobs[name, code, settings] = partial(run_peer, code, name, settings)
                if (name, code) == (RELEASE_WAVE, "tet") and not bench.quick:
                    release = build_release(TETRAHEDRAL_RELEASE) / "build/bin/wadg"
                    jobs[name, "release", settings] = partial(run_wadg, bench, release, code, name, *settings)
    return jobs


def measure(bench: Bench) -> Curves:
    jobs, curves = list_jobs(bench), Curves()
    found = bench.best(jobs, lambda run: float(run["seconds"]), once_above=3)
    for (name, code, _), run in sorted(found.items(), key=lambda item: item[1]["seconds"]):
        if not run["error"] < 1:
            raise RuntimeError(f"{code} has an error of {run['error']} on {name}")
        curve = curves.setdefault((name, code), [])
        if not curve or run["error"] < curve[-1]["error"]:
            curve.append(run)
    return curves


def time_to(curve: Curve, target: float) -> tuple[float, str]:
    """The quickest run that meets the target; else, with a star, the curve carried on a short way."""
    for run in curve:
        if run["error"] <= target:
            return run["seconds"], ""
    if len(curve) < 2 or curve[-1]["error"] > FURTHEST_EXTRAPOLATION * target:
        return math.inf, ""
    errors, seconds = (np.log([run[key] for run in curve[-3:]]) for key in ("error", "seconds"))
    return curve[-1]["seconds"] * (target / curve[-1]["error"]) ** np.polyfit(errors, seconds, 1)[0], "\\*"


def rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def title(name: str) -> str:
    return f"{TITLES[WAVES[name].equation]} {TITLES[WAVES[name].domain]}"


def compare(curves: Curves, name: str, target: float) -> list[str]:
    peer = PEER_OF[WAVES[name].equation]
    times = [time_to(curves.get((name, code), []), target) for code in (*ELEMENTS, peer)]
    cells = [rounded(seconds) + star if math.isfinite(seconds) else "" for seconds, star in times]
    if (name, peer) not in curves:
        return [*cells[:-1], "skipped", ""]
    (ours, our_star), (theirs, their_star) = min(times[:-1]), times[-1]
    winner, ratio = "wadg" if ours < theirs else peer, max(ours, theirs) / min(ours, theirs)
    return [*cells, f"{winner}, {rounded(ratio)} times{our_star or their_star}" if math.isfinite(ratio) else ""]


def plot(curves: Curves, folder: Path) -> None:
    figure, axes = panels(3, 3.7, 3.1, rows=2)
    lines = {}
    for name, axis in zip(WAVES, axes, strict=True):
        for code, style in STYLES.items():
            if curve := curves.get((name, code)):
                points = ([run[key] for run in curve] for key in ("seconds", "error"))
                (lines[ELEMENTS.get(code, code)],) = axis.loglog(*points, style, markersize=4)
        axis.set(title=title(name), xlabel="seconds of stepping", ylabel="relative L2 error")
        axis.set(xlim=(1e-3, 1e2), ylim=(4e-5, 0.4))
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines))
    save(figure, folder, "finite-differences")


def describe_codes(curves: Curves) -> str:
    versions = {code: curve[0]["version"] for (_, code), curve in curves.items() if code in PEER_OF.values()}
    peers = (f"{peer} {versions.get(peer, 'not installed')}" for peer in PEER_OF.values())
    return f"Seconds of stepping on one core: {curves[RELEASE_WAVE, 'hex'][0]['device']}, {', '.join(peers)}."


def describe_gain(curves: Curves) -> str:
    if (RELEASE_WAVE, "release") not in curves:
        return ""
    gains = []
    for target in (TARGETS[0], TARGETS[-1]):
        (old, old_star), (new, new_star) = (time_to(curves[RELEASE_WAVE, code], target) for code in ("release", "hex"))
        gains.append(f"{target:.0e} {rounded(old / new)}{old_star or new_star} times sooner than its {rounded(old)} s")
    return (
        f"\n\nRelease {TETRAHEDRAL_RELEASE}, which the script builds from the git history, has no hexahedra. "
        f"On the acoustic cube, hexahedra reach\n{', and '.join(gains)}."
    )


def finite_differences(bench: Bench, folder: Path) -> dict[str, str]:
    curves = measure(bench)
    plot(curves, folder)
    rows = [
        [title(name) if target == TARGETS[0] else "", f"{target:.0e}", *compare(curves, name, target)]
        for name in WAVES
        for target in TARGETS
    ]
    times = table(["Problem", "Error", *ELEMENTS.values(), "Devito or Meep", "Quicker"], rows)
    return {"finite-differences": f"{describe_codes(curves)}\n\n{times}{describe_gain(curves)}"}
