"""Runs each code on a standing wave. A run gives its seconds of stepping and its relative error."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from report import BUILD, ROOT, run_json
from standing_waves import FUNCTIONS, SLOW, WAVES, Wave
from timing import PEERS, Bench

# Neither is in the benchmark's own environment: Devito pins its numpy, and Meep is built for Debian's Python.
INTERPRETERS = {"Devito": BUILD / "devito/bin/python", "Meep": Path("/usr/bin/python3")}
SHORT_TUNING = 5  # seconds for each of the many kernel sets of the balls and the layers
MATERIALS = {"acoustics": "{{ rho = 1, c = {0} }}", "maxwell": "{{ mu = 1, epsilon = 1 / {0} ^ 2 }}"}


def is_installed(peer: str) -> bool:
    python = INTERPRETERS[peer]
    return (
        python.exists() and not subprocess.run([python, "-c", f"import {peer.lower()}"], capture_output=True).returncode
    )


def run_script(peer: str, script: str, *words: object) -> Any:
    environment = {"PYTHONPATH": str(ROOT / "bench"), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return run_json([INTERPRETERS[peer], "-B", PEERS / script, *words], environment)


def run_peer(peer: str, name: str, settings: Sequence[object]) -> Any:
    return run_script(peer, f"{peer.lower()}_wave.py", name, *settings)


def case_text(wave: Wave) -> str:
    lines = [f"local {name} = math.{name}" for name in FUNCTIONS]
    lines += ["local fields = {}"]
    for field in wave.fields:
        lines.append(f"function fields.{field}(x, y, z, t)")
        lines += [f"  local {name} = {formula}" for name, formula in wave.formulas_for(field).items()]
        lines.append(f"  return {field} * cos({wave.omega} * t) end")
    lines.append(
        f'return {{ equation = "{wave.equation}", end_time = {wave.end_time}, initial = fields, exact = fields,'
    )
    if wave.domain == "layers":
        fast, slow = (MATERIALS[wave.equation].format(speed) for speed in (1, SLOW))
        lines.append(f"  materials = {{ fast = {fast}, slow = {slow} }},")
    return "\n".join(lines)


def run_wadg(bench: Bench, program: Path, element: str, name: str, order: int, size: float, steps: int = 0) -> Any:
    """Without `steps`, it takes the longest stable ones."""
    wave = WAVES[name]
    with tempfile.TemporaryDirectory() as folder:
        case, script = Path(folder, f"{name}.lua"), Path(folder, f"{wave.domain}.geo")
        options: list[object] = ["--fast", *bench.one_core, "--order", order]
        options += ["--budget", SHORT_TUNING] if wave.domain != "cube" else []
        options += ["--dt", 1.000001 * wave.end_time / steps] if steps else []
        if wave.domain == "layers" or (wave.domain, element) == ("cube", "tet"):
            values = f"size = {size}; hexahedra = {int(element == 'hex')};\n"
            script.write_text(values + (ROOT / "bench/cases" / script.name).read_text())
            options += ["--mesh", script]
            case.write_text(case_text(wave) + " }\n")
        else:
            options += ["--element", element, "--size", size]
            case.write_text(case_text(wave) + f' domain = "{"ball" if wave.domain == "ball" else "box"}" }}\n')
        run = run_json([program, "run", case, *options, "--json"])
    return {**run, "seconds": run["seconds_stepping"], "error": run["l2_error"] / wave.norm()}
