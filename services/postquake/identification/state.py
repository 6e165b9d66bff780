"""The state in which a record leaves the building, apart from the softening that passes with the shaking."""

from contextlib import suppress
from dataclasses import dataclass, replace

from postquake.errors import CannotDetermine
from postquake.identification.mode import log_interval
from postquake.identification.modes import identify_modes
from postquake.identification.settings import ModeSettings
from postquake.identification.tracking import Estimate, FrequencyTrack, require_first, strong_shaking
from postquake.identification.updating import MeasuredModes
from postquake.messages import Message
from postquake.signals import FloorMotions


@dataclass(frozen=True, eq=False)
class State:
    first: Estimate
    """The first frequency."""
    modes: MeasuredModes | None
    """None if the modes changed during the record, and its quiet end is too weak to give them."""
    lasting: bool
    """False if the record ends before the response has died down, so that the building may yet recover."""

    @classmethod
    def of(cls, modes: MeasuredModes, lasting: bool = True) -> "State":
        require_first(modes.modes[0])
        return cls(Estimate(modes.modes[0].frequency, modes.modes[0].frequency_interval), modes, lasting)


def final_state(
    motions: FloorMotions, whole: MeasuredModes, track: FrequencyTrack | None, settings: ModeSettings
) -> State:
    """`whole` holds the modes of the whole record. They stand for its end unless the frequency moved."""
    if whole.modes[0].blurred and not (track and track.after):
        raise CannotDetermine(Message("identification.blurred-to-the-end"))
    if track is None or track.strong is None:
        return State.of(whole, lasting=strong_shaking(motions) is None)
    overall = State.of(whole).first
    if track.after is None or track.calm_from is None:
        hz = float(track.frequency[-1])
        last = Estimate(hz, log_interval(hz, float(track.error[-1])))
        return State(last if _differ(last, overall) else overall, whole, lasting=False)
    moved = any(_differ(track.after, other) for other in (overall, track.during) if other)
    if not (moved or whole.modes[0].blurred):
        return State.of(whole)
    tail = motions.acceleration[:, round(track.calm_from / motions.dt) :]
    with suppress(CannotDetermine):
        found = identify_modes(replace(motions, acceleration=tail - tail.mean(axis=1, keepdims=True)), settings)
        if abs(found[0].frequency / track.after.frequency - 1) < 0.07:
            return State(track.after, MeasuredModes(found, whole.levels), lasting=True)
    return State(track.after, None, lasting=True)


def _differ(one: Estimate, other: Estimate) -> bool:
    """By more than their scatter, and by enough to matter."""
    scatter = max(each.interval[1] / each.frequency - 1 for each in (one, other))
    return abs(one.frequency / other.frequency - 1) > min(max(scatter, 0.01), 0.04)
