"""The structures that a building may be, before this record is seen. The spreads are this project's own."""

from dataclasses import dataclass, fields

import numpy as np

from postquake.arrays import Floats, Indices
from postquake.response.drift import Design
from postquake.response.ensemble import behaviours
from postquake.response.ensemble.structures import Springs, Structures, stiffness_matrices
from postquake.response.ensemble.unknowns import Unknowns
from postquake.units import GRAVITY

# A pair is the 5 and 95 % values, unless it is said to be a mean and a standard deviation.
_FIRST_DAMPING = (0.008, 0.07)
_THIRD_DAMPING = (0.015, 0.12)
_TANGENT_SHARE = (0.05, 0.99)
_MOAT_HARDNESS = (0.02, 0.9)
# The first frequency at yield, over what the record suggests.
_FREQUENCY = (0.6, 1.65)
# The sway's frequency falls as the ductility to this power.
_SLOWING = 0.3
# Stiffness and strength fall with height as the design shear to these powers: means and standard deviations.
_STIFFNESS_TAPER = (0.55, 0.25)
_STRENGTH_TAPER = (0.7, 0.22)
_WALL_TAPER = (0.05, 0.2)
# Members have a least size, as if this share of the base shear were added to every story's.
_LEAST_DEMAND = 0.1
# Standard deviations of logarithms: from story to story, and more for the first, which has its own height and base.
_STORY_SCATTER, _FIRST_SCATTER = 0.1, 0.18
# Members change every few stories, so stories within this share of the height are alike.
_ALIKE_OVER = 0.15
# Where the building file gives design values, their pattern is trusted this many times more than a usual one.
_TRUST_IN_DESIGN = 1.6
# A story's strength over its design's.
_OVERSTRENGTH = (0.8, 1.5)
# A weak story's strength and stiffness, as shares of what they would be.
_WEAKNESS = (0.25, 0.9)
_SOFTNESS = (0.15, 0.85)
# The chances that a weak story is soft as well, and that it is a suspect:
# one that was damaged before, or else the first.
_ALSO_SOFT, _A_SUSPECT = 0.5, 0.6
# The chance of a weak story in a building that was damaged before.
_WEAK_AFTER_DAMAGE = 0.7
# Each group of structures starts from its own shares that have a weak story, have it in a suspect, and have it
# soft, so that rare explanations get tried in earnest. `Structures.log_odds` gives them back their true chances.
_TRIED = np.array([(0.3, 0.3, 0.5), (0.99, 0.9, 0.9), (0.99, 0.1, 0.5), (0.6, 0.6, 0.2)])
# A wall's strength at the top, and above its hinge, over that at its foot.
_WALL_TOP = (0.2, 0.7)
_ABOVE_HINGE = (0.9, 1.3)
# The frame beside a wall yields at this many times the wall's drift.
_FRAME_BESIDE_WALL = 2.0
# A roof that is left tilted by this, in rad, has turned with its walls.
_TURNED = 0.001
# Twist takes a share of the sway and adds a mode beside it, which a plane structure can mimic only with a soft story.
# Most plans are nearly symmetric, and a few far from it: the eccentricity is this times the square of a normal number.
_ECCENTRICITY = 0.1
# Over the sway's frequency.
_TWIST_FREQUENCY = (0.8, 1.8)


@dataclass(frozen=True)
class TopSensor:
    """What it shows at a glance, which says which structures to try."""

    level: int
    sway_hz: float
    drift_ratio: float
    """Its peak displacement over its height."""
    tilt: float
    """What it was left with, in rad."""


