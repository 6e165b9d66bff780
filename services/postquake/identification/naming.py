"""Whether a mode seen in one direction sways along it, sways across it, or twists.

Within one mode, everything moves in step. So the floors' motions across and in torsion are regressed on the mode's
own around its frequency, and the three are compared by their kinetic energy.
"""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats, Indices, squared
from postquake.identification.mode import Motion
from postquake.signals import FloorMotions

# The band reaches this many damping ratios to either side, but no further than this share of the frequency.
_REACH = 2.0
_WIDEST = 0.15
_FEWEST_LINES = 10
# A motion belongs to the mode if this share of it is in step with the mode's. Below the second it is another mode's.
_IN_STEP = 0.7
_UNRELATED = 0.3
# A mode with less of its energy along a direction is not one of that direction's sways.
_LEAST_SHARE = 1 / 3


@dataclass(frozen=True, eq=False)
class OtherMotions:
    """What else is known of the floors' motion in their plane."""

    across: FloorMotions | None = None
    """Their motions in the other direction."""
    radius: float | None = None
    """Their radius of gyration, in m, which weighs torsion against sway."""


@dataclass(frozen=True)
class Naming:
    motion: Motion | None
    """Where most of the mode's energy is; None if the sensors cannot tell."""
    leaks_in: bool
    """True if it is shown to be no sway of this direction."""


class Namer:
    """Names the modes of one direction's record."""

    def __init__(self, motions: FloorMotions, others: OtherMotions) -> None:
        across = others.across if others.across and _same_clock(motions, others.across) else None
        self._lines = np.fft.rfftfreq(motions.acceleration.shape[1], motions.dt)
        self._along = _floors(motions) if across or motions.torsion else {}
        self._others: dict[Motion, dict[int, Complexes]] = {}
        if across:
            self._others["across"] = _floors(across)
        if others.radius:
            twists = motions.torsion.items()
            self._others["torsion"] = {level: others.radius * np.fft.rfft(row) for level, row in twists if level}
        self._others = {name: rows for name, rows in self._others.items() if rows.keys() & self._along.keys()}
        self._bases = [np.fft.rfft(each.acceleration[0]) for each in (motions, across) if each and each.has_base]

    def name(self, frequency: float, damping: float, shape: Floats) -> Naming:
        """Of the mode with that frequency in Hz, damping ratio, and shape at this direction's floors."""
        if not self._others:
            return Naming(None, leaks_in=False)
        distance = np.abs(self._lines / frequency - 1)
        band = np.argsort(distance)[: max(int((distance < min(_REACH * damping, _WIDEST)).sum()), _FEWEST_LINES)]
        along = {level: self._in_band(row, band) for level, row in self._along.items()}
        modal = shape @ np.array(list(along.values()))
        energies: dict[Motion, float] = {"along": 1.0}
        doubtful = False
        for motion, rows in self._others.items():
            levels = rows.keys() & along.keys()
            other = np.array([self._in_band(rows[level], band) for level in levels])
            in_step = _in_step(other, modal)
            ratio = in_step / (_in_step(np.array([along[level] for level in levels]), modal) + 1e-300)
            share = in_step / (float(squared(other).sum()) + 1e-300)
            energies[motion] = ratio if share > _IN_STEP else 0.0
            doubtful |= _UNRELATED < share <= _IN_STEP and ratio > 1
        largest = max(energies, key=energies.__getitem__)
        # A motion that is not measured could be the largest of the three. Only torsion is named without all.
        told = len(energies) == 3 or largest == "torsion"
        return Naming(largest if told and not doubtful else None, 1 / sum(energies.values()) < _LEAST_SHARE)

    def _in_band(self, spectrum: Complexes, band: Indices) -> Complexes:
        """Less what follows the ground directly, which is the other modes' part."""
        if not self._bases:
            return spectrum[band]
        ground = np.array([base[band] for base in self._bases]).T
        return np.asarray(spectrum[band] - ground @ np.linalg.lstsq(ground, spectrum[band], rcond=None)[0])


def _floors(motions: FloorMotions) -> dict[int, Complexes]:
    return {level: np.fft.rfft(row) for level, row in zip(motions.levels, motions.acceleration, strict=True) if level}


def _in_step(rows: Complexes, modal: Complexes) -> float:
    """The energy of the rows that is in phase with the mode, or against it."""
    return float(((rows @ modal.conj()).real ** 2).sum() / (squared(modal).sum() + 1e-300))


def _same_clock(one: FloorMotions, other: FloorMotions) -> bool:
    return (one.dt, one.start, one.acceleration.shape[1]) == (other.dt, other.start, other.acceleration.shape[1])
