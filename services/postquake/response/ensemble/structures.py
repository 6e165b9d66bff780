"""Turns standard normal numbers into structures: a shear beam and a bending beam, tied together at every floor."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from postquake.arrays import Floats
from postquake.response.drift import Design
from postquake.response.ensemble import behaviours
from postquake.response.ensemble.behaviours import BEHAVIOURS, Range
from postquake.units import GRAVITY

# The numbers that do not belong to one story.
_COMMON = 30
_FIRST_DAMPING, _THIRD_DAMPING = (0.008, 0.07), (0.015, 0.12)
# The first frequency at yield, over what the record suggests.
_FREQUENCY = (0.6, 1.65)
# Stiffness and strength fall with height as the design shear to these powers: mean and standard deviation.
_STIFFNESS_TAPER, _STRENGTH_TAPER, _WALL_TAPER = (0.55, 0.25), (0.7, 0.22), (0.05, 0.2)
# Standard deviations of logarithms: from story to story, and more for the first, which has its own height and base.
_STORY_SCATTER, _FIRST_SCATTER = 0.1, 0.18
# Members change every few stories, so stories within this share of the height are alike.
_ALIKE_OVER = 0.15
# Where the building file gives design values, their pattern is trusted this many times more than a usual one.
_TRUST_IN_DESIGN = 1.6
# A weak story's strength and stiffness, as shares of what they would be.
_WEAK_STORY, _SOFT_STORY = (0.4, 0.9), (0.12, 0.9)
# The chance that it is the first.
_WEAK_FIRST = 0.6
# A wall's strength at the top, and above its hinge, over that at its foot.
_WALL_TOP, _ABOVE_HINGE = (0.2, 0.7), (0.9, 1.3)
# Twist takes a share of the sway and adds a mode beside it, which a plane structure can mimic only with a soft story.
# Most plans are nearly symmetric, and a few far from it: the eccentricity is this times the square of a normal number.
_ECCENTRICITY = 0.1
# Of twist over sway.
_TWIST_FREQUENCY = (0.8, 1.8)
# A roof that is left tilted by this, in rad, has turned with its walls.
_TURNED = 0.001
# Members are stronger than their design says.
_OVERSTRENGTH = (0.8, 1.5)


@dataclass(frozen=True, eq=False)
class Springs:
    """A row per structure, and a column per story or one for all. `Behaviour` explains the shape of the loops."""

    secant: Floats
    """The stiffness at yield."""
    reach: Floats
    """The deformation at yield."""
    early_share: Floats
    early_reach: Floats
    hardening: Floats
    fatness: Floats
    pinching: Floats
    softening: Floats
    loss: Floats
    loss_from: Floats

    @property
    def yielding(self) -> Floats:
        """The first stiffness of the two elements that yield, together."""
        return self.secant * (1 - self.hardening) / (1 - self.early_share * (1 - self.early_reach))

    @property
    def first_stiffness(self) -> Floats:
        return self.yielding + self.secant * self.hardening


@dataclass(frozen=True, eq=False)
class Structures:
    """A row per structure. Masses are the design's relative ones."""

    main: Springs
    """A frame's stories in shear, or a wall in bending: at each story's foot, against its turn from the story below."""
    other_stiffness: Floats
    other_reach: Floats
    """A frame's columns in bending, or the frame beside a wall in shear."""
    walls: NDArray[np.bool_]
    first_yield: Floats
    """The main springs' deformation when the first member yields."""
    frequency: Floats
    """The first, at yield and on a fixed base, in Hz."""
    first_damping: Floats
    third_damping: Floats
    """Rayleigh's ratios at the first frequency and at five times it."""
    tangent_share: Floats
    """The share of the damping that falls with the stiffness."""
    moat_hardness: Floats
    sway: Floats
    """The shape of the first mode, with 1 at the roof."""
    eccentricity: Floats
    """From the centre of mass to that of stiffness, over the radius of gyration."""
    twist_frequency: Floats
    """About the centre of stiffness, in Hz."""

    def first_stiffness(self, heights: Floats) -> Floats:
        """Each one's matrix, before anything cracks."""
        main, other = self.main.first_stiffness, self.other_stiffness
        return _stiffness_matrices(heights, np.where(self.walls, other, main), np.where(self.walls, main, other))


def _stiffness_matrices(heights: Floats, shear: Floats, bending: Floats) -> Floats:
    """Against the floors' displacements, for a row of springs of each kind per structure."""
    drift = np.diff(np.eye(len(heights)), axis=0, prepend=0)
    turn = np.diff(drift / heights[:, None], axis=0, prepend=0)
    return np.asarray(drift.T * shear[:, None] @ drift + turn.T * bending[:, None] @ turn)