class Prior:
    """Arrays have a row per structure, and a column per story or one for all."""

    def __init__(self, design: Design, top: TopSensor) -> None:
        self.design, self.top, self.count = design, top, len(design.heights)
        self.behaviours = behaviours.BEHAVIOURS[design.structure]
        if design.bends and abs(top.tilt) > _TURNED:
            self.behaviours = tuple(each for each in self.behaviours if each.walls)
        stories = np.arange(self.count)
        self.isolators = stories + 1 == design.isolation_story
        self.first = stories == (1 if design.isolation_story == 1 else 0)
        # Where a weak story is most likely to be.
        self.suspects = np.flatnonzero(design.damaged_before if any(design.damaged_before) else self.first)
        self.load = design.relative_mass * design.elevations[1:]
        self.demand = (np.cumsum(self.load[::-1])[::-1] / self.load.sum() + _LEAST_DEMAND) / (1 + _LEAST_DEMAND)
        # Turns independent numbers into the stories' scatter.
        alike = np.exp(-np.abs(stories - stories[:, None]) / (_ALIKE_OVER * self.count))
        self.scatter = np.linalg.cholesky(alike).T * np.hypot(_STORY_SCATTER, _FIRST_SCATTER * self.first)

    def structures(self, rows: Floats, groups: Indices) -> Structures:
        """A row of standard normal numbers, and the number of its group from 0 to 3, give one structure."""
        drawn, heights = Unknowns(rows), self.design.heights
        way = self._behaviour(drawn)
        walls, yield_ratio = way["walls"] > 0, way["yield_ratio"]
        weakness, softness, log_odds = self._weak_story(drawn, way["weak_story"], _TRIED[groups])
        shear, bending = self._stiffnesses(drawn, way, softness)

        # Rayleigh's quotient of the shape under a triangular load scales them to the first frequency.
        held = np.where(self.isolators, 1e3 * shear, shear)
        shape = np.linalg.solve(stiffness_matrices(heights, held, bending), self.load[:, None])[..., 0].astype(float)
        hz, slowed_hz = self._frequencies(drawn, yield_ratio)
        scale = (2 * np.pi * hz) ** 2 * ((shape**2 @ self.design.relative_mass) / (shape @ self.load))[:, None]
        shear, bending = shear * scale, bending * scale

        story_reach = self._story_reach(drawn, shear, yield_ratio, weakness)
        main = {each.name: way[each.name] for each in fields(Springs) if each.name in way}
        main["secant"] = np.where(walls, bending, shear)
        main["reach"] = np.where(walls, self._wall_reach(drawn, bending, yield_ratio, shape), story_reach)
        if self.isolators.any():
            main = {name: np.where(self.isolators, value, main[name]) for name, value in self._isolators(drawn).items()}
        return Structures(
            main=Springs(**main),
            other_stiffness=np.where(walls, shear, bending),
            other_reach=yield_ratio * np.where(walls, _FRAME_BESIDE_WALL * heights, 1),
            walls=walls,
            first_yield=main["reach"] * np.where(way["cracks"], 1, main["early_reach"]),
            frequency=hz,
            first_damping=drawn.between("first_damping", _FIRST_DAMPING),
            third_damping=drawn.between("third_damping", _THIRD_DAMPING),
            tangent_share=drawn.share("tangent_share", _TANGENT_SHARE),
            moat_hardness=drawn.share("moat_hardness", _MOAT_HARDNESS),
            sway=shape / shape[:, -1:],
            eccentricity=_ECCENTRICITY * drawn.normal("eccentricity").clip(-2.5, 2.5) ** 2 * (not self.isolators.any()),
            twist_frequency=slowed_hz * drawn.between("twist_frequency", _TWIST_FREQUENCY),
            log_odds=log_odds,
        )

    def _behaviour(self, drawn: Unknowns) -> dict[str, Floats]:
        """A value for each field of `Behaviour`, from one of the structure's."""
        count = len(self.behaviours)
        which, found = np.minimum(drawn.uniform("behaviour") * count, count - 1).astype(int), {}
        for name in (each.name for each in fields(behaviours.Behaviour)):
            found[name] = np.array([getattr(each, name) for each in self.behaviours], dtype=float)[which]
            if isinstance(getattr(self.behaviours[0], name), tuple):
                draw = drawn.between if name in ("yield_ratio", "loss_from", "bending") else drawn.share
                found[name] = draw(name, (found[name][..., 0], found[name][..., 1]))
        return found

    def _weak_story(self, drawn: Unknowns, chance: Floats, tried: Floats) -> tuple[Floats, Floats, Floats]:
        """The factors on each story's strength and stiffness, and `Structures.log_odds`."""
        draws = np.hstack([drawn.uniform(name) for name in ("has_weak_story", "weak_place", "is_soft")])
        chosen = draws < tried
        has_one, is_suspect, is_soft = chosen.T[..., None]
        anywhere = ((draws[:, 1:2] - tried[:, 1:2]) / (1 - tried[:, 1:2]) * self.count).astype(int)
        suspect = self.suspects[
            np.minimum(draws[:, 1:2] / tried[:, 1:2] * len(self.suspects), len(self.suspects) - 1).astype(int)
        ]
        weak = has_one & (np.arange(self.count) == np.where(is_suspect, suspect, anywhere))
        soft = weak & is_soft
        # A top story as soft as that would be a damper tuned to the rest, which can mimic any record of the roof.
        soft[:, -1] &= self.top.level < self.count
        # A design that shows no weak story makes one less likely.
        chance = chance / 2 if np.isfinite(self.design.stiffness).all() else chance
        chance = np.maximum(chance, _WEAK_AFTER_DAMAGE * any(self.design.damaged_before))
        true = np.hstack(np.broadcast_arrays(chance, np.array([[_A_SUSPECT]]), np.array([[_ALSO_SOFT]])))
        odds = np.log(np.where(chosen, true / tried, (1 - true) / (1 - tried)))
        log_odds = odds[:, 0] + has_one[:, 0] * odds[:, 1:].sum(axis=1)
        return drawn.share("weakness", _WEAKNESS) ** weak, drawn.share("softness", _SOFTNESS) ** soft, log_odds

    def _pattern(self, designed: Floats, usual: Floats, change: Floats) -> Floats:
        """The design's values where it gives them all, or else usual ones, changed by that logarithm."""
        given = designed[~self.isolators]
        if len(given) and np.isfinite(given).all():
            return np.asarray(np.where(self.isolators, given.max(), designed) * np.exp(change / _TRUST_IN_DESIGN))
        return np.asarray(usual * np.exp(change))

    def _stiffnesses(self, drawn: Unknowns, way: dict[str, Floats], softness: Floats) -> tuple[Floats, Floats]:
        """Of the springs in shear and in bending, to any one scale."""
        design, scatter = self.design, drawn.story_stiffness @ self.scatter
        power, deviation = _STIFFNESS_TAPER
        taper = drawn.normal("stiffness_taper", 0, deviation) * np.log(self.demand)
        frame = (
            self._pattern(design.stiffness, self.demand**power / np.sqrt(design.heights), scatter + taper) * softness
        )
        # A wall's story stiffnesses say little of its section, which is much the same from foot to top.
        wall = self.demand ** drawn.normal("wall_taper", *_WALL_TAPER) / design.heights * np.exp(scatter)
        shear = np.where(way["walls"], wall, frame)
        rigidity = (
            way["bending"] * shear * design.heights * np.where(way["walls"], design.elevations[-1], design.heights) ** 2
        )
        # A spring in bending stands for half of the story above it, and half of that below.
        bending = rigidity / np.convolve(design.heights, [0.5, 0.5])[: self.count]
        # Nothing bends across isolators.
        return shear, bending * np.where(np.convolve(self.isolators, [1, 1])[: self.count], 1e-6, 1)

    def _frequencies(self, drawn: Unknowns, yield_ratio: Floats) -> tuple[Floats, Floats]:
        """The first at yield, on a fixed base, and what it had fallen to at the height of the shaking."""
        if self.isolators.any():
            height = self.design.heights[~self.isolators].sum() or self.design.heights[0]
            hz = 1 / (height * drawn.between("frequency", behaviours.PERIOD_ABOVE_ISOLATORS))
            return hz, hz
        slowed = self.top.sway_hz * drawn.between("frequency", _FREQUENCY)
        return slowed * np.maximum(self.top.drift_ratio / yield_ratio, 1) ** _SLOWING, slowed

    def _story_reach(self, drawn: Unknowns, stiffness: Floats, yield_ratio: Floats, weakness: Floats) -> Floats:
        """Each story's drift at yield."""
        design, (power, deviation) = self.design, _STRENGTH_TAPER
        # A stiffer story tends to be a stronger one.
        change = (drawn.story_stiffness / 2 + drawn.story_strength) @ self.scatter
        change += drawn.normal("strength_taper", 0, deviation) * np.log(self.demand)
        reach = self._pattern(design.yield_shear, self.demand**power, change) * weakness / stiffness
        if design.has_mass and np.isfinite(design.yield_shear).all():
            return reach * drawn.between("yield_ratio", _OVERSTRENGTH)
        ratios = (reach / design.heights)[:, ~self.isolators | self.isolators.all()]
        return np.asarray(reach * yield_ratio / np.median(ratios, axis=1, keepdims=True))

    def _wall_reach(self, drawn: Unknowns, bending: Floats, yield_ratio: Floats, shape: Floats) -> Floats:
        """A wall's turn at yield, at each story's foot. Its own foot yields when its top drifts by `yield_ratio`."""
        ratios, up = (
            np.diff(shape, prepend=0) / self.design.heights,
            self.design.elevations[:-1] / self.design.elevations[-1],
        )
        strength = bending[:, :1] * ratios[:, :1] / ratios.max(axis=1, keepdims=True) * yield_ratio
        above = (1 - up * (1 - drawn.share("wall_top", _WALL_TOP))) * drawn.between("above_hinge", _ABOVE_HINGE)
        return np.asarray(
            strength * np.where(up > 0, above * np.exp(_STORY_SCATTER * drawn.story_strength), 1) / bending
        )

    def _isolators(self, drawn: Unknowns) -> dict[str, Floats | float]:
        """A value for each field of `Springs`: full loops that lose no strength."""
        mass = self.design.relative_mass[self.isolators.argmax() :].sum()
        sliding = mass * (2 * np.pi / drawn.between("isolated_period", behaviours.ISOLATED_PERIOD)) ** 2
        reach = drawn.between("isolator_reach", behaviours.ISOLATOR_REACH)
        secant = sliding + mass * GRAVITY * drawn.between("isolator_strength", behaviours.ISOLATOR_STRENGTH) / reach
        loops = {"early_share": 0.5, "early_reach": 0.4, "fatness": 1, "pinching": 0, "softening": 0}
        return {"secant": secant, "reach": reach, "hardening": sliding / secant, "loss": 0, "loss_from": 1, **loops}
