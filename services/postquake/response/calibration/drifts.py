"""Every story's drift from the calibrated model, corrected by what the model misses at the sensors."""

import numpy as np

from postquake.arrays import Floats, envelope, peaks
from postquake.buildings import Structure
from postquake.errors import CannotDetermine
from postquake.messages import Message
from postquake.response.calibration.fit import Calibration, Prior, calibrate
from postquake.response.calibration.springs import shake
from postquake.response.drift import (
    DRAWS,
    Design,
    DriftMethod,
    Estimate,
    StoryDrift,
    scatter,
    story_shears,
    strong_part,
)
from postquake.response.published import Filtered
from postquake.signals import FloorMotions, displacement
from postquake.signals.filters import resample
from postquake.simulation.shear_model import shear_modes

_STEPS_PER_PERIOD = (40, 80)
_USUAL_STEPS, _MOST_STEPS, _MOST_STORY_STEPS = 4000, 20_000, 1_000_000
_VARIANTS = 40
# Regular simulated buildings fit within 8 %. One weak story that yields between sensors leaves 15 % or more.
_REGULAR_MISFIT = 0.12
_USUAL_YIELD_RATIO = 0.007
_STEEL_FRAMES = (Structure.STEEL_MOMENT_FRAME, Structure.OTHER)
_ASSUMED_DOUBT = 3
# The fit smears a soft story over its neighbours. That shows as this ratio between the factors on two stories'
# stiffness.
_WIDEST_FROM_DESIGN = 2.0
# The model's form errs by a share of the drift: always, times its misfit, and once the building has yielded.
# benchmarks/drift.py shows what these cover.
_LEAST_ERROR, _MISFIT_ERROR, _YIELDING_ERROR = 0.02, 0.5, 0.12


def calibrated_drifts(motions: FloorMotions, filtered: Filtered, design: Design, first_hz: float) -> list[StoryDrift]:
    """Every story of a steel frame that moves as a shear building near its design does.

    Raises CannotDetermine for any other building, and without design stiffnesses and three sensors from the base up.
    """
    unfit = CannotDetermine(Message("response.not-as-designed"))
    if design.structure not in _STEEL_FRAMES or np.isnan(design.stiffness).any():
        raise unfit
    if not motions.has_base or len(motions.levels) < 3 or motions.rocking is not None:
        raise unfit
    part = strong_part(envelope(filtered.drift), motions.dt, first_hz)
    dt = _time_step((part.stop - part.start) * motions.dt, motions.dt, first_hz, len(design.heights))
    acceleration = resample(motions.acceleration[:, part], motions.dt, dt)
    found = calibrate(_prior(design, first_hz), acceleration, motions.levels, dt, first_hz)
    factors = found.prior.variants(found.unknowns[None]).stiffness[0] / found.prior.stiffness
    if not found.misfit < _REGULAR_MISFIT or factors.max() > _WIDEST_FROM_DESIGN * factors.min():
        raise unfit
    correct = _Correction(found, acceleration, motions.levels, dt, filtered.corner)
    clock = (np.arange(motions.acceleration.shape[1]) - part.start) * motions.dt
    return _stories(found, correct, design, acceleration[0], clock)


