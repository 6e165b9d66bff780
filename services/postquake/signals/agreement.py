"""The checks that set one direction's floors against one another."""

import math
from collections.abc import Sequence
from itertools import pairwise

from postquake.buildings import Building
from postquake.buildings.building import Structure
from postquake.messages import Message
from postquake.signals.comparison import band_tops, correlations, kinship, likeness
from postquake.signals.corrections import correct
from postquake.signals.envelope import EARTHQUAKE_BURST, NOISE_BURST, burst, sudden_silence
from postquake.signals.findings import Action, Check, Finding, any_failure, doubt, failure
from postquake.signals.pairs import SURE, Pairs, Probe, best_gain
from postquake.signals.vote import vote

# Unrelated earthquake records reach a `kinship` of 12 once in a hundred pairs.
_LEAST_KINSHIP = 13.0
# They reach this `likeness` once in twenty.
_SURE_LIKENESS = 0.83
# Three standard deviations of the correlation between two noises in the narrowest band.
_OPPOSED = -0.65


def cross_check(probes: Sequence[Probe], dt: float, building: Building) -> None:
    """Adds to the findings of the probes, and corrects those that are clearly reversed or late.

    Args:
        probes: One direction's, ascending by level. The building must be moved by the ground or the wind.
        dt: Their time step, in seconds.
        building: For its heights and its isolators.
    """
    bursts = {probe: burst(probe.values, dt) for probe in probes}
    earthquake = max(bursts.values()) > EARTHQUAKE_BURST
    _find_dead(probes, bursts, earthquake)
    pairs = Pairs(_sound(probes), dt, building, earthquake)
    _find_silenced(_sound(probes), pairs)
    correct(_sound(probes), pairs)
    vote(_sound(probes), pairs)
    if earthquake:
        _find_doubts(_sound(probes), probes, pairs)
        _find_skewed(_sound(probes), pairs)


def _sound(probes: Sequence[Probe]) -> list[Probe]:
    return [probe for probe in probes if not any_failure(probe.findings)]


def _find_dead(probes: Sequence[Probe], bursts: dict[Probe, float], earthquake: bool) -> None:
    for probe in probes:
        # In wind, the base of a sound building records only noise.
        if bursts[probe] > NOISE_BURST or not (earthquake or probe.level):
            continue
        others = sorted((p for p in probes if p is not probe), key=lambda p: abs(p.level - probe.level))[:3]
        if any(likeness(probe.values, other.values) > 0.7 for other in others):
            continue
        if earthquake or any(likeness(one.values, other.values) > 0.9 for one, other in pairwise(others)):
            probe.report(failure(Check.DEAD, Message("channel.only-noise")))


def _find_silenced(probes: list[Probe], pairs: Pairs) -> None:
    silent = {probe: time for probe in probes if (time := sudden_silence(probe.values, pairs.dt)) is not None}
    for probe, time in silent.items():
        seen = Message("channel.falls-silent", time=time)
        if len(silent) == len(probes):
            probe.report(doubt(Check.CUT_OFF, seen))
        elif probe.level or not any(fit.coherence > 0.99 for fit in pairs.fits(*probes[:2])):
            # A shake table does stop at once, and then the floor above bears it out.
            probe.report(failure(Check.DEAD, seen))


def _find_doubts(sound: list[Probe], listed: Sequence[Probe], pairs: Pairs) -> None:
    for upper in sound:
        if not (below := [probe for probe in sound if probe.level < upper.level]):
            continue
        # On a floor that twists, a sensor moves most like the one that stands under it.
        lower = min(below, key=lambda p: (-p.level, math.dist(p.position or (0, 0), upper.position or (0, 0))))
        alone = sum(probe.level in (lower.level, upper.level) for probe in listed) == 2
        if finding := _doubt(lower, upper, alone, pairs):
            upper.report(finding)


def _doubt(lower: Probe, upper: Probe, alone: bool, pairs: Pairs) -> Finding | None:
    fits = pairs.fits(lower, upper)
    if alone and fits and fits[-1].bend.real < -0.03 - SURE * fits[-1].bend_error:
        return doubt(Check.ORDER, Message("channel.levels-swapped", level=lower.level))
    if _same_place(lower, upper, pairs):
        return doubt(Check.DUPLICATE, Message("channel.same-floor", level=lower.level))
    if pairs.confirmed(lower, upper):
        return None
    if _opposed(lower, upper, pairs):
        return doubt(Check.POLARITY, Message("channel.may-be-reversed", level=lower.level))
    if _unrelated(lower, upper, pairs):
        return doubt(Check.AGREEMENT, Message("channel.unrelated", level=lower.level))
    seen = Message("channel.too-little-slow-motion", level=lower.level)
    return Finding(Check.AGREEMENT, Action.KEPT, seen, Message("channel.done.taken-on-trust"), on_trust=True)


def _opposed(lower: Probe, upper: Probe, pairs: Pairs) -> bool:
    """Whether the slowest motions run against each other, though too roughly for a fit."""
    below, above = pairs.spectrum(lower), pairs.spectrum(upper)
    tops = band_tops(below)
    slowest = [top for top in tops if top < pairs.below_modes_hz] or tops[:1]
    together = correlations(below, above, slowest)
    return bool(together) and min(together) < _OPPOSED and min(together) + 2 * max(together) < 0


def _unrelated(lower: Probe, upper: Probe, pairs: Pairs) -> bool:
    """At every frequency, or in all the bands below any first mode in which other floors do move as one."""
    together = correlations(pairs.spectrum(lower), pairs.spectrum(upper), pairs.slow_bands())
    # Working isolators lag the ground by up to a quarter of a cycle even there.
    if together and max(together) < (0.0 if pairs.spans_isolators(lower, upper) else 0.5):
        return True
    if pairs.fits(lower, upper) or likeness(lower.values, upper.values) >= _SURE_LIKENESS:
        return False
    return kinship(lower.values, upper.values, pairs.dt) < _LEAST_KINSHIP


def _same_place(lower: Probe, upper: Probe, pairs: Pairs) -> bool:
    if pairs.building.structure == Structure.BASE_ISOLATED:
        return False
    # The least by which two levels differ in a shear beam's first mode, which is at the top.
    least = 1 - math.cos(math.pi / 2 * (upper.level - lower.level) / len(pairs.building.stories))
    difference = upper.values - lower.values
    return bool(difference.std() < 0.3 * least * upper.values.std()) and burst(difference, pairs.dt) < NOISE_BURST


def _find_skewed(probes: list[Probe], pairs: Pairs) -> None:
    """Of two neighbours that point apart, the note goes to the one that no other neighbour bears out."""
    fitted = {pair: best_gain(pairs.fits(*pair)).skew for pair in pairwise(probes) if pairs.confirmed(*pair)}
    straight = {probe for pair, skew in fitted.items() if not skew for probe in pair}
    for (lower, upper), skew in fitted.items():
        probe, other = (lower, upper) if upper in straight else (upper, lower)
        if skew and all(finding.check != Check.ORIENTATION for finding in probe.findings):
            seen = Message("channel.skewed", angle=math.degrees(math.atan(abs(skew))), level=other.level)
            probe.report(Finding(Check.ORIENTATION, Action.KEPT, seen, Message("channel.done.nearest-axis")))
