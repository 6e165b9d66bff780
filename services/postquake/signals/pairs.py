"""What the comparison of two sensors shows: a fault of gain, polarity or clock, or that they agree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from postquake.arrays import Floats
from postquake.buildings import Building
from postquake.buildings.sensors import Overrule
from postquake.signals.comparison import Comparison, LowSpectrum, amplitude_ratios, compare, low_spectrum
from postquake.signals.findings import Check, Finding, after_overrule, overrules

# A difference is a fault only when it passes its tolerance by this many standard errors.
SURE = 4.0
# Real floors, which also tilt and twist, read up to this factor apart with sound sensors.
GAIN_TOLERANCE = 1.15
# Under one sample at 100 Hz, in seconds.
DELAY_TOLERANCE = 0.008
# Three degrees, in periods of the band's upper edge: the filters of two makes of sensor differ by as much.
PHASE_TOLERANCE = 0.008
# A gain that is known to this share settles the polarity, and shows that two sensors saw one motion.
MAX_GAIN_ERROR = 0.15
# Over the height in metres: about the first frequency of a stiff building.
_HIGHEST_HZ = 45.0
# Likewise: two thirds of a flexible building's.
_BELOW_ANY_MODE = 14.0
# The tangents of 10 degrees, within which a skew hardly shows, and of 45, past which another axis is nearer.
_LEAST_SKEW = 0.18
_MOST_SKEW = 1.0
# In some slow band a sound floor moves about as much as one below it. These leave room for yielding and for noise.
_LEAST_RATIO = 0.6
_LEAST_ISOLATED_RATIO = 0.2
_MOST_RATIO = 4.0
# In m/s. Earthquake waves arrive steeply, so they sweep across a site at least this fast.
_SLOWEST_PASSAGE = 1000.0


@dataclass(eq=False)
class Probe:
    """One sensor's view of a floor's motion along the direction, or that of an oblique pair."""

    level: int
    values: Floats = field(repr=False)
    findings: list[Finding] = field(default_factory=list)
    across: Floats | None = field(default=None, repr=False)
    """The floor's motion at right angles, where a sensor measures it."""
    position: tuple[float, float] | None = None
    file: str | None = None
    """The record file that it comes from. Another file may be another logger's."""
    overrule: Overrule | None = None
    single: bool = True
    """False for an oblique pair, of which either sensor may be at fault."""
    turned: bool = False
    """Whether `values` were turned round."""
    delay: float = 0.0
    """The seconds by which `values` were moved earlier."""

    def report(self, finding: Finding) -> None:
        self.findings.append(after_overrule(finding, self.overrule))

    def may_correct(self, check: Check) -> bool:
        return self.single and not overrules(self.overrule, check)


@dataclass(frozen=True)
class Fault:
    check: Check
    size: float = 0
    """The upper sensor's gain or delay against the lower's."""


def best_gain(fits: Sequence[Comparison]) -> Comparison:
    return min(fits, key=lambda fit: fit.gain_error)


def best_delay(fits: Sequence[Comparison]) -> Comparison:
    return min(fits, key=lambda fit: fit.delay_error)


def delay_tolerance(fit: Comparison) -> float:
    """The seconds by which two sound sensors at one place in plan may differ in that band."""
    return max(DELAY_TOLERANCE, PHASE_TOLERANCE / fit.top)


def passage_time(one: Probe, other: Probe) -> float:
    """The longest that a wave takes to cross the site from one to the other, in seconds."""
    return math.dist(one.position, other.position) / _SLOWEST_PASSAGE if one.position and other.position else 0.0


def gain_is_off(fit: Comparison) -> bool:
    """Whether its size, whatever its sign, is surely outside the tolerance."""
    # A sensor that points askew reads the cosine of its angle.
    allowed = GAIN_TOLERANCE * math.hypot(1, fit.skew)
    return abs(math.log(abs(fit.gain))) > math.log(allowed) + SURE * fit.gain_error


