"""What a building has been through before the event in hand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

from postquake.assessment.event_time import local
from postquake.assessment.result.base import Interval
from postquake.assessment.result.document import DirectionResult, Result
from postquake.assessment.result.drift import EarlierDamage
from postquake.assessment.result.verdict import EarlierTags, PastEvent
from postquake.buildings import Building, Direction
from postquake.errors import InputError
from postquake.identification.first_mode import has_node
from postquake.messages import Message
from postquake.signals.fingerprint import Fingerprint
from postquake.signals.sway import HIGHER_MODE_RATIO
from postquake.verdict import rules
from postquake.verdict.standing import HARMLESS_PEAK, damage_alone
from postquake.verdict.tags import Tag, worst

# Enough for a usual frequency and noise, and few enough to keep result.json small. Damage is handed on in full.
_MOST_HANDED_ON = 30


@dataclass(frozen=True)
class EarlierEvent:
    """What later assessments need of one result. It holds JSON values only, so that it can be stored."""

    beam_damage: dict[str, list[float | None]]
    """By direction, each story's D in that event alone; None where it could not be determined."""
    first_frequency_hz: dict[str, float]
    beam_damage_interval: dict[str, list[list[float] | None]] = field(default_factory=dict)
    records: list[str] = field(default_factory=list)
    """What tells the event from others: the SHA-256 of each of its files."""
    repaired: list[int] = field(default_factory=list)
    """Stories that have been repaired since."""
    story_tags: list[str] = field(default_factory=list)
    """What the event left on each story from the ground up, before any repair; empty if that is not known."""
    time: str | None = None
    """In ISO 8601."""
    event_id: str | None = None
    """In the service."""
    instruments: dict[str, Any] | None = None
    """Its `Fingerprint`."""

    @classmethod
    def of(cls, result: Result) -> Self:
        found, time = result.directions.items(), result.event_time.time if result.event_time else result.start
        doubts = {each.rule for each in result.verdict.findings}
        # A record that may be another building's, or in another unit, must not become the mark for later ones.
        foreign = rules.OTHER_BUILDING.id in doubts
        scaled = foreign or rules.DRIFT_CONTRADICTED.id in doubts
        tags = result.standing.lasting_story_tags if result.standing else _lasting_as_released(result)
        event_id = result.provenance.archive.get("event")
        return cls(
            {axis.value: [row.beam_damage for row in each.stories] for axis, each in found},
            {axis.value: hz for axis, each in found if not foreign and (hz := _first_frequency(each))},
            {axis.value: _lists(row.beam_damage_interval for row in each.stories) for axis, each in found},
            records_of(result),
            story_tags=[tag.value for tag in tags],
            time=time.isoformat() if time else None,
            event_id=str(event_id) if event_id else None,
            instruments=result.instruments.model_dump() if result.instruments and not scaled else None,
        )

    @property
    def tags_left(self) -> list[Tag]:
        """On each story, after repairs."""
        return [Tag.GREEN if story in self.repaired else Tag(tag) for story, tag in enumerate(self.story_tags, 1)]

    def damage(self, direction: Direction, stories: int) -> EarlierDamage:
        """What is left of it after repairs. Stories that the event says nothing of are not known."""
        values = dict(enumerate(self.beam_damage.get(direction, []), 1)) | dict.fromkeys(self.repaired, 0.0)
        bounds = dict(enumerate(self.beam_damage_interval.get(direction, []), 1)) | dict.fromkeys(self.repaired)
        left = EarlierDamage(records=self.records, beam_damage=[], beam_damage_interval=[])
        for story in range(1, stories + 1):
            value, ends = values.get(story), bounds.get(story)
            left.beam_damage.append(value)
            left.beam_damage_interval.append(None if value is None else (ends[0], ends[1]) if ends else (value, value))
        return left


def _lasting_as_released(result: Result) -> list[Tag]:
    """The first release did not note which doubts last. All do, unless the shaking was weak and had no baseline."""
    compared = any(each.role == "baseline" for each in result.provenance.inputs)
    weak = result.peak_acceleration is not None and result.peak_acceleration < HARMLESS_PEAK
    return damage_alone(result.story_tags) if weak and not compared else result.story_tags


def _first_frequency(found: DirectionResult) -> float | None:
    """As the event left it. A higher mode taken for the first would later pass for a loss of stiffness."""
    if not found.modes or has_node(found.modes[0].shape):
        return None
    if found.softening and found.modes[0].frequency_hz > HIGHER_MODE_RATIO * found.softening.strong_hz:
        return None
    after = found.frequency_over_time and found.frequency_over_time.after
    if found.modes[0].blurred and not after:
        return None
    return (after or found.modes[0]).frequency_hz


def records_of(result: Result) -> list[str]:
    return sorted({each.sha256 for each in result.provenance.inputs if each.role == "event"})


