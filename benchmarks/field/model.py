"""An OpenSees model as plain data, and what is known of the building that it stands for."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from postquake.arrays import Floats

GRAVITY = 9.80665

Reading = list[tuple[int, int, float]]
"""A weighted sum of displacements: each term's node, degree of freedom (from 1) and weight. Empty is zero."""


class Model:
    """Commands to run, and what to read while they run."""

    def __init__(self, dimensions: int = 2) -> None:
        self.dimensions = dimensions
        self.commands: list[list[Any]] = []
        self.weights: list[list[Any]] = []
        """The commands of the gravity load."""
        self.readings: dict[str, list[Reading]] = {}
        """By level from the base: `x` and `x_tilt`; in space also `y`, `y_tilt` and `twist`; on soil also `heave`."""
        self.gauges: list[dict[str, Any]] = []
        self._tags = count(1)
        self.do("model", "basic", "-ndm", dimensions, "-ndf", 3 * (dimensions - 1))

    def do(self, command: str, *arguments: Any) -> None:
        self.commands.append([command, *arguments])

    def add(self, command: str, kind: str, *arguments: Any) -> int:
        """Defines a material, section, element or the like, and returns its tag."""
        tag = next(self._tags)
        self.do(command, kind, tag, *arguments)
        return tag

    def material(self, kind: str, *arguments: Any) -> int:
        return self.add("uniaxialMaterial", kind, *arguments)

    def node(self, *coordinates: float) -> int:
        tag = next(self._tags)
        self.do("node", tag, *map(float, coordinates))
        return tag

    def weigh(self, node: int, weight: float) -> None:
        """Puts a weight, in kN, on a node."""
        load = [0.0, -weight, 0.0] if self.dimensions == 2 else [0.0, 0.0, -weight, 0.0, 0.0, 0.0]
        self.weights.append(["load", node, *load])

    def watch(self, story: int, element: int, response: list[str], rows: list[list[float]]) -> None:
        """The story has yielded once any of the rows times the element's response reaches 1."""
        self.gauges.append({"story": story, "element": element, "response": response, "rows": rows})

    def as_data(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("dimensions", "commands", "weights", "readings", "gauges")}


@dataclass(frozen=True)
class Stories:
    heights: Floats
    """In m, from the ground up."""
    masses: Floats
    """In t, of the floor on top of each story."""

    def __len__(self) -> int:
        return len(self.heights)

    @property
    def elevations(self) -> Floats:
        """Of levels 0 to the roof."""
        return np.r_[0.0, np.cumsum(self.heights)]

    @property
    def weights_above(self) -> Floats:
        """What each story carries, in kN."""
        return GRAVITY * np.cumsum(self.masses[::-1])[::-1]


@dataclass(frozen=True)
class Isolators:
    """They are the first story."""

    capacity: float
    """The moat's width, in m."""
    secant_stiffness: float
    """At two thirds of the capacity, in kN/m."""


@dataclass(frozen=True)
class Specimen:
    model: Model
    stories: Stories
    structure: str
    """As in a building file."""
    hazus_type: str
    loop_fullness: float
    """Roughly, its hysteresis loop's area over that of Masing's rule. It serves only to scale the motions."""
    plan: Floats = field(default_factory=lambda: np.zeros((1, 2)))
    """The corners from the centre of mass, in m. A plane model has only the centre."""
    gyration_radius: float = 0.0
    footing_width: float | None = None
    """Of a footing that rocks."""
    isolators: Isolators | None = None
    slackens: bool = False
    """Whether its stiffness falls to the secant of its largest drift. This too serves only to scale the motions."""

    @property
    def directions(self) -> tuple[str, ...]:
        return ("x", "y")[: self.model.dimensions - 1]


def lever(direction: str, position: Floats) -> float:
    """How far a point of the plan moves in a direction when its floor twists anticlockwise by one radian."""
    return float(-position[1] if direction == "x" else position[0])
