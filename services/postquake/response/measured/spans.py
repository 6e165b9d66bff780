"""The drift from each sensor to the next, less the footing's rocking, the sensors' tilt and their unequal gains."""

from dataclasses import dataclass, field, replace
from itertools import compress, pairwise

import numpy as np

from postquake.arrays import Complexes, Floats, Indices
from postquake.response.drift import DRAWS, Design, DriftMethod, Estimate, StoryDrift, crests, scatter, strong_part
from postquake.response.measured.slow_drift import Knots, Reading, Shaking, SlowDrift, SlowDriftModel
from postquake.response.measured.tilt import TILT_SHARES, tilt_chances
from postquake.signals import FloorMotions, displacement
from postquake.signals.filters import fast_length, highpass_gain, taper
from postquake.units import GRAVITY

# The long periods start at this share of the sway's frequency.
_CORNER_SHARE = 0.35
_KNOTS_PER_CORNER_PERIOD = 3
_FEWEST_KNOTS, _MOST_KNOTS = 12, 120
# Two sensors' gains, each within about 1.5 %.
_GAIN_ERROR = 0.015
# Of one sensor's calibration, which no comparison between sensors can show.
_SCALE_ERROR = 0.015
# A structure that a linear law misses by this share of its drift may keep as much as any.
_FULLY_YIELDED = 0.3
# Nor is much kept below this drift ratio, where few structures have yielded.
_FAR_ENOUGH = 0.006
_LEAST_YIELDED = 0.02
# The Gaussian model is too sure of itself. Its spread is widened by the first factor, and its evidence on the rate of
# tilt is divided by the second. benchmarks/field sets both.
_WIDER, _WEAKER = 1.3, 5
# Rates of tilt that are less likely than this, against the likeliest, are dropped.
_NEGLIGIBLE = 0.01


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
class Measured:
    spans: tuple[Span, ...]
    motions: FloorMotions
    """Corrected for tilt and gains."""
    sway_hz: float
    corner: float | None = None
    """The high-pass corner, in Hz, if the long periods were not sought and nothing was corrected."""

    @property
    def filtered(self) -> bool:
        return self.corner is not None

    def like(self, motions: FloorMotions, design: Design) -> "Measured":
        """Other motions of the same floors, measured in the same way."""
        if self.corner is None:
            return measure_spans(motions, design, self.sway_hz)
        return filtered_spans(motions, design, self.sway_hz, self.corner)


def measure_spans(motions: FloorMotions, design: Design, sway_hz: float) -> Measured:
    """Works up from the lowest sensor, so that each is set against one that is already corrected.

    Args:
        motions: The floors' accelerations, on two levels or more.
        design: The building file's values.
        sway_hz: The frequency of the slowest sway.
    """
    corrected, spans, tilt_doubt = motions.acceleration.copy(), [], np.zeros(motions.acceleration.shape[1])
    band = _Band(motions, sway_hz)
    above = np.cumsum(motions.acceleration[:0:-1], axis=0)[::-1] / np.arange(len(corrected) - 1, 0, -1)[:, None]
    for at, (lower, upper) in enumerate(pairwise(motions.levels)):
        height = float(design.elevations[upper] - design.elevations[lower])
        relative = corrected[at + 1] - corrected[at] - height * (0 if motions.rocking is None else motions.rocking)
        loads = np.array([above[at], above[0]])
        pair = _Pair(
            band, relative, np.array([_GAIN_ERROR * corrected[at], tilt_doubt]), loads, design.heights[lower:upper]
        )
        span, error, tilt_doubt = pair.span(lower, upper, tilt_chances(design, lower, upper))
        corrected[at + 1] -= error
        spans.append(span)
    return Measured(tuple(spans), replace(motions, acceleration=corrected), sway_hz)


