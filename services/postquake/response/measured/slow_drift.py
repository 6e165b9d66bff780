"""The long periods of a drift, which a high-pass filter removes along with the noise.

Two things are known of them. The sensors read them, with errors that grow as they are integrated twice:

    reading = drift'' - tilt rate * drift + gain error * carried + sensor error

And whatever its hysteresis, a structure changes its permanent drift only while it swings widely:

    drift = filtered drift + elastic part + lasting part + passing part

Both are linear and Gaussian at knots a second or so apart. The record itself sets the size of each error.
"""

from dataclasses import dataclass, field

import numpy as np

from postquake.arrays import Floats, Indices, smoothed
from postquake.response.drift import scatter
from postquake.signals.filters import highpass_gain

# Variances are sought in steps of this factor, as logarithms.
_STEP = np.log(4.0)
# Each error's usual variance, and the standard deviation of its logarithm. In order:
_USUAL, _SPREAD = np.array(
    [
        (1e-8, 4.0),  # white noise, in (m/s2)^2 s: between a force-balance sensor and a cheap MEMS one
        (1e-9, 4.0),  # wander of the offset, in (m/s2)^2 per s
        (2e-8, 2.5),  # white noise that comes with the shaking, as a share of its square
        (5e-4, 3.0),  # lasting tilt that does not follow the drift, as a share of the lasting part
        (0.05, 2.2),  # the lasting part that the widest swings leave, as a share of the square of the widest
        (0.02, 2.2),  # the lasting part that creeps in with narrower ones, as pinched loops let it; likewise
        (2e-2, 1.5),  # the passing part, as a share of the square of the swing at the time
    ]
).T
_SENSOR_ERRORS, _FREE_TILT, _LASTING = 4, 3, 4
# The standard deviation of a slow drift is no more than this many swings. What reads as more is the sensors' error.
_MOST_SLOW_DRIFT = 2.0
# Far more than any offset, in m/s2: it is left free.
_OFFSET = 0.1
# Of the elastic part, as a share of it.
_ELASTIC_ERROR = 0.3
# The size of its error at a knot goes by its own size over this many.
_KNOTS_ALIKE = 5
# The share of the sensor's noise that gets past the filter unsmoothed.
_ROUGH_NOISE = 0.03


@dataclass(frozen=True, eq=False)
class Knots:
    """Evenly spaced samples of a record."""

    at: Indices = field(repr=False)
    dt: float

    @property
    def gap(self) -> float:
        """In s."""
        return float((self.at[1] - self.at[0]) * self.dt)

    def average(self, history: Floats) -> Floats:
        """Around each inner knot, under a triangle. Of an acceleration, that is exactly `curvature` of its integral."""
        step = int(self.at[1] - self.at[0])
        rising = np.arange(step) / step
        blocks = history[self.at[0] : self.at[-1]].reshape(-1, step)
        return np.asarray((blocks[:-1] @ rising + blocks[1:] @ (1 - rising)) / step)

    def curvature(self, values: Floats) -> Floats:
        return np.diff(values, 2, axis=0) / self.gap**2

    def curve(self, values: Floats, samples: Indices) -> Floats:
        """A cubic spline through values at the knots (one column each), level beyond the first and the last."""
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(self.at, values, bc_type="clamped")(np.clip(samples, self.at[0], self.at[-1])))


@dataclass(frozen=True, eq=False)
class Shaking:
    """What is known of a drift at each knot before its long periods are."""

    elastic: Floats
    """The long periods that a linear structure would have, in m."""
    swing: Floats
    """The amplitude of the drift that a linear structure does not explain, in m."""
    acceleration: Floats
    """The floors' RMS acceleration, in m/s2."""
    end_error: Floats
    """What the filter gets wrong where the record starts or ends in motion, in m."""
    height: float
    yielded: float
    """From 0 for a drift that a linear law explains, to 1 for one that it misses widely."""


@dataclass(frozen=True, eq=False)
class Reading:
    """At the inner knots, the acceleration that the filtered drift leaves unexplained, for one rate of tilt."""

    tilt_rate: float
    """Gravity times the sensor's tilt for a unit drift, in 1/s2."""
    left: Floats
    leaks: Floats
    """What each error of known shape adds to it, such as a gain's: a column for one standard deviation of each."""


@dataclass(frozen=True, eq=False)
class SlowDrift:
    deviance: float
    """Twice the negative logarithm of the reading's likelihood."""
    levels: Floats
    """The logarithms of the errors' variances, over their usual ones."""
    values: Floats = field(repr=False)
    """At the knots, in m, and then the size of each leak."""
    covariance: Floats = field(repr=False)

    def draws(self, random: np.random.Generator, wider: float) -> Floats:
        """Equally likely values, one column each, with `wider` times the model's own spread."""
        sizes, shapes = np.linalg.eigh(self.covariance)
        return np.asarray(self.values[:, None] + wider * shapes * np.sqrt(sizes.clip(0)) @ scatter(random, len(sizes)))