def _stories(
    found: Calibration, correct: "_Correction", design: Design, ground: Floats, clock: Floats
) -> list[StoryDrift]:
    """From the likeliest model and from variants of it that the record allows. Histories are given at `clock`."""
    dt = correct.dt
    random = np.random.default_rng(0)
    errors = random.standard_normal((_VARIANTS // 2, len(found.spread))) @ found.spread.T
    variants = found.prior.variants(found.unknowns + np.vstack([0 * errors[0], errors, -errors]))
    shaken = shake(found.prior.mass, variants, ground, dt)
    sound = np.flatnonzero(np.abs(shaken.watched[..., -1]).max(axis=1) < design.heights.max())
    if len(sound) < 0.8 * _VARIANTS or sound[0]:
        raise CannotDetermine(Message("response.model-unstable"))
    largest = np.array([peaks(correct(shaken.watched[at].astype(float))) for at in sound])
    drift = correct(shaken.watched[0].astype(float))
    floors = _second_derivative(np.cumsum(shaken.watched[0].astype(float), axis=0), dt) + ground
    shear = story_shears(design.mass, floors)
    times = clock, np.arange(drift.shape[1]) * dt
    pick = 1 + np.arange(DRAWS) % (len(sound) - 1)
    reach = variants.strength[0] / variants.stiffness[0]
    yielding = _YIELDING_ERROR * np.clip((largest[0] / reach).max() - 0.8, 0, 1)
    error = np.linalg.norm([_LEAST_ERROR, _MISFIT_ERROR * found.misfit, yielding])
    stories = []
    for index, total in enumerate(np.maximum(np.trapezoid(shear, drift), 0)):
        size, side = error * scatter(random, 2)
        peak, left = largest[:, index], shaken.plastic_drift[sound, index]
        energy = shaken.hysteretic_energy[sound, index] + 0 * total  # NaN without masses, as the shear is
        # Drift that the model's error adds past yield dissipates energy, though the model's story may not.
        beyond = peak[pick] * np.exp(size) - np.fmax(peak[pick], design.yield_drift[index])
        energies = energy[pick] * np.exp(3 * size) + np.abs(shear[index]).max() * np.maximum(beyond, 0)
        stories.append(
            StoryDrift(
                DriftMethod.CALIBRATED_MODEL,
                np.interp(*times, drift[index], left=0, right=left[0]),
                np.interp(*times, shear[index], left=0 * total, right=0 * total),
                Estimate(peak[0], peak[pick] * np.exp(size)),
                Estimate(left[0], left[pick] + side * peak[0]),
                Estimate(total, energies + np.maximum(total - energy[0], 0) * np.exp(2 * size)),
                Estimate(energy[0], energies),
            )
        )
    return stories


def _prior(design: Design, first_hz: float) -> Prior:
    """Masses that the building file lacks are equal ones that give this first frequency."""
    mass, stiffness = design.relative_mass, design.stiffness
    if not design.has_mass:
        mass = mass * (shear_modes(mass, stiffness)[0][0] / first_hz) ** 2
    strength = np.where(
        np.isfinite(design.yield_shear), design.yield_shear, _USUAL_YIELD_RATIO * design.heights * stiffness
    )
    return Prior(mass, stiffness, strength, 1 if np.isfinite(design.yield_shear).all() else _ASSUMED_DOUBT)


def _time_step(duration: float, dt: float, first_hz: float, stories: int) -> float:
    """A whole multiple or a whole fraction of the record's step."""
    longest, shortest = (1 / (first_hz * count) for count in _STEPS_PER_PERIOD)
    wanted = min(max(duration / _USUAL_STEPS, shortest), longest)
    step = dt * int(wanted / dt) if wanted >= dt else dt / round(dt / wanted)
    if duration / step > min(_MOST_STEPS, _MOST_STORY_STEPS / stories):
        raise CannotDetermine(Message("response.too-long-for-model", periods=duration * first_hz))
    if duration * first_hz < 6:
        raise CannotDetermine(Message("response.too-short-for-model"))
    return step


def _second_derivative(displacements: Floats, dt: float) -> Floats:
    """Of histories that start at rest, and have one sample too many."""
    return np.diff(displacements, 2, axis=-1, prepend=0) / dt**2


class _Correction:
    """Spreads the misfit at the sensors over the stories, as random forces on the floors would have caused it."""

    def __init__(
        self, found: Calibration, acceleration: Floats, levels: tuple[int, ...], dt: float, corner: float
    ) -> None:
        mass = found.prior.mass
        hz, shapes = shear_modes(mass, found.prior.variants(found.unknowns[None]).stiffness[0])
        omega = 2 * np.pi * hz
        covariance = shapes / omega**3 @ shapes.T
        rows = np.array(levels[1:]) - 1
        weights = np.linalg.solve(covariance[np.ix_(rows, rows)], covariance[rows]).T
        self.weights, self.below = np.diff(weights, axis=0, prepend=0), np.arange(len(mass)) <= rows[:, None]
        self.relative, self.dt, self.corner = acceleration[1:] - acceleration[0], dt, corner

    def __call__(self, drift: Floats) -> Floats:
        missed = self.relative - _second_derivative(self.below @ drift, self.dt)
        return drift[:, :-1] + self.weights @ displacement(missed, self.dt, self.corner)
