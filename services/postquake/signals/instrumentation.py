"""From a record and the building's sensor list to floor motions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import groupby

import numpy as np

from postquake.arrays import Floats
from postquake.buildings import Building, Direction, Sensor
from postquake.errors import InputError
from postquake.messages import Message
from postquake.records import Channel, Quantity, Record
from postquake.signals.agreement import cross_check
from postquake.signals.channels import find_channel
from postquake.signals.clock import advanced, aligned, on_one_clock
from postquake.signals.coverage import clock_findings, short_channels
from postquake.signals.duplicates import copies
from postquake.signals.findings import Action, Check, Finding, after_overrule, any_failure, failure
from postquake.signals.floors import FloorMotions
from postquake.signals.footing import checked_rocking
from postquake.signals.layout import FloorWeights, Pointing, combined, floor_weights, pointing
from postquake.signals.pairs import Probe
from postquake.signals.screening import screen
from postquake.units import GRAVITY

__all__ = ["Instrumentation", "SensorUse", "instrument", "on_one_clock"]

# No floor of a standing building reaches this.
_STRONGEST = 10 * GRAVITY


@dataclass(eq=False)
class SensorUse:
    """What became of one sensor of the building file."""

    sensor: Sensor
    channel: Channel | None
    """As mended. Once its samples are in the floor motions, a horizontal one no longer holds them."""
    pointing: Pointing | None
    """None for a vertical sensor."""
    findings: list[Finding] = field(default_factory=list)
    delay: float = 0.0
    """The seconds by which its clock was found to be late."""

    @property
    def used(self) -> bool:
        return not any_failure(self.findings)

    def report(self, finding: Finding) -> None:
        self.findings.append(after_overrule(finding, self.sensor.overrule))

    def probe(self, values: Floats) -> Probe:
        """For the checks against other sensors. `values` are its samples, positive along the axis."""
        sensor, file = self.sensor, self.channel.file if self.channel else None
        return Probe(sensor.level, values, position=sensor.position, file=file, overrule=sensor.overrule)

    def take_over(self, probe: Probe) -> None:
        """What those checks found and corrected. A correction is not worth telling once the sensor is left out."""
        told = [each for each in probe.findings if each.action != Action.REPAIRED or not any_failure(probe.findings)]
        self.findings += [finding for finding in told if finding not in self.findings]
        self.delay = probe.delay
        if probe.turned and self.channel:
            self.channel = replace(self.channel, values=-self.channel.values)

    @property
    def axes(self) -> tuple[Direction, ...]:
        """The directions that it bears on."""
        if self.pointing is None:
            return ()
        return (self.pointing.axis,) if self.pointing.axis else tuple(Direction)


@dataclass(frozen=True)
class Instrumentation:
    motions: dict[Direction, FloorMotions]
    sensors: tuple[SensorUse, ...]


@dataclass(frozen=True, eq=False)
class _Clocked:
    rows: dict[SensorUse, Floats]
    dt: float
    start: datetime | None

    @property
    def length(self) -> int:
        return len(next(iter(self.rows.values())))


def instrument(building: Building, record: Record) -> Instrumentation:
    """Finds each sensor's channel, checks it, leaves out what fails, and turns the rest into floor motions."""
    uses = [_screened(building, record, sensor) for sensor in building.sensors]
    _find_duplicates(_usable(uses))
    motions: dict[Direction, FloorMotions] = {}
    for group in _clock_groups(_usable(uses)):
        for at, finding in short_channels(_channels(group)).items():
            group[at].findings.append(finding)
        if _usable(group) and not any(use.sensor.quantity == "force" for use in group):
            _cross_check(building, _usable(group), _usable(uses))
        if usable := _usable(group):
            # Again, since a channel that has failed must not set the others' rate or length.
            clocked = _clocked(usable)
            for use, findings in zip(usable, clock_findings(_channels(usable), clocked.dt), strict=True):
                use.findings += findings
            motions |= _with_rocking(building, clocked, _floor_motions(clocked))
    for use in uses:
        if use.channel and use.pointing:
            use.channel = replace(use.channel, values=np.empty(0))
    return Instrumentation(dict(sorted(motions.items())), tuple(uses))


