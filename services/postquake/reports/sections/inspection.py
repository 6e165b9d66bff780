"""Where an inspector should look first."""

from collections.abc import Iterator

from postquake.assessment import Result
from postquake.assessment.result.base import Grade
from postquake.assessment.result.document import DirectionResult, StoryRow
from postquake.damage.connections.findings import Status
from postquake.messages import Listing, Message
from postquake.reports import terms
from postquake.reports.blocks import Block, Paragraph, Table
from postquake.reports.sections import standing
from postquake.reports.words import DASH, whole
from postquake.verdict.tags import Tag, worst

_MOST_STORIES, _MOST_MEMBERS = 5, 4
_LOOK_AT = {
    "drift": Message("report.inspection.joints-walls-columns"),
    "residual-drift": Message("report.inspection.joints-walls-columns"),
    "beam-damage": Message("report.inspection.flanges-and-welds"),
    "ductility": Message("report.inspection.beam-ends-and-braces"),
    "yielding": Message("report.inspection.joints-walls-columns"),
    "isolators": Message("report.inspection.isolators-and-moat"),
    "members": Message("report.inspection.beams-and-columns"),
    "connections": Message("report.inspection.flanges-and-welds"),
    "torsion": Message("report.inspection.edge-frames"),
}


def blocks(result: Result) -> Iterator[Block]:
    graded = [(grade, axis, row) for axis, found in result.directions.items() for grade, row in _to_inspect(found)]
    graded.sort(key=lambda entry: entry[0].weight, reverse=True)
    places: list[tuple[Tag, list[str]]] = [
        (
            worst([row.tag, grade.tag]),
            [whole(row.story), axis, worst([row.tag, grade.tag]), _target(result.directions[axis], row, grade)],
        )
        for grade, axis, row in graded
    ]
    earlier = [
        (story, tag)
        for story, (tag, now) in enumerate(zip(standing.carried(result), result.story_tags, strict=True), 1)
        if tag.rank > now.rank
    ]
    places += [(tag, [whole(story), DASH, tag, Message("report.inspection.earlier-damage")]) for story, tag in earlier]
    if not places:
        yield Paragraph(
            Message("report.inspection.none-needed")
            if result.standing_tag == Tag.GREEN
            else Message("report.inspection.whole-building")
        )
        return
    rows = [row for _, row in sorted(places, key=lambda place: -place[0].rank)[:_MOST_STORIES]]
    yield Table(
        [Message("heading.story"), Message("heading.direction"), Message("heading.tag"), Message("heading.look-at")],
        rows,
    )
    not_green = sum(row.tag != Tag.GREEN for found in result.directions.values() for row in found.stories)
    if not_green + len(earlier) > len(rows):
        yield Paragraph(Message("report.inspection.other-stories"), small=True)


def _to_inspect(found: DirectionResult) -> list[tuple[Grade, StoryRow]]:
    """The stories that are not green. What a story drifted by turning with a wall is laid at the wall's hinge."""
    hinge = next((row for row in found.stories if row.wall == "hinge"), None)
    worst_of: dict[int, Grade] = {}
    for row in found.stories:
        for grade in (grade for grade in row.grades if grade.tag != Tag.GREEN):
            turned = row.wall == "turned" and grade.basis not in ("members", "connections")
            story = hinge.story if hinge and turned else row.story
            worst_of[story] = max(worst_of.get(story, grade), grade, key=lambda each: each.weight)
    return [(grade, found.stories[story - 1]) for story, grade in worst_of.items()]


def _target(found: DirectionResult, row: StoryRow, grade: Grade) -> str:
    here = {member.member for member in found.frame.members if member.story == row.story} if found.frame else set()
    ends = [end for status in (Status.FRACTURED, Status.SUSPECT) for end in found.connections if end.status == status]
    named: list[str] = [
        Message("report.inspection.member-end", member=end.member, end=terms.member_end(end.end))
        for end in ends
        if end.story == row.story
    ]
    damaged = (name for member in found.members or [] for name in (member.member, *member.equivalent))
    named += [name for name in dict.fromkeys(damaged) if name in here]
    if len(named) > _MOST_MEMBERS:
        named[_MOST_MEMBERS:] = [Message("report.inspection.and-more", more=len(named) - _MOST_MEMBERS)]
    if row.wall == "hinge" and not named:
        return Message("report.inspection.wall-hinge")
    unseen = grade.basis == "drift" and row.peak_drift_ratio is None
    return (
        Listing(named, "; ") or (not unseen and _LOOK_AT.get(grade.basis)) or Message("report.inspection.whole-story")
    )
