"""Modes and story stiffnesses, from a building's tangent flexibility."""

from dataclasses import dataclass

import numpy as np

from benchmarks.field.model import Specimen
from postquake.arrays import Floats


@dataclass(frozen=True)
class Modes:
    """Those of one direction, the one with the most mass first."""

    frequencies: Floats
    """In Hz."""
    shapes: Floats
    """Times their participation factors: a column a mode, a row a level from 1."""


def _rows(specimen: Specimen, direction: str) -> slice:
    start = specimen.directions.index(direction) * len(specimen.stories)
    return slice(start, start + len(specimen.stories))


def modes(specimen: Specimen, flexibility: Floats, direction: str) -> Modes:
    """Modes of negative stiffness, which a softening member can give, are left out."""
    masses, rows = specimen.stories.masses, _rows(specimen, direction)
    roots = np.sqrt(np.r_[masses, masses, masses * specimen.gyration_radius**2][: len(flexibility)])
    inverse_squares, vectors = np.linalg.eigh((flexibility + flexibility.T) / 2 * np.outer(roots, roots))
    factors = roots[rows] @ vectors[rows]
    order = [mode for mode in np.argsort(-np.abs(factors)) if inverse_squares[mode] > 0]
    shapes = vectors[rows] * factors / roots[rows, None]
    return Modes(1 / (2 * np.pi * np.sqrt(inverse_squares[order])), shapes[:, order])


def first_frequency(specimen: Specimen, flexibility: Floats, direction: str) -> float:
    """In Hz: the lowest mode's that moves at least half as much mass in this direction as any other."""
    found = modes(specimen, flexibility, direction)
    moved = specimen.stories.masses @ found.shapes
    return float(found.frequencies[moved >= moved[0] / 2].min())


def story_stiffnesses(specimen: Specimen, flexibility: Floats, direction: str) -> Floats:
    """Shear over drift, in kN/m, under forces that grow with height."""
    rows = _rows(specimen, direction)
    forces = specimen.stories.masses * specimen.stories.elevations[1:]
    return np.cumsum(forces[::-1])[::-1] / np.diff(flexibility[rows, rows] @ forces, prepend=0)
