"""Frames in three dimensions, two bays by one, with rigid floors whose mass and stiffness are off centre."""

from dataclasses import replace
from itertools import product

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import GRAVITY, Model, Reading, Specimen
from benchmarks.field.structures import design
from benchmarks.field.structures.concrete import draw_concrete
from benchmarks.field.structures.frames import STRONG_COLUMNS, concrete_shears, steel_shears
from benchmarks.field.structures.members import Sizer, add_member
from benchmarks.field.structures.steel import draw_steel

ECCENTRICITIES = {"symmetric": (0.0, 0.0), "eccentric": (0.05, 0.2), "lopsided": (0.11, 0.45)}
"""The mass's offset over the plan's size, and how much stronger than the middle frame the west one is."""
OVERHANGS = (1.1, 1.45)
"""The floor's size over that of the grid of columns."""
MASS_T_M2 = 0.65

Grid = dict[tuple[int, int], int]
"""A level's joints, by column line in x and in y."""


def _tilts(random: Generator, joints: Grid, spans: tuple[float, float]) -> tuple[Reading, Reading]:
    """In x and in y: the slope between the outer columns, and a random share of a joint's rotation."""
    in_x, in_y = random.uniform(*design.TILT_SHARES, 2)
    slope_x, slope_y = (1 - in_x) / (2 * spans[0]), (1 - in_y) / spans[1]
    return (
        [(joints[0, 0], 3, -slope_x), (joints[2, 0], 3, slope_x), (joints[1, 0], 5, -in_x)],
        [(joints[1, 0], 3, -slope_y), (joints[1, 1], 3, slope_y), (joints[1, 0], 4, in_y)],
    )


def space_frame(random: Generator, variant: str, count: int) -> Specimen:
    """`steel-` or `concrete-`, and then one of `ECCENTRICITIES`."""
    material, eccentricity = variant.split("-")
    of_steel = material == "steel"
    offset, imbalance = ECCENTRICITIES[eccentricity]
    spans = random.uniform(6, 8), random.uniform(6.5, 8.5)
    size = np.array([2 * spans[0], spans[1]]) * random.uniform(*OVERHANGS)
    centre, gyration = offset * size * [1, random.uniform(-1, 1)], float(np.hypot(*size) / 12**0.5)
    stories = design.draw_stories(random, count, 3.8 if of_steel else 3.3, MASS_T_M2 * size.prod())
    shears = (steel_shears if of_steel else concrete_shears)(random, stories)
    sizer: Sizer
    if of_steel:
        sizer = replace(draw_steel(random), least_beam_depth=spans[1] / 10, least_column_depth=0.5)
    else:
        sizer = draw_concrete(random)
    # Each direction has twelve column ends to a story. There are eight beam ends to a floor in x, and six in y.
    end_moments = shears * stories.heights / 12
    joint_moments = design.stepped(random, end_moments + np.r_[end_moments[1:], 0])
    column_moments = design.stepped(random, end_moments) * random.uniform(*STRONG_COLUMNS)
    overturning = design.overturning_moments(stories, shears)
    strengths = [1 + imbalance, 1.0, 1 - imbalance]

    model = Model(3)
    upright, level_beam = model.add("geomTransf", "PDelta", 1.0, 0.0, 0.0), {}
    level_beam["x"] = model.add("geomTransf", "Linear", 0.0, -1.0, 0.0)
    level_beam["y"] = model.add("geomTransf", "Linear", 1.0, 0.0, 0.0)
    places = {(i, j): ((i - 1) * spans[0], (j - 0.5) * spans[1]) for i, j in product(range(3), range(2))}
    levels = [{at: model.node(*place, z) for at, place in places.items()} for z in stories.elevations]
    for foot in levels[0].values():
        model.do("fix", foot, *[1] * 6)
    model.readings = {name: [[]] for name in ("x", "y", "twist", "x_tilt", "y_tilt")}
    for index, (mass, joints) in enumerate(zip(stories.masses, levels[1:], strict=True)):
        story = index + 1
        floor = model.node(*centre, stories.elevations[story])
        model.do("fix", floor, 0, 0, 1, 1, 1, 0)
        model.do("mass", floor, mass, mass, 0.0, 0.0, 0.0, mass * gyration**2)
        model.do("rigidDiaphragm", 3, floor, *joints.values())
        for (i, j), joint in joints.items():
            share = 0.2 if i == 1 else 0.15
            axial = share * stories.weights_above[index] + 0.2 * overturning[index] / spans[1]
            column = sizer.column(model, strengths[i] * column_moments[index], axial)
            add_member(model, story, levels[index][i, j], joint, column, upright)
            model.weigh(joint, share * mass * GRAVITY)
            if i < 2:
                beam = sizer.beam(model, 0.75 * joint_moments[index])
                add_member(model, story, joint, joints[i + 1, j], beam, level_beam["x"])
            if j == 0:
                beam = sizer.beam(model, strengths[i] * joint_moments[index])
                add_member(model, story, joint, joints[i, 1], beam, level_beam["y"])
        readings = [(floor, 1, 1.0)], [(floor, 2, 1.0)], [(floor, 6, 1.0)], *_tilts(random, joints, spans)
        for rows, reading in zip(model.readings.values(), readings, strict=True):
            rows.append(reading)
    plan = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * size / 2 - centre
    structure, hazus_type = ("steel-moment-frame", "S1") if of_steel else ("concrete-moment-frame", "C1")
    return Specimen(model, stories, structure, hazus_type, 0.9 if of_steel else 0.4, plan, gyration)
