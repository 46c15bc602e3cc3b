"""Times the kernels and their peers on this machine's CPU, and writes docs/performance.md."""

import argparse
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from report import ROOT, fill_page, panels, run_json, save, table, wadg

ORDERS = (3, 4, 5)
PRECISIONS = ("f32", "f64")
PEERS = ROOT / "bench/peers"
# The peers replace the products in the dense variant. LIBXSMM is linked; the OpenBLAS peer opens its library itself.
LINKS = {
    "LIBXSMM": "cc -Wl,-u,libxsmm_smmdispatch,-u,libxsmm_dmmdispatch -lxsmm -lxsmmnoblas",
    "OpenBLAS": "cc",
}
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n")


@dataclass
class Bench:
    cells: int
    quick: bool

    def run(self, order: int, *options: object, threads: int = 1, scale: float = 1, **how: Any) -> Any:
        size = ("--elements", round(6 * self.cells**3 * scale), "--repeats", 3 if self.quick else 9)
        tuning = ("--no-tune",) if self.quick else ()
        return wadg(
            "bench", "--backend", "cpu", "--threads", threads, "--order", order, *size, *tuning, *options, **how
        )

    def stage(self, order: int, *options: object, **how: Any) -> Any:
        return self.run(order, "--stage-only", *options, **how)

    def library_peer(self, name: str, order: int, precision: str) -> Any:
        """The best panel size, and then the best prefetching, on a part of the mesh that outgrows the caches."""
        environment = {"CC": LINKS[name], "OPENBLAS_NUM_THREADS": "1"}

        def timed(tile: int, prefetch: int, repeats: int = 1, scale: float = 0.3) -> Any:
            parameters = f"VARIANT=dense,TILE={tile},PREFETCH={prefetch}"
            settings = ("--precision", precision, "--templates", PEERS / name.lower(), "--parameters", parameters)
            return self.stage(order, *settings, "--repeats", repeats, scale=scale, environment=environment)

        if self.quick:
            return timed(12, 1)
        trials = {(tile, 1): speed(timed(tile, 1)) for tile in (0, 12, 28)}
        tile = min(trials, key=trials.__getitem__)[0]
        trials[tile, 2] = speed(timed(tile, 2))
        return timed(*min(trials, key=trials.__getitem__), repeats=3, scale=1)

    def ngsolve(self, order: int) -> Any:
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        return {"kernels": [run_json([sys.executable, PEERS / "ngsolve_stage.py", order, self.cells], one_thread)]}


def speed(result: Any) -> float:
    return float(result["kernels"][0]["ns_per_dof"]["median"])


def spread(figure: Any) -> str:
    return f"{figure['median']:.3g} ± {(figure['high'] - figure['low']) / 2:.1g}"


def target(claim: str, goal: float, found: float, at_most: bool = False) -> list[object]:
    met = found <= goal if at_most else found >= goal
    return [claim, f"{'≤' if at_most else '≥'} {goal:g}", f"{found:.3g}", "met" if met else "**missed**"]


def compare_with_peers(
    bench: Bench, ours: dict[tuple[str, int], Any], folder: Path, sections: dict[str, str]
) -> list[list[object]]:
    rows, targets = [], []
    figure, axes = panels(2, 5.2)
    for precision, axis in zip(PRECISIONS, axes, strict=True):
        orders = [order for kind, order in ours if kind == precision]
        results = {"wadggen": [ours[precision, order] for order in orders]}
        results["Stored inverses"] = [
            bench.stage(order, "--precision", precision, "--mass", "exact") for order in orders
        ]
        for name in LINKS:
            results[name] = [bench.library_peer(name, order, precision) for order in orders]
        if precision == "f64":
            results["NGSolve"] = [bench.ngsolve(order) for order in orders]
        for place, (name, runs) in enumerate(results.items()):
            memory = f"{runs[-1]['bytes_per_element'] / 1000:.1f}" if "bytes_per_element" in runs[-1] else ""
            rows.append([precision, name, *(spread(run["kernels"][0]["ns_per_dof"]) for run in runs), memory])
            bars = axis.bar(
                [order + 0.17 * (place - (len(results) - 1) / 2) for order in orders],
                [speed(run) for run in runs],
                0.16,
                label=name,
            )
            axis.bar_label(bars, fmt="%.3g", fontsize=7)
        axis.set(title=precision, xlabel="N", xticks=orders, ylabel="ns per DOF per stage", yscale="log")
        axis.set_ylim(1, 2 * max(speed(run) for runs in results.values() for run in runs))
        for i, order in enumerate(orders):
            times = [speed(runs[i]) for runs in results.values()]
            targets.append(
                target(
                    f"Over the fastest peer, {precision}, N = {order}",
                    {3: 1.3, 4: 1.7, 5: 2.0}[order],
                    min(times[1:]) / times[0],
                )
            )
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside upper center", ncols=5, fontsize="small")
    save(figure, folder, "peers")
    sections["peers"] = table(
        ["Precision", "Code", *(f"N = {order}" for order in orders), f"KB per element, N = {orders[-1]}"], rows
    )
    return targets


