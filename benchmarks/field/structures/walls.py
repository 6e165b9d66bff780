"""Cantilever concrete walls: alone, beside a frame, and on a footing that rocks and lifts."""

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import GRAVITY, Model, Specimen, Stories
from benchmarks.field.structures import design
from benchmarks.field.structures.concrete import draw_concrete
from benchmarks.field.structures.frames import add_frame, draw_frame
from benchmarks.field.structures.members import add_member, fibre_section
from postquake.arrays import Floats

WEIGHT_SHARE = 0.3
"""What a wall carries of the weight whose sway it resists."""
SHEAR_WAVE_SPEEDS = {"soft-soil": (130, 190), "firm-soil": (260, 380)}
"""In m/s, at the strains of an earthquake."""
SOIL_DENSITY = 1.8
POISSON = 0.35
SOIL_SPRINGS = 12
BEARING_SAFETY = (4.0, 8.0)


def _draw_design(random: Generator, count: int) -> tuple[Stories, Floats, float]:
    """The stories, their shears, and the wall's length."""
    stories = design.draw_stories(random, count, height=3.1, mass=190, first_taller=1.25)
    roof = stories.elevations[-1]
    period = 0.0488 * roof**0.75  # ASCE 7, Table 12.8-2
    shears = design.story_shears(random, stories, period, plateau=0.28, one_second=0.12)
    return stories, shears, (2.4 + 0.115 * roof) * random.uniform(0.9, 1.15)


def _add_wall(random: Generator, model: Model, stories: Stories, shears: Floats, length: float) -> list[int]:
    """With its weight but no sideways mass. Returns its nodes from the foot, which is still free."""
    concrete, thickness = draw_concrete(random), random.uniform(0.25, 0.35)
    # Above its hinge a wall is made stronger than the forces ask, for the higher modes (Eurocode 8, 5.4.2.4).
    linear = design.overturning_moments(stories, shears)[0] * (1 - stories.elevations[:-1] / stories.elevations[-1])
    moments = design.stepped(random, linear)
    transformation = model.add("geomTransf", "PDelta")
    nodes = [model.node(-10, elevation) for elevation in stories.elevations]
    for story, (moment, weight) in enumerate(zip(moments, stories.weights_above, strict=True), 1):
        member = concrete.wall(model, moment, WEIGHT_SHARE * weight, length, thickness)
        add_member(model, story, nodes[story - 1], nodes[story], member, transformation)
        model.weigh(nodes[story], WEIGHT_SHARE * stories.masses[story - 1] * GRAVITY)
    return nodes


def _carry_floors(model: Model, stories: Stories, nodes: list[int]) -> None:
    """The floors sway and turn with the wall."""
    for node, mass in zip(nodes[1:], stories.masses, strict=True):
        model.do("mass", node, mass, WEIGHT_SHARE * mass, 0.0)
    model.readings |= {"x": [[(node, 1, 1.0)] for node in nodes], "x_tilt": [[(node, 3, 1.0)] for node in nodes]}
    design.add_grounded_gravity_columns(model, stories, nodes, 1 - WEIGHT_SHARE)


def cantilever_wall(random: Generator, variant: str, count: int) -> Specimen:
    """`slender`, or `stocky`, which is half as long again and stronger."""
    stories, shears, length = _draw_design(random, count)
    factor = 1.5 if variant == "stocky" else 1.0
    model = Model()
    nodes = _add_wall(random, model, stories, factor * shears, factor * length)
    model.do("fix", nodes[0], 1, 1, 1)
    _carry_floors(model, stories, nodes)
    return Specimen(model, stories, "concrete-wall", "C2", 0.3)


def wall_and_frame(random: Generator, variant: str, count: int) -> Specimen:
    """The frame is designed for a quarter of the forces (`light-frame`) or half (`heavy-frame`)."""
    stories, shears, length = _draw_design(random, count)
    share = 0.25 if variant == "light-frame" else 0.5
    model = Model()
    frame = draw_frame(random, stories, share * shears, span=6.0, bays=2, share=0.35)
    joints = add_frame(random, model, frame, draw_concrete(random))
    nodes = _add_wall(random, model, stories, (1 - share) * shears, 0.85 * length)
    for foot in (*joints[0], nodes[0]):
        model.do("fix", foot, 1, 1, 1)
    for level in range(1, count + 1):
        model.do("equalDOF", joints[level][1], nodes[level], 1)
        near_wall = random.uniform(0.3, 1.0)
        on_frame = [(node, dof, (1 - near_wall) * weight) for node, dof, weight in model.readings["x_tilt"][level]]
        model.readings["x_tilt"][level] = [*on_frame, (nodes[level], 3, near_wall)]
    left_over = 1 - WEIGHT_SHARE - frame.weight_share
    design.add_grounded_gravity_columns(model, stories, [floor[1] for floor in joints], left_over)
    return Specimen(model, stories, "concrete-wall", "C2", 0.35)


def _add_soil(random: Generator, model: Model, footing: int, width: float, weight: float, speed: float) -> None:
    """A bed of springs that yield and take no tension, with the stiffness of a disc of the footing's area."""
    radius = (width * 0.4 * width / np.pi) ** 0.5
    shear_modulus = SOIL_DENSITY * speed**2
    vertical, sideways = 4 * shear_modulus * radius / (1 - POISSON), 8 * shear_modulus * radius / (2 - POISSON)
    bearing = model.material("ElasticPPGap", vertical, -random.uniform(*BEARING_SAFETY) * weight, 0.0, 0.03, "damage")
    soil = model.material("Parallel", bearing, model.material("Elastic", 1e-4 * vertical))
    places = ((np.arange(SOIL_SPRINGS) + 0.5) / SOIL_SPRINGS - 0.5) * width
    bed = fibre_section(model, [(place, 0.0, 1 / SOIL_SPRINGS, soil) for place in places])
    ground = model.node(-10, 0)
    model.do("fix", ground, 1, 1, 1)
    model.add("element", "zeroLengthSection", ground, footing, bed, "-orient", 0.0, 1.0, 0.0, -1.0, 0.0, 0.0)
    radiation = 0.58 * sideways * radius / speed  # Wolf, 1994
    model.add(
        "element", "zeroLength", ground, footing, "-mat", model.material("Elastic", sideways, radiation), "-dir", 1
    )


def rocking_wall(random: Generator, variant: str, count: int) -> Specimen:
    """On `soft-soil` or `firm-soil`. The footing tips at a moment that may be below the wall's strength, or above."""
    stories, shears, length = _draw_design(random, count)
    model = Model()
    nodes = _add_wall(random, model, stories, shears, length)
    _carry_floors(model, stories, nodes)
    footing_mass = 0.12 * stories.masses.sum()
    weight = WEIGHT_SHARE * stories.weights_above[0] + footing_mass * GRAVITY
    tipping = random.uniform(0.8, 1.5) * design.overturning_moments(stories, shears)[0]
    width = max(tipping / (0.42 * weight), 1.2 * length)
    model.do("mass", nodes[0], footing_mass, footing_mass, footing_mass * width**2 / 12)
    model.weigh(nodes[0], footing_mass * GRAVITY)
    _add_soil(random, model, nodes[0], width, weight, random.uniform(*SHEAR_WAVE_SPEEDS[variant]))
    model.readings["heave"] = [[(nodes[0], 2, 1.0)]]
    return Specimen(model, stories, "concrete-wall", "C2", 0.2, footing_width=float(width))
