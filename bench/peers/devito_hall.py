"""Times Devito in the hall of cases/hall.lua, in f32: devito_hall.py SETTING..., each in JSON. It prints the records.

The pressure is at the cells' centres, and the outer walls are exact mirrors. Where the Laplacian would reach into a
pillar, cut cells of second order take its place in x and y: V p_tt = div(A grad p), with the open shares A and V of a
cell's faces and volume. The steps are as long as is stable, since a transform of the signal and the records removes
their error in time.
"""

import json
import math
import sys
from dataclasses import dataclass
from typing import Any

import devito
import numpy as np
from devito_wave import laplacian
from sympy import finite_diff_weights

EXTENT, PILLARS, RADIUS = (20, 14, 8), ((7.3, 5.2), (13.4, 8.7)), 0.5
SOURCE, FREQUENCY, END_TIME, SAMPLE = (3.1, 3.3, 2.2), 0.4, 24, 0.05
RECEIVERS = ((9.2, 6.1, 1.7), (16.6, 10.4, 3.1), (6.3, 11.2, 5.4))
OVERRUN = 2.5  # the transform needs a record that fades out after the end


@dataclass
class Settings:
    resolution: int  # cells in a wavelength
    order: int
    least_volume: float  # of a cut cell, over the mean of its faces' open shares
    courant: float
    blocking: bool = False


def open_share(settings: Settings, along_x: Any, along_y: Any) -> Any:
    """The mean over these offsets from each cell's centre, which are in cells."""
    x, y = ((np.arange(side * settings.resolution) + 0.5) for side in EXTENT[:2])
    x = (x[:, None, None, None] + np.asarray(along_x)[:, None]) / settings.resolution
    y = (y[None, :, None, None] + np.asarray(along_y)) / settings.resolution
    return np.all([np.hypot(x - a, y - b) > RADIUS for a, b in PILLARS], axis=0).mean(axis=(2, 3))


