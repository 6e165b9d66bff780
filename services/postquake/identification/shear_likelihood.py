"""The likelihood of a shear model, given the spectra of the base and every floor.

At each frequency the model allows the floors' spectra one pattern, h(omega), whose size is the true and unknown
base motion. The residual is what lies off that pattern, so the base's noise counts like any other.
"""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats, smoothed, squared
from postquake.identification.scoring import Trial

CHUNKS = 12
"""The parts of the band whose pulls on the parameters are compared."""
# Frequencies times the square of the stories, taken at once.
_BLOCK = 150_000
# The force of each kind of parameter: a factor, times a power of omega, times the story's drift or else 1.
_FACTORS, _POWERS, _BY_DRIFT = np.array([-1, -1j, -1j, 1, 1j]), np.array([0, 0, 1, 0, 1]), np.array([1, 1, 1, 0, 0])


@dataclass(frozen=True, eq=False)
class BandFit(Trial):
    residual: Complexes
    """Whitened; one row per frequency."""
    share: Floats
    """Of each channel's noise, the part that stays in the residual."""
    scores: Floats
    """Each chunk's part of the descent."""


class Band:
    """Parameters, one of each per story: k, 2 k beta, c, and two for the motion left at the record's ends."""

    def __init__(self, spectra: Complexes, omega: Floats, mass: Floats, noise: Floats) -> None:
        self.spectra, self.omega, self.mass = spectra, omega, mass
        self.noise, self.colour = noise, np.ones(len(omega))

    def weights(self) -> Floats:
        return np.asarray(np.outer(self.colour, self.noise) ** -0.5)

    def reweigh(self, fit: BandFit, channels: bool) -> None:
        """Takes each channel's noise, and its course over frequency, from the residual."""
        power = squared(fit.residual) + 1e-30
        if channels:
            change = power.sum(axis=0) / fit.share.sum(axis=0)
            self.noise, power = self.noise * change, power / change
        self.colour = smoothed(self.colour * power.sum(axis=1) / len(self.mass), 15 + 60 // len(self.mass))

    def evaluate(self, at: Floats) -> BandFit:
        count, weights = len(self.mass), self.weights()
        residuals, shares, pulls = [], [], []
        # A story's five parameters act through one pair of forces, which is its drift or else 1, times a power of
        # omega. So three sums over frequency, each for three powers, hold all the information.
        sums = np.zeros((3, 3, count * count), complex)
        for lines in np.array_split(np.arange(len(self.omega)), len(self.omega) * count**2 // _BLOCK + 1):
            omega = self.omega[lines]
            residual, share, effect, drift = self._linearized(at, omega, self.spectra[lines], weights[lines])
            adjoint = effect.conj().transpose(0, 2, 1)
            products, powers = adjoint @ effect, omega ** np.arange(3)[:, None]
            for kind, factor in enumerate([np.ones(1, complex), drift.conj()[:, :, None], drift[:, None, :]]):
                products *= factor
                sums[kind] += (powers @ products.reshape(len(omega), -1).view(float)).view(complex)
            pull = (adjoint @ residual[..., None])[..., 0]
            bases = np.stack([pull, pull * drift.conj()], axis=1)[:, _BY_DRIFT]
            pulls.append(2 * (bases * (_FACTORS.conj() * omega[:, None] ** _POWERS)[..., None]).real)
            residuals.append(residual)
            shares.append(share)
        blocks = sums.reshape(3, 3, count, count)[_BY_DRIFT[:, None] + _BY_DRIFT, _POWERS[:, None] + _POWERS]
        blocks = np.where((_BY_DRIFT[:, None] < _BY_DRIFT)[..., None, None], blocks.conj().swapaxes(2, 3), blocks)
        information = 2 * (np.outer(_FACTORS.conj(), _FACTORS)[..., None, None] * blocks).real.swapaxes(1, 2)
        scores = np.array([part.sum(axis=0).ravel() for part in np.array_split(np.concatenate(pulls), CHUNKS)])
        residual = np.vstack(residuals)
        cost = float(squared(residual).sum())
        return BandFit(cost, scores.sum(axis=0), information.reshape(len(at), -1), residual, np.vstack(shares), scores)

    def _linearized(
        self, at: Floats, omega: Floats, spectra: Complexes, weights: Floats
    ) -> tuple[Complexes, Floats, Complexes, Complexes]:
        """The residual; its share of the noise; its answer to a force across each story; each story's drift."""
        stiffness, loss, viscous, end, end_rate = at.reshape(5, -1)
        s = 1j * omega[:, None]
        springs = stiffness + 1j * loss + s * viscous
        answer = _answers(springs, np.outer(-(omega**2), self.mass).astype(complex))
        pattern = answer[:, :, 0] * springs[:, :1]
        pattern[:, 0] = 1
        transient = (answer @ (end + s * end_rate)[..., None])[..., 0]
        size = np.linalg.norm(pattern * weights, axis=1, keepdims=True)
        unit, seen = pattern * weights / size, (spectra - transient) * weights
        along = (unit.conj() * seen).sum(axis=1, keepdims=True)
        effect = answer * weights[..., None]
        effect -= unit[..., None] * (unit.conj()[:, None] @ effect)
        return seen - unit * along, 1 - squared(unit), effect, np.diff(pattern * along / size + transient)


def _answers(springs: Complexes, inertia: Complexes) -> Complexes:
    """By frequency, level and story: the motion under a pair of unit forces across that story, with the base held.

    The floors above a story act on it as one dynamic stiffness, and so do those below it.
    """
    lines, count = springs.shape
    springs, inertia = springs.T, inertia.T
    above, below = inertia.copy(), np.zeros_like(inertia)  # the first a stiffness, the second a flexibility
    for story in range(count - 1, 0, -1):
        above[story - 1] += springs[story] * above[story] / (springs[story] + above[story])
    for story in range(1, count):
        series = below[story - 1] + 1 / springs[story - 1]
        below[story] = series / (1 + inertia[story - 1] * series)
    upper = 1 / (above + springs * (1 + above * below))
    lower, rising, falling = -above * below * upper, springs / (springs + above), below / (below + 1 / springs)
    answer = np.zeros((count + 1, count, lines), complex)
    for story in range(count):
        answer[story + 1, :story] = answer[story, :story] * rising[story]
        answer[story + 1, story] = upper[story]
    for story in range(count - 1, 0, -1):
        answer[story, story + 1 :] = answer[story + 1, story + 1 :] * falling[story]
        answer[story, story] = lower[story]
    return np.ascontiguousarray(answer.transpose(2, 0, 1))
