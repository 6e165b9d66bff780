"""Maximum likelihood of real modes in the frequency domain, with noise on the input as on every floor.

At line w, the floors are  sum over modes of shape * ((a w^2 + b iw) U + c + d iw) / (omega^2 - w^2 + 2i zeta omega w),
plus a smooth remainder. The terms c and d are the free vibration that the window's ends cut off, so any part of a
record can be fitted with no taper and no leakage (Pintelon and Schoukens, System Identification, 2012).
"""

from dataclasses import dataclass, replace

import numpy as np

from postquake.arrays import Complexes, Floats, smoothed, squared
from postquake.identification.resonances import Resonance, Spectra

_MOST_STEPS = 25
# In the logarithms of a frequency and a damping ratio.
_LONGEST_STEP = np.array([0.05, 1.0])
_DAMPING_RANGE = (0.001, 0.5)
# In units of chi-squared.
_CONVERGED = 0.05
# In standard deviations of chi-squared.
_OUT_OF_PHASE = 3.0
# Lines times floors over which the noise level is averaged.
_NOISE_AVERAGE = 200


@dataclass(frozen=True)
class Parameters:
    poles: Floats
    """Modes by 2: the logarithms of the circular frequency and of the damping ratio."""
    amplitudes: Floats
    """Modes by 4: a, b, c and d."""
    rows: Floats
    """Floors by terms: the shapes, and then the remainder's coefficients."""

    def moved(self, step: Floats) -> "Parameters":
        modal = step[: 6 * len(self.poles)].reshape(-1, 6)
        rows = self.rows + step[modal.size :].reshape(self.rows.shape)
        poles = self.poles + np.clip(modal[:, :2], -_LONGEST_STEP, _LONGEST_STEP)
        poles[:, 1] = np.clip(poles[:, 1], *np.log(_DAMPING_RANGE))
        return Parameters(poles, self.amplitudes + modal[:, 2:], rows)


@dataclass(frozen=True)
class Noise:
    drive: float
    floors: Floats
    lines: Floats
    """A factor for each line, which takes up coloured noise and what a linear model cannot fit."""


