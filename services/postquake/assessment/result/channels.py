"""The records, how far they can be trusted, and how strong the shaking was."""

from datetime import datetime
from typing import Literal

from postquake.assessment.result.base import Interval, Section, Text, Worded
from postquake.signals.findings import Action, Check


class FindingRow(Worded):
    TEXTS = ("seen", "done")

    check: Check
    action: Action
    seen: Text
    done: Text
    overruled: bool = False
    """An engineer set the check aside, so the data were used as recorded."""


class OverruleRow(Section):
    checks: list[Check]
    reason: str | None = None


class SensorRow(Worded):
    TEXTS = ("notes",)

    level: int
    direction: Literal["x", "y", "z", "oblique"]
    file: str | None = None
    channel: str | None = None
    used: bool
    notes: list[Text] = []
    """What the file's reader did."""
    findings: list[FindingRow] = []
    overrule: OverruleRow | None = None
    """As the building file gives it, whether or not those checks found anything."""


class AttentionRow(Worded):
    """One thing to do about one sensor before the next earthquake."""

    TEXTS = ("name", "advice")

    sensor: int
    """Its place in `sensors`, counted from 1."""
    level: int
    name: Text
    """As the building file picks it."""
    check: Check
    advice: Text


class ComponentRow(Section):
    direction: Literal["x", "y", "z"]
    pga_m_s2: float
    pgv_m_s: float
    pgv_interval_m_s: Interval
    arias_intensity_m_s: float
    significant_duration_s: float
    """From 5 to 95 % of the Arias intensity."""
    pseudo_acceleration_m_s2: list[float]
    """The response spectrum, at `periods_s`."""


class GroundMotion(Section):
    """At level 0."""

    components: list[ComponentRow]
    periods_s: list[float]
    damping_ratio: float
    jma_intensity: float | None = None
    """Null unless both horizontal components were measured."""
    jma_intensity_interval: Interval | None = None
    jma_class: str | None = None


class TorsionRow(Section):
    level: int
    peak_acceleration_rad_s2: float


class InstrumentsRow(Section):
    """What tells this recording system from another. Sizes are medians over the sensors."""

    stations: list[str]
    channels: int
    noise_m_s2: float | None
    resolution_m_s2: float | None


class RecordSections(Section):
    start: datetime | None = None
    """When the record starts, if the files say."""
    sensors: list[SensorRow] = []
    instruments: InstrumentsRow | None = None
    ground_motion: GroundMotion | None = None
    torsion: list[TorsionRow] = []
    sensor_attention: list[AttentionRow] = []


class MotionSections(Section):
    duration_s: float | None = None
    dt_s: float | None = None
