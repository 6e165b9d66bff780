"""Signs of damage that need no unit, and so are examined at every amplitude."""

from itertools import pairwise

import numpy as np

from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.identification import SofteningRow
from postquake.assessment.step import step
from postquake.assessment.steps.modes import Modes
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine
from postquake.messages import Amount, Message
from postquake.response.drift import Design, Drifts
from postquake.response.plasticity import plastic_shares
from postquake.response.softening import secant_frequencies
from postquake.signals import FloorMotions
from postquake.signals.sway import HIGHER_MODE_RATIO
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings


@step("hysteresis", checks=[Check.HYSTERESIS])
def hysteresis(
    building: Building,
    direction: Direction,
    motions: FloorMotions,
    drifts: Drifts,
    findings: Findings,
    out: DirectionResult,
) -> None:
    for story, share in plastic_shares(motions, Design.of(building, direction), drifts).items():
        out.stories[story - 1].plastic_share = share
        if story != building.isolation_story:
            text = Message("finding.plastic-drift", share=Amount(share, "%"))
            findings.add(rules.HYSTERESIS, text, ("plastic-share", share), story=story)


@step("softening", checks=[Check.SOFTENING])
def softening(
    building: Building,
    motions: FloorMotions,
    drifts: Drifts,
    modes: Modes | None,
    findings: Findings,
    out: DirectionResult,
) -> None:
    if building.isolation_story:
        raise CannotDetermine(Message("skip.isolators-soften"))
    secant = secant_frequencies(motions, building.elevations, drifts.first_hz)
    # A blurred mode is a mean over the strong shaking, and so no state to have softened from.
    lowest = modes.modes[0].frequency if modes and not modes.modes[0].blurred else None
    strong = Amount(secant.strong, "Hz")
    if lowest:
        text = Message("finding.first-mode-blurred", strong=strong, lowest=Amount(lowest, "Hz"))
        findings.add(rules.SOFTENING, text, ("lowest-mode-over-sway", lowest / secant.strong))
    first_mode = lowest if lowest and lowest < HIGHER_MODE_RATIO * secant.strong else None
    weak = max(filter(None, (secant.weak, first_mode)), default=None)
    if weak is None and lowest is None:
        raise CannotDetermine(Message("skip.no-weak-motion"))
    out.softening = SofteningRow(strong_hz=secant.strong)
    if weak:
        drop = 1 - secant.strong / weak
        out.softening.weak_hz, out.softening.drop = weak, drop
        text = Message("finding.softening", strong=strong, drop=Amount(drop, "%"), weak=Amount(weak, "Hz"))
        findings.add(rules.SOFTENING, text, ("drop-during-shaking", drop))


@step("yielding", checks=[Check.HYSTERESIS])
def yielding(
    building: Building,
    direction: Direction,
    motions: FloorMotions,
    drifts: Drifts,
    findings: Findings,
    out: DirectionResult,
) -> None:
    if drifts.inferred_ductility is None:
        return
    yielded = drifts.inferred_ductility > 1
    if building.isolation_story:
        yielded[:, building.isolation_story - 1] = False
    for row, chance in zip(out.stories, yielded.mean(axis=0), strict=True):
        if row.peak_drift_m is not None and row.story != building.isolation_story:
            row.yield_probability = chance
    # The sensors show that a span has yielded far better than which of its stories has.
    for lower, upper in pairwise(motions.levels):
        chance = yielded[:, lower:upper].any(axis=1).mean()
        for row in out.stories[lower:upper]:
            if not row.measured and row.story != building.isolation_story:
                text = Message("finding.yielded-somewhere-in-span", chance=chance)
                findings.add(rules.HIDDEN_DRIFT, text, ("probability", chance), story=row.story, basis="soft-story")
    # Design values say better where yield lies, and the rule `ductility` goes by those.
    if np.isnan(Design.of(building, direction).yield_drift).any():
        likeliest = int(np.nansum(drifts.inferred_ductility * yielded, axis=0).argmax()) + 1
        findings.measured(rules.YIELDING, yielded.any(axis=1).mean(), story=likeliest)


STEPS = (hysteresis, yielding, softening)
