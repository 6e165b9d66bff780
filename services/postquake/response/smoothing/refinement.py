"""Lets a story's fitted law refine what its sensors show, as far as the law fits."""

from dataclasses import replace

import numpy as np

from postquake.arrays import Floats
from postquake.response.drift import DriftMethod, Estimate, StoryDrift, scatter

# For a misfit of 1, a law errs by these shares of the peak drift: in the peak, and in the lean.
# benchmarks/field sets them.
_PEAK_ERROR, _LEAN_ERROR = 0.35, 0.7
# A law may add a permanent drift that the sensors cannot see. If it takes this many standard deviations away from
# what they do see, it contradicts them, and they are believed.
_CONTRADICTS = 3.5
# Of one sensor's calibration, which both estimates share.
_SCALE_ERROR = 0.015


def refined(measured: StoryDrift, fitted: StoryDrift, misfit: float, index: int) -> StoryDrift:
    """Weighs the two by their variances. Where they disagree, the interval widens to take that in.

    Args:
        measured: From the sensors alone.
        fitted: From the law, whose energies are kept.
        misfit: The share of the drift that the law does not explain.
        index: The story's, as a seed.
    """
    random, law_error = np.random.default_rng([index, 1]), misfit * fitted.peak.value
    size, side, scale = random.permuted(scatter(random, 3), axis=1)
    peak, weight = _weighed(measured.peak, fitted.peak, _PEAK_ERROR * law_error, size)
    residual = _weighed(measured.residual, fitted.residual, _LEAN_ERROR * law_error, side)[0]
    if measured.peak.value - fitted.peak.value > _CONTRADICTS * np.hypot(
        measured.peak.deviation, fitted.peak.deviation
    ):
        # The law has bent the drift to suit itself, as where a story leans with those below it.
        return measured
    return replace(
        fitted,
        method=fitted.method if weight >= 0.5 or fitted.method == DriftMethod.ELASTIC else measured.method,
        drift=fitted.drift if weight >= 0.5 else measured.drift,
        peak=Estimate(peak.value, np.maximum(peak.draws, 0) * np.exp(_SCALE_ERROR * scale)),
        residual=residual,
    )


def _weighed(measured: Estimate, fitted: Estimate, law_error: float, normal: Floats) -> tuple[Estimate, float]:
    """Also the weight of `fitted`."""
    own, law = measured.deviation**2, fitted.deviation**2 + law_error**2
    weight = own / (own + law + 1e-30)
    value = weight * fitted.value + (1 - weight) * measured.value
    # Both come from one record, so together they are no surer than the better one.
    variance = min(own, law) + weight * (1 - weight) * (fitted.value - measured.value) ** 2
    better = fitted if weight >= 0.5 else measured
    added = np.sqrt(max(variance - better.deviation**2, 0))
    return Estimate(value, value + better.draws - better.value + added * normal), weight
