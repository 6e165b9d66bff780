"""Double integration, with long periods removed."""

import numpy as np

from postquake.arrays import Floats, by_rows
from postquake.signals.filters import fast_length, highpass_gain, taper
from postquake.signals.spectra import smoothed_power


def displacement(acceleration: Floats, dt: float, corner_hz: float, base: Floats | float = 0) -> Floats:
    """Displacement along the last axis, against the acceleration `base`, high-passed with no phase shift."""
    length = acceleration.shape[-1]
    # Zeros give the filter's transients room to die out before they wrap round.
    padded = fast_length(length + min(int(6 / (corner_hz * dt)), 8 * length))
    window = taper(np.ones(length), min(int(0.25 / (corner_hz * dt)), length // 50))
    frequency = np.fft.rfftfreq(padded, dt).astype(float)
    gain = np.zeros_like(frequency)
    gain[1:] = -highpass_gain(frequency[1:], corner_hz) / (2 * np.pi * frequency[1:]) ** 2

    def integrated(rows: Floats) -> Floats:
        rows = rows - base
        offset = (rows @ window / window.sum())[..., None]
        return np.fft.irfft(np.fft.rfft((rows - offset) * window, padded) * gain, padded)[..., :length]

    return by_rows(integrated, acceleration)


def choose_corner(relative_acceleration: Floats, dt: float, first_hz: float) -> float:
    """The high-pass corner for the motion of one floor against another, or for several such rows.

    Below the first mode the true displacement spectrum falls or levels off, while integrated noise climbs as
    1/f^2. The corner goes in the valley between the two, from a tenth to two fifths of the first frequency.
    """
    frequency, power = smoothed_power(np.atleast_2d(relative_acceleration), dt, width=0.2)
    power = power.sum(axis=0)
    allowed = (frequency >= 0.1 * first_hz) & (frequency <= 0.4 * first_hz)
    if not allowed.any():
        return 0.4 * first_hz
    # Power per octave, which is what a band adds to the displacement.
    return float(frequency[allowed][np.argmin(power[allowed] / frequency[allowed] ** 3)])
