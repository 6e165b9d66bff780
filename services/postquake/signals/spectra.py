"""Smoothed spectra."""

import numpy as np

from postquake.arrays import Floats, by_rows, squared
from postquake.signals.filters import fast_length, taper

# A window wider than this many lines is cut into as many pieces, each with one weight.
_PIECES = 96


def smoothed_power(signal: Floats, dt: float, width: float = 0.08) -> tuple[Floats, Floats]:
    """Frequencies spaced evenly in their logarithm, and each row's power averaged within `width` of each."""
    length = signal.shape[-1]
    padded = fast_length(2 * length)
    window = taper(np.ones(length), length // 50)
    power = by_rows(
        lambda rows: squared(np.fft.rfft((rows - rows.mean(axis=-1, keepdims=True)) * window, padded)), signal
    )
    lowest, highest = 2 / (length * dt), 0.45 / dt
    frequency = np.geomspace(lowest, highest, max(int(50 * np.log(highest / lowest)), 2))
    centre = frequency[:, None] * padded * dt
    reach = np.maximum(2 * width * centre, 3)
    first = np.maximum((centre - reach).astype(int) + 1, 0)
    last = np.minimum((centre + reach).astype(int) + 1, power.shape[-1] - 1)
    edges = first + (last - first) * np.arange(_PIECES + 1) // _PIECES
    counts = np.diff(edges, append=last)
    weight = np.cos(np.pi / 2 * (edges + (counts - 1) / 2 - centre) / reach) ** 2 * (counts > 0)
    sums = np.add.reduceat(power, edges.ravel(), axis=-1).reshape(*power.shape[:-1], *edges.shape)
    return frequency, np.einsum("...fp,fp->...f", sums, weight) / (weight * counts).sum(axis=1)
