"""Every story's stiffness and damping at once: the shear model fitted to the whole band, with noise on every channel.

At each frequency the model allows the floors' spectra one pattern, h(omega), whose size is the true and unknown
base motion. The residual is what lies off that pattern, so the base's noise counts like any other.
"""

from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats, Indices, squared
from postquake.errors import CannotDetermine
from postquake.identification.first_frequency import rough_first_frequency
from postquake.identification.scoring import Z95, Trial, inverse, minimize
from postquake.signals import FloorMotions
from postquake.simulation.shear_model import shear_modes

_CHUNKS = 12
# Bins times the cube of the stories: about a second of work for a tower.
_WORK = 6e7
_MOST_MISFIT = 0.15
# Frequencies times the square of the stories, taken at once.
_BLOCK = 150_000
# The force of each kind of parameter: a factor, times a power of omega, times the story's drift or else 1.
_FACTORS, _POWERS, _BY_DRIFT = np.array([-1, -1j, -1j, 1, 1j]), np.array([0, 0, 1, 0, 1]), np.array([1, 1, 1, 0, 0])


@dataclass(frozen=True, eq=False)
class ShearFit:
    """A story's complex stiffness is k (1 + 2i beta) + i omega c. Each `_bounds` has a 95 % interval per row."""

    stiffness: Floats
    stiffness_bounds: Floats
    viscous: Floats
    viscous_bounds: Floats
    hysteretic: Floats
    hysteretic_bounds: Floats
    misfit: float
    """RMS of what the model leaves unexplained, noise included, over RMS of the motion against the base."""
    band: tuple[float, float]
    """In Hz."""

    @property
    def fits(self) -> bool:
        """False if the building does not act as a linear shear building."""
        return self.misfit < _MOST_MISFIT


@dataclass(frozen=True, eq=False)
class _Fit(Trial):
    residual: Complexes
    """Whitened; one row per frequency."""
    share: Floats
    """Of each channel's noise, the part that stays in the residual."""
    scores: Floats
    """Each chunk's part of the descent."""


def fit_shear_model(acceleration: Floats, mass: Floats, dt: float) -> ShearFit:
    """`acceleration` has a row for the base and for every floor above it; `mass` is of those floors, in t."""
    count = len(mass)
    if len(acceleration) != count + 1:
        raise CannotDetermine("the whole-band fit needs a sensor on every level")
    first = rough_first_frequency(FloorMotions(tuple(range(count + 1)), acceleration, dt))
    hz = np.fft.rfftfreq(acceleration.shape[1], dt).astype(float)
    spectra = np.fft.rfft(acceleration).T
    at = _start(spectra, hz, mass, first)
    lower = np.concatenate([at[:count] / 30, np.zeros(2 * count), np.full(2 * count, -np.inf)])
    noise = acceleration.var(axis=1)
    top = min(1.3 * shear_modes(mass, at[:count])[0][-1] + first, 0.4 / dt)
    # The low modes first: the high ones are too crowded to find from a rough start.
    for highest in sorted({min(4 * first, top), min(10 * first, top), top}):
        bins = _bins(spectra, hz, 0.25 * first, highest, count)
        band = _Band(spectra[bins], 2 * np.pi * hz[bins], mass, noise)
        band.reweigh(band.evaluate(at), channels=False)
        for _ in range(1 + (highest == top)):
            at, fit = minimize(band.evaluate, at, lower, steps=8, tolerance=1 + 0.1 * count)
            band.reweigh(fit, channels=True)
        noise = band.noise
    at, fit = minimize(band.evaluate, at, lower, steps=6, tolerance=0.1)
    relative = band.spectra[:, 1:] - band.spectra[:, :1]
    misfit = float(np.linalg.norm(fit.residual / band.weights()) / np.linalg.norm(relative))
    return _outcome(at, fit, misfit, (float(hz[bins[0]]), float(hz[bins[-1]])))


