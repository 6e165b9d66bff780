"""What a check of the channels saw, and what was done about it."""

from dataclasses import dataclass
from enum import StrEnum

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


def failure(check: Check, seen: str, leaves_doubt: bool = False) -> Finding:
    return Finding(check, Action.LEFT_OUT, seen, Message("channel.done.left-out"), leaves_doubt)


def doubt(check: Check, seen: str) -> Finding:
    """For data that may be sound and may show damage, but cannot show that there is none."""
    return Finding(check, Action.KEPT, seen, Message("channel.done.used-in-doubt"), leaves_doubt=True)


def any_failure(findings: list[Finding] | tuple[Finding, ...]) -> bool:
    return any(finding.action == Action.LEFT_OUT for finding in findings)
