"""Page one: the tag, why, what to do, where to look, and how far to trust it."""

from collections.abc import Iterator

from postquake.assessment import Result
from postquake.messages import Listing, Message, Stories
from postquake.reports import terms
from postquake.reports.blocks import Block, Bullets, Columns, Figures, Heading, Paragraph
from postquake.reports.drawing import width_for
from postquake.reports.figures.elevation import elevation, legend
from postquake.reports.sections import inspection, standing, trust
from postquake.verdict.tags import Tag, worst

# The characters that one list may take on page one.
_ROOM = 640


def section(result: Result) -> Iterator[Block]:
    yield Heading(result.building.name, level=1)
    yield Paragraph(Listing(_facts(result), " · "))
    yield from standing.blocks(result)
    governing, doubts = _split(result)
    held, carried = result.standing_tag != result.verdict.tag, standing.carried(result)
    yield Columns(
        [
            [
                Heading(Message("report.verdict.governing-event" if held else "report.verdict.governing")),
                Bullets(_shortened(governing)),
            ],
            [Heading(Message("report.verdict.next-steps")), Bullets(list(_next_steps(result)))],
        ]
    )
    limits, width = result.building.drift_limits, width_for(len(result.directions))
    caption = [Message("report.verdict.elevation"), result.building.drift_limits_source]
    if worst(carried) != Tag.GREEN:
        caption.insert(1, Message("report.verdict.elevation-with-earlier"))
    yield Figures(
        [*(elevation(axis, found, carried, limits, width) for axis, found in result.directions.items()), *legend()],
        Listing(caption, " "),
    )
    yield Columns(
        [
            [Heading(Message("report.verdict.inspect-first")), *inspection.blocks(result)],
            [Heading(Message("report.verdict.trust")), Bullets([*trust.coverage(result), *_shortened(doubts)])],
        ]
    )
    yield Paragraph(
        Message("report.verdict.disclaimer"),
        small=True,
    )
    yield Paragraph(Message("report.verdict.signature", blank="_" * 38), small=True)


def in_full(result: Result) -> Iterator[Block]:
    if any(_shortened(lines) != lines for lines in _split(result)):
        yield Heading(Message("report.verdict.all-reasons"))
        yield Bullets(result.verdict.reasons)


def _facts(result: Result) -> Iterator[str]:
    yield Message("report.subject")
    if result.building.structure != "other":
        yield terms.structure(result.building.structure)
    count = max((len(found.stories) for found in result.directions.values()), default=0)
    yield Message("report.verdict.story-count", count=count)
    if result.event_time:
        time = standing.clock(result, result.event_time.time)
        yield Message(f"report.verdict.time.{result.event_time.source}", time=time)
    elif result.start:
        yield Message("report.verdict.time.record", time=standing.clock(result, result.start))
    if result.ground_motion and result.ground_motion.jma_class:
        yield Message("report.verdict.intensity", jma_class=terms.jma_class(result.ground_motion.jma_class))


def _split(result: Result) -> tuple[list[str], list[str]]:
    """The verdict's reasons: those that set the tag, and those that qualify it."""
    verdict = result.verdict
    qualifying = _qualifying(result) if verdict.findings else _qualifying_as_released(result)
    # The banner has said what would settle an unknown standing.
    reasons = [each for each in verdict.reasons if each != verdict.remedy or result.standing_tag != verdict.tag]
    return [each for each in reasons if each not in qualifying], [each for each in reasons if each in qualifying]


def _qualifying(result: Result) -> set[str]:
    """Notes; and beside damage that was seen, doubts on a whole direction or on the building."""
    damaged = result.verdict.tag != Tag.UNKNOWN
    wide = (each for each in result.verdict.findings if each.place.story is None)
    return {each.text for each in wide if each.tag is None or (damaged and each.tag == Tag.UNKNOWN)}


def _qualifying_as_released(result: Result) -> set[str]:
    """A result of the first release has no findings, so its caveats are found by how its reasons end."""
    caveats = [*result.caveats, *(caveat for found in result.directions.values() for caveat in found.caveats)]
    unknown = result.verdict.tag == Tag.UNKNOWN
    endings = [caveat.text for caveat in caveats if not (unknown and caveat.rules_out_green)]
    return {each for each in result.verdict.reasons if each.endswith((*endings, "so this says nothing of it."))}


def _shortened(lines: list[str]) -> list[str]:
    kept = lines[:1]
    for line in lines[1:]:
        if sum(len(each) + 25 for each in (*kept, line)) > _ROOM:
            return [*kept, Message("report.verdict.more", more=len(lines) - len(kept))]
        kept.append(line)
    return kept


def _next_steps(result: Result) -> Iterator[str]:
    tag = result.standing_tag
    if tag != result.verdict.tag:
        yield Message("report.verdict.see-earlier-report")
    if tag.rank > Tag.UNKNOWN.rank:
        yield Message("report.verdict.give-to-engineer")
    elif result.verdict.tag == Tag.UNKNOWN:
        yield Message("report.verdict.assess-again")
    # Advice for a milder class would seem to overrule the banner.
    advised = [row for found in result.directions.values() for row in found.beam_damage_advice if row.tag == tag]
    if advised and tag.rank > Tag.YELLOW.rank:
        stories = Stories(sorted({story for row in advised for story in row.stories}))
        advice = Listing([advised[0].state, advised[0].advice], " ")
        yield Message("report.verdict.beam-end-advice", stories=stories, advice=advice)
    if tag != Tag.UNKNOWN and any(
        row.tag == Tag.UNKNOWN for found in result.directions.values() for row in found.stories
    ):
        yield Message("report.verdict.inspect-unknown")
    if levels := sorted({row.level for row in result.sensor_attention}):
        yield Message("attention.next-step", count=len(levels), levels=Listing(levels))
    elif any(not row.used and row.findings for row in result.sensors):
        yield Message("report.verdict.check-sensors")
    if tag == Tag.GREEN:
        yield Message("report.verdict.report-visible-damage")
    yield Message("report.verdict.assess-aftershocks")
