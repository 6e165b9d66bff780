"""How strong the shaking was, and what became of each sensor."""

from collections.abc import Iterator

from postquake.assessment import Result
from postquake.assessment.result.channels import ComponentRow, GroundMotion, OverruleRow, SensorRow
from postquake.messages import Listing, Message
from postquake.reports import terms
from postquake.reports.blocks import Block, Figures, Heading, Paragraph, Table, number
from postquake.reports.chart import Chart
from postquake.reports.drawing import width_for
from postquake.reports.words import DASH, Label, whole
from postquake.signals.findings import Action


def section(result: Result) -> Iterator[Block]:
    if result.sensors:
        yield Heading(Message("report.channels.title"))
        header = [
            Message("heading.level"),
            Message("heading.direction"),
            Message("heading.file"),
            Message("heading.channel"),
            Message("heading.state"),
            Message("heading.notes"),
        ]
        yield Table(header, [_sensor(row) for row in result.sensors], "sensors")
        yield from _attention(result)
    if result.torsion:
        yield Heading(Message("report.channels.torsion"), level=3)
        rows: list[list[str]] = [[whole(row.level), number(row.peak_acceleration_rad_s2)] for row in result.torsion]
        yield Table(
            [Message("heading.level"), Label(Message("heading.peak-angular-acceleration"), "rad/s²")], rows, "torsion"
        )


def _attention(result: Result) -> Iterator[Block]:
    if result.sensor_attention:
        yield Heading(Message("attention.title"), level=3)
        header = [Message("heading.level"), Message("attention.sensor"), Message("attention.what-to-do")]
        yield Table(header, [[whole(row.level), row.name, row.advice] for row in result.sensor_attention], "attention")


def _sensor(row: SensorRow) -> list[str]:
    notes = [*row.notes, *(text for finding in row.findings for text in (finding.seen, finding.done))]
    if row.overrule and not any(finding.overruled for finding in row.findings):
        notes.append(_idle_overrule(row.overrule))
    names = [name or DASH for name in (row.file, row.channel)]
    return [whole(row.level), terms.direction(row.direction), *names, _state(row), Listing(notes, " ") or DASH]


def _idle_overrule(overrule: OverruleRow) -> Message:
    checks = Listing(check.value for check in overrule.checks)
    if overrule.reason:
        return Message("channel.overrule-idle-because", checks=checks, reason=overrule.reason)
    return Message("channel.overrule-idle", checks=checks)


def _state(row: SensorRow) -> Message:
    if not row.used:
        return Message("report.channels.not-used")
    if any(finding.overruled for finding in row.findings):
        return Message("channel.used-by-overrule")
    repaired = any(finding.action == Action.REPAIRED for finding in row.findings)
    return Message("report.channels.repaired") if repaired else Message("report.channels.used")


def ground_motion(result: Result) -> Iterator[Block]:
    if not (motion := result.ground_motion):
        return
    yield Heading(Message("report.ground-motion.title"))
    horizontal = [row for row in motion.components if row.direction != "z"]
    if drawings := [_spectrum(motion, row, width_for(len(horizontal))) for row in horizontal]:
        yield Figures(drawings, Message("report.ground-motion.spectra", damping=motion.damping_ratio * 100))
    rows: list[list[str]] = [
        [
            row.direction,
            number(row.pga_m_s2, 100),
            number(row.pgv_m_s, 100, row.pgv_interval_m_s),
            number(row.arias_intensity_m_s),
            number(row.significant_duration_s),
        ]
        for row in motion.components
    ]
    header = [
        Message("heading.direction"),
        Label(Message("heading.pga"), "gal"),
        Label(Message("heading.pgv"), "cm/s"),
        Label(Message("heading.arias-intensity"), "m/s"),
        Label(Message("heading.significant-duration"), "s"),
    ]
    yield Table(header, rows, "ground-motion")
    if motion.jma_intensity is None or motion.jma_class is None:
        yield Paragraph(Message("report.ground-motion.no-intensity"))
    else:
        jma_class = terms.jma_class(motion.jma_class)
        yield Paragraph(Message("report.ground-motion.intensity", intensity=motion.jma_intensity, jma_class=jma_class))
        if len(horizontal) == len(motion.components):
            yield Paragraph(Message("report.ground-motion.no-vertical"))


def _spectrum(motion: GroundMotion, row: ComponentRow, width: int) -> Chart:
    top = 110 * max(max(other.pseudo_acceleration_m_s2) for other in motion.components if other.direction != "z")
    periods = (
        Label(Message("heading.period"), "s"),
        min(period for period in motion.periods_s if period > 0),
        motion.periods_s[-1],
    )
    chart = Chart(
        Message("heading.in-direction", direction=row.direction),
        periods,
        (Label(Message("heading.pseudo-acceleration"), "gal"), 0, top),
        (width, 200),
        log_x=True,
    )
    chart.line(motion.periods_s, [100 * value for value in row.pseudo_acceleration_m_s2])
    return chart
