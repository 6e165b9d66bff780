"""The building: its stories, and whatever else the file tells."""

import re
from enum import StrEnum
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from postquake.arrays import Floats
from postquake.buildings.drift_limits import DriftLimits
from postquake.buildings.fields import (
    Direction,
    FieldError,
    Force,
    Frequency,
    Length,
    Mass,
    Part,
    Repeatable,
    Stiffness,
    expand,
    written_in,
)
from postquake.buildings.frames import Frame
from postquake.buildings.gauges import Gauge, check_gauges
from postquake.buildings.isolation import Isolation
from postquake.buildings.plan import Corners, Plan, too_far_outside
from postquake.buildings.sensors import Sensor
from postquake.buildings.site import Country, DesignLevel, TimeZone, only_zone
from postquake.buildings.slabs import Slab
from postquake.buildings.steel import Steel
from postquake.buildings.subassemblies import Subassembly
from postquake.errors import CannotDetermine
from postquake.files import InputFile
from postquake.messages import Message
from postquake.records.limits import MAX_CHANNELS
from postquake.records.settings import RecordSettings
from postquake.text import plain_width

# A height in millimetres or feet, taken for metres, would shrink every drift ratio.
_TALLEST_STORY = 50.0


class Structure(StrEnum):
    STEEL_MOMENT_FRAME = "steel-moment-frame"
    STEEL_BRACED_FRAME = "steel-braced-frame"
    CONCRETE_MOMENT_FRAME = "concrete-moment-frame"
    CONCRETE_WALL = "concrete-wall"
    BASE_ISOLATED = "base-isolated"
    OTHER = "other"
    TIMBER = "timber"
    REINFORCED_MASONRY = "reinforced-masonry"
    UNREINFORCED_MASONRY = "unreinforced-masonry"
    INFILLED_FRAME = "infilled-frame"
    PRECAST = "precast"
    STEEL_WITH_WALLS = "steel-with-walls"
    LIGHT_STEEL = "light-steel"

    @property
    def word(self) -> Message:
        """Its name, for a sentence in any language."""
        return Message(f"structure.{self}")


class StoryDesign(Part):
    """A story's design values in one direction."""

    stiffness: Stiffness | None = None
    yield_shear: Force | None = None
    hardening: float = Field(default=0.02, ge=0, lt=1)
    """Stiffness after yield, as a share of the elastic stiffness."""


def _plausible_height(height: float) -> float:
    if height > _TALLEST_STORY:
        raise ValueError(Message("building.implausible-height", height=height))
    return height


def _one_line(name: str) -> str:
    if any(character < " " or "\ud800" <= character <= "\udfff" for character in name):
        raise ValueError(Message("building.name-not-one-line"))
    return name


def _as_text(code: object) -> object:
    """YAML reads a code such as 54388 as a number."""
    return str(code) if type(code) is int else code


class Story(Repeatable):
    height: Annotated[Length, AfterValidator(_plausible_height)]
    mass: Mass | None = None
    """Of the floor on top of this story."""
    x: StoryDesign = StoryDesign()
    y: StoryDesign = StoryDesign()
    plan: Plan | None = None
    """The outline of the floor on top of this story, where it is not the building's."""

    _height_has_unit: bool = PrivateAttr(default=False)

    @model_validator(mode="wrap")
    @classmethod
    def _note_the_height_s_unit(cls, given: Any, read: ModelWrapValidatorHandler[Self]) -> Self:
        story = read(given)
        if isinstance(given, dict):
            story._height_has_unit = re.search(r"[^\d\s.,eE+-]", plain_width(str(given["height"]))) is not None
        return story

    @property
    def height_has_unit(self) -> bool:
        """False for a bare number, which is read as metres and may have been meant as feet."""
        return self._height_has_unit

    def design(self, direction: Direction) -> StoryDesign:
        return self.x if direction == Direction.X else self.y


