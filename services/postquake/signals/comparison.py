"""Two floors at low frequency, where a building moves with the ground as one body.

Below the first mode, lower / upper = gain (1 - softness f^2) exp(2 pi i f delay). Sound sensors have gain 1 and
delay 0 whatever the structure, and softness is positive because the upper floor moves more. A sensor that points
askew adds a share of the motion across the direction.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from postquake.arrays import Complexes, Floats, squared
from postquake.signals.filters import fast_length, taper

_FEWEST_BINS = 10
_BAND_WIDTH = 3.0
_COHERENT = 0.9
# Past this bend the band is too near a mode for one term in f^2.
_FLAT = 0.75
# Two floors that move with the ground differ by less than this factor, up to four fifths of the first frequency.
_LIKE_SIZE = 3.0
# Slower than this, a 30 s period, an accelerometer on a floor reads the slab's local tilt and its own drift.
_SLOWEST_HZ = 1 / 30
# Long enough to hold a cycle of a building on isolators, and short enough for a dozen to fit in the shaking.
_WINDOW_S = 4.0
# Local tilt and unlike high-pass filters set sound sensors apart, the more so the slower the band, and leave no
# residual. Divided by the band's upper edge, these are standard errors of the gain and of the phase in radians.
# They cover the scatter among the floors of a real 15-story tower.
_STRAY_GAIN_HZ = 0.006
_STRAY_PHASE_HZ = 0.03


@dataclass(frozen=True, eq=False)
class LowSpectrum:
    values: Complexes
    step: float
    """In Hz."""


@dataclass(frozen=True)
class Comparison:
    """The upper sensor against the lower, in one band. Each error is a standard error."""

    top: float
    """The band's upper edge, in Hz."""
    coherence: float
    gain: float
    gain_error: float
    """As a share of the gain."""
    delay: float
    """Seconds by which the upper sensor is late."""
    delay_error: float
    bend: complex
    """Softness f^2 at the band's upper edge."""
    bend_error: float
    freedom: float
    """Independent values in the band, less those that were fitted."""
    skew: float = 0.0
    """The share of the motion across the direction that one of the two reads, if that was fitted."""


