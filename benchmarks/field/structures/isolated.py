"""Fibre frames on isolators, inside a moat whose wall they can hit."""

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import GRAVITY, Isolators, Model, Specimen, Stories
from benchmarks.field.structures import design
from benchmarks.field.structures.concrete import draw_concrete
from benchmarks.field.structures.frames import add_frame, draw_frame
from benchmarks.field.structures.steel import draw_steel

SLIDING_PERIODS = (2.4, 3.8)
STRENGTHS = (0.04, 0.09)
"""The lead's yield force, or the friction at speed, over the weight."""
MOAT_WIDTHS = (0.25, 0.5)
MOAT_PERIOD = 0.4
"""Of the building's mass on the wall's stiffness."""
MOAT_STRENGTH = 0.6
"""Over the weight."""
LEAD_YIELD_M = 0.012
SLIP_M = 0.0007
SLOW_FRICTION = 0.75
"""Over the friction at speed."""


def _add_lead_rubber(model: Model, ground: int, slab: int, strength: float, stiffness: float) -> None:
    initial = stiffness + strength / LEAD_YIELD_M
    bearing = model.material("Steel02", initial * LEAD_YIELD_M, initial, stiffness / initial, 8.0, 0.7, 0.15)
    model.add("element", "zeroLength", ground, slab, "-mat", bearing, "-dir", 1)


def _add_pendulum(model: Model, ground: int, slab: int, weight: float, strength: float, stiffness: float) -> None:
    """Its friction grows with speed (Constantinou and others, 1990)."""
    friction = model.add("frictionModel", "VelDependent", SLOW_FRICTION * strength / weight, strength / weight, 25.0)
    rigid = model.material("Elastic", 1e9)
    sliding = [friction, weight / stiffness, strength / SLIP_M, "-P", rigid, "-Mz", rigid]
    model.add("element", "singleFPBearing", ground, slab, *sliding, "-orient", 0.0, 1.0, 0.0, -1.0, 0.0, 0.0)


def _add_moat(model: Model, ground: int, slab: int, mass: float, width: float) -> None:
    stiffness, strength = mass * (2 * np.pi / MOAT_PERIOD) ** 2, MOAT_STRENGTH * mass * GRAVITY
    for side in (-1, 1):
        wall = model.material("ElasticPPGap", stiffness, side * strength, side * width, 0.05, "damage")
        model.add("element", "zeroLength", ground, slab, "-mat", wall, "-dir", 1)


def isolated_frame(random: Generator, variant: str, count: int) -> Specimen:
    """On `lead-rubber` or `friction` bearings, which are the first of the stories."""
    of_steel = random.random() < 0.5
    above = design.draw_stories(random, count - 1, height=3.5, mass=110, first_taller=1.15)
    stories = Stories(np.r_[round(random.uniform(1.2, 1.8), 1), above.heights], np.r_[150, above.masses])
    mass, weight = stories.masses.sum(), stories.weights_above[0]
    strength, stiffness = (
        random.uniform(*STRENGTHS) * weight,
        mass * (2 * np.pi / random.uniform(*SLIDING_PERIODS)) ** 2,
    )
    moat = round(random.uniform(*MOAT_WIDTHS), 2)
    # The frame stays about elastic until the moat is hit.
    coefficient = 1.8 * (strength + stiffness * moat) / weight
    shears = design.story_shears(random, above, period=0.5, plateau=coefficient, one_second=coefficient)
    frame = draw_frame(random, above, shears, span=6.0, bays=2, share=0.6)
    model = Model()
    joints = add_frame(random, model, frame, draw_steel(random) if of_steel else draw_concrete(random), below=1)
    leaning_foot = design.add_gravity_columns(model, above, [floor[1] for floor in joints], 1 - frame.weight_share)
    ground, slab = model.node(0, 0), model.node(0, 0)
    model.do("fix", ground, 1, 1, 1)
    model.do("fix", slab, 0, int(variant == "lead-rubber"), 1)
    model.do("mass", slab, stories.masses[0], 0.0, 0.0)
    for foot in (*joints[0], leaning_foot):
        model.do("fix", foot, 0, 1, int(foot != leaning_foot))
        model.do("equalDOF", slab, foot, 1)
    if variant == "lead-rubber":
        _add_lead_rubber(model, ground, slab, strength, stiffness)
    else:
        # The feet are held up apart from the slab, so the bearing is given the whole weight itself.
        model.weigh(slab, weight)
        _add_pendulum(model, ground, slab, weight, strength, stiffness)
    _add_moat(model, ground, slab, mass, moat)
    model.readings["x"].insert(1, [(slab, 1, 1.0)])
    model.readings["x_tilt"].insert(1, [])
    isolators = Isolators(moat, stiffness + strength / (2 / 3 * moat))
    return Specimen(model, stories, "base-isolated", "S1" if of_steel else "C1", 1.0, isolators=isolators)
