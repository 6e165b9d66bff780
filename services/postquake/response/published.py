"""Hasegawa's story drifts: filtered integration, and the residual drift of his steps (a) to (e)."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from postquake.arrays import Floats, peaks
from postquake.errors import CannotDetermine
from postquake.response.drift import Design, DriftMethod, Estimate, StoryDrift, scatter, story_shears
from postquake.response.interpolation import level_weights, participation_weights, weights_on_isolators
from postquake.signals import FloorMotions, displacement
from postquake.signals.filters import fast_length, highpass_gain

# Standard deviations of a logarithm. benchmarks/drift.py shows what they cover.
_SENSOR_ERROR = 0.03
_PARTICIPATION_ERROR = 0.12
# Between two sensors, one soft story may take twice its smooth share.
_SPLINE_ERROR = 0.42
_YIELDING_ERROR = 0.2
_ENERGY_ERROR = 0.3
_USUAL_YIELD_RATIO = 0.005


@dataclass(frozen=True, eq=False)
class Filtered:
    """Step (a) for every story: rows hold NaN where the sensors cannot tell."""

    dt: float
    corner: float
    acceleration: Floats = field(repr=False)
    """Absolute, of levels 0 to the roof."""
    shear: Floats = field(repr=False)
    """For equal masses, if the building file gives none."""
    drift: Floats = field(repr=False)
    doubt: Floats
    """Each story's peak in the octave around the corner, which may be noise that was kept or drift that was lost."""
    error: Floats
    """Each story's relative error from its sensors, or from having none."""
    rocking: Floats | None = field(default=None, repr=False)
    """The base's angular acceleration, which `drift` is without."""


def filter_drifts(motions: FloorMotions, design: Design, corner: float) -> Filtered:
    weights, between = level_weights(design.elevations, motions.levels), _SPLINE_ERROR
    if design.isolation_story:
        weights = weights_on_isolators(design.elevations, motions.levels, design.isolation_story)
    if len(motions.levels) < len(weights) and np.isfinite(design.stiffness).all():
        with suppress(CannotDetermine):
            # The model does not extend the sensors' reach: what the spline leaves unknown stays so.
            weights = participation_weights(design.relative_mass, design.stiffness, motions.levels) + 0 * weights
            between = _PARTICIPATION_ERROR if len(motions.levels) > 2 else 2 * _PARTICIPATION_ERROR
    to_drift, base = np.diff(weights, axis=0), motions.acceleration[0]
    swaying = motions.acceleration
    if motions.rocking is not None:
        swaying = swaying - np.outer(design.elevations[list(motions.levels)], motions.rocking)
    octave = displacement(swaying, motions.dt, 0.7 * corner, base)
    octave -= displacement(swaying, motions.dt, 1.4 * corner, base)
    doubt = peaks(to_drift @ octave)
    del octave
    drift = to_drift @ displacement(swaying, motions.dt, corner, base)
    has_sensor = np.isin(np.arange(len(weights)), motions.levels)
    error = np.where(has_sensor[:-1] & has_sensor[1:], _SENSOR_ERROR, between)
    floors = motions.acceleration if has_sensor.all() else weights @ motions.acceleration
    shear = story_shears(design.relative_mass, floors[1:])
    return Filtered(motions.dt, corner, floors, shear, drift, doubt, error, motions.rocking)


def long_periods(history: Floats, dt: float, corner: float) -> Floats:
    """What the high-pass removes from a history that holds its last value, or from each row of several."""
    length = history.shape[-1]
    padded = fast_length(length + min(int(6 / (corner * dt)), 8 * length))
    gain = highpass_gain(np.fft.rfftfreq(padded, dt).astype(float), corner)
    steps = np.diff(history, prepend=history[..., :1])
    short = np.cumsum(np.fft.irfft(np.fft.rfft(steps, padded) * gain, padded), axis=-1)
    return np.asarray(history - short[..., :length] + short.mean(axis=-1, keepdims=True))


def yielding_part(drift: Floats, shear: Floats, strength: float) -> Floats:
    """Steps (b) and (c): the drift while the inertia force is past 2/3 of the strength, joined end to end."""
    past = np.abs(shear[1:] + shear[:-1]) / 2 >= 2 / 3 * strength
    return np.concatenate([[0.0], np.cumsum(np.diff(drift) * past)])


def published_drifts(filtered: Filtered, design: Design) -> list[StoryDrift]:
    shears = filtered.shear if design.has_mass else np.broadcast_to(np.nan, filtered.shear.shape)
    return [_story(filtered, design, index, shear) for index, shear in enumerate(shears)]


def _story(filtered: Filtered, design: Design, index: int, shear: Floats) -> StoryDrift:
    drift, strength = filtered.drift[index], design.yield_shear[index]
    method, residual = DriftMethod.FILTERED, np.nan
    if np.isfinite(drift[0] + shear[0] + strength):
        joined = yielding_part(drift, shear, strength)
        drift = drift + long_periods(joined, filtered.dt, filtered.corner)  # (d), (e)
        method, residual = DriftMethod.PUBLISHED, float(joined[-1])
    peak, energy = float(np.abs(drift).max()), max(float(np.trapezoid(shear, drift)), 0.0)
    reach = np.nan_to_num(design.yield_drift[index], nan=_USUAL_YIELD_RATIO * design.heights[index])
    yielding = _YIELDING_ERROR * np.clip(2 * peak / reach - 1.2, 0, 1)
    size, low, side, work = scatter(np.random.default_rng(index), 4)
    noise = filtered.doubt[index] / 1.645
    draws = np.maximum(peak * np.exp(np.hypot(filtered.error[index], yielding) * size) + noise * low, 0)
    residuals = residual + np.hypot(1.5 * yielding * peak, noise) * side
    energies = Estimate(energy, energy * np.exp(filtered.error[index] * 2 * size + _ENERGY_ERROR * work))
    # With no damping identified, none is taken out: D errs on the safe side.
    return StoryDrift(method, drift, shear, Estimate(peak, draws), Estimate(residual, residuals), energies, energies)
