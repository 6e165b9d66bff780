"""The drift between two neighbouring sensors, over every rate at which the upper one may tilt with it."""

from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from postquake.arrays import Floats, Indices
from postquake.response.drift import DRAWS, DriftMethod, Estimate, StoryDrift, crests, scatter
from postquake.response.measured.band import Band
from postquake.response.measured.slow_drift import Knots, Reading, Shaking, SlowDrift, SlowDriftModel
from postquake.response.measured.tilt import TILT_SHARES
from postquake.units import GRAVITY

# Of one sensor's calibration, which no comparison between sensors can show.
SCALE_ERROR = 0.015
# A structure that a linear law misses by this share of its drift may keep as much of it as any.
_FULLY_YIELDED = 0.3
# One that is all but linear is still allowed this share of that.
_LEAST_YIELDED = 0.02
# The Gaussian model is too sure of itself. Its spread is widened by the first factor, and its evidence on the rate of
# tilt is divided by the second. benchmarks/field sets both.
_WIDER, _WEAKER = 1.3, 5
# Rates of tilt that are less likely than this, against the likeliest, are dropped.
_NEGLIGIBLE = 0.01
# A correction is clear from about this many of its own standard deviations.
_CLEAR = 2.0


@dataclass(frozen=True, eq=False)
class Span:
    """The stories between two levels that have sensors, taken together. Lengths are in m."""

    lower: int
    upper: int
    drift: Floats = field(repr=False)
    peak: Estimate
    residual: Estimate
    tilt: float
    """What the upper sensor was left tilted by against the lowest, in rad, as far as it follows the drift."""

    @property
    def stories(self) -> slice:
        """Counted from 0."""
        return slice(self.lower, self.upper)

    def as_story(self, filtered: StoryDrift) -> StoryDrift:
        """Of a span of one story, whose shear and energy are those of its filtered drift."""
        return replace(
            filtered, method=DriftMethod.INTEGRATED, drift=self.drift, peak=self.peak, residual=self.residual
        )


@dataclass(frozen=True, eq=False)
class SensorError:
    """Histories of what the upper sensor reads wrongly, against the lower, in m/s2."""

    likeliest: Floats
    clear: Floats
    """As much of it as stands out of its own doubt."""
    tilt_doubt: Floats
    """One standard deviation of the part that is tilt."""


@dataclass(frozen=True, eq=False)
class _Fit:
    """The drift for one rate of tilt."""

    slow: SlowDrift
    tilt_rate: float
    short: Floats
    """The short periods of the reading, and then of each leak."""
    knots: Knots

    def drift(self, values: Floats, samples: Indices) -> Floats:
        """For values like the slow drift's own, or for a column of them each."""
        slow, leaks = np.split(values, [len(self.knots.at)])
        return np.asarray(
            (self.short[0, samples] - leaks.T @ self.short[1:, samples]).T + self.knots.curve(slow, samples)
        )


