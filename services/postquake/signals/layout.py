"""From where a floor's sensors stand and point to its translation and torsion, the floor taken as rigid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postquake.arrays import Floats
from postquake.buildings import Building, Direction, Sensor
from postquake.buildings.sensors import ALIGNED
from postquake.errors import InputError
from postquake.messages import Message
from postquake.records import Channel

_ANGLES = {"x": 0.0, "y": 90.0, "-x": 180.0, "-y": 270.0}
# A direction names the nearest axis, so an azimuth further from it than this contradicts it.
_CONTRADICTS = 60.0
# The most that solving for a motion may magnify the sensors' noise; for torsion, per metre.
_NOISE_GAIN = 4.0


@dataclass(frozen=True)
class Pointing:
    angle: float
    """In degrees, anticlockwise from +x seen from above."""
    position: tuple[float, float] | None = None

    def along(self, direction: Direction) -> float:
        """The share of a motion along that axis that the sensor reads."""
        cosine = math.cos(math.radians(self.angle - _ANGLES[direction]))
        return round(cosine, 12)

    @property
    def axis(self) -> Direction | None:
        """The one that it points along, either way, if any."""
        return next((axis for axis in Direction if abs(self.along(axis)) >= math.cos(math.radians(ALIGNED))), None)

    @property
    def lever(self) -> float:
        """What it reads of a unit anticlockwise rotation about the centre."""
        x, y = self.position or (0, 0)
        return x * self.along(Direction.Y) - y * self.along(Direction.X)


def pointing(building: Building, sensor: Sensor, channel: Channel | None) -> Pointing | None:
    """None for a vertical sensor. Raises InputError where the building file and the record disagree."""
    file, place = (channel.file, Message("channel.named", name=repr(channel.name))) if channel else (None, sensor.label)
    if channel and channel.vertical and not sensor.vertical:
        raise InputError(Message("channel.vertical-listed-horizontal"), file, place)
    if sensor.vertical:
        if channel and channel.azimuth is not None and not channel.vertical:
            raise InputError(Message("channel.horizontal-listed-vertical"), file, place)
        return None
    if sensor.azimuth is not None and building.x_azimuth is None:
        raise InputError(Message("channel.needs-x-azimuth"), file, place)
    azimuth = sensor.azimuth
    if azimuth is None and channel and sensor.quantity == "acceleration":
        azimuth = channel.azimuth
    if azimuth is None or building.x_azimuth is None:
        return Pointing(_ANGLES[sensor.direction or "x"], sensor.position)
    angle = building.x_azimuth - azimuth
    if sensor.direction and abs((angle - _ANGLES[sensor.direction] + 180) % 360 - 180) > _CONTRADICTS:
        cause = Message(
            "channel.azimuth-conflict",
            azimuth=azimuth,
            direction=sensor.direction,
            expected=(building.x_azimuth - _ANGLES[sensor.direction]) % 360,
        )
        raise InputError(cause, file, place)
    return Pointing(angle, sensor.position)


@dataclass(frozen=True, eq=False)
class FloorWeights:
    """Each motion that a floor's sensors determine, as one weight per sensor."""

    translation: dict[Direction, Floats]
    torsion: Floats | None


def floor_weights(sensors: Sequence[Pointing]) -> FloorWeights:
    """Least squares on reading = u cos(angle) + v sin(angle) + rotation * lever."""
    design = np.array([[one.along(Direction.X), one.along(Direction.Y), one.lever] for one in sensors])
    placed = np.array([one.position is not None for one in sensors])
    torsion = _solved(design * placed[:, None], 2)
    translation = {}
    for column, axis in enumerate(Direction):
        weights = _solved(design * placed[:, None], column) if torsion is not None else None
        if weights is None:
            weights = _solved(design[:, :2], column)
        if weights is None and any(one.axis == axis for one in sensors):
            signs = np.array([np.sign(one.along(axis)) * (one.axis == axis) for one in sensors])
            weights = signs / np.abs(signs).sum()
        if weights is not None:
            translation[axis] = weights
    return FloorWeights(translation, torsion)


def rocking_weights(positions: Sequence[tuple[float, float]], direction: Direction) -> Floats | None:
    """One weight per upward sensor of a rigid footing, for the rotation that tips the roof along `direction`.

    Least squares on reading = heave - x * tip along x - y * tip along y. None if the positions cannot show it.
    """
    design = np.column_stack([np.ones(len(positions)), -np.array(positions, dtype=float)])
    return _solved(design, 1 + list(Direction).index(direction))


def _solved(design: Floats, column: int) -> Floats | None:
    weights = np.round(np.linalg.pinv(design)[column], 14)
    exact = np.allclose(weights @ design, np.eye(design.shape[1])[column], atol=1e-6)
    return weights if exact and np.linalg.norm(weights) <= _NOISE_GAIN else None


def combined(weights: Floats, rows: Sequence[Floats]) -> Floats:
    """The weighted sum of the rows, each less its mean."""
    total = np.zeros(len(rows[0]))
    for weight, row in zip(weights, rows, strict=True):
        if weight:
            total += weight * (row - row.mean())
    return total
