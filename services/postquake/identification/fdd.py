"""Frequency domain decomposition (Brincker, Zhang and Andersen, 2001)."""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats, squared

_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The first singular value and vector of the spectral matrix at each frequency."""

    frequency: Floats
    power: Floats
    shapes: Complexes

    def peak_near(self, frequency: float, width: float, shape: Floats) -> float | None:
        """The highest peak within the share `width` of `frequency` that has this shape, if there is one."""
        peaks = np.flatnonzero((self.power[1:-1] > self.power[:-2]) & (self.power[1:-1] > self.power[2:])) + 1
        peaks = peaks[np.abs(self.frequency[peaks] / frequency - 1) < width]
        peaks = peaks[squared(self.shapes[peaks] @ shape) > 0.8 * (shape @ shape)]
        return float(self.frequency[peaks[self.power[peaks].argmax()]]) if len(peaks) else None


def decompose(spectra: Complexes, samples: int, dt: float, lowest: float, highest: float) -> Decomposition:
    """From the transforms of a record of so many samples: in steps of 0.5 %, averaged over 1.5 % either side."""
    frequency = np.geomspace(lowest, highest, max(int(200 * np.log(highest / lowest)), 3))
    power, shapes = np.zeros(len(frequency)), np.zeros((len(frequency), len(spectra)), complex)
    for group in np.array_split(np.arange(len(frequency)), len(frequency) // _AT_ONCE + 1):
        centre = frequency[group, None] * samples * dt
        reach = np.maximum(0.015 * centre, 2)
        bins = (centre - reach).astype(int) + 1 + np.arange(int(2 * reach.max()) + 1)
        window = np.cos(np.pi / 2 * (bins - centre) / reach) * (bins < np.minimum(centre + reach, spectra.shape[1]))
        lines = spectra.take(bins, axis=1, mode="clip").transpose(1, 0, 2) * window[:, None]
        # Of the two products that have the singular values' squares, the smaller.
        adjoint, tall = lines.conj().transpose(0, 2, 1), len(spectra) > bins.shape[1]
        squares, vectors = np.linalg.eigh(adjoint @ lines if tall else lines @ adjoint)
        first = (lines @ vectors[..., -1:] if tall else vectors)[..., -1]
        shapes[group] = first / (np.linalg.norm(first, axis=1, keepdims=True) + 1e-300)
        power[group] = squares[:, -1] / ((window**2).sum(axis=1) + 1e-300)
    return Decomposition(frequency, power * 2 * dt / samples, shapes)
