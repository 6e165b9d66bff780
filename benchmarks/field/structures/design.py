"""What all the families share: random stories, a code's lateral forces, and the gravity columns."""

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import GRAVITY, Model, Reading, Stories
from postquake.arrays import Floats

MASS_SCATTER = 0.06
STRENGTH_SCATTER = 0.06
"""Between one story's members and the next's, as a logarithmic standard deviation."""
TILT_SHARES = (-0.25, 0.4)
"""Of a joint's rotation, where a sensor stands. Along a swaying beam it runs from 1 at the ends to -0.5 midway."""


def draw_stories(random: Generator, count: int, height: float, mass: float, first_taller: float = 1.3) -> Stories:
    """About `height` m and `mass` t each, with a taller first story and a lighter roof."""
    heights = np.full(count, height * random.uniform(0.92, 1.08))
    heights[0] *= random.uniform(1, first_taller)
    masses = mass * random.uniform(0.85, 1.15) * random.lognormal(0, MASS_SCATTER, count)
    masses[-1] *= random.uniform(0.65, 1.0)
    return Stories(heights.round(2), masses)


def story_shears(random: Generator, stories: Stories, period: float, plateau: float, one_second: float) -> Floats:
    """The strength wanted of each story, in kN, by the equivalent lateral forces of ASCE 7, section 12.8.

    The base's, over the weight, is about `plateau`, or `one_second` over the period in s if that is less.
    """
    forces = stories.masses * stories.elevations[1:] ** np.interp(period, [0.5, 2.5], [1, 2])
    base = min(plateau, one_second / period) * random.uniform(0.8, 1.2) * stories.weights_above[0]
    return base * np.cumsum(forces[::-1])[::-1] / forces.sum()


def stepped(random: Generator, demands: Floats, least_share: float = 0.3) -> Floats:
    """Members keep their size for two or three stories, and none is below a share of the largest."""
    run = int(random.integers(2, 4)) if len(demands) > 4 else int(random.integers(1, 3))
    sizes = np.array([demands[story - story % run :][:run].max() for story in range(len(demands))])
    return np.maximum(sizes, least_share * sizes.max()) * random.lognormal(0, STRENGTH_SCATTER, len(sizes))


def overturning_moments(stories: Stories, shears: Floats) -> Floats:
    """At the foot of each story, in kN m."""
    return np.cumsum((shears * stories.heights)[::-1])[::-1]


def add_gravity_columns(model: Model, stories: Stories, floors: list[int], share: float) -> int:
    """One leaning column, with that share of the weight, that sways with a node of each level. Returns its foot."""
    transformation = model.add("geomTransf", "PDelta")
    nodes = [model.node(-5, elevation) for elevation in stories.elevations]
    for level, mass in enumerate(stories.masses, 1):
        model.add("element", "elasticBeamColumn", *nodes[level - 1 : level + 1], 1.0, 2e8, 1e-6, transformation)
        model.do("equalDOF", floors[level], nodes[level], 1)
        model.weigh(nodes[level], share * mass * GRAVITY)
    return nodes[0]


def add_grounded_gravity_columns(model: Model, stories: Stories, floors: list[int], share: float) -> None:
    model.do("fix", add_gravity_columns(model, stories, floors, share), 1, 1, 0)


def floor_tilt(random: Generator, left: int, right: int, width: float, joint: int) -> Reading:
    """Of a plane frame's floor: the slope between its end columns, and a random share of a joint's rotation."""
    share = random.uniform(*TILT_SHARES)
    return [(left, 2, (share - 1) / width), (right, 2, (1 - share) / width), (joint, 3, share)]
