"""From the record to each direction's floor motions."""

from collections import defaultdict
from dataclasses import asdict, dataclass

import numpy as np

from postquake.assessment.inputs import Baseline
from postquake.assessment.result.base import Trace
from postquake.assessment.result.channels import AttentionRow, SensorRow, TorsionRow
from postquake.assessment.result.document import DirectionResult, Result
from postquake.assessment.step import step
from postquake.assessment.steps.blind_spots import blind_spots
from postquake.assessment.steps.ground_motion import ground_motion, report_strength
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine, InputError
from postquake.messages import Listing, Message
from postquake.records import Quantity, Record
from postquake.signals import FloorMotions
from postquake.signals.attention import advice
from postquake.signals.channels import find_channel, listing
from postquake.signals.coverage import record_findings
from postquake.signals.findings import Action, Finding
from postquake.signals.instrumentation import Instrumentation, SensorUse, instrument
from postquake.signals.settings import ChannelSettings
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings


@dataclass(frozen=True)
class BaselineMotions:
    """The floor motions of the undamaged building in one direction."""

    motions: FloorMotions


@step("channels", checks=[Check.RECORD])
def channels(
    building: Building, record: Record, settings: ChannelSettings, findings: Findings, out: Result
) -> Instrumentation:
    found = instrument(building, record)
    gauged = any(find_channel(record, gauge, Quantity.STRAIN, building.sampling_rate) for gauge in building.gauges)
    if not gauged and not any(use.channel for use in found.sensors):
        wanted = (*building.sensors, *building.gauges)[0].label
        raise InputError(Message("assessment.no-channel-found", wanted=wanted, channels=listing(record.channels)))
    out.sensors = [_row(use) for use in found.sensors]
    out.sensor_attention = _attention(found)
    for axis in out.directions:
        for finding, uses in _reportable(found, axis).items():
            rule = rules.SENSOR_FAULT if finding.leaves_doubt else rules.SENSOR_NOTE
            findings.within(axis).add(rule, _about(uses, finding))
    # Without the footing's sensors the drift keeps its rocking, which errs on the safe side.
    for finding, uses in _shared([use for use in found.sensors if _bears_on_rocking(use)]).items():
        findings.add(rules.SENSOR_NOTE, _about(uses, finding))
    for axis in found.motions.keys() - out.directions.keys():
        findings.add(rules.RECORD_INCOMPLETE, Message("finding.direction-not-assessed", direction=axis))
    report_strength(found, settings, findings, out)
    torsion = {level: row for motions in found.motions.values() for level, row in motions.torsion.items()}
    out.torsion = [TorsionRow(level=at, peak_acceleration_rad_s2=np.abs(row).max()) for at, row in torsion.items()]
    starts = [motions.start for motions in found.motions.values() if motions.start]
    out.start = min([start for start in starts if start.tzinfo] or starts, default=None)
    return found


def _row(use: SensorUse) -> SensorRow:
    row = SensorRow.model_validate(
        {
            "level": use.sensor.level,
            "direction": (use.pointing.axis or "oblique") if use.pointing else "z",
            "used": use.used,
            "findings": [asdict(finding) for finding in use.findings],
            "overrule": use.sensor.overrule and use.sensor.overrule.model_dump(),
        }
    )
    if use.channel:
        row.file, row.channel, row.notes = use.channel.file, use.channel.name, list(use.channel.notes)
    return row


def _attention(found: Instrumentation) -> list[AttentionRow]:
    return [
        AttentionRow(sensor=place, level=use.sensor.level, name=use.sensor.label, check=check, advice=text)
        for place, use in enumerate(found.sensors, 1)
        for check, text in advice(use.findings).items()
    ]


def _bears_on_rocking(use: SensorUse) -> bool:
    return use.sensor.vertical and use.sensor.level == 0 and use.sensor.position is not None


def _reportable(found: Instrumentation, axis: Direction) -> dict[Finding, list[SensorUse]]:
    """The findings that qualify a direction's verdict, each with the sensors that share it."""
    return _shared([use for use in found.sensors if axis in use.axes])


def _shared(uses: list[SensorUse]) -> dict[Finding, list[SensorUse]]:
    shared = defaultdict(list)
    for use in uses:
        for finding in use.findings:
            if finding.action != Action.ADJUSTED:
                shared[finding].append(use)
    return shared


def _about(uses: list[SensorUse], finding: Finding) -> Message:
    if len(uses) == 1:
        return Message("finding.sensor", level=_levels(uses), sensor=uses[0].sensor.label, said=_said(finding))
    return Message("finding.sensors", number=len(uses), levels=_levels(uses), said=_said(finding))


def _levels(uses: list[SensorUse]) -> str:
    return Listing(sorted({use.sensor.level for use in uses}))


def _said(finding: Finding) -> str:
    return Listing([finding.seen, finding.done], " ")


@step("floor-motions", checks=[Check.RECORD])
def floor_motions(
    found: Instrumentation, direction: Direction, findings: Findings, out: DirectionResult
) -> FloorMotions:
    if direction not in found.motions:
        raise CannotDetermine(Message("skip.no-acceleration", direction=direction))
    motions = found.motions[direction]
    for level, row in zip(motions.levels, motions.acceleration, strict=True):
        out.levels[level].measured, out.levels[level].peak_acceleration_m_s2 = True, np.abs(row).max()
    out.duration_s, out.dt_s = motions.duration, motions.dt
    out.traces["acceleration"] = Trace(motions.dt, "m/s2", motions.levels, motions.acceleration)
    for finding in record_findings(motions):
        findings.add(rules.RECORD_INCOMPLETE, _said(finding))
    return motions


@step("baseline-motions", checks=[Check.BASELINE_RECORD])
def baseline_motions(
    building: Building, baseline: Baseline, direction: Direction, findings: Findings, out: DirectionResult
) -> BaselineMotions:
    found = instrument(building, baseline.record)
    if direction not in found.motions:
        raise CannotDetermine(Message("skip.no-baseline-acceleration", direction=direction))
    for finding, uses in _reportable(found, direction).items():
        if finding.action != Action.KEPT or finding.overruled:
            findings.add(
                rules.SENSOR_NOTE, Message("finding.baseline-sensor", levels=_levels(uses), said=_said(finding))
            )
    return BaselineMotions(found.motions[direction])


STEPS = (channels, floor_motions, baseline_motions, blind_spots, ground_motion)
