"""The problems on which wadg meets finite differences. Each field is its shape times cos(omega t)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

PERIODS = 10.125  # at an eighth of a period, errors of phase and of amplitude count alike
SLOPE, SLOW = 0.4, 2 / 3  # the layers' dip, and the speed in every other one
FUNCTIONS = ("sin", "cos", "sqrt", "floor")
E_FIELDS = ("Ex", "Ey", "Ez")


@dataclass(frozen=True)
class Wave:
    """Its formulas are in what Lua and Python share, so that every code is given the same text."""

    equation: str
    domain: str
    omega: float
    formulas: dict[str, str]  # in x, y, z and the names before them

    @property
    def fields(self) -> tuple[str, ...]:
        return ("p",) if self.equation == "acoustics" else E_FIELDS

    @property
    def end_time(self) -> float:
        return PERIODS * 2 * math.pi / self.omega

    @property
    def extent(self) -> tuple[float, float, float]:
        return {"cube": (1, 1, 1), "ball": (2, 2, 2), "layers": (1 / SLOPE, 1, 1)}[self.domain]

    @property
    def corner(self) -> float:
        return -1 if self.domain == "ball" else 0

    def grid(self, resolution: float, offsets: Any = (0.5, 0.5, 0.5)) -> Any:
        """A point in each cell of the bounding box, as three arrays that broadcast."""
        lines = (np.arange(round(side * resolution)) + shift for side, shift in zip(self.extent, offsets, strict=True))
        return np.meshgrid(*(self.corner + line / resolution for line in lines), indexing="ij", sparse=True)

    def formulas_for(self, field: str) -> dict[str, str]:
        return {name: formula for name, formula in self.formulas.items() if name == field or name not in self.fields}

    def shape(self, field: str, x: Any, y: Any, z: Any) -> Any:
        """Zero outside the domain."""
        names = {"x": x, "y": y, "z": z, **{name: getattr(np, name) for name in FUNCTIONS}}
        for name, formula in self.formulas_for(field).items():
            names[name] = eval(formula, names)
        return names[field] * ((x * x + y * y + z * z < 1) | (self.domain != "ball"))

    def norm(self) -> float:
        """The shapes' L2 norm, by the midpoint rule."""
        resolution = 40
        squares = sum(np.sum(self.shape(field, *self.grid(resolution)) ** 2) for field in self.fields)
        return math.sqrt(squares / resolution**3)


def acoustic_cube() -> Wave:
    k = 6 * math.pi
    return Wave("acoustics", "cube", k * math.sqrt(3), {"p": f"sin({k} * x) * sin({k} * y) * sin({k} * z)"})


def maxwell_cube() -> Wave:
    k = math.pi * np.array([7, 5, 1])
    polarisation = np.cross(k, [1, -1, 1])
    formulas = {
        field: f"{polarisation[i]} * "
        + " * ".join(f"{'cos' if i == j else 'sin'}({k[j]} * {axis})" for j, axis in enumerate("xyz"))
        for i, field in enumerate(E_FIELDS)
    }
    return Wave("maxwell", "cube", float(np.linalg.norm(k)), formulas)


def radial_phase(k: float) -> str:
    """k r, kept from zero, where the shapes would divide by it."""
    return f"{k} * sqrt(x * x + y * y + z * z + 1e-10)"


def acoustic_ball() -> Wave:
    k = 6 * math.pi
    return Wave("acoustics", "ball", k, {"s": radial_phase(k), "p": "sin(s) / s"})


def maxwell_ball() -> Wave:
    """The transverse electric mode of degree 1 at the second zero of j1, about the axis (1, 2, 3)."""
    k = 7.725251836937707
    formulas = {"s": radial_phase(k), "a": "(sin(s) - s * cos(s)) / (s * s * s)"}
    formulas |= {"Ex": "a * (2 * z - 3 * y)", "Ey": "a * (3 * x - z)", "Ez": "a * (y - 2 * x)"}
    return Wave("maxwell", "ball", k, formulas)


def bloch_mode(along: float, thickness: float, phase: float, lowest: float) -> tuple[float, Any, Any]:
    """The first mode above a frequency that has this wavenumber along the layers, and this phase across two.

    Returns omega, each layer's wavenumber across, and the value and slope at each layer's foot, which are continuous.
    """

    def across(omega: float) -> Any:
        return np.sqrt((omega / np.array([1, SLOW])) ** 2 - along**2)

    def transfers(omega: float) -> list[Any]:
        turns = ((k, math.cos(k * thickness), math.sin(k * thickness)) for k in across(omega))
        return [np.array([[cos, sin / k], [-k * sin, cos]]) for k, cos, sin in turns]

    def side(omega: float) -> bool:
        return bool(np.trace(np.matmul(*transfers(omega))) > 2 * math.cos(phase))

    omega, step = lowest, 0.01
    while step > 1e-14:
        if side(omega + step) == side(lowest):
            omega += step
        else:
            step /= 2
    fast, slow = transfers(omega)
    both = slow @ fast
    foot = np.array([1, (np.exp(1j * phase) - both[0, 0]) / both[0, 1]])
    return omega, across(omega), np.array([foot, fast @ foot])


def dipping_layers(equation: str) -> Wave:
    """Layers between the planes where z - SLOPE x is a multiple of 1/2, in a box that is periodic along each axis.

    The density, or mu, is 1. The electric field is parallel to the layers, and then obeys the pressure's equation.
    """
    normal = np.array([-SLOPE, 0, 1]) / math.hypot(SLOPE, 1)
    k = 2 * math.pi * np.array([2 * SLOPE, 1, 1])
    along, thickness = k - (k @ normal) * normal, normal[2] / 2
    phase = (k @ normal) * 2 * thickness
    omega, across, feet = bloch_mode(float(np.linalg.norm(along)), thickness, phase, lowest=13)

    def by_layer(values: Any) -> str:
        return f"({values[0]} * (1 - slow) + {values[1]} * slow)"

    def real_part(values: Any) -> str:
        return f"({by_layer(values.real)} * cos(travel) - {by_layer(values.imag)} * sin(travel))"

    formulas = {
        "height": f"2 * (z - {SLOPE} * x)",
        "slow": "floor(height) % 2",
        "rise": f"{by_layer(across * thickness)} * (height % 1)",
        "travel": f"{along[0]} * x + {along[1]} * y + {along[2]} * z + {phase} * floor(height / 2)",
        "p": f"{real_part(feet[:, 0])} * cos(rise) + {real_part(feet[:, 1] / across)} * sin(rise)",
    }
    if equation == "maxwell":
        formulas |= {field: f"{share} * p" for field, share in zip(E_FIELDS, np.cross(normal, along), strict=True)}
    return Wave(equation, "layers", omega, formulas)


WAVES = {
    f"{wave.equation}-{wave.domain}": wave
    for wave in (
        *(acoustic_cube(), acoustic_ball(), dipping_layers("acoustics")),
        *(maxwell_cube(), maxwell_ball(), dipping_layers("maxwell")),
    )
}