def describe_kernels(ours: dict[tuple[str, int], Any], folder: Path, sections: dict[str, str]) -> None:
    rows = []
    figure, (axis,) = panels(1, 5.6, 3.8)
    for (precision, order), result in ours.items():
        for kernel in result["kernels"] if precision == "f32" else []:
            gflops, gbytes, share = (kernel[key]["median"] for key in ("gflops", "gbytes", "roofline_share"))
            rows.append(
                [order, kernel["name"], spread(kernel["ns_per_dof"]), f"{gflops:.0f}", f"{gbytes:.1f}", f"{share:.0%}"]
            )
            look = {"marker": "os^vD"[result["kernels"].index(kernel)], "color": f"C{order - 3}", "linestyle": ""}
            axis.plot(
                gflops / gbytes,
                gflops,
                label=f"{kernel['name']}, N = {order}" if order == 5 or kernel["name"] == "stage" else None,
                **look,
            )
    last = ours["f32", max(order for _, order in ours)]
    peak, bandwidth = last["peak_gflops"]["median"], last["bandwidth_gbytes"]["median"]
    axis.plot([0, peak / bandwidth, 1.2 * peak / bandwidth], [0, peak, peak], "k", label="roofline")
    axis.set(xlabel="flops per byte", ylabel="GFLOP/s", title="f32, one core")
    axis.legend(fontsize="small")
    save(figure, folder, "roofline")
    sections["kernels"] = table(["N", "Kernel", "ns per DOF", "GFLOP/s", "GB/s", "Share of the roofline"], rows)
    sections["machine"] = (
        f"{last['device']}. One core has {peak:.0f} GFLOP/s in f32 and {bandwidth:.1f} GB/s. "
        f"The mesh has {last['elements']:,} elements."
    )


def find_limits(bench: Bench, ours: dict[tuple[str, int], Any], sections: dict[str, str]) -> None:
    rows = []
    for order, result in ((order, result) for (precision, order), result in ours.items() if precision == "f32"):
        tuned = result["parameters"]
        others = [
            bench.stage(order, "--parameters", tuned, scale=0.02),
            bench.stage(order, "--parameters", f"{tuned},PREFETCH=0"),
            bench.stage(order, "--parameters", f"{tuned},VARIANT=dense"),
        ]
        times = [result["dense_limit_ns_per_dof"]["median"], *(speed(run) for run in [result, *others])]
        rows.append([order, *(f"{time:.3g}" for time in times)])
    heading = ["N", "Dense limit", "Tuned", "On a fiftieth of the mesh", "Without prefetching", "Dense variant"]
    sections["limits"] = table(heading, rows)