def _usable(uses: list[SensorUse]) -> list[SensorUse]:
    return [use for use in uses if use.used]


def _channels(uses: list[SensorUse]) -> list[Channel]:
    return [use.channel for use in uses if use.channel]


def _clocked(uses: list[SensorUse]) -> _Clocked:
    rows, dt, start = aligned(_channels(uses))
    if any(use.delay for use in uses):
        rows, cut = advanced(rows, [use.delay for use in uses], dt)
        start = start and start + timedelta(seconds=cut)
    return _Clocked(dict(zip(uses, rows, strict=True)), dt, start)


def _screened(building: Building, record: Record, sensor: Sensor) -> SensorUse:
    channel = find_channel(record, sensor, Quantity(sensor.quantity), building.sampling_rate)
    points = pointing(building, sensor, channel)
    if channel is None:
        return SensorUse(sensor, None, points, [failure(Check.MISSING, Message("channel.missing"))])
    if sensor.quantity == "force" and np.ptp(channel.values) > 0:
        # A shaker's force may well be a square wave, a pulse or a burst. With a gap, the range is NaN.
        return SensorUse(sensor, channel, points)
    channel, findings = screen(channel, sensor.overrule)
    if sensor.quantity == "acceleration" and not any_failure(findings) and (peak := channel.peak) > _STRONGEST:
        seen = Message("channel.incredible-peak", peak=peak / GRAVITY)
        findings.append(after_overrule(failure(Check.GAIN, seen, leaves_doubt=True), sensor.overrule))
    return SensorUse(sensor, channel, points, findings)


def _find_duplicates(uses: list[SensorUse]) -> None:
    for first, second in copies([channel.values for channel in _channels(uses)]):
        one, other = uses[first], uses[second]
        other.report(failure(Check.DUPLICATE, Message("channel.duplicate", other=one.sensor.label)))
        if one.used and (one.sensor.level, one.axes) != (other.sensor.level, other.axes):
            seen = Message("channel.duplicate-undecided", other=other.sensor.label)
            one.report(failure(Check.DUPLICATE, seen))


def _clock_groups(uses: list[SensorUse]) -> list[list[SensorUse]]:
    """Each direction keeps its own rate and length, unless rotation, torsion or rocking mixes the two."""
    horizontal = sorted((use for use in uses if use.pointing), key=lambda use: use.sensor.level)
    if horizontal and (footing := _on_footing(uses)):
        return [horizontal + footing]
    if any(use.pointing and (use.pointing.angle % 90 or use.pointing.position) for use in horizontal):
        return [horizontal]
    return [group for axis in Direction if (group := [use for use in horizontal if axis in use.axes])]


def _on_footing(uses: Iterable[SensorUse]) -> list[SensorUse]:
    """The base's vertical sensors that have a position, if there are enough to show rocking."""
    placed = [use for use in uses if use.sensor.vertical and use.sensor.level == 0 and use.sensor.position]
    return placed if len(placed) > 1 else []


def _with_rocking(
    building: Building, clocked: _Clocked, motions: dict[Direction, FloorMotions]
) -> dict[Direction, FloorMotions]:
    footing = {use.probe(use.sensor.sign * clocked.rows[use]): use for use in _on_footing(clocked.rows)}
    rocking = checked_rocking(list(footing), motions, building) if footing else {}
    for probe, use in footing.items():
        use.take_over(probe)
    return {axis: replace(motion, rocking=rocking.get(axis)) for axis, motion in motions.items()}


def _floors(clocked: _Clocked) -> Iterator[tuple[int, list[SensorUse], FloorWeights]]:
    accelerometers = (use for use in clocked.rows if use.pointing and use.sensor.quantity == "acceleration")
    for level, group in groupby(accelerometers, key=lambda use: use.sensor.level):
        uses = list(group)
        yield level, uses, floor_weights([use.pointing for use in uses if use.pointing])


