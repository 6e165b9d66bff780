"""Frequencies, damping and shapes, with the orders and the physical modes chosen automatically."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from postquake.arrays import Floats
from postquake.errors import CannotDetermine
from postquake.identification.fdd import Decomposition, decompose
from postquake.identification.first_frequency import resonances
from postquake.identification.first_mode import above_blurred, can_be_first, first_among, sway_oscillator, within_reach
from postquake.identification.oscillator import Oscillator
from postquake.identification.refinement import Refined, Spectra
from postquake.identification.scoring import Z95
from postquake.identification.selection import physical_modes
from postquake.identification.settings import ModeSettings
from postquake.identification.stabilization import stable_poles
from postquake.identification.subspace import Poles
from postquake.identification.tones import is_tone
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.signals.sway import HIGHER_MODE_RATIO

_MOST_STARTS = 3
# With less damping than this a mode has a peak, though weak shaking may leave it under the noise.
_SHARP = 0.15
# The least standard deviation of a blurred mode's log frequency, and of its shape: about a step of the search.
_LEAST_BLUR = 0.02
# Of its log damping. The interval then reaches from half to twice the value.
_BLURRED_DAMPING_ERROR = 0.35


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


@dataclass(frozen=True, eq=False)
class ModalAnalysis:
    modes: tuple[Mode, ...]
    excitation: Literal["base", "force", "unmeasured"]
    poles: tuple[Poles, ...]
    """The stabilization diagram."""
    decomposition: Decomposition


def identify_modes(motions: FloorMotions, settings: ModeSettings | None = None) -> tuple[Mode, ...]:
    """The modes in ascending order, from the first. Raises CannotDetermine if the record does not show that one."""
    return analyse_modes(motions, settings).modes


def analyse_modes(motions: FloorMotions, settings: ModeSettings | None = None) -> ModalAnalysis:
    """The modes, with the evidence for them. The inputs are the base and any shaker forces; there may be none."""
    settings = settings or ModeSettings()
    if motions.levels == (0,):
        raise CannotDetermine(Message("identification.no-upper-sensor"))
    inputs, outputs = inputs_and_outputs(motions)
    frequency = np.fft.rfftfreq(outputs.shape[1], motions.dt).astype(float)
    spectra = Spectra(frequency, np.fft.rfft(inputs), np.fft.rfft(outputs))
    sway = sway_oscillator(motions)
    found: list[Refined] = []
    poles: list[Poles] = []
    try:
        found, poles = _search(motions, spectra, _starts(motions, sway), settings)
    except CannotDetermine:
        if sway is None:
            raise
    modes = _from_the_first(found, sway, spectra, motions.has_base and not motions.forces)
    highest = min(1.3 * modes[-1].frequency, 0.5 / motions.dt)
    decomposition = decompose(spectra.outputs, outputs.shape[1], motions.dt, 0.5 * modes[0].frequency, highest)
    if len(inputs):
        return ModalAnalysis(modes, "force" if motions.forces else "base", tuple(poles), decomposition)
    modes = tuple(
        replace(mode, fdd_frequency=decomposition.peak_near(mode.frequency, 0.02 + mode.damping, mode.shape))
        for mode in modes
    )
    return ModalAnalysis(modes, "unmeasured", tuple(poles), decomposition)


def _search(
    motions: FloorMotions, spectra: Spectra, starts: list[float], settings: ModeSettings
) -> tuple[list[Refined], list[Poles]]:
    """The sharp modes, at least one, and the stabilization diagram."""
    inputs, outputs = inputs_and_outputs(motions)
    found: list[Refined] = []
    # A peak that proves to be no mode has set the wrong sampling rate, so the next one gets a turn.
    for first in starts:
        candidates, poles = stable_poles(inputs, outputs, motions.dt, first, settings)
        sound = physical_modes(spectra, candidates, first, settings.max_damping)
        found = [x for x in sound if not is_tone(spectra.frequency, x.shape @ spectra.outputs, x.frequency)] or found
        if found and found[0].frequency < 1.3 * first:
            break
    if not found:
        raise CannotDetermine(Message("identification.no-stable-pole"))
    return found, poles


def _starts(motions: FloorMotions, sway: Oscillator | None) -> list[float]:
    """The frequencies at which to look for the first mode, ascending."""
    if sway is None:
        return resonances(motions)[:_MOST_STARTS]
    peaks: list[float] = []
    with suppress(CannotDetermine):
        peaks = resonances(motions)
    far_below = [peak for peak in peaks if HIGHER_MODE_RATIO * peak < sway.frequency]
    near = [peak for peak in peaks if within_reach(sway, peak)]
    if not near and sway.damping > _SHARP:
        return peaks[:_MOST_STARTS]
    return [*far_below[: _MOST_STARTS - 1], near[0] if near else sway.frequency]


def _from_the_first(
    found: list[Refined], sway: Oscillator | None, spectra: Spectra, against_base: bool
) -> tuple[Mode, ...]:
    """The first mode and those above it. Raises CannotDetermine sooner than put a higher one first."""
    if sway is None:
        if not can_be_first(found[0], spectra, against_base):
            raise CannotDetermine(Message("identification.lowest-mode-not-first"))
        return tuple(map(_mode, found))
    if first := first_among(found, sway):
        return tuple(map(_mode, found[found.index(first) :]))
    return (_blurred(sway), *map(_mode, above_blurred(found, sway)))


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
    )


def inputs_and_outputs(motions: FloorMotions) -> tuple[Floats, Floats]:
    base, floors = np.split(motions.acceleration, [int(motions.has_base)])
    return np.vstack([base, *motions.forces.values()]), floors


def _mode(fit: Refined) -> Mode:
    largest = fit.shape[np.abs(fit.shape).argmax()]
    return Mode(
        fit.frequency,
        fit.damping,
        fit.shape / largest,
        log_interval(fit.frequency, fit.frequency_error),
        log_interval(fit.damping, min(fit.damping_error, 1)),
        float(fit.shape_error / abs(largest)),
    )


def log_interval(value: float, error: float) -> tuple[float, float]:
    """The 95 % interval of a positive value whose logarithm has the standard deviation `error`."""
    factor = float(np.exp(Z95 * min(error, 2)))
    return value / factor, value * factor
