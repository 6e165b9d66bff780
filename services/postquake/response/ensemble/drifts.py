"""Shares each span's measured drift out among its stories, as the structures of the ensemble do."""

import numpy as np

from postquake.arrays import Floats
from postquake.response.drift import DRAWS, Design, DriftMethod, Estimate, StoryDrift, scatter
from postquake.response.ensemble.posterior import Ensemble
from postquake.response.measured.pair import Span
from postquake.response.measured.spans import Measured

# No structure of the ensemble is the real one. A story's share errs by this much besides their spread, as a
# logarithm: always, times their misfit, and once they have yielded far. benchmarks/field sets all three.
_LEAST_ERROR, _MISFIT_ERROR, _YIELDING_ERROR = 0.07, 0.25, 0.1
# The structures miss this share of a regular building's span.
_USUALLY_UNEXPLAINED = 0.08
# The more that they miss besides, the likelier it is to be in one story, up to this chance.
_MOST_IN_ONE_STORY = 0.25
# Of the permanent drift, as a share of the plastic drift.
_RESIDUAL_ERROR = 0.12
# Cracks that do not close leave up to this share of the peak drift, though nothing has yielded.
_LEFT_BY_CRACKS = 0.1


def ensemble_drifts(ensemble: Ensemble, measured: Measured, design: Design, shear: Floats) -> dict[int, StoryDrift]:
    """The stories that lack a sensor above or below, by their index. `shear` has a row for each story."""
    found: dict[int, StoryDrift] = {}
    for at, span in enumerate(measured.spans):
        last = len(design.heights) if span is measured.spans[-1] else span.upper
        alone = span.upper - span.lower == 1
        if stories := range(span.upper if alone else span.lower, last):
            found |= _SharedSpan(ensemble, at, span, design, measured.motions.dt).stories(stories, shear)
    return found


class _SharedSpan:
    """Arrays have a row per draw and a column per story of the building."""

    def __init__(self, ensemble: Ensemble, at: int, span: Span, design: Design, dt: float) -> None:
        self.ensemble, self.span, self.design, self.dt = ensemble, span, design, dt
        shaken, count = ensemble.shaken, len(design.heights)
        self.random = np.random.default_rng(span.lower)
        pick = np.arange(DRAWS) * len(shaken.peak) // DRAWS
        self.scale = (span.peak.draws / shaken.span_peak[pick, at])[:, None]
        self.work, ductility = shaken.work[pick], shaken.ductility[pick] * self.scale
        walls = ensemble.structures.walls[pick]
        # A wall's stories all turn with its hinge, whose plastic turn is small beside the rest until far past yield.
        ductility = np.where(walls, np.sqrt(np.maximum.accumulate(ductility, axis=1)), ductility)
        self.plastic = np.maximum(1 - 1 / ductility, 0)
        yielded = np.median(self.plastic[:, span.stories].max(axis=1))
        error = np.linalg.norm([_LEAST_ERROR, _MISFIT_ERROR * ensemble.misfit[at], _YIELDING_ERROR * yielded])
        self.modelled = shaken.peak[pick] * self.scale
        self.errors = error * self.random.permuted(scatter(self.random, count), axis=1).T
        if design.isolation_story:
            # They take nearly all of their span's drift, so its error is the error of the little that is left.
            isolators = self.modelled[:, design.isolation_story - 1]
            self.errors[:, design.isolation_story - 1] *= np.abs(1 - isolators / span.peak.draws).clip(0.2, 1)
        self.peak = self.modelled * np.exp(self.errors)
        self.hidden = self._hidden(shaken.unexplained[pick, at])
        self.peak += self.hidden

    def _hidden(self, unexplained: Floats) -> Floats:
        """What the structures miss of the span's drift may be one story's, in a way that none of them yields."""
        span, isolators, hidden = self.span, self.design.isolation_story or 0, np.zeros(self.peak.shape)
        share = np.maximum(unexplained / span.peak.value - _USUALLY_UNEXPLAINED, 0)
        in_one_story = self.random.random(DRAWS) < np.minimum(share, _MOST_IN_ONE_STORY)
        holder = self.random.integers(span.lower, span.upper, DRAWS)
        if span.lower < isolators <= span.upper:
            holder[:] = isolators - 1
        hidden[np.arange(DRAWS), holder] = in_one_story * share * span.peak.value * self.random.uniform(0.5, 1.5, DRAWS)
        return hidden

    def stories(self, stories: range, shear: Floats) -> dict[int, StoryDrift]:
        design, values = self.design, np.median(self.modelled, axis=0)
        rivals = [index for index in stories if index + 1 != design.isolation_story]
        worst = {}
        if rivals:
            # Where the damage may be in any of several stories, each one's median misses it. The likeliest gets it.
            ratios = self.modelled[:, rivals] / design.heights[rivals]
            likeliest = rivals[int((ratios == ratios.max(axis=1, keepdims=True)).sum(axis=0).argmax())]
            values[likeliest] = np.median(ratios.max(axis=1)) * design.heights[likeliest]
            ratios += self.hidden[:, rivals] / design.heights[rivals]
            hardest = np.array(rivals)[ratios.argmax(axis=1)]
            worst[likeliest] = self.peak[np.arange(DRAWS), hardest] / design.heights[hardest]
        residuals, found = self._residuals(), {}
        for index in stories:
            residual = Estimate(float(np.median(residuals[:, index])), residuals[:, index])
            work = self.work[:, index] * (self.scale[:, 0] * np.exp(self.errors[:, index])) ** 2
            work = np.maximum(work, 0) * (self.plastic[:, index] > 0) if design.has_mass else np.nan * work
            energy = Estimate(float(np.median(work)), work)
            found[index] = StoryDrift(
                DriftMethod.ENSEMBLE,
                self._history(index, residual.value),
                shear[index],
                Estimate(float(values[index]), self.peak[:, index]),
                residual,
                energy,
                energy,
                worst_in_span=worst[index] * design.heights[index] if index in worst else None,
            )
        return found

    def _residuals(self) -> Floats:
        """The span's lean, shared by plastic drift. No story keeps more than that."""
        kept = self.peak * np.maximum(self.plastic, _LEFT_BY_CRACKS)
        if self.design.bends:
            kept = self.peak
        shares = kept / kept[:, self.span.stories].sum(axis=1, keepdims=True)
        noise = self.random.permuted(scatter(self.random, kept.shape[1]), axis=1).T
        lean = self.span.residual.draws[:, None] * shares + _RESIDUAL_ERROR * self.peak * self.plastic * noise
        return np.asarray(np.clip(lean, -kept, kept))

    def _history(self, index: int, residual: float) -> Floats:
        """The story's share of the span's history, and what the ensemble's mean does otherwise while it is shaken."""
        mean, times = self.ensemble.shaken.mean_drift, self.ensemble.times
        whole = mean[self.span.stories].sum(axis=0)
        share = np.diff(mean[index]) @ np.diff(whole) / (np.diff(whole) @ np.diff(whole))
        clock = np.arange(len(self.span.drift)) * self.dt
        settled = residual - share * self.span.residual.value
        knots = np.append(times, times[-1] + 0.1 * np.ptp(times))
        return np.asarray(
            share * self.span.drift + np.interp(clock, knots, [*(mean[index] - share * whole), settled], 0)
        )
