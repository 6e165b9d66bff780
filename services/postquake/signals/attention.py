"""What to do about a sensor before the next earthquake."""

from collections.abc import Sequence

from postquake.messages import Message
from postquake.signals.findings import Action, Check, Finding


def advice(findings: Sequence[Finding]) -> dict[Check, Message]:
    """What to do about each fault among one sensor's findings. Nothing for a sound sensor or an overruled check."""
    return {each.check: Message(f"attention.{each.check}") for each in findings if _is_fault(each)}


def _is_fault(finding: Finding) -> bool:
    return not (finding.overruled or finding.on_trust or finding.action == Action.ADJUSTED)
