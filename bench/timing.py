"""Runs `wadg bench` and the peers, and reads their results."""

import math
import sys
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from report import ROOT, run_json, wadg

FORMS = {"piola": "Piola", "strong-weak": "Strong-weak"}
PEERS = ROOT / "bench/peers"
# The peers replace the products in the dense variant. LIBXSMM is linked; the OpenBLAS peer opens its library itself.
LIBRARIES = {
    "LIBXSMM": "cc -Wl,-u,libxsmm_smmdispatch,-u,libxsmm_dmmdispatch -lxsmm -lxsmmnoblas",
    "OpenBLAS": "cc",
}
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-n")
Key = TypeVar("Key", bound=Hashable)


def speed(result: Any) -> float:
    return float(result["kernels"][0]["ns_per_dof"]["median"])


def spread(figure: Any) -> str:
    median, half_range = float(f"{figure['median']:.3g}"), float(f"{(figure['high'] - figure['low']) / 2:.1g}")
    return f"{median:g} ± {half_range:g}"


@dataclass
class Bench:
    quick: bool
    is_double: bool = False  # half the elements then fill as many bytes

    @property
    def cells(self) -> int:
        return 4 if self.quick else 17 if self.is_double else 21

    @property
    def elements(self) -> int:
        return 6 * self.cells**3

    @property
    def orders(self) -> tuple[int, ...]:
        return (3,) if self.quick else (3, 4, 5)

    @property
    def one_core(self) -> tuple[object, ...]:
        return ("--backend", "cpu", "--threads", 1, *(["--no-tune"] if self.quick else []))

    def run(self, order: int, form: str, *options: object, scale: float = 1, **how: Any) -> Any:
        size = ("--elements", round(self.elements * scale), "--repeats", 3 if self.quick else 5)
        return wadg("bench", *self.one_core, "--order", order, "--form", form, *size, *options, **how)

    def stage(self, order: int, form: str, *options: object, **how: Any) -> Any:
        return self.run(order, form, "--stage-only", *options, **how)

    def best(
        self,
        jobs: Mapping[Key, Callable[[], Any]],
        cost: Callable[[Any], float] = speed,
        rounds: int = 3,
        once_above: float = math.inf,
    ) -> dict[Key, Any]:
        """Each job's quickest turn. A shared machine slows down for many seconds at a time.

        A job that costs more than `once_above` has one turn.
        """
        found = {key: job() for key, job in jobs.items()}
        for _ in range(0 if self.quick else rounds - 1):
            for key, job in jobs.items():
                if cost(found[key]) <= once_above:
                    found[key] = min(found[key], job(), key=cost)
        return found

    def library_peer(self, name: str, order: int, form: str, precision: str) -> Callable[[], Any]:
        """Finds the best panel size, and then the best prefetching, on a part of the mesh that outgrows the caches."""
        environment = {"CC": LIBRARIES[name], "OPENBLAS_NUM_THREADS": "1"}

        def timed(tile: int, prefetch: int, scale: float = 0.2) -> Any:
            parameters = f"VARIANT=dense,TILE={tile},PREFETCH={prefetch}"
            settings = ("--precision", precision, "--templates", PEERS / name.lower(), "--parameters", parameters)
            return self.stage(order, form, *settings, "--repeats", 2, scale=scale, environment=environment)

        if self.quick:
            return lambda: timed(12, 1, 1)
        trials = {(tile, 1): speed(timed(tile, 1)) for tile in (0, 12, 28)}
        tile = min(trials, key=trials.__getitem__)[0]
        trials[tile, 2] = speed(timed(tile, 2))
        return lambda: timed(*min(trials, key=trials.__getitem__), scale=1)

    def ngsolve(self, order: int) -> Any:
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        return run_json([sys.executable, PEERS / "ngsolve_stage.py", order, self.cells], one_thread)