class Pair:
    """Two neighbouring sensors."""

    def __init__(
        self, band: Band, relative: Floats, leaks: Floats, loads: Floats, height: float, harmless: float
    ) -> None:
        """`loads` are the mean accelerations of the floors above the pair and of all: its shear, and the base's."""
        self.band, self.relative, self.leaks, self.height = band, relative, leaks, height
        self.spectra = [band.spectrum(row) for row in (relative, *leaks)]
        self.model = SlowDriftModel(band.knots, band.corner, self._shaking(loads, harmless), GRAVITY)

    def _shaking(self, loads: Floats, harmless: float) -> Shaking:
        band, knots = self.band, self.band.knots
        drift = band.drift(self.spectra[0])
        terms = np.array([*map(band.short, loads), np.gradient(drift, band.dt)])
        scales = np.linalg.norm(terms, axis=1) + 1e-30
        weights = np.linalg.lstsq((terms / scales[:, None]).T, drift, rcond=0.03)[0] / scales
        # Damping is left in the misfit: a wide loop is as likely to be yielding.
        misfit = np.abs(drift - weights[:2] @ terms[:2]).max() / (np.abs(drift).max() + 1e-30)
        amplitude = band.amplitude(drift) + 1e-12
        far = amplitude.max() / harmless
        from_end = np.minimum(knots.at, band.samples - knots.at) * band.dt * band.corner
        return Shaking(
            elastic=weights[:2] @ [band.long(load) for load in loads],
            swing=amplitude * np.clip(min(misfit / _FULLY_YIELDED, far), _LEAST_YIELDED, 1),
            acceleration=band.amplitude(loads[0]),
            end_error=amplitude * np.exp(-2 * from_end),
            height=self.height,
            yielded=min(misfit / _FULLY_YIELDED, 1),
        )

    def _fit(self, tilt_share: float, levels: Floats | None) -> "_Fit":
        knots, tilt_rate = self.band.knots, tilt_share * GRAVITY / self.height
        short = np.array([self.band.drift(spectrum, tilt_rate) for spectrum in self.spectra])
        left = np.array(
            [
                knots.average(read + tilt_rate * drift) - knots.curvature(drift[knots.at])
                for read, drift in zip((self.relative, *self.leaks), short, strict=True)
            ]
        )
        return _Fit(self.model.fit(Reading(tilt_rate, left[0], left[1:].T), levels), tilt_rate, short, knots)

    def span(self, lower: int, upper: int, chances: Floats) -> tuple[Span, SensorError]:
        """`chances` are those of `TILT_SHARES` before the record is seen."""
        fits: list[_Fit] = []
        for share in TILT_SHARES[chances > 0]:
            fits.append(self._fit(share, fits[-1].slow.levels if fits else None))
        deviances = np.array([fit.slow.deviance for fit in fits])
        weights = chances[chances > 0] * np.exp((deviances.min() - deviances) / (2 * _WEAKER))
        likely = weights >= _NEGLIGIBLE * weights.max()
        fits, weights = list(compress(fits, likely)), weights[likely] / weights[likely].sum()

        histories = np.array([fit.drift(fit.slow.values, np.arange(self.band.samples)) for fit in fits])
        left = np.array([self._left(fit.slow.values) for fit in fits])
        drift, rates = weights @ histories, np.array([fit.tilt_rate for fit in fits])
        peaks, residuals = self._draws(fits, weights, crests(drift), np.random.default_rng(lower))
        peak, residual = Estimate(float(np.abs(drift).max()), peaks), Estimate(float(weights @ left), residuals)
        span = Span(lower, upper, drift, peak, residual, float(weights * rates @ left / GRAVITY))
        return span, self._error(fits, weights, histories)

    def _draws(self, fits: list[_Fit], weights: Floats, at: Indices, random: np.random.Generator) -> Floats:
        """Of the peak, which lies at one of the samples `at`, and of the residual drift."""
        chosen = random.permutation(np.searchsorted(np.cumsum(weights), (np.arange(DRAWS) + 0.5) / DRAWS))
        found = np.empty((2, DRAWS))
        for index in np.unique(chosen):
            fit, own = fits[index], chosen == index
            draws = fit.slow.draws(random, _WIDER)[:, own]
            found[:, own] = np.abs(fit.drift(draws, at)).max(axis=0), self._left(draws)
        return np.asarray(found * np.exp(SCALE_ERROR * scatter(random)))

    def _error(self, fits: list[_Fit], weights: Floats, histories: Floats) -> SensorError:
        count, rates = len(self.band.knots.at), np.array([fit.tilt_rate for fit in fits])
        sizes = np.array([fit.slow.values[count:] for fit in fits])
        size, rate = weights @ sizes, weights @ rates
        size_variance = weights @ ([fit.slow.covariance.diagonal()[count:] for fit in fits] + (sizes - size) ** 2)
        rate_variance = weights @ (rates - rate) ** 2
        tilted = weights * rates @ histories
        return SensorError(
            likeliest=size @ self.leaks - tilted,
            clear=_clearness(size, size_variance) * size @ self.leaks - _clearness(rate, rate_variance) * tilted,
            # The tilt that is left is measured outright. How it came about is as uncertain as its rate.
            tilt_doubt=np.sqrt(rate_variance) * self.band.short(weights @ histories),
        )

    def _left(self, slow: Floats) -> Floats:
        """The mean over the last knots but two, which the record's end may disturb."""
        return np.asarray((slow[: len(self.model.elastic)].T - self.model.elastic).T[-5:-2].mean(axis=0))


def _clearness(value: Floats, variance: Floats) -> Floats:
    """Near 0 for a value that its own doubt could explain, and near 1 for one that stands well out of it."""
    return np.asarray(value**4 / (value**4 + (_CLEAR**2 * variance) ** 2 + 1e-300))
