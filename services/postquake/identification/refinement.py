"""One mode's maximum-likelihood fit, in the band around it.

The floors are combined by the mode's shape into one spectrum, y = sum(H u) + transient + noise. H holds the mode,
its neighbours and a polynomial for the far modes. The noise has a flat part, from the floors' sensors, and a part
that has passed through the modes, from the base sensor's noise and from unmeasured forces. With no inputs that part
is all there is, and the fit is Whittle's.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from postquake.arrays import Complexes, Floats, Indices, squared
from postquake.identification.scoring import Trial, inverse, minimize
from postquake.identification.stabilization import Candidate

_FEWEST_BINS = 24
AMPLE_EVIDENCE = 50
"""Evidence past this is found only roughly, so no decision may ask for more."""


@dataclass(frozen=True, eq=False)
class Spectra:
    """Fourier transforms of the whole record, one row per signal."""

    frequency: Floats
    inputs: Complexes
    outputs: Complexes


@dataclass(frozen=True, eq=False)
class Refined(Candidate):
    frequency_error: float
    """Standard deviation of the logarithm; likewise for damping."""
    damping_error: float
    shape_error: float
    """Standard deviation of a term of the shape."""
    evidence: float
    """The log-likelihood that the mode adds."""
    driven: float
    """The share of the power at resonance that is this mode's answer to the inputs."""
    random: float
    """The share that is this mode's answer to what was not measured."""
    height: float
    """The mode's own RMS spectrum at resonance, to compare with its neighbours'."""


@dataclass(frozen=True, eq=False)
class _Fit(Trial):
    residual: Complexes
    """Whitened."""
    of_mean: Complexes
    """The slopes of the whitened model, by log frequency and log damping."""
    of_noise: Floats
    """The slopes of the noise's logarithm, by every parameter."""
    answer: Complexes
    """The mode's, to the inputs and the record's ends."""
    own_noise: Floats


def refine(spectra: Spectra, mode: Candidate, others: Sequence[Candidate]) -> Refined:
    """The mode refitted, with the other poles held where they are."""
    band = _Band(spectra, mode, others)
    found, fit = band.fit(with_mode=True, tolerance=0.02)
    frequency, damping = mode.frequency * float(np.exp(found[0])), float(np.exp(found[1]))
    # Misfit gathers in the strong shaking, so the errors are also summed in time (White's estimator).
    in_time = np.fft.ifft(fit.residual, norm="ortho")
    sensitivity = fit.of_noise * fit.residual
    sensitivity[:2] += 2 * fit.of_mean
    scores = (np.fft.ifft(sensitivity, norm="ortho").conj() * in_time).real.T
    covariance = inverse(fit.information)
    robust = (((scores - scores.mean(axis=0)) @ covariance) ** 2).sum(axis=0)
    errors = np.sqrt(np.maximum(covariance.diagonal(), robust)[:2] * band.small_sample)
    bunching = max(float(np.mean(np.abs(in_time) ** 4) / (2 * np.mean(squared(in_time)) ** 2)), 1)
    unit = bunching * band.small_sample
    ample = fit.cost + AMPLE_EVIDENCE * unit
    without = band.fit(with_mode=False, tolerance=lambda trial: max(0.3, 0.03 * (trial.cost - ample)))[1]
    evidence = (without.cost - fit.cost) / unit
    peak = band.nearest(frequency, damping, 3)
    power = float(squared(band.modal[peak]).sum())
    answered, random = float(squared(fit.answer[peak]).sum()) / power, float(fit.own_noise[peak].sum()) / power
    driven, random = (answered, random) if len(band.inputs) else (0.0, answered + random)
    shape, shape_error = band.shape(frequency, damping)
    shape = shape if driven > random else mode.shape
    height = band.scale * float(np.sqrt(min(driven + random, 1) * power / len(peak)))
    return Refined(
        frequency, damping, shape, mode.support, errors[0], errors[1], shape_error, evidence, driven, random, height
    )


def _receptance(hz: Floats, frequency: float, damping: float) -> Complexes:
    ratio = hz / frequency
    return np.asarray(1 / (1 - ratio**2 + 2j * damping * ratio))