def scaling(bench: Bench, order: int, sections: dict[str, str]) -> list[list[object]]:
    """Each ratio is the median of turns, with its own baseline beside it in time."""
    turns: dict[str, list[float]] = {"planar": [], "threads": [], "ranks": [], "run": []}
    options = (
        "--size",
        1 / bench.cells,
        "--order",
        order,
        "--backend",
        "cpu",
        "--threads",
        1,
        *(["--no-tune"] if bench.quick else []),
    )
    for _ in range(1 if bench.quick else 3):
        alone = bench.stage(order)
        turns["threads"].append(speed(alone) / speed(bench.stage(order, threads=2)))
        ranks = bench.stage(order, launcher=(*MPIRUN, 2))
        turns["ranks"].append(speed(alone) / speed(ranks))
        planar = bench.stage(order, "--geometry", "planar")
        turns["planar"].append(speed(alone) / speed(planar))
        run = wadg("run", "box", *options, "--steps", 40)
        turns["run"].append(1e9 * run["seconds_stepping"] / (5 * run["steps"] * run["dofs"]) / speed(planar))
    ratio = {key: statistics.median(values) for key, values in turns.items()}
    large = bench.stage(order, "--repeats", 3, scale=10)
    ball = [wadg("run", "sphere", *options, "--size", 0.4 if bench.quick else 0.056, "--steps", 1) for _ in range(2)][
        -1
    ]
    curved = bench.stage(order, "--repeats", 1, scale=1.85)
    sections["ranks"] = model_ranks(alone, ranks)
    return [
        target(f"Planar over curved speed, N = {order}", 2.5, ratio["planar"]),
        target("Two threads over one", 1.7, ratio["threads"]),
        target("Two ranks over one", 1.7, ratio["ranks"]),
        target("Time per step, `wadg run box` over `wadg bench` on its mesh", 1.1, ratio["run"], at_most=True),
        target("KB per element while stepping", 12, alone["bytes_per_element"] / 1000, at_most=True),
        target("Peak KB per element during set-up", 18, alone["peak_bytes_per_element"] / 1000, at_most=True),
        target(f"Seconds of set-up, {curved['elements']:,} curved elements", 10, curved["seconds_setup"], at_most=True),
        target(f"Seconds to the first step, a ball of {ball['elements']:,}", 10, ball["seconds_setup"], at_most=True),
        target(
            f"Time per DOF at {large['elements']:,} elements, relative", 1.2, speed(large) / speed(alone), at_most=True
        ),
        target(
            "Memory per element there, relative",
            1.0,
            large["bytes_per_element"] / alone["bytes_per_element"],
            at_most=True,
        ),
    ]


def model_ranks(alone: Any, ranks: Any) -> str:
    per_element = speed(alone) * alone["dofs"] / alone["elements"]
    per_face = 1e9 * ranks["seconds_exchanging"] / ranks["exchanged_faces"]
    rows = []
    for count in (1000, 10000, 100000):
        faces = 12 * (count / 6) ** (2 / 3)
        compute, exchange = count * per_element, faces * (per_face + 224 / 5) + 6 * 2000
        rows.append(
            [
                f"{count:,}",
                f"{faces:,.0f}",
                f"{compute / 1e6:.3g}",
                f"{exchange / 1e6:.2g}",
                f"{compute / (compute + exchange):.0%}",
            ]
        )
    heading = ["Elements per rank", "Shared faces", "Compute, ms per stage", "Exchange, ms", "Modelled efficiency"]
    measured = f"Measured on two ranks of one machine: {per_face:.0f} ns per shared face and stage"
    measured += f", over {ranks['exchanged_faces']:,} faces."
    return f"{measured}\n\n{table(heading, rows)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="tiny meshes, to try the machinery; the figures mean nothing"
    )
    parser.add_argument("--out", type=Path, default=ROOT / "docs")
    options = parser.parse_args()
    bench, sections = Bench(4 if options.quick else 21, options.quick), dict[str, str]()
    orders = ORDERS[:1] if options.quick else ORDERS
    ours = {
        (kind, order): (bench.run if kind == "f32" else bench.stage)(order, "--precision", kind)
        for kind in PRECISIONS
        for order in orders
    }
    describe_kernels(ours, options.out, sections)
    find_limits(bench, ours, sections)
    goals = {3: 0.75, 4: 1.15, 5: 1.6}
    targets = [
        target(f"Over the dense limit, N = {N}", goals[N], ours["f32", N]["speed_over_dense_limit"]["median"])
        for N in orders
    ]
    targets += compare_with_peers(bench, ours, options.out, sections) + scaling(bench, orders[-1], sections)
    sections["targets"] = table(["", "Target", "Measured", ""], targets)
    fill_page("performance.md", options.out, sections)


if __name__ == "__main__":
    main()
