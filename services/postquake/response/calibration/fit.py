"""The shear model's likeliest stiffness, strength and damping, by the misfit of the sensors' spectra."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from postquake.arrays import Complexes, Floats, squared
from postquake.response.calibration.springs import Variants, shake
from postquake.signals.filters import fast_length, taper
from postquake.simulation.shear_model import shear_modes

# Standard deviations of logarithms: of the whole building, of its trend over the height, and of one story.
_WHOLE, _TREND, _STORY_STIFFNESS, _STORY_STRENGTH = 0.2, 0.04, 0.04, 0.05
# The shortest waves over the height that are fitted. The sensors say next to nothing of shorter ones.
_STIFFNESS_WAVES, _STRENGTH_WAVES = 16, 10
_COMMON = 7
_BAND = (0.25, 9)
_ROUNDS = 9
# Neighbouring frequencies share their model error, so they count as this many times fewer.
_REDUNDANCY = 5
_LEAST_MISFIT = 0.003
_TRIAL_STEPS = ((0, 1), (0, 0.5), (0, 1.7), (3, 1), (15, 1), (15, 1.7), (100, 1), (1000, 1))


@dataclass(frozen=True, eq=False)
class Prior:
    """Maps standard normal unknowns to buildings: cosine waves of stiffness and of strength, then the common ones."""

    mass: Floats
    stiffness: Floats
    strength: Floats
    strength_doubt: float = 1
    """A factor on the spread from story to story, for strengths that are assumed and not designed."""

    def variants(self, unknowns: Floats) -> Variants:
        count = len(self.mass)
        order = np.arange(count)
        waves = np.cos(np.pi * np.outer(order, order + 0.5) / count) * np.sqrt(np.where(order, 2, 1) / count)[:, None]
        stiffness_spread, strength_spread = (
            np.where(order, doubt * np.hypot(count**0.5 * _TREND / np.maximum(order, 1), story), count**0.5 * _WHOLE)
            for doubt, story in ((1.0, _STORY_STIFFNESS), (self.strength_doubt, _STORY_STRENGTH))
        )
        stiffer, stronger, common = np.split(unknowns, [count, 2 * count], axis=1)
        reach, share, hardening, first, third, tangent, bending = np.clip(common.T[..., None], -4, 4)
        return Variants(
            stiffness=self.stiffness * np.exp(stiffer * stiffness_spread @ waves),
            strength=self.strength * np.exp(stronger * strength_spread @ waves),
            early_share=1 / (1 + np.exp(-1.5 * share)),
            early_reach=np.exp(-0.5 * np.exp(np.minimum(reach, 2))),
            hardening=1 / (1 + 16 * np.exp(-0.8 * hardening)),
            first_damping=0.02 * np.exp(0.7 * first),
            third_damping=0.05 * np.exp(0.8 * third),
            tangent_share=1 / (1 + np.exp(1.5 - 2 * tangent)),
            bending=0.08 * bending,
        )


@dataclass(frozen=True, eq=False)
class Calibration:
    prior: Prior
    unknowns: Floats
    spread: Floats
    """Turns independent standard errors into errors of the unknowns."""
    misfit: float
    """Of the displacements between neighbouring sensors, over their size."""


class _Spectra:
    """Accelerations between neighbouring sensors, in the band that is fitted."""

    def __init__(self, acceleration: Floats, levels: tuple[int, ...], stories: int, dt: float, first_hz: float) -> None:
        self.ground, self.between, self.dt = acceleration[0], np.diff(acceleration, axis=0), dt
        self.watch = np.diff((np.arange(stories)[:, None] < np.array(levels)).astype(float), axis=1)
        self.window = taper(np.ones(len(self.ground)), int(1 / (first_hz * dt)))
        hz = np.fft.rfftfreq(fast_length(len(self.ground)), dt)
        self.kept = (hz > _BAND[0] * first_hz) & (hz < _BAND[1] * first_hz)
        self.hz, self.order = hz[self.kept], hz[self.kept] / first_hz
        self.measured = self.of(self.between)

    def of(self, histories: Floats) -> Complexes:
        return np.fft.rfft(histories * self.window, fast_length(len(self.ground)))[..., self.kept]

    def errors(self, prior: Prior, unknowns: Floats) -> Complexes:
        """By variant, span and frequency."""
        moved = shake(prior.mass, prior.variants(unknowns), self.ground, self.dt, self.watch).watched
        with np.errstate(all="ignore"):
            second = np.diff(np.nan_to_num(moved.astype(float), nan=1e6).clip(-1e6, 1e6), 2, axis=-1, prepend=0)
        return np.asarray(self.of(second) / (self.dt * np.sinc(self.hz * self.dt)) ** 2 - self.measured)

    def weights(self, error: Complexes) -> Floats:
        """One over the error's own smoothed spectrum. Higher modes are trusted less, however well they fit."""
        power = squared(error) + _LEAST_MISFIT * squared(self.measured) * (1 + (self.order / 3) ** 4)
        summed = np.cumsum(np.pad(power, ((0, 0), (1, 0))), axis=1)
        low, high = np.searchsorted(self.hz, [self.hz / 1.25, self.hz * 1.25])
        return np.asarray(((summed[:, high] - summed[:, low]) / (high - low) * _REDUNDANCY / 2) ** -0.5)


