"""Story stiffnesses that give the measured modes, kept near a prior where the modes say nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from postquake.arrays import Floats
from postquake.errors import CannotDetermine
from postquake.identification.mode import Mode
from postquake.identification.scoring import Z95, inverse, least_squares, minimize
from postquake.messages import Message
from postquake.simulation.shear_model import shear_modes

_MOST_MODES = 5


@dataclass(frozen=True, eq=False)
class MeasuredModes:
    """Ascending, from the first mode; some may be missing."""

    modes: Sequence[Mode]
    levels: Sequence[int]
    """Where the shapes were measured."""

    def at(self, levels: Sequence[int], mode: Mode) -> Floats:
        return mode.shape[[list(self.levels).index(level) for level in levels]]


@dataclass(frozen=True)
class ModeFit:
    """One measured mode beside the model's. MAC is 1 for equal shapes."""

    number: int
    measured: float
    before: float
    after: float
    mac_before: float
    mac_after: float


@dataclass(frozen=True, eq=False)
class Calibration:
    stiffness: Floats
    bounds: Floats
    """A 95 % interval for each story."""
    prior: Floats
    """The stiffnesses before updating."""
    fits: tuple[ModeFit, ...]


@dataclass(frozen=True, eq=False)
class Features:
    """Modes as one vector: each mode's log frequency, then its shape at unit length."""

    mass: Floats
    numbers: list[int]
    """The model's modes, from 0."""
    levels: Sequence[int]
    signs: Floats
    """A shape for each mode, to turn others the same way."""

    def of_model(self, stiffness: Floats) -> Floats:
        frequency, shapes = shear_modes(self.mass, stiffness)
        return self._joined(frequency[self.numbers], shapes[np.array(self.levels, int) - 1][:, self.numbers].T)

    def of_measured(self, measured: MeasuredModes, pairs: dict[int, Mode]) -> tuple[Floats, Floats]:
        """The vector and its standard deviations, which allow for a shear model's growing error in higher modes."""
        modes = [pairs[number] for number in self.numbers]
        shapes = np.array([measured.at(self.levels, mode) for mode in modes])
        errors = np.empty((len(modes), 1 + len(self.levels)))
        for row, number, mode, shape in zip(errors, self.numbers, modes, shapes, strict=True):
            low, high = mode.frequency_interval
            row[0] = np.hypot(np.log(high / low) / (2 * Z95), 0.001 * (number + 1) ** 2)
            row[1:] = np.hypot(mode.shape_error, 0.002 * (number + 1)) / (np.linalg.norm(shape) + 1e-9)
        return self._joined(np.array([mode.frequency for mode in modes]), shapes), errors.ravel()

    def _joined(self, frequency: Floats, shapes: Floats) -> Floats:
        turned = np.where((shapes * self.signs).sum(axis=1, keepdims=True) < 0, -shapes, shapes)
        return np.column_stack([np.log(frequency), _unit(turned)]).ravel()


def paired(mass: Floats, stiffness: Floats, measured: MeasuredModes) -> dict[int, Mode]:
    """The measured modes by the number, from 0, of the model's mode that each resembles. The rest are left out."""
    frequency, shapes = shear_modes(mass, stiffness)
    seen = _unit(shapes[np.array(measured.levels, int) - 1].T)
    first, few = measured.modes[0], len(measured.levels) < 2
    if not few and (seen[0] @ _unit(first.shape)) ** 2 < 0.6:
        raise CannotDetermine(Message("identification.lowest-shape-not-first"))
    pairs, scale = {0: first}, first.frequency / frequency[0]
    for mode in measured.modes[1:]:
        apart = np.abs(np.log(mode.frequency / (scale * frequency)))
        unlike = 0 * apart if few else 1 - (seen @ _unit(mode.shape)) ** 2
        number = int(np.argmin(apart + 0.7 * unlike))
        if max(pairs) < number < _MOST_MODES and unlike[number] < 0.5 and apart[number] < (0.15 if few else 0.35):
            pairs[number] = mode
    return pairs


def calibrate(mass: Floats, measured: MeasuredModes, design: Floats | None = None) -> Calibration:
    """The most probable story stiffnesses. With no design values, the prior tapers with the mass above."""
    count = len(mass)
    prior = design if design is not None else np.sqrt(np.cumsum(mass[::-1])[::-1] + 0.2 * mass.sum())
    scaled = prior * (measured.modes[0].frequency / shear_modes(mass, prior)[0][0]) ** 2
    pairs = paired(mass, scaled, measured)
    features = Features(mass, list(pairs), measured.levels, np.array([mode.shape for mode in pairs.values()]))
    target, errors = features.of_measured(measured, pairs)
    # In log stiffness: a free common factor, a trend over the height, and each story's own scatter.
    height = np.arange(count) / count
    shape = 0.12**2 * np.exp(-(((height - height[:, None]) / 0.3) ** 2)) + 0.1**2 * np.eye(count)
    whiten = np.linalg.inv(np.linalg.cholesky(1 + shape * (1 if design is not None else 6)))

    def residuals(errors: Floats, at: Floats) -> Floats:
        return np.concatenate([(features.of_model(scaled * np.exp(at)) - target) / errors, whiten @ at])

    at = np.zeros(count)
    # Where no shear model has all the modes, shapes give way before frequencies, and high modes before low ones.
    give = np.concatenate([[(0, 0.3, 0.45)[min(n, 2)], *[0.6 if n else 0.4] * len(measured.levels)] for n in pairs])
    for _ in range(5):
        at, trial = minimize(partial(least_squares, partial(residuals, errors)), at, -3, 3, steps=12)
        excess = 2 * trial.cost / len(target)
        if excess < 2:
            break
        errors = errors * excess**give
    stiffness = scaled * np.exp(at)
    bounds = stiffness[:, None] * np.exp(Z95 * np.sqrt(inverse(trial.information).diagonal())[:, None] * [-1, 1])
    before = scaled if design is None else design
    return Calibration(stiffness, bounds, before, mode_fits(mass, measured, before, stiffness))


def mode_fits(mass: Floats, measured: MeasuredModes, before: Floats, after: Floats) -> tuple[ModeFit, ...]:
    """How well two sets of story stiffnesses give the measured modes."""
    (old, old_shapes), (new, new_shapes) = shear_modes(mass, before), shear_modes(mass, after)
    rows, fits = np.array(measured.levels, int) - 1, []
    for n, mode in paired(mass, after, measured).items():
        macs = [float(_unit(shapes[rows, n]) @ _unit(mode.shape)) ** 2 for shapes in (old_shapes, new_shapes)]
        fits.append(ModeFit(n + 1, mode.frequency, float(old[n]), float(new[n]), macs[0], macs[1]))
    return tuple(fits)


def matches(fits: Sequence[ModeFit]) -> bool:
    """False if the updated model misses the low modes, as for a building that bends."""
    return all(abs(fit.after / fit.measured - 1) < 0.03 and fit.mac_after > 0.98 for fit in fits[:3])


def _unit(shapes: Floats) -> Floats:
    return np.asarray(shapes / (np.linalg.norm(shapes, axis=-1, keepdims=True) + 1e-300))
