"""How strong the shaking was, and whether that is believable."""

import math

import numpy as np

from postquake.assessment.result.channels import ComponentRow, GroundMotion
from postquake.assessment.result.document import Result
from postquake.assessment.step import step
from postquake.errors import CannotDetermine
from postquake.messages import Amount, Message
from postquake.records import Channel
from postquake.signals.clock import on_one_clock
from postquake.signals.coverage import short_channels
from postquake.signals.ground_motion import DAMPING, PERIODS, jma_class, jma_intensity, jma_rounded, measures
from postquake.signals.instrumentation import Instrumentation
from postquake.signals.settings import ChannelSettings
from postquake.verdict import rules
from postquake.verdict.findings import Findings


def report_strength(found: Instrumentation, settings: ChannelSettings, findings: Findings, out: Result) -> None:
    """A unit that is wrong on every channel fools all comparisons of floors, and shows only in the shaking's size."""
    peaks = {axis: float(np.abs(motions.acceleration[0]).max()) for axis, motions in found.motions.items()}
    unit_typed = any(use.sensor.unit for use in found.sensors)
    for axis in sorted(peaks.keys() & out.directions.keys()):
        # An earthquake is as strong as its stronger component. A slip in one alone shows against the other, below.
        alike = [
            peak for other, peak in peaks.items() if found.motions[other].levels[0] == found.motions[axis].levels[0]
        ]
        _report_weakness(max(alike), found.motions[axis].levels[0], unit_typed, findings.within(axis))
    ground = [peak for axis, peak in peaks.items() if found.motions[axis].has_base]
    if not ground:
        return
    ratio = max(ground) / min(ground)
    findings.add(rules.UNIT_DOUBT, Message("finding.components-differ", ratio=ratio), ("ratio-of-components", ratio))
    if expected := settings.expected_pga_m_s2:
        text = Message("finding.peak-unexpected", peak=Amount(max(ground), "m/s2"), expected=Amount(expected, "m/s2"))
        findings.add(rules.UNIT_DOUBT, text, ("ratio-to-expected", max(max(ground) / expected, expected / max(ground))))


def _report_weakness(peak: float, level: int, unit_typed: bool, findings: Findings) -> None:
    measure, shown = ("peak-acceleration", peak), Amount(peak, "gal")
    findings.add(rules.NO_EARTHQUAKE, Message("finding.no-earthquake", level=level, peak=shown), measure)
    slight = Message("finding.slight-shaking", peak=shown, level=level)
    if unit_typed:
        findings.add(rules.UNIT_DOUBT, slight, measure)
    findings.add(rules.SLIGHT_SHAKING, slight, measure)


@step("ground-motion", "Arias (1970); Japan Meteorological Agency, instrumental seismic intensity")
def ground_motion(found: Instrumentation, out: Result) -> None:
    components = {
        axis.value: Channel(name=axis, file="level 0", position=1, values=one.at(0), dt=one.dt, start=one.start)
        for axis, one in found.motions.items()
        if one.has_base
    }
    for use in found.sensors:
        if use.used and use.channel and use.sensor.vertical and use.sensor.level == 0:
            components.setdefault("z", use.channel)
    if not components:
        raise CannotDetermine(Message("skip.no-base-sensor"))
    rows = [_component(name, channel) for name, channel in components.items()]
    out.ground_motion = GroundMotion(components=rows, periods_s=list(PERIODS), damping_ratio=DAMPING)
    short = short_channels(list(components.values()))
    whole = {name: channel for at, (name, channel) in enumerate(components.items()) if at not in short}
    if "x" in whole and "y" in whole:
        intensity = jma_intensity(*on_one_clock(list(whole.values()))[:2])
        # A vertical component half the size of the horizontal motion would add this much.
        unmeasured = 0 if "z" in whole else math.log10(1 + 0.5**2)
        out.ground_motion.jma_intensity, out.ground_motion.jma_class = jma_rounded(intensity), jma_class(intensity)
        out.ground_motion.jma_intensity_interval = (jma_rounded(intensity), jma_rounded(intensity + unmeasured))


def _component(name: str, channel: Channel) -> ComponentRow:
    rows, dt, _ = on_one_clock([channel])
    found = measures(rows[0], dt)
    return ComponentRow.model_validate(
        {
            "direction": name,
            "pga_m_s2": found.pga,
            "pgv_m_s": found.pgv,
            "pgv_interval_m_s": found.pgv_bounds,
            "arias_intensity_m_s": found.arias,
            "significant_duration_s": found.duration,
            "pseudo_acceleration_m_s2": found.spectrum.tolist(),
        }
    )
