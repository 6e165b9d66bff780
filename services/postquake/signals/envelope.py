"""How strong a signal is as time goes on."""

import numpy as np

from postquake.arrays import Floats

# Steady noise stays below this `burst`.
NOISE_BURST = 2.0
# An earthquake passes this one.
EARTHQUAKE_BURST = 6.0


def block_size(values: Floats, dt: float, seconds: float) -> int:
    """Samples in about `seconds`, but no more than an eighth of the signal."""
    return max(min(max(round(seconds / dt), 8), len(values) // 8), 1)


def strength(values: Floats, size: int) -> Floats:
    """The standard deviation of each whole block of `size` samples, which offsets and slow wander do not raise."""
    return np.asarray(values[: len(values) // size * size].reshape(-1, size).std(axis=1))


def burst(values: Floats, dt: float) -> float:
    """The strongest two seconds over the quiet ones: near 1 for noise, and far more for an earthquake."""
    blocks = strength(values, block_size(values, dt, 2))
    return float(blocks.max() / max(np.quantile(blocks, 0.1), 1e-9 * blocks.max(), 1e-300))


def end_strengths(values: Floats, dt: float, seconds: float) -> tuple[float, float]:
    """The first and the last `seconds`, each as a share of the strongest."""
    size = block_size(values, dt, seconds)
    strongest = max(strength(values, size).max(), strength(values[size // 2 :], size).max(), 1e-300)
    return float(values[:size].std() / strongest), float(values[-size:].std() / strongest)


def sudden_silence(values: Floats, dt: float) -> float | None:
    """The time at which strong motion stops at once and for good, as no free vibration does."""
    size = block_size(values, dt, 0.5)
    blocks = strength(values, size)
    steps = np.abs(np.diff(values))
    # Rounding turns any motion of less than half a step into silence.
    loudest_after = np.maximum(np.maximum.accumulate(blocks[::-1])[::-1], steps[steps > 0].min(initial=np.inf) / 2)
    # The block in between holds the change itself.
    stops = (blocks[:-3] > 0.2 * blocks.max()) & (loudest_after[2:-1] < blocks[:-3] / 12)
    return (int(np.flatnonzero(stops)[-1]) + 1) * size * dt if stops.any() else None
