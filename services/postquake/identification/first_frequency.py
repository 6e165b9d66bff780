"""A rough first natural frequency, to set filters and sampling rates by."""

import numpy as np
from numpy.typing import NDArray

from postquake.arrays import Complexes, Floats
from postquake.errors import CannotDetermine
from postquake.identification.tones import is_tone
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.signals.spectra import smoothed_power

# How far the smoothing spreads a tone, in the logarithm of frequency.
_TONE_REACH = 0.22


def rough_first_frequency(motions: FloorMotions) -> float:
    """The lowest clear resonance of the top sensor, in Hz. Raises CannotDetermine if there is none."""
    return resonances(motions)[0]


def resonances(motions: FloorMotions) -> list[float]:
    """Every clear one, ascending."""
    against_base = motions.has_base and len(motions.levels) > 1 and not motions.forces
    source = next(iter(motions.forces.values()), motions.acceleration[0])
    frequency, (low, top) = smoothed_power(np.array([source, motions.acceleration[-1]]), motions.dt)
    # Against the input, its own peaks cancel; the floor keeps bands with no signal from counting.
    gain = top / (low + 1e-4 * low.max()) if against_base or motions.forces else top
    squares = motions.acceleration[-1] ** 2
    filled = 1 if against_base else min(3 * squares.mean() ** 2 / (np.mean(squares**2) + 1e-300), 1)
    tonal = _tonal(motions, frequency, top)
    strongest = top[~tonal].max(initial=0)
    clear = []
    for at in 1 + np.flatnonzero((gain[1:-1] >= gain[:-2]) & (gain[1:-1] >= gain[2:])):
        octave = np.abs(np.log2(frequency / frequency[at]))
        if tonal[at] or gain[at] < gain[(octave < 0.4) & ~tonal].max():
            continue
        if top[at] < 3e-3 * strongest or (against_base and gain[at] < 3):
            continue
        below, above = gain[:at][octave[:at] < 1.5], gain[at:][octave[at:] < 1.5]
        # Where the smoothing spans few independent values, chance alone makes tall peaks.
        cycles = frequency[at] * motions.duration
        bar = (2 if against_base else 5) * np.exp(1.6 / np.sqrt(max(0.16 * cycles * filled, 1)))
        if cycles > 4 and gain[at] > bar * max(below.min(), above.min()):
            clear.append(at)
    if not clear:
        raise CannotDetermine(Message("identification.no-resonance"))
    peaks = [float(frequency[at]) for at in clear if gain[at] > 0.02 * gain[clear].max()]
    if against_base:
        spectra = np.fft.rfft(motions.acceleration[[0, -1]])
        hz = np.fft.rfftfreq(motions.acceleration.shape[1], motions.dt).astype(float)
        # A notch in the ground's spectrum makes a peak too, but only a resonance turns the phase.
        peaks = [peak for peak in peaks if _phase_kept(spectra, hz / peak) < 0.4] or peaks
    return peaks


def _tonal(motions: FloorMotions, frequency: Floats, power: Floats) -> NDArray[np.bool_]:
    """Where the top sensor's smoothed power is that of a machine, which can dwarf every mode."""
    lines = np.fft.rfftfreq(motions.acceleration.shape[1], motions.dt).astype(float)
    spectrum, tonal = np.fft.rfft(motions.acceleration[-1]), np.zeros(len(frequency), bool)
    for peak in frequency[1:-1][(power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:])]:
        if is_tone(lines, spectrum, peak):
            tonal |= np.abs(np.log(frequency / peak)) < _TONE_REACH
    return tonal


def _phase_kept(spectra: Complexes, ratio: Floats) -> float:
    """Near 1 if the top follows the base alike on both sides of a peak, and near -1 if it turns against it."""
    sides = []
    for low, high in ((0.55, 0.9), (1.1, 1.45)):
        base, top = spectra[:, (ratio > low) & (ratio < high)]
        cross = top * base.conj()
        sides.append(cross.sum() / (np.abs(cross).sum() + 1e-300))
    return float((sides[0] * sides[1].conj()).real)
