"""Ductility, the beam ends' fatigue damage in this event and in all, and its grades."""

from dataclasses import dataclass

import numpy as np

from postquake.assessment.history import History, records_of
from postquake.assessment.result.base import interval, known
from postquake.assessment.result.document import DirectionResult, Result, StoryRow
from postquake.assessment.result.drift import EarlierDamage, Skeleton
from postquake.assessment.step import step
from postquake.buildings import Building, Direction
from postquake.damage import BeamDamageSettings, BeamEnds
from postquake.errors import CannotDetermine
from postquake.messages import Message
from postquake.response.drift import DRAWS, Design, DriftMethod, Drifts, Estimate
from postquake.response.settings import DriftSettings
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings

_REFERENCE = "Hasegawa, Building Research Institute"


@dataclass(frozen=True)
class Ductilities:
    peak: list[Estimate]
    cumulative: list[Estimate]
    published: bool


@dataclass(frozen=True)
class BeamDamage:
    """Each story's D in this event."""

    stories: list[Estimate]


@dataclass(frozen=True)
class PastDamage:
    directions: dict[Direction, list[EarlierDamage]]


@step("ductility", _REFERENCE, checks=[Check.DUCTILITY])
def ductility(
    building: Building,
    direction: Direction,
    drifts: Drifts,
    settings: BeamDamageSettings,
    drift_settings: DriftSettings,
    out: DirectionResult,
) -> Ductilities:
    design = Design.of(building, direction)
    if np.isnan(design.yield_drift).all():
        raise CannotDetermine(Message("skip.no-yield-drift", direction=direction))
    found = Ductilities([], [], (settings.method or drift_settings.method) == "published")
    for row, story, reach, strength in zip(
        out.stories, drifts.stories, design.yield_drift, design.yield_shear, strict=True
    ):
        peak = story.peak.over(reach)
        cumulative = (story.energy if found.published else story.hysteretic_energy).over(reach * strength)
        found.peak.append(peak)
        found.cumulative.append(cumulative)
        row.ductility, row.ductility_interval = known(peak.value), interval(peak.bounds)
        row.cumulative_ductility = known(cumulative.value)
        row.cumulative_ductility_interval = interval(cumulative.bounds)
        if np.isfinite(reach):
            given = building.stories[row.story - 1].design(direction)
            row.design_skeleton = Skeleton(
                stiffness_kn_m=given.stiffness, yield_shear_kn=strength, hardening=given.hardening
            )
    return found


@step("beam-damage", _REFERENCE, checks=[Check.BEAM_DAMAGE])
def beam_damage(building: Building, found: Ductilities, out: DirectionResult) -> BeamDamage:
    curve, stories = BeamEnds.of(building), []
    for row, mu, eta in zip(out.stories, found.peak, found.cumulative, strict=True):
        value = float(curve.damage(mu.value, eta.value, found.published))
        damage = Estimate(value, curve.damage(mu.draws, eta.draws, found.published))
        stories.append(Estimate.unknown() if row.story == building.isolation_story else damage)
        row.beam_damage, row.beam_damage_interval = known(stories[-1].value), interval(stories[-1].bounds)
    return BeamDamage(stories)


@step("earlier-damage", checks=[Check.EARLIER_DAMAGE])
def earlier_damage(building: Building, history: History, out: Result) -> PastDamage:
    for direction, found in out.directions.items():
        found.earlier_damage = history.damage(direction, len(building.stories), records_of(out))
    return PastDamage({direction: found.earlier_damage for direction, found in out.directions.items()})


@step("beam-damage-grades", _REFERENCE, checks=[Check.EARLIER_DAMAGE])
def beam_damage_grades(
    building: Building,
    direction: Direction,
    ductilities: Ductilities | None,
    damage: BeamDamage | None,
    past: PastDamage,
    findings: Findings,
    out: DirectionResult,
) -> None:
    for row in out.stories:
        if row.story != building.isolation_story:
            now = damage.stories[row.story - 1] if damage else Estimate.unknown()
            _report_total(row, now, past.directions[direction], findings)
            if ductilities and not row.beam_damage:
                _report_yielding(row, ductilities.peak[row.story - 1], findings)


def _report_total(row: StoryRow, now: Estimate, past: list[EarlierDamage], findings: Findings) -> None:
    """Fills in the total of D. Where a part is not known, the known parts still give a least value."""
    values = [known(now.value), *(event.beam_damage[row.story - 1] for event in past)]
    least = sum(value or 0 for value in values)
    if None not in values:
        # The events share a model, so their errors are added as if they went together.
        low, high = np.array([(0, 0), *(event.beam_damage_interval[row.story - 1] for event in past)]).sum(axis=0)
        before = np.interp(np.linspace(0, 1, DRAWS), [0.05, 0.5, 0.95], [low, least - now.value, high])
        total = Estimate(least, np.sort(now.draws) + before)
        row.beam_damage_total, row.beam_damage_total_interval = least, interval(total.bounds)
        findings.measured(rules.BEAM_DAMAGE, least, total.draws, story=row.story, this_event=now.value)
    elif least:
        findings.measured(rules.BEAM_DAMAGE, least, story=row.story)
    elif values[0] is not None:
        findings.add(rules.EARLIER_DAMAGE_UNKNOWN, Message("finding.earlier-damage-unknown"), story=row.story)


def _report_yielding(row: StoryRow, ductility: Estimate, findings: Findings) -> None:
    """Yielding that D does not tell: for want of a fatigue curve, or because it came before the design said."""
    if row.ductility is None or row.ductility_interval is None or row.design_skeleton is None:
        return
    findings.measured(rules.DUCTILITY, ductility.value, ductility.draws, story=row.story)
    # These methods do not part the viscous energy from the rest, or have found the story elastic.
    if row.ductility_interval[1] > 1 or row.drift_method in (
        DriftMethod.PUBLISHED,
        DriftMethod.FILTERED,
        DriftMethod.ELASTIC,
    ):
        return
    yield_drift = row.design_skeleton.yield_shear_kn / row.design_skeleton.stiffness_kn_m
    low, high = row.residual_drift_interval_m or (0, 0)
    # Each is the least that its interval allows.
    cumulative = ("cumulative-ductility", (row.cumulative_ductility_interval or (0, 0))[0])
    residual = ("residual-ductility", max(low, -high) / yield_drift)
    for measure in (cumulative, residual):
        findings.add(rules.HYSTERESIS, Message("finding.yielded-early"), measure, story=row.story, basis="ductility")


STEPS = (ductility, beam_damage, earlier_damage, beam_damage_grades)
