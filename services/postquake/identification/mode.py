"""One mode of a building, as measured."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from postquake.arrays import Floats
from postquake.identification.scoring import Z95

Motion = Literal["along", "across", "torsion"]


@dataclass(frozen=True)
class Mode:
    """Intervals are at 95 %."""

    frequency: float
    """In Hz."""
    damping: float
    shape: Floats
    """At the measured levels above the base; its largest term is 1."""
    frequency_interval: tuple[float, float]
    damping_interval: tuple[float, float]
    shape_error: float = 0.0
    """The standard deviation of a term of the shape."""
    fdd_frequency: float | None = None
    """With no measured input: the peak of frequency domain decomposition that confirms the mode, if one does."""
    blurred: bool = False
    """True for a first mode with no sharp resonance. Its values are the record's equivalent linear oscillator's."""
    motion: Motion | None = None
    """Along the direction measured, across it, or torsion; None where the sensors cannot tell."""
    leaks_in: bool = False
    """True for a mode that this direction's sensors see, but that is shown to be none of its sways."""


def log_interval(value: float, error: float) -> tuple[float, float]:
    """The 95 % interval of a positive value whose logarithm has the standard deviation `error`."""
    factor = float(np.exp(Z95 * min(error, 2)))
    return value / factor, value * factor