def _start(spectra: Complexes, hz: Floats, mass: Floats, first: float) -> Floats:
    """Each story's drift regressed on its shear, which is a sum over floors and so nearly free of noise."""
    near = (hz > 0.5 * first) & (hz < 3.5 * first)
    shear = np.cumsum((spectra[near, 1:] * mass)[:, ::-1], axis=1)[:, ::-1] * (2 * np.pi * hz[near, None]) ** 2
    flexibility = (np.diff(spectra[near]) * shear.conj()).sum(axis=0).real / (np.abs(shear) ** 2).sum(axis=0)
    if (flexibility <= 0).mean() > 0.25:
        raise CannotDetermine("the stories' drifts do not follow their shears; check the sensors' levels and signs")
    stiffness = 1 / np.maximum(flexibility, 0.1 * np.median(flexibility))
    stiffness *= (first / shear_modes(mass, stiffness)[0][0]) ** 2
    return np.concatenate([stiffness, 0.04 * stiffness, 0.01 * stiffness / first / np.pi, np.zeros(2 * len(mass))])


def _bins(spectra: Complexes, hz: Floats, lowest: float, highest: float, count: int) -> Indices:
    """Those in the band that hold signal, thinned from the top down where they are too many."""
    bins = np.flatnonzero((hz >= lowest) & (hz <= highest))
    if len(bins) < 2 * _CHUNKS:
        raise CannotDetermine("the record is too short for the whole-band fit")
    power = _smooth((np.abs(np.diff(spectra[bins])) ** 2).sum(axis=1), 2 * _CHUNKS)
    bins = bins[power > 1e-5 * power.max()]
    most = int(np.clip(_WORK / count**3, 500, 8000))
    if len(bins) > most:
        bins = bins[np.unique(np.geomspace(50, len(bins) + 49, most).round().astype(int)) - 50]
    return np.asarray(bins)


def _smooth(values: Floats, width: int) -> Floats:
    window = np.ones(min(width, len(values)))
    return np.asarray(np.convolve(values, window, "same") / np.convolve(np.ones(len(values)), window, "same"))


class _Band:
    """Parameters, one of each per story: k, 2 k beta, c, and two for the motion left at the record's ends."""

    def __init__(self, spectra: Complexes, omega: Floats, mass: Floats, noise: Floats) -> None:
        self.spectra, self.omega, self.mass = spectra, omega, mass
        self.noise, self.colour = noise, np.ones(len(omega))

    def weights(self) -> Floats:
        return np.asarray(np.outer(self.colour, self.noise) ** -0.5)

    def reweigh(self, fit: _Fit, channels: bool) -> None:
        """Takes each channel's noise, and its course over frequency, from the residual."""
        power = np.abs(fit.residual) ** 2 + 1e-30
        if channels:
            change = power.sum(axis=0) / fit.share.sum(axis=0)
            self.noise, power = self.noise * change, power / change
        self.colour = _smooth(self.colour * power.sum(axis=1) / len(self.mass), 15 + 60 // len(self.mass))

    def evaluate(self, at: Floats) -> _Fit:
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
        scores = np.array([part.sum(axis=0).ravel() for part in np.array_split(np.concatenate(pulls), _CHUNKS)])
        residual = np.vstack(residuals)
        cost = float(squared(residual).sum())
        return _Fit(cost, scores.sum(axis=0), information.reshape(len(at), -1), residual, np.vstack(shares), scores)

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


def _outcome(at: Floats, fit: _Fit, misfit: float, band: tuple[float, float]) -> ShearFit:
    covariance = inverse(fit.information)
    # Where parts of the band pull apart, the model is wrong, and the errors are those of the disagreement.
    pulls = (((fit.scores - fit.scores.mean(axis=0)) @ covariance) ** 2).sum(axis=0)
    values, errors = at.reshape(5, -1)[:3].copy(), np.sqrt(np.maximum(covariance.diagonal(), pulls)).reshape(5, -1)[:3]
    if misfit >= _MOST_MISFIT:
        errors = np.hypot(errors, values * misfit * np.array([[0.5], [1], [1]]))
    errors[1], values[1] = errors[1] / (2 * values[0]), values[1] / (2 * values[0])
    bounds = np.maximum(values[..., None] + Z95 * errors[..., None] * [-1, 1], 0)
    return ShearFit(values[0], bounds[0], values[2], bounds[2], values[1], bounds[1], misfit, band)
