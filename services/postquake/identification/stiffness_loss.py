"""Each story's loss of stiffness, from modes measured at some floors, against a baseline or the design.

A story's change in log stiffness has three parts: one common to all stories (amplitude, temperature, a design that
is off as a whole), a small scatter of its own, and a loss, which is present in few stories. Against a baseline only
the last is reported, unless the common part is more than amplitude explains. Against the design, a story with a loss
is given its whole shortfall, and none if it is as stiff as designed after all.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from postquake.arrays import Floats
from postquake.errors import CannotDetermine
from postquake.identification.mode import Mode
from postquake.identification.sparse_posterior import sample_causes
from postquake.identification.updating import Features, MeasuredModes, calibrate, matches, mode_fits, paired
from postquake.messages import Message
from postquake.simulation.shear_model import shear_modes

_DRAWS = 2000
_COMMON = 0.2
# Standard deviations of a sound story's own change. Two records of one building differ less than it and its design.
_SCATTER_FROM_BASELINE = 0.01
_SCATTER_FROM_DESIGN = 0.04
# Buildings do not soften evenly with amplitude, so stories scatter by this share of the common change too.
_UNEVEN = 0.3
# In a frame, the joints that a weak story shares with its neighbours turn otherwise, which changes their drifts too.
# In simulated frames the change reaches 0.15 of the loss; this is its standard deviation.
_LEAK = 0.08
# By this share, as a standard deviation, a frame's frequency gains on a shear building's from one mode to the next.
_BENDING = 0.04
_SIGNIFICANT = 0.9
# Falls of log stiffness; 0.7 is a loss of half.
_TRIAL_LOSSES, _HEAVY = (0.2, 0.45, 0.7, 0.95, 1.2, 1.45, 1.75, 2.1), 0.7
_COST_OF_A_LOSS = 8
# This many frequencies, within this scatter of a model's, are taken for its lowest.
_SPACED, _SAME_SPACING = 4, 0.02


@dataclass(frozen=True, eq=False)
class StiffnessLoss:
    loss: Floats
    """Each story's share of stiffness lost; 0 where none is significant."""
    bounds: Floats
    """A 95 % interval for each story. Its top takes the common change for loss too."""
    probability: Floats
    """That the story has a loss."""
    common: float
    """The softening shared by all stories, as a share of stiffness; negative if they are stiffer."""
    largest: float
    """The loss of the worst story, wherever that is; 0 if no loss is significant."""


def estimate_loss(
    mass: Floats,
    measured: MeasuredModes,
    baseline: MeasuredModes | None = None,
    design: Floats | None = None,
    lasting_drop: float = 0.15,
) -> StiffnessLoss:
    """Against the baseline's modes if given, or else the design stiffnesses.

    The common change counts as loss where it lowers the frequencies by `lasting_drop` or more.
    """
    reference, features, change, errors = _observed_change(mass, measured, baseline, design)
    # Against a baseline, bending is in both states and cancels.
    bending = np.zeros(len(errors)) if baseline else _bending(features)
    whiten = np.linalg.inv(np.linalg.cholesky(np.diag(errors**2) + np.outer(bending, bending)))
    problem = _Problem(reference, features, change + features.of_model(reference), whiten)
    # With no baseline, only a building that proves to be a shear building is judged, and there nothing leaks.
    scatter, leak = (_SCATTER_FROM_BASELINE, _LEAK) if baseline else (_SCATTER_FROM_DESIGN, 0.0)
    found = min((problem.solve(start, scatter, leak) for start in problem.starts()), key=lambda each: each.cost)
    if not baseline and not matches(mode_fits(mass, measured, reference, reference * np.exp(-found.at))):
        raise CannotDetermine(Message("identification.no-shear-model"))
    return _summary(*found.draws, -2 * np.log(1 - lasting_drop), against_design=not baseline)


@dataclass(frozen=True, eq=False)
class _Solution:
    at: Floats
    """The mean fall of each story's log stiffness."""
    draws: tuple[Floats, Floats, Floats]
    cost: float
    """Minus twice the log posterior, roughly."""


