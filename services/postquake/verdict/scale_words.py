"""How each rule that grades puts its result. For a story that is a phrase that can follow "Story 3 in x: "."""

from postquake.messages import Amount, Message
from postquake.verdict.grading import Grading
from postquake.verdict.rule import Details
from postquake.verdict.tags import Tag

# From this probability, a member is said to be damaged with no "may".
_NEARLY_SURE = 0.9


def drift(graded: Grading, details: Details) -> Message:
    seen, limit = Amount(graded.value, "%"), Amount(graded.limit, "%")
    if graded.tag == Tag.GREEN:
        return Message("grade.drift.within", drift=seen, limit=limit)
    if graded.tag == Tag.UNKNOWN:
        return Message("grade.drift.may-reach", drift=seen, high=Amount(graded.high, "%"), limit=limit)
    return Message("grade.drift.reaches", drift=seen, tag=graded.tag.word, limit=limit)


def residual_drift(graded: Grading, details: Details) -> Message:
    seen, limit, tag = Amount(graded.value, "%"), Amount(graded.limit, "%"), graded.limit_tag.word
    if graded.tag == Tag.GREEN:
        return Message("grade.residual-drift.within", drift=seen, tag=tag, limit=limit)
    if graded.tag == Tag.UNKNOWN:
        return Message(
            "grade.residual-drift.may-reach", drift=seen, high=Amount(graded.high, "%"), tag=tag, limit=limit
        )
    return Message("grade.residual-drift.reaches", drift=seen, tag=tag, limit=limit)


def frequency_loss(graded: Grading, details: Details) -> Message:
    """Whole sentences. `reference` names what the frequency is set against; `old` and `new` are in Hz."""
    drop, limit, old, new = Amount(graded.value, "%"), Amount(graded.limit, "%"), details["old"], details["new"]
    if graded.tag == Tag.GREEN:
        return Message("grade.frequency-loss.within", old=old, new=new, limit=limit)
    if graded.tag == Tag.UNKNOWN:
        return Message("grade.frequency-loss.may-reach", old=old, new=new, high=Amount(graded.high, "%"), limit=limit)
    return Message(f"grade.frequency-loss.{details['reference']}", old=old, new=new, drop=drop)


def isolators(graded: Grading, details: Details) -> Message:
    moved, capacity = Amount(graded.value, "mm"), Amount(graded.limit, "mm")
    if graded.tag == Tag.GREEN:
        return Message("grade.isolators.within", moved=moved, capacity=capacity)
    if graded.limit_tag == Tag.UNKNOWN:
        return Message("grade.isolators.no-capacity", moved=moved)
    if graded.tag == Tag.UNKNOWN:
        return Message("grade.isolators.close", moved=moved, capacity=capacity)
    return Message("grade.isolators.reaches", moved=moved, capacity=capacity)


def beam_damage(graded: Grading, details: Details) -> Message:
    """`this_event` is its share of the total. It is absent where some event's share is not known."""
    if graded.tag == Tag.GREEN:
        return Message("grade.beam-damage.elastic")
    if graded.tag == Tag.UNKNOWN:
        return Message("grade.beam-damage.may-have-yielded", chance=graded.chance)
    total, tag, now = graded.value, graded.tag.word, details.get("this_event")
    if now is None:
        return Message("grade.beam-damage.at-least", total=total, tag=tag)
    if now != total:
        return Message("grade.beam-damage.totals", total=total, tag=tag, now=now)
    return Message("grade.beam-damage.reaches", total=total, tag=tag)


def ductility(graded: Grading, details: Details) -> Message:
    if graded.tag == Tag.GREEN:
        return Message("grade.ductility.within", ductility=graded.value)
    if graded.tag == Tag.UNKNOWN:
        return Message("grade.ductility.may-reach", high=graded.high)
    return Message("grade.ductility.reaches", ductility=graded.value)


def yielding(graded: Grading, details: Details) -> Message:
    return Message("grade.yielding", chance=graded.value)


def member_loss(graded: Grading, details: Details) -> Message:
    """`equivalents` is how many other members the data cannot tell from the one named."""
    name, loss = details["name"], Amount(graded.value, "%")
    chance = 1 - (graded.shares or {}).get(Tag.GREEN, 0)
    if chance < _NEARLY_SURE:
        return Message("grade.member-loss.likely", member=name, loss=loss, chance=chance)
    if details["equivalents"]:
        return Message("grade.member-loss.or-equivalent", member=name, loss=loss)
    return Message("grade.member-loss.reaches", member=name, loss=loss)


def fracture(graded: Grading, details: Details) -> Message:
    left = Amount(1 - graded.value, "%")
    return Message("grade.fracture.reaches", end=details["end"], member=details["name"], left=left)
