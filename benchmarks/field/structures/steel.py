"""Steel members: wide flanges whose ends may fracture or buckle locally, and box columns."""

from dataclasses import dataclass
from itertools import product

from numpy.random import Generator

from benchmarks.field.model import Model
from benchmarks.field.structures.members import Member, fibre_section, strain_rows

MODULUS = 2.05e8
YIELD_STRESSES = (2.6e5, 3.8e5)
HARDENING = 0.015
FLANGE_SHARE = 0.75
"""Of a wide flange's plastic modulus."""
BEAM_DEPTH = 4.2
COLUMN_DEPTH = 3.0
"""Depths over the cube root of the plastic modulus, as in rolled sections."""
FRACTURE_STRAINS = (1.5, 6.0)
"""Over the yield strain, along a sixth of the span: plastic rotations of about 0.003 to 0.03, as at Northridge."""
LOCAL_BUCKLING_STRAINS = (2.5, 5.0)


def steel(model: Model, stress: float, modulus: float = MODULUS, hardening: float = HARDENING) -> int:
    """Menegotto and Pinto's curve, with Filippou's constants."""
    return model.material("Steel02", stress, modulus, hardening, 20.0, 0.925, 0.15)


@dataclass(frozen=True)
class Steel:
    random: Generator
    stress: float
    beam_ends: str = "ductile"
    """Or `fracturing`, or `degrading`."""
    least_beam_depth: float = 0.0
    least_column_depth: float = 0.3
    """In m. They stiffen a lightly loaded frame, as a code's limit on drift would."""

    @property
    def strain(self) -> float:
        return self.stress / MODULUS

    def _breaking_flange(self, model: Model) -> int:
        """It parts in tension, and still bears in compression."""
        stress, strain = self.stress, self.strain
        breaks = strain * self.random.uniform(*FRACTURE_STRAINS)
        tension = [stress, strain, 1.03 * stress, breaks, 0.1 * stress, breaks + 4 * strain]
        compression = [-stress, -strain, -1.1 * stress, -10 * strain, -1.2 * stress, -50 * strain]
        return model.material("Hysteretic", *tension, *compression, 1.0, 1.0, 0.0, 0.0)

    def _buckling_flange(self, model: Model) -> int:
        stress, strain = self.stress, self.strain
        buckles = strain * self.random.uniform(*LOCAL_BUCKLING_STRAINS)
        tension = [stress, strain, 1.1 * stress, 10 * strain, 1.2 * stress, 50 * strain]
        compression = [-stress, -strain, -1.05 * stress, -buckles, -0.35 * stress, -buckles - 12 * strain]
        return model.material("Hysteretic", *tension, *compression, 1.0, 1.0, 0.005, 0.0, 0.15)

    def _wide_flange(self, model: Model, modulus: float, depth: float, ends: str) -> Member:
        sound = steel(model, self.stress)
        flange, half_web = FLANGE_SHARE * modulus / depth, 2 * (1 - FLANGE_SHARE) * modulus / depth
        # In space the web's fibres stand a little aside, so that the section has some stiffness about its weak axis.
        aside = depth / 8 if model.dimensions == 3 else 0.0

        def section(bottom: int, top: int) -> int:
            web = [(side * depth / 4, z, half_web / 2, sound) for side in (-1, 1) for z in (-aside, aside)]
            if not aside:
                web = [(side * depth / 4, 0.0, half_web, sound) for side in (-1, 1)]
            return fibre_section(model, [(-depth / 2, 0.0, flange, bottom), (depth / 2, 0.0, flange, top), *web])

        def end() -> int:
            if ends == "fracturing":
                return section(self._breaking_flange(model), sound)
            if ends == "degrading":
                return section(self._buckling_flange(model), self._buckling_flange(model))
            return middle

        middle = section(sound, sound)
        rows = strain_rows(model, [(-depth / 2, 0.0), (depth / 2, 0.0)], [self.strain, -self.strain])
        return Member([end(), middle, end()], rows)

    def _box(self, model: Model, modulus: float, width: float) -> Member:
        material, area = steel(model, self.stress), modulus / (3 * width)
        places = [(y * width / 2, z * width / 2) for y, z in product((-1, 0, 1), repeat=2) if y or z]
        section = fibre_section(model, [(y, z, area, material) for y, z in places])
        faces = [(y, z) for y, z in places if not (y and z)]
        return Member([section] * 3, strain_rows(model, faces, [self.strain, -self.strain]))

    def beam(self, model: Model, moment: float) -> Member:
        modulus = moment / self.stress
        depth = max(BEAM_DEPTH * modulus ** (1 / 3), self.least_beam_depth)
        return self._wide_flange(model, modulus, depth, self.beam_ends)

    def column(self, model: Model, moment: float, axial: float) -> Member:
        """The axial force takes its share of the section, whose area is about 2.5 moduli over its depth."""
        depth = max(COLUMN_DEPTH * (moment / self.stress) ** (1 / 3), self.least_column_depth)
        modulus = (moment + axial * depth / 2.5) / self.stress
        if model.dimensions == 3:
            return self._box(model, modulus, depth)
        return self._wide_flange(model, modulus, depth, "ductile")


def draw_steel(random: Generator, beam_ends: str = "ductile") -> Steel:
    return Steel(random, random.uniform(*YIELD_STRESSES), beam_ends)
