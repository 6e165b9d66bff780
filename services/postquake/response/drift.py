"""What every drift method takes and gives."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self

import numpy as np

from postquake.arrays import Floats, Indices
from postquake.buildings import Building, Direction, Structure
from postquake.errors import CannotDetermine

DRAWS = 400


class DriftMethod(StrEnum):
    HYSTERESIS_FIT = "hysteresis-fit"
    ELASTIC = "elastic"
    CALIBRATED_MODEL = "calibrated-model"
    PUBLISHED = "published"
    FILTERED = "filtered"
    """Step (a) of the published method alone, for want of masses or a yield shear."""
    INTEGRATED = "integrated"
    """The sensors above and below, with the long periods that their noise allows."""
    ENSEMBLE = "ensemble"


@dataclass(frozen=True, eq=False)
class Design:
    """The building file's values in one direction, from the ground up; NaN where it gives none."""

    heights: Floats
    mass: Floats
    stiffness: Floats
    yield_shear: Floats
    isolation_story: int | None = None
    structure: Structure = Structure.OTHER
    isolator_capacity: float | None = None
    """How far the isolators can travel, in m."""
    levers: tuple[tuple[float, ...], ...] = ()
    """By story and corner of its plan: how far a unit twist moves that corner in this direction, in m."""
    radii: tuple[float, ...] = ()
    """Each floor's radius of gyration, in m."""
    damaged_before: tuple[bool, ...] = ()
    """By story: whether it is among those that earlier events damaged the most. This is not from the building file."""

    @classmethod
    def of(cls, building: Building, direction: Direction) -> Self:
        mass = np.full(len(building.stories), np.nan)
        with suppress(CannotDetermine):
            mass = building.masses()
        stiffness = np.array([story.design(direction).stiffness or np.nan for story in building.stories])
        plans = [building.plan_at(level) or () for level in range(1, len(building.stories) + 1)]
        return cls(
            building.heights,
            mass,
            stiffness,
            building.yield_shears(direction),
            building.isolation_story,
            building.structure,
            building.isolation.capacity,
            tuple(tuple(-y if direction == Direction.X else x for x, y in plan) for plan in plans),
            # That of the rectangle around it.
            tuple(float(np.linalg.norm(np.ptp(plan, axis=0)) / np.sqrt(12)) if plan else np.nan for plan in plans),
        )

    def above(self, level: int) -> "Design":
        """The stories above a level, as a building of their own."""
        isolators = self.isolation_story - level if self.isolation_story and self.isolation_story > level else None
        names = ("heights", "mass", "stiffness", "yield_shear", "levers", "radii", "damaged_before")
        return replace(self, isolation_story=isolators, **{name: getattr(self, name)[level:] for name in names})

    @property
    def bends(self) -> bool:
        """True where walls carry the load as cantilevers, so that a story turns with those below it."""
        return self.structure in (Structure.CONCRETE_WALL, Structure.STEEL_WITH_WALLS)

    @property
    def elevations(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.heights)])

    @property
    def yield_drift(self) -> Floats:
        return self.yield_shear / self.stiffness

    @property
    def has_mass(self) -> bool:
        return bool(np.isfinite(self.mass).all())

    @property
    def relative_mass(self) -> Floats:
        """The masses, or equal ones: drift depends on their ratios only."""
        return self.mass if self.has_mass else np.ones(len(self.mass))

    @property
    def relative_stiffness(self) -> Floats:
        """The stiffnesses, or those of a regular building: they fall with the design shear, but more slowly."""
        if np.isfinite(self.stiffness).all():
            return self.stiffness
        shear = np.cumsum((self.relative_mass * self.elevations[1:])[::-1])[::-1]
        return np.asarray((shear / shear[0]) ** 0.6 / self.heights)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value and equally likely alternatives to it. One story's estimates are drawn together, draw by draw."""

    value: float
    draws: Floats = field(repr=False)

    @classmethod
    def unknown(cls) -> Self:
        return cls(np.nan, np.full(DRAWS, np.nan))

    @property
    def bounds(self) -> tuple[float, float]:
        """The middle 90 % of the draws, widened to hold the value."""
        low, high = np.percentile(self.draws, [5, 95])
        return float(np.minimum(low, self.value)), float(np.maximum(high, self.value))

    @property
    def deviation(self) -> float:
        """The standard deviation of a normal distribution with the same bounds."""
        return float(np.ptp(self.bounds) / 3.29)

    def over(self, scale: float) -> "Estimate":
        return Estimate(self.value / scale, self.draws / scale)


