"""Times Devito on an acoustic standing wave, in f32: devito_wave.py WAVE SETTING..., each in JSON.

The equation is of second order, with the pressure alone at the cells' centres. With v = (c dt)^2 L p, a step is
p+ = 2 p - p- + v, and for the fourth order in time it adds (c dt)^2 L v / 12, with a Laplacian of lower order.
"""

import json
import math
import sys
from dataclasses import dataclass
from typing import Any

import devito
import numpy as np
from standing_waves import SLOPE, SLOW, WAVES, Wave
from sympy import finite_diff_weights

WALL_INSET = 0.25  # in cells. Fitted to the ball's exact solution: it centres the staircase on the sphere.


@dataclass
class Settings:
    resolution: float  # cells in a unit of length
    order: int  # of the Laplacian
    correction: int  # the order of the second Laplacian, or 0 for the second order in time
    steps: int
    interface: str = "band-limited"  # or "averaged" over each cell, or "sampled" at its centre
    blocking: bool = False


def laplacian(field: Any, order: int) -> Any:
    """In units of the cell. The axes share each weight, which saves products over Devito's own `laplace`."""
    reach = order // 2
    weights = np.array(finite_diff_weights(2, range(-reach, reach + 1), 0)[2][-1][reach:], float)
    weights[0] *= 3
    weights = weights.astype(np.float32).astype(float)
    # Rounded weights that do not sum to zero would shift the frequency on a fine grid. A small one takes the rest.
    weights[min(3, reach)] -= weights[0] / 6 + weights[1:].sum()
    total = weights[0] * field
    for distance in range(1, reach + 1):
        shifts = [(axis, sign * distance * axis.spacing) for axis in field.grid.dimensions for sign in (-1, 1)]
        total += weights[distance] * sum(field.shift(*shift) for shift in shifts)
    return total


def fill_halo(wave: Wave, field: Any, order: int) -> list[Any]:
    """The cube's walls are odd mirrors, which is exact. The layers are periodic, and the ball needs no halo."""
    if wave.domain == "ball":
        return []
    grid, equations = field.grid, []
    for axis, cells in zip(grid.dimensions, grid.shape, strict=True):
        for outside in (*range(-order // 2, 0), *range(cells, cells + order // 2)):
            inside, sign = ((-1 - outside) % cells, -1) if wave.domain == "cube" else (outside % cells, 1)
            target, source = (
                field[(grid.stepping_dim, *(index if each is axis else each for each in grid.dimensions))]
                for index in (outside, inside)
            )
            equations.append(devito.Eq(target, sign * source))
    return equations


def slow_share(height: Any, settings: Settings) -> Any:
    """The share of the slow medium that a cell at this z - SLOPE x is given."""
    if settings.interface == "sampled":
        return np.floor(2 * height) % 2
    is_averaged = settings.interface == "averaged"
    harmonics = np.arange(1, settings.resolution * (20 if is_averaged else 0.5), 2)
    weights = 2 / (math.pi * harmonics)
    if is_averaged:
        weights *= np.sinc(harmonics / settings.resolution) * np.sinc(SLOPE * harmonics / settings.resolution)
    return 0.5 - np.sin(2 * math.pi * height[..., None] * harmonics) @ weights


def squared_speed(wave: Wave, settings: Settings) -> Any:
    """It is zero beyond the ball's wall, which holds the pressure at zero there."""
    x, y, z = wave.grid(settings.resolution)
    if wave.domain == "ball":
        return np.sqrt(x * x + y * y + z * z) < 1 - WALL_INSET / settings.resolution
    return 1 / (1 + (SLOW**-2 - 1) * slow_share(z - SLOPE * x, settings))


def solve(wave: Wave, settings: Settings) -> dict[str, Any]:
    shape = wave.shape("p", *wave.grid(settings.resolution))
    grid, dt = devito.Grid(shape.shape, dtype=np.float32), wave.end_time / settings.steps
    start, scale = shape, (dt * settings.resolution) ** 2
    if wave.domain != "cube":
        medium = devito.Function(name="scale", grid=grid, space_order=0)
        medium.data[:] = scale * squared_speed(wave, settings)
        start, scale = shape * (np.array(medium.data) > 0), medium

    p = devito.TimeFunction(name="p", grid=grid, space_order=settings.order, time_order=2)
    equations, change = fill_halo(wave, p, settings.order), scale * laplacian(p, settings.order)
    if settings.correction:
        v = devito.TimeFunction(name="v", grid=grid, space_order=settings.correction, time_order=0)
        equations += [devito.Eq(v, change), *fill_halo(wave, v, settings.correction)]
        change = v + scale / 12 * laplacian(v, settings.correction)
    equations.append(devito.Eq(p.forward, 2 * p - p.backward + change))
    operator = devito.Operator(equations, opt=("advanced", {"blocklevels": int(settings.blocking)}))

    turns: list[float] = []
    while len(turns) < 10 and sum(turns) < 0.2:  # a run of milliseconds needs the caches warm
        p.data[0], p.data[1] = start * math.cos(wave.omega * dt), start
        turns.append(sum(section.time for section in operator.apply(time_m=1, time_M=settings.steps).values()))
    miss = np.array(p.data[(settings.steps + 1) % 3]) - shape * math.cos(wave.omega * wave.end_time)
    return {"seconds": min(turns), "error": np.linalg.norm(miss) / np.linalg.norm(shape), "version": devito.__version__}


if __name__ == "__main__":
    devito.configuration.update("language", "C")
    devito.configuration.update("log-level", "ERROR")
    print(json.dumps(solve(WAVES[sys.argv[1]], Settings(*map(json.loads, sys.argv[2:])))))
