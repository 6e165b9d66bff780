"""Story drifts and their grades."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from postquake.arrays import peaks
from postquake.assessment.history import History, records_of
from postquake.assessment.result.base import Trace, interval, known
from postquake.assessment.result.document import DirectionResult, Result, StoryRow
from postquake.assessment.step import step
from postquake.assessment.steps import beam_damage, geometry, repeat
from postquake.assessment.steps.identification import Modes
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine
from postquake.identification.first_frequency import rough_first_frequency
from postquake.messages import Message, Stories
from postquake.response.drift import Design, Drifts, Estimate, StoryDrift
from postquake.response.estimation import story_drifts
from postquake.response.settings import DriftSettings
from postquake.signals import FloorMotions
from postquake.signals.sway import HIGHER_MODE_RATIO, sway_frequency
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings


@dataclass(frozen=True)
class DamagedBefore:
    stories: tuple[bool, ...]
    """As `Design.damaged_before`."""


@step("damaged-before", checks=[Check.EARLIER_DAMAGE])
def damaged_before(building: Building, history: History, out: Result) -> DamagedBefore:
    return DamagedBefore(history.most_damaged(building, records_of(out)))


@step("drift", "Hasegawa, Building Research Institute", checks=[Check.DRIFT])
def drift(
    building: Building,
    direction: Direction,
    motions: FloorMotions,
    modes: Modes | None,
    settings: DriftSettings,
    before: DamagedBefore | None,
    findings: Findings,
    out: DirectionResult,
) -> Drifts:
    first = _first_frequency(building, motions, modes)
    design = replace(Design.of(building, direction), damaged_before=before.stories if before else ())
    drifts = story_drifts(motions, design, first, settings)
    out.highpass_hz = drifts.corner
    for row, story in zip(out.stories, drifts.stories, strict=True):
        row.measured = row.story in motions.levels and row.story - 1 in motions.levels
        _fill(row, story)
    if motions.has_base:
        _fill_levels(out, drifts)
    numbers = tuple(row.story for row in out.stories)
    out.traces["drift"] = Trace(drifts.dt, "m", numbers, drifts.drift)
    if np.isfinite(drifts.shear).any():
        out.traces["shear"] = Trace(drifts.dt, "kN", numbers, drifts.shear)
    if stories := [row.story for row in out.stories if not row.measured and row.peak_drift_m is not None]:
        findings.add(rules.ESTIMATED_DRIFT, Message("finding.drift-estimated", stories=Stories(stories)))
    for reason in dict.fromkeys(drifts.fallbacks.values()):
        stories = sorted(story for story, why in drifts.fallbacks.items() if why == reason)
        findings.add(
            rules.ESTIMATED_DRIFT, Message("finding.drift-falls-back", stories=Stories(stories), reason=reason)
        )
    return drifts


def _fill(row: StoryRow, story: StoryDrift) -> None:
    ratio = story.peak.over(row.height_m)
    row.peak_drift_m, row.peak_drift_interval_m = known(story.peak.value), interval(story.peak.bounds)
    row.peak_drift_ratio, row.peak_drift_ratio_interval = known(ratio.value), interval(ratio.bounds)
    row.residual_drift_m, row.residual_drift_interval_m = known(story.residual.value), interval(story.residual.bounds)
    row.drift_method = None if row.peak_drift_m is None else story.method


def _fill_levels(out: DirectionResult, drifts: Drifts) -> None:
    """A level's interval adds those of the stories below it: in full, or as independent errors if it has a sensor."""
    gaps = np.array([np.abs(np.subtract(story.peak.bounds, story.peak.value)) for story in drifts.stories])
    out.levels[0].peak_relative_displacement_m, out.levels[0].peak_relative_displacement_interval_m = 0, (0, 0)
    for level, swayed in zip(out.levels[1:], accumulate(drifts.drift), strict=True):
        peak = peaks(swayed if drifts.rocking is None else swayed + level.elevation_m * drifts.rocking)
        below, above = np.linalg.norm(gaps[: level.level], 2 if level.measured else 1, axis=0)
        level.peak_relative_displacement_m = known(peak)
        level.peak_relative_displacement_interval_m = interval((max(peak - below, 0), peak + above))


def _first_frequency(building: Building, motions: FloorMotions, modes: Modes | None) -> float:
    """The lowest resonance, in Hz; or the roof's sway, where yielding has blurred the first mode away."""
    found = [modes.modes[0].frequency] if modes else []
    with suppress(CannotDetermine):
        found.append(rough_first_frequency(motions))
    # T = 0.03 H is the Japanese code's period for steel frames, the most flexible kind.
    lowest = min(found, default=1 / (0.03 * float(building.elevations[-1])))
    sway = sway_frequency(motions)
    return sway if sway and lowest > HIGHER_MODE_RATIO * sway else lowest


@step("drift-grades", "FEMA, Hazus Earthquake Model Technical Manual", checks=[Check.DRIFT])
def drift_grades(building: Building, drifts: Drifts | None, findings: Findings, out: DirectionResult) -> None:
    for row in out.stories:
        if drifts is None or row.peak_drift_m is None:
            findings.add(rules.STORY_NOT_MEASURED, Message("finding.no-sensors-around"), story=row.story)
            continue
        story = drifts.stories[row.story - 1]
        peak, residual = story.peak, story.residual
        if row.story == building.isolation_story:
            findings.measured(rules.ISOLATORS, peak.value, peak.draws, story=row.story)
        else:
            # Some story of a span may well have passed a limit that no single one is likely to have.
            draws = peak.draws if story.worst_in_span is None else story.worst_in_span
            findings.measured(rules.DRIFT, peak.value / row.height_m, draws / row.height_m, story=row.story)
            if row.residual_drift_m is not None:
                # No story is left leaning further than it went.
                lean = Estimate(abs(residual.value), np.minimum(np.abs(residual.draws), peak.draws)).over(row.height_m)
                findings.measured(rules.RESIDUAL_DRIFT, lean.value, lean.draws, story=row.story)


STEPS = (damaged_before, drift, drift_grades, geometry.geometry, *beam_damage.STEPS, *repeat.STEPS)