@dataclass(frozen=True)
class History:
    """Build it with `after` and `repaired`, in the order in which things happened."""

    events: tuple[EarlierEvent, ...] = ()

    def after(self, event: EarlierEvent | Result) -> Self:
        """With one more event. Of a result, only that event counts; `including` takes its past too."""
        return replace(self, events=(*self.events, EarlierEvent.of(event) if isinstance(event, Result) else event))

    def including(self, result: Result) -> Self:
        """With the result's event, and the earlier ones that it was given."""
        count = max(len(found.stories) for found in result.directions.values())
        past: dict[tuple[object, ...], EarlierEvent] = {}

        def blank(records: list[str]) -> EarlierEvent:
            return EarlierEvent({each.value: [0.0] * count for each in result.directions}, {}, {}, records)

        for each in result.past:
            past[tuple(each.records)] = replace(
                blank(each.records),
                first_frequency_hz={axis.value: hz for axis, hz in each.first_frequency_hz.items()},
                instruments=each.instruments.model_dump() if each.instruments else None,
                repaired=each.repaired,
                story_tags=[Tag.GREEN.value] * count,
            )
        for place, held in enumerate(result.standing.earlier if result.standing else []):
            key = tuple(held.records or [place])
            past[key] = replace(
                past.get(key, blank(held.records)),
                story_tags=[tag.value for tag in held.story_tags],
                time=held.time.isoformat() if held.time else None,
                event_id=held.event_id,
            )
        for axis, found in result.directions.items():
            for place, entry in enumerate(found.earlier_damage):
                event = past.setdefault(tuple(entry.records or (axis, place)), blank(entry.records))
                event.beam_damage[axis.value] = entry.beam_damage
                event.beam_damage_interval[axis.value] = _lists(entry.beam_damage_interval)
        return replace(self, events=(*self.events, *past.values())).after(result)

    def given(self, building: Building, totals: Mapping[tuple[Direction, int], float | None]) -> Self:
        """With damage that is known from elsewhere, by direction and story; None for a total that is not known."""
        history, count = self, len(building.stories)
        for (direction, story), total in totals.items():
            place = Message("assessment.earlier-damage.place", story=story, direction=direction)
            if not 1 <= story <= count or direction not in building.directions:
                raise InputError(Message("assessment.earlier-damage.no-such-story"), place=place)
            if total is not None and not 0 <= total < 1e6:
                raise InputError(Message("assessment.earlier-damage.out-of-range", total=total), place=place)
            damage: dict[str, list[float | None]] = {axis.value: [0.0] * count for axis in Direction}
            damage[direction][story - 1] = total
            history = history.after(EarlierEvent(damage, {}, records=[f"given {direction}:{story}={total}"]))
        return history

    def repaired(self, stories: Iterable[int]) -> Self:
        """The history with those stories' damage set back to none."""
        sound = set(stories)
        mended = (replace(event, repaired=sorted({*event.repaired, *sound})) for event in self.events)
        return replace(self, events=tuple(mended))

    def damage(self, direction: Direction, stories: int, records: Sequence[str] = ()) -> list[EarlierDamage]:
        """The events that left beam-end damage, or may have; but not the event with these `records`."""
        found = (event.damage(direction, stories) for event in _distinct(self.events, records))
        return [left for left in found if any(ends != (0, 0) for ends in left.beam_damage_interval)]

    def earlier_tags(self, building: Building, records: Sequence[str] = ()) -> list[EarlierTags]:
        """The events that still leave a tag on some story; but not the event with just these `records`.

        Damage counts whichever of an event's files showed it. Doubts do not, once more of its files were assessed.
        """
        judged = {frozenset(each.records) or at: each for at, each in enumerate(self.events) if each.story_tags}
        judged.pop(frozenset(records), None)
        uploads = [set(records), *(set(event.records) for event in judged.values())]
        left = []
        for event in judged.values():
            partial = event.records and any(set(event.records) < files for files in uploads)
            tags = damage_alone(event.tags_left) if partial else event.tags_left
            if worst(tags) != Tag.GREEN:
                time = local(datetime.fromisoformat(event.time), building) if event.time else None
                left.append(EarlierTags(records=event.records, time=time, event_id=event.event_id, story_tags=tags))
        return left

    def most_damaged(self, building: Building, records: Sequence[str] = ()) -> tuple[bool, ...]:
        """By story, whether earlier events left it with the worst damage; empty if they left none."""
        left = [damage_alone(event.story_tags) for event in self.earlier_tags(building, records)]
        tags = [
            worst(each) for each in zip(*(tags for tags in left if len(tags) == len(building.stories)), strict=True)
        ]
        return tuple(tag == worst(tags) for tag in tags) if any(tag != Tag.GREEN for tag in tags) else ()

    def past(self, records: Sequence[str] = ()) -> list[PastEvent]:
        """The latest assessed events, for a result to hand on; but not the event with these `records`."""
        assessed = _distinct([event for event in self.events if event.records and event.story_tags], records)
        return [PastEvent.model_validate(event, from_attributes=True) for event in assessed[-_MOST_HANDED_ON:]]

    def fingerprints(self, records: Sequence[str] = ()) -> list[Fingerprint]:
        """Of the earlier records; but not of the event with these `records`."""
        recorded = _distinct([event for event in self.events if event.instruments], records)
        return [Fingerprint(**event.instruments) for event in recorded if event.instruments]

    def first_frequencies(self, direction: Direction, *, or_before_repair: bool = True) -> list[float]:
        """In Hz, of the events since the last repair, which gave the building another stiffness.

        With no event since, those before it still show a fall, unless `or_before_repair` is False.
        """
        events = _distinct([event for event in self.events if direction in event.first_frequency_hz], ())
        since = [event for event in events if not event.repaired]
        return [event.first_frequency_hz[direction] for event in since or (events if or_before_repair else [])]


def _distinct(events: Sequence[EarlierEvent], records: Sequence[str]) -> list[EarlierEvent]:
    """Each event once, and none that is the event with these `records`.

    Two are the same event if all the files of one are among those of the other. The last given counts.
    """
    seen, found = [set(records)], []
    for event in reversed(events):
        files = set(event.records)
        if not any(files and other and (files <= other or other <= files) for other in seen):
            seen.append(files)
            found.append(event)
    return found[::-1]


def _lists(intervals: Iterable[Interval | None]) -> list[list[float] | None]:
    return [list(ends) if ends else None for ends in intervals]
