"""Probes wadg's output with VTK's and Gmsh's own readers: probe.py CHECK FOLDER..."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import gmsh
import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

RANDOM = np.random.default_rng(1)
LEGEND_HEIGHT = 48


def read_grid(path):
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetOutput().GetNumberOfCells() > 0, path
    return reader.GetOutput()


def vtk_samples(path, names="pu"):
    """Positions and the named arrays inside every cell, by VTK's own shape functions."""
    grid = read_grid(path)
    arrays = [vtk_to_numpy(grid.GetPointData().GetArray(name)) for name in names]
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        assert "Lagrange" in cell.GetClassName()
        nodes = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        for _ in range(5):
            point = np.zeros(3)
            dimension = cell.GetCellDimension()
            point[:dimension] = RANDOM.dirichlet(np.ones(dimension + 1))[:dimension]
            position, weights = [0.0] * 3, [0.0] * len(nodes)
            cell.EvaluateLocation(vtk.reference(0), point, position, weights)
            yield np.array(position), *(np.array(weights) @ array[nodes] for array in arrays)


def gmsh_views(path):
    """Opens a frame, and gives each view's values in the order of their nodes or elements."""
    gmsh.clear()
    gmsh.open(str(path))
    views = [gmsh.view.getModelData(tag, 0) for tag in gmsh.view.getTags()]
    return [np.array(view[2])[np.argsort(view[1])] for view in views]


def gmsh_samples(path):
    """The same, by Gmsh's."""
    arrays = gmsh_views(path)[:2]
    for kind, _, nodes in zip(*gmsh.model.mesh.getElements(), strict=True):
        _, dimension, _, count, _, _ = gmsh.model.mesh.getElementProperties(kind)
        point = np.zeros(3)
        point[:dimension] = RANDOM.dirichlet(np.ones(dimension + 1))[:dimension]
        weights = gmsh.model.mesh.getBasisFunctions(kind, point, "Lagrange")[1]
        positions = gmsh.model.mesh.getJacobians(kind, point)[2].reshape(-1, 3)
        for position, element in zip(positions, nodes.reshape(-1, count), strict=True):
            p, u = (weights @ array[element - 1] for array in arrays)
            yield position, p[0], u


def check_tags(folder, mesh):
    """Each cell's centre lies in the mesh file's element of its tag, in both kinds of frame."""
    grid = read_grid(folder / "fields_0000.vtu")
    tags = vtk_to_numpy(grid.GetCellData().GetArray("element"))
    assert np.array_equal(gmsh_views(folder / "fields_0000.msh")[2].ravel(), tags)
    gmsh.clear()
    gmsh.open(str(mesh))
    dimension = gmsh.model.getDimension()
    assert set(tags) == set(np.concatenate(gmsh.model.mesh.getElements(dimension)[1]))
    for index, tag in enumerate(tags):
        centre = vtk_to_numpy(grid.GetCell(index).GetPoints().GetData()).mean(axis=0)
        assert tag in gmsh.model.mesh.getElementsByCoordinates(*centre, dimension, strict=True), (tag, centre)


def check_polynomial(folder):
    """The folder's name ends with the order."""
    samples = [*vtk_samples(folder / "fields_0000.vtu"), *gmsh_samples(folder / "fields_0000.msh")]
    assert samples
    for (x, y, z), p, u in samples:
        assert abs(p - (0.3 + x - 0.7 * y + 0.4 * z) ** int(folder.name[-1])) < 1e-7, (folder, p)
        assert np.allclose(u, [y, 2, 0], rtol=0, atol=1e-7), (folder, u)


def check_other_equation(folder, names, constant):
    """The first array's y component is x, the field `constant` is 3, and all else is zero."""

    def expected(name, x):
        if name == names[0]:
            return [0, x, 0]
        return [0, 0, 3] if name + "z" == constant else 3 * (name == constant)

    for position, *values in vtk_samples(folder / "fields_0000.vtu", names):
        for name, value in zip(names, values, strict=True):
            assert np.allclose(value, expected(name, position[0]), rtol=0, atol=0.03), (name, position, value)
    gmsh.clear()
    gmsh.open(str(folder / "fields_0000.msh"))
    assert [gmsh.view.option.getString(tag, "Name") for tag in gmsh.view.getTags()] == names
    picture, _ = read_picture(folder / "fields_0000.png")
    assert np.allclose(picture[len(picture) // 2, 256, :3], [110, 0, 24], atol=3)


def read_picture(path):
    """The slice and the legend under it."""
    reader = vtk.vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    rows = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).reshape(height, width, 4).astype(int)
    return rows[LEGEND_HEIGHT:], rows[:LEGEND_HEIGHT]


def check_scales(own, fixed):
    """Of a standing wave that falls to half its height."""
    depths = []
    for folder in (own, fixed):
        (first, early), (last, late) = (read_picture(folder / f"fields_000{frame}.png") for frame in (0, 1))
        assert (early != late).any()  # the time
        assert (early[:, :, 0] - early[:, :, 2]).max() > 100 and (early[:, :, 2] - early[:, :, 0]).max() > 100
        depths.append((255 - last[256, 256, 1]) / (255 - first[256, 256, 1]))
    assert depths[0] > 0.98 and 0.3 < depths[1] < 0.7, depths


def check_same_picture(one, other):
    first, second = (read_picture(folder / "fields_0000.png")[0] for folder in (one, other))
    assert len(np.unique(first.reshape(-1, 4), axis=0)) > 100
    assert np.abs(first - second).max() <= 3


def check_sphere(folder):
    frames = ElementTree.parse(folder / "fields.pvd").findall(".//DataSet")
    times = [float(frame.get("timestep")) for frame in frames]
    assert np.allclose(times, [0, 0.1, 0.2, 0.25], rtol=0, atol=0.01), times
    for time, frame in zip(times, frames, strict=True):
        path = folder / frame.get("file")
        samples = [*vtk_samples(path), *gmsh_samples(path.with_suffix(".msh"))]
        assert max(np.linalg.norm(position) for position, _, _ in samples) > 0.995
        for position, p, u in samples:
            r = np.linalg.norm(position)
            assert abs(p - np.sinc(r) * np.cos(np.pi * time)) < 1e-3
            slope = (np.cos(np.pi * r) - np.sinc(r)) / r
            assert np.allclose(u, -slope * position / r * np.sin(np.pi * time) / np.pi, rtol=0, atol=3e-3)

    image, _ = read_picture(folder / "fields_0000.png")
    height, width, _ = image.shape
    assert abs(np.mean(image[:, :, 3] > 0) - np.pi / 4) < 0.01  # a disk, without holes
    red, _, blue, _ = image[height // 2, width // 2].astype(int)
    assert red > blue + 50 and image[height // 2, 3, :3].min() > 220


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
paths = [Path(word) for word in sys.argv[2:]]
if sys.argv[1] == "sphere":
    check_sphere(paths[0])
elif sys.argv[1] == "scales":
    check_scales(*paths)
elif sys.argv[1] == "tags":
    check_tags(*paths)
elif sys.argv[1] == "same":
    check_same_picture(*paths)
elif sys.argv[1] == "elastic":
    check_other_equation(paths[0], ["v", "sxx", "syy", "szz", "syz", "sxz", "sxy"], "szz")
elif sys.argv[1] == "maxwell":
    check_other_equation(paths[0], ["E", "H"], "Hz")
else:
    check_polynomial(*paths)