class SlowDriftModel:
    """The covariances of one drift and its sensors, each for a unit variance."""

    def __init__(self, knots: Knots, corner: float, shaking: Shaking, gravity: float) -> None:
        self.knots, self.elastic = knots, shaking.elastic
        count, gap = len(knots.at), knots.gap
        smooth, walk = _low_pass(count, gap, corner), np.tri(count)

        def covariance(shapes: Floats, variance: Floats) -> Floats:
            return np.asarray(shapes * variance @ shapes.T)

        # Swings to either side undo each other, so a long record leaves no more than a short one.
        widest = shaking.swing.max()
        lasting, creeping = ((shaking.swing / widest) ** power for power in (4, 1.5))
        lasting, creeping = (widest**2 * each / each.sum() for each in (lasting, creeping))
        rough = np.vstack([smooth.T, np.sqrt(_ROUGH_NOISE) * np.eye(count)]).T
        sensor = [
            covariance(rough, np.full(2 * count, 1 / gap)),
            covariance(walk, np.full(count, gap)),
            covariance(rough, np.tile(shaking.acceleration**2, 2) / gap),
            covariance(smooth @ walk, lasting * (gravity / shaking.height) ** 2),
        ]
        self.sensor = np.array(sensor)[:, 1:-1, 1:-1] * _USUAL[:_SENSOR_ERRORS, None, None]
        parts = [
            covariance(smooth @ walk, lasting),
            covariance(smooth @ walk, creeping),
            covariance(rough, np.tile(shaking.swing**2, 2)),
        ]
        self.parts = np.array(parts) * _USUAL[_SENSOR_ERRORS:, None, None]
        self.fixed = _ELASTIC_ERROR**2 * np.outer(self.elastic, self.elastic) + np.diag(shaking.end_error**2)
        # The stiffness changes as the structure cracks and yields, so the elastic part errs from knot to knot as well.
        self.fixed += covariance(smooth, smoothed(self.elastic**2, _KNOTS_ALIKE) * shaking.yielded**2)

    def fit(self, reading: Reading, levels: Floats | None = None) -> SlowDrift:
        """The likeliest sizes of the errors, sought from `levels`, and the slow drift that they give."""
        from scipy.linalg.lapack import dpotrf, dtrtrs

        count = len(self.elastic)
        curvature = self.knots.curvature(np.eye(count))
        reads = curvature - reading.tilt_rate * (np.eye(count)[1:-1] + curvature * self.knots.gap**2 / 12)
        varied = np.concatenate([self.sensor, reads @ self.parts @ reads.T]).reshape(len(_USUAL), -1)
        fixed = reads @ self.fixed @ reads.T + reading.leaks @ reading.leaks.T + _OFFSET**2
        left = reading.left - reads @ self.elastic

        def root(trial: Floats) -> tuple[Floats, int]:
            factor, failed = dpotrf(fixed + (_variances(trial) @ varied).reshape(fixed.shape), lower=1)
            return factor, failed

        def deviance(trial: Floats) -> float:
            factor, failed = root(trial)
            if failed or (np.exp(trial) * _USUAL)[_SENSOR_ERRORS:].max() > _MOST_SLOW_DRIFT**2:
                return np.inf
            white = dtrtrs(factor, left, lower=1)[0]
            return float(white @ white + 2 * np.log(factor.diagonal()).sum() + ((trial / _SPREAD) ** 2).sum())

        levels = np.zeros(len(_USUAL)) if levels is None else levels
        least, improved = deviance(levels), True
        while improved:
            improved = False
            for step in _STEP * np.vstack([np.eye(len(levels)), -np.eye(len(levels))]):
                while (found := deviance(levels + step)) < least - 0.1:
                    least, levels, improved = found, levels + step, True
        if not np.isfinite(least):
            raise np.linalg.LinAlgError
        prior = np.eye(count + reading.leaks.shape[1])
        prior[:count, :count] = self.fixed + np.tensordot(np.exp(levels[_SENSOR_ERRORS:]), self.parts, 1)
        factor = root(levels)[0]
        gain = dtrtrs(factor, np.column_stack([reads, reading.leaks]) @ prior, lower=1)[0]
        values = np.pad(self.elastic, (0, reading.leaks.shape[1])) + gain.T @ dtrtrs(factor, left, lower=1)[0]
        return SlowDrift(least, levels, values, prior - gain.T @ gain)


def _variances(levels: Floats) -> Floats:
    """Over their usual ones. A sensor tilts by no more than the structure leans."""
    variances = np.exp(levels)
    variances[_FREE_TILT] = (
        min(variances[_FREE_TILT], 0.3 / _USUAL[_FREE_TILT]) * variances[_LASTING] * _USUAL[_LASTING]
    )
    return variances


def _low_pass(count: int, gap: float, corner: float) -> Floats:
    """What the high-pass removes, as a matrix on values at the knots that hold beyond both ends."""
    length = 4 * count
    padded = np.eye(count)[np.clip(np.arange(length) - count, 0, count - 1)]
    gain = 1 - highpass_gain(np.fft.rfftfreq(length, gap).astype(float), corner)
    return np.fft.irfft(np.fft.rfft(padded, axis=0) * gain[:, None], length, axis=0)[count : 2 * count]