class Pairs:
    """Compares the probes of one direction, each pair once."""

    def __init__(self, probes: Sequence[Probe], dt: float, building: Building, earthquake: bool) -> None:
        self.dt, self.building, self.earthquake = dt, building, earthquake
        self.below_modes_hz = _BELOW_ANY_MODE / building.elevations[-1]
        self._bases = [probe for probe in probes if probe.level == 0]
        self._spectra: dict[Probe, LowSpectrum] = {}
        self._fits: dict[tuple[Probe, Probe], list[Comparison]] = {}

    def spectrum(self, probe: Probe) -> LowSpectrum:
        if probe not in self._spectra:
            self._spectra[probe] = self._low(probe.values)
        return self._spectra[probe]

    def _low(self, values: Floats) -> LowSpectrum:
        return low_spectrum(values, self.dt, _HIGHEST_HZ / self.building.elevations[-1])

    def forget(self, probe: Probe) -> None:
        """For a probe whose values have changed."""
        self._spectra.pop(probe, None)
        self._fits = {pair: fits for pair, fits in self._fits.items() if probe not in pair}

    def fits(self, lower: Probe, upper: Probe) -> list[Comparison]:
        if (lower, upper) not in self._fits:
            self._fits[lower, upper] = self._compared(lower, upper)
        return self._fits[lower, upper]

    def _compared(self, lower: Probe, upper: Probe) -> list[Comparison]:
        sides = (self.spectrum(lower), self.spectrum(upper), self.below_modes_hz)
        straight = compare(*sides)
        if _precise(straight) or lower.across is None:
            return straight
        skewed = compare(*sides, self._low(lower.across))
        return [fit for fit in _precise(skewed) if _LEAST_SKEW < abs(fit.skew) < _MOST_SKEW] or straight

    def confirmed(self, lower: Probe, upper: Probe) -> bool:
        return bool(_precise(self.fits(lower, upper)))

    def slow_bands(self) -> set[float]:
        """The upper edges, in Hz, of the bands below any first mode in which some two floors move as one."""
        fits = (fit for each in self._fits.values() for fit in each)
        return {fit.top for fit in fits if fit.coherence > 0.99 and fit.top < self.below_modes_hz}

    def spans_isolators(self, lower: Probe, upper: Probe) -> bool:
        return lower.level < (self.building.isolation_story or 0) <= upper.level

    def fault(self, lower: Probe, upper: Probe) -> Fault | None:
        fits = self.fits(lower, upper)
        if fits:
            timed = best_delay(fits)
            if abs(timed.delay) > delay_tolerance(timed) + passage_time(lower, upper) + SURE * timed.delay_error:
                return Fault(Check.CLOCK, timed.delay)
        # Wind bends a building, so its floors need not move alike at any frequency.
        if self.earthquake and (gain := self._wrong_gain(lower, upper)):
            return Fault(Check.GAIN, gain)
        if fits and (best := best_gain(fits)).gain < 0 and best.gain_error < 0.4:
            return Fault(Check.POLARITY)
        return None

    def _wrong_gain(self, lower: Probe, upper: Probe) -> float | None:
        """A gain error is the same in every band, and is not the shape in which the building bends."""
        if fits := self.fits(lower, upper):
            best = best_gain(fits)
            right_somewhere = any(
                abs(math.log(abs(fit.gain))) + 2 * fit.gain_error < math.log(GAIN_TOLERANCE) for fit in fits
            )
            bends = (self._bends(lower, upper, fit.gain, fit.top) for fit in fits if gain_is_off(fit))
            if gain_is_off(best) and not right_somewhere and not all(bends):
                return best.gain
        return None if self.confirmed(lower, upper) else self._gross_gain(lower, upper)

    def _gross_gain(self, lower: Probe, upper: Probe) -> float | None:
        """From the sizes of the slow motions alone, for sensors too noisy or a building too nonlinear for a fit."""
        ratios = amplitude_ratios(self.spectrum(lower), self.spectrum(upper))
        if len(ratios) < 2:
            return None
        too_low = ratios.max() < (_LEAST_ISOLATED_RATIO if self.spans_isolators(lower, upper) else _LEAST_RATIO)
        # Wind sways a floor while the ground has no slow motion, but then the earthquake's fast motion is in scale.
        out_of_scale = upper.values.std() > _MOST_RATIO * lower.values.std()
        too_high = ratios.min() > _MOST_RATIO and out_of_scale and not self._bends(lower, upper, ratios.min())
        return float(np.median(ratios)) if too_low or too_high else None

    def _bends(self, lower: Probe, upper: Probe, gain: float, top: float | None = None) -> bool:
        """Whether the first mode's shape can explain the gain, as it can where the ground has little slow motion."""
        if lower.level == 0:
            return False
        elevations = self.building.elevations
        # No first mode grows faster with height than a cantilever's, which goes as the square.
        steepest = GAIN_TOLERANCE * (elevations[upper.level] / elevations[lower.level]) ** 2
        return 1 < abs(gain) < steepest and not any(self._moves_with_base(probe, top) for probe in (lower, upper))

    def _moves_with_base(self, probe: Probe, top: float | None) -> bool:
        fits = (fit for base in self._bases for fit in _precise(self.fits(base, probe)))
        return any(fit.top == top and not gain_is_off(fit) for fit in fits)


def _precise(fits: Sequence[Comparison]) -> list[Comparison]:
    return [fit for fit in fits if fit.gain_error < MAX_GAIN_ERROR]
