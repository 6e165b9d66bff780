"""Levenberg-Marquardt steps on a likelihood, shared by the fits of this package."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from postquake.arrays import Floats

Z95 = 1.96
"""Standard deviations either side of a 95 % interval."""


@dataclass(frozen=True, eq=False)
class Trial:
    """A model at one set of parameters."""

    cost: float
    """The negative log-likelihood."""
    descent: Floats
    """Minus the cost's gradient."""
    information: Floats
    """Fisher's information."""


T = TypeVar("T", bound=Trial)


def minimize(
    evaluate: Callable[[Floats], T],
    start: Floats,
    lower: Floats | float = -np.inf,
    upper: Floats | float = np.inf,
    steps: int = 30,
    tolerance: float | Callable[[T], float] = 0.01,
) -> tuple[Floats, T]:
    """The best parameters found within the bounds, and their trial. Stops when a step promises under `tolerance`."""
    at, best, caution = start, evaluate(start), 1e-4
    for _ in range(steps):
        free = ~(((at <= lower) & (best.descent < 0)) | ((at >= upper) & (best.descent > 0)))
        step = np.zeros(len(at))
        step[free] = inverse(best.information[free][:, free], caution) @ best.descent[free]
        if not step @ best.descent > (tolerance(best) if callable(tolerance) else tolerance):
            break
        moved = np.minimum(np.maximum(at + step, lower), upper)
        trial = evaluate(moved)
        if trial.cost < best.cost:
            at, best, caution = moved, trial, caution / 10
        else:
            caution = max(10 * caution, 0.01)
    return at, best


def inverse(information: Floats, ridge: float = 0) -> Floats:
    """The inverse, whatever the parameters' units. What the data do not fix gets a vast variance, not an error."""
    scale = np.sqrt(np.maximum(information.diagonal(), 1e-150))
    units = scale[:, None] * scale
    scaled = information / units
    scaled.flat[:: len(scale) + 1] += ridge + 1e-11
    return np.asarray(np.linalg.inv(scaled) / units)


def least_squares(residuals: Callable[[Floats], Floats], at: Floats) -> Trial:
    """The trial of whitened residuals, differentiated numerically. Parameters should be of the order of 1."""
    here = residuals(at)
    slopes = np.array([residuals(at + step) - here for step in 1e-6 * np.eye(len(at))]) / 1e-6
    return Trial(float(here @ here / 2), -slopes @ here, slopes @ slopes.T)