def curvature(field: Any, axis: Any, order: int) -> Any:
    weights = np.array(finite_diff_weights(2, range(-order // 2, order // 2 + 1), 0)[2][-1][order // 2 :], float)
    pairs = (field.shift(axis, k * axis.spacing) + field.shift(axis, -k * axis.spacing) for k in range(1, len(weights)))
    return sum((weight * pair for weight, pair in zip(weights[1:], pairs, strict=True)), weights[0] * field)


def mirrors(field: Any, reach: int) -> list[Any]:
    grid, equations = field.grid, []
    for axis, cells in zip(grid.dimensions, grid.shape, strict=True):
        for outside in (*range(-reach, 0), *range(cells, cells + reach)):
            target, source = (
                field[(grid.stepping_dim + 1, *(index if each is axis else each for each in grid.dimensions))]
                for index in (outside, (-1 - outside) % cells)
            )
            equations.append(devito.Eq(target, source))
    return equations


def around_pillars(p: Any, settings: Settings) -> list[Any]:
    """The updates that replace the plain one near each pillar."""
    grid, reach = p.grid, settings.order // 2
    x, y, z = grid.dimensions

    def in_plan(name: str, values: Any) -> Any:
        function = devito.Function(name=name, grid=grid, dimensions=(x, y), shape=grid.shape[:2], space_order=0)
        function.data[:] = values
        return function

    across = (np.arange(16) + 0.5) / 16 - 0.5
    volume = open_share(settings, across, across)
    is_near = np.any([np.roll(volume < 1, k, axis) for k in range(-reach, reach + 1) for axis in (0, 1)], axis=0)
    change = in_plan("plain", ~is_near) * (curvature(p, x, settings.order) + curvature(p, y, settings.order))
    faces = {(x, side): open_share(settings, [side / 2], across) for side in (-1, 1)}
    faces |= {(y, side): open_share(settings, across, [side / 2]) for side in (-1, 1)}
    # A sliver would shorten the step, so it borrows volume from the cells across its open faces.
    openings = sum(faces.values()) + 1e-9
    loan = np.maximum(settings.least_volume * openings / 4 - volume, 0)
    volume = (
        volume
        + loan
        - sum(np.roll(loan * face / openings, side, int(axis is y)) for (axis, side), face in faces.items())
    )
    for (axis, side), face in faces.items():
        weight = in_plan(f"open_{axis}{side + 1}", is_near * face / np.maximum(volume, 1e-9))
        change += weight * (p.shift(axis, side * axis.spacing) - p)
    update = 2 * p - p.backward + settings.courant**2 * (change + curvature(p, z, settings.order))

    def region(number: int) -> Any:
        half = RADIUS * settings.resolution + reach + 1
        centres = np.array(PILLARS[number]) * settings.resolution
        spans = [
            ("middle", int(at - half), int(side - at - half)) for at, side in zip(centres, grid.shape, strict=False)
        ]
        members = {"name": f"pillar{number}", "define": lambda _self, _axes: {x: spans[0], y: spans[1], z: z}}
        return type("Pillar", (devito.SubDomain,), members)(grid=grid)

    return [devito.Eq(p.forward, update, subdomain=region(number)) for number in range(len(PILLARS))]


def warp(signal: Any, dt: float, times: Any, is_forward: bool) -> Any:
    """Leapfrog steps answer at w as the true equation does at (2 / dt) sin(w dt / 2)."""
    step = math.pi / (END_TIME + OVERRUN)
    ours = np.arange(0, min(2 * math.pi * 4 * FREQUENCY, 2 / dt), step)
    theirs = 2 / dt * (np.sin if is_forward else np.arcsin)(ours * dt / 2)
    spectrum = np.exp(-1j * np.outer(theirs, np.arange(len(signal)) * dt)) @ signal * dt
    spectrum[0] /= 2
    return (np.exp(1j * np.outer(times, ours)) @ spectrum).real * step / math.pi


def solve(settings: Settings) -> dict[str, Any]:
    h, order = 1 / settings.resolution, settings.order
    dt = settings.courant * h
    times = np.arange(math.ceil((END_TIME + OVERRUN) / dt) + 1) * dt
    shape = tuple(side * settings.resolution for side in EXTENT)
    grid = devito.Grid(shape, extent=tuple(side - h for side in EXTENT), dtype=np.float32)
    p = devito.TimeFunction(name="p", grid=grid, space_order=max(order, 6), time_order=2)
    change = settings.courant**2 * laplacian(p, order)
    equations = [devito.Eq(p.forward, 2 * p - p.backward + change), *around_pillars(p, settings)]

    def points(name: str, places: Any) -> Any:
        how = {"interpolation": "sinc", "r": 6}
        return devito.SparseTimeFunction(
            name=name, grid=grid, npoint=len(places), nt=len(times), coordinates=np.array(places) - h / 2, **how
        )

    source, receivers = points("source", [SOURCE]), points("receivers", RECEIVERS)
    phase = math.pi * (FREQUENCY * times - 1.5)
    ricker_slope = math.pi * FREQUENCY * (4 * phase**3 - 6 * phase) * np.exp(-(phase**2))
    source.data[:, 0] = warp(ricker_slope, dt, times, True)
    equations += source.inject(p.forward, source * dt**2 / h**3) + receivers.interpolate(p)
    equations += mirrors(p, order // 2)
    operator = devito.Operator(
        equations, subs=grid.spacing_map, opt=("advanced", {"blocklevels": int(settings.blocking)})
    )
    seconds = sum(section.time for section in operator.apply(time_m=0, time_M=len(times) - 1).values())

    fade = np.clip((END_TIME + OVERRUN - times) / (0.8 * OVERRUN), 0, 1)
    heard = np.array(receivers.data) * np.sin(math.pi / 2 * fade)[:, None] ** 2
    records = warp(heard, dt, np.arange(round(END_TIME / SAMPLE) + 1) * SAMPLE, False)
    return {"seconds": seconds, "records": records.tolist(), "version": devito.__version__}


if __name__ == "__main__":
    devito.configuration.update("language", "C")
    devito.configuration.update("log-level", "ERROR")
    print(json.dumps(solve(Settings(*map(json.loads, sys.argv[1:])))))
