"""Parts a record's long periods from the rest."""

import numpy as np

from postquake.arrays import Complexes, Floats
from postquake.response.drift import strong_part
from postquake.response.measured.slow_drift import Knots
from postquake.signals import FloorMotions
from postquake.signals.filters import fast_length, highpass_gain, taper

# The long periods start at this share of the sway's frequency.
_CORNER_SHARE = 0.35
_KNOTS_PER_CORNER_PERIOD = 3
_FEWEST_KNOTS, _MOST_KNOTS = 12, 120


class Band:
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
