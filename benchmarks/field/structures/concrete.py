"""Reinforced-concrete members that crack, yield, crush and pinch."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import Model
from benchmarks.field.structures.members import TORSIONAL_RIGIDITY, Fibre, Member, fibre_section, strain_rows
from benchmarks.field.structures.steel import MODULUS, steel

STRENGTHS = (2.5e4, 4.2e4)
BAR_STRESSES = (3.6e5, 5.0e5)
BAR_PLACE = 0.41
"""From the section's middle, over its depth."""
BEAM_BAR_RATIO = 0.009
LEAST_FACE_BAR_RATIO = 0.004
WEB_BAR_RATIO = 0.0025
"""ACI 318's least for a wall."""
COLUMN_STRESS_RATIO = 0.22
CRACKED_SHEAR_SHARE = 0.35
"""Of a wall's uncracked shear stiffness."""


def _layers(count: int, depth: float) -> list[tuple[float, float]]:
    """Places and thicknesses by Gauss's rule, so that few layers give the exact second moment of area."""
    places, weights = np.polynomial.legendre.leggauss(count)
    return list(zip(places * depth / 2, weights * depth / 2, strict=True))


@dataclass(frozen=True)
class Concrete:
    strength: float
    bar_stress: float
    pinching: bool
    """Whether the bars slip and lose strength, as in members of poor detailing."""

    @property
    def modulus(self) -> float:
        """ACI 318's 4700 times the root of the strength in MPa."""
        return 4.7e6 * (self.strength / 1e3) ** 0.5

    @property
    def tensile_strength(self) -> float:
        """About half of ACI 318's modulus of rupture, since shrinkage has used the rest."""
        return 330 * (self.strength / 1e3) ** 0.5

    @property
    def bar_strain(self) -> float:
        return self.bar_stress / MODULUS

    def _concrete(self, model: Model) -> int:
        residual, crushed = (0.3, 0.012) if self.pinching else (0.7, 0.02)
        compression = [-self.strength, -2 * self.strength / self.modulus, -residual * self.strength, -crushed]
        return model.material("Concrete02", *compression, 0.1, self.tensile_strength, self.tensile_strength / 0.002)

    def _bar(self, model: Model) -> int:
        if not self.pinching:
            return steel(model, self.bar_stress, hardening=0.01)
        envelope = [self.bar_stress, self.bar_strain, 1.15 * self.bar_stress, 0.03, 0.7 * self.bar_stress, 0.12]
        return model.material("Hysteretic", *envelope, *(-value for value in envelope), 0.5, 0.35, 0.003, 0.0, 0.2)

    def _plane(self, model: Model, depth: float, width: float, bars: dict[float, float], layers: int = 5) -> Member:
        """`bars` gives the area of steel at each place, as a share of the depth from the middle."""
        concrete, bar = self._concrete(model), self._bar(model)
        fibres: list[Fibre] = [(y, 0.0, thickness * width, concrete) for y, thickness in _layers(layers, depth)]
        fibres += [(place * depth, 0.0, area, bar) for place, area in bars.items()]
        rows = strain_rows(model, [(min(bars) * depth, 0.0), (max(bars) * depth, 0.0)], [self.bar_strain])
        return Member([fibre_section(model, fibres)] * 4, rows)

    def _beam_in_a_slab(self, model: Model, moment: float, depth: float, width: float) -> Member:
        """By moment and curvature: a rigid floor would keep a fibre beam from lengthening, and so strengthen it."""
        rigidity = self.modulus * width * depth**3 / 12
        yields = 1.7 * self.bar_strain / depth  # Priestley, 1998
        envelope = [0.3 * moment, 0.3 * moment / rigidity, moment, yields, 1.2 * moment, 30 * yields]
        bending = model.material("Hysteretic", *envelope, *(-value for value in envelope), 0.6, 0.4, 0.0, 0.0, 0.3)
        axial, sideways, torsion = (model.material("Elastic", k) for k in (1e6, rigidity / 4, TORSIONAL_RIGIDITY))
        section = model.add("section", "Aggregator", axial, "P", bending, "Mz", sideways, "My", torsion, "T")
        return Member([section] * 3, [[0.0, side / yields, 0.0, 0.0] for side in (-1, 1)])

    def beam(self, model: Model, moment: float) -> Member:
        depth = max((moment / (0.6 * BEAM_BAR_RATIO * 2 * BAR_PLACE * self.bar_stress)) ** (1 / 3), 0.4)
        if model.dimensions == 3:
            return self._beam_in_a_slab(model, moment, depth, 0.6 * depth)
        area = moment / (2 * BAR_PLACE * depth * self.bar_stress)
        return self._plane(model, depth, 0.6 * depth, {-BAR_PLACE: 0.8 * area, BAR_PLACE: 1.2 * area})

    def column(self, model: Model, moment: float, axial: float) -> Member:
        side = max((axial / (COLUMN_STRESS_RATIO * self.strength)) ** 0.5, (moment / (0.14 * self.strength)) ** (1 / 3))
        area = (moment - 0.3 * axial * side) / (2 * BAR_PLACE * side * self.bar_stress)
        area = max(area, LEAST_FACE_BAR_RATIO * side**2)
        if model.dimensions == 2:
            return self._plane(model, side, side, {-BAR_PLACE: area, BAR_PLACE: area})
        concrete, bar = self._concrete(model), self._bar(model)
        corners = [(y * BAR_PLACE * side, z * BAR_PLACE * side) for y, z in product((-1, 1), repeat=2)]
        fibres = [(y, z, deep * wide, concrete) for (y, deep), (z, wide) in product(_layers(4, side), repeat=2)]
        section = fibre_section(model, fibres + [(y, z, area / 2, bar) for y, z in corners])
        return Member([section] * 3, strain_rows(model, corners, [self.bar_strain]))

    def wall(self, model: Model, moment: float, axial: float, length: float, thickness: float) -> Member:
        """With bars at its ends and in its web, and elastic in shear."""
        web = WEB_BAR_RATIO * length * thickness
        left_over = moment - 0.42 * length * (axial + web * self.bar_stress)
        end = max(left_over / (0.9 * length * self.bar_stress), web / 4)
        bars = {-0.45: end, -0.27: web / 3, 0.0: web / 3, 0.27: web / 3, 0.45: end}
        bending = self._plane(model, length, thickness, bars, layers=10)
        shear = model.material("Elastic", CRACKED_SHEAR_SHARE * self.modulus / 2.4 * length * thickness / 1.2)
        section = model.add("section", "Aggregator", shear, "Vy", "-section", bending.sections[0])
        return Member([section] * 3, [[*row, 0.0] for row in bending.yield_rows])


def draw_concrete(random: Generator, pinching: bool = False) -> Concrete:
    return Concrete(random.uniform(*STRENGTHS), random.uniform(*BAR_STRESSES), pinching)
