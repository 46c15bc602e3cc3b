"""Checks a set's domain and its Python module against exact solutions:  domains.py CHECK, with k importable."""

import sys
import weakref

import k
import numpy as np


def grid(cells, warp=0.0):
    """The unit square in cubic elements, numbered as Gmsh does. Its right half is warped. Also a node's number."""
    side = 3 * cells + 1
    x, y = (each.ravel() / (side - 1) for each in np.meshgrid(np.arange(side), np.arange(side)))
    y = y + warp * np.sin(2 * np.pi * y) * np.where(x > 0.5, np.sin(2 * np.pi * x) ** 2, 0)
    if k.VERTICES == 4:
        ring = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 0), (2, 0), (3, 1), (3, 2), (2, 3), (1, 3), (0, 2), (0, 1)]
        shapes = [[*ring, (1, 1), (2, 1), (2, 2), (1, 2)]]
    else:
        lower = [(0, 0), (3, 0), (0, 3), (1, 0), (2, 0), (2, 1), (1, 2), (0, 2), (0, 1), (1, 1)]
        shapes = [lower, [(3 - j, 3 - i) for i, j in lower]]

    def number(i, j):
        return j * side + i

    corners = [(3 * a, 3 * b) for a in range(cells) for b in range(cells)]
    elements = [[number(a + i, b + j) for i, j in shape] for a, b in corners for shape in shapes]
    return np.stack([x, y], 1), np.array(elements), number


def run(domain, start, end):
    domain.write(start)
    before = domain.read()
    steps = int(np.ceil(end / domain.stable_step()))
    assert (domain.read() == before).all(), "the estimate of the step must leave the fields alone"
    domain.step(end / steps, steps)
    return domain.read()


def near(found, expected, tolerance):
    gap = np.abs(np.asarray(found) - expected).max()
    assert gap < tolerance, f"{gap} is not below {tolerance}"


def refused(text, action, *arguments, **options):
    try:
        action(*arguments, **options)
    except (ValueError, RuntimeError, ZeroDivisionError) as error:
        assert text in str(error), error
    else:
        raise AssertionError(f"nothing was refused for '{text}'")


def numberings():
    import gmsh
    from vtkmodules import vtkCommonDataModel as vtk

    gmsh.initialize()
    shapes = {(2, 3): "Triangle", (2, 4): "Quadrangle", (3, 4): "Tetrahedron", (3, 8): "Hexahedron"}
    shape, is_tensor = shapes[k.DIMENSION, k.VERTICES], k.VERTICES == 2**k.DIMENSION
    cell_type = getattr(vtk, "vtkLagrange" + {"Tetrahedron": "Tetra", "Quadrangle": "Quadrilateral"}.get(shape, shape))
    mapping, nodes = np.random.default_rng(1).random((k.DIMENSION,) * 2), np.empty((k.NG, k.DIMENSION))
    for order in range(1, 9):
        _, _, _, count, points, _ = gmsh.model.mesh.getElementProperties(gmsh.model.mesh.getElementType(shape, order))
        points = points.reshape(count, -1) if is_tensor else 2 * points.reshape(count, -1) - 1
        cell = cell_type()
        cell.GetPointIds().SetNumberOfIds(count)
        cell.GetPoints().SetNumberOfPoints(count)
        cell.SetUniformOrderFromNumPoints(count) if is_tensor else cell.Initialize()
        of_vtk = 2 * np.reshape(cell.GetParametricCoords(), (count, 3))[:, : k.DIMENSION] - 1
        for numbering, listed in ((k.GMSH_NUMBERING, points), (k.VTK_NUMBERING, of_vtk)):
            assert k.import_nodes(numbering, count, listed @ mapping, nodes) == 0, (numbering, order)
            near(nodes, k.geometry_nodes @ mapping, 1e-12)
            assert k.is_planar(nodes)
            status = k.import_nodes(numbering, count, listed + 0.1 * listed**order, nodes)
            assert status == (order > k.GEOMETRY_ORDER) and (order == 1 or status or not k.is_planar(nodes))
    assert k.import_nodes(k.GMSH_NUMBERING, 5, points, nodes) == -1
    parts = np.empty(3, np.intc)
    k.link_parts(k.link(7, 2, 1), parts)
    assert list(parts) == [7, 2, 1] and k.link(7, 2, 1) == 8 * (7 * k.FACES + 2) + 1