def _cross_check(building: Building, group: list[SensorUse], everyone: list[SensorUse]) -> None:
    clocked = _clocked(group)
    sources: dict[Probe, list[SensorUse]] = {}
    for axis in Direction:
        if probes := dict(_probes(clocked, axis)):
            across = _across(clocked, everyone, axis)
            for probe in probes:
                probe.across = across.get(probe.level)
            cross_check(list(probes), clocked.dt, building)
            sources |= probes
    for probe, uses in sources.items():
        for use in uses:
            use.take_over(probe)


def _probes(clocked: _Clocked, axis: Direction) -> Iterator[tuple[Probe, list[SensorUse]]]:
    """Each view of a floor along the axis, with the sensors that it comes from."""
    for level, uses, weights in _floors(clocked):
        if all(len(use.axes) == 1 for use in uses):
            for use in uses:
                if axis in use.axes:
                    yield use.probe(_signed(use, axis, clocked.rows[use])), [use]
        elif axis in weights.translation:
            values = combined(weights.translation[axis], [clocked.rows[use] for use in uses])
            overrule = next((use.sensor.overrule for use in uses if use.sensor.overrule), None)
            yield Probe(level, values, overrule=overrule, single=False), uses


def _across(clocked: _Clocked, everyone: list[SensorUse], axis: Direction) -> dict[int, Floats]:
    """By level, a sensor at right angles to the axis, if those of that direction cover the same instants."""
    others = [use for use in everyone if len(use.axes) == 1 and axis not in use.axes]
    others = [use for use in others if use.sensor.quantity == "acceleration"]
    rows = clocked.rows
    if missing := [use for use in others if use not in rows]:
        try:
            both = _clocked([*rows, *missing])
        except InputError:
            return {}
        if (both.dt, both.length) != (clocked.dt, clocked.length):
            return {}
        rows = both.rows
    return {use.sensor.level: rows[use] for use in others}


def _signed(use: SensorUse, axis: Direction, row: Floats) -> Floats:
    return -row if use.pointing and use.pointing.along(axis) < 0 else row


def _floor_motions(clocked: _Clocked) -> dict[Direction, FloorMotions]:
    floors = list(_floors(clocked))
    torsion = {}
    for level, uses, weights in floors:
        _note_rotation(uses, weights)
        if weights.torsion is not None:
            torsion[level] = combined(weights.torsion, [clocked.rows[use] for use in uses])
    motions = {}
    for axis in Direction:
        measured = [(level, uses, w.translation[axis]) for level, uses, w in floors if axis in w.translation]
        if not measured:
            continue
        acceleration = np.empty((len(measured), clocked.length))
        for row, (_, uses, shares) in zip(acceleration, measured, strict=True):
            row[:] = combined(shares, [clocked.rows[use] for use in uses])
        levels = tuple(level for level, _, _ in measured)
        motions[axis] = FloorMotions(levels, acceleration, clocked.dt, clocked.start, _forces(clocked, axis), torsion)
    return motions


def _forces(clocked: _Clocked, axis: Direction) -> dict[int, Floats]:
    forces: dict[int, Floats] = {}
    for use, row in clocked.rows.items():
        if use.sensor.quantity == "force" and axis in use.axes:
            forces[use.sensor.level] = forces.get(use.sensor.level, 0) + _signed(use, axis, row - row.mean())
    return forces


def _note_rotation(uses: list[SensorUse], weights: FloorWeights) -> None:
    for at, use in enumerate(uses):
        if use.pointing and use.pointing.angle % 90:
            seen = Message("channel.oblique", angle=use.pointing.angle % 360)
            if len(weights.translation) == len(Direction):
                use.findings.append(Finding(Check.ORIENTATION, Action.ADJUSTED, seen, Message("channel.done.rotated")))
            elif any(shares[at] for shares in weights.translation.values()):
                use.findings.append(
                    Finding(Check.ORIENTATION, Action.ADJUSTED, seen, Message("channel.done.nearest-axis"))
                )
            else:
                done = Message("channel.done.cannot-rotate")
                use.findings.append(Finding(Check.ORIENTATION, Action.LEFT_OUT, seen, done))
