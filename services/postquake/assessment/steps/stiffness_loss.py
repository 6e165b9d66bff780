"""Each story's loss of stiffness, from the modes that the event leaves."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from postquake.arrays import Floats
from postquake.assessment.result.base import interval
from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.identification import LossSummary
from postquake.assessment.step import step
from postquake.assessment.steps.frequency import BaselineState
from postquake.assessment.steps.modes import Modes, measured_in
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine
from postquake.identification import MeasuredModes, calibrate, dan, estimate_loss
from postquake.identification.scoring import Z95
from postquake.identification.settings import StorySettings
from postquake.identification.state import State
from postquake.messages import Amount, Listing, Message, Stories
from postquake.signals import FloorMotions
from postquake.signals.spectra import smoothed_power
from postquake.verdict import rules
from postquake.verdict.checks import Check
from postquake.verdict.findings import Findings
from postquake.verdict.profiles import Profile

# A story is named if it has lost this share of the largest loss.
_NAMED_SHARE = 0.25
# A change common to all stories, which a loss leaves out, is mentioned from this share of stiffness.
_WORTH_SAYING = 0.05
# Where rocking gives this share of the top's sway, it would pass for more than everyday scatter in the stories.
_MOST_ROCKING = 0.1
_PUBLISHED = {
    "row-expanding": dan.row_expanding,
    "two-step": dan.two_step,
    "two-stage": dan.two_stage,
    "one-step": dan.one_step,
}


@dataclass(frozen=True)
class LossJudged:
    conclusive: bool
    """A large loss against the baseline was either found or ruled out."""


@step("stiffness-loss", "Dan, Hirao, Sasada and Yuan", checks=[Check.BASELINE_STIFFNESS])
def stiffness_loss(
    building: Building,
    direction: Direction,
    state: State,
    baseline: BaselineState | None,
    motions: FloorMotions | None,
    whole_record: Modes | None,
    profile: Profile,
    settings: StorySettings,
    findings: Findings,
    out: DirectionResult,
) -> LossJudged:
    mass, design = building.masses(), design_stiffness(building, direction)
    before = baseline.state.modes if baseline else None
    lasting_drop = profile.lasting_drop
    if not before and motions and whole_record and _rocks(building, motions, whole_record.modes[0].frequency):
        raise CannotDetermine(Message("identification.footing-rocks"))
    if state.modes is None:
        # The modes of the whole record are softer than those that it leaves. If they show no loss, none has lasted.
        if before and motions and whole_record:
            shaken = estimate_loss(mass, measured_in(motions, whole_record.modes), before, design, lasting_drop)
            if shaken.largest < settings.large_loss:
                findings.add(rules.METHOD_LIMIT, Message("finding.no-loss-while-shaking"))
                return LossJudged(conclusive=False)
        raise CannotDetermine(Message("skip.quiet-end-weak"))
    method = settings.least_squares if settings.method == "published" else "regularized-updating"
    summary = LossSummary(reference="baseline" if before else "design", method=method, lasting=state.lasting)
    if settings.method == "published":
        loss, bounds = _as_published(method, mass, state.modes, before, design)
        largest = float(np.where(bounds[:, 0] > 0, loss, 0).max())
    else:
        # The modes come from a stretch in which the building is still recovering; the last frequency is the judge.
        recovered = baseline and state.first.frequency > (1 - lasting_drop) * baseline.state.first.frequency
        found = estimate_loss(mass, state.modes, before, design, 0.99 if recovered else lasting_drop)
        loss, bounds, largest, summary.common_softening = found.loss, found.bounds, found.largest, found.common
        for row, probability in zip(out.stories, found.probability, strict=True):
            row.stiffness_loss_probability = probability
    for row, value, ends in zip(out.stories, loss, bounds, strict=True):
        row.stiffness_loss, row.stiffness_loss_interval = value, interval(ends)
    out.stiffness_change = summary
    weakened = (np.flatnonzero(loss >= _NAMED_SHARE * loss.max()) + 1).tolist()
    stories = Stories(weakened)
    if summary.reference == "design":
        text: str = Message("finding.stiffness-below-design", stories=stories, loss=Amount(largest, "%"))
        findings.add(rules.SOFTER, text, ("loss-against-design", largest))
    else:
        when = "lasting" if summary.lasting else "at-end"
        text = Message(f"finding.stiffness-loss.{when}", stories=stories, loss=Amount(largest, "%"))
        if abs(summary.common_softening or 0) > _WORTH_SAYING and not loss.all():
            text = Listing([text, Message("identification.common-change-apart")], " ")
        findings.add(rules.STIFFNESS_LOSS, text, ("stiffness-loss", largest), suspects=weakened)
    hidden = 1 - (1 - bounds[:, 1].max()) / (1 - max(summary.common_softening or 0, 0))
    return LossJudged(before is not None and (largest >= settings.large_loss or bool(hidden < settings.large_loss)))


@step("unexplained-softening")
def unexplained_softening(
    state: State,
    baseline: BaselineState,
    judged: LossJudged | None,
    profile: Profile,
    findings: Findings,
    out: DirectionResult,
) -> None:
    """A fall that amplitude could explain is no damage, but the reader must not think that damage was ruled out."""
    now, then = state.first, baseline.state.first
    drop, conclusive = 1 - now.frequency / then.frequency, judged and judged.conclusive
    if drop < profile.lasting_drop and now.interval[1] < then.interval[0] and not conclusive:
        text = Message("finding.softening-unexplained", drop=Amount(drop, "%"))
        findings.add(rules.SOFTER, text, ("frequency-drop", drop))


def _rocks(building: Building, motions: FloorMotions, first_hz: float) -> bool:
    """Design stiffnesses are those on a fixed base, and a footing's rocking looks like drift in every story."""
    if motions.rocking is None:
        return False
    height = building.elevations[motions.levels[-1]] - building.elevations[motions.levels[0]]
    rows = np.array([height * motions.rocking, motions.acceleration[-1] - motions.acceleration[0]])
    frequency, power = smoothed_power(rows, motions.dt)
    by_rocking, in_all = power[:, np.abs(frequency - first_hz).argmin()]
    return bool(by_rocking > _MOST_ROCKING**2 * in_all)


