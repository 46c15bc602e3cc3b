"""Recomputes the paper's figures, checks them, and writes docs/validation.md with its plots."""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib.image
import numpy as np
from report import BUILD, PUBLISHED, ROOT, fill_page, panels, run_json, save, table, wadg

CELLS = [2, 4, 8, 16, 32, 64]
NAMES = {"l2": "L²", "lsc": "LSC-DG", "wadg": "WADG"}
EXACTLY = ("--precision", "f64", "--backend", "cpu", "--no-tune")


@dataclass
class Study:
    folder: Path
    meshes: Path | None
    quick: bool
    sections: dict[str, str] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    def expect(self, holds: Any, claim: str) -> None:
        if not holds:
            self.failures.append(claim)


def figures(*words: object) -> Any:
    return run_json([BUILD / "bin/wadg-figures", *words])


def rate(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """The least-squares slope."""
    return float(np.polyfit(np.log(sizes), np.log(errors), 1)[0])


def compare(axis: Any, sizes: Sequence[float], ours: Sequence[float], label: str, theirs: Sequence[float] = ()) -> None:
    """Lines are ours, and open circles the paper's."""
    (line,) = axis.loglog(sizes, ours, ".-", label=label)
    count = min(len(sizes), len(theirs))
    axis.loglog(sizes[:count], theirs[:count], "o", markersize=8, fillstyle="none", color=line.get_color())
    axis.set(xlabel="h")
    axis.set_xticks(sizes, [f"{size:.2g}" for size in sizes], fontsize=7)
    axis.set_xticks([], minor=True)
    axis.legend(fontsize="small")


def project(family: str, order: int = 3, omega: str = "0") -> dict[str, list[float]]:
    # The random mesh reaches its asymptotic rates late.
    cells = [*CELLS, 128, 256] if family == "random" else CELLS
    runs = [figures("projection", "--family", family, "--order", order, "--omega", omega, "--cells", K) for K in cells]
    return {key: [run[key] for run in runs] for key in runs[0]}


def projections(study: Study) -> None:
    sizes = [1 / K for K in CELLS]
    rows, kappa_rows = [], []
    top, top_axes = panels(3)
    bottom, bottom_axes = panels(4)
    cases = [(f"Arnold, N = {N}", project("arnold", int(N)), theirs) for N, theirs in PUBLISHED["arnold"].items()]
    cases.append(("Random, N = 3", project("random"), PUBLISHED["random"]))
    cases += [(f"Curved Arnold, ω = {w}", project("curved", 3, w), theirs) for w, theirs in PUBLISHED["curved"].items()]
    for (title, ours, published), axis in zip(cases, [*top_axes, *bottom_axes], strict=False):
        for key, theirs in published.items():
            own_sizes = [0.5 / 2**level for level in range(len(ours[key]))]
            compare(axis, own_sizes, ours[key], NAMES[key], theirs)
            gap = np.max(np.abs(np.divide(ours[key][: len(theirs)], theirs) - 1))
            slope, their_slope = rate(own_sizes[-3:], ours[key][-3:]), rate(sizes[-3:], theirs[-3:])
            is_random = title.startswith("Random")
            agreement = "other seeds" if is_random else f"{gap:.0e}"
            rows.append(
                [
                    title,
                    NAMES[key],
                    f"{ours[key][len(CELLS) - 1]:.5e}",
                    f"{theirs[-1]:.5e}",
                    agreement,
                    f"{slope:.2f}",
                    f"{their_slope:.2f}",
                ]
            )
            expected_rate = 2 if key == "lsc" else 3
            study.expect(abs(slope - expected_rate) < 0.2 if is_random else gap < 1e-4, f"{title}, {NAMES[key]}")
        axis.set(title=title, ylabel="L² error")
    heading = ["Mesh", "Projection", "Error at K = 64", "Paper", "Largest relative gap", "Rate", "Paper's rate"]
    study.sections["projections"] = table(heading, rows)

    for (omega, theirs), (_, ours, _), expected in zip(
        PUBLISHED["kappa"].items(), cases[3:], [-4, -3, -3], strict=True
    ):
        compare(bottom_axes[3], sizes, ours["kappa"], f"ω = {omega}", theirs)
        slope = rate(sizes[-3:], ours["kappa"][-3:])
        kappa_rows.append(
            [
                omega,
                f"{ours['kappa'][-1]:.2e}",
                f"{theirs[-1]:.2e}",
                f"{slope:.2f}",
                f"{rate(sizes[-3:], theirs[-3:]):.2f}",
            ]
        )
        study.expect(abs(slope - expected) < 0.15, f"the rate of kappa_J at omega = {omega}")
    bottom_axes[3].set(title="$κ_J$")
    study.sections["kappa"] = table(["ω", "κ_J at K = 64", "Paper", "Rate", "Paper's rate"], kappa_rows)
    save(top, study.folder, "projections")
    save(bottom, study.folder, "curved_arnold")


def disk_mesh(study: Study) -> list[object]:
    return ["--mesh", study.meshes / "nodaldg_disk42.msh"] if study.meshes else []


def disk(study: Study, axis: Any) -> None:
    rows = []
    for order in [3] if study.quick else [3, 4, 5]:
        runs = {
            mass: [
                figures("disk", *disk_mesh(study), "--order", order, "--refinements", level, "--mass", mass)
                for level in range(4)
            ]
            for mass in ("wadg", "exact")
        }
        ours, conventional = ([run["l2_error"] for run in runs[mass]] for mass in runs)
        sizes, theirs = [0.32 / 2**level for level in range(4)], PUBLISHED["disk"][str(order)]
        for level, run in enumerate(runs["wadg"]):
            slope = f"{np.log2(ours[level - 1] / ours[level]):.2f}" if level else ""
            cells = [f"{value[level]:.4e}" for value in (ours, conventional, theirs)]
            rows.append([order, run["elements"], *cells, f"{ours[level] / theirs[level]:.2f}", slope])
        compare(axis, sizes, ours, f"N = {order}", theirs)
        study.expect(rate(sizes[-2:], ours[-2:]) > order + 0.85, f"the disk's rate at N = {order}")
        study.expect(
            np.allclose(ours, conventional, rtol=1e-3, atol=0), f"DG and WADG agree on the disk at N = {order}"
        )
        study.expect(not study.meshes or max(np.divide(ours, theirs)) <= 1.5, f"the disk's errors at N = {order}")
    axis.set(title="Disk, the paper's meshes" if study.meshes else "Disk, our meshes", ylabel="L² error")
    study.sections["disk"] = table(["N", "Triangles", "WADG", "DG", "Paper", "WADG over paper", "Rate"], rows)


def sphere_on_papers_meshes(study: Study, axis: Any) -> None:
    axis.set(title="Sphere, the paper's meshes")
    if not study.meshes:
        study.sections["sphere-paper"] = "Skipped: this needs the paper's meshes."
        axis.text(0.5, 0.5, "skipped", ha="center")
        return
    rows, counts = [], [48, 385] if study.quick else [48, 385, 10087]
    for order in [2, 3] if study.quick else [2, 3, 4, 5]:
        paths = [study.meshes / f"bbwadg_sphere{K}.msh" for K in counts]
        ours = [
            wadg("run", "sphere", "--mesh", path, "--curve", "sphere", "--order", order, *EXACTLY)["l2_error"]
            for path in paths
        ]
        theirs = PUBLISHED["sphere"][str(order)][: len(ours)]
        rows.append([order, *(f"{a:.2e} ({a / b:.2f})" for a, b in zip(ours, theirs, strict=True))])
        compare(axis, [(48 / K) ** (1 / 3) for K in counts], ours, f"N = {order}", theirs)
        study.expect(max(np.divide(ours, theirs)) <= 1.5, f"the sphere's errors at N = {order}")
    study.sections["sphere-paper"] = table(["N", *(f"{K:,} tetrahedra" for K in counts)], rows)


def sphere_on_our_meshes(study: Study, axis: Any) -> None:
    rows, counts = [], []
    for order in [2] if study.quick else [2, 3, 4, 5]:
        lengths = [0.3, 0.2, 0.13] if study.quick else [0.2, 0.14, 0.1, 0.07]
        runs = [wadg("run", "sphere", "--size", size, "--order", order, *EXACTLY) for size in lengths]
        counts, ours = [run["elements"] for run in runs], [run["l2_error"] for run in runs]
        sizes = [(48 / K) ** (1 / 3) for K in counts]
        rows.append([order, *(f"{error:.2e}" for error in ours), f"{rate(sizes, ours):.2f}"])
        compare(axis, sizes, ours, f"N = {order}")
        study.expect(rate(sizes, ours) >= order + 0.5, f"the sphere's rate at N = {order}")
    axis.set(title="Sphere, our meshes")
    study.sections["sphere-own"] = table(["N", *(f"{K:,} tetrahedra" for K in counts), "Rate"], rows)


def spectra(study: Study, scratch: Path) -> None:
    figure, axes = panels(3)
    rows = []
    for tau in (0, 1):
        for mass, label, style in (("exact", "DG", "o"), ("wadg", "WADG", ".")):
            size = figures("disk", *disk_mesh(study), "--tau", tau, "--mass", mass, "--matrix", scratch / "matrix")[
                "size"
            ]
            values = np.linalg.eigvals(np.fromfile(scratch / "matrix").reshape(size, size))
            radius = np.abs(values).max()
            rows.append([tau, label, f"{radius:.2f}", f"{values.real.min():.3g}", f"{values.real.max():.1e}"])
            growth = values.real.max() if tau else np.abs(values.real).max()
            study.expect(
                growth < 1e-13 * radius and (tau == 0 or values.real.min() < -1),
                f"the spectrum of {label} at tau = {tau}",
            )
            look = {
                "label": label,
                "markersize": 5 if style == "o" else 3,
                "fillstyle": "none" if style == "o" else "full",
            }
            axes[2 * tau].plot(values.real, values.imag, style, **look)
            if tau == 0:
                axes[1].plot(np.arange(0, size, 15), np.sort(values.imag)[::15], style, **look)
    axes[0].set(title="τ = 0", xlabel="Re λ", ylabel="Im λ", xlim=(-1, 1))
    axes[1].set(title="τ = 0, every 15th", xlabel="index", ylabel="Im λ")
    axes[2].set(title="τ = 1", xlabel="Re λ", ylabel="Im λ")
    axes[1].legend()
    study.sections["spectra"] = table(
        ["τ", "Method", "Spectral radius", "Smallest real part", "Largest real part"], rows
    )
    save(figure, study.folder, "spectra")


def pulse(study: Study, scratch: Path) -> None:
    size = 0.3 if study.quick else 0.065
    options = ("--end-time", 0.64, "--every", 0.16, "--png", "--no-vtk", "--no-tune", "--out", scratch)
    run = wadg("run", "pulse", "--order", 4, "--size", size, *options)
    figure, axes = panels(4, 2.6, 3.0)
    for frame, axis in enumerate(axes, start=1):
        axis.imshow(matplotlib.image.imread(scratch / f"fields_{frame:04d}.png"))
        axis.set(title=f"t = {0.16 * frame:.2f}")
        axis.axis("off")
    kept = run["energy_end"] / run["energy_start"]
    study.expect(kept <= 1, "the pulse gains no energy")
    study.sections["pulse"] = (
        f"{run['elements']:,} tetrahedra, {run['steps']} steps in f32. "
        f"The upwind flux removes {100 * (1 - kept):.2g}% of the energy."
    )
    save(figure, study.folder, "pulse")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--meshes", type=Path, help="a folder with the paper's meshes")
    parser.add_argument("--quick", action="store_true", help="a subset that takes under a minute")
    parser.add_argument("--out", type=Path, help="where to write (default: docs, or build/validation with --quick)")
    options = parser.parse_args()
    study = Study(
        options.out or (BUILD / "validation" if options.quick else ROOT / "docs"), options.meshes, options.quick
    )
    projections(study)
    figure, axes = panels(3)
    disk(study, axes[0])
    sphere_on_papers_meshes(study, axes[1])
    sphere_on_our_meshes(study, axes[2])
    save(figure, study.folder, "convergence")
    with tempfile.TemporaryDirectory() as scratch:
        spectra(study, Path(scratch))
        pulse(study, Path(scratch))
    fill_page("validation.md", study.folder, study.sections)
    for claim in study.failures:
        print(f"FAILED: {claim}", file=sys.stderr)
    return 1 if study.failures else 0


if __name__ == "__main__":
    sys.exit(main())
