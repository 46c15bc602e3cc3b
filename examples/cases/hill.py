"""Saves the grids of hill.lua beside it:  python3 hill.py"""

from pathlib import Path

import numpy as np

folder = Path(__file__).parent
# Metres from the model's south-west corner, and above sea level. The arrays are indexed [x][y][z].
x, y, z = np.meshgrid(np.arange(0, 6001, 100), np.arange(0, 6001, 100), np.arange(-3000, 501, 50), indexing="ij")

distance = np.hypot(x - 3800, y - 3000)[:, :, 0]
np.save(folder / "hill-ground.npy", (200 + 200 * np.cos(np.pi * np.minimum(distance / 1500, 1))).astype("f4"))


def layers(sediment: float, limestone: float, basement: float) -> np.ndarray:
    """The sediment's base dips to the east. Each transition is gradual, so that an element resolves it."""
    below_sediment = (1 + np.tanh((-500 - 0.08 * x - z) / 200)) / 2
    below_limestone = (1 + np.tanh((-2000 - z) / 200)) / 2
    values = sediment + (limestone - sediment) * below_sediment + (basement - limestone) * below_limestone
    return np.asarray(values, "f4")


np.save(folder / "hill-rho.npy", layers(2100, 2450, 2700))
np.save(folder / "hill-vp.npy", layers(2600, 4000, 5200))
np.save(folder / "hill-vs.npy", layers(1400, 2250, 3000))
