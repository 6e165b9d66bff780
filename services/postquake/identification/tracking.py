"""The first frequency over time: before, during and after the strong shaking."""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Floats, squared
from postquake.errors import CannotDetermine
from postquake.identification.first_mode import has_node
from postquake.identification.modes import Mode, inputs_and_outputs, log_interval
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.signals.filters import resample, taper
from postquake.signals.spectra import smoothed_power

_RATIOS = np.geomspace(0.5, 1.65, 100)
_DAMPINGS = np.array([0.008, 0.02, 0.04, 0.08, 0.16, 0.3])
_AMBIENT_PEAK = 0.05


@dataclass(frozen=True)
class Estimate:
    """A frequency in Hz, and its 95 % interval."""

    frequency: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class FrequencyTrack:
    """The windows in which the first mode shows."""

    time: Floats
    """Of each window's middle."""
    frequency: Floats
    error: Floats
    """Standard deviation, as a share of the frequency."""
    amplitude: Floats
    """RMS acceleration of the mode, at the floor where it is largest."""
    window: float
    strong: tuple[float, float] | None
    """From 5 % to 95 % of the Arias intensity; None for an ambient or forced record."""
    before: Estimate | None = None
    during: Estimate | None = None
    """The lowest while the response was above half its peak."""
    after: Estimate | None = None
    """Once the response has fallen below half its peak for good."""
    calm_from: float | None = None
    """When that is."""


def track_frequency(motions: FloorMotions, mode: Mode) -> FrequencyTrack:
    """Follows `mode`, the first of `identify_modes`. Raises CannotDetermine if it shows in no window."""
    require_first(mode)
    inputs, outputs = inputs_and_outputs(motions)
    strong = strong_shaking(motions)
    driven = bool(len(inputs) and (strong or motions.forces))
    modal = mode.shape @ outputs / (mode.shape @ mode.shape)
    dt = motions.dt * max(int(1 / (7 * mode.frequency * motions.dt)), 1)
    rows = _band_passed(resample(np.vstack([modal, inputs[-1:]]), motions.dt, dt), dt * mode.frequency)
    size = max(round((8 if driven else 16) / (mode.frequency * dt)), rows.shape[1] // 30)
    if size > rows.shape[1]:
        raise CannotDetermine(Message("identification.too-short-to-track"))
    starts = np.linspace(0, rows.shape[1] - size, 2 * rows.shape[1] // size).astype(int)
    windows = [rows[:, start : start + size] for start in starts]
    amplitude = np.array([window[0].std() for window in windows])
    noise = np.sqrt(smoothed_power(modal, motions.dt)[1].min() / len(modal) * 3 * mode.frequency * motions.dt)
    cycles = dt * mode.frequency
    found = np.array([_fitted(x, cycles) if driven else _centroid(x[0], cycles, mode.damping) for x in windows])
    # A window that is quiet but for one end holds fewer cycles than its length.
    filled = np.array([1.5 * x[0].var() ** 2 / (np.mean(x[0] ** 4) + 1e-300) for x in windows]).clip(1e-3, 1)
    found[:, 1] /= filled
    kept = (amplitude > max(4 * noise, 0.003 * amplitude.max())) & (found[:, 1] < 0.06)
    if not kept.any():
        raise CannotDetermine(Message("identification.first-mode-unclear"))
    time, hz, error = (starts[kept] + size / 2) * dt, found[kept, 0] * mode.frequency, found[kept, 1]
    track = (time, hz, error, amplitude[kept], size * dt)
    if strong is None:
        return FrequencyTrack(*track, None)
    calm = amplitude[kept] < 0.5 * amplitude.max()
    before = np.flatnonzero(calm & (time + size * dt / 2 <= strong[0]) & (filled[kept] > 0.35))
    calm_from = (starts[amplitude >= 0.5 * amplitude.max()][-1] + 0.75 * size) * dt
    after = np.flatnonzero(starts[kept] * dt > calm_from)
    during = np.flatnonzero(~calm)[np.argsort(hz[~calm])[:1]]
    # Recovery takes time, so the later half of the quiet windows speaks for the state after.
    first, lowest, last = (_pooled(hz[at], error[at]) for at in (before, during, after[len(after) // 2 :]))
    return FrequencyTrack(*track, strong, first, lowest, last, calm_from if last else None)


def require_first(mode: Mode) -> None:
    """A higher mode taken for the first would look like a vast change."""
    if has_node(mode.shape):
        raise CannotDetermine(Message("identification.lowest-mode-not-first"))


def strong_shaking(motions: FloorMotions) -> tuple[float, float] | None:
    """When the lowest sensor passes 5 % and 95 % of its Arias intensity; None if the record is no earthquake."""
    energy = np.cumsum(motions.acceleration[0] ** 2)
    start, end = (np.searchsorted(energy, energy[-1] * np.array([0.05, 0.95])) * motions.dt).tolist()
    ambient = end - start > 0.7 * motions.duration and np.abs(motions.acceleration[0]).max() < _AMBIENT_PEAK
    return None if ambient or motions.forces else (start, end)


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


def _pooled(frequency: Floats, error: Floats) -> Estimate | None:
    if not len(frequency):
        return None
    middle = float(np.median(frequency))
    scatter = 1.5 * np.median(np.abs(np.log(frequency / middle)))
    return Estimate(middle, log_interval(middle, max(scatter, np.median(error) / np.sqrt((len(error) + 1) / 2))))
