"""Drift that the sensors could have missed: beside one that was left out, and at the edge of a floor that twists."""

from itertools import pairwise

import numpy as np

from postquake.assessment.result.document import DirectionResult, StoryRow
from postquake.assessment.step import step
from postquake.buildings import Building, Direction
from postquake.messages import Amount, Message
from postquake.response.drift import Drifts
from postquake.signals import FloorMotions, displacement
from postquake.signals.instrumentation import Instrumentation
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings


@step("blind-spots", checks=[Check.DRIFT])
def blind_spots(
    building: Building,
    direction: Direction,
    found: Instrumentation,
    motions: FloorMotions,
    drifts: Drifts,
    findings: Findings,
    out: DirectionResult,
) -> None:
    lost = {use.sensor.level for use in found.sensors if not use.used and direction in use.axes}
    _report_lost(out, motions, lost, findings)
    if building.plan or all(story.plan for story in building.stories):
        # The drifts are already those of the corners.
        return
    # Motion along x is changed by a position's y, and the reverse.
    across = 1 if direction == Direction.X else 0
    edges = {sensor.position[across] * (-1) ** across for sensor in building.sensors if sensor.position}
    twisting = [level for level in motions.levels if level in motions.torsion or level == 0]
    corner = out.highpass_hz or 0.1
    for lower, upper in pairwise(twisting):
        factor = _edge_factor(motions, lower, upper, [min(edges), max(edges)], corner)
        for row in out.stories[lower:upper]:
            ratio = (row.peak_drift_ratio or 0) * factor
            text = Message("finding.drift-at-edge", drift=Amount(ratio, "%"))
            findings.add(rules.HIDDEN_DRIFT, text, ("drift-ratio", ratio), story=row.story, basis="torsion")
        text = Message("finding.twists", lower=lower, upper=upper, factor=factor)
        findings.add(rules.TORSION, text, ("edge-over-centre", factor))


def _report_lost(out: DirectionResult, motions: FloorMotions, lost: set[int], findings: Findings) -> None:
    for lower, upper in pairwise(motions.levels):
        if any(lower < level < upper for level in lost):
            _report_span(out.stories[lower:upper], findings)
    for row in out.stories:
        below = min(lost, default=row.story) < row.story <= motions.levels[0]
        above = motions.levels[-1] < row.story <= max(lost, default=0)
        if row.peak_drift_m is not None and (below or above):
            text = Message("finding.last-sensor-lost")
            findings.add(rules.STORY_NOT_MEASURED, text, story=row.story, basis="lost-sensor")


def _report_span(stories: list[StoryRow], findings: Findings) -> None:
    """Interpolation shares the drift out evenly, but a story that has failed takes it all."""
    total = sum(row.peak_drift_m or 0 for row in stories)
    for row in stories:
        ratio = total / row.height_m
        text = Message("finding.drift-beside-lost-sensor", drift=Amount(ratio, "%"))
        findings.add(rules.HIDDEN_DRIFT, text, ("drift-ratio", ratio), story=row.story, basis="lost-sensor")


def _edge_factor(motions: FloorMotions, lower: int, upper: int, levers: list[float], corner: float) -> float:
    twist = motions.torsion[upper] - motions.torsion.get(lower, 0)
    sway, turn = displacement(np.array([motions.at(upper) - motions.at(lower), twist]), motions.dt, corner)
    return float(max(np.abs(sway + lever * turn).max() for lever in levers) / max(np.abs(sway).max(), 1e-12))
