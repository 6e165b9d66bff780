"""The stories between two sensors whose shear is known."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from postquake.arrays import Floats, envelope
from postquake.errors import CannotDetermine
from postquake.messages import Message
from postquake.response.drift import Design, DriftMethod, Estimate, StoryDrift, crests, scatter, strong_part
from postquake.response.interpolation import level_weights
from postquake.response.published import Filtered
from postquake.response.smoothing.fit import StoryFit, fit_story
from postquake.response.smoothing.integration_error import ErrorSpline
from postquake.response.smoothing.story import StorySignals, elastic_drift
from postquake.signals import FloorMotions, displacement

# No story yields below this drift ratio, or below this share of its design yield drift.
_ELASTIC_RATIO, _ELASTIC_SHARE = 0.0015, 0.4
# Misfits of the linear law, over the peak: one that leaves no room for yielding, and one past all use.
_LINEAR, _USELESS = 0.015, 0.5
_WORST_MISFIT = 0.35
# A fit that leaves the residual drift's interval this wide, over the filtered peak, wanders with the noise.
_WIDEST_RESIDUAL = 0.9
_FEWEST_PERIODS = 6
# The fit takes its errors to be independent, and they are not. These are set so that benchmarks/drift.py covers 90 %.
_SCALE_ERROR = 0.008
_WIDER = 2.2
_VISCOUS_ERROR, _ENERGY_ERROR = 0.15, 0.02
# A story's shear is known well enough with this share of the floors above it measured.
_MEASURED_SHARE = 2 / 3
# A linear law that misses by less than this share of the peak leaves no room for much plastic drift.
_NEARLY_LINEAR = 0.1
# Below this many times the noise near the filter's corner, slow noise would pass for plastic drift.
_LEAST_SIGNAL = 2.0
# Permanent drift may double the filtered peak. A fit that goes further than this has wandered with the noise.
_FURTHEST_FROM_FILTERED = 2.5


def can_be_smoothed(motions: FloorMotions, design: Design, index: int) -> bool:
    """Whether a story, counted from 0, has a sensor above and below it and a shear that is known."""
    has_sensor = np.isin(np.arange(len(design.heights) + 1), motions.levels)
    roof_known = np.isfinite(level_weights(design.elevations, motions.levels)[-1, 0])
    return bool(
        has_sensor[index : index + 2].all() and has_sensor[index + 1 :].mean() >= _MEASURED_SHARE and roof_known
    )


class Smoother:
    def __init__(self, filtered: Filtered, design: Design, first_hz: float) -> None:
        self.filtered, self.design, self.first_hz = filtered, design, first_hz
        self.part = strong_part(envelope(filtered.drift), filtered.dt, first_hz)

    @cached_property
    def spline(self) -> ErrorSpline:
        return ErrorSpline.over(self.part.stop - self.part.start, self.filtered.dt)

    def story(self, index: int, published: StoryDrift) -> tuple[StoryDrift, float]:
        """The story by its own law, and the share of its drift that the law does not explain.

        Raises CannotDetermine if it does not behave as a spring under its shear.
        """
        filtered, signals = self.filtered, self._signals(index)
        if not signals.filtered.any() or not signals.shears[0].any():
            raise CannotDetermine(Message("response.no-motion"))
        elastic, misfit = elastic_drift(signals, filtered.corner)
        limit = np.fmin(_ELASTIC_RATIO * self.design.heights[index], _ELASTIC_SHARE * self.design.yield_drift[index])
        if misfit < _LINEAR or np.abs(signals.filtered).max() < limit:
            drift = elastic if misfit < _USELESS else signals.filtered
            return _elastic(
                published, drift, min(misfit * np.abs(drift).max(), filtered.doubt[index]), index
            ), misfit / 2
        fit = self._fit(signals)
        if not (fit.misfit < _WORST_MISFIT and fit.flexibility > 0):
            raise CannotDetermine(Message("response.no-hysteresis-fits"))
        found = self._fitted(published, fit, elastic, index)
        if np.ptp(found.residual.bounds) > _WIDEST_RESIDUAL * np.abs(signals.filtered).max():
            raise CannotDetermine(Message("response.residual-undetermined"))
        return found, fit.misfit

    def plastic_share(self, index: int) -> float:
        """Of a story's peak drift, however small that is. Raises CannotDetermine if no hysteresis can be fitted."""
        signals = self._signals(index)
        peak = np.abs(signals.filtered).max()
        if peak <= _LEAST_SIGNAL * self.filtered.doubt[index] or not signals.shears[0].any():
            raise CannotDetermine(Message("response.no-motion"))
        linear_misfit = elastic_drift(signals, self.filtered.corner)[1]
        if linear_misfit < _NEARLY_LINEAR:
            return 0.0
        fit = self._fit(signals)
        if np.abs(fit.drift).max() > _FURTHEST_FROM_FILTERED * peak:
            raise CannotDetermine(Message("response.residual-undetermined"))
        # Where hysteresis explains little that a linear law does not, the soil's damping or a flexible floor may be
        # passing for plastic drift. The share is then taken as the least that twice the misfit allows.
        convincing = fit.misfit < linear_misfit / 2
        return fit.plastic_share if convincing else max(fit.plastic_share - 2 * fit.misfit, 0.0)

    def _fit(self, signals: StorySignals) -> StoryFit:
        if (self.part.stop - self.part.start) * self.filtered.dt < max(_FEWEST_PERIODS / self.first_hz, 4):
            raise CannotDetermine(Message("response.too-short-for-hysteresis"))
        try:
            return fit_story(signals.during(self.part), self.spline)
        except np.linalg.LinAlgError:
            raise CannotDetermine(Message("response.hysteresis-undetermined")) from None

    def _signals(self, index: int) -> StorySignals:
        filtered = self.filtered
        below, above = filtered.acceleration[index : index + 2]
        if filtered.rocking is not None:
            below = below + self.design.heights[index] * filtered.rocking
        shears, known = filtered.shear, np.flatnonzero(np.isfinite(filtered.drift[:, 0]))
        beside = [at for at in (index - 1, index + 1) if 0 <= at < len(shears) and np.isfinite(shears[at, 0])]
        # A story's drift moves all the mass above it, of which this story carries what lies above both.
        masses = np.cumsum(self.design.relative_mass[::-1])[::-1][np.maximum(known, index)]
        moved = masses @ filtered.drift[known[0] : known[-1] + 1]
        return StorySignals(
            filtered.dt,
            self.first_hz,
            acceleration=above - below,
            filtered=filtered.drift[index],
            shears=shears[[index, *beside]],
            momentum=-np.gradient(moved, filtered.dt),
            carried=displacement(below, filtered.dt, min(0.05, filtered.corner)),
        )

    def _fitted(self, published: StoryDrift, fit: StoryFit, elastic: Floats, index: int) -> StoryDrift:
        random = np.random.default_rng(index)
        errors = _WIDER * fit.spread @ scatter(random, fit.spread.shape[1])
        scale, viscous, work = (scatter(random) for _ in range(3))
        scale = np.exp(_SCALE_ERROR * scale)
        size = np.abs(fit.drift)
        at = crests(fit.drift)
        peak = Estimate(float(size.max()), np.abs(fit.drift[at, None] + fit.basis.rows(at) @ errors).max(0) * scale)
        end = slice(-round(2 / (self.first_hz * self.filtered.dt)), None)
        left = float(fit.plastic[end].mean())
        residual = Estimate(left, (left + fit.basis.rows(end).mean(axis=0) @ errors) * scale)
        drift = elastic + left * (np.arange(len(elastic)) >= self.part.stop)
        drift[self.part] = fit.drift
        total = float(np.trapezoid(published.shear[self.part], fit.drift))
        stored = fit.flexibility * fit.restoring[-1] ** 2 / 2
        hysteretic = float(np.clip(np.trapezoid(fit.restoring, fit.drift) - stored, 0, np.maximum(total, 0)))
        common = fit.basis.work_of(fit.restoring) @ errors + _ENERGY_ERROR * total * work
        split = _VISCOUS_ERROR * (total - hysteretic) * viscous
        return StoryDrift(
            DriftMethod.HYSTERESIS_FIT,
            drift,
            published.shear,
            peak,
            residual,
            Estimate(float(np.maximum(total, 0)), np.maximum(total + common, 0) * scale**2),
            Estimate(hysteretic, np.maximum(hysteretic + common + split, 0) * scale**2),
            fit.plastic_share,
        )


def _elastic(published: StoryDrift, drift: Floats, doubt: float, index: int) -> StoryDrift:
    scale, noise, side = scatter(np.random.default_rng(index), 3)
    peak = float(np.abs(drift).max())
    work = published.energy
    return replace(
        published,
        method=DriftMethod.ELASTIC,
        drift=drift,
        peak=Estimate(peak, np.maximum(peak * np.exp(2 * _SCALE_ERROR * scale) + doubt / 1.645 * noise, 0)),
        residual=Estimate(0.0, doubt * side),
        hysteretic_energy=Estimate(0 * work.value, _VISCOUS_ERROR * work.value * np.maximum(side, 0)),
    )
