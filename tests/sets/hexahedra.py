"""Checks a hexahedral set's domain against exact solutions:  hexahedra.py CHECK, with k importable."""

import itertools
import sys

import k
import numpy as np
from domains import near, refused, run

CELLS = 4
TURNS = [(order, flips) for order in itertools.permutations(range(3)) for flips in itertools.product((0, 1), repeat=3)]


def cube(is_turned):
    """The unit cube in quadratic elements, and its periodic pairs. Along x they are boxes, leaning, curved, boxes."""
    side = 2 * CELLS + 1
    number = np.arange(side**3).reshape(side, side, side)
    x, y, z = np.indices(number.shape).reshape(3, -1) / (side - 1)
    lean = np.interp(x, [0.25, 0.5, 0.75], [0, 0.04, 0])
    bulge = 0.02 * np.sin(2 * np.pi * y) * (x == 0.625)
    steps = np.empty((27, 3), np.intc)
    k.node_steps(k.GMSH_NUMBERING, 27, steps)
    elements = []
    for e, corner in enumerate(itertools.product(range(0, side - 1, 2), repeat=3)):
        order, flips = TURNS[7 * e % 48 if is_turned else 0]
        elements.append(number[tuple((corner + np.where(flips, 2 - steps[:, order], steps[:, order])).T)])
    pairs = [np.stack([number.take(0, axis).ravel(), number.take(-1, axis).ravel()], 1) for axis in range(3)]
    return np.stack([x + bulge, y + lean, z], 1), np.array(elements), np.concatenate(pairs)


def plane_wave(material, amplitudes):
    """The wave runs along the cube's diagonal at a speed of 2."""
    results = []
    for is_turned in (False, True):
        coordinates, elements, pairs = cube(is_turned)
        domain = k.Domain(coordinates, elements, material, pairs=pairs)
        counts = [domain.batch(kind).count for kind in (k.CURVED, k.PLANAR, k.BOX)]
        boxes = 32 if not is_turned or hasattr(k, "MAPPING_SIZE") else 2
        assert counts == [16, 48 - boxes, boxes], counts

        def exact(t, x=domain.positions()):  # noqa: B008
            return np.sin(2 * np.pi * (x.sum(2) - 2 * np.sqrt(3) * t))[:, None] * np.array(amplitudes)[:, None]

        near(run(domain, exact(0), 0.1), exact(0.1), 0.01 * max(amplitudes))
        domain.write(exact(0))
        domain.step(0.001, 20)
        results.append(np.array([domain.evaluate(e, [0, 0, 0]) for e in range(len(elements))]))
    near(*results, 1e-11)


ALONG, ACROSS = np.ones(3) / np.sqrt(3), np.array([1, 2, -3]) / np.sqrt(14)


def acoustics():
    plane_wave({"rho": 3, "c": 2}, [1, *ALONG / 6])


def maxwell():
    plane_wave({"epsilon": 0.5, "mu": 0.5}, [*ACROSS, *np.cross(ALONG, ACROSS)])


def elastic():
    stress = -2 * (np.outer(ALONG, ACROSS) + np.outer(ACROSS, ALONG))
    plane_wave({"rho": 1, "vp": 4, "vs": 2}, [*ACROSS, *stress[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]]])


def graded():
    """With one impedance nothing is reflected, and a pulse keeps to its travel time."""
    coordinates, elements, pairs = cube(False)
    coordinates, pairs = coordinates * [1, 0.5, 3], pairs[len(pairs) // 3 :]
    x = k.material_positions(coordinates, elements)[..., 0]
    domain = k.Domain(coordinates, elements, {"c": 1 + x, "rho": 1 / (1 + x)}, pairs=pairs, wall="absorbing")
    assert [domain.batch(kind).count for kind in (k.CURVED, k.PLANAR_WEIGHTED, k.BOX_WEIGHTED)] == [16, 16, 32]
    delay = np.log1p(domain.positions()[..., 0])

    def exact(t):
        pulse = np.exp(-(((delay - t - 0.35) / 0.13) ** 2))
        return np.stack([pulse, pulse, 0 * pulse, 0 * pulse], 1)

    near(run(domain, exact(0), 0.3), exact(0.3), 0.02)


def point_source():
    """Until the walls are heard, the pressure is rho s'(t - r / c) / (4 pi r)."""
    coordinates, elements, _ = cube(True)
    domain = k.Domain(coordinates, elements, {"rho": 3, "c": 2}, wall="absorbing", stepping="fast")
    domain.add_source((0.4, 0.45, 0.55), lambda t: np.exp(-(((t - 0.3) / 0.09) ** 2)))
    domain.add_receivers([(0.7, 0.55, 0.45)])
    distance = np.sqrt(0.11)
    late = (np.linspace(0, 0.55, 56) - distance / 2 - 0.3) / 0.09
    exact = 3 * -2 * late / 0.09 * np.exp(-(late**2)) / (4 * np.pi * distance)
    near(domain.run(0.55, sample=0.01)[:, 0, 0], exact, 0.02 * exact.max())


def faults():
    coordinates, elements, _ = cube(False)
    refused("no complete element has 20 nodes", k.Domain, coordinates, elements[:, :20], [1, 1])
    twisted = elements[:, :8].copy()
    twisted[21, [0, 1]] = twisted[21, [1, 0]]
    refused("element", k.Domain, coordinates, twisted, [1, 1])
    refused("a point of the reference element", k.Domain(coordinates, elements, [1, 1]).evaluate, 0, [0, 0, 1.1])


if __name__ == "__main__":
    for check in sys.argv[1:]:
        globals()[check]()