def filtered_spans(motions: FloorMotions, design: Design, sway_hz: float, corner: float) -> Measured:
    """The spans with their long periods filtered out below `corner`, in Hz, and with no lean."""
    spans, heights = [], np.diff(design.elevations[list(motions.levels)])
    for at, (lower, upper) in enumerate(pairwise(motions.levels)):
        carried = motions.acceleration[at] + heights[at] * (0 if motions.rocking is None else motions.rocking)
        drift = displacement(motions.acceleration[at + 1], motions.dt, corner, carried)
        peak = float(np.abs(drift).max())
        draws = peak * np.exp(2 * _SCALE_ERROR * scatter(np.random.default_rng(lower)))
        spans.append(Span(lower, upper, drift, Estimate(peak, draws), Estimate.unknown(), np.nan))
    return Measured(tuple(spans), motions, sway_hz, corner)


class _Band:
    """The knots of a record, and the filter that parts its long periods from the rest."""

    def __init__(self, motions: FloorMotions, sway_hz: float) -> None:
        self.dt, self.samples, self.sway_hz = motions.dt, motions.acceleration.shape[1], sway_hz
        self.corner = _CORNER_SHARE * sway_hz
        self.length = fast_length(self.samples + min(int(6 / (self.corner * self.dt)), 8 * self.samples))
        self.hz = np.fft.rfftfreq(self.length, self.dt).astype(float)
        self.ends = min(int(0.5 / (sway_hz * self.dt)), self.samples // 20)
        self.gain = highpass_gain(self.hz, self.corner)
        sway = self.drift(self.spectrum(motions.acceleration[-1] - motions.acceleration[0]))
        part = strong_part(sway, self.dt, sway_hz)
        # The quiet that follows shows the sensors' offsets.
        part = slice(part.start, min(part.stop + (part.stop - part.start) // 2, self.samples))
        count = part.stop - part.start - 1
        step = 1 / (_KNOTS_PER_CORNER_PERIOD * self.corner * self.dt)
        step = max(int(np.clip(step, count / _MOST_KNOTS, count / _FEWEST_KNOTS)), 1)
        self.knots = Knots(np.arange(part.start, part.stop, step), self.dt)
        self.corner = min(self.corner, 1 / (_KNOTS_PER_CORNER_PERIOD * self.knots.gap))
        self.ground = motions.acceleration[0]
        self.gain = highpass_gain(self.hz, self.corner)

    def spectrum(self, acceleration: Floats) -> Complexes:
        """Less a straight line from its level at the start to that at the end: a tilt leaves the two apart."""
        window = np.hanning(min(int(1 / (self.corner * self.dt)), self.samples // 4) + 3)
        first, last = (ends[: len(window)] @ window / window.sum() for ends in (acceleration, acceleration[::-1]))
        return np.fft.rfft(taper(acceleration - np.linspace(first, last, self.samples), self.ends), self.length)

    def drift(self, spectrum: Complexes, tilt_rate: float = 0) -> Floats:
        """The short periods of the drift for which drift'' - tilt_rate * drift has that spectrum."""
        divisor = np.maximum((2 * np.pi * self.hz) ** 2 + tilt_rate, 1e-12)
        return np.fft.irfft(-spectrum * self.gain / divisor, self.length)[: self.samples]

    def short(self, acceleration: Floats) -> Floats:
        return np.fft.irfft(self.spectrum(acceleration) * self.gain, self.length)[: self.samples]

    def long(self, acceleration: Floats) -> Floats:
        """At the knots. At the longest periods, where a floor's sensor reads its own tilt, it moves with the ground."""
        swaying = self.spectrum(acceleration - self.ground) * highpass_gain(self.hz, self.corner / 3)
        return np.fft.irfft((self.spectrum(self.ground) + swaying) * (1 - self.gain), self.length)[self.knots.at]

    def amplitude(self, history: Floats) -> Floats:
        """Around each knot."""
        return np.sqrt(2 * np.pad(self.knots.average(history**2), 1, "edge"))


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


class _Pair:
    """Two neighbouring sensors."""

    def __init__(self, band: _Band, relative: Floats, leaks: Floats, loads: Floats, heights: Floats) -> None:
        """`loads` are the mean accelerations of the floors above the pair and of all: its shear, and the base's."""
        self.band, self.relative, self.leaks, self.height = band, relative, leaks, float(heights.sum())
        # The drift may gather in a few of the stories.
        self.story_height = self.height / np.sqrt(len(heights))
        self.spectra = [band.spectrum(row) for row in (relative, *leaks)]
        self.model = SlowDriftModel(band.knots, band.corner, self._shaking(loads), GRAVITY)

    def _shaking(self, loads: Floats) -> Shaking:
        band, knots = self.band, self.band.knots
        drift = band.drift(self.spectra[0])
        terms = np.array([*map(band.short, loads), np.gradient(drift, band.dt)])
        scales = np.linalg.norm(terms, axis=1) + 1e-30
        weights = np.linalg.lstsq((terms / scales[:, None]).T, drift, rcond=0.03)[0] / scales
        # Damping is left in the misfit: a wide loop is as likely to be yielding.
        misfit = np.abs(drift - weights[:2] @ terms[:2]).max() / (np.abs(drift).max() + 1e-30)
        amplitude = band.amplitude(drift) + 1e-12
        far = amplitude.max() / (_FAR_ENOUGH * self.story_height)
        from_end = np.minimum(knots.at, band.samples - knots.at) * band.dt * band.corner
        return Shaking(
            elastic=weights[:2] @ [band.long(load) for load in loads],
            swing=amplitude * np.clip(min(misfit / _FULLY_YIELDED, far), _LEAST_YIELDED, 1),
            acceleration=band.amplitude(loads[0]),
            end_error=amplitude * np.exp(-2 * from_end),
            height=self.height,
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

    def span(self, lower: int, upper: int, chances: Floats) -> tuple[Span, Floats, Floats]:
        """The span, the error of its upper sensor's acceleration, and the doubt in the part of that which is tilt."""
        fits: list[_Fit] = []
        for share in TILT_SHARES[chances > 0]:
            fits.append(self._fit(share, fits[-1].slow.levels if fits else None))
        deviances = np.array([fit.slow.deviance for fit in fits])
        weights = chances[chances > 0] * np.exp((deviances.min() - deviances) / (2 * _WEAKER))
        likely = weights >= _NEGLIGIBLE * weights.max()
        fits, weights = list(compress(fits, likely)), weights[likely] / weights[likely].sum()

        every, count = np.arange(self.band.samples), len(self.band.knots.at)
        histories = np.array([fit.drift(fit.slow.values, every) for fit in fits])
        rates = np.array([fit.tilt_rate for fit in fits])
        drift, tilted = weights @ histories, weights * rates @ histories
        leaked = weights @ [fit.slow.values[count:] for fit in fits] @ self.leaks
        left = np.array([self._left(fit.slow.values) for fit in fits])

        random, at = np.random.default_rng(lower), crests(drift)
        chosen = random.permutation(np.searchsorted(np.cumsum(weights), (np.arange(DRAWS) + 0.5) / DRAWS))
        peaks, residuals = np.empty((2, DRAWS))
        for index in np.unique(chosen):
            fit, own = fits[index], chosen == index
            draws = fit.slow.draws(random, _WIDER)[:, own]
            peaks[own], residuals[own] = np.abs(fit.drift(draws, at)).max(axis=0), self._left(draws)
        scale = np.exp(_SCALE_ERROR * scatter(random))
        peak = Estimate(float(np.abs(drift).max()), peaks * scale)
        residual = Estimate(float(weights @ left), residuals * scale)
        span = Span(lower, upper, drift, peak, residual, float(weights * rates @ left / GRAVITY))
        # The tilt that is left is measured outright. How it came about is as uncertain as its rate.
        swinging = self.band.short(drift)
        return span, leaked - tilted, np.sqrt(weights @ (rates - weights @ rates) ** 2) * swinging

    def _left(self, slow: Floats) -> Floats:
        """The mean over the last knots but two, which the record's end may disturb."""
        return np.asarray((slow[: len(self.model.elastic)].T - self.model.elastic).T[-5:-2].mean(axis=0))
