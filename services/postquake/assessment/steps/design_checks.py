"""Damage that the design values would hide, where they are missing, wrong, or not those of the building as it is."""

from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np

from postquake.arrays import Floats
from postquake.assessment.result.document import DirectionResult
from postquake.assessment.step import step
from postquake.assessment.steps.modes import Modes
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine
from postquake.messages import Amount, Message, Stories
from postquake.response.drift import Design, DriftMethod, Drifts
from postquake.signals import FloorMotions
from postquake.simulation.frame_model import FrameModel
from postquake.simulation.shear_model import shear_modes
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings
from postquake.verdict.structures import KINDS, STEEL

# Of the design's first frequency. Buildings are seldom softer than designed, and this is 28 % in stiffness.
_SOFTER = 0.85
# A soft penthouse may drift this many times as much as the stories below it suggest.
_WHIP = 10
# Stories whose yield drifts are within this factor of an odd one are named with it: they share its slip of units.
_ALIKE = 3


@step("design-values", checks=[Check.DESIGN_VALUES])
def design_values(
    building: Building, direction: Direction, modes: Modes | None, findings: Findings, out: DirectionResult
) -> None:
    design, isolators = Design.of(building, direction), building.isolation_story
    if np.isnan(design.stiffness).all() and direction not in building.frames:
        raise CannotDetermine(Message("skip.no-design-stiffness", direction=direction))
    ratios = dict(enumerate(design.yield_drift / design.heights, 1))
    if ratios := {story: ratio for story, ratio in ratios.items() if story != isolators and np.isfinite(ratio)}:
        for measure, ratio in (
            ("smallest-yield-drift", min(ratios.values())),
            ("largest-yield-drift", max(ratios.values())),
        ):
            alike = Stories(story for story, other in ratios.items() if 1 / _ALIKE < other / ratio < _ALIKE)
            text = Message("finding.yield-drift-odd", stories=alike, drift=Amount(ratio, "%"))
            findings.add(rules.DESIGN_MISMATCH, text, (measure, ratio))
    # Isolators are many times stiffer in weak shaking than at their design displacement.
    if not modes or isolators:
        return
    measured, designs = modes.modes[0].frequency, [_first_frequency(design)]
    with suppress(CannotDetermine):
        designs.append(float(FrameModel.of(building, direction).frequencies()[0]))
    if ratios_by_hz := {hz: max(hz / measured, measured / hz) for hz in designs if np.isfinite(hz)}:
        furthest = max(ratios_by_hz, key=ratios_by_hz.__getitem__)
        text = Message(
            "finding.frequency-unlike-design", design=Amount(furthest, "Hz"), measured=Amount(measured, "Hz")
        )
        findings.add(rules.DESIGN_MISMATCH, text, ("ratio-of-frequencies", ratios_by_hz[furthest]))


def _first_frequency(design: Design) -> float:
    """NaN unless every story has a mass and a stiffness."""
    if not np.isfinite(design.mass + design.stiffness).all():
        return np.nan
    return float(shear_modes(design.mass, design.stiffness)[0][0])


@step("hidden-damage", checks=[Check.DRIFT])
def hidden_damage(
    building: Building,
    direction: Direction,
    motions: FloorMotions,
    drifts: Drifts,
    modes: Modes | None,
    findings: Findings,
    out: DirectionResult,
) -> None:
    softer = modes.modes[0].frequency / _first_frequency(Design.of(building, direction)) if modes else np.nan
    rooms, sway = _rooms(drifts, motions.levels), np.abs(sum(map(np.nan_to_num, drifts.drift))).max()
    worst = _worst_in_spans(drifts, motions.levels, building.heights)
    for row, story, room in zip(out.stories, drifts.stories, rooms, strict=True):
        if row.story == building.isolation_story:
            continue
        peak, height = story.peak.value, row.height_m
        report = partial(findings.add, rules.HIDDEN_DRIFT, story=row.story, basis="soft-story")
        if row.story > motions.levels[-1] and story.method != DriftMethod.CALIBRATED_MODEL:
            report(Message("finding.above-top-sensor"), ("drift-ratio", _WHIP * story.peak.bounds[1] / height))
        # Cracking softens every story, so there it is left to the ensemble to find a soft one from the record itself.
        if softer < _SOFTER and (story.method != DriftMethod.ENSEMBLE or KINDS[building.structure].material is STEEL):
            # Sway goes as 1 / f^2, so the design explains the share softer^2 of it. The rest may be this story's.
            ratio = np.minimum(softer**2 * peak + (1 - softer**2) * sway, room) / height
            report(Message("finding.softer-than-designed", drift=Amount(ratio, "%")), ("drift-ratio", ratio))
        if story.method == DriftMethod.ENSEMBLE and story.worst_in_span is None:
            ratio = worst[row.story - 1]
            report(Message("finding.damage-somewhere-in-span", drift=Amount(ratio, "%")), ("drift-ratio", ratio))
        if drifts.irregular:
            report(Message("finding.irregular", drift=Amount(room / height, "%")), ("drift-ratio", room / height))


def _rooms(drifts: Drifts, levels: tuple[int, ...]) -> Floats:
    """For each story that shares its sensors with others, the drift of them all; NaN for the rest."""
    found = np.full(len(drifts.stories), np.nan)
    for lower, upper in pairwise(levels):
        if upper - lower > 1:
            found[lower:upper] = np.abs(drifts.drift[lower:upper].sum(axis=0)).max()
    return found


def _worst_in_spans(drifts: Drifts, levels: tuple[int, ...], heights: Floats) -> Floats:
    """For each story, the drift ratio that the worst of its span may have reached; NaN where no ensemble tells.

    The sensors show that a span holds damage far better than which of its stories does.
    """
    found = np.full(len(heights), np.nan)
    for lower, upper in pairwise((*levels[:-1], len(heights))):
        for story, height in zip(drifts.stories[lower:upper], heights[lower:upper], strict=True):
            if story.worst_in_span is not None:
                found[lower:upper] = np.percentile(story.worst_in_span, 95) / height
    return found


STEPS = (design_values, hidden_damage)
