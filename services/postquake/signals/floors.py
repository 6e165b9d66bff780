"""The measured accelerations of a building's floors in one direction."""

from dataclasses import dataclass, field
from datetime import datetime

from postquake.arrays import Floats
from postquake.errors import CannotDetermine
from postquake.messages import Message


@dataclass(frozen=True, eq=False)
class FloorMotions:
    """Absolute accelerations on one clock, each with its mean removed."""

    levels: tuple[int, ...]
    """The measured levels, ascending."""
    acceleration: Floats = field(repr=False)
    """One row per measured level, in m/s2."""
    dt: float
    start: datetime | None = None
    forces: dict[int, Floats] = field(default_factory=dict, repr=False)
    """Measured shaker forces by level, in kN, on the same clock."""
    torsion: dict[int, Floats] = field(default_factory=dict, repr=False)
    """Angular accelerations of the levels whose sensors show it, in rad/s2, anticlockwise seen from above."""
    rocking: Floats | None = field(default=None, repr=False)
    """The base's angular acceleration, in rad/s2, where its vertical sensors show it. It tips the roof forwards."""

    @property
    def has_base(self) -> bool:
        return self.levels[0] == 0

    @property
    def duration(self) -> float:
        return float(self.acceleration.shape[1] * self.dt)

    def at(self, level: int) -> Floats:
        """One level's acceleration. Raises CannotDetermine if it was not measured."""
        if level not in self.levels:
            raise CannotDetermine(Message("channel.none-on-level", level=level))
        row: Floats = self.acceleration[self.levels.index(level)]
        return row