def design_stiffness(building: Building, direction: Direction) -> Floats | None:
    with suppress(CannotDetermine):
        return building.stiffnesses(direction)
    return None


def _as_published(
    method: str, mass: Floats, measured: MeasuredModes, before: MeasuredModes | None, design: Floats | None
) -> tuple[Floats, Floats]:
    """The losses; and their intervals, which the paper lacks, from the modes redrawn within their errors."""
    reference = calibrate(mass, before, design).stiffness if before else design
    if reference is None:
        raise CannotDetermine(Message("skip.no-stiffness-reference"))
    modes, solve = measured.modes[: len(mass)], _PUBLISHED[method]
    frequency, shapes = np.array([mode.frequency for mode in modes]), np.array([mode.shape for mode in modes]).T
    loss = solve(mass, reference, frequency, shapes).loss
    hz_error = np.array([np.ptp(mode.frequency_interval) for mode in modes]) / (2 * Z95)
    shape_error, random, draws = np.array([mode.shape_error for mode in modes]), np.random.default_rng(0), []
    for _ in range(40):
        with suppress(CannotDetermine):
            redrawn = random.normal(frequency, hz_error), random.normal(shapes, shape_error)
            draws.append(solve(mass, reference, *redrawn).loss)
    if len(draws) < 4:
        return loss, np.full((len(loss), 2), np.nan)
    return loss, loss[:, None] + Z95 * np.sqrt(np.mean((draws - loss) ** 2, axis=0))[:, None] * [-1, 1]


STEPS = (stiffness_loss, unexplained_softening)
