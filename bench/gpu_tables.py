"""Tunes and times the kernels on a GPU, and prints the paper's tables beside its GTX 980 figures."""

import argparse
from typing import Any

from report import PUBLISHED, table, wadg

PAPER = PUBLISHED["gtx980"]
KERNELS = ("stage", "volume", "trace", "surface", "update")


def cell(result: Any, kernel: str, key: str, theirs: float | None) -> str:
    ours = next(entry[key]["median"] for entry in result["kernels"] if entry["name"] == kernel)
    return f"{ours:.4g}" + (f" ({theirs:.4g})" if theirs else "")


def print_table(
    title: str, results: dict[int, Any], key: str, published: dict[str, list[float]], scale: float = 1
) -> None:
    rows = []
    for order, result in results.items():
        theirs = {kernel: scale * values[PAPER["orders"].index(order)] for kernel, values in published.items()}
        rows.append([order, *(cell(result, kernel, key, theirs.get(kernel)) for kernel in KERNELS)])
    print(f"\n{title}\n\n{table(['N', *KERNELS], rows)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", default="cuda")
    parser.add_argument("--orders", type=int, nargs="+", choices=PAPER["orders"], default=PAPER["orders"])
    options, passed_on = parser.parse_known_args()

    def bench(order: int, *words: object) -> Any:
        return wadg("bench", "--backend", options.backend, "--order", order, "--budget", 60, *words, *passed_on)

    results = {
        form: {order: bench(order, "--form", form) for order in options.orders} for form in PAPER["seconds_per_dof"]
    }
    first = results["strong-weak"][options.orders[0]]
    device = first["device"] + ("" if first["is_gpu"] else ", which is NOT a GPU")
    print(f"{device}: f32, {first['elements']:,} curved elements.")
    print("In brackets, the paper's figures from a GTX 980. Its stage is the sum of its kernels; ours is fused.")
    for form, published in PAPER["seconds_per_dof"].items():
        print_table(f"Nanoseconds per DOF, {form}", results[form], "ns_per_dof", published, 1e9)
    print_table("Executed GFLOP/s, strong-weak", results["strong-weak"], "gflops", PAPER["gflops"])
    print_table("GB/s, strong-weak", results["strong-weak"], "gbytes", PAPER["gbytes"])

    rows = []
    for order in options.orders:
        shapes = ("VARIANT=dense" + ("" if options.backend == "cpu" else ",ROWS=1"), "VARIANT=folded")
        runs = [bench(order, "--stage-only", "--parameters", parameters) for parameters in shapes]
        dense, folded = (run["kernels"][0]["ns_per_dof"]["median"] for run in runs)
        rows.append(
            [
                order,
                f"{dense:.4g}",
                f"{folded:.4g}",
                f"{dense / folded:.2f}",
                results["strong-weak"][order]["parameters"],
            ]
        )
    print("\nThe stage untuned: dense with a thread for each mode, as in the paper, and at the defaults\n")
    print(table(["N", "dense", "folded", "ratio", "tuned parameters"], rows))


if __name__ == "__main__":
    main()
