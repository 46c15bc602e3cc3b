"""Draws the README's picture and the seismogram of Getting started, from the shipped cases."""

import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from report import ROOT, save, wadg

CASES = ROOT / "examples/cases"
# The case, its geometry, when to stop, the frame to show, and its title.
PANELS = (
    ("room", "room", 0.03, 10, "Sound round a pillar"),
    ("earthquake", "basin", 3.2, 8, "An earthquake under a basin"),
    ("cavity", "cavity", 7e-10, 7, "Microwaves in a loaded cavity"),
)


def main() -> None:
    pictures = []
    with tempfile.TemporaryDirectory() as temporary:
        for case, geometry, end_time, frame, _ in PANELS:
            out = Path(temporary) / case
            model = (CASES / f"{case}.lua", "--mesh", CASES / f"{geometry}.geo", "--end-time", end_time)
            wadg("run", *model, "--no-tune", "--no-vtk", "--out", out)
            pictures.append(plt.imread(out / f"fields_{frame:04}.png"))
        record, seismogram = Path(temporary) / "room/receivers.csv", ROOT / "docs/figures/seismogram.png"
        subprocess.run([sys.executable, CASES / "seismogram.py", record, "p", seismogram], check=True)
    widths = [picture.shape[1] / picture.shape[0] for picture in pictures]
    size = (12, 12 / sum(widths) + 0.3)
    figure, axes = plt.subplots(1, len(PANELS), figsize=size, width_ratios=widths, layout="constrained")
    for panel, picture, place in zip(PANELS, pictures, axes, strict=True):
        place.imshow(picture)
        place.set_title(panel[-1])
        place.axis("off")
    save(figure, ROOT / "docs", "gallery")


if __name__ == "__main__":
    main()
