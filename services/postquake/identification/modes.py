"""Frequencies, damping and shapes, with the orders and the physical modes chosen automatically."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from postquake.arrays import Floats
from postquake.errors import CannotDetermine
from postquake.identification.fdd import Decomposition, decompose
from postquake.identification.first_frequency import resonances
from postquake.identification.first_mode import from_the_first, sway_oscillator, within_reach
from postquake.identification.mode import Mode, log_interval
from postquake.identification.naming import Namer, Naming, OtherMotions
from postquake.identification.oscillator import Oscillator
from postquake.identification.refinement import Refined, Spectra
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


@dataclass(frozen=True, eq=False)
class ModalAnalysis:
    modes: tuple[Mode, ...]
    excitation: Literal["base", "force", "unmeasured"]
    poles: tuple[Poles, ...]
    """The stabilization diagram."""
    decomposition: Decomposition
    below_first: tuple[Mode, ...] = ()
    """The modes that leak into this direction below its first sway."""

    @property
    def sways(self) -> tuple[Mode, ...]:
        """The modes that a plane model of this direction can have."""
        return tuple(mode for mode in self.modes if not mode.leaks_in)


def identify_modes(motions: FloorMotions, settings: ModeSettings | None = None) -> tuple[Mode, ...]:
    """The modes in ascending order, from the first. Raises CannotDetermine if the record does not show that one."""
    return analyse_modes(motions, settings).modes


def analyse_modes(
    motions: FloorMotions, settings: ModeSettings | None = None, others: OtherMotions | None = None
) -> ModalAnalysis:
    """The modes from the first sway up, with the evidence for them.

    Args:
        motions: The floors' accelerations in one direction. The inputs are the base and any shaker forces; there may
            be none.
        settings: The limits of the search.
        others: The floors' other motions, by which the modes are named.

    Raises:
        CannotDetermine: If the record does not show the first mode.
    """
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
    namer = Namer(motions, others or OtherMotions())
    sharp = [_mode(fit, namer.name(fit.frequency, fit.damping, fit.shape)) for fit in found]
    modes = from_the_first(sharp, sway, spectra if motions.has_base and not motions.forces else None)
    below = tuple(mode for mode in sharp if mode.leaks_in and mode.frequency < modes[0].frequency)
    highest = min(1.3 * modes[-1].frequency, 0.5 / motions.dt)
    decomposition = decompose(spectra.outputs, outputs.shape[1], motions.dt, 0.5 * modes[0].frequency, highest)
    if len(inputs):
        return ModalAnalysis(modes, "force" if motions.forces else "base", tuple(poles), decomposition, below)
    modes = tuple(
        replace(mode, fdd_frequency=decomposition.peak_near(mode.frequency, 0.02 + mode.damping, mode.shape))
        for mode in modes
    )
    return ModalAnalysis(modes, "unmeasured", tuple(poles), decomposition, below)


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


def inputs_and_outputs(motions: FloorMotions) -> tuple[Floats, Floats]:
    base, floors = np.split(motions.acceleration, [int(motions.has_base)])
    return np.vstack([base, *motions.forces.values()]), floors


def _mode(fit: Refined, naming: Naming) -> Mode:
    largest = fit.shape[np.abs(fit.shape).argmax()]
    return Mode(
        fit.frequency,
        fit.damping,
        fit.shape / largest,
        log_interval(fit.frequency, fit.frequency_error),
        log_interval(fit.damping, min(fit.damping_error, 1)),
        float(fit.shape_error / abs(largest)),
        motion=naming.motion,
        leaks_in=naming.leaks_in,
    )
