"""The drift profile and its tables."""

import math
from collections.abc import Iterator

from postquake.assessment import Result
from postquake.assessment.result.base import Interval
from postquake.assessment.result.document import DirectionResult, StoryRow
from postquake.messages import Amount, Listing, Message, Stories
from postquake.reports import terms
from postquake.reports.blocks import Block, Figures, Heading, Paragraph, Table, number
from postquake.reports.figures.plan import plan
from postquake.reports.figures.profiles import drawn, peak_drift, profile
from postquake.reports.sections import beam_damage
from postquake.reports.words import DASH, Label, whole
from postquake.response.drift import DriftMethod

_METHODS = {
    DriftMethod.HYSTERESIS_FIT: "report.drift.method.hysteresis-fit",
    DriftMethod.ELASTIC: "report.drift.method.elastic",
    DriftMethod.CALIBRATED_MODEL: "report.drift.method.calibrated-model",
    DriftMethod.INTEGRATED: "report.drift.method.integrated",
    DriftMethod.ENSEMBLE: "report.drift.method.ensemble",
    DriftMethod.PUBLISHED: "report.drift.method.published",
    DriftMethod.FILTERED: "report.drift.method.filtered",
}


def section(result: Result) -> Iterator[Block]:
    limits = result.building.drift_limits
    yield Heading(Message("report.drift.title"))
    yellow, orange, red, purple = (limit * 100 for limit in limits.values())
    listed = Message("report.drift.limits", yellow=yellow, orange=orange, red=red, purple=purple)
    yield Paragraph(Listing([result.building.drift_limits_source, listed], " "))
    for axis, found in result.directions.items():
        yield Heading(Message("heading.in-direction", direction=axis), level=3)
        if charts := drawn(
            profile(
                Message("heading.peak-drift"),
                Label(Message("heading.peak-drift-ratio"), "%"),
                found.stories,
                peak_drift,
                100,
                limits,
            ),
            profile(
                Message("heading.residual-drift"),
                Label(Message("heading.residual-drift"), "mm"),
                found.stories,
                _residual,
                1000,
            ),
        ):
            yield Figures(charts, Message("report.drift.profiles"))
        if found.plan:
            caption = Message(f"report.plan.{'measured' if found.plan.twist_measured else 'unseen'}")
            yield Figures([plan(axis, found, found.plan)], caption)
        yield _table(axis, found)
        if found.rocking:
            turn, share = Amount(found.rocking.peak_rotation_rad, "%"), found.rocking.share_of_sway
            shared = [Message("report.drift.rocking-share", share=share)] if share else []
            yield Paragraph(Listing([Message("finding.rocks", turn=turn), *shared], " "))
        for method, message_id in _METHODS.items():
            if stories := [row.story for row in found.stories if row.drift_method == method]:
                yield Paragraph(Message(message_id, stories=Stories(stories), corner=number(found.highpass_hz)))
    yield from beam_damage.section(result)


def _residual(row: StoryRow) -> tuple[float | None, Interval | None]:
    return row.residual_drift_m, row.residual_drift_interval_m


def _table(axis: str, found: DirectionResult) -> Table:
    header = [
        Message("heading.story"),
        Message("heading.tag"),
        Message("heading.governed-by"),
        Message("heading.drift-source"),
        Label(Message("heading.peak-drift"), "%"),
        Label(Message("heading.residual"), "mm"),
        Message("heading.probability-by-drift"),
        Label(Message("heading.acceleration-above"), "m/s²"),
    ]
    rows: list[list[str]] = [
        [
            whole(row.story),
            row.tag,
            terms.basis(row.governed_by) if row.governed_by else DASH,
            _source(row),
            number(row.peak_drift_ratio, 100, row.peak_drift_ratio_interval),
            number(_tenths(row.residual_drift_m), 1000, _outward(row.residual_drift_interval_m)),
            beam_damage.chances(row.drift_class_probabilities),
            number(found.levels[row.story].peak_acceleration_m_s2),
        ]
        for row in reversed(found.stories)
    ]
    return Table(header, rows, "drift", axis)


def _source(row: StoryRow) -> Message:
    if row.peak_drift_m is None:
        return Message("report.drift.not-known")
    return Message("report.drift.measured") if row.measured else Message("report.drift.estimated")


def _tenths(metres: float | None) -> float | None:
    return None if metres is None else round(metres, 4)


def _outward(bounds: Interval | None) -> Interval | None:
    return bounds and (math.floor(bounds[0] * 1e4) / 1e4, math.ceil(bounds[1] * 1e4) / 1e4)
