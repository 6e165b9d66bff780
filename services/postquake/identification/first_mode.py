"""Which mode is the first: the building's lowest sway in the direction measured."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from postquake.arrays import squared
from postquake.errors import CannotDetermine
from postquake.identification.mode import Mode, log_interval
from postquake.identification.oscillator import Oscillator, fit_oscillator
from postquake.identification.refinement import Spectra
from postquake.identification.scoring import Z95
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.signals.sway import HIGHER_MODE_RATIO

# A floor that moves against the largest by this share marks a node. Noise alone does not reach it.
_AGAINST = 0.3
# The least share of the motion in its band that an oscillator must explain.
_LEAST_EXPLAINED = 1 / 3
# Of that share at one frequency; some hundred independent ones are tried.
_BY_CHANCE = 3e-4
# A mode is the oscillator's if it lies within its half-power band, widened by this share of the frequency.
_BEYOND_HALF_POWER = 0.1
# Bands under a mode, as shares of its frequency: the gap below a second mode, and that gap seen from a third.
_BANDS_BELOW = ((0.45, 0.75), (0.25, 0.45))
_BAND_ABOVE = (1.15, 1.7)
# With this many lines, unrelated motions correlate this much in under 1 % of records.
_FEWEST_LINES = 8
_CORRELATED = 0.6
# The least standard deviation of a blurred mode's log frequency, and of its shape: about a step of the search.
_LEAST_BLUR = 0.02
# Of its log damping. The interval then reaches from half to twice the value.
_BLURRED_DAMPING_ERROR = 0.35


def has_node(shape: Iterable[float]) -> bool:
    """Of a shape whose largest term is 1. In a first mode all floors move one way."""
    return min(shape) < -_AGAINST


def sway_oscillator(motions: FloorMotions) -> Oscillator | None:
    """The record's equivalent linear oscillator, if it can stand for the first mode."""
    found = fit_oscillator(motions)
    if found is None or found.explained < _LEAST_EXPLAINED or has_node(found.shape):
        return None
    # Its band has about as many lines as the record has cycles, and few lines are easily explained by chance.
    chance = (1 - found.explained) ** (found.frequency * motions.duration)
    return found if chance < _BY_CHANCE else None


def within_reach(sway: Oscillator, frequency: float) -> bool:
    """Whether a resonance at that frequency, in Hz, can be the one that the oscillator stands for."""
    return bool(abs(np.log(frequency / sway.frequency)) < sway.damping + _BEYOND_HALF_POWER)


def from_the_first(found: Sequence[Mode], sway: Oscillator | None, against_base: Spectra | None) -> tuple[Mode, ...]:
    """The first sway, and the modes above it.

    Args:
        found: The sharp modes, ascending.
        sway: The record's oscillator, if it has one.
        against_base: The record's spectra, if the base is its input.

    Raises:
        CannotDetermine: Sooner than put a higher mode first.
    """
    if sway is None:
        first = next((mode for mode in found if not mode.leaks_in), None)
        if first is None or not _can_be_first(first, against_base):
            raise CannotDetermine(Message("identification.lowest-mode-not-first"))
    elif (first := _first_among(found, sway, against_base)) is None:
        return (_blurred(sway), *(mode for mode in found if _above_blurred(mode, sway)))
    elif within_reach(sway, first.frequency):
        # Only a sway of this direction takes so large a part in the ground's motion along it.
        first = replace(first, motion="along", leaks_in=False)
    return (first, *(mode for mode in found if mode.frequency > first.frequency))


def _first_among(found: Sequence[Mode], sway: Oscillator, against_base: Spectra | None) -> Mode | None:
    """The mode that the oscillator stands for. None if it is too blurred to be among them.

    A sway far below is the first all the same, as the ground may have hardly stirred it; but not if the top still
    follows the base above it.
    """
    sways = [mode for mode in found if not has_node(mode.shape)]
    for mode in sways:
        far_below = HIGHER_MODE_RATIO * mode.frequency < sway.frequency and not mode.leaks_in
        if far_below and _following(against_base, mode.frequency, _BAND_ABOVE) < _CORRELATED:
            return mode
    near = [mode for mode in sways if within_reach(sway, mode.frequency)]
    return min(near, key=lambda mode: (mode.leaks_in, abs(np.log(mode.frequency / sway.frequency))), default=None)


def _blurred(sway: Oscillator) -> Mode:
    """The frequency has wandered over the resonance's width, so the interval is about its half-power band."""
    return Mode(
        sway.frequency,
        sway.damping,
        sway.shape,
        log_interval(sway.frequency, max(sway.damping / Z95, _LEAST_BLUR)),
        log_interval(sway.damping, _BLURRED_DAMPING_ERROR),
        max(sway.shape_error, _LEAST_BLUR),
        blurred=True,
        motion="along",
    )


def _above_blurred(mode: Mode, sway: Oscillator) -> bool:
    """A pole near a blurred first mode, or a sway with no node, is that mode at another amplitude."""
    if mode.leaks_in:
        return mode.frequency > sway.frequency
    return mode.frequency > HIGHER_MODE_RATIO * sway.frequency and (len(mode.shape) == 1 or has_node(mode.shape))


def _can_be_first(mode: Mode, against_base: Spectra | None) -> bool:
    """False if its shape has a node, or if the top floor moves against the base at a lower frequency."""
    opposed = any(_following(against_base, mode.frequency, band) < -_CORRELATED for band in _BANDS_BELOW)
    return not (opposed or has_node(mode.shape))


def _following(spectra: Spectra | None, frequency: float, band: tuple[float, float]) -> float:
    """The correlation of the top floor with the base in a band, given in shares of `frequency`; 0 if unknown."""
    if spectra is None:
        return 0.0
    lines = (spectra.frequency > band[0] * frequency) & (spectra.frequency < band[1] * frequency)
    base, top = spectra.inputs[0, lines], spectra.outputs[-1, lines]
    if len(base) < _FEWEST_LINES:
        return 0.0
    return float(np.vdot(base, top).real / np.sqrt(squared(base).sum() * squared(top).sum() + 1e-300))
