"""Checks a domain's sources, receivers, runs and ranks:  shots.py CHECK, with k importable. WADG names the solver."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import k
import numpy as np
from domains import grid, near, refused

ROCK = {"rho": 2500, "vp": 3000, "vs": 1700}
RECEIVERS = [(700, 990), (30, 20), (500, 500)]


def graded():
    """A square kilometre, whose elements shrink toward one corner."""
    coordinates, elements, _ = grid(12)
    coordinates = 1000 * np.interp(coordinates, [0, 2 / 12, 1], [0, 0.02, 1])
    return coordinates, elements


def ricker(t):
    squared = (np.pi * 4 * (t - 0.35)) ** 2
    return 1e9 * (1 - 2 * squared) * np.exp(-squared)


def armed(materials=ROCK, **options):
    domain = k.Domain(*graded(), materials, stepping="fast", **options)
    domain.add_source((400, 300), ricker, force=(1, 2))
    domain.add_source((10, 5), ricker, moment=(100, -100, 50))
    domain.add_receivers(RECEIVERS)
    return domain


def alike(found, expected, share):
    assert found.shape == expected.shape, found.shape
    near((found - expected) / np.abs(expected).max((0, 1)), 0, share)


def solver():
    coordinates, elements = graded()
    nodes = "".join(f"{i + 1} {x!r} {y!r} 0\n" for i, (x, y) in enumerate(coordinates.tolist()))
    cells = "".join(f"{i + 1} 36 2 1 1 {' '.join(map(str, row + 1))}\n" for i, row in enumerate(elements))
    Path("square.msh").write_text(
        f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(coordinates)}\n{nodes}$EndNodes\n"
        f"$Elements\n{len(elements)}\n{cells}$EndElements\n"
    )
    Path("square.lua").write_text(
        """local function signal(t) local s = (math.pi * 4 * (t - 0.35)) ^ 2 return 1e9 * (1 - 2 * s) * math.exp(-s) end
        return { equation = "elastic", order = 4, end_time = 0.8, precision = "f64", output = { sample = 0.01 },
          materials = { default = { rho = 2500, vp = function(x) return 3000 + x end, vs = 1700 } },
          sources = { { position = { 400, 300 }, force = { 1, 2 }, signal = signal },
            { position = { 610, 705 }, moment = { 300, 300, 0 }, signal = signal },
            { position = { 10, 5 }, moment = { 100, -100, 50 }, signal = signal } },
          receivers = { { position = { 700, 990 } }, { position = { 30, 20 } }, { position = { 500, 500 } } } }"""
    )
    run = ["run", "square.lua", "--mesh", "square.msh", "--stepping", "fast", "--no-tune", "--backend", "cpu"]
    subprocess.run([os.environ["WADG"], *run], check=True, capture_output=True)
    expected = np.loadtxt("square-out/receivers.csv", delimiter=",", skiprows=1)[:, 1:].reshape(-1, 3, k.FIELDS)
    domain = armed({**ROCK, "vp": 3000 + k.material_positions(*graded())[..., 0]})
    domain.add_source((610, 705), ricker, moment=(300, 300, 0))
    assert domain.levels > 1
    alike(domain.run(0.8, sample=0.01), expected, 1e-4)


def runs():
    whole = armed().run(0.6, sample=0.01)
    domain = k.Domain(*graded(), ROCK, stepping="fast")
    domain.add_source((400, 300), ricker, force=(1, 2))
    domain.add_source((10, 5), ricker, moment=(100, -100, 50))
    assert domain.run(0.3).shape[1:] == (0, k.FIELDS) and domain.time == 0.3
    before = domain.read()
    domain.add_receivers(RECEIVERS)
    near(domain.listen() / np.abs(whole).max((0, 1)), whole[30] / np.abs(whole).max((0, 1)), 1e-4)
    assert (domain.read() == before).all(), "new points must leave the fields alone"
    alike(domain.run(0.6, sample=0.01), whole[30:], 1e-4)

    refused("is at t = 0.6, and cannot run to 0.5", domain.run, 0.5)
    refused("check the units", domain.run, 1e9)
    refused("receiver 5, at (1100, 0, 0), is 100 outside", domain.add_receivers, [(1, 1), (1100, 0)])
    refused("a source takes one of: force[2]", domain.add_source, (1, 1), ricker)
    refused("source 3, at (nan, 1, 0), is not finite", domain.add_source, (np.nan, 1), ricker, force=(1, 0))
    refused("a single stage needs global steps", domain.stage, 0, 0, 1)
    refused("has fast steps", domain.batch, k.PLANAR)
    refused("'classic' or 'fast'", k.Domain, *graded(), ROCK, stepping="quick")
    refused("vp has the shape (144,)", k.Domain, *graded(), {**ROCK, "vp": np.ones(144)})
    assert domain.listen().shape == (3, k.FIELDS)

    fluid = k.Domain(*graded(), {**ROCK, "vs": np.zeros((144, 1))})
    fluid.add_source((400, 300), ricker, moment=(1, 0, 0))
    refused("must be isotropic. Source 1 and those after it have been removed", fluid.run, 0.001)
    fluid.write(np.full((144, k.FIELDS, k.NP), np.nan))
    refused("the fields are not finite", fluid.run, 0.001)

    domain.reset()
    domain.add_source((400, 300), lambda t: 1 / (t < 0.1), force=(1, 2))
    refused("division by zero", domain.run, 0.2)
    assert 0.05 < domain.time < 0.15 and np.isfinite(domain.read()).all()
    domain.reset()
    domain.add_source((400, 300), ricker, force=(1, 2))
    domain.add_source((10, 5), ricker, moment=(100, -100, 50))
    domain.add_receivers(RECEIVERS)
    alike(domain.run(0.6, sample=0.01), whole, 1e-12)


def on_ranks(count, work):
    """Threads stand in for the ranks."""
    barrier, posted = threading.Barrier(count, timeout=100), [None] * count

    def gather(rank, item):
        posted[rank] = item
        barrier.wait()
        seen = list(posted)
        barrier.wait()
        return seen

    def start(rank):
        def exchange(sent, outgoing, _received, incoming):
            seen = gather(rank, np.split(outgoing.copy(), np.cumsum(sent)[:-1]))
            if incoming.size:
                incoming[:] = np.concatenate([parts[rank] for parts in seen])

        def add_up(values):
            values[:] = sum(gather(rank, values.copy()))

        return work({"rank_count": count, "rank": rank, "exchange": exchange, "sum": add_up})

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(start, range(count)))


def ranks():
    def shoot(options):
        domain = armed(**options)
        return domain.run(0.3, sample=0.01), domain.read()

    records, fields = shoot({})
    found = on_ranks(3, shoot)
    for each, _ in found:
        alike(each, records, 1e-10)
    near(sum(each for _, each in found) / np.abs(fields).max(), fields / np.abs(fields).max(), 1e-10)
    assert all(0.3 < each.any((1, 2)).mean() < 0.4 for _, each in found), "each rank must hold its third alone"

    def fail_on_one(options):
        material = {**ROCK, "rho": -1 if options["rank"] else 1}
        refused("on rank 1: rho must be positive", k.Domain, *graded(), material, owners=np.arange(144) % 2, **options)

    on_ranks(2, fail_on_one)
    for hook, fault in (("sum", "must add in place"), ("exchange", "did not fill its array")):
        on_ranks(2, lambda given, h=hook, f=fault: refused(f, armed, **{**given, h: lambda *_: None}))
    for each, _ in on_ranks(2, lambda options: shoot({**options, "owners": np.ones(144)})):
        alike(each, records, 1e-10)
    refused("2 ranks need an exchange and a sum", k.Domain, *graded(), ROCK, rank_count=2)


def mirrored():
    """In Maxwell's plane forms, whichever way round the elements are numbered."""
    coordinates, elements, _ = grid(4, 0.02)
    flipped = elements.copy()
    flipped[::3] = elements[::3][:, [0, 2, 1, 8, 7, 6, 5, 4, 3, 9]]

    def shoot(numbered):
        domain = k.Domain(coordinates, numbered, {"epsilon": 2, "mu": 1})
        domain.add_source((0.1, 0.05), lambda t: np.sin(2 * t) ** 3, current=(1, 2))
        domain.add_receivers([(0.7, 0.8), (0.3, 0.3), (0.8, 0.1), (0.1, 0.6)])
        return domain.run(1.5, sample=0.1)

    alike(shoot(flipped), shoot(elements), 1e-3)


for check in sys.argv[1:]:
    globals()[check]()