@dataclass(frozen=True, eq=False)
class StoryDrift:
    """One story through the event. What cannot be told is NaN."""

    method: DriftMethod
    drift: Floats = field(repr=False)
    shear: Floats = field(repr=False)
    """The inertia force of the floors above, damping included."""
    peak: Estimate
    residual: Estimate
    energy: Estimate
    """All the work of the shear on the drift."""
    hysteretic_energy: Estimate
    """That work less the viscous part."""
    plastic_share: float = np.nan
    """The largest plastic drift over the peak drift, where a hysteresis was fitted. It needs no design value."""
    worst_in_span: Floats | None = field(default=None, repr=False)
    """For the story most likely to be the worst between two sensors: draws of its peak if the worst is there."""
    centre_peak: float = np.nan
    """The peak at the centre of mass, where `peak` and `residual` are those of the worst corner."""
    lever: float = np.nan
    """That corner's, as in `Design.levers`, if sensors show which it is."""


@dataclass(frozen=True)
class Wall:
    """Stories by their numbers."""

    hinge: int
    turned: tuple[int, ...]
    """Those above the hinge that drifted by turning with it."""


@dataclass(frozen=True, eq=False)
class Drifts:
    dt: float
    first_hz: float
    corner: float
    """The high-pass corner, in Hz."""
    stories: tuple[StoryDrift, ...]
    fallbacks: dict[int, str] = field(default_factory=dict)
    """Why a story, by its number, was left to the published method."""
    irregular: bool = False
    """No model could share the drift out between the sensors, so one story may hold it all."""
    inferred_ductility: Floats | None = field(default=None, repr=False)
    """A row for each structure that fits the record, and a column per story. A wall's is that of its bending."""
    tilts: dict[int, float] = field(default_factory=dict)
    """By level, the tilt that its sensor was left with against the lowest, in rad. Positive leans forwards."""
    rocking: Floats | None = field(default=None, repr=False)
    """The base's rotation, in rad, where it is measured. The stories' drifts are without it."""
    wall: Wall | None = None
    drift: Floats = field(init=False, repr=False)
    shear: Floats = field(init=False, repr=False)
    """A row per story."""

    def __post_init__(self) -> None:
        # The stories' histories become views of these rows, so that a long record is held once.
        drift, shear = (np.array([getattr(story, name) for story in self.stories]) for name in ("drift", "shear"))
        stories = tuple(replace(story, drift=drift[at], shear=shear[at]) for at, story in enumerate(self.stories))
        vars(self).update(drift=drift, shear=shear, stories=stories)


def story_shears(mass: Floats, acceleration: Floats) -> Floats:
    """The inertia force above each story, from the absolute accelerations of levels 1 to the roof."""
    shears = -mass[:, None] * acceleration
    for story in range(len(shears) - 1, 0, -1):
        shears[story - 1] += shears[story]
    return shears


def scatter(random: np.random.Generator, *shape: int) -> Floats:
    """Draws of an error whose own size is uncertain: Student's t, with 90 % within the normal's 1.645.

    They come in opposite pairs, so that they add no bias.
    """
    half = random.standard_normal((*shape, DRAWS // 2)) / np.sqrt(random.chisquare(4, DRAWS // 2) / 4) * 1.645 / 2.132
    return np.asarray(np.clip(np.concatenate([half, -half], axis=-1), -5, 5))


def crests(drift: Floats, count: int = 60) -> Indices:
    """The samples at which a drift's size has its highest maxima: where another estimate of it may have its peak."""
    size = np.abs(drift)
    found = 1 + np.flatnonzero((size[1:-1] >= size[:-2]) & (size[1:-1] >= size[2:]))
    return np.append(found[np.argsort(size[found])[-count:]], size.argmax())


def strong_part(response: Floats, dt: float, first_hz: float) -> slice:
    """The samples that hold the shaking, with some quiet at both ends."""
    size = np.abs(response) / np.abs(response).max()
    margin = round(max(6, 3 / first_hz) / dt)
    first, last = int(np.flatnonzero(size > 0.05)[0]), int(np.flatnonzero(size > 0.15)[-1])
    return slice(max(first - margin, 0), min(last + 2 * margin, len(response)))
