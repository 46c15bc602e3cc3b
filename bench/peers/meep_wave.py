"""Times Meep on a standing wave of Maxwell's equations: meep_wave.py WAVE SETTING..., each in JSON."""

import atexit
import json
import math
import sys
import time
from dataclasses import dataclass
from functools import partial
from typing import Any

import meep
import numpy as np
from standing_waves import E_FIELDS, SLOPE, SLOW, WAVES, Wave

SAMPLES = 20000  # of each component, for the error
WALL_INSET = 0.39  # in cells. Fitted to the ball's exact solution, since Meep does not smooth a conductor.


@dataclass
class Settings:
    resolution: int  # cells in a unit of length. Each side must have an even number.
    courant: float = 0.577  # the limit is the root of 1/3
    smoothing: bool = True
    tile: int = 0  # cells in a tile of the curl's loops, or 0 for none


def geometry(wave: Wave, settings: Settings) -> dict[str, Any]:
    """A cell's walls are conductors unless it has a `k_point`."""
    if wave.domain == "cube":
        return {}
    if wave.domain == "ball":
        hollow = meep.Sphere(1 - WALL_INSET / settings.resolution, material=meep.vacuum)
        return {"geometry": [hollow], "default_material": meep.metal}
    axes = {"e1": meep.Vector3(1, 0, SLOPE), "e2": meep.Vector3(0, 1, 0), "e3": meep.Vector3(-SLOPE, 0, 1)}
    size, slow = meep.Vector3(100, 100, 0.5 / math.hypot(1, SLOPE)), meep.Medium(index=1 / SLOW)
    layers = [meep.Block(size, center=meep.Vector3(z=z), material=slow, **axes) for z in (-1.25, -0.25, 0.75)]
    return {"geometry": layers, "ensure_periodicity": False, "k_point": meep.Vector3()}


def set_magnetic_field(simulation: Any, wave: Wave, shapes: list[Any], scale: float) -> None:
    """Sets B to a multiple of the grid's own curl of E's shape, which leaves it without divergence."""
    resolution, corner, (nx, ny, nz) = simulation.resolution, wave.corner, shapes[0].shape

    def slope(field: int, axis: int) -> Any:
        return (np.roll(shapes[field % 3], -1, axis % 3) - shapes[field % 3]) * resolution

    def value(values: Any, at: Any) -> Any:
        i, j, k = (int((position - corner) * resolution + 0.25) for position in (at.x, at.y, at.z))
        return values.item(i % nx, j % ny, k % nz)

    for i, component in enumerate((meep.Bx, meep.By, meep.Bz)):
        simulation.initialize_field(component, partial(value, scale * (slope(i + 2, i + 1) - slope(i + 1, i + 2))))


def relative_error(simulation: Any, wave: Wave, yee_grids: list[Any], shapes: list[Any]) -> float:
    """At Meep's own points, since its arrays are interpolated to the cells' centres."""
    random, misses, sizes = np.random.default_rng(0), 0.0, 0.0
    for component, grid, shape in zip((meep.Ex, meep.Ey, meep.Ez), yee_grids, shapes, strict=True):
        cells = tuple(random.integers(0, count, SAMPLES) for count in shape.shape)
        points = zip(*(line.ravel()[chosen] for line, chosen in zip(grid, cells, strict=True)), strict=True)
        found = np.array([simulation.get_field_point(component, meep.Vector3(*point)).real for point in points])
        misses += np.sum((found - shape[cells] * math.sin(wave.omega * wave.end_time)) ** 2)
        sizes += np.sum(shape[cells] ** 2)
    return math.sqrt(misses / sizes)


def solve(wave: Wave, settings: Settings) -> dict[str, Any]:
    """Starts a quarter period early, when E is zero: a D sampled at points would not suit the smoothed interface."""
    steps = math.ceil(wave.end_time * settings.resolution / settings.courant)
    dt, extent = wave.end_time / steps, meep.Vector3(*wave.extent)
    simulation = meep.Simulation(
        cell_size=extent,
        geometry_center=extent / 2 + meep.Vector3(*[wave.corner] * 3),
        resolution=settings.resolution,
        Courant=dt * settings.resolution,
        eps_averaging=settings.smoothing,
        loop_tile_base_db=settings.tile,
        **geometry(wave, settings),
    )
    simulation.init_sim()
    simulation.fields.require_component(meep.Ex)
    yee_grids = [wave.grid(settings.resolution, offsets) for offsets in np.eye(3) / 2]
    shapes = [wave.shape(field, *grid) for field, grid in zip(E_FIELDS, yee_grids, strict=True)]
    set_magnetic_field(simulation, wave, shapes, math.cos(wave.omega * dt / 2) / wave.omega)  # half a step behind E

    started = time.perf_counter()
    for _ in range(steps):
        simulation.fields.step()
    seconds = time.perf_counter() - started
    error = relative_error(simulation, wave, yee_grids, shapes)
    return {"seconds": seconds, "error": error, "version": meep.__version__}


if __name__ == "__main__":
    meep.verbosity(0)
    atexit.unregister(meep.report_elapsed_time)
    print(json.dumps(solve(WAVES[sys.argv[1]], Settings(*map(json.loads, sys.argv[2:])))))