@dataclass(frozen=True, eq=False)
class _Problem:
    reference: Floats
    features: Features
    target: Floats
    whiten: Floats
    """Turns the features' errors into independent ones of unit size."""

    def left(self, at: Floats) -> Floats:
        """What that fall of log stiffness leaves unexplained, in units of the errors."""
        return self.whiten @ (self.target - self.features.of_model(self.reference * np.exp(-at)))

    def starts(self) -> list[Floats]:
        """No change; and the heavy loss of one story that fits best, which slopes taken at no change can misplace."""
        count = len(self.reference)
        none = np.zeros(count)
        # A common change moves the log frequencies in proportion, and no shape.
        common = self.left(none + 1) - self.left(none)
        trials = _trials(count)
        left = np.array([self.left(trial) for trial in trials])
        shifts = -left @ common / (common @ common)
        best = int(((left + np.outer(shifts, common)) ** 2).sum(axis=1).argmin())
        return [none, trials[best] + shifts[best]] if trials[best].max() >= _HEAVY else [none]

    def solve(self, at: Floats, least_scatter: float, leak: float) -> _Solution:
        count, random = len(at), np.random.default_rng(0)
        causes, scatter, widening = _causes(count, self.features), np.full(count, least_scatter), 1.0
        for turn in range(7):
            here = self.left(at)
            slopes = np.array([here - self.left(at + step) for step in 1e-5 * np.eye(count)]).T
            slopes /= 1e-5 * widening
            own, common, loss = _draws(slopes, here / widening + slopes @ at, causes, scatter, random)
            at = np.clip((own + common + loss).mean(axis=0), -2, 3)
            uneven = _UNEVEN * np.clip(common.mean(), -0.3, 0.3)
            scatter = np.sqrt(least_scatter**2 + uneven**2 + (leak * _beside(loss.mean(axis=0))) ** 2)
            if turn > 2:
                widening = max(widening, float(np.sqrt(np.mean(self.left(at) ** 2))))
        terms = np.r_[self.left(at), own.mean(axis=0) / scatter, common.mean() / _COMMON]
        cost = terms @ terms + _COST_OF_A_LOSS * (loss > 0).sum(axis=1).mean()
        return _Solution(at, (own, common, loss), float(cost))


def _bending(features: Features) -> Floats:
    """The features' change by bending, which spaces the frequencies more widely, as a soft low story does too."""
    change = np.zeros((len(features.numbers), 1 + len(features.levels)))
    change[:, 0] = _BENDING * np.array(features.numbers)
    return change.ravel()


def _beside(loss: Floats) -> Floats:
    """For each story, by how much the larger of its neighbours' losses exceeds its own."""
    padded = np.pad(loss, 1)
    return np.asarray(np.maximum(np.maximum(padded[:-2], padded[2:]) - loss, 0))


def _observed_change(
    mass: Floats, measured: MeasuredModes, baseline: MeasuredModes | None, design: Floats | None
) -> tuple[Floats, Features, Floats, Floats]:
    """The reference stiffnesses, the features compared, their change, and its errors."""
    reference = calibrate(mass, baseline, design).stiffness if baseline else design
    if reference is None:
        raise CannotDetermine(Message("identification.no-reference-stiffness"))
    now = _numbered(mass, reference, measured)
    then = paired(mass, reference, baseline) if baseline else now
    numbers = [number for number in now if number in then]
    levels = [level for level in measured.levels if not baseline or level in baseline.levels]
    features = Features(mass, numbers, levels, np.array([measured.at(levels, now[number]) for number in numbers]))
    after, errors = features.of_measured(measured, now)
    if not baseline:
        return reference, features, after - features.of_model(reference), errors
    # Changes are compared, so that what the shear model gets wrong in both states cancels.
    before, earlier_errors = features.of_measured(baseline, then)
    return reference, features, after - before, np.hypot(errors, earlier_errors)


def _trials(count: int) -> Floats:
    """Rows: no change, and each size of loss in each story alone."""
    return np.vstack([np.zeros(count), *(size * np.eye(count) for size in _TRIAL_LOSSES)])


