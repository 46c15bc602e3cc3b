"""Times the kernels and their peers on this machine's CPU, and writes docs/performance.md."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from cubes import unstructured_cube
from finite_differences import finite_differences
from hexahedra import hexahedra
from mixed_meshes import mixed_meshes
from report import ROOT, fill_page, panels, save, table, wadg
from set_shot import shot
from stepping import stepping
from timing import FORMS, LIBRARIES, MPIRUN, Bench, speed, spread
from whole_runs import whole_runs

PRECISIONS = ("f32", "f64")
Sections = dict[str, str]


def by_order(bench: Bench) -> list[str]:
    return [f"N = {order}" for order in bench.orders]


def stages(bench: Bench, _folder: Path) -> Sections:
    meshes = {
        "Curved, unstructured": ("--mesh", unstructured_cube(bench.elements, bend_all=True)),
        "Planar, unstructured, beside curved ones": ("--mesh", unstructured_cube(bench.elements, bend_all=False)),
        "Planar only": ("--geometry", "planar"),
        "Curved, τ = 0.5": ("--tau", 0.5),
    }
    order = bench.orders[len(bench.orders) // 2]
    found = bench.best(
        {(mesh, form): partial(bench.stage, order, form, *meshes[mesh]) for mesh in meshes for form in FORMS}
    )
    rows = [[mesh, *(f"{speed(found[mesh, form]):.3g}" for form in FORMS)] for mesh in meshes]
    return {"stages": table([f"Elements, at N = {order}", *FORMS.values()], rows)}


def equations(bench: Bench, _folder: Path) -> Sections:
    kinds: dict[str, tuple[str, ...]] = {
        "Tetrahedra": (
            *("acoustics", "elastic", "elastic --anisotropic"),
            *("maxwell", "maxwell --anisotropic", "maxwell --form piola"),
        ),
        "Triangles": ("acoustics", "elastic", "maxwell-tm", "maxwell-te"),
    }
    orders, rows = bench.orders[-2:], []
    for elements, names in kinds.items():
        element, scale = ("tet", 0.18) if elements == "Tetrahedra" else ("tri", 0.6)
        chosen = names[:2] if bench.quick else names
        options = ("strong-weak", "--no-tune", "--element", element, "--equation")
        found = bench.best(
            {
                (name, N): partial(bench.stage, N, *options, *name.split(), scale=scale)
                for N in orders
                for name in chosen
            },
            rounds=8,
        )
        for name in chosen:
            times = [(speed(found[name, N]), speed(found["acoustics", N])) for N in orders]
            rows.append([elements, f"`{name}`", *(f"{own:.3g} ({own / usual:.2f})" for own, usual in times)])
    return {"equations": table(["Curved elements", "Equation", *by_order(bench)[-2:]], rows)}


def time_codes(bench: Bench, precision: str, order: int) -> dict[str, Any]:
    stage = partial(bench.stage, order)
    jobs = {f"wadggen, {name}": partial(stage, form, "--precision", precision) for form, name in FORMS.items()}
    peers = {
        f"{lib}, {FORMS[form]}": bench.library_peer(lib, order, form, precision) for form in FORMS for lib in LIBRARIES
    }
    # At N = 5 the inverses of the whole mesh would take minutes to compute.
    exact = ("--precision", precision, "--mass", "exact")
    stored = {"Stored inverses": partial(stage, "strong-weak", *exact, scale=0.2 if order == 5 else 1)}
    results = bench.best({**jobs, **peers, **stored})
    if precision == "f64":
        ngsolve = bench.ngsolve(order)
        results["NGSolve, its operator alone"] = {"kernels": [ngsolve["operator"]]}
        results["NGSolve, a whole stage"] = {"kernels": [ngsolve["stage"]]}
    return results


def peers(bench: Bench, folder: Path) -> Sections:
    rows = []
    figure, axes = panels(2, 5.6, 4.0)
    for precision, axis in zip(PRECISIONS, axes, strict=True):
        found = [time_codes(Bench(bench.quick, precision == "f64"), precision, order) for order in bench.orders]
        for place, name in enumerate(found[0]):
            runs = [codes[name] for codes in found]
            memory = f"{runs[-1]['bytes_per_element'] / 1000:.1f}" if "bytes_per_element" in runs[-1] else ""
            rows.append([precision, name, *(spread(run["kernels"][0]["ns_per_dof"]) for run in runs), memory])
            places = [order + 0.1 * (place - (len(found[0]) - 1) / 2) for order in bench.orders]
            bars = axis.bar(places, [speed(run) for run in runs], 0.095, label=name)
            axis.bar_label(bars, fmt="%.3g", fontsize=7, rotation=90, padding=2)
        axis.set(title=precision, xlabel="N", xticks=bench.orders, ylabel="ns per DOF per stage", yscale="log")
        axis.set_ylim(1, 3 * max(speed(run) for codes in found for run in codes.values()))
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside upper center", ncols=5, fontsize="small")
    save(figure, folder, "peers")
    return {"peers": table(["Precision", "Code", *by_order(bench), f"KB per element, N = {bench.orders[-1]}"], rows)}


def accuracy(bench: Bench, folder: Path) -> Sections:
    sizes = (0.5, 0.4) if bench.quick else (0.4, 0.28, 0.2, 0.14)

    def solve(form: str, order: int, size: float) -> Any:
        return wadg(
            "run", "sphere", *bench.one_core, "--precision", "f64", "--form", form, "--order", order, "--size", size
        )

    jobs = {(form, N, size): partial(solve, form, N, size) for N in bench.orders for size in sizes for form in FORMS}
    found = bench.best(jobs, lambda run: float(run["seconds_stepping"]))
    figure, (axis,) = panels(1, 5.8, 4.0)
    for order in bench.orders:
        for (form, name), style in zip(FORMS.items(), ("o-", "s--"), strict=True):
            runs = [found[form, order, size] for size in sizes]
            curve = ([run[key] for run in runs] for key in ("seconds_stepping", "l2_error"))
            axis.loglog(*curve, style, color=f"C{order - 3}", label=f"{name}, N = {order}", markersize=4)
    axis.set(xlabel="seconds of stepping", ylabel="L2 error of p", title="The ball, f64, one core")
    axis.legend(fontsize="small")
    save(figure, folder, "accuracy")
    rows = []
    for order in bench.orders:
        runs = [found[form, order, sizes[-1]] for form in FORMS]
        rows.append([order, *(f"{run['l2_error']:.2e} in {run['seconds_stepping']:.2g} s" for run in runs)])
    finest = f"On the finest mesh, of {runs[0]['elements']:,} elements, {runs[0]['curved_elements']:,} of them curved:"
    return {"accuracy": f"{finest}\n\n{table(['N', *FORMS.values()], rows)}"}


def kernels(bench: Bench, folder: Path) -> Sections:
    order, rows = bench.orders[-1], []
    found = bench.best({form: partial(bench.run, order, form) for form in FORMS})
    figure, (axis,) = panels(1, 5.6, 3.8)
    for colour, (form, result) in enumerate(found.items()):
        for marker, kernel in zip("os^vD", result["kernels"], strict=True):
            gflops, gbytes, share = (kernel[key]["median"] for key in ("gflops", "gbytes", "roofline_share"))
            time = kernel["ns_per_dof"]["median"]
            rows.append(
                [
                    FORMS[form],
                    kernel["name"],
                    f"{time:.3g}",
                    f"{time * gflops:.0f}",
                    f"{time * gbytes:.1f}",
                    f"{share:.0%}",
                ]
            )
            axis.plot(gflops / gbytes, gflops, marker, color=f"C{colour}", label=f"{FORMS[form]} {kernel['name']}")
    peak, bandwidth = (result[key]["median"] for key in ("peak_gflops", "bandwidth_gbytes"))
    axis.plot([0, peak / bandwidth, max(12, 1.2 * peak / bandwidth)], [0, peak, peak], "k", label="roofline")
    axis.set(xlabel="flops per byte", ylabel="GFLOP/s", title=f"N = {order}, f32, one core")
    axis.legend(fontsize="x-small", ncols=2)
    save(figure, folder, "roofline")
    return {
        "kernels": table(
            ["Form", "Kernel", "ns per DOF", "Flops per DOF", "Bytes per DOF", "Share of the roofline"], rows
        ),
        "machine": f"{result['device']}. One core has {peak:.0f} GFLOP/s in f32 and {bandwidth:.1f} GB/s. "
        f"The mesh has {result['elements']:,} elements.",
    }


def scaling(bench: Bench, _folder: Path) -> Sections:
    stage = partial(bench.stage, bench.orders[-1], "piola")
    found = bench.best(
        {
            "alone": stage,
            "threads": partial(stage, "--threads", 2),
            "ranks": partial(stage, launcher=(*MPIRUN, 2)),
        }
    )
    alone, large = found["alone"], stage("--repeats", 3, scale=10)
    set_up = bench.best(
        {form: partial(bench.stage, bench.orders[-1], form, "--repeats", 1, scale=1.85) for form in FORMS},
        lambda run: float(run["seconds_setup"]),
    )
    rows = [
        ["Two threads' speed over one's", f"{speed(alone) / speed(found['threads']):.2f}"],
        ["Two ranks' speed over one's", f"{speed(alone) / speed(found['ranks']):.2f}"],
        [f"Time per DOF at {large['elements']:,} elements, relative", f"{speed(large) / speed(alone):.2f}"],
        ["KB per element there, at the peak of set-up", f"{large['peak_bytes_per_element'] / 1000:.1f}"],
        *(
            [f"Seconds to set up {run['elements']:,} curved elements, {FORMS[form]}", f"{run['seconds_setup']:.1f}"]
            for form, run in set_up.items()
        ),
    ]
    return {"scaling": table(["", "Measured"], rows), "ranks": model_ranks(alone, found["ranks"])}


def model_ranks(alone: Any, ranks: Any) -> str:
    per_element = speed(alone) * alone["dofs"] / alone["elements"]
    per_face = 1e9 * ranks["seconds_exchanging"] / ranks["exchanged_faces"]
    rows = []
    for count in (1000, 10000, 100000):
        faces = 12 * (count / 6) ** (2 / 3)
        compute, exchange = count * per_element, faces * (per_face + 84 / 5) + 6 * 2000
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


PARTS = {
    part.__name__: part
    for part in (
        *(hexahedra, finite_differences, mixed_meshes, stepping, shot, kernels, stages),
        *(equations, accuracy, scaling, whole_runs, peers),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="tiny meshes, to try the machinery; the figures mean nothing"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="measure these parts alone")
    parser.add_argument("--out", type=Path, default=ROOT / "docs")
    options = parser.parse_args()
    sections = Sections()
    for name in options.only:
        sections |= PARTS[name](Bench(options.quick), options.out)
        fill_page("performance.md", options.out, sections)


if __name__ == "__main__":
    main()
