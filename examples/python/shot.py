"""A shot in a ball of water, from a kernel set alone. Make the set as example.py says."""

from pathlib import Path

import gmsh
import kernels
import numpy as np

gmsh.initialize()
gmsh.open(str(Path(__file__).parent / "../common/ball.msh"))
gmsh.model.mesh.renumberNodes()
tags, coordinates, _ = gmsh.model.mesh.getNodes()
_, (element_tags,), (nodes,) = gmsh.model.mesh.getElements(3)
mesh = coordinates.reshape(-1, 3)[np.argsort(tags)], nodes.reshape(len(element_tags), -1) - 1


def ricker(t: float, frequency: float = 600, delay: float = 0.0025) -> float:
    squared = (np.pi * frequency * (t - delay)) ** 2
    return float((1 - 2 * squared) * np.exp(-squared))


domain = kernels.Domain(*mesh, {"rho": 1000, "c": 1500}, wall="absorbing", stepping="fast")
domain.add_source((0.1, 0.2, -0.3), ricker)
domain.add_receivers([(x, 0, 0.5) for x in np.linspace(-0.6, 0.6, 7)])
np.save("shot.npy", domain.run(0.006, sample=2e-5))  # [time, receiver, field]
