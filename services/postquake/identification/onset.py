"""The first frequency in the first cycles of an earthquake, before the shaking has softened the building.

Most records have too little motion before the strong shaking for a window of their own. But the building starts from
rest, so two or three cycles of its answer to the base fix its frequency. Every filter here is causal, so that nothing
of the later shaking reaches back.
"""

import numpy as np
from scipy import ndimage

from postquake.arrays import Complexes, Floats
from postquake.signals.filters import fast_length

# Steps of the two searches, and the reach of the second, in the logarithm of frequency.
_STEP = 0.035
_FINE_STEP = 0.01
_NEAR = 0.25
_DAMPING_RATIOS = np.array([0.015, 0.03, 0.06, 0.12])
# The band kept around each trial frequency, as shares of it. A second mode lies above 2.5.
_BAND = (0.3, 1.5)
# The poles of a sixth-order Butterworth low-pass with its corner at 1: evenly spaced on the left half of a circle.
_POLES = np.exp(1j * np.pi * np.arange(7, 18, 2) / 12)
# Of the first mode at the floor where it is largest; see `oscillator`.
_PARTICIPATION = (0.5, 1.8)
# The share of the response's energy that the oscillator may leave unexplained.
_MOST_MISFIT = 0.04
_MOST_TRIES = 3
# Almost any oscillator fits a fraction of a cycle, so the fit must have held for this long.
_HELD_PERIODS = 1.0
# And the second search must find it holding for this much longer.
_CONFIRMING_PERIODS = 0.5
# Frequencies count as fitting too while their misfit is under twice the best, plus what higher modes leave.
_MODEL_MISFIT = 0.002
# The most that those frequencies may span, in their logarithm.
_WIDEST = 0.1
# The scatter of the estimate about the true frequency, in simulated buildings.
_LEAST_ERROR = 0.02
# The record must start at rest: this long, in s, and this far below the motion that is fitted.
_REST = 0.5
_AT_REST = 0.1
# The ground has begun to move at this many times its RMS at rest.
_STIRRED = 5.0
# Of the lowest frequency tried. The fit needs only a few, so this just bounds the work.
_MOST_PERIODS = 20
# What wraps round in the Fourier transform is damped by e to this power.
_WRAP_DECAY = 10.0


def onset_frequency(base: Floats, relative: Floats, dt: float, band: tuple[float, float]) -> tuple[float, float] | None:
    """The frequency of the shortest start of a record that determines one.

    Args:
        base: The base's acceleration from the record's start, for as long as the building may still be intact.
        relative: The first mode's acceleration against the base, at the floor where it is largest.
        dt: The time step, in s.
        band: The lowest and the highest frequency to try, in Hz.

    Returns:
        The frequency in Hz, and the standard deviation of its logarithm. None if the record does not start at rest,
        or if no start of it is that of one linear oscillator.
    """
    rest = max(round(_REST / dt), 2)
    if len(base) < 2 * rest or relative[:rest].std() > _AT_REST * np.abs(relative).max():
        return None
    trials = np.exp(np.arange(np.log(band[0]), np.log(min(band[1], 0.15 / dt)), _STEP))
    if len(trials) < 3:
        return None
    rows = np.array([base - base[:rest].mean(), relative - relative[:rest].mean()])
    stirred = max(int((np.abs(rows[0]) > _STIRRED * base[:rest].std()).argmax()) - rest, 0)
    start = _Start(rows[:, stirred : stirred + rest + round(_MOST_PERIODS / (band[0] * dt))], dt)
    fits = (_sharpest_fit(start, rough, end) for rough, end in _rough_fits(start, trials)[:_MOST_TRIES])
    return next(filter(None, fits), None)


class _Start:
    """The start of a record, in the Laplace domain, where a filter stays causal."""

    def __init__(self, rows: Floats, dt: float) -> None:
        """`rows` holds the base and the response."""
        self.dt, self._length = dt, fast_length(2 * rows.shape[1])
        decay = _WRAP_DECAY / (self._length * dt)
        self._window = np.exp(-decay * dt * np.arange(rows.shape[1]))
        self._drive, self._response = np.fft.rfft(rows * self._window, self._length)
        self._laplace = decay + 2j * np.pi * np.fft.rfftfreq(self._length, dt)

    def misfit(self, frequency: float, centre: float) -> Floats:
        """For each end of the stretch: the share of the motion around `centre` that the oscillator leaves."""
        s = self._laplace / (2 * np.pi * centre)
        kept = (s / (s + _BAND[0])) ** 2 / np.prod(s / _BAND[1] - _POLES[:, None], axis=0)
        s = self._laplace / (2 * np.pi * frequency)
        static = self._drive * kept * s**2
        model = -static / (s**2 + 2 * _DAMPING_RATIOS[:, None] * s + 1)
        return np.asarray(_left_over(*map(self._in_time, (self._response * kept, model, static))).min(axis=0))

    def _in_time(self, spectrum: Complexes) -> Floats:
        return np.asarray(np.fft.irfft(spectrum, self._length)[..., : len(self._window)] / self._window)


def _rough_fits(start: _Start, trials: Floats) -> list[tuple[float, int]]:
    """The frequencies that fit for long enough, each with the sample at which it first has, in order of time."""
    rows = []
    for trial in trials:
        half = round(_HELD_PERIODS / (2 * trial * start.dt))
        misfit = start.misfit(trial, trial)
        rows.append(ndimage.maximum_filter1d(misfit, 2 * half + 1, mode="constant", cval=1, origin=half))
    misfits = np.array(rows)
    fits: list[tuple[float, int]] = []
    for end in np.flatnonzero(misfits.min(axis=0) < _MOST_MISFIT):
        best = float(trials[misfits[:, end].argmin()])
        if all(abs(np.log(best / known)) > _NEAR / 2 for known, _ in fits):
            fits.append((best, int(end)))
    return fits


def _sharpest_fit(start: _Start, rough: float, earliest: int) -> tuple[float, float] | None:
    """A longer stretch fixes the frequency better, until the building softens and the misfit grows."""
    trials = rough * np.exp(np.arange(-_NEAR, _NEAR, _FINE_STEP))
    misfits = np.array([start.misfit(trial, rough)[earliest:] for trial in trials])
    least = misfits.min(axis=0)
    fitting = misfits < 2 * least + _MODEL_MISFIT
    widths = np.where(fitting[0] | fitting[-1] | (least > _MOST_MISFIT), np.inf, fitting.sum(axis=0) * _FINE_STEP)
    widths[: round(_CONFIRMING_PERIODS / (rough * start.dt))] = np.inf
    end = int(widths.argmin())
    if widths[end] > _WIDEST:
        return None
    return float(trials[misfits[:, end].argmin()]), float(max(widths[end] / 4, _LEAST_ERROR))


def _left_over(measured: Floats, model: Floats, static: Floats) -> Floats:
    """The share of the energy up to each time that is left by least squares on the model and the static term.

    The higher modes answer slow motion as springs do, which is what `static` stands for.
    """

    def summed(one: Floats, other: Floats) -> Floats:
        return np.asarray(np.cumsum(one * other, axis=-1))

    def beyond_static(one: Floats, other: Floats) -> Floats:
        return summed(one, other) - summed(one, static) * summed(other, static) / (summed(static, static) + 1e-300)

    size, match = beyond_static(model, model), beyond_static(measured, model)
    participation = np.clip(match / (size + 1e-300), *_PARTICIPATION)
    explained = participation * (2 * match - participation * size)
    return np.asarray((beyond_static(measured, measured) - explained + 1e-300) / (summed(measured, measured) + 1e-300))
