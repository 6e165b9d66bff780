"""The first frequency within the event, and against the baseline and earlier events."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from postquake.assessment.history import History
from postquake.assessment.inputs import BaselineTable
from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.identification import (
    FrequencyChange,
    FrequencyEstimate,
    FrequencyOverTime,
    for_drawing,
)
from postquake.assessment.step import Missing, step
from postquake.assessment.steps.channels import BaselineMotions
from postquake.assessment.steps.modes import Modes, TabledModes, measured_in, other_motions
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine
from postquake.identification import FrequencyTrack, ModeSettings, analyse_modes, track_frequency
from postquake.identification.naming import OtherMotions
from postquake.identification.state import State, final_state
from postquake.identification.tracking import Estimate
from postquake.messages import Amount, Message
from postquake.signals import FloorMotions
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings
from postquake.verdict.grading import normal_draws

Reference = Literal["before", "during", "baseline", "earlier-events"]
# A record ends at rest if it has come down to this many times the motion before the shaking.
_LIKE_AMPLITUDE = 1.5


@dataclass(frozen=True)
class BaselineState:
    state: State


@step("frequency-over-time", checks=[Check.FREQUENCY])
def frequency_over_time(motions: FloorMotions, found: Modes, out: DirectionResult) -> FrequencyTrack:
    track = track_frequency(motions, found.modes[0])
    out.frequency_over_time = FrequencyOverTime(
        window_s=track.window,
        time_s=for_drawing(track.time),
        frequency_hz=for_drawing(track.frequency),
        frequency_error_hz=for_drawing(track.frequency * track.error),
        strong_shaking_s=track.strong,
        before=_estimate(track.before),
        during=_estimate(track.during),
        after=_estimate(track.after),
    )
    return track


def _estimate(found: Estimate | None) -> FrequencyEstimate | None:
    return FrequencyEstimate(frequency_hz=found.frequency, frequency_interval_hz=found.interval) if found else None


@step("final-modes", checks=[Check.FREQUENCY, Check.BASELINE_FREQUENCY])
def final_modes(
    motions: FloorMotions | None,
    found: Modes | None,
    tabled: TabledModes | None,
    track: FrequencyTrack | None,
    settings: ModeSettings,
    findings: Findings,
    out: DirectionResult,
) -> State:
    if tabled:
        state = State.of(tabled.measured)
        if found:
            # The table stands for the state after the event, unless the record left the building far softer.
            left, listed = (track.after if track and track.after else found.modes[0]).frequency, state.first.frequency
            text = Message("finding.table-disagrees", recorded=Amount(left, "Hz"), listed=Amount(listed, "Hz"))
            findings.add(rules.FREQUENCY_UNSETTLED, text, ("frequency-drop", 1 - left / listed))
        return state
    if not (motions and found):
        raise CannotDetermine(Message("skip.no-mode"))
    return final_state(motions, measured_in(motions, found.modes), track, settings)


@step("baseline-modes", checks=[Check.BASELINE_FREQUENCY, Check.BASELINE_STIFFNESS])
def baseline_modes(
    recorded: BaselineMotions | Missing,
    every: dict[Direction, BaselineMotions],
    tabled: BaselineTable | None,
    building: Building,
    direction: Direction,
    settings: ModeSettings,
    out: DirectionResult,
) -> BaselineState:
    if tabled and direction in tabled.table.directions:
        return BaselineState(State.of(tabled.table.directions[direction]))
    if isinstance(recorded, Missing):
        raise CannotDetermine(Message("skip.no-baseline-in", direction=direction) if tabled else recorded.reason)
    others = other_motions(building, direction, {axis: each.motions for axis, each in every.items()})
    try:
        return BaselineState(_baseline_state(recorded.motions, settings, others))
    except CannotDetermine as skip:
        raise CannotDetermine(Message("skip.in-baseline", reason=skip.reason)) from None


def _baseline_state(motions: FloorMotions, settings: ModeSettings, others: OtherMotions) -> State:
    found, track = analyse_modes(motions, settings, others).sways, None
    with suppress(CannotDetermine):
        track = track_frequency(motions, found[0])
    whole = measured_in(motions, found)
    state = final_state(motions, whole, track, settings)
    return State(state.first, state.modes or whole, state.lasting)


@step("frequency-change", checks=[Check.FREQUENCY, Check.BASELINE_FREQUENCY])
def frequency_change(
    building: Building,
    state: State,
    found: Modes | None,
    track: FrequencyTrack | None,
    baseline: BaselineState | None,
    history: History,
    direction: Direction,
    findings: Findings,
    out: DirectionResult,
) -> None:
    references: dict[Reference, Estimate] = {}
    if baseline:
        references["baseline"] = baseline.state.first
    if track and track.before:
        references["before"] = track.before
    elif track and track.during and track.after:
        # A triggered record has no quiet start. A sound building is never softer after the shaking than during it.
        references["during"] = track.during
    if earlier := history.first_frequencies(direction):
        # The upper quartile: strong events pull some down, and one misread mode must not set the mark.
        usual = float(np.percentile(earlier, 75, method="nearest"))
        references["earlier-events"] = Estimate(usual, (usual, usual))
    if found and found.modes[0].blurred and references.keys() <= {"during"}:
        raise CannotDetermine(Message("identification.blurred-from-the-start"))
    out.frequency_changes = [_change(state, name, reference) for name, reference in references.items()]
    for change, reference in zip(out.frequency_changes, references.values(), strict=True):
        if building.isolation_story:
            _report_isolated(change, _both_at_rest(change.reference, reference, track), findings)
        else:
            _report(change, findings)


def _both_at_rest(name: Reference, reference: Estimate, track: FrequencyTrack | None) -> bool:
    if name != "before":
        return name == "baseline"
    last = track.amplitude[-1] if track else math.inf
    return bool(reference.amplitude and last < _LIKE_AMPLITUDE * reference.amplitude)


def _change(state: State, name: Reference, reference: Estimate) -> FrequencyChange:
    now = state.first
    return FrequencyChange(
        frequency_hz=now.frequency,
        frequency_interval_hz=now.interval,
        reference=name,
        reference_hz=reference.frequency,
        drop=1 - now.frequency / reference.frequency,
        drop_interval=(1 - now.interval[1] / reference.interval[0], 1 - now.interval[0] / reference.interval[1]),
        lasting=state.lasting,
    )


def _report(change: FrequencyChange, findings: Findings) -> None:
    old, new = change.reference_hz, Amount(change.frequency_hz, "Hz")
    if change.lasting:
        # The interval adds the errors of both frequencies in full, though they are independent.
        below, above = (abs(end - change.drop) / math.sqrt(2) for end in change.drop_interval)
        draws = normal_draws(change.drop, (change.drop - below, change.drop + above))
        findings.measured(rules.FREQUENCY_LOSS, change.drop, draws, reference=change.reference, old=old, new=new)
    elif change.drop_interval[0] > 0:
        text = Message("finding.frequency-down-at-end", old=old, new=new)
        findings.add(rules.FREQUENCY_UNSETTLED, text, ("frequency-drop", change.drop))


def _report_isolated(change: FrequencyChange, at_rest: bool, findings: Findings) -> None:
    """Isolators are softer the further they move, so a fall is never graded. It counts between states at rest only."""
    text = Message(
        "finding.frequency-down-on-isolators", old=change.reference_hz, new=Amount(change.frequency_hz, "Hz")
    )
    rule = rules.FREQUENCY_UNSETTLED if at_rest else rules.SOFTER
    if change.drop_interval[0] > 0:
        findings.add(rule, text, ("frequency-drop", change.drop))


STEPS = (frequency_over_time, final_modes, baseline_modes, frequency_change)
