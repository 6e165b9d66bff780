"""The modes, from the record or from a table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postquake.assessment.mode_table import ModeTable
from postquake.assessment.result.base import interval, known
from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.identification import ModeEvidence, ModeRow, PolesOfOrder, for_drawing
from postquake.assessment.step import step
from postquake.buildings import Direction
from postquake.errors import CannotDetermine
from postquake.identification import MeasuredModes, ModalAnalysis, Mode, ModeSettings, analyse_modes
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.verdict.checks import Check

_SPECTRUM_POINTS = 120


@dataclass(frozen=True)
class Modes:
    """At least one mode of the record, ascending."""

    modes: tuple[Mode, ...]


@dataclass(frozen=True)
class TabledModes:
    measured: MeasuredModes


@step("modes", "Van Overschee and De Moor (1996); Brincker, Zhang and Andersen (2001)", checks=[Check.MODES])
def modes(motions: FloorMotions, settings: ModeSettings, out: DirectionResult) -> Modes:
    found = analyse_modes(motions, settings)
    out.modes, out.mode_evidence = _rows(measured_in(motions, found.modes)), _evidence(found)
    return Modes(found.modes)


@step("mode-table", checks=[Check.MODE_TABLE])
def mode_table(table: ModeTable, direction: Direction, recorded: Modes | None, out: DirectionResult) -> TabledModes:
    if direction not in table.directions:
        raise CannotDetermine(Message("skip.no-tabled-modes", direction=direction))
    if recorded is None:
        out.modes, out.mode_evidence = _rows(table.directions[direction]), ModeEvidence(source="table")
    return TabledModes(table.directions[direction])


def measured_in(motions: FloorMotions, found: Sequence[Mode]) -> MeasuredModes:
    return MeasuredModes(found, [level for level in motions.levels if level])


def _rows(measured: MeasuredModes) -> list[ModeRow]:
    return [
        ModeRow(
            frequency_hz=mode.frequency,
            frequency_interval_hz=mode.frequency_interval,
            damping_ratio=known(mode.damping),
            damping_ratio_interval=interval(mode.damping_interval),
            shape=mode.shape.round(5).tolist(),
            shape_levels=list(measured.levels),
            shape_error=mode.shape_error,
            fdd_frequency_hz=mode.fdd_frequency,
            blurred=mode.blurred,
        )
        for mode in measured.modes
    ]


def _evidence(found: ModalAnalysis) -> ModeEvidence:
    low, high = found.decomposition.frequency[[0, -1]].tolist()
    orders: dict[int, list[float]] = {}
    for poles in found.poles:
        if poles.order % 4 == 0:
            orders.setdefault(poles.order, []).extend(hz for hz in poles.frequency if low < hz < high)
    power = found.decomposition.power
    peaks = np.maximum.reduceat(power, np.linspace(0, len(power) - 1, _SPECTRUM_POINTS).astype(int))
    return ModeEvidence(
        source=found.excitation,
        stabilization=[PolesOfOrder(order=n, frequency_hz=for_drawing(sorted(hz))) for n, hz in sorted(orders.items())],
        spectrum_band_hz=(low, high),
        spectrum_db=np.round(10 * np.log10(peaks / peaks.max() + 1e-12)).astype(int).tolist(),
    )


STEPS = (modes, mode_table)
