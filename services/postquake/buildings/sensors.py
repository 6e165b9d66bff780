"""Which channel is where."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictInt, field_validator, model_validator

from postquake.buildings.fields import Direction, Part, written_in
from postquake.messages import Message
from postquake.units import Quantity, signal_unit

# A sensor within this many degrees of an axis can stand for it alone.
ALIGNED = 5.0


class ChannelChoice(Part):
    """Picks one channel out of an event's files."""

    channel: StrictInt | str | None = None
    """A name, or a position in the file counted from 1."""
    file: str | None = None
    """A pattern on the name of a file or an archive member."""
    unit: str | None = None
    """Needed only where the file states none."""

    @field_validator("channel", mode="before")
    @classmethod
    def _name_or_position(cls, value: object) -> object:
        if value is None or isinstance(value, str) or (type(value) is int and value >= 1):
            return value
        raise ValueError(Message("building.not-a-channel"))

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str | None) -> str | None:
        if unit is not None and signal_unit(unit) is None:
            raise ValueError(Message("building.unknown-signal-unit", given=repr(unit)))
        return unit

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if self.channel is None and self.file is None:
            raise ValueError(Message("building.needs-channel-or-file"))
        return self

    @property
    def label(self) -> Message:
        """How a sentence names it: `channel 'A' of file 'roof.csv'`."""
        if self.channel is None:
            return Message("input.file", file=repr(self.file))
        if not self.file:
            return Message("input.channel", channel=repr(self.channel))
        return Message("input.channel-of-file", channel=repr(self.channel), file=repr(self.file))


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


_Coordinate = Annotated[float, written_in("m"), Field(ge=-500, le=500)]


OverruledCheck = Literal["dead", "clipping", "spikes", "duplicate", "polarity", "clock", "gain", "order", "agreement"]


class Overrule(Part):
    """An engineer's word that a sensor is sound, whatever these checks find."""

    checks: Annotated[tuple[OverruledCheck, ...], BeforeValidator(_as_list)]
    reason: Annotated[str, Field(min_length=1, max_length=300)] | None = None
    """For the report."""

    @field_validator("checks")
    @classmethod
    def _names_a_check(cls, checks: tuple[OverruledCheck, ...]) -> tuple[OverruledCheck, ...]:
        if not checks:
            raise ValueError(Message("building.overrule-needs-check"))
        return tuple(dict.fromkeys(checks))

    @field_validator("reason")
    @classmethod
    def _on_one_line(cls, reason: str | None) -> str | None:
        if reason is None:
            return None
        return " ".join("".join(each if each.isprintable() else " " for each in reason).split()) or None


class Sensor(ChannelChoice):
    level: Annotated[int, Field(ge=0)]
    direction: Literal["x", "y", "z", "-x", "-y", "-z"] | None = None
    """The axis that it points along, or most nearly along."""
    azimuth: Annotated[float, written_in("degree"), Field(ge=-360, le=360)] | None = None
    """Where it points, in degrees clockwise from north. It overrides the file's, and needs `x_azimuth`."""
    position: tuple[_Coordinate, _Coordinate] | None = None
    """Its x and y in plan, from the floor's centre of mass."""
    quantity: Literal["acceleration", "force"] = "acceleration"
    """Absolute acceleration, or the force of a shaker on that level."""
    overrule: Overrule | None = None
    """Channel checks that are not to act on this sensor."""

    @model_validator(mode="after")
    def _unit_suits(self) -> Self:
        if self.unit and (known := signal_unit(self.unit)) and known[0] != Quantity(self.quantity):
            raise ValueError(
                Message(
                    "building.sensor-unit",
                    given=repr(self.unit),
                    quantity=known[0].word,
                    measured=Quantity(self.quantity).word,
                )
            )
        return self

    @model_validator(mode="after")
    def _points_somewhere(self) -> Self:
        if self.direction is None and self.azimuth is None:
            raise ValueError(Message("building.needs-direction"))
        if self.vertical and self.azimuth is not None:
            raise ValueError(Message("building.vertical-with-azimuth"))
        if self.quantity == "force" and (self.vertical or self.azimuth is not None):
            raise ValueError(Message("building.force-off-axis"))
        return self

    @property
    def vertical(self) -> bool:
        return self.direction in ("z", "-z")

    @property
    def axis(self) -> Direction:
        """The horizontal axis that it is listed under. Two sensors at right angles are always under both."""
        if self.direction is None:
            return Direction.X if 45 <= (self.azimuth or 0) % 180 < 135 else Direction.Y
        return Direction.Y if self.direction.endswith("y") else Direction.X

    @property
    def sign(self) -> int:
        return -1 if self.direction and self.direction.startswith("-") else 1

    def axes(self, x_azimuth: float | None) -> tuple[Direction, ...]:
        """The horizontal axes along which it senses motion."""
        if self.azimuth is None or x_azimuth is None:
            return () if self.vertical else (self.axis,)
        off_x = abs((x_azimuth - self.azimuth + 90) % 180 - 90)
        return tuple(axis for axis, off in zip(Direction, (off_x, 90 - off_x), strict=True) if off < 90 - ALIGNED)
