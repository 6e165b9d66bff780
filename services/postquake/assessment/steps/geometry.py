"""How the building moved besides swaying: the twist of its floors, the rocking of its base, and a wall's hinge."""

from postquake.arrays import peaks
from postquake.assessment.result.base import known
from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.drift import PlanView, Rocking
from postquake.assessment.step import step
from postquake.buildings import Building, Direction
from postquake.messages import Amount, Message, Stories
from postquake.response.corners import shows_twist
from postquake.response.drift import Design, Drifts
from postquake.signals import FloorMotions
from postquake.verdict import rules
from postquake.verdict.findings import Findings


@step("geometry")
def geometry(
    building: Building,
    direction: Direction,
    motions: FloorMotions,
    drifts: Drifts,
    findings: Findings,
    out: DirectionResult,
) -> None:
    for level, tilt in drifts.tilts.items():
        out.levels[level].permanent_tilt_rad = known(tilt)
    _report_corners(building, Design.of(building, direction), shows_twist(motions), drifts, findings, out)
    if drifts.rocking is not None:
        turn = float(peaks(drifts.rocking))
        roof = out.levels[motions.levels[-1]]
        share = (
            turn * roof.elevation_m / roof.peak_relative_displacement_m if roof.peak_relative_displacement_m else None
        )
        out.rocking = Rocking(peak_rotation_rad=turn, share_of_sway=share)
        findings.add(rules.ROCKING, Message("finding.rocks", turn=Amount(turn, "%")))
    if wall := drifts.wall:
        for story in wall.turned:
            out.stories[story - 1].wall = "turned"
        out.stories[wall.hinge - 1].wall = "hinge"
        if wall.turned:
            findings.add(
                rules.WALL_HINGE, Message("finding.wall-hinge", story=wall.hinge, stories=Stories(wall.turned))
            )


def _report_corners(
    building: Building, design: Design, measured: bool, drifts: Drifts, findings: Findings, out: DirectionResult
) -> None:
    for row, story in zip(out.stories, drifts.stories, strict=True):
        row.centre_peak_drift_m = known(story.centre_peak)
    planned = [row for row in out.stories if row.centre_peak_drift_m]
    if not planned:
        return
    worst = max(planned, key=lambda row: (row.story != building.isolation_story, row.peak_drift_ratio or 0))
    story, outline = drifts.stories[worst.story - 1], building.plan_at(worst.story) or ()
    corners = [
        corner for corner, lever in zip(outline, design.levers[worst.story - 1], strict=True) if lever == story.lever
    ]
    out.plan = PlanView(story=worst.story, outline_m=outline, worst_corners_m=corners, twist_measured=measured)
    factor = story.peak.value / story.centre_peak
    if measured:
        findings.add(
            rules.TORSION,
            Message("finding.corner-drifts", story=worst.story, factor=factor),
            ("edge-over-centre", factor),
        )
    else:
        findings.add(rules.TORSION, Message("finding.twist-unseen", factor=factor))