def calibrate(design: Prior, acceleration: Floats, levels: tuple[int, ...], dt: float, first_hz: float) -> Calibration:
    """`acceleration` has a row for each of `levels`, the first of which is the base."""
    count = len(design.mass)
    spectra = _Spectra(acceleration, levels, count, dt, first_hz)
    prior = replace(design, stiffness=design.stiffness * _stiffer(design, spectra, first_hz))
    size = 2 * count + _COMMON
    free = np.r_[: min(count, _STIFFNESS_WAVES), count : count + min(count, _STRENGTH_WAVES), 2 * count : size]
    starts = np.zeros((45, size))
    starts[:, [0, count, 2 * count]] = list(product((0.5, 0.25, 0, -0.25, -0.5), (-1, 0, 1), (-1.5, 0, 1)))
    costs = _power(spectra.errors(prior, starts) / spectra.hz) * (1 + 0.02 * (starts**2).sum(axis=1))
    unknowns = starts[costs.argmin()]
    for number in range(_ROUNDS):
        nudges = np.where(free == 0, 0.005, 0.05) * (-1) ** number
        errors = spectra.errors(prior, unknowns + np.vstack([np.zeros(size), np.eye(size)[free] * nudges[:, None]]))
        # The low modes come first: their misfit has fewer false minima.
        weights = spectra.weights(errors[0]) * (spectra.order < 4 + 3 * number)
        slopes = ((errors[1:] - errors[0]) * weights).reshape(len(free), -1) / nudges[:, None]
        precision = (slopes.conj() @ slopes.T).real + np.eye(len(free))
        gradient = (slopes.conj() @ (errors[0] * weights).ravel()).real + unknowns[free]
        trials = np.tile(unknowns, (len(_TRIAL_STEPS) + 1, 1))
        for trial, (caution, length) in zip(trials[1:], _TRIAL_STEPS, strict=True):
            change = length * np.linalg.solve(precision + caution * np.eye(len(free)), gradient)
            trial[free] -= change / max(1, np.abs(change).max() / 2)
        errors = spectra.errors(prior, trials)
        costs = _power(errors * weights) + (trials**2).sum(axis=1)
        unknowns = trials[costs.argmin()]
        if number >= 2 and costs[0] - costs.min() < 2:
            break
    spread = np.eye(size)
    spread[np.ix_(free, free)] = np.linalg.inv(np.linalg.cholesky(precision)).T
    # Below half the first frequency the record may be mostly noise.
    to_displacement = (spectra.order > 0.5) / spectra.hz**2
    misfit = np.sqrt(_power(errors[costs.argmin()] * to_displacement) / _power(spectra.measured * to_displacement))
    return Calibration(prior, unknowns, spread, float(misfit))


def _stiffer(design: Prior, spectra: _Spectra, first_hz: float) -> float:
    """The factor on the design stiffness that best fits the opening of the record, before anything yields."""
    hz, shapes = shear_modes(design.mass, design.stiffness)
    omega = 2 * np.pi * hz
    functions = (spectra.watch.T @ np.diff(shapes, axis=0, prepend=0) * (design.mass @ shapes))[:, :6]
    energy = np.cumsum((spectra.between**2).sum(axis=0))
    # An exponential window keeps the opening, and shifts the transfer function by its rate.
    rate = 2 / max(int(np.searchsorted(energy, 0.15 * energy[-1])) * spectra.dt, 2 / first_hz)
    fade = np.exp(-rate * spectra.dt * np.arange(len(energy)))
    measured, ground = spectra.of(spectra.between * fade), spectra.of(spectra.ground * fade)
    s = 2j * np.pi * spectra.hz + rate
    scales = np.geomspace(0.65, 1.55, 60) * 2 * np.pi * first_hz / omega[0]
    poles = scales[:, None, None] * omega[:6, None]
    errors = measured + functions @ (s**2 / (s**2 + 0.06 * poles * s + poles**2)) * ground
    return float(scales[_power(errors / spectra.hz).argmin()] ** 2)


def _power(spectra: Complexes) -> Floats:
    return np.asarray(squared(spectra).sum(axis=(-2, -1)))
