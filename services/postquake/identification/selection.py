"""Which candidates are modes of the structure."""

from dataclasses import replace

import numpy as np

from postquake.identification.refinement import AMPLE_EVIDENCE, Refined, Spectra, refine
from postquake.identification.stabilization import Candidate

# Log-likelihoods. A pole fitted to noise gains up to about 12, as it has some eight parameters and picks its place.
_HINT, _CLEAR, _BEYOND_DOUBT = 6, 15, 25
# A pole held by this share of the orders needs only a hint from the likelihood, which a short burst of motion dulls.
_STEADY = 0.85
# Machinery and mains hum make lines sharper than any building's mode.
_LEAST_DAMPING = 0.001
# A frequency this uncertain is of a building that did not stay linear.
_BLURRED = 0.003


def physical_modes(spectra: Spectra, candidates: list[Candidate], first: float, most_damping: float) -> list[Refined]:
    """Refines the candidates twice, the second time without those that explain nothing, and keeps the sound ones."""
    leader = max(
        (each for each in candidates if abs(np.log(each.frequency / first)) < 0.2),
        key=lambda each: each.support,
        default=None,
    )
    if leader is None:
        candidates = [*candidates, leader := _at_peak(spectra, first)]
    starts: dict[Candidate, Candidate] = {}
    for each, fit in zip(candidates, _refined(spectra, candidates), strict=True):
        twins = [other for other in candidates if _twins(each, other, first)]
        steadiest = each is max([each, *twins], key=lambda one: (one.support, one.frequency))
        # Two poles of one mode hide each other's evidence, so the steadier is tried again alone.
        if fit.evidence > (_CLEAR if twins else _HINT) and _settled(each, fit, most_damping):
            starts[each] = fit
        elif each is leader or (steadiest and (twins or each.support >= _STEADY)):
            starts[each] = each
    fits = dict(zip(starts, _refined(spectra, list(starts.values())), strict=True))
    shaken = max((fit.driven for fit in fits.values() if fit.evidence > _CLEAR), default=0) > 0.5
    lowest, needed = fits[leader], _HINT if leader.support else _CLEAR
    sound = [
        _reconciled(each, fit)
        for each, fit in fits.items()
        # The first mode has a witness of its own, the peak that set the sampling rate.
        if (each is leader and fit.evidence > needed and _LEAST_DAMPING < fit.damping < most_damping)
        or (_settled(each, fit, most_damping) and _convincing(fit, first, lowest, shaken))
    ]
    # A mode that shifts with amplitude, or couples with torsion, splits into neighbours; it is reported once.
    once = [fit for fit in sound if not any(_twins(fit, x, first) and x.height > fit.height for x in sound)]
    return sorted(once, key=lambda fit: fit.frequency)


def _at_peak(spectra: Spectra, frequency: float) -> Candidate:
    """A start for a first mode too weak for the subspace models to spend a pole on."""
    near = np.argsort(np.abs(spectra.frequency - frequency))[:5]
    rows = spectra.outputs[:, near]
    return Candidate(frequency, 0.04, np.linalg.eigh((rows @ rows.conj().T).real)[1][:, -1], support=0)


def _refined(spectra: Spectra, poles: list[Candidate]) -> list[Refined]:
    return [refine(spectra, each, [other for other in poles if other is not each]) for each in poles]


def _twins(one: Candidate, other: Candidate, first: float) -> bool:
    near = abs(one.frequency - other.frequency) < min(0.25 * min(one.frequency, other.frequency), 0.7 * first)
    return one is not other and near and float(one.shape @ other.shape) ** 2 > 0.9


def _settled(start: Candidate, fit: Refined, most_damping: float) -> bool:
    """The two estimators agree, and the damping is both known and a structure's."""
    near = abs(fit.frequency / start.frequency - 1) < 0.03 + 0.3 * start.damping
    return near and fit.damping_error < 0.6 and _LEAST_DAMPING < fit.damping < most_damping


def _convincing(fit: Refined, first: float, lowest: Refined, shaken: bool) -> bool:
    if fit.frequency < 0.7 * first:
        return fit.evidence > _BEYOND_DOUBT and 0.7 < fit.driven < 1.5
    if 2 * fit.damping * fit.frequency > 2.5 * first:
        return False  # wider than the gap between a building's modes, so a blend of several
    if fit.damping < 0.4 * lowest.damping and fit.evidence < AMPLE_EVIDENCE:
        return False  # sharp poles come cheap where the model fits badly
    # Yielding drives the higher modes, and blurs them. With several floors, a steady shape is witness enough.
    blurred = lowest.frequency_error > _BLURRED and lowest.driven > 0.05 and fit.damping > 0.7 * lowest.damping
    if blurred and len(fit.shape) > 2 and fit.support >= 0.6 and fit.evidence > _HINT:
        return 0.3 < fit.driven + fit.random < 3
    # Where the input drives the building, a peak that it does not drive is a harmonic or a floor's own rattle.
    visible = 0.25 < fit.driven < 3 if shaken else 0.5 < fit.driven + fit.random < 3
    needed = _HINT if fit.support >= _STEADY else _CLEAR if fit.support >= 0.5 else _BEYOND_DOUBT
    return visible and fit.evidence > needed


def _reconciled(start: Candidate, fit: Refined) -> Refined:
    """Where the subspace and likelihood estimates differ by more than chance, the error takes in the difference.

    For a linear building with a measured input the subspace's is the sharper, as it draws on every floor and
    frequency. So it is followed, as far as the likelihood's own error allows.
    """
    gaps = np.log([start.frequency / fit.frequency, start.damping / fit.damping])
    errors = np.array([fit.frequency_error, fit.damping_error])
    linear = fit.driven > 0.5 and fit.frequency_error < _BLURRED and start.support >= _STEADY
    frequency, damping = np.exp(np.clip(gaps, -errors, errors) * linear) * (fit.frequency, fit.damping)
    wide = np.maximum(errors, np.abs(gaps) / 3)
    return replace(
        fit, frequency=float(frequency), damping=float(damping), frequency_error=wide[0], damping_error=wide[1]
    )
