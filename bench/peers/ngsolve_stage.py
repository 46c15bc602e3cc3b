"""Times NGSolve's matrix-free DG wave operator on `wadg bench`'s mesh: ngsolve_stage.py ORDER CELLS

Piola-mapped velocities make its element matrices independent of the geometry, which lets it use
one matrix product for many elements. The flux is central, which is less work than upwinding.
"""

import itertools
import json
import statistics
import sys
import time
from typing import Any

import netgen.meshing
import ngsolve as ng
import numpy as np

RK_A = [0, -0.417890474499852, -1.192151694642677, -1.697784692471528, -1.514183444257156]
RK_B = [0.149659021999229, 0.379210312999627, 0.822955029386982, 0.699450455949122, 0.153057247968152]
COORDINATES = (ng.x, ng.y, ng.z)


def warped_box(cells: int, order: int) -> Any:
    side = cells + 1
    grid = np.array([(i, j, k) for k in range(side) for j in range(side) for i in range(side)])
    origins = np.flatnonzero((grid < cells).all(axis=1))
    walks = [np.cumsum([0, *steps]) for steps in itertools.permutations([1, side, side * side])]
    tets = (origins[:, None, None] + np.array(walks)).reshape(-1, 4)
    mirrored = np.linalg.det(grid[tets[:, 1:]] - grid[tets[:, :1]]) > 0
    tets[mirrored] = tets[mirrored][:, [0, 1, 3, 2]]
    faces = np.concatenate([np.delete(tets, vertex, axis=1) for vertex in range(4)])
    walls = faces[((grid[faces] == 0).all(axis=1) | (grid[faces] == cells).all(axis=1)).any(axis=1)]
    source = netgen.meshing.Mesh(dim=3)
    source.AddPoints(grid / cells)
    for dimension, name, elements in ((3, "box", tets), (2, "wall", walls)):
        source.AddElements(
            dim=dimension, index=source.AddRegion(name, dim=dimension), data=elements.astype(np.int32), base=0
        )
    mesh = ng.Mesh(source)
    warp = ng.GridFunction(ng.VectorH1(mesh, order=order))
    shifts = [0.05 * ng.sin(ng.pi * COORDINATES[d]) * ng.cos(2 * COORDINATES[(d + 1) % 3] + 0.4) for d in range(3)]
    warp.Set(ng.CF(tuple(shifts)), dual=True)
    mesh.SetDeformation(warp)
    return mesh


def gradient_operator(pressures: Any, velocities: Any, order: int) -> Any:
    facets = ng.FacetFESpace(pressures.mesh, order=order, dirichlet="wall")
    p, average, v = pressures.TrialFunction(), facets.TrialFunction(), velocities.TestFunction()
    flow = v * ng.specialcf.normal(3)
    inside = ng.BilinearForm(trialspace=pressures, testspace=velocities, geom_free=True)
    inside += ng.grad(p) * v * ng.dx - p * flow * ng.dx(element_boundary=True)
    across = ng.BilinearForm(trialspace=facets, testspace=velocities, geom_free=True)
    across += average * flow * ng.dx(element_boundary=True)
    trace = ng.Projector(facets.FreeDofs(), True) @ pressures.TraceOperator(facets, average=True)
    return inside.Assemble().mat + across.Assemble().mat @ trace


def per_dof(seconds: list[float], dofs: int) -> dict[str, dict[str, float]]:
    low, median, high = statistics.quantiles([1e9 * each / dofs for each in seconds], n=4)
    return {"ns_per_dof": {"median": median, "low": low, "high": high}}


def main(order: int, cells: int) -> None:
    ng.SetNumThreads(1)
    ng.SetHeapSize(10**8)
    mesh = warped_box(cells, order)
    pressures = ng.L2(mesh, order=order, all_dofs_together=True)
    velocities = ng.VectorL2(mesh, order=order, piola=True)
    gradient = gradient_operator(pressures, velocities, order)
    p_rate, u_rate = pressures.Mass(1).Inverse() @ gradient.T, velocities.Mass(1).Inverse() @ gradient
    shape = ng.sin(ng.pi * ng.x) * ng.sin(ng.pi * ng.y) * ng.sin(ng.pi * ng.z)
    p, u, p_change, u_change = (ng.GridFunction(space) for space in (pressures, velocities) * 2)
    p.Set(shape)

    dt, steps, seconds = 0.5 / (cells * (order + 1) ** 2), 2, []
    for a, b in list(zip(RK_A, RK_B, strict=True)) * steps:
        started = time.perf_counter()
        p_change.vec.data *= a
        u_change.vec.data *= a
        p_change.vec.data += dt * p_rate * u.vec
        u_change.vec.data -= dt * u_rate * p.vec
        p.vec.data += b * p_change.vec
        u.vec.data += b * u_change.vec
        seconds.append(time.perf_counter() - started)

    # The velocity starts at zero, so its relative error shows whether the operator is right.
    omega = np.pi * np.sqrt(3)
    exact = -np.sin(omega * dt * steps) / omega * ng.CF(tuple(shape.Diff(x) for x in COORDINATES))
    miss, size = ng.Integrate(ng.CF(((u - exact) * (u - exact), exact * exact)), mesh, order=2 * order)
    if not miss < 1e-4 * size:
        sys.exit(f"NGSolve's velocity is off by {np.sqrt(miss / size):.1e} of its norm")

    # No treatment of the mass matrices can make a stage quicker than the operator alone.
    operator_seconds, divergence = [], gradient.T
    for _ in seconds:
        started = time.perf_counter()
        p_change.vec.data = divergence * u.vec
        u_change.vec.data = gradient * p.vec
        operator_seconds.append(time.perf_counter() - started)
    dofs = pressures.ndof + velocities.ndof
    figures = {
        "stage": per_dof(seconds, dofs),
        "operator": per_dof(operator_seconds, dofs),
        "velocity_error": np.sqrt(miss / size),
    }
    print(json.dumps({"version": ng.__version__, "elements": mesh.ne, **figures}))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