def periodic(material, wave):
    """`wave` gives the fields from the sine of a plane wave along x = y, whose speed is 2."""
    coordinates, elements, number = grid(6, 0.02)
    pairs = [pair for i in range(19) for pair in ((number(i, 0), number(i, 18)), (number(0, i), number(18, i)))]
    domain = k.Domain(coordinates, elements, material, pairs=pairs)
    assert domain.batch(k.CURVED).count == domain.batch(k.PLANAR).count == len(elements) // 2

    def exact(x, t):
        return np.stack(wave(np.sin(2 * np.pi * (x[..., 0] + x[..., 1] - 2 * np.sqrt(2) * t))), axis=min(x.ndim - 1, 1))

    x = domain.positions()
    near(run(domain, exact(x, 0), 0.3), exact(x, 0.3), 0.02)
    nodes, position, point = np.empty((k.NG, 2)), np.empty(2), np.array([-0.3, -0.45])
    for element in (0, len(elements) - 2):
        k.import_nodes(k.GMSH_NUMBERING, elements.shape[1], coordinates[elements[element]], nodes)
        k.position(nodes, point, position)
        near(domain.evaluate(element, point), exact(position, 0.3), 0.01)
        near(domain.evaluate(element, k.nodes[3]), domain.read()[element, :, 3], 1e-11)
    domain.write(np.random.default_rng(1).random((domain.count, k.FIELDS, k.NP)))
    dt = domain.stable_step()
    domain.step(dt, 100)
    assert np.abs(domain.read()).max() < 10
    domain.step(2 * dt, 40)
    assert not np.abs(domain.read()).max() < 10, "the step is less than half of the longest"


def wedge():
    """A quarter of a square, whose two triangles at the axis would look alike if their vertices were identified."""
    coordinates, elements, number = grid(6)
    coordinates[:, 0] = 1 - coordinates[:, 0]
    pairs = [(number(18 - i, 0), number(18, i)) for i in range(19)]
    refused("must be paired with itself", k.Domain, coordinates, elements, [1, 1], pairs=pairs[1:])
    quarter = k.Domain(coordinates, elements, [1, 1], pairs=pairs)
    x, y = np.pi / 2 * np.moveaxis(quarter.positions(), 2, 0)
    start = np.stack([np.cos(x) * np.cos(y), 0 * x, 0 * x], 1)
    near(run(quarter, start, 0.8)[:, 0], start[:, 0] * np.cos(np.pi / np.sqrt(2) * 0.8), 1e-5)


def water():
    """In SI units the fields' sizes differ by a million, which must not mislead the estimate of the step."""
    coordinates, elements, _ = grid(6, 0.02)
    domain = k.Domain(coordinates, elements, {"rho": 1000, "c": 1500})
    unit = k.Domain(coordinates, elements, [1, 1])
    near(1500 * domain.stable_step() / unit.stable_step(), 1, 0.02)


def rotated(material):
    """The outer halves of the sides y = 0 and x = 0 are each other's images."""
    coordinates, elements, number = grid(6)
    return k.Domain(coordinates, elements, material, pairs=[(number(i, 0), number(0, i)) for i in range(9, 19)])


def elastic():
    near(k.rk_classic[1, 0], -0.417890474499852, 1e-14)
    half = np.sqrt(0.5)
    periodic({"rho": 1, "vp": 4, "vs": 2}, lambda s: [-half * s, half * s, 2 * s, -2 * s, 0 * s])

    # A standing P wave with the square's fourfold symmetry. The side x = 0 is the side y = 0, turned.
    coordinates, elements, number = grid(6)
    pairs = [(number(i, 0), number(0, i)) for i in range(19)]
    quarter = k.Domain(coordinates, elements, {"rho": 1, "lambda": 1, "mu": 1}, wall="slip", pairs=pairs)
    x, y = np.pi * np.moveaxis(quarter.positions(), 2, 0)
    start = np.stack([np.sin(x) * np.cos(y), np.cos(x) * np.sin(y), 0 * x, 0 * x, 0 * x], 1)
    near(run(quarter, start, 0.8)[:, :2], start[:, :2] * np.cos(np.pi * np.sqrt(6) * 0.8), 2e-5)


def acoustics():
    assert k.names("media") == ["c rho"]
    periodic({"rho": 3, "c": 2}, lambda s: [s, s / 6 / np.sqrt(2), s / 6 / np.sqrt(2)])
    assert rotated({"rho": 3, "c": 2}).stable_step() > 0
    wedge()

    # A pulse meets three times its impedance at x = 1/2. What passes leaves through listed faces.
    coordinates, elements, number = grid(16)
    right = [(number(48, 3 * j), number(48, 3 * j + 3)) for j in range(16)]
    walls = {"wall": "rigid", "faces": right, "face_walls": "absorbing"}
    sides = (coordinates[elements, 0].mean(1) > 0.5).astype(int)

    def pulse(x):
        return np.exp(-((x / 0.07) ** 2))

    layered = k.Domain(coordinates, elements, [[1, 1], [3, 1]], material_of=sides, **walls)
    x = layered.positions()[..., 0]
    start = np.stack([pulse(x - 0.25), pulse(x - 0.25), 0 * x], 1)
    near(
        run(layered, start, 0.5)[:, 0],
        np.where(sides[:, None], 1.5 * pulse((x - 1.25) / 3), 0.5 * pulse(x - 0.25)),
        0.005,
    )

    # With one impedance nothing is reflected, and the pulse keeps to its travel time.
    graded = k.Domain(coordinates, elements, lambda _, x: [1 + x[0], 1 / (1 + x[0])], **walls)
    assert graded.batch(k.PLANAR_WEIGHTED).count == len(elements)
    start = np.stack([pulse(np.log1p(x) - 0.25), pulse(np.log1p(x) - 0.25), 0 * x], 1)
    near(run(graded, start, 0.2)[:, 0], pulse(np.log1p(x) - 0.45), 0.005)

    # A listed face inside the mesh is a wall.
    middle = [(number(24, 3 * j), number(24, 3 * j + 3)) for j in range(16)]
    parted = k.Domain(coordinates, elements, [1, 1], wall="rigid", faces=middle, face_walls="pressure-release")
    start = np.stack([pulse(x - 0.25), pulse(x - 0.25), 0 * x], 1)
    near(run(parted, start, 0.5)[:, 0], -pulse(x - 0.25), 0.005)


