"""Unstructured meshes of the unit cube for the benchmarks, made once with Gmsh."""

from pathlib import Path

import gmsh
import numpy as np
from report import BUILD


def unstructured_cube(elements: int, bend_all: bool) -> Path:
    """About so many quadratic tetrahedra: all curved, or only those around one node."""
    path = BUILD / "bench" / f"cube-{elements}-{'curved' if bend_all else 'mixed'}.msh"
    if path.exists():
        return path
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    size = (4.6 / elements) ** (1 / 3)
    for bound in ("Min", "Max"):
        gmsh.option.setNumber(f"Mesh.MeshSize{bound}", size)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    x = coordinates.reshape(-1, 3)
    if bend_all:
        x = x + 0.05 * np.sin(np.pi * x) * np.cos(2 * np.roll(x, -1, axis=1) + 0.4)
    else:
        x[np.argmin(np.linalg.norm(x - 0.5, axis=1))] += 0.01 * size
    for tag, position in zip(tags, x, strict=True):
        gmsh.model.mesh.setNode(tag, position, [])
    gmsh.option.setNumber("Mesh.Binary", 1)
    path.parent.mkdir(parents=True, exist_ok=True)
    gmsh.write(str(path))
    gmsh.finalize()
    return path
