"""The modes, from the record or from a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from postquake.assessment.mode_table import ModeTable
from postquake.assessment.result.base import interval, known
from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.identification import ModeEvidence, ModeRow, PolesOfOrder, for_drawing
from postquake.assessment.step import step
from postquake.buildings import Building, Direction
from postquake.errors import CannotDetermine
from postquake.identification import MeasuredModes, ModalAnalysis, Mode, ModeSettings, analyse_modes
from postquake.identification.naming import OtherMotions
from postquake.messages import Message
from postquake.signals import FloorMotions
from postquake.verdict.checks import Check

_SPECTRUM_POINTS = 120


@dataclass(frozen=True)
class Modes:
    """The record's modes from the first, ascending, without those shown to be torsion or the other direction's."""

    modes: tuple[Mode, ...]


@dataclass(frozen=True)
class TabledModes:
    measured: MeasuredModes


@step("modes", "Van Overschee and De Moor (1996); Brincker, Zhang and Andersen (2001)", checks=[Check.MODES])
def modes(
    building: Building,
    direction: Direction,
    motions: FloorMotions,
    every: dict[Direction, FloorMotions],
    settings: ModeSettings,
    out: DirectionResult,
) -> Modes:
    found = analyse_modes(motions, settings, other_motions(building, direction, every))
    out.modes, out.mode_evidence = _rows(measured_in(motions, found.modes), direction), _evidence(found)
    out.modes_below_first = _rows(measured_in(motions, found.below_first), direction)
    return Modes(found.sways)


@step("mode-table", checks=[Check.MODE_TABLE])
def mode_table(table: ModeTable, direction: Direction, recorded: Modes | None, out: DirectionResult) -> TabledModes:
    if direction not in table.directions:
        raise CannotDetermine(Message("skip.no-tabled-modes", direction=direction))
    if recorded is None:
        out.modes, out.mode_evidence = _rows(table.directions[direction], direction), ModeEvidence(source="table")
    return TabledModes(table.directions[direction])


def measured_in(motions: FloorMotions, found: Sequence[Mode]) -> MeasuredModes:
    return MeasuredModes(found, [level for level in motions.levels if level])


def other_motions(building: Building, direction: Direction, every: Mapping[Direction, FloorMotions]) -> OtherMotions:
    """What the modes of `direction` are named by."""
    return OtherMotions(every.get(_across(direction)), _radius_of_gyration(building))


def _across(direction: Direction) -> Direction:
    return Direction.Y if direction == Direction.X else Direction.X


def _radius_of_gyration(building: Building) -> float | None:
    """In m, of the rectangle around the plan; or else of a square as wide as the sensors are apart."""
    if outline := next(filter(None, (building.plan, *(story.plan for story in building.stories))), None):
        return float(np.linalg.norm(np.ptp(outline, axis=0)) / np.sqrt(12))
    places = [sensor.position for sensor in building.sensors if sensor.position]
    return float(np.ptp(places, axis=0).max() / np.sqrt(6)) if places else None


def _rows(measured: MeasuredModes, direction: Direction) -> list[ModeRow]:
    names = {"along": direction.value, "across": _across(direction).value, "torsion": "torsion", None: None}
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
            motion=names[mode.motion],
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
