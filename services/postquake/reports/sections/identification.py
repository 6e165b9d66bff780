"""The modes, the first frequency over time, and the stories' stiffness and damping."""

from collections.abc import Iterator

from postquake.assessment import Result
from postquake.assessment.result.document import DirectionResult, StoryRow
from postquake.assessment.result.identification import FrequencyOverTime, ModeRow
from postquake.messages import Listing, Message
from postquake.reports.blocks import Block, Figures, Heading, Paragraph, Table, number
from postquake.reports.chart import Chart
from postquake.reports.drawing import ACCENT, FAINT, width_for
from postquake.reports.figures.modes import shape, stabilization
from postquake.reports.figures.profiles import StoryValue, drawn, profile
from postquake.reports.words import DASH, Label, whole


def section(result: Result) -> Iterator[Block]:
    yield from _modes(result)
    for axis, found in result.directions.items():
        yield from _frequency(axis, found)
        yield from _stories(axis, found)


def _modes(result: Result) -> Iterator[Block]:
    rows: list[list[str]] = []
    for axis, found in result.directions.items():
        rows += [_mode_row(axis, DASH, mode) for mode in found.modes_below_first]
        rows += [_mode_row(axis, whole(order), mode) for order, mode in enumerate(found.modes, 1)]
    if rows:
        yield Heading(Message("report.modes.title"))
        yield Table(
            [
                Message("heading.direction"),
                Message("heading.mode"),
                Message("identification.motion"),
                Label(Message("heading.frequency"), "Hz"),
                Label(Message("heading.period"), "s"),
                Label(Message("heading.damping"), "%"),
            ],
            rows,
            "modes",
        )
        yield Paragraph(Message("report.modes.ranges"), small=True)
    every = [mode for found in result.directions.values() for mode in found.modes]
    if any(mode.motion is None for mode in every):
        yield Paragraph(Message("identification.motion-not-told"), small=True)
    for axis, found in result.directions.items():
        source = found.mode_evidence and found.mode_evidence.source
        if found.modes and found.modes[0].blurred:
            yield Paragraph(Message("identification.blurred", direction=axis))
        if source == "table":
            yield Paragraph(Message("report.modes.from-table", direction=axis))
        elif source == "unmeasured":
            yield Paragraph(Message("report.modes.from-response", direction=axis))
            if alone := Listing(number(mode.frequency_hz) for mode in found.modes if not mode.fdd_frequency_hz):
                yield Paragraph(Message("report.modes.unconfirmed", frequencies=alone))
        if shapes := [shape(order, mode, len(found.stories)) for order, mode in enumerate(found.modes[:4], 1)]:
            yield Figures(shapes, Message("report.modes.shapes", direction=axis))
    if charts := drawn(*(stabilization(axis, found) for axis, found in result.directions.items())):
        yield Figures(
            charts,
            Message("report.modes.stabilization"),
        )


def _mode_row(axis: str, order: str, mode: ModeRow) -> list[str]:
    return [
        axis,
        order,
        Message("identification.torsion") if mode.motion == "torsion" else mode.motion or DASH,
        number(mode.frequency_hz, 1, mode.frequency_interval_hz),
        number(1 / mode.frequency_hz),
        number(mode.damping_ratio, 100, mode.damping_ratio_interval),
    ]


def _frequency(axis: str, found: DirectionResult) -> Iterator[Block]:
    track = found.frequency_over_time
    if not track and not found.frequency_changes:
        return
    yield Heading(Message("report.frequency.title", direction=axis))
    yield Paragraph(Message("report.frequency.introduction"))
    if track:
        window = number(track.window_s)
        yield Figures([_over_time(track)], Message("report.frequency.over-time", window=window))
        phases = (track.before, track.during, track.after)
        if any(phases):
            cells = [number(each.frequency_hz, 1, each.frequency_interval_hz) if each else DASH for each in phases]
            yield Table(
                [
                    Label(Message("heading.before-shaking"), "Hz"),
                    Label(Message("heading.lowest-in-strong-shaking"), "Hz"),
                    Label(Message("heading.after-shaking"), "Hz"),
                ],
                [cells],
                "frequency",
                axis,
            )
    rows = [
        [
            Message(f"report.frequency.against.{change.reference}"),
            number(change.reference_hz),
            number(change.frequency_hz),
            number(change.drop, 100, change.drop_interval),
        ]
        for change in found.frequency_changes
    ]
    if rows:
        yield Table(
            [
                Message("heading.reference"),
                Label(Message("heading.reference-frequency"), "Hz"),
                Label(Message("heading.final-frequency"), "Hz"),
                Label(Message("heading.frequency-fall"), "%"),
            ],
            rows,
            "frequency-change",
            axis,
        )


