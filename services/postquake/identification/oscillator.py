"""The one linear oscillator that best turns the base's motion into the top floor's.

Below its first mode a building moves with the ground, and above it the roof lags behind. That turn needs no sharp
resonance, so it shows the first mode even where yielding or isolators have blurred it. Higher modes, torsion and
machinery take little part in it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from postquake.arrays import Complexes, Floats, Indices, squared
from postquake.signals import FloorMotions
from postquake.signals.filters import fast_length, taper

# The width of a band of the spectra, and the step of the search, in the logarithm of frequency.
_STEP = 0.02
_DAMPING_RATIOS = np.geomspace(0.015, 0.7, 14)
# A first mode's participation is 1 on isolators, 1.27 at the top of a shear beam and 1.57 at a cantilever's.
# A sensor lower down sees less. At the roof, no higher mode's reaches 0.55 with this sign.
_PARTICIPATION = (0.3, 2.0)
# Every band counts alike, down to this share of the base's strongest, below which it may be noise.
_WEAKEST_INPUT = 3e-3
# The power that scales a band is averaged with this standard deviation, in the logarithm of frequency.
_SMOOTHING = 0.1
# The oscillator is judged from half its frequency up to here, which is short of any second mode.
_OWN_BAND = (0.5, 1.6)
_FEWEST_CYCLES = 4


@dataclass(frozen=True, eq=False)
class Oscillator:
    frequency: float
    """In Hz."""
    damping: float
    explained: float
    """The share of the top floor's motion against the base that it accounts for, in its own band."""
    shape: Floats
    """Of the floors above the base in that band; its largest term is 1."""
    shape_error: float
    """The RMS of the floors' motion off that shape, over the largest floor's."""


def fit_oscillator(motions: FloorMotions) -> Oscillator | None:
    """The equivalent linear oscillator of a whole record.

    Args:
        motions: The floors' accelerations in one direction.

    Returns:
        None without the base and a floor above it, with a shaker, or if the best frequency is at an end of the range.
    """
    if not motions.has_base or len(motions.levels) < 2 or motions.forces:
        return None
    samples = motions.acceleration.shape[1]
    padded, window = fast_length(2 * samples), taper(np.ones(samples), samples // 50)
    base, top = np.fft.rfft(motions.acceleration[[0, -1]] * window, padded)
    lines = np.fft.rfftfreq(padded, motions.dt).astype(float)
    edges = np.unique(np.searchsorted(lines, _log_steps(1 / motions.duration, 0.45 / motions.dt)))
    trials = _log_steps(_FEWEST_CYCLES / motions.duration, 0.3 / motions.dt)
    if len(trials) < 3 or not (base.any() and top.any()):
        return None
    bands = _Bands.of(lines, base, top, edges)
    gains, participation = bands.gains(_transfer(bands.frequency, trials[:, None, None], _DAMPING_RATIOS[:, None]))
    at, ratio = np.unravel_index(gains.argmax(), gains.shape)
    if at in (0, len(trials) - 1):
        return None
    frequency, damping = float(trials[at]), float(_DAMPING_RATIOS[ratio])
    explained = bands.explained(participation[at, ratio] * _transfer(bands.frequency, frequency, damping), frequency)
    return Oscillator(frequency, damping, explained, *_shape(motions, frequency, damping))


@dataclass(frozen=True, eq=False)
class _Bands:
    """The weighted powers of the base and of the top floor against it, and their cross spectrum."""

    frequency: Floats
    base: Floats
    relative: Floats
    cross: Complexes

    @classmethod
    def of(cls, lines: Floats, base: Complexes, top: Complexes, edges: Indices) -> "_Bands":
        relative = top - base
        products = np.array([lines, squared(base), squared(top), squared(relative), relative * base.conj()])
        means = np.add.reduceat(products, edges, axis=1)[:, :-1] / np.diff(edges)
        frequency, of_base, of_top, of_relative = means[:4].real
        smooth_base, smooth_top = ndimage.gaussian_filter1d([of_base, of_top], _SMOOTHING / _STEP, mode="nearest")
        weight = np.diff(np.log(edges)) / (smooth_base + smooth_top + _WEAKEST_INPUT * smooth_base.max())
        return cls(frequency, weight * of_base, weight * of_relative, weight * means[4])

    def gains(self, transfer: Complexes) -> tuple[Floats, Floats]:
        """By how much each transfer function lowers the squared error, and with what participation."""
        match, size = (transfer.conj() @ self.cross).real, squared(transfer) @ self.base
        participation = np.clip(match / size, *_PARTICIPATION)
        return participation * (2 * match - participation * size), participation

    def explained(self, transfer: Complexes, frequency: float) -> float:
        own = (self.frequency > _OWN_BAND[0] * frequency) & (self.frequency < _OWN_BAND[1] * frequency)
        gain = 2 * (transfer.conj() * self.cross).real - squared(transfer) * self.base
        return float(gain[own].sum() / (self.relative[own].sum() + 1e-300))


def _log_steps(lowest: float, highest: float) -> Floats:
    return np.asarray(np.exp(np.arange(np.log(lowest), np.log(highest), _STEP)))


def _transfer(hz: Floats, frequency: Floats | float, damping: Floats | float) -> Complexes:
    """From the base's acceleration to the oscillator's against the base."""
    ratio = hz / frequency
    return np.asarray(ratio**2 / (1 - ratio**2 + 2j * damping * ratio))


def _shape(motions: FloorMotions, frequency: float, damping: float) -> tuple[Floats, float]:
    """The leading pattern of the floors' motion against the base, around the resonance."""
    ratio = np.fft.rfftfreq(motions.acceleration.shape[1], motions.dt) / frequency
    near = np.argsort(np.abs(ratio - 1))[: max(int((np.abs(ratio - 1) < min(2 * damping, 0.3)).sum()), 3)]
    base, *floors = (np.fft.rfft(row)[near] for row in motions.acceleration)
    relative = np.array(floors) - base
    powers, patterns = np.linalg.eigh((relative @ relative.conj().T).real)
    largest = patterns[np.abs(patterns[:, -1]).argmax(), -1]
    off_shape = np.sqrt(max(powers[:-1].sum(), 0) / (len(floors) * powers[-1] + 1e-300))
    return patterns[:, -1] / largest, float(off_shape / abs(largest))
