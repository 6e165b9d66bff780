"""The frequency of one mode in successive windows of a record."""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Floats, Indices, squared
from postquake.signals.filters import resample, taper
from postquake.signals.spectra import smoothed_power

# The frequencies tried, as shares of the one that is looked around.
_RATIOS = np.geomspace(0.5, 1.65, 100)
_DAMPINGS = np.array([0.008, 0.02, 0.04, 0.08, 0.16, 0.3])
# A window shows the mode if it has this many times the noise, and this share of the strongest window's motion,
_OVER_NOISE = 4
_WEAKEST = 0.003
# and if it gives the frequency to this share.
_MOST_ERROR = 0.06
_MOST_LENGTHS = 30


@dataclass(frozen=True, eq=False)
class Windows:
    """Windows that overlap by half. Arrays have one entry per window."""

    length: float
    """In s."""
    start: Floats
    amplitude: Floats
    """RMS acceleration."""
    filled: Floats
    """Roughly, the share of the window that holds the motion."""
    frequency: Floats
    """In Hz; NaN where the mode does not show."""
    error: Floats
    """Standard deviation, as a share of the frequency."""

    @property
    def middle(self) -> Floats:
        return self.start + self.length / 2

    @property
    def shown(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.frequency))


def in_windows(
    rows: Floats, dt: float, around: float, periods: float, damping: float, since: float = 0.0
) -> Windows | None:
    """Looks for a resonance in each window.

    Args:
        rows: The mode's acceleration, and below it the input if that drives the building.
        dt: The time step, in s.
        around: The frequency, in Hz, around which to look.
        periods: A window's least length, in periods of that frequency.
        damping: The mode's, which sets the error where there is no input.
        since: When the first window starts, in s.

    Returns:
        None if there is no room for one window.
    """
    noise = np.sqrt(smoothed_power(rows[0], dt)[1].min() / rows.shape[1] * 3 * around * dt)
    step = dt * max(int(1 / (7 * around * dt)), 1)
    cycles, skipped = step * around, round(since / step)
    rows = _band_passed(resample(rows, dt, step), cycles)[:, skipped:]
    size = max(round(periods / cycles), rows.shape[1] // _MOST_LENGTHS)
    if size > rows.shape[1]:
        return None
    starts = np.linspace(0, rows.shape[1] - size, 2 * rows.shape[1] // size).astype(int)
    windows = [rows[:, start : start + size] for start in starts]
    amplitude = np.array([window[0].std() for window in windows])
    # A window that is quiet but for one end holds fewer cycles than its length.
    filled = np.array([1.5 * x[0].var() ** 2 / (np.mean(x[0] ** 4) + 1e-300) for x in windows]).clip(1e-3, 1)
    found = np.full((len(windows), 2), np.nan)
    for at in np.flatnonzero(amplitude > max(_OVER_NOISE * noise, _WEAKEST * amplitude.max())):
        found[at] = _fitted(windows[at], cycles) if len(rows) > 1 else _centroid(windows[at][0], cycles, damping)
    error = found[:, 1] / filled
    frequency = np.where(error < _MOST_ERROR, found[:, 0] * around, np.nan)
    return Windows(size * step, (skipped + starts) * step, amplitude, filled, frequency, error)


def _band_passed(rows: Floats, cycles: float) -> Floats:
    """Without the higher modes. `cycles` is the mode's frequency per sample."""
    ratio = np.fft.rfftfreq(2 * rows.shape[1]) / cycles
    gain = np.sin(np.pi / 2 * np.interp(ratio, [0.15, 0.5, 1.4, 2.1], [0, 1, 1, 0])) ** 2
    return np.fft.irfft(np.fft.rfft(rows, 2 * rows.shape[1]) * gain)[:, : rows.shape[1]]


def _fitted(window: Floats, cycles: float) -> tuple[float, float]:
    """The oscillator, driven by the input from any state, that best gives the response: its ratio and error."""
    response, drive = window / (window.std(axis=1, keepdims=True) + 1e-300)
    size, damping = len(response), _DAMPINGS[:, None]
    ratio = np.fft.rfftfreq(size) / (cycles * _RATIOS[:, None, None])
    forced = np.fft.rfft(drive) * damping / (1 - ratio**2 + 2j * damping * ratio)
    roots = 2 * np.pi * cycles * _RATIOS[:, None, None] * (1j * np.sqrt(1 - damping**2) - damping)
    free = np.cumprod(np.broadcast_to(np.exp(roots), (*roots.shape[:2], size)), axis=2) / np.exp(roots)
    columns = np.stack([np.fft.irfft(forced, size), free.real, free.imag, np.broadcast_to(drive, free.shape)], axis=2)
    products, matches = columns @ columns.swapaxes(2, 3) + 1e-9 * np.eye(4), (columns @ response)[..., None]
    left = (1 - (matches * np.linalg.solve(products, matches)).sum(axis=(2, 3)) / (response @ response)).min(axis=1)
    best = int(left.argmin())
    if best in (0, len(left) - 1) or left[best] > 0.3:
        return np.nan, np.inf
    low, middle, high = left[best - 1 : best + 2]
    step, curvature = np.log(_RATIOS[1] / _RATIOS[0]), max(low - 2 * middle + high, 1e-12)
    # A window holds about two independent values per cycle, and misfit is shared between them.
    error = step * np.sqrt(2 * max(middle, 0) / (curvature * size * cycles))
    return float(_RATIOS[best] * np.exp(step * (low - high) / (2 * curvature))), float(np.hypot(error, 0.002))


def _centroid(response: Floats, cycles: float, damping: float) -> tuple[float, float]:
    """With no input to go by, the middle of the response's peak."""
    power = squared(np.fft.rfft(taper(response, len(response) // 3), 4 * len(response)))
    ratio = np.fft.rfftfreq(4 * len(response)) / cycles
    band = (ratio > _RATIOS[0]) & (ratio < _RATIOS[-1])
    if power[band].max() < 10 * np.median(power[band]):
        return np.nan, np.inf
    error = np.sqrt(damping / (np.pi * len(response) * cycles))
    return float(np.average(ratio[band], weights=power[band] ** 2)), float(error)