def _over_time(track: FrequencyOverTime) -> Chart:
    span = (Label(Message("heading.frequency"), "Hz"), 0.9 * min(track.frequency_hz), 1.1 * max(track.frequency_hz))
    chart = Chart(
        Message("heading.first-mode"),
        (Label(Message("heading.time"), "s"), 0, track.time_s[-1] + track.window_s / 2),
        span,
        (width_for(1), 170),
    )
    if track.strong_shaking_s:
        chart.shade(*track.strong_shaking_s)
    for time, hz, error in zip(track.time_s, track.frequency_hz, track.frequency_error_hz, strict=True):
        chart.line([time, time], [hz - 2 * error, hz + 2 * error], FAINT, 3)
        chart.dot(time, hz, colour=ACCENT, radius=2)
    return chart


def _stories(axis: str, found: DirectionResult) -> Iterator[Block]:
    rows = [
        [
            whole(row.story),
            number(row.stiffness_kn_m, 1e-3, row.stiffness_interval_kn_m),
            Message(f"report.stiffness.method.{row.stiffness_method}") if row.stiffness_method else DASH,
            number(row.viscous_damping_kn_s_m, 1, row.viscous_damping_interval_kn_s_m),
            number(row.hysteretic_damping_ratio, 100, row.hysteretic_damping_ratio_interval),
            number(row.stiffness_loss, 100, row.stiffness_loss_interval),
        ]
        for row in reversed(found.stories)
        if row.stiffness_kn_m is not None or row.stiffness_loss is not None
    ]
    if not rows:
        return
    yield Heading(Message("report.stiffness.title", direction=axis))
    if charts := _profiles(found.stories):
        yield Figures(charts, Message("report.stiffness.profiles"))
    if found.shear_fit:
        yield Paragraph(Message("report.stiffness.misfit", percent=number(found.shear_fit.misfit, 100)))
    if change := found.stiffness_change:
        yield Paragraph(
            Message("report.stiffness.against-baseline")
            if change.reference == "baseline"
            else Message("report.stiffness.against-design")
        )
    header = [
        Message("heading.story"),
        Label(Message("heading.stiffness"), "kN/mm"),
        Message("heading.stiffness-method"),
        Label(Message("heading.viscous"), "kN s/m"),
        Label(Message("heading.hysteretic"), "%"),
        Label(Message("heading.loss"), "%"),
    ]
    yield Table(header, rows, "stiffness", axis)


def _profiles(stories: list[StoryRow]) -> list[Chart]:
    readers: list[tuple[str, str, StoryValue, float]] = [
        (
            Message("heading.stiffness"),
            Label(Message("heading.stiffness"), "kN/mm"),
            lambda row: (row.stiffness_kn_m, row.stiffness_interval_kn_m),
            1e-3,
        ),
        (
            Message("heading.loss-of-stiffness"),
            Label(Message("heading.loss"), "%"),
            lambda row: (row.stiffness_loss, row.stiffness_loss_interval),
            100,
        ),
        (
            Message("heading.viscous-damping"),
            Label(Message("heading.viscous"), "kN s/m"),
            lambda row: (row.viscous_damping_kn_s_m, row.viscous_damping_interval_kn_s_m),
            1,
        ),
        (
            Message("heading.hysteretic-damping"),
            Label(Message("heading.hysteretic"), "%"),
            lambda row: (row.hysteretic_damping_ratio, row.hysteretic_damping_ratio_interval),
            100,
        ),
    ]
    return drawn(*(profile(title, label, stories, read, scale) for title, label, read, scale in readers))
