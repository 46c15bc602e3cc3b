"""From a curved Gmsh mesh to a checked answer. It needs NumPy and Gmsh's module, and first:

wadggen --order 4 --form piola --target c --prefix kernels --bindings python --out kernels
python kernels/kernels.py
PYTHONPATH=kernels python example.py
"""

import sys
from pathlib import Path

import gmsh
import kernels
import numpy as np

gmsh.initialize()
gmsh.open(str(Path(__file__).parent / "../common/ball.msh"))
gmsh.model.mesh.renumberNodes()  # from 1, without gaps
tags, coordinates, _ = gmsh.model.mesh.getNodes()
_, (element_tags,), (nodes,) = gmsh.model.mesh.getElements(3)
gmsh.finalize()

coordinates = coordinates.reshape(-1, 3)[np.argsort(tags)]
domain = kernels.Domain(coordinates, nodes.reshape(len(element_tags), -1), {"rho": 1, "c": 1}, first_number=1)
mode = np.sinc(np.linalg.norm(domain.positions(), axis=2))
nodal = np.zeros((domain.count, kernels.FIELDS, kernels.NP))
nodal[:, 0] = mode
domain.write(nodal)

end = 0.75
steps = int(np.ceil(end / domain.stable_step()))
domain.step(end / steps, steps)

error = np.sqrt(np.mean((domain.read()[:, 0] - mode * np.cos(np.pi * end)) ** 2))
print(f"root-mean-square error in p: {error:.2e}")
sys.exit(0 if error < 2e-3 else 1)
