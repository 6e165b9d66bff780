"""Force-based beam-columns, and the fibre sections along them."""

from dataclasses import dataclass
from typing import Protocol

from benchmarks.field.model import Model

Fibre = tuple[float, float, float, int]
"""Its place across the depth and across the width in m, its area in m2, and its material."""

LOBATTO = {
    3: ([0.0, 0.5, 1.0], [1 / 6, 4 / 6, 1 / 6]),
    4: ([0.0, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5, 1.0], [1 / 12, 5 / 12, 5 / 12, 1 / 12]),
}
"""The places and weights of Gauss-Lobatto integration along a member."""
TORSIONAL_RIGIDITY = 2e3
"""In kN m2. Open and cracked members have next to none."""


@dataclass(frozen=True)
class Member:
    sections: list[int]
    """One for each integration point."""
    yield_rows: list[list[float]]
    """Each, times an end section's deformations, is a flange's or a bar's strain over its yield strain."""


class Sizer(Protocol):
    """Sizes a frame's members for a moment in kN m and an axial force in kN."""

    def beam(self, model: Model, moment: float) -> Member: ...

    def column(self, model: Model, moment: float, axial: float) -> Member: ...


def fibre_section(model: Model, fibres: list[Fibre]) -> int:
    section = model.add("section", "Fiber", *(["-GJ", TORSIONAL_RIGIDITY] if model.dimensions == 3 else []))
    for fibre in fibres:
        model.do("fiber", *fibre)
    return section


def strain_rows(model: Model, places: list[tuple[float, float]], yield_strains: list[float]) -> list[list[float]]:
    """`Member.yield_rows` for fibres at these places. A negative yield strain is one in compression."""
    rows = [[1.0, -y] if model.dimensions == 2 else [1.0, -y, z, 0.0] for y, z in places]
    return [[term / strain for term in row] for row in rows for strain in yield_strains]


def add_member(model: Model, story: int, start: int, end: int, member: Member, transformation: int) -> int:
    count = len(member.sections)
    places, weights = LOBATTO[count]
    rule = model.add("beamIntegration", "UserDefined", count, *member.sections, *places, *weights)
    element = model.add("element", "forceBeamColumn", start, end, transformation, rule, "-iter", 20, 1e-9)
    for point in (1, count):
        model.watch(story, element, ["section", str(point), "deformation"], member.yield_rows)
    return element
