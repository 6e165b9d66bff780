"""Where a model's modes lie in a record: the starting values of the likelihood fit."""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats, squared

_DAMPING_RATIOS = np.array([0.01, 0.03, 0.08])
_GRID_STEP = 0.015
# The first mode is sought this far from the model's, and the others this share of the way to their neighbours.
_FIRST_RANGE = (0.4, 2.0)
_REACH = 0.55
# A resonance must lower the squared error by this many times the noise in one line.
_SIGNIFICANT = 40.0
_FEWEST_LINES = 10


@dataclass(frozen=True)
class Spectra:
    """Fourier lines of the input, and of the floors (lines by floors)."""

    omega: Floats
    drive: Complexes
    floors: Complexes

    def between(self, low: float, high: float) -> "Spectra":
        lines = slice(*np.searchsorted(self.omega, [low, high]))
        return Spectra(self.omega[lines], self.drive[lines], self.floors[lines])


@dataclass(frozen=True)
class Resonance:
    number: int
    """The model's mode, counted from 0."""
    omega: float
    damping: float


def find_resonances(spectra: Spectra, omega: Floats, shapes: Floats, most: int) -> list[Resonance]:
    """Those of the model's first `most` modes that show. `shapes` holds the measured floors by all modes."""
    gram = shapes @ shapes.T
    filters = np.linalg.solve(gram + 1e-6 * np.trace(gram) * np.eye(len(gram)), shapes)
    # The spacing of the last two modes stands in for the gap above the last.
    above = np.append(omega[1:], omega[-1] ** 2 / omega[-2] if len(omega) > 1 else 3 * omega[0])
    found: list[Resonance] = []
    for number in range(min(most, len(omega))):
        if number:
            ratio = found[-1].omega / omega[found[-1].number]
            low, high = ratio * omega[number] ** (1 - _REACH) * np.array([omega[number - 1], above[number]]) ** _REACH
            neighbours = [(found[-1].omega, found[-1].damping), (ratio * above[number], 0.03)]
        else:
            (low, high), neighbours = omega[0] * np.array(_FIRST_RANGE), []
        if peak := _scan(spectra.between(low, high), filters[:, number], neighbours):
            found.append(Resonance(number, *peak))
        elif not found or number - found[-1].number > 1:
            break
    return found


def _scan(band: Spectra, weights: Floats, neighbours: list[tuple[float, float]]) -> tuple[float, float] | None:
    """The pole that best adds to a smooth background, if it stands out and lies inside the band."""
    line, drive = band.omega, band.drive
    if len(line) < _FEWEST_LINES:
        return None
    # Lower lines weigh more, so that a strong second mode cannot pass for the first.
    tilt = np.ones_like(line) if neighbours else line[0] / line
    terms = [drive, drive * line / line[-1], np.ones_like(drive)]
    terms += [drive * _pole(line, *pole) for pole in neighbours] + [_pole(line, *pole) for pole in neighbours[:1]]
    background = np.linalg.qr((np.array(terms) * tilt).T)[0]

    def remainder(rows: Complexes) -> Complexes:
        return np.asarray(rows - rows @ background.conj() @ background.T)

    grid = np.exp(np.arange(np.log(line[0]), np.log(line[-1]), _GRID_STEP))
    poles = _pole(line, grid[:, None, None], _DAMPING_RATIOS[:, None]).reshape(-1, len(line)) * tilt
    signal, forced, free = remainder(band.floors @ weights * tilt), remainder(poles * drive), remainder(poles)
    forced /= np.linalg.norm(forced, axis=1, keepdims=True)
    free -= forced * (forced.conj() * free).sum(axis=1, keepdims=True)
    gain = squared(forced.conj() @ signal) + squared(free.conj() @ signal) / np.linalg.norm(free, axis=1) ** 2
    at, damping = divmod(int(gain.argmax()), len(_DAMPING_RATIOS))
    noise = (np.linalg.norm(signal) ** 2 - gain.max()) / (len(line) - len(terms) - 2)
    if gain.max() <= _SIGNIFICANT * noise or at in (0, len(grid) - 1):
        return None
    return float(grid[at]), float(_DAMPING_RATIOS[damping])


def _pole(line: Floats, omega: Floats | float, damping: Floats | float) -> Complexes:
    return np.asarray(omega**2 / (omega**2 - line**2 + 2j * damping * omega * line))