def faults():
    coordinates, elements, number = grid(2)
    usual = (coordinates, elements, [1, 1])
    refused("check first_number", k.Domain, *usual, first_number=1)
    refused("no complete element has 9 nodes", k.Domain, coordinates, elements[:, :9], [1, 1])
    refused("rho must be positive, but in element 0", k.Domain, coordinates, elements, [1, -1])
    refused("sets of keys: c rho", k.Domain, coordinates, elements, {"rho": 1})
    refused("shape", k.Domain, coordinates, elements, [1, 1, 1])
    refused("material_of has 1", k.Domain, *usual, material_of=[1] * 8)
    refused("not one of the walls", k.Domain, *usual, wall="brick")
    refused("no such wall", k.Domain, *usual, wall=9)
    refused("no face of the mesh", k.Domain, *usual, faces=[(0, 1)], face_walls="rigid")
    refused("--any-tau", k.Domain, *usual, tau=0)
    refused("three elements or more", k.Domain, *usual, pairs=[(number(0, j), number(6, j)) for j in range(7)])
    refused("share one face", k.Domain, coordinates, np.concatenate([elements, elements[:1]]), [1, 1])
    uneven = grid(6)[0] ** [1, 2], grid(6)[1], [1, 1]
    refused("check their order", k.Domain, *uneven, pairs=[(19 * j, 19 * (18 - j) + 18) for j in range(19)])
    refused("flat or tangled", k.Domain, coordinates * [1, 0], elements, [1, 1])
    refused("coordinate of nan", k.Domain, coordinates * np.nan, elements, [1, 1])
    refused("division by zero", k.Domain, coordinates, elements, lambda element, _: [1, 1 / element])
    refused("no element 8", k.Domain(*usual).evaluate, 8, [0, 0])
    for point in ([7, 7], [0.1, 0.1], [-1.1, 0], [np.nan, 0]):
        refused("a point of the reference element", k.Domain(*usual).evaluate, 0, point)
    refused("2 materials, so the mesh needs material_of", k.Domain, coordinates, elements, [[1, 1], [2, 3]])
    refused("no kind of batch 3", k.Domain(*usual).batch, 3)


def batches():
    usual = (*grid(2)[:2], [1, 1])
    noise = np.random.default_rng(1).random((8, k.FIELDS, k.NP))
    fresh, used = k.Domain(*usual), k.Domain(*usual)
    dt = fresh.stable_step()
    fresh.write(noise)
    size = k.length(8, k.FIELDS_SIZE)
    modes = np.empty(size, k.real)
    k.memory_read(fresh.batch(k.PLANAR).fields, 0, modes.nbytes, modes, None)
    fresh.step(dt)

    used.write(noise)
    used.step(1000 * dt, 100)
    assert not np.isfinite(used.read()).any()
    used.write(noise)
    used.step(dt)
    assert (used.read() == fresh.read()).all(), "writing must clear what a blow-up left"

    k.memory_write(used.batch(k.PLANAR).fields, 0, modes.nbytes, modes, None)
    used.step(dt)
    assert (used.read() == fresh.read()).all(), "a step must see fields that were written through a batch"

    fresh.write(noise)
    used.write(noise)
    fresh.step(dt)
    for rk_a, rk_b, _ in k.rk_classic:
        used.stage(rk_a, rk_b, dt)
        used.write(used.read())
    near(used.read(), fresh.read(), 1e-12)  # writing between stages keeps the residual

    owner, residual = weakref.ref(used), used.batch(k.PLANAR).residual
    del used
    assert owner() is not None, "an array must keep its domain alive"
    assert k.add_source(8, 0, 2, modes, residual) == 0
    doubled = np.empty_like(modes)
    k.memory_read(residual, 0, modes.nbytes, doubled, None)
    assert np.abs(modes).max() > 0 and (doubled == 2 * modes).all()
    del residual
    assert owner() is None


if __name__ == "__main__":
    for check in sys.argv[1:]:
        globals()[check]()
