"""The frequency of a building's widest sway, which heavy damage can lower to a fifth of any resonance on record."""

import numpy as np

from postquake.signals import FloorMotions
from postquake.signals.filters import fast_length, highpass_gain, taper

# The bands that are tried, as shares of the frequency that is known, and the ends of each as shares of its own.
_BANDS = 0.7 ** np.arange(8)
_LOWEST_SHARE, _HIGHEST_SHARE = 0.4, 2.0
# A band holds motion if the acceleration pulls against the displacement this closely.
_LEAST_CORRELATION = 0.6
_FEWEST_PERIODS = 6
# A secant frequency is a rough one, so it replaces a known frequency only below this share of it.
_CLEARLY_LOWER = 0.75


def widest_sway(motions: FloorMotions, known_hz: float) -> float:
    """The secant frequency in the band where the top sensor moves furthest, in Hz, if that is well below `known_hz`.

    Args:
        motions: The floors' accelerations, on two levels or more.
        known_hz: The lowest frequency at which the building is known to sway.
    """
    rows = motions.acceleration[[0, -1]]
    length = fast_length(2 * rows.shape[1])
    hz = np.fft.rfftfreq(length, motions.dt)[1:].astype(float)
    base, top = np.fft.rfft(taper(rows - rows.mean(axis=1, keepdims=True), rows.shape[1] // 30), length)[:, 1:]
    sway = (base - top) / (2 * np.pi * hz) ** 2
    gains = [
        highpass_gain(hz, _LOWEST_SHARE * at) * (1 - highpass_gain(hz, _HIGHEST_SHARE * at)) for at in known_hz * _BANDS
    ]
    sizes = [float(np.linalg.norm(gain * sway)) for gain in gains]
    widest, found = 0.0, known_hz
    for middle, gain, size, next_lower in zip(known_hz * _BANDS, gains, sizes, sizes[1:], strict=False):
        pull = -np.vdot(gain * sway, gain * top).real
        # Integrated noise and tilt only grow towards the lower bands, so a sway is a hump among them.
        hump = size > max(widest, next_lower) and middle * motions.duration > _FEWEST_PERIODS
        if hump and pull > _LEAST_CORRELATION * size * np.linalg.norm(gain * top):
            widest, found = size, float(np.sqrt(pull) / size / (2 * np.pi))
    return found if found < _CLEARLY_LOWER * known_hz else known_hz