def _numbered(mass: Floats, reference: Floats, measured: MeasuredModes) -> dict[int, Mode]:
    """The modes by their numbers. A soft story spaces them anew, so that the reference's may not be the nearest."""
    pairs = paired(mass, calibrate(mass, measured, reference).stiffness, measured)
    lowest = measured.modes[: min(_SPACED, len(mass))]
    if len(lowest) < 3 or set(range(len(lowest))) <= set(pairs):
        return pairs
    hz, models = np.log([mode.frequency for mode in lowest]), reference * np.exp(-_trials(len(mass)))
    gaps = [np.std(np.log(shear_modes(mass, model)[0][: len(hz)]) - hz) for model in models]
    usual = np.std(np.log(shear_modes(mass, reference)[0][list(pairs)] / [mode.frequency for mode in pairs.values()]))
    if min(gaps) < _SAME_SPACING and (min(gaps) < usual or len(pairs) < len(lowest)):
        return paired(mass, models[np.argmin(gaps)], measured)
    return pairs


def _causes(count: int, features: Features) -> Floats:
    """Columns: each story alone, and each run of stories between two sensors."""
    stories, edges = np.arange(count), sorted({0, *features.levels, count})
    runs = [(stories >= low) & (stories < high) for low, high in pairwise(edges) if 1 < high - low < count]
    return np.column_stack([np.eye(count), *runs])


def _draws(
    slopes: Floats, data: Floats, causes: Floats, scatter: Floats, random: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Posterior draws, as rows, of each story's scatter, the common change, and each story's loss."""
    count = len(causes)
    spread = np.column_stack([np.diag(scatter), np.full(count, _COMMON)])
    nuisance = slopes @ spread
    whiten = np.linalg.inv(np.linalg.cholesky(np.eye(len(data)) + nuisance @ nuisance.T))
    odds = min(0.3 / causes.shape[1], 0.05)
    loss = sample_causes(whiten @ slopes @ causes, whiten @ data, odds, _DRAWS, random) @ causes.T
    covariance = np.linalg.inv(np.eye(count + 1) + nuisance.T @ nuisance)
    rest = (data - loss @ slopes.T) @ nuisance @ covariance
    rest += random.standard_normal(rest.shape) @ np.linalg.cholesky(covariance).T
    return scatter * rest[:, :-1], _COMMON * rest[:, -1:], loss


def _summary(own: Floats, common: Floats, loss: Floats, most_common: float, against_design: bool) -> StiffnessLoss:
    present = loss > 0
    probability = present.mean(axis=0)
    significant = probability > _SIGNIFICANT
    # Where sensors are few, a loss may be certain although its story is not. Its likely stories then share it.
    rivals = ~significant & (probability > 0.05)
    if present[:, rivals].any(axis=1).mean() > _SIGNIFICANT:
        significant |= rivals
    counted, whole = (loss + own) * present, loss + own + common
    if np.median(whole.min(axis=1)) > 0.75 * most_common and np.median(whole.mean(axis=1)) > most_common:
        counted, significant = whole, np.ones_like(significant)
        probability = (whole > 0.04).mean(axis=0)
    elif against_design:
        # A story that is only weaker than the others, in a building that is stiffer than designed, has lost nothing.
        counted = whole * present
        probability = (counted > 0).mean(axis=0)
        if (counted[:, significant] > 0).any(axis=1).mean() < _SIGNIFICANT:
            significant[:] = False
        significant &= counted.mean(axis=0) > 0
    shares = 1 - np.exp(-counted)
    value = np.where(significant, shares.mean(axis=0), 0)
    low = np.where(significant, np.percentile(shares, 2.5, axis=0), 0)
    high = np.percentile(1 - np.exp(-(whole if against_design else np.maximum(whole, loss + own))), 97.5, axis=0)
    largest = float(np.median(shares[:, significant].max(axis=1))) if significant.any() else 0.0
    bounds = np.maximum(np.column_stack([np.minimum(low, value), np.maximum(high, value)]), 0)
    return StiffnessLoss(np.maximum(value, 0), bounds, probability, float(1 - np.exp(-np.median(common))), largest)
