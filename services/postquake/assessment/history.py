"""What a building has been through before the event in hand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from postquake.assessment.result.base import Interval
from postquake.assessment.result.document import DirectionResult, Result
from postquake.assessment.result.drift import EarlierDamage
from postquake.buildings import Building, Direction
from postquake.errors import InputError
from postquake.identification.tracking import has_node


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

    @classmethod
    def of(cls, result: Result) -> Self:
        found = result.directions.items()
        return cls(
            {axis.value: [row.beam_damage for row in each.stories] for axis, each in found},
            {axis.value: hz for axis, each in found if (hz := _first_frequency(each))},
            {axis.value: _lists(row.beam_damage_interval for row in each.stories) for axis, each in found},
            records_of(result),
        )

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


def _first_frequency(found: DirectionResult) -> float | None:
    """As the event left it. A lowest mode with a node is a higher one, and would later pass for a loss of stiffness."""
    if not found.modes or has_node(found.modes[0].shape):
        return None
    after = found.frequency_over_time and found.frequency_over_time.after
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
        """With the result's event, and the earlier ones that its totals hold."""
        count = max(len(found.stories) for found in result.directions.values())
        past: dict[tuple[object, ...], EarlierEvent] = {}
        for axis, found in result.directions.items():
            for place, entry in enumerate(found.earlier_damage):
                blank = EarlierEvent({each.value: [0.0] * count for each in result.directions}, {}, {}, entry.records)
                event = past.setdefault(tuple(entry.records or (axis, place)), blank)
                event.beam_damage[axis.value] = entry.beam_damage
                event.beam_damage_interval[axis.value] = _lists(entry.beam_damage_interval)
        return replace(self, events=(*self.events, *past.values())).after(result)

    def given(self, building: Building, totals: Mapping[tuple[Direction, int], float | None]) -> Self:
        """With damage that is known from elsewhere, by direction and story; None for a total that is not known."""
        history, count = self, len(building.stories)
        for (direction, story), total in totals.items():
            place = f"earlier damage of story {story} in {direction}"
            if not 1 <= story <= count or direction not in building.directions:
                raise InputError("the building file has no such story, or no sensors in that direction", place=place)
            if total is not None and not 0 <= total < 1e6:
                raise InputError(f"expected a D from 0 up, but found {total}", place=place)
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
        """The events that left damage, or may have; each once, and none that is the event with these `records`.

        Two are the same event if all the files of one are among those of the other. The last given counts.
        """
        seen, found = [set(records)], []
        for event in reversed(self.events):
            files = set(event.records)
            if not any(files and other and (files <= other or other <= files) for other in seen):
                seen.append(files)
                found.append(event.damage(direction, stories))
        return [left for left in found[::-1] if any(ends != (0, 0) for ends in left.beam_damage_interval)]

    def first_frequencies(self, direction: Direction) -> list[float]:
        return [event.first_frequency_hz[direction] for event in self.events if direction in event.first_frequency_hz]


def _lists(intervals: Iterable[Interval | None]) -> list[list[float] | None]:
    return [list(ends) if ends else None for ends in intervals]
