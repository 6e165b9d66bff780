"""Which of the sensors that disagree are at fault: the smaller party."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from postquake.messages import Message
from postquake.signals.comparison import Comparison
from postquake.signals.corrections import may_be_lag
from postquake.signals.findings import Action, Check, Finding, doubt, failure
from postquake.signals.pairs import Fault, Pairs, Probe, best_gain


@dataclass(frozen=True)
class _Dispute:
    lower: list[Probe]
    upper: list[Probe]
    fault: Fault
    may_be_lag: bool


def vote(probes: Sequence[Probe], pairs: Pairs) -> None:
    """Gathers the probes, lowest first, into parties that agree, and charges the smaller of two that do not."""
    disputes = _disputes(probes, pairs)
    beaten = [min(each.lower, each.upper, key=len) for each in disputes if len(each.lower) != len(each.upper)]
    charges: dict[Probe, Finding] = {}
    # A fault that the building cannot explain comes first.
    for dispute in sorted(disputes, key=lambda each: each.may_be_lag):
        if len(dispute.lower) == len(dispute.upper) and (dispute.lower in beaten or dispute.upper in beaten):
            continue
        for probe, finding in _judged(dispute):
            charges.setdefault(probe, finding)
    for probe, finding in charges.items():
        probe.report(finding)


def _disputes(probes: Sequence[Probe], pairs: Pairs) -> list[_Dispute]:
    parties: list[list[Probe]] = []
    disputes = []
    for probe in probes:
        nearest = sorted(parties, key=lambda party: -party[-1].level)[:3]
        against = [(party, fault) for party in nearest if (fault := pairs.fault(party[-1], probe))]
        agreeing = [
            party for party in nearest if pairs.fits(party[-1], probe) and all(party is not p for p, _ in against)
        ]
        own = min(agreeing, key=lambda party: _distance(pairs.fits(party[-1], probe)), default=[])
        if not own:
            parties.append(own)
        own.append(probe)
        for party, fault in against:
            lag = fault.check == Check.CLOCK and may_be_lag(party[-1], probe, fault.size, pairs)
            disputes.append(_Dispute(party, own, fault, lag))
    return disputes


def _distance(fits: list[Comparison]) -> float:
    """How far a pair is from moving as one."""
    best = best_gain(fits)
    return abs(best.gain - 1) + 2 * math.pi * best.top * abs(best.delay)


def _judged(dispute: _Dispute) -> list[tuple[Probe, Finding]]:
    lower, upper, fault = dispute.lower, dispute.upper, dispute.fault
    tie = len(lower) == len(upper)
    mirrored = replace(fault, size=1 / fault.size if fault.check == Check.GAIN else -fault.size)
    losers = [(upper, lower, fault)] if len(upper) <= len(lower) else []
    # In a tie on polarity or clock the lower party's own drifts still hold. In one on gain nothing does.
    if len(lower) < len(upper) or (tie and fault.check == Check.GAIN):
        losers.append((lower, upper, mirrored))
    return [
        (probe, _charge(seen, winners[0].level, tie, dispute.may_be_lag))
        for party, winners, seen in losers
        for probe in party
    ]


def _charge(fault: Fault, level: int, tie: bool, lag: bool) -> Finding:
    if lag:
        # Leaving it out would hide the damage that may be the cause.
        return doubt(Check.CLOCK, Message("channel.clock-or-lag", delay=fault.size, level=level))
    if fault.check == Check.GAIN:
        seen = Message("channel.wrong-gain", ratio=fault.size, level=level)
    elif fault.check == Check.CLOCK:
        seen = Message("channel.clock-offset", delay=fault.size, level=level)
    else:
        seen = Message("channel.reversed", level=level)
    if tie:
        done = Message("channel.done.left-out-on-tie")
        return Finding(fault.check, Action.LEFT_OUT, seen, done, leaves_doubt=True)
    # Should the majority be the ones in error, every drift is too small.
    return failure(fault.check, seen, leaves_doubt=fault.check == Check.GAIN and abs(fault.size) > 1)