class Building(Part):
    """Level 0 is the base, and story n lies between levels n-1 and n. Arrays run from the ground up."""

    name: Annotated[str, AfterValidator(_one_line)] = Field(min_length=1, max_length=200)
    structure: Structure = Structure.OTHER
    year_built: int | None = Field(default=None, ge=1000, le=2200)
    """With `country`, it gives the design level."""
    country: Country | None = None
    """Its ISO 3166 code of two letters, such as US or JP."""
    design_level: DesignLevel | None = None
    """Overrides the level that the year and the country give."""
    time_zone: TimeZone | None = None
    """Such as Asia/Tokyo. Reports give times in it. A country with one zone needs none."""
    station: Annotated[str, BeforeValidator(_as_text), Field(min_length=1, max_length=40)] | None = None
    """The code of the building's recording station. A record that states another is not of this building."""
    plan: Plan | None = None
    """The floors' outline, from the centre of mass."""
    sampling_rate: Frequency | None = None
    """Only for files that state no timing."""
    x_azimuth: Annotated[float, written_in("degree"), Field(ge=-360, le=360)] | None = None
    """Of the +x axis, in degrees clockwise from north. Seen from above, +y is 90 degrees anticlockwise from +x."""
    records: RecordSettings = RecordSettings()
    """Settles what this building's record files leave open."""
    stories: Annotated[tuple[Story, ...], AfterValidator(expand)]
    drift_limits: DriftLimits | None = None
    isolation: Isolation = Isolation()
    steel: Steel | None = None
    frames: dict[Direction, Frame] = Field(default_factory=dict)
    subassemblies: dict[Direction, Subassembly] = Field(default_factory=dict)
    slabs: dict[Direction, Slab] = Field(default_factory=dict)
    sensors: tuple[Sensor, ...] = Field(default=(), max_length=MAX_CHANNELS)
    gauges: tuple[Gauge, ...] = Field(default=(), max_length=MAX_CHANNELS)

    _source: InputFile | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        count = len(self.stories)
        if "isolation" in self.model_fields_set and self.structure != Structure.BASE_ISOLATED:
            raise FieldError(Message("building.isolation-without-isolators"), "isolation")
        if self.isolation.story > count:
            raise FieldError(Message("building.no-such-story", count=count), "isolation", "story")
        for index, sensor in enumerate(self.sensors):
            if sensor.level > count:
                cause = Message("building.level-above-roof", level=sensor.level, roof=count)
                raise FieldError(cause, "sensors", index, "level")
        for direction, frame in self.frames.items():
            if len(frame.stories) != count:
                cause = Message("building.frame-stories-differ", frame=len(frame.stories), building=count)
                raise FieldError(cause, "frames", direction.value, "stories")
        return self

    @model_validator(mode="after")
    def _sensors_stand_on_floors(self) -> Self:
        for index, sensor in enumerate(self.sensors):
            outline = self.plan_at(max(sensor.level, 1))
            if sensor.position and outline and (gap := too_far_outside(sensor.position, outline, sensor.level == 0)):
                cause = Message("site.position-outside-plan", distance=gap, level=sensor.level)
                raise FieldError(cause, "sensors", index, "position")
        return self

    @model_validator(mode="after")
    def _connections_agree(self) -> Self:
        for direction, joint in self.subassemblies.items():
            if direction in self.frames or len(self.stories) != 1:
                cause = Message("building.subassembly-not-alone")
                raise FieldError(cause, "subassemblies", direction.value)
            if self.stories[0].height < 2 * (joint.beam.depth or 0):
                raise FieldError(Message("building.subassembly-too-low"), "subassemblies", direction.value)
        for direction in sorted(self.slabs.keys() - self.frames.keys() - self.subassemblies.keys()):
            raise FieldError(Message("building.slab-without-frame", direction=direction), "slabs", direction.value)
        check_gauges(self.gauges, {**self.frames, **self.subassemblies}, self.heights.tolist())
        return self

    @property
    def source(self) -> InputFile | None:
        """The file that this was read from."""
        return self._source

    @property
    def directions(self) -> tuple[Direction, ...]:
        """Those that have sensors or gauges."""
        sensed = {axis for sensor in self.sensors for axis in sensor.axes(self.x_azimuth)}
        return tuple(sorted(sensed | {gauge.direction for gauge in self.gauges}))

    @property
    def zone(self) -> str | None:
        """The name of its time zone: the one given, or its country's if that has only one."""
        return self.time_zone or only_zone(self.country)

    @property
    def isolation_story(self) -> int | None:
        return self.isolation.story if self.structure == Structure.BASE_ISOLATED else None

    @property
    def heights(self) -> Floats:
        return np.array([story.height for story in self.stories])

    @property
    def elevations(self) -> Floats:
        """Of levels 0 to the roof."""
        return np.concatenate([[0.0], np.cumsum(self.heights)])

    def plan_at(self, level: int) -> Corners | None:
        """The outline of the floor at a level from 1 to the roof: its story's own, or else the building's."""
        return self.stories[level - 1].plan or self.plan

    def masses(self) -> Floats:
        """Of levels 1 to the roof. Raises CannotDetermine unless every story has one."""
        return _complete(Message("building.mass"), [story.mass for story in self.stories])

    def stiffnesses(self, direction: Direction) -> Floats:
        """Design values. Raises CannotDetermine unless every story has one."""
        name = Message("building.stiffness", direction=direction.value)
        return _complete(name, [story.design(direction).stiffness for story in self.stories])

    def yield_shears(self, direction: Direction) -> Floats:
        """Design values; NaN where a story has none."""
        return np.array([story.design(direction).yield_shear or np.nan for story in self.stories])


def _complete(name: Message, values: list[float | None]) -> Floats:
    if not any(values):
        raise CannotDetermine(Message("building.lacks", what=name))
    if None in values:
        raise CannotDetermine(Message("building.lacks-for-story", what=name, story=values.index(None) + 1))
    return np.array(values, dtype=float)