class _Band:
    """The data around one mode.

    Parameters: log of frequency over the candidate's, log damping, the noise's slope, and the logs of the noise's
    parts: this mode's, each neighbour's, and the flat one.
    """

    def __init__(self, spectra: Spectra, mode: Candidate, others: Sequence[Candidate]) -> None:
        self.mode, centre, step = mode, mode.frequency, spectra.frequency[1]
        below = max((each.frequency for each in others if each.frequency < centre), default=0)
        above = min((each.frequency for each in others if each.frequency > centre), default=np.inf)
        widest, narrowest = min(max(0.25, 12 * mode.damping), 0.6) * centre, min(4 * mode.damping, 0.6) * centre
        reach = np.clip([0.6 * (centre - below), 0.6 * (above - centre)], narrowest, widest)
        reach = np.maximum(reach, (_FEWEST_BINS + 8 * max(len(spectra.inputs) - 1, 0)) / 2 * step)
        low = max(int((centre - reach[0]) / step), 1)
        bins = slice(low, max(int((centre + reach[1]) / step) + 1, low + _FEWEST_BINS))
        self.hz, self.inputs, self.outputs = spectra.frequency[bins], spectra.inputs[:, bins], spectra.outputs[:, bins]
        modal = mode.shape @ self.outputs
        self.scale = float(np.sqrt(np.mean(squared(modal))))
        self.modal: Complexes = modal / self.scale
        near = sorted(others, key=lambda each: abs(each.frequency - centre))[:3]
        near = [each for each in near if -2.5 * reach[0] < each.frequency - centre < 2.5 * reach[1]]
        self.neighbours = [_receptance(self.hz, each.frequency, each.damping) for each in near]
        self.drives = np.vstack([self.inputs, np.ones(len(self.hz))])  # the last stands for the record's two ends
        across = (self.hz - centre) / reach.max()
        columns = [row * across**power for row in self.inputs for power in range(3)]
        self.background = np.array([*columns, self.drives[-1], *(r * d for r in self.neighbours for d in self.drives)])
        self.small_sample = len(self.hz) / max(len(self.hz) - len(self.background) - len(self.drives) - 1, 1)
        # Made orthonormal once, the background is well enough conditioned for normal equations at every trial.
        self._basis = np.linalg.qr(self.background.T)[0].T.copy()
        self._colour = np.log(self.hz / centre)
        through = squared(np.reshape(self.neighbours, (-1, len(self.hz))))
        self._through = through / through.mean(axis=1, keepdims=True)

    def nearest(self, frequency: float, width: float, fewest: int) -> Indices:
        distance = np.abs(self.hz / frequency - 1)
        return np.argsort(distance)[: max(int((distance < width).sum()), fewest)]

    def fit(self, with_mode: bool, tolerance: float | Callable[[_Fit], float]) -> tuple[Floats, _Fit]:
        start = np.array([0, np.log(self.mode.damping), 0, 0, *[-2] * len(self.neighbours), -2])
        start[3:] += np.log(squared(self._evaluate(start, with_mode).residual).mean() + 1e-14)
        shift = 0.05 + self.mode.damping
        lower = np.array([-shift, np.log(1e-5), -8, *start[3:] - 14])
        upper = np.array([shift, np.log(0.7), 8, *start[3:] + 10])
        return minimize(lambda at: self._evaluate(at, with_mode), start, lower, upper, tolerance=tolerance)

    def _evaluate(self, at: Floats, with_mode: bool) -> _Fit:
        count, sizes, tilt = len(self.hz), np.exp(at[3:]), np.exp(at[2] * self._colour)
        of_noise, columns = np.zeros((len(at), count)), self._basis
        parts = of_noise[3:]
        parts[1:-1] = sizes[1:-1, None] * self._through * tilt
        # Without the mode, the flat part takes the slope, so that a mere trend is not counted as evidence.
        parts[-1] = sizes[-1] if with_mode else sizes[-1] * tilt
        if with_mode:
            frequency, damping = self.mode.frequency * math.exp(at[0]), math.exp(at[1])
            ratio, own = self.hz / frequency, _receptance(self.hz, frequency, damping)
            slopes = np.array([1j * damping - ratio, np.full(count, -1j * damping)]) * (2 * ratio * own)  # of log(own)
            through = squared(own)
            through /= through.sum()
            parts[0] = count * sizes[0] * through * tilt
            of_noise[:2] = (slopes.real - (slopes.real @ through)[:, None]) * (2 * parts[0])
            columns = np.concatenate([own * self.drives, columns])
        noise, own_noise = parts.sum(axis=0), parts[0].copy()
        of_noise[2] = self._colour * (noise - parts[-1] if with_mode else noise)
        of_noise /= noise
        weight = 1 / np.sqrt(noise)
        columns, modal = columns * weight, self.modal * weight
        adjoint = columns.conj()
        gram = adjoint @ columns.T
        gram.flat[:: len(gram) + 1] = gram.diagonal() * (1 + 1e-13) + 1e-300
        factors = np.linalg.solve(gram, adjoint @ modal)
        residual = modal - factors @ columns
        power = squared(residual)
        descent, information = of_noise @ (power - 1), of_noise @ of_noise.T
        # The prior keeps the steps of parts that the data hardly feel within reason.
        information.flat[:: len(at) + 1] += 0.1
        of_mean, answer = np.zeros((2, 0), complex), np.zeros(0, complex)
        if with_mode:
            answer = own * (factors[: len(self.drives)] @ self.drives)
            of_mean = slopes * (answer * weight)
            of_mean -= np.linalg.solve(gram, adjoint @ of_mean.T).T @ columns
            descent[:2] += 2 * of_mean.view(float) @ residual.view(float)
            information[:2, :2] += 2 * of_mean.view(float) @ of_mean.view(float).T
        cost = float(np.log(noise).sum() + power.sum())
        return _Fit(cost, descent, information, residual, of_mean, of_noise, answer, own_noise)

    def shape(self, frequency: float, damping: float) -> tuple[Floats, float]:
        """Each floor regressed on the modal spectrum, which cancels the base's noise; and a term's error."""
        bins = self.nearest(frequency, 3 * damping, len(self.background) + 10)
        basis = np.linalg.qr(self.background[:, bins].T)[0]
        rows = np.vstack([self.modal[bins], self.outputs[:, bins]])
        rows -= rows @ basis.conj() @ basis.T
        power = squared(rows[0]).sum()
        shape = rows[1:] @ rows[0].conj() / power
        scatter = np.mean(squared(rows[1:] - np.outer(shape, rows[0]))) / (1 - basis.shape[1] / len(bins))
        size = np.linalg.norm(shape.real)
        return shape.real / size, float(np.sqrt(scatter / (2 * power)) / size)
