"""Displacement, drift and beam-end damage."""

from typing import Literal

from postquake.assessment.result.base import Interval, Section, Text, Worded
from postquake.response.drift import DriftMethod
from postquake.verdict.tags import Tag


class LevelRow(Section):
    level: int
    elevation_m: float
    measured: bool = False
    peak_acceleration_m_s2: float | None = None
    peak_relative_displacement_m: float | None = None
    peak_relative_displacement_interval_m: Interval | None = None
    permanent_tilt_rad: float | None = None
    """Of its sensor against the lowest, as far as the tilt follows the drift."""


class Skeleton(Section):
    """The building file's curve of story shear against drift."""

    stiffness_kn_m: float
    yield_shear_kn: float
    hardening: float


class DriftColumns(Section):
    measured: bool = False
    """True with a sensor above and below; otherwise the drift is estimated from other floors."""
    drift_method: DriftMethod | None = None
    peak_drift_m: float | None = None
    peak_drift_interval_m: Interval | None = None
    peak_drift_ratio: float | None = None
    peak_drift_ratio_interval: Interval | None = None
    drift_class_probabilities: dict[Tag, float] | None = None
    residual_drift_m: float | None = None
    residual_drift_interval_m: Interval | None = None
    plastic_share: float | None = None
    """Of the peak drift; null where no hysteresis was fitted."""
    design_skeleton: Skeleton | None = None
    ductility: float | None = None
    ductility_interval: Interval | None = None
    cumulative_ductility: float | None = None
    cumulative_ductility_interval: Interval | None = None
    beam_damage: float | None = None
    """Hasegawa's D in this event alone."""
    beam_damage_interval: Interval | None = None
    beam_damage_total: float | None = None
    """With the earlier events; null if any of them is not known."""
    beam_damage_total_interval: Interval | None = None
    beam_damage_class_probabilities: dict[Tag, float] | None = None
    """Of the total."""
    centre_peak_drift_m: float | None = None
    """At the centre of mass, where a plan makes the other drifts those of the worst corner."""
    yield_probability: float | None = None
    """The share of the structures that fit the record in which this story yielded."""
    wall: Literal["hinge", "turned"] | None = None
    """Where a wall has yielded: the story of its hinge, and those that only turned with it."""


class EarlierDamage(Section):
    """An earlier event that bears on the totals, with one entry per story."""

    records: list[str]
    beam_damage: list[float | None]
    beam_damage_interval: list[Interval | None]


class Advice(Worded):
    """The row of Hasegawa's Table 9 for a class that some stories are in."""

    TEXTS = ("rank", "state", "advice")

    tag: Tag
    stories: list[int]
    rank: Text
    state: Text
    advice: Text


class RepeatStory(Section):
    story: int
    tag: Tag
    peak_drift_ratio: float
    peak_drift_ratio_interval: Interval
    residual_drift_m: float
    residual_drift_interval_m: Interval
    beam_damage_total: float | None = None
    beam_damage_total_interval: Interval | None = None


class Repeat(Section):
    """The building after the same shaking once more. It does not bear on the verdict."""

    tag: Tag
    model_error: float
    """How far the model's peak drifts are from this event's, as the root mean square of the logarithm."""
    stories: list[RepeatStory]


class PlanView(Section):
    """The story whose corner drifted the most. Points are x and y from the centre of mass."""

    story: int
    outline_m: list[tuple[float, float]]
    worst_corners_m: list[tuple[float, float]]
    """Empty where the twist was not measured."""
    twist_measured: bool


class Rocking(Section):
    peak_rotation_rad: float
    share_of_sway: float | None
    """What that moves the top sensor by, over its peak displacement."""


class DriftSections(Section):
    highpass_hz: float | None = None
    earlier_damage: list[EarlierDamage] = []
    beam_damage_advice: list[Advice] = []
    repeat: Repeat | None = None
    plan: PlanView | None = None
    rocking: Rocking | None = None
