"""The ensemble's structures: a shear beam and a bending beam, tied together at every floor."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from postquake.arrays import Floats


@dataclass(frozen=True, eq=False)
class Springs:
    """A row per structure, and a column per story or one for all. `Behaviour` explains the shape of the loops."""

    secant: Floats
    """The stiffness at yield."""
    reach: Floats
    """The deformation at yield."""
    early_share: Floats
    early_reach: Floats
    hardening: Floats
    fatness: Floats
    pinching: Floats
    softening: Floats
    loss: Floats
    loss_from: Floats

    @property
    def yielding(self) -> Floats:
        """The first stiffness of the two elements that yield, together."""
        return self.secant * (1 - self.hardening) / (1 - self.early_share * (1 - self.early_reach))

    @property
    def first_stiffness(self) -> Floats:
        return self.yielding + self.secant * self.hardening


@dataclass(frozen=True, eq=False)
class Structures:
    """A row per structure. Masses are the design's relative ones."""

    main: Springs
    """A frame's stories in shear, or a wall in bending: at each story's foot, against its turn from the story below."""
    other_stiffness: Floats
    other_reach: Floats
    """A frame's columns in bending, or the frame beside a wall in shear."""
    walls: NDArray[np.bool_]
    first_yield: Floats
    """The main springs' deformation when the first member yields."""
    frequency: Floats
    """The first, at yield and on a fixed base, in Hz."""
    first_damping: Floats
    third_damping: Floats
    """Rayleigh's ratios at the first frequency and at five times it."""
    tangent_share: Floats
    """The share of the damping that falls with the stiffness."""
    moat_hardness: Floats
    sway: Floats
    """The shape of the first mode, with 1 at the roof."""
    eccentricity: Floats
    """From the centre of mass to that of stiffness, over the radius of gyration."""
    twist_frequency: Floats
    """About the centre of stiffness, in Hz."""
    log_odds: Floats
    """The logarithm of each one's chance over the chance that it was drawn with."""

    def first_stiffness(self, heights: Floats) -> Floats:
        """Each one's matrix, before anything cracks."""
        main, other = self.main.first_stiffness, self.other_stiffness
        return stiffness_matrices(heights, np.where(self.walls, other, main), np.where(self.walls, main, other))


def stiffness_matrices(heights: Floats, shear: Floats, bending: Floats) -> Floats:
    """Against the floors' displacements, for a row of springs of each kind per structure."""
    drift = np.diff(np.eye(len(heights)), axis=0, prepend=0)
    turn = np.diff(drift / heights[:, None], axis=0, prepend=0)
    return np.asarray(drift.T * shear[:, None] @ drift + turn.T * bending[:, None] @ turn)