class ModalLikelihood:
    def __init__(self, spectra: Spectra, resonances: list[Resonance], beyond: float | None) -> None:
        """`beyond` is the frequency of the first mode above the band, if there is one."""
        self.spectra, self.count = spectra, len(resonances)
        line = spectra.omega / (beyond or 1.5 * spectra.omega[-1])
        tail = 1 / (1 - line**2)
        # A mode close above the band also shows its damping, and any error in its frequency.
        near = [1j * line**3 * tail**2, line**6 * tail**2] if beyond else []
        self._forced = np.array([np.ones_like(line), line**2, line**4 * tail, *near]).T
        self._free = np.array([np.ones_like(line), 1j * line]).T
        self.parameters = self._start(np.log([(found.omega, found.damping) for found in resonances]))
        self.noise = Noise(1.0, np.ones(spectra.floors.shape[1]), np.ones(len(line)))

    def maximize(self) -> Floats:
        """Returns the covariance of the parameters, in the order that `Parameters.moved` takes them."""
        self._update_noise()
        damping = 1e-4
        for number in range(_MOST_STEPS):
            normal, gradient = self._normal_equations()
            before, gained = self._cost(self.parameters), 0.0
            while damping < 1e3:
                step = np.linalg.solve(normal + damping * np.diag(np.diag(normal)), gradient)
                trial = self.parameters.moved(np.asarray(step, dtype=float))
                if (gained := before - self._cost(trial)) > 0:
                    self.parameters, damping = trial, damping / 30
                    break
                damping = max(damping * 30, 1e-6)
            self._update_noise()
            if gained < _CONVERGED and number > 2:
                break
        normal = self._normal_equations()[0]
        scale = np.outer(*[np.diag(normal) ** -0.5] * 2)
        return self._in_phase(np.linalg.inv(normal * scale + 1e-12 * np.eye(len(normal))) * scale)

    def unexplained(self) -> float:
        """The share of the floors' energy that the measured input does not account for."""
        error = self._errors(self.parameters)[0] * self.noise.floors
        return float((np.linalg.norm(error) / np.linalg.norm(self.spectra.floors)) ** 2)

    def unevenness(self) -> float:
        """How many times the misfit exceeds its usual size, at some frequency or at some time. Noise gives about 1."""
        floors = self._residuals(self.parameters)[0] / self.noise.lines[:, None]
        power = squared(np.fft.ifft(floors, axis=0)).ravel()
        stretches = [part.mean() for part in np.array_split(power, np.clip(len(power) // _NOISE_AVERAGE, 2, 16))]
        return float(max(self.noise.lines.max(), max(stretches) / np.median(stretches)))

    def _in_phase(self, covariance: Floats) -> Floats:
        """Holds b at zero if the data allow, which sharpens the frequencies.

        It is zero under classical damping, when the input's sensor keeps time with the others.
        """
        at, lag = 6 * np.arange(self.count) + 3, self.parameters.amplitudes[:, 1]
        weights = np.linalg.solve(covariance[np.ix_(at, at)], covariance[at])
        if (
            lag @ np.linalg.solve(covariance[np.ix_(at, at)], lag)
            > self.count + _OUT_OF_PHASE * (2 * self.count) ** 0.5
        ):
            return covariance
        self.parameters = self.parameters.moved(-lag @ weights)
        return np.asarray(covariance - covariance[:, at] @ weights)

    def _terms(self, poles: Floats) -> tuple[Complexes, Complexes]:
        """Lines by modes by 4: what a, b, c and d multiply; and lines by modes by 2: the denominator's log-slopes."""
        ratio, damping = self.spectra.omega[:, None] / np.exp(poles[:, 0]), np.exp(poles[:, 1])
        pole, square, odd = 1 / (1 - ratio**2 + 2j * damping * ratio), ratio**2, 1j * ratio
        slopes = np.stack([2 * square - 2 * damping * odd, 2 * damping * odd], axis=2) * pole[..., None]
        return np.stack([square * pole, odd * pole, pole, odd * pole], axis=2), slopes

    def _start(self, poles: Floats) -> Parameters:
        """Least squares with each floor on its own, then the one shape that each mode's terms share."""
        terms, drive = self._terms(poles)[0], self.spectra.drive[:, None]
        terms[..., :2] *= drive[..., None]
        basis = _real(np.hstack([terms.reshape(len(terms), -1), self._forced * drive, self._free]))
        size = np.linalg.norm(basis, axis=0)
        fitted = np.linalg.lstsq(basis / size, _real(self.spectra.floors), rcond=1e-10)[0]
        modal = 4 * self.count
        shapes = np.linalg.svd(fitted[:modal].reshape(self.count, 4, -1), full_matrices=False)[2][:, 0]
        fitted /= size[:, None]
        amplitudes = np.einsum("rtj,rj->rt", fitted[:modal].reshape(self.count, 4, -1), shapes)
        return Parameters(poles, amplitudes, np.vstack([shapes, fitted[modal:]]).T)

    def _errors(self, parameters: Parameters) -> tuple[Complexes, Complexes]:
        """The output error and the transfer function, both in units of the noise."""
        parts = self._terms(parameters.poles)[0] * parameters.amplitudes
        shapes, forced, free = np.split(parameters.rows.T, [self.count, self.count + self._forced.shape[1]])
        transfer = (parts[..., 0] + parts[..., 1]) @ shapes + self._forced @ forced
        transient = (parts[..., 2] + parts[..., 3]) @ shapes + self._free @ free
        error = self.spectra.floors - transfer * self.spectra.drive[:, None] - transient
        return error / self.noise.floors, transfer * self.noise.drive / self.noise.floors

    def _residuals(self, parameters: Parameters) -> tuple[Complexes, Complexes, Complexes]:
        """The floors' and the input's likeliest noise, and the transfer function, in units of the noise."""
        error, transfer = self._errors(parameters)
        drive = (transfer.conj() * error).sum(axis=1) / (1 + squared(transfer).sum(axis=1))
        return error - transfer * drive[:, None], drive, transfer

    def _cost(self, parameters: Parameters) -> float:
        floors, drive, _ = self._residuals(parameters)
        return float(2 * (squared(floors).sum(axis=1) + squared(drive)) @ self.noise.lines**-2)

    def _update_noise(self) -> None:
        floors, drive, transfer = self._residuals(self.parameters)
        power = np.column_stack([squared(drive), squared(floors)])
        shares = np.column_stack([np.ones(len(drive)), squared(transfer)])
        # Each channel keeps only the share of its noise that estimating the true input did not take up.
        freedom = 1 - shares / shares.sum(axis=1, keepdims=True)
        factors = np.sqrt(self.noise.lines**-2 @ power / freedom.sum(axis=0))
        level = (power / factors**2).sum(axis=1) / floors.shape[1]
        level = smoothed(level, 2 * max(_NOISE_AVERAGE // floors.shape[1], 12) + 1, np.hanning)
        fitted = self.parameters.rows.size + 6 * self.count
        level /= max(1 - fitted / (2 * floors.size), 0.1)
        middle = np.sqrt(np.median(level))
        sizes = np.append(self.noise.drive, self.noise.floors) * factors * middle
        # No channel is trusted so far above the others that it alone decides the fit.
        sizes = np.maximum(sizes, 0.02 * np.median(sizes))
        self.noise = replace(self.noise, drive=sizes[0], floors=sizes[1:], lines=np.sqrt(level) / middle)

    def _normal_equations(self) -> tuple[Floats, Floats]:
        """Gauss-Newton. Each parameter moves the floors by one spectrum times one direction, which keeps it cheap."""
        parameters, noise, count = self.parameters, self.noise, self.count
        floors, correction, transfer = self._residuals(parameters)
        drive = (self.spectra.drive + noise.drive * correction)[:, None]
        terms, slopes = self._terms(parameters.poles)
        terms[..., :2] *= drive[..., None]
        parts = terms * parameters.amplitudes
        modal = parts.sum(axis=2)
        by_pole = -slopes * modal[..., None]
        by_pole[..., 0] -= 2 * parts[..., 0] + parts[..., 1] + parts[..., 3]
        tied = np.concatenate([by_pole, terms], axis=2).reshape(len(terms), -1)
        spectra = np.hstack([tied, modal, self._forced * drive, self._free]) / noise.lines[:, None]
        channels, own = parameters.rows.shape
        which = np.append(np.arange(6 * count), np.tile(6 * count + np.arange(own), channels))
        shapes = parameters.rows[:, :count].T
        directions = np.vstack([np.repeat(shapes, 6, axis=0), np.repeat(np.eye(channels), own, axis=0)]) / noise.floors
        along = transfer.conj() / np.sqrt(1 + squared(transfer).sum(axis=1, keepdims=True))
        absorbed, stacked = _real(spectra[:, which] * (along @ directions.T)), _real(spectra)
        normal = (stacked.T @ stacked)[np.ix_(which, which)] * (directions @ directions.T) - absorbed.T @ absorbed
        gradient = ((stacked.T @ _real(floors / noise.lines[:, None]))[which] * directions).sum(axis=1)
        # A shape and its amplitudes share one scale; holding the shape's length fixes it.
        for mode, shape in enumerate(shapes):
            at = np.ix_(*[6 * count + mode + own * np.arange(channels)] * 2)
            normal[at] += np.trace(normal[at]) * np.outer(shape, shape)
        return 2 * normal, 2 * gradient


def _real(values: Complexes | Floats) -> Floats:
    return np.concatenate([values.real, values.imag])
