"""Turns reversed channels round and shifts late clocks, where the comparison of floors leaves no doubt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from scipy.sparse import csgraph

from postquake.messages import Message
from postquake.signals.clock import shifted
from postquake.signals.comparison import Comparison
from postquake.signals.findings import Action, Check, Finding
from postquake.signals.pairs import (
    DELAY_TOLERANCE,
    MAX_GAIN_ERROR,
    PHASE_TOLERANCE,
    SURE,
    Pairs,
    Probe,
    best_delay,
    best_gain,
    delay_tolerance,
    gain_is_off,
    passage_time,
)

# Each probe is compared with this many of those below it.
_NEIGHBOURS = 3
# In m/s. Shear waves climb a frame at 100 to 300, and at half that once it has yielded.
_SLOWEST_CLIMB = 50.0
# In seconds: a quarter of a long period on isolators.
_ISOLATOR_LAG = 1.0
# A building that stays this coherent is linear, and a linear building has no lag at low frequency.
_LINEAR = 0.99


@dataclass(frozen=True)
class _Link:
    """How an upper probe differs from a lower one: by half turns, or by seconds."""

    difference: float
    error: float


def correct(probes: Sequence[Probe], pairs: Pairs) -> None:
    """Changes the values of the probes that are clearly reversed or on another clock, and adds to their findings.

    Args:
        probes: One direction's sound probes, ascending by level.
        pairs: Their comparisons.
    """
    faults = {fault.check for lower, upper in pairwise(probes) if (fault := pairs.fault(lower, upper))}
    if Check.CLOCK in faults:
        for clocks in _linked(probes, lambda lower, upper: _delay(lower, upper, pairs)):
            _shift(clocks, len(clocks) == len(probes), pairs)
    if faults:
        for turns in _linked(probes, lambda lower, upper: _half_turns(lower, upper, pairs)):
            _turn({probe: count % 2 for probe, count in turns.items()}, len(turns) == len(probes), pairs)


def may_be_lag(lower: Probe, upper: Probe, delay: float, pairs: Pairs) -> bool:
    """Whether the building could delay the upper floor so: by a wave's travel time, by yielding or on isolators."""
    elevations = pairs.building.elevations
    climb = (elevations[upper.level] - elevations[lower.level]) / _SLOWEST_CLIMB
    return bool(0 < delay < climb + _ISOLATOR_LAG * pairs.spans_isolators(lower, upper))


def _delay(lower: Probe, upper: Probe, pairs: Pairs) -> _Link | None:
    """None unless a shift would leave the two within the tolerance, and the building cannot be the cause."""
    if not (fits := pairs.fits(lower, upper)) or gain_is_off(best_gain(fits)):
        return None
    timed = best_delay(fits)
    if timed.delay_error > delay_tolerance(timed):
        return None
    # Two late loggers each get a shift of their own, however little they differ.
    tolerance = delay_tolerance(timed) if lower.file == upper.file else PHASE_TOLERANCE / timed.top
    if abs(timed.delay) < tolerance + passage_time(lower, upper) + SURE * timed.delay_error:
        return _Link(0.0, timed.delay_error)
    if not _same_in_every_band(fits, timed):
        return None
    linear = timed.coherence >= _LINEAR and not pairs.spans_isolators(lower, upper)
    if may_be_lag(lower, upper, timed.delay, pairs) and not linear:
        return None
    return _Link(timed.delay, timed.delay_error)


def _same_in_every_band(fits: list[Comparison], timed: Comparison) -> bool:
    """A clock delays every frequency alike. A filter or a yielding story does not."""
    telling = [fit for fit in fits if 2 * fit.delay_error < abs(timed.delay)]
    return len(telling) > 1 and all(
        abs(fit.delay - timed.delay) < SURE * np.hypot(fit.delay_error, timed.delay_error) for fit in telling
    )


def _half_turns(lower: Probe, upper: Probe, pairs: Pairs) -> _Link | None:
    """None unless the two agree in all but their sign, and every precise band gives one sign."""
    signs = {fit.gain < 0 for fit in pairs.fits(lower, upper) if fit.gain_error < MAX_GAIN_ERROR}
    fault = pairs.fault(lower, upper)
    if len(signs) != 1 or (fault and fault.check != Check.POLARITY):
        return None
    best = best_gain(pairs.fits(lower, upper))
    return None if best.gain < 0 and gain_is_off(best) else _Link(float(best.gain < 0), best.gain_error)


def _linked(probes: Sequence[Probe], link: Callable[[Probe, Probe], _Link | None]) -> Iterator[dict[Probe, float]]:
    """Each set of linked probes, with their differences from its lowest, summed along the most precise links."""
    differences, errors = np.zeros((2, len(probes), len(probes)))
    for low, high in combinations(range(len(probes)), 2):
        if high - low <= _NEIGHBOURS and (found := link(probes[low], probes[high])):
            differences[low, high], differences[high, low] = found.difference, -found.difference
            # Sensors that agree are linked first, so that no error of a fit can set them apart.
            errors[low, high] = (2 if found.difference else 1) + found.error
    tree = csgraph.minimum_spanning_tree(errors)
    for lowest in np.unique(csgraph.connected_components(tree)[1], return_index=True)[1]:
        order, parents = csgraph.breadth_first_order(tree, lowest, directed=False)
        totals = {lowest: 0.0}
        for at in order[1:]:
            totals[at] = totals[parents[at]] + float(differences[parents[at], at])
        yield {probes[at]: totals[at] for at in sorted(totals)}


def _majority(values: dict[Probe, float], tolerance: float) -> tuple[list[Probe], bool]:
    """The largest party of probes with one value, the lowest of equals; and whether another is as large."""
    parties = [[other for other in values if abs(values[other] - value) <= tolerance] for value in values.values()]
    largest = max(parties, key=len)
    return largest, any(len(party) == len(largest) and party[0] not in largest for party in parties)


def _shift(clocks: dict[Probe, float], all_linked: bool, pairs: Pairs) -> None:
    # Two links through a late sensor need not cancel exactly.
    right, tie = _majority(clocks, 2 * DELAY_TOLERANCE)
    if tie and not all_linked:
        return
    for probe, clock in clocks.items():
        if probe not in right and probe.may_correct(Check.CLOCK):
            nearest = min(right, key=lambda other: abs(other.level - probe.level))
            probe.delay = clock - clocks[nearest]
            probe.values = shifted(probe.values, probe.delay, pairs.dt)
            if probe.across is not None:
                probe.across = shifted(probe.across, probe.delay, pairs.dt)
            pairs.forget(probe)
            seen = Message("channel.clock-offset", delay=probe.delay, level=nearest.level)
            probe.report(Finding(Check.CLOCK, Action.REPAIRED, seen, Message("channel.done.shifted")))


def _turn(turns: dict[Probe, float], all_linked: bool, pairs: Pairs) -> None:
    right, tie = _majority(turns, 0)
    if tie and not all_linked:
        return
    # Turning the wrong party only mirrors the drift, unless torsion or rocking is added to it.
    sign_matters = tie and any(sensor.position for sensor in pairs.building.sensors)
    done = Message("channel.done.turned-on-tie") if tie else Message("channel.done.turned")
    if sign_matters:
        done = Message("channel.done.turned-in-doubt")
    for probe in turns:
        if probe not in right and probe.may_correct(Check.POLARITY):
            probe.turned, probe.values = True, -probe.values
            pairs.forget(probe)
            seen = Message("channel.reversed", level=right[0].level)
            probe.report(Finding(Check.POLARITY, Action.REPAIRED, seen, done, leaves_doubt=sign_matters))
