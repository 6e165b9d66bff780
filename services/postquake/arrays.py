"""Names for the array types in signatures, and ways to work on long histories."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]

_VALUES_AT_ONCE = 500_000


def squared(values: Complexes) -> Floats:
    """The squared magnitudes, without the square root that `abs` takes."""
    return values.real**2 + values.imag**2


def smoothed(values: Floats, width: int, shape: Callable[[int], Floats] = np.ones) -> Floats:
    """A moving average that does not sag at the ends."""
    window = shape(min(width, len(values)))
    return np.asarray(np.convolve(values, window, "same") / np.convolve(np.ones(len(values)), window, "same"))


def peaks(rows: Floats) -> Floats:
    """The largest absolute value along the last axis, with no copy of the rows."""
    return np.asarray(np.maximum(rows.max(axis=-1), -rows.min(axis=-1)))


def envelope(rows: Floats) -> Floats:
    """The largest absolute value among the rows at each sample. Unknown rows count as still."""
    return np.asarray(np.fmax(np.fmax(np.fmax.reduce(rows), -np.fmin.reduce(rows)), 0))


def by_rows(work: Callable[[Floats], Floats], signal: Floats) -> Floats:
    """`work(signal)`, for work along the last axis, by blocks of rows whose temporary copies are small."""
    if signal.ndim == 1 or signal.size <= _VALUES_AT_ONCE:
        return work(signal)
    rows, step = signal.reshape(-1, signal.shape[-1]), max(_VALUES_AT_ONCE // signal.shape[-1], 1)
    first = work(rows[:step])
    done = np.empty((len(rows), first.shape[-1]))
    done[:step] = first
    for at in range(step, len(rows), step):
        done[at : at + step] = work(rows[at : at + step])
    return done.reshape(*signal.shape[:-1], -1)
