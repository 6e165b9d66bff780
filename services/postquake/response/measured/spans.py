"""The drift from each sensor to the next, less the footing's rocking, the sensors' tilt and their unequal gains."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from postquake.response.drift import Design, Estimate, scatter
from postquake.response.measured.band import Band
from postquake.response.measured.pair import SCALE_ERROR, Pair, Span
from postquake.response.measured.tilt import tilt_chances
from postquake.signals import FloorMotions, displacement

# Of two sensors' gains against each other, each within about 1.5 %.
_GAIN_ERROR = 0.012
# Few structures have yielded below this drift ratio.
_FAR_ENOUGH = 0.006
# Friction bearings slide from about this, in m.
_SLIDING = 0.001


@dataclass(frozen=True, eq=False)
class Measured:
    spans: tuple[Span, ...]
    motions: FloorMotions
    """Corrected for tilt and gains, where those errors are clear."""
    sway_hz: float
    corner: float | None = None
    """The high-pass corner, in Hz, if the long periods were not sought and nothing was corrected."""

    @property
    def filtered(self) -> bool:
        return self.corner is not None

    def like(self, motions: FloorMotions, design: Design) -> "Measured":
        """Other motions of the same floors, measured in the same way."""
        if self.corner is None:
            return measure_spans(motions, design, self.sway_hz)
        return filtered_spans(motions, design, self.sway_hz, self.corner)


def measure_spans(motions: FloorMotions, design: Design, sway_hz: float) -> Measured:
    """Works up from the lowest sensor, so that each is set against one that is already corrected.

    Args:
        motions: The floors' accelerations, on two levels or more.
        design: The building file's values.
        sway_hz: The frequency of the slowest sway.
    """
    band, read = Band(motions, sway_hz), motions.acceleration
    above = np.cumsum(read[:0:-1], axis=0)[::-1] / np.arange(len(read) - 1, 0, -1)[:, None]
    spans, cleared, below, tilt_doubt = [], read.copy(), read[0], 0 * read[0]
    for at, (lower, upper) in enumerate(pairwise(motions.levels)):
        height = float(design.elevations[upper] - design.elevations[lower])
        relative = read[at + 1] - below - height * (0 if motions.rocking is None else motions.rocking)
        leaks, loads = np.array([_GAIN_ERROR * below, tilt_doubt]), np.array([above[at], above[0]])
        pair = Pair(band, relative, leaks, loads, height, _harmless_drift(design, lower, upper))
        span, error = pair.span(lower, upper, tilt_chances(design, lower, upper))
        spans.append(span)
        below, tilt_doubt = read[at + 1] - error.likeliest, error.tilt_doubt
        cleared[at + 1] -= error.clear
    return Measured(tuple(spans), replace(motions, acceleration=cleared), sway_hz)


def _harmless_drift(design: Design, lower: int, upper: int) -> float:
    """The drift between two levels, in m, below which little of it can be permanent."""
    if lower < (design.isolation_story or 0) <= upper:
        return _SLIDING
    # The drift may gather in a few of the stories.
    return float(_FAR_ENOUGH * design.heights[lower:upper].sum() / np.sqrt(upper - lower))


def filtered_spans(motions: FloorMotions, design: Design, sway_hz: float, corner: float) -> Measured:
    """The spans with their long periods filtered out below `corner`, in Hz, and with no lean."""
    spans, heights = [], np.diff(design.elevations[list(motions.levels)])
    for at, (lower, upper) in enumerate(pairwise(motions.levels)):
        carried = motions.acceleration[at] + heights[at] * (0 if motions.rocking is None else motions.rocking)
        drift = displacement(motions.acceleration[at + 1], motions.dt, corner, carried)
        peak = float(np.abs(drift).max())
        draws = peak * np.exp(2 * SCALE_ERROR * scatter(np.random.default_rng(lower)))
        spans.append(Span(lower, upper, drift, Estimate(peak, draws), Estimate.unknown(), np.nan))
    return Measured(tuple(spans), motions, sway_hz, corner)
