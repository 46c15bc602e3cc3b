"""What the scripts here share: running the programs, and filling a page's tables and plots."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("WADG_BUILD", ROOT / "build"))
PUBLISHED = json.loads((ROOT / "bench/paper/published.json").read_text())


def run_json(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Any:
    words = [str(word) for word in command]
    print(" ".join(words).replace(f"{BUILD}/bin/", ""), file=sys.stderr, flush=True)
    result = subprocess.run(
        words, env={**os.environ, **(environment or {})}, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        raise RuntimeError(f"{words[0]} failed with status {result.returncode}:\n{result.stderr}")
    return json.loads(result.stdout)


def wadg(*words: object, environment: Mapping[str, str] | None = None, launcher: Sequence[object] = ()) -> Any:
    return run_json([*launcher, BUILD / "bin/wadg", *words, "--json"], environment)


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def fill_page(name: str, folder: Path, sections: Mapping[str, str]) -> None:
    """Copies a page of docs/ to `folder`, with new text between each <!-- KEY --> and <!-- end -->."""
    text = (ROOT / "docs" / name).read_text()
    for key, body in sections.items():
        match = re.search(f"<!-- {key} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        if not match:
            raise KeyError(f"docs/{name} has no section '{key}'")
        text = text[: match.start(1)] + body + "\n" + text[match.end(1) :]
    (folder / name).write_text(text)
    print(f"wrote {folder / name}", file=sys.stderr)


def panels(count: int, width: float = 3.7, height: float = 3.4, rows: int = 1) -> tuple[Any, Any]:
    import matplotlib.figure  # here, so that the scripts without plots do not need it

    figure = matplotlib.figure.Figure(figsize=(width * count, height * rows), layout="constrained")
    axes = figure.subplots(rows, count, squeeze=False).ravel()
    for axis in axes:
        axis.grid(alpha=0.3)
        axis.set_axisbelow(True)
    return figure, axes


def save(figure: Any, folder: Path, name: str) -> None:
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    figure.savefig(folder / "figures" / f"{name}.png", dpi=90, metadata={"Software": None})
