"""Concentrically braced steel frames of one bay, with braces that buckle or are restrained from it."""

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import GRAVITY, Model, Specimen
from benchmarks.field.structures import design
from benchmarks.field.structures.members import Member, add_member, fibre_section, strain_rows
from benchmarks.field.structures.steel import MODULUS, draw_steel, steel

WEIGHT_SHARE = 0.15
SLENDERNESS = (55, 125)
BOW = 1 / 500
"""Of a brace at mid-length, over its length."""
STEEL_DENSITY = 7.85
RESTRAINED_STIFFNESS_FACTOR = 1.4
"""The core that yields is shorter than the brace."""

Point = tuple[float, float]


def _buckling_share(slenderness: float, stress: float) -> float:
    """Of the yield stress, by AISC 360, section E3."""
    ratio = stress * slenderness**2 / (np.pi**2 * MODULUS)
    return float(0.658**ratio if ratio <= 2.25 else 0.877 / ratio)


def _add_buckling_brace(
    model: Model, story: int, ends: dict[int, Point], area: float, stress: float, slenderness: float
) -> None:
    """A pinned round tube, in two halves that meet at a slight bow."""
    start, end = np.array(list(ends.values()))
    length = float(np.hypot(*(end - start)))
    radius, material = 2**0.5 * length / slenderness, steel(model, stress, hardening=0.005)
    places = [(radius * float(np.cos(angle)), 0.0) for angle in (np.arange(4) + 0.5) * np.pi / 4]
    section = fibre_section(model, [(y, z, area / 4, material) for y, z in places])
    strains = [stress / MODULUS, -stress / MODULUS]
    half = Member([section] * 3, strain_rows(model, [places[0], places[-1]], strains))
    middle = model.node(*((start + end) / 2 + BOW * (end - start)[::-1] * [-1, 1]))
    mass = STEEL_DENSITY * area * length / 2
    model.do("mass", middle, mass, mass, 0.0)
    transformation = model.add("geomTransf", "Corotational")
    for joint, point in ends.items():
        pin = model.node(*point)
        if point[1]:
            model.do("equalDOF", joint, pin, 1, 2)
        else:
            model.do("fix", pin, 1, 1, 0)
        add_member(model, story, pin, middle, half, transformation)


def _add_restrained_brace(model: Model, story: int, ends: dict[int, Point], area: float, stress: float) -> None:
    modulus = RESTRAINED_STIFFNESS_FACTOR * MODULUS
    isotropic_hardening = [0.03, 1.0, 0.02, 1.0]  # more in compression, where the core rubs on its casing
    core = model.material("Steel02", stress, modulus, 0.015, 20.0, 0.925, 0.15, *isotropic_hardening)
    brace = model.add("element", "Truss", *ends, area, core, "-doRayleigh", 1)
    (x0, y0), (x1, y1) = ends.values()
    yields = float(np.hypot(x1 - x0, y1 - y0)) * stress / modulus
    model.watch(story, brace, ["deformation"], [[1 / yields], [-1 / yields]])


def _braced_frame(random: Generator, layout: str, count: int, restrained: bool) -> Specimen:
    stories = design.draw_stories(random, count, height=3.8, mass=170, first_taller=1.2)
    period = 0.0488 * stories.elevations[-1] ** 0.75  # ASCE 7, Table 12.8-2
    shears = design.story_shears(random, stories, period, *((0.22, 0.12) if restrained else (0.35, 0.2)))
    strengths, overturning = design.stepped(random, shears), design.overturning_moments(stories, shears)
    span, sizer, slenderness = random.uniform(6.5, 9), draw_steel(random), random.uniform(*SLENDERNESS)
    model = Model()
    upright, level_beam = model.add("geomTransf", "PDelta"), model.add("geomTransf", "Linear")
    points = [[(x, elevation) for x in (0.0, span / 2, span)] for elevation in stories.elevations]
    joints = [[model.node(*point) for point in level] for level in points]
    for foot in joints[0]:
        model.do("fix", foot, 1, 1, 1)
    model.readings = {"x": [[]], "x_tilt": [[]]}
    for story in range(1, count + 1):
        height, mass, strength = stories.heights[story - 1], stories.masses[story - 1], strengths[story - 1]
        left, middle, right = joints[story]
        force = strength * np.hypot(span / 2, height) / span
        axial = WEIGHT_SHARE * stories.weights_above[story - 1] / 2 + 2 * overturning[story - 1] / span
        column = sizer.column(model, 0.06 * strength * height, axial)
        # A chevron's beam is pulled down at its middle once one brace has buckled.
        beam = sizer.beam(model, strength * height * (0.4 if layout == "chevron" and not restrained else 0.22) + 150)
        for side in (0, 2):
            add_member(model, story, joints[story - 1][side], joints[story][side], column, upright)
            add_member(model, story, joints[story][side], middle, beam, level_beam)
            model.weigh(joints[story][side], WEIGHT_SHARE * mass * GRAVITY / 2)
            foot, head = (1, side) if layout == "split-x" and story % 2 == 0 else (side, 1)
            ends = {joints[level][line]: points[level][line] for level, line in ((story - 1, foot), (story, head))}
            if restrained:
                _add_restrained_brace(model, story, ends, force / sizer.stress, sizer.stress)
            else:
                area = force / (sizer.stress * _buckling_share(slenderness, sizer.stress))
                _add_buckling_brace(model, story, ends, area, sizer.stress, slenderness)
        shares = {left: 0.25, middle: 0.5, right: 0.25}
        for joint, share in shares.items():
            model.do("mass", joint, share * mass, WEIGHT_SHARE * share * mass, 0.0)
        model.readings["x"].append([(joint, 1, share) for joint, share in shares.items()])
        model.readings["x_tilt"].append(design.floor_tilt(random, left, right, span, left))
    design.add_grounded_gravity_columns(model, stories, [level[1] for level in joints], 1 - WEIGHT_SHARE)
    return Specimen(model, stories, "steel-braced-frame", "S2", 1.0 if restrained else 0.7)


def buckling_braces(random: Generator, variant: str, count: int) -> Specimen:
    """`chevron`, or `split-x`, whose crosses are two stories high."""
    return _braced_frame(random, variant, count, restrained=False)


def restrained_braces(random: Generator, variant: str, count: int) -> Specimen:
    """The variants are those of `buckling_braces`."""
    return _braced_frame(random, variant, count, restrained=True)