def low_spectrum(values: Floats, dt: float, highest_hz: float) -> LowSpectrum:
    length = fast_length(len(values))
    spectrum = np.fft.rfft(taper(values - values.mean(), len(values) // 20), length)
    return LowSpectrum(spectrum[: int(min(highest_hz * dt, 0.2) * length) + 1].copy(), 1 / (length * dt))


def compare(
    lower: LowSpectrum, upper: LowSpectrum, below_modes_hz: float = 0.0, across: LowSpectrum | None = None
) -> list[Comparison]:
    """The fits in the bands below the first mode in which two sensors move as one.

    Args:
        lower: The lower sensor's spectrum.
        upper: The upper sensor's.
        below_modes_hz: Up to here, a band in which they differ is taken for noise. Above, it marks the first mode.
        across: The lower floor's motion at right angles, to allow for a sensor that points askew.

    Returns:
        The fits, from the slowest band up; none if there is no such band.
    """
    found: list[Comparison] = []
    for bins in _bands(len(lower.values), lower.step):
        sides = [side.values[bins] for side in (lower, upper, across) if side]
        fit = _best_fit(np.array(sides), bins.astype(float) * lower.step)
        coherent = fit.coherence >= _COHERENT
        if coherent and abs(fit.bend) <= _FLAT:
            found.append(fit)
            continue
        at_mode = found or (coherent and abs(fit.bend) > _FLAT + 3 * fit.bend_error)
        if at_mode and fit.freedom > 2 and fit.top > below_modes_hz:
            break
    return found


def band_tops(spectrum: LowSpectrum) -> list[float]:
    """The upper edges, in Hz, of the bands in which floors are compared, from the slowest up."""
    return [float(bins[-1] * spectrum.step) for bins in _bands(len(spectrum.values), spectrum.step)]


def amplitude_ratios(lower: LowSpectrum, upper: LowSpectrum) -> Floats:
    """Upper over lower in half-octave bands, for sensors too noisy to fit. Some band of a sound pair is near 1."""
    edges = np.unique(np.geomspace(1, max(len(lower.values) // 3, 1), 12).astype(int))[:-1] * 3
    below, above = (np.add.reduceat(squared(side.values), edges) for side in (lower, upper))
    return np.asarray(np.sqrt(above / np.maximum(below, 1e-300)))


def correlations(lower: LowSpectrum, upper: LowSpectrum, tops: Iterable[float]) -> list[float]:
    """Of the two motions, with nothing fitted, in those bands that end at `tops` in which they are of like size.

    Where one is far the weaker it holds noise, as a base does while the wind sways the floors.
    """
    found = []
    for top in tops:
        bins = slice(int(top / lower.step / _BAND_WIDTH) + 1, round(top / lower.step) + 1)
        one, other = lower.values[bins], upper.values[bins]
        weaker, stronger = sorted(float(np.linalg.norm(side)) for side in (one, other))
        if stronger < _LIKE_SIZE * weaker:
            found.append(float(np.vdot(one, other).real) / (weaker * stronger))
    return found


def likeness(one: Floats, other: Floats) -> float:
    """The highest coherence of phase in any narrow band: near 1 for floors of a building, under 0.6 by chance."""
    length = min(len(one), 1 << 16)
    cross = np.fft.rfft(one[:length] - one.mean()) * np.fft.rfft(other[:length] - other.mean()).conj()
    phases = cross / np.maximum(np.abs(cross), 1e-300)
    return float(np.abs(np.convolve(phases, np.ones(24) / 24, "valid")).max() ** 2)


def kinship(one: Floats, other: Floats, dt: float) -> float:
    """In how many short stretches two motions keep one phase, at the frequency where they do so best.

    It needs no linear link between them, so it holds across isolators and yielding stories. Unrelated motions give
    about 8, and seldom 12.
    """
    from scipy import signal

    length = min(len(one), 1 << 16)
    window = min(round(_WINDOW_S / dt), length // 8)
    first, second = signal.stft([row[:length] - row.mean() for row in (one, other)], nperseg=window)[2][:, 1:]
    cross = first * second.conj()
    # Nearly whitened: strong shaking counts for more than noise, but one strong cycle cannot decide.
    cross /= np.maximum(np.abs(cross), 1e-300) ** 0.75
    together, apart = (np.convolve(part.sum(axis=1), np.ones(3), "valid") for part in (cross, squared(cross)))
    return float((np.abs(together) ** 2 / np.maximum(apart, 1e-300)).max())


def _bands(count: int, step: float) -> list[NDArray[np.int64]]:
    """Overlapping runs of bins, from the lowest up."""
    tops = [round((count - 1) / 1.25**step) for step in range(20)]
    bands = [np.arange(int(top / _BAND_WIDTH) + 1, top + 1) for top in reversed(tops)]
    return [bins for bins in bands if len(bins) >= _FEWEST_BINS and bins[0] * step >= _SLOWEST_HZ]


def _best_fit(sides: Complexes, frequency: Floats) -> Comparison:
    """`sides` has a row for the lower sensor, one for the upper, and perhaps one for the motion across."""
    # Whitened, so that a few strong bins cannot pass for a whole band.
    powers = squared(sides[:2])
    power = (powers / np.maximum(powers.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
    weight = 1 / np.sqrt(np.convolve(power, np.ones(5), "same") + 1e-300)
    lower, upper, *across = sides * weight
    if across:
        return _skewed_fit(lower, upper, across[0], frequency)
    near = _fit(lower, upper, frequency, 0.0)
    if near.coherence > 0.99:
        return near
    fits = [_fit(lower, upper, frequency, delay) for delay in _likely_delays(lower * upper.conj(), frequency)]
    far = max(fits, key=lambda fit: fit.coherence)
    # A search over delays finds chance fits, so it has to do much better than none.
    return far if 1 - far.coherence < min((1 - near.coherence) / 4, 0.05) else near


def _skewed_fit(lower: Complexes, upper: Complexes, across: Complexes, frequency: Floats) -> Comparison:
    """The fit of what is left of the lower sensor once its share of the motion across is taken out."""
    terms = np.vstack([_terms(frequency) * upper, across])
    share = float(np.linalg.lstsq((terms.conj() @ terms.T).real, (terms.conj() @ lower).real)[0][-1])
    fit = _fit(lower - share * across, upper, frequency, 0.0)
    # Where the two directions happen to move alike, little is left to tell them apart.
    alike = abs(np.vdot(upper, across)) ** 2 / max(float(squared(upper).sum() * squared(across).sum()), 1e-300)
    widening = 1 / np.sqrt(max(1 - alike, 1e-6))
    return replace(fit, gain_error=fit.gain_error * widening, delay_error=fit.delay_error * widening, skew=share)


def _terms(frequency: Floats) -> Complexes:
    """Those of gain, delay, softness and loss."""
    x = frequency / frequency[-1]
    return np.array([np.ones_like(x), 1j * x, -(x**2), -1j * x**2])


def _likely_delays(cross: Complexes, frequency: Floats) -> list[float]:
    """Where the correlation is highest, and where it is lowest."""
    step = frequency[1] - frequency[0]
    first = round(frequency[0] / step)
    length = fast_length(12 * (first + len(cross)))
    correlation = np.fft.irfft(np.concatenate([np.zeros(first), cross.conj()]), length)
    return [((int(at) / length + 0.5) % 1 - 0.5) / step for at in (correlation.argmax(), correlation.argmin())]


def _fit(lower: Complexes, upper: Complexes, frequency: Floats, delay: float) -> Comparison:
    """Gauss-Newton on the delay; the other terms are linear."""
    top = float(frequency[-1])
    terms = _terms(frequency) * upper
    inverse = np.linalg.pinv((terms.conj() @ terms.T).real, hermitian=True)
    for _ in range(3):
        turned = lower * np.exp(-2j * np.pi * frequency * delay)
        solution = inverse @ (terms.conj() @ turned).real
        ratio = float(solution[0]) or 1e-300
        delay += float(np.clip(solution[1] / ratio, -1, 1)) / (2 * np.pi * top)
    residual = turned - solution @ terms
    misfit = max(float(np.vdot(residual, residual).real), 1e-300)
    coherence = 1 - misfit / max(float(np.vdot(lower, lower).real), misfit)
    # Shaking much shorter than the record makes neighbouring bins alike, so they count for less.
    alike = max(_neighbour_correlation(residual), _neighbour_correlation(upper) ** 2)
    freedom = max(2 * len(frequency) * (1 - alike) / (1 + alike) - 4, 1)
    errors = np.sqrt(np.diag(inverse) * misfit / freedom) / abs(ratio)
    bend = complex(solution[2], solution[3]) / ratio
    # Yielding turns the bend out of phase, and leaks into the other terms in a way that the residual does not show.
    errors = np.hypot(errors, bend.imag / 4)
    return Comparison(
        top=top,
        coherence=coherence,
        gain=1 / ratio,
        # Noise on the upper sensor biases the fit by as much as the lost coherence, and so does the term in f^4.
        gain_error=float(np.linalg.norm([errors[0], (1 - coherence) / 2, bend.real**2 / 16, _STRAY_GAIN_HZ / top])),
        delay=delay,
        delay_error=float(np.hypot(errors[1], _STRAY_PHASE_HZ / top)) / (2 * np.pi * top),
        bend=bend,
        bend_error=float(errors[2]),
        freedom=freedom,
    )


def _neighbour_correlation(bins: Complexes) -> float:
    return float(abs(np.vdot(bins[:-1], bins[1:]))) / max(float(np.vdot(bins, bins).real), 1e-300)
