"""The same shaking once more, from the damaged state. It grades nothing."""

from postquake.assessment.result.base import interval, known
from postquake.assessment.result.document import DirectionResult, StoryRow
from postquake.assessment.result.drift import Repeat, RepeatStory
from postquake.assessment.step import step
from postquake.assessment.steps.beam_damage import BeamDamage, Ductilities
from postquake.buildings import Building
from postquake.damage import BeamEnds
from postquake.damage.repeat import RepeatedStory, repeat_shaking
from postquake.errors import CannotDetermine
from postquake.messages import Message
from postquake.response.drift import DriftMethod, Drifts, Estimate
from postquake.signals import FloorMotions
from postquake.simulation.opensees import OpenSeesSettings
from postquake.verdict.profiles import Profile
from postquake.verdict.repeat import tag_after_repeat
from postquake.verdict.tags import worst

# A permanent drift of this share of the peak shows yielding, whatever the design values say.
_TELLING_RESIDUAL = 0.1


@step("repeat", "McKenna, Scott and Fenves (2010), OpenSees")
def repeat(
    building: Building,
    profile: Profile,
    motions: FloorMotions,
    drifts: Drifts,
    ductilities: Ductilities | None,
    damage: BeamDamage | None,
    limits: OpenSeesSettings,
    out: DirectionResult,
) -> None:
    if not any(map(_yielded, out.stories)):
        raise CannotDetermine(Message("skip.nothing-yielded"))
    repeated, error = repeat_shaking(building.masses(), drifts, motions.at(0), limits)
    stories = []
    for row, again in zip(out.stories, repeated, strict=True):
        ratio = again.peak.over(row.height_m)
        total = _total(row, again, ductilities, BeamEnds.of(building)) if damage and ductilities else Estimate.unknown()
        grades = [grade.tag for grade in row.grades]
        stories.append(
            RepeatStory(
                story=row.story,
                tag=tag_after_repeat(profile, row.story, grades, again.peak.value, known(total.value)),
                peak_drift_ratio=ratio.value,
                peak_drift_ratio_interval=ratio.bounds,
                residual_drift_m=again.residual.value,
                residual_drift_interval_m=again.residual.bounds,
                beam_damage_total=known(total.value),
                beam_damage_total_interval=interval(total.bounds),
            )
        )
    out.repeat = Repeat(tag=worst(story.tag for story in stories), model_error=error, stories=stories)


def _yielded(row: StoryRow) -> bool:
    low, high = row.residual_drift_interval_m or (0, 0)
    stayed = max(low, -high) > _TELLING_RESIDUAL * (row.peak_drift_m or 0)
    fitted = row.drift_method not in (DriftMethod.PUBLISHED, DriftMethod.FILTERED, DriftMethod.ELASTIC)
    return (row.ductility or 0) > 1 or (fitted and stayed)


def _total(row: StoryRow, again: RepeatedStory, found: Ductilities, curve: BeamEnds) -> Estimate:
    if row.beam_damage_total is None or row.beam_damage is None or row.design_skeleton is None:
        return Estimate.unknown()
    mu = again.peak.over(row.design_skeleton.yield_shear_kn / row.design_skeleton.stiffness_kn_m)
    peak, eta, more = found.peak[row.story - 1], found.cumulative[row.story - 1], again.energy_ratio
    value = float(curve.damage(mu.value, eta.value * more.value, found.published))
    draws = curve.damage([peak.draws, mu.draws], [eta.draws, eta.draws * more.draws], found.published).sum(axis=0)
    return Estimate(row.beam_damage_total + value, row.beam_damage_total - row.beam_damage + draws)


STEPS = (repeat,)
