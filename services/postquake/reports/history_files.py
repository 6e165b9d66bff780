"""The processed time histories as CSV."""

import numpy as np

from postquake.arrays import Floats, envelope
from postquake.assessment.result.document import DirectionResult
from postquake.reports.locale import Locale
from postquake.reports.spreadsheets import as_csv

# About 25 MB, and a second to write. It also keeps the rows within what Excel opens.
MOST_VALUES = 2_500_000
_COLUMNS = {
    "acceleration": ("Acceleration, level {} (m/s²)", 1),
    "drift": ("Drift, story {} (mm)", 1000),
    "shear": ("Shear, story {} (kN)", 1),
    "replay-measured": ("Measured displacement, level {} (mm)", 1000),
    "replay-simulated": ("Simulated displacement, level {} (mm)", 1000),
}


def as_history_csv(found: DirectionResult, locale: Locale) -> bytes:
    """At the full sampling rate. Of a record too long for that, the stretch around the strongest shaking."""
    columns, time = _columns(found), _times(found)
    header, table = [locale.label("Time (s)")[0]], [time]
    for heading, scale, dt, row in columns:
        label, factor = locale.label(heading)
        header.append(label)
        table.append(np.interp(time, np.arange(len(row)) * dt, row) * scale * factor)
    line = ",".join(["%.10g"] + ["%.6g"] * len(columns)) + "\r\n"
    blocks = np.array_split(np.column_stack(table), max(len(time) // 2000, 1))
    body = b"".join((line * len(block) % tuple(block.ravel().tolist())).encode() for block in blocks)
    return as_csv([header]) + body.replace(b"nan", b"")


def kept_stretch(found: DirectionResult) -> tuple[float, float] | None:
    """In s, if the file cannot hold the whole record."""
    if not found.traces:
        return None
    time = _times(found)
    whole = max(trace.dt * (trace.rows.shape[1] - 1.5) for trace in found.traces.values())
    return (float(time[0]), float(time[-1])) if time[-1] - time[0] < whole else None


def _columns(found: DirectionResult) -> list[tuple[str, float, float, Floats]]:
    estimated = {row.story for row in found.stories if not row.measured}
    return [
        (_heading(heading, label, name == "drift" and label in estimated), scale, trace.dt, row)
        for name, (heading, scale) in _COLUMNS.items()
        if (trace := found.traces.get(name))
        for label, row in zip(trace.labels, trace.rows, strict=True)
        if np.isfinite(row).any() and not (name == "shear" and label in estimated)
    ]


def _heading(heading: str, label: int, estimated: bool) -> str:
    return heading.format(f"{label}, estimated" if estimated else label)


def _times(found: DirectionResult) -> Floats:
    finest = min(found.traces.values(), key=lambda trace: trace.dt)
    count = finest.rows.shape[1]
    kept = min(count, MOST_VALUES // (len(_columns(found)) + 1))
    peak = int(envelope(finest.rows).argmax())
    return (min(max(peak - kept // 3, 0), count - kept) + np.arange(kept, dtype=float)) * finest.dt
