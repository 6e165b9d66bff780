"""A table of measured modes, given in place of records or beside them."""

import csv
import math
import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from postquake.buildings import Building, Direction
from postquake.errors import InputError
from postquake.files import InputFile
from postquake.identification import MeasuredModes, Mode
from postquake.identification.mode import log_interval
from postquake.messages import Listing, Message
from postquake.text import decode
from postquake.validation import cause_of

_LARGEST_BYTES = 2**20
_COLUMNS = {
    "frequency_hz": r"(frequency|freq)(hz)?|f?hz",
    "period_s": r"period(s|sec)?",
    "damping_ratio": r"damping(ratio)?",
    "damping_percent": r"damping(ratio)?(%|percent)",
    "frequency_error_hz": r"frequencyerror(hz)?",
    "shape_error": r"shapeerror",
    "direction": r"direction",
    "mode": r"mode",
}
_LEVEL = r"(?:shape)?(?:level|l)?(\d{1,4})"
# Where the table states none: the frequency's error as a share, and a shape's as a share of its largest term.
_FREQUENCY_ERROR, _SHAPE_ERROR = 0.002, 0.005


@dataclass(frozen=True)
class ModeTable:
    """A mode's damping is NaN where the table gives none."""

    directions: dict[Direction, MeasuredModes]


def split_tables(
    files: list[InputFile], building: Building, encoding: str | None = None
) -> tuple[ModeTable | None, list[InputFile]]:
    """The modes in those files that are tables of modes, and the other files. Raises InputError for a bad table."""
    found: dict[Direction, MeasuredModes] = {}
    others = []
    for file in files:
        if (lines := _lines(file, encoding)) is None:
            others.append(file)
            continue
        for direction, modes in _read(file.name, lines, building).items():
            if found.setdefault(direction, modes) is not modes:
                raise InputError(Message("mode-table.second-table", direction=direction), file.name)
    return ModeTable(found) if found else None, others


def _key(heading: str) -> str | int | None:
    """The column's name, or its level."""
    plain = re.sub(r"[\s_()\[\]]", "", heading.lower())
    if level := re.fullmatch(_LEVEL, plain):
        return int(level[1])
    return next((key for key, pattern in _COLUMNS.items() if re.fullmatch(pattern, plain)), None)


def _lines(file: InputFile, encoding: str | None) -> list[tuple[int, list[str]]] | None:
    """The cells with their line numbers, if the first line names a frequency or a period and no time."""
    if len(file.data) > _LARGEST_BYTES or file.data.startswith((b"\x1f\x8b", b"PK")):
        return None
    try:
        numbered = enumerate(decode(file, encoding).split("\n"), 1)
        lines = [(number, line) for number, line in numbered if line.strip(" \t,;") and not line.startswith("#")]
        delimiter = max(",;\t", key=lines[0][1].count)
        heading = next(csv.reader([lines[0][1]], delimiter=delimiter))
        named = {"frequency_hz", "period_s"} & set(map(_key, heading))
        # A logger's header may open with a line such as "Frequency,100" or "Frequency,100,Hz".
        values = [cell for cell in heading if re.fullmatch(r"\s*[\d.]+\s*(?i:hz|s|sec|ms)?\s*", cell)]
        if not named or len(values) == 1 or re.search("(?i)time|date", lines[0][1]):
            return None
        rows = [(number, next(csv.reader([line], delimiter=delimiter))) for number, line in lines]
    except (InputError, IndexError, csv.Error):
        return None
    return [(number, [cell.strip() for cell in cells]) for number, cells in rows]


def _read(name: str, lines: list[tuple[int, list[str]]], building: Building) -> dict[Direction, MeasuredModes]:
    keys = _keys(name, *lines[0], len(building.stories))
    if len(lines) == 1:
        raise InputError(Message("mode-table.no-rows"), name)
    rows: dict[Direction, list[tuple[Mode, list[int], str]]] = {}
    for number, cells in lines[1:]:
        place = Message("input.line", line=number)
        if len(cells) != len(keys):
            raise InputError(Message("mode-table.wrong-cell-count", found=len(cells), expected=len(keys)), name, place)
        row = {key: cell for key, cell in zip(keys, cells, strict=True) if cell}
        try:
            rows.setdefault(_direction(row.pop("direction", None), building), []).append((*_mode(row), place))
        except ValueError as error:
            raise InputError(cause_of(error), name, place) from None
    return {direction: _measured(name, listed, len(building.stories)) for direction, listed in rows.items()}


def _keys(name: str, number: int, heading: list[str], stories: int) -> list[str | int]:
    keys: list[str | int] = []
    for cell in heading:
        key, place = _key(cell), Message("input.line-and-column", line=number, column=repr(cell[:40]))
        if key is None:
            raise InputError(Message("mode-table.unknown-column", columns=Listing(_COLUMNS)), name, place)
        if key in keys:
            raise InputError(Message("mode-table.repeated-column"), name, place)
        if isinstance(key, int) and not 1 <= key <= stories:
            raise InputError(Message("mode-table.level-out-of-range", top=stories), name, place)
        keys.append(key)
    return keys


def _direction(cell: str | None, building: Building) -> Direction:
    if cell is not None:
        if cell.lower() not in list(Direction):
            raise ValueError(Message("mode-table.unknown-direction", given=repr(cell[:20])))
        return Direction(cell.lower())
    designed = {axis for axis in Direction if building.stories[0].design(axis).stiffness}
    if len(known := designed | set(building.directions)) > 1:
        raise ValueError(Message("mode-table.needs-direction"))
    return next(iter(known), Direction.X)


def _mode(row: dict[str | int, str]) -> tuple[Mode, list[int]]:
    values = {key: _number(cell) for key, cell in row.items()}
    period = values.get("period_s", math.nan)
    hz = values.get("frequency_hz", 1 / period if period else math.nan)
    if not 0.01 <= hz <= 1000:
        raise ValueError(Message("mode-table.frequency-out-of-range"))
    damping = values.get("damping_ratio", values.get("damping_percent", math.nan) / 100)
    if damping < 0 or damping >= 0.5:
        raise ValueError(Message("mode-table.damping-out-of-range"))
    levels = sorted(key for key in values if isinstance(key, int))
    shape = np.array([values[level] for level in levels])
    if not shape.any():
        raise ValueError(Message("mode-table.no-shape"))
    largest = shape[np.abs(shape).argmax()]
    hz_error = abs(values.get("frequency_error_hz", _FREQUENCY_ERROR * hz)) / hz
    shape_error = abs(values.get("shape_error", _SHAPE_ERROR * largest) / largest)
    unknown = (math.nan, math.nan)
    return Mode(hz, damping, shape / largest, log_interval(hz, hz_error), unknown, min(shape_error, 1)), levels


def _number(cell: str) -> float:
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(Message("input.not-a-number", given=repr(cell[:20])))
    return value


def _measured(name: str, listed: list[tuple[Mode, list[int], str]], stories: int) -> MeasuredModes:
    listed = sorted(listed, key=lambda entry: entry[0].frequency)
    if len(listed) > 3 * stories:
        raise InputError(Message("mode-table.too-many-modes", modes=len(listed), stories=stories), name)
    for (lower, levels, _), (upper, other_levels, place) in pairwise(listed):
        if levels != other_levels:
            raise InputError(Message("mode-table.levels-differ"), name, place)
        if lower.frequency == upper.frequency:
            raise InputError(Message("mode-table.repeated-frequency"), name, place)
    return MeasuredModes(tuple(mode for mode, _, _ in listed), tuple(listed[0][1]))
