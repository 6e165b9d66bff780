"""The first frequency over time: before, during and after the strong shaking."""

from dataclasses import dataclass, replace

import numpy as np

from postquake.arrays import Floats, Indices
from postquake.errors import CannotDetermine
from postquake.identification.first_mode import has_node
from postquake.identification.mode import Mode, log_interval
from postquake.identification.modes import inputs_and_outputs
from postquake.identification.onset import onset_frequency
from postquake.identification.windows import Windows, in_windows
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.signals.filters import fast_length, highpass_gain

_AMBIENT_PEAK = 0.05
# The least lengths of a window.
_PERIODS = 8
_RING_DOWN_PERIODS = 4
# The response is calm below this share of its strongest window's RMS,
_CALM = 0.5
# and, for the ring-down, below this share of its peak velocity.
_CALM_AT_END = 0.25
# A window with less of its length in motion is too short to stand for the state before.
_LEAST_FILLED = 0.35
# The onset is sought up to this many periods into the strong shaking, in these multiples of the mode's frequency.
_ONSET_PERIODS = 2
_ONSET_BAND = (0.8, 2.2)
# Stuck isolators and uncracked walls are up to seven times as fast as in heavy shaking.
_ONSET_BAND_IF_BLURRED = (0.8, 8.0)
_RATIOS_AT_REST = (1.0, 1.5, 2.2, 3.3, 5.0)


@dataclass(frozen=True)
class Estimate:
    """A frequency in Hz, and its 95 % interval."""

    frequency: float
    interval: tuple[float, float]
    amplitude: float | None = None
    """The mode's RMS acceleration in the windows that gave it, if windows did."""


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
    rows = np.vstack([modal, inputs[-1:]]) if driven else modal[None]
    windows = in_windows(rows, motions.dt, mode.frequency, _PERIODS if driven else 2 * _PERIODS, mode.damping)
    if windows is None:
        raise CannotDetermine(Message("identification.too-short-to-track"))
    if strong is None:
        return _track(windows)

    shown, calm = windows.shown, windows.amplitude < _CALM * windows.amplitude.max()
    early = calm & (windows.start + windows.length <= strong[0]) & (windows.filled > _LEAST_FILLED)
    shaken = shown[~calm[shown]]
    before = _pooled(windows, shown[early[shown]])
    during = _pooled(windows, shaken[np.argsort(windows.frequency[shaken])[:1]])
    calm_from = float(windows.start[~calm][-1] + 0.75 * windows.length)
    after = _pooled(windows, _later_half(shown[windows.start[shown] > calm_from]))

    # Most records are too short for these windows at one end or both, and a blurred mode is elsewhere at rest.
    if driven and before is None:
        before = _before(motions, mode, strong[0], during)
    ending = _ring_down(rows, motions.dt, mode) if driven and (after is None or mode.blurred) else None
    if ending:
        calm_from, after = float(ending.start[0]), _pooled(ending, _later_half(ending.shown))
    track = _track(windows, ending)
    return replace(
        track, strong=strong, before=before, during=during, after=after, calm_from=calm_from if after else None
    )


def _track(windows: Windows, ending: Windows | None = None) -> FrequencyTrack:
    """The windows that show the mode. Those of `ending` take over where they start."""
    parts = [windows, ending] if ending else [windows]
    points = [np.array([x.middle, x.frequency, x.error, x.amplitude])[:, x.shown] for x in parts]
    if ending:
        points[0] = points[0][:, points[0][0] < ending.start[0]]
    time, frequency, error, amplitude = np.hstack(points)
    if not len(time):
        raise CannotDetermine(Message("identification.first-mode-unclear"))
    return FrequencyTrack(time, frequency, error, amplitude, windows.length, None)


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


def _before(motions: FloorMotions, mode: Mode, strong_from: float, during: Estimate | None) -> Estimate | None:
    """From the first cycles of the shaking. A building is never stiffer at its height, so a fit below that is wrong."""
    head = motions.acceleration[:, : round((strong_from + _ONSET_PERIODS / mode.frequency) / motions.dt)]
    relative = mode.shape @ (head[1:] - head[0]) / (mode.shape @ mode.shape)
    low, high = _ONSET_BAND_IF_BLURRED if mode.blurred else _ONSET_BAND
    found = onset_frequency(head[0], relative, motions.dt, (low * mode.frequency, high * mode.frequency))
    onset = Estimate(found[0], log_interval(*found)) if found else None
    return None if onset and during and onset.interval[1] < during.frequency else onset


def _ring_down(rows: Floats, dt: float, mode: Mode) -> Windows | None:
    """Shorter windows at the record's end. A blurred mode is followed up as the building stiffens."""
    since, found = _calm_from(rows[0], dt, mode.frequency), None
    for ratio in _RATIOS_AT_REST if mode.blurred else _RATIOS_AT_REST[:1]:
        windows = in_windows(rows, dt, ratio * mode.frequency, _RING_DOWN_PERIODS, mode.damping, since)
        if windows and len(windows.shown) and (found is None or _outlasts(windows, found)):
            found = windows
    return found


def _outlasts(higher: Windows, lower: Windows) -> bool:
    """The higher band shows a resonance later, and holds the motion by then. A second mode dies out first."""
    last = higher.shown[-1]
    if higher.start[last] < lower.start[lower.shown[-1]] + lower.length:
        return False
    return bool(higher.amplitude[last] > np.interp(higher.middle[last], lower.middle, lower.amplitude))


def _calm_from(modal: Floats, dt: float, frequency: float) -> float:
    """When the mode's velocity, whatever its frequency by then, falls below a share of its peak for good, in s."""
    length = fast_length(2 * len(modal))
    hz = np.fft.rfftfreq(length, dt).astype(float)
    gain = highpass_gain(hz, 0.5 * frequency) / np.maximum(hz, hz[1])
    speed = np.abs(np.fft.irfft(np.fft.rfft(modal, length) * gain, length)[: len(modal)])
    return float(np.flatnonzero(speed >= _CALM_AT_END * speed.max())[-1] * dt)


def _later_half(at: Indices) -> Indices:
    """Recovery takes time, so these windows speak for the state after."""
    return at[len(at) // 2 :]


def _pooled(windows: Windows, at: Indices) -> Estimate | None:
    if not len(at):
        return None
    frequency, error = windows.frequency[at], windows.error[at]
    middle = float(np.median(frequency))
    scatter = 1.5 * np.median(np.abs(np.log(frequency / middle)))
    spread = max(scatter, np.median(error) / np.sqrt((len(error) + 1) / 2))
    return Estimate(middle, log_interval(middle, spread), float(np.median(windows.amplitude[at])))
