"""Which mode is the first: the building's lowest sway in the direction measured."""

from collections.abc import Iterable, Sequence

import numpy as np

from postquake.arrays import Floats, squared
from postquake.identification.oscillator import Oscillator, fit_oscillator
from postquake.identification.refinement import Refined, Spectra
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
# With this many lines, unrelated motions correlate as negatively as this in under 1 % of records.
_FEWEST_LINES = 8
_OPPOSED = -0.6


def has_node(shape: Iterable[float]) -> bool:
    """Of a shape whose largest term is 1. In a first mode all floors move one way."""
    return min(shape) < -_AGAINST


def scaled(shape: Floats) -> Floats:
    """With its largest term 1."""
    return np.asarray(shape / shape[np.abs(shape).argmax()])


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


def first_among(found: Sequence[Refined], sway: Oscillator) -> Refined | None:
    """The mode that the oscillator stands for. None if it is too blurred to be among them.

    A sway far below is the first all the same: the ground may have hardly stirred it.
    """
    sways = [mode for mode in found if not has_node(scaled(mode.shape))]
    far_below = [mode for mode in sways if HIGHER_MODE_RATIO * mode.frequency < sway.frequency]
    near = [mode for mode in sways if within_reach(sway, mode.frequency)]
    nearest = min(near, key=lambda mode: abs(np.log(mode.frequency / sway.frequency)), default=None)
    return far_below[0] if far_below else nearest


def above_blurred(found: Sequence[Refined], sway: Oscillator) -> list[Refined]:
    """The higher modes. Poles near a blurred first mode, or with no node, are that mode at other amplitudes."""
    one_floor = len(sway.shape) == 1
    return [
        mode
        for mode in found
        if mode.frequency > HIGHER_MODE_RATIO * sway.frequency and (one_floor or has_node(scaled(mode.shape)))
    ]


def can_be_first(mode: Refined, spectra: Spectra, against_base: bool) -> bool:
    """False if its shape has a node, or if the top floor moves against the base at a lower frequency."""
    if has_node(scaled(mode.shape)):
        return False
    for low, high in _BANDS_BELOW if against_base else ():
        lines = (spectra.frequency > low * mode.frequency) & (spectra.frequency < high * mode.frequency)
        base, top = spectra.inputs[0, lines], spectra.outputs[-1, lines]
        size = np.sqrt(squared(base).sum() * squared(top).sum())
        if len(base) >= _FEWEST_LINES and np.vdot(base, top).real < _OPPOSED * size:
            return False
    return True
