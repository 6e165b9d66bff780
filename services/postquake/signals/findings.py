"""What a check of the channels saw, and what was done about it."""

from dataclasses import dataclass, replace
from enum import StrEnum

from postquake.buildings.sensors import Overrule
from postquake.messages import Message


class Check(StrEnum):
    MISSING = "missing"
    DEAD = "dead"
    CLIPPING = "clipping"
    SPIKES = "spikes"
    GAPS = "gaps"
    DUPLICATE = "duplicate"
    POLARITY = "polarity"
    CLOCK = "clock"
    GAIN = "gain"
    ORDER = "order"
    AGREEMENT = "agreement"
    ORIENTATION = "orientation"
    RATE = "rate"
    CUT_OFF = "cut-off"


class Action(StrEnum):
    KEPT = "kept"
    ADJUSTED = "adjusted"
    """Brought onto the others' clock, which costs no trust."""
    REPAIRED = "repaired"
    """Mended, turned round or shifted in time."""
    LEFT_OUT = "left-out"


@dataclass(frozen=True)
class Finding:
    check: Check
    action: Action
    seen: str
    """Whole sentences, as is `done`."""
    done: str
    leaves_doubt: bool = False
    overruled: bool = False
    """An engineer set the check aside, so the data were used as recorded."""
    on_trust: bool = False
    """The check could not be made, which is no fault of the sensor."""


def failure(check: Check, seen: str, leaves_doubt: bool = False) -> Finding:
    return Finding(check, Action.LEFT_OUT, seen, Message("channel.done.left-out"), leaves_doubt)


def doubt(check: Check, seen: str) -> Finding:
    """For data that may be sound and may show damage, but cannot show that there is none."""
    return Finding(check, Action.KEPT, seen, Message("channel.done.used-in-doubt"), leaves_doubt=True)


def overrules(overrule: Overrule | None, check: Check) -> bool:
    return overrule is not None and check in overrule.checks


def after_overrule(finding: Finding, overrule: Overrule | None) -> Finding:
    """The finding, with no effect on the data or the tag if the sensor's `overrule` names its check."""
    if overrule is None or finding.check not in overrule.checks or finding.on_trust:
        return finding
    done = Message("channel.done.overruled")
    if overrule.reason:
        done = Message("channel.done.overruled-because", reason=overrule.reason)
    return replace(finding, action=Action.KEPT, done=done, leaves_doubt=False, overruled=True)


def any_failure(findings: list[Finding] | tuple[Finding, ...]) -> bool:
    return any(finding.action == Action.LEFT_OUT for finding in findings)
