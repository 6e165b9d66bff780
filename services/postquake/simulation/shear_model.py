"""A building as a stack of story springs."""

import math
from dataclasses import dataclass, field

import numpy as np

from postquake.arrays import Floats
from postquake.signals.filters import resample
from postquake.simulation.opensees import OpenSeesSettings, run_opensees
from postquake.simulation.shear_script import shake

# Newmark's rule lengthens a period by 0.2 % at this many steps in it.
_STEPS_PER_PERIOD = 40


@dataclass(frozen=True, eq=False)
class ShearModel:
    """Arrays run from the ground up."""

    mass: Floats
    stiffness: Floats
    yield_shear: Floats
    """NaN for a story that stays elastic."""
    hardening: Floats
    damping: float = 0.02
    """Rayleigh damping ratio in the first and third modes, on the initial stiffness."""
    upper_damping: float | None = None
    """The third mode's, where it differs. A building of fewer stories takes its highest mode for the third."""

    def frequencies(self) -> Floats:
        """Of the elastic model, ascending, in Hz."""
        return shear_modes(self.mass, self.stiffness)[0]

    def rayleigh(self) -> Floats:
        """The factors on mass and on stiffness. Neither is negative, so no mode gains energy."""
        low, high = 2 * np.pi * self.frequencies()[:3][[0, -1]]
        if self.upper_damping is None or high == low:
            return np.asarray(np.array([low * high, 1]) * 2 * self.damping / (low + high))
        upper = np.clip(self.upper_damping, self.damping * low / high, self.damping * high / low)
        on_stiffness = 2 * (upper * high - self.damping * low) / (high**2 - low**2)
        return np.array([2 * self.damping * low - on_stiffness * low**2, on_stiffness])


def drift_matrix(stories: int) -> Floats:
    """Takes floor displacements to story drifts."""
    return np.eye(stories) - np.eye(stories, k=-1)


def shear_modes(mass: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
    """Frequencies in Hz, ascending, and shapes of unit modal mass as columns."""
    to_drift = drift_matrix(len(mass)) / np.sqrt(mass)
    squares, vectors = np.linalg.eigh(to_drift.T * stiffness @ to_drift)
    return np.sqrt(squares) / (2 * np.pi), vectors / np.sqrt(mass)[:, None]


@dataclass(frozen=True, eq=False)
class ShearResponse:
    """One row for each of levels 1 to the roof, sampled as the ground motion is."""

    displacement: Floats = field(repr=False)
    """Against the base."""
    acceleration: Floats = field(repr=False)
    """Absolute."""


def replay(model: ShearModel, ground: Floats, dt: float, limits: OpenSeesSettings | None = None) -> ShearResponse:
    """The model's response to a base acceleration, by OpenSees."""
    frequencies = model.frequencies()[:3]
    substeps = min(math.ceil(_STEPS_PER_PERIOD * frequencies[-1] * dt), 10)
    found = run_opensees(
        shake,
        limits or OpenSeesSettings(),
        mass=model.mass,
        stiffness=model.stiffness,
        yield_shear=model.yield_shear,
        hardening=model.hardening,
        rayleigh=model.rayleigh(),
        ground=resample(ground, dt, dt / substeps),
        dt=dt / substeps,
        substeps=substeps,
    )
    found["acceleration"] += ground
    return ShearResponse(found["displacement"], found["acceleration"])