class Prior:
    """The structures that a building may be."""

    def __init__(self, design: Design, sway_hz: float, drift_ratio: float, tilt: float) -> None:
        """The last three are the roof's, from the record. Its sway and drift say which frequencies to try."""
        self.ways = BEHAVIOURS[design.structure]
        if design.bends and abs(tilt) > _TURNED:
            self.ways = tuple(way for way in self.ways if way.walls)
        self.design, self.sway_hz, self.drift_ratio = design, sway_hz, drift_ratio
        self.count = len(design.heights)
        self.size = _COMMON + 2 * self.count
        self.load = design.relative_mass * design.elevations[1:]
        self.above = np.cumsum(design.relative_mass[::-1])[::-1]
        self.fixed = np.arange(1, self.count + 1) != design.isolation_story
        self.demand = np.cumsum(self.load[::-1])[::-1] / self.load.sum()
        self.first = 1 if design.isolation_story == 1 else 0
        apart = np.abs(np.arange(self.count) - np.arange(self.count)[:, None])
        # Turns independent numbers into ones that are alike in neighbouring stories.
        self.alike = np.linalg.cholesky(np.exp(-apart / (_ALIKE_OVER * self.count))).T

    def structures(self, unknowns: Floats) -> Structures:
        """A row of `size` standard normal numbers gives one structure."""
        design, count = self.design, self.count
        common = iter(unknowns[:, :_COMMON].T[..., None])
        frequency, strong = next(common), next(common)
        way = self._behaviours(common, strong)
        stiffness, strength = self._patterns(common, unknowns[:, _COMMON:], way["weak_story"])
        walls = way["walls"] > 0
        # A wall's story stiffnesses say little of its section, which is much the same from foot to top.
        section = self.demand ** (_WALL_TAPER[0] + _WALL_TAPER[1] * next(common)) / design.heights
        stiffness = np.where(walls, section * np.exp(self._scatter(unknowns[:, _COMMON : _COMMON + count])), stiffness)
        length = np.where(walls, design.elevations[-1], design.heights)
        foot = np.convolve(design.heights, [0.5, 0.5])[:count]
        bending = way["bending"] * stiffness * design.heights * length**2 / foot
        if design.isolation_story:
            bending[:, design.isolation_story - 1 : design.isolation_story + 1] *= 1e-6
            height = design.heights[self.fixed].sum() or design.heights[0]
            hz = 1 / (height * _between(behaviours.PERIOD_ABOVE_ISOLATORS, frequency))
        else:
            # A structure that has gone far past yield sways more slowly than it did at yield.
            hz = self.sway_hz * np.maximum(self.drift_ratio / way["yield_ratio"], 1) ** 0.3
            hz = hz * _between(_FREQUENCY, frequency)

        # Rayleigh's quotient of the shape under a triangular load gives the first frequency.
        held = np.where(self.fixed, stiffness, 1e3 * stiffness)
        shape = np.linalg.solve(_stiffness_matrices(design.heights, held, bending), self.load[:, None])[..., 0]
        scale = (2 * np.pi * hz) ** 2 * ((shape**2 @ design.relative_mass) / (shape @ self.load))[:, None]
        ratios = np.diff(shape, prepend=0) / design.heights
        stiffness, bending = stiffness * scale, bending * scale

        yield_ratio = way["yield_ratio"]
        reach = strength / stiffness
        reach *= (
            yield_ratio / np.median((reach / design.heights)[:, self.fixed if self.fixed.any() else [0]], 1)[:, None]
        )
        if design.has_mass and np.isfinite(design.yield_shear).all():
            reach = strength * _between(_OVERSTRENGTH, strong) / stiffness
        foot_strength = bending[:, :1] * ratios[:, :1] / ratios.max(axis=1, keepdims=True) * yield_ratio
        wall = foot_strength * self._wall_pattern(common, unknowns[:, _COMMON + count :]) / bending
        loops = {each.name: way[each.name] for each in fields(Springs)[2:]}
        main = {**loops, "secant": np.where(walls, bending, stiffness), "reach": np.where(walls, wall, reach)}
        if design.isolation_story:
            main = {name: np.where(self.fixed, main[name], value) for name, value in self._isolators(common).items()}
        return Structures(
            Springs(**main),
            np.where(walls, stiffness, bending),
            # The frame beside a wall yields later than the wall does.
            yield_ratio * np.where(walls, 2 * design.heights, 1),
            walls,
            main["reach"] * np.where(way["cracks"], 1, main["early_reach"]),
            hz,
            _between(_FIRST_DAMPING, next(common)),
            _between(_THIRD_DAMPING, next(common)),
            _share((0.05, 0.99), next(common)),
            _share((0.02, 0.9), next(common)),
            shape / shape[:, -1:],
            _ECCENTRICITY * next(common).clip(-2.5, 2.5) ** 2 * (design.isolation_story is None),
            (hz if design.isolation_story else hz / np.maximum(self.drift_ratio / yield_ratio, 1) ** 0.3)
            * _between(_TWIST_FREQUENCY, next(common)),
        )

    def _behaviours(self, common: Iterator[Floats], strong: Floats) -> dict[str, Floats]:
        ways = self.ways
        which = np.minimum(_chance(next(common)) * len(ways), len(ways) - 1).astype(int)
        found = {}
        for each in fields(ways[0]):
            given = np.array([getattr(way, each.name) for way in ways], dtype=float)[which]
            if given.ndim == which.ndim:
                found[each.name] = given
            else:
                draw = _between if each.name in ("yield_ratio", "loss_from", "bending") else _share
                found[each.name] = draw(
                    (given[..., 0], given[..., 1]), strong if each.name == "yield_ratio" else next(common)
                )
        return found

    def _patterns(self, common: Iterator[Floats], own: Floats, weak_chance: Floats) -> tuple[Floats, Floats]:
        """Each story's stiffness and strength, to any scale."""
        design, count = self.design, self.count
        stiffer, stronger = self._scatter(own[:, :count]), self._scatter(own[:, count:])
        weak, place = _chance(next(common)), _chance(next(common))
        story = np.where(place < _WEAK_FIRST, self.first, ((place - _WEAK_FIRST) / (1 - _WEAK_FIRST) * count) // 1)
        weakness, softness = (
            np.log(_share(ends, next(common))) * (np.arange(count) == story) for ends in (_WEAK_STORY, _SOFT_STORY)
        )

        # A top story as soft as that would be a damper tuned to the rest, which can mimic almost any record.
        softness[:, -1] *= count == 1

        patterns = []
        for given, usual, (mean, spread), change, loss in (
            (design.stiffness, design.heights**-0.5, _STIFFNESS_TAPER, stiffer, softness),
            (design.yield_shear, 1, _STRENGTH_TAPER, 0.5 * stiffer + stronger, weakness),
        ):
            change = change + spread * next(common) * np.log(self.demand)
            if np.isfinite(given[self.fixed]).all() and self.fixed.any():
                given = np.where(self.fixed, given, given[self.fixed].max())
                patterns.append(given * np.exp(change / _TRUST_IN_DESIGN + loss * (weak < weak_chance / 2)))
            else:
                patterns.append(usual * self.demand**mean * np.exp(change + loss * (weak < weak_chance)))
        return patterns[0], patterns[1]

    def _scatter(self, own: Floats) -> Floats:
        """From story to story, as a logarithm."""
        return np.asarray(
            own @ self.alike * np.hypot(_STORY_SCATTER, _FIRST_SCATTER * (np.arange(self.count) == self.first))
        )

    def _wall_pattern(self, common: Iterator[Floats], own: Floats) -> Floats:
        """A wall's strength at each story's foot, over that at its own."""
        up = self.design.elevations[:-1] / self.design.elevations[-1]
        falling = (1 - up * (1 - _share(_WALL_TOP, next(common)))) * _between(_ABOVE_HINGE, next(common))
        return np.where(up > 0, falling * np.exp(_STORY_SCATTER * own), 1)

    def _isolators(self, common: Iterator[Floats]) -> dict[str, Floats | float]:
        mass = self.above[~self.fixed][0]
        sliding = mass * (2 * np.pi / _between(behaviours.ISOLATED_PERIOD, next(common))) ** 2
        reach = _between(behaviours.ISOLATOR_REACH, next(common))
        secant = sliding + mass * GRAVITY * _between(behaviours.ISOLATOR_STRENGTH, next(common)) / reach
        full_loops = {"early_share": 0.5, "early_reach": 0.4, "fatness": 1, "pinching": 0, "softening": 0}
        return {
            "secant": secant,
            "reach": reach,
            "hardening": sliding / secant,
            "loss": 0,
            "loss_from": 1,
            **full_loops,
        }


def _between(ends: Range | tuple[Floats, Floats], normal: Floats) -> Floats:
    """Log-normal, with those 5 and 95 % values."""
    low, high = np.log(ends[0]), np.log(ends[1])
    return np.asarray(np.exp((low + high) / 2 + (high - low) / 2 * normal / 1.645))


def _share(ends: Range | tuple[Floats, Floats], normal: Floats) -> Floats:
    """Between 0 and 1: its odds are log-normal."""
    low, high = (np.divide(end, np.subtract(1, end)) for end in ends)
    odds = _between((low, high), normal)
    return odds / (1 + odds)


def _chance(normal: Floats) -> Floats:
    """Uniform between 0 and 1."""
    from scipy.special import ndtr

    return np.asarray(ndtr(normal))
