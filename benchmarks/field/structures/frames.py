"""Plane moment frames of steel and concrete, with real bays: regular, weak, infilled and set back."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import GRAVITY, Model, Specimen, Stories
from benchmarks.field.structures import design
from benchmarks.field.structures.concrete import draw_concrete
from benchmarks.field.structures.members import Sizer, add_member
from benchmarks.field.structures.steel import draw_steel
from postquake.arrays import Floats

SHARE_ON_BEAMS = 0.35
"""Of the weight that a frame carries. The rest comes straight to its joints."""
STRONG_COLUMNS = (1.25, 1.8)
WEAK_COLUMNS = (0.65, 0.85)
"""The columns' strength over the beams', at a joint."""
INFILL_PEAK_DRIFT = 0.003
INFILL_SPENT_DRIFT = 0.02


@dataclass(frozen=True)
class Frame:
    """What a frame is designed for. Arrays have a value for each story."""

    stories: Stories
    shears: Floats
    spans: Floats
    bays: list[int]
    """Counted from the left."""
    column_ratios: Floats
    weight_share: float
    """What it carries of the weight whose sway it resists."""


def draw_frame(random: Generator, stories: Stories, shears: Floats, span: float, bays: int, share: float) -> Frame:
    ratios = np.full(len(stories), random.uniform(*STRONG_COLUMNS))
    return Frame(stories, shears, span * random.uniform(0.85, 1.15, bays), [bays] * len(stories), ratios, share)


def add_frame(random: Generator, model: Model, frame: Frame, sizer: Sizer, below: int = 0) -> list[list[int]]:
    """Sizes it by the portal method and returns each level's joints, with the feet still free.

    `below` stories of the building lie under it. It adds its floors to the model's readings.
    """
    stories, lines = frame.stories, np.r_[0, np.cumsum(frame.spans)]
    end_moments = frame.shears * stories.heights / (2 * np.array(frame.bays))
    beam_moments = design.stepped(random, (end_moments + np.r_[end_moments[1:], 0]) / 2)
    column_moments = design.stepped(random, end_moments) * frame.column_ratios
    overturning = design.overturning_moments(stories, frame.shears)
    upright, level_beam = model.add("geomTransf", "PDelta"), model.add("geomTransf", "Linear")
    joints = [[model.node(x, 0) for x in lines]]
    for index, bays in enumerate(frame.bays):
        story, width = below + index + 1, lines[bays]
        floor = [model.node(x, stories.elevations[index + 1]) for x in lines[: bays + 1]]
        shares = np.convolve(frame.spans[:bays], [0.5, 0.5]) / width
        weight = frame.weight_share * stories.masses[index] * GRAVITY
        for line, (joint, share) in enumerate(zip(floor, shares, strict=True)):
            axial = frame.weight_share * stories.weights_above[index] * share
            moment = column_moments[index]
            if line in (0, bays):
                axial, moment = axial + 0.6 * overturning[index] / width, 0.7 * moment
            add_member(model, story, joints[-1][line], joint, sizer.column(model, moment, axial), upright)
            model.do("mass", joint, share * stories.masses[index], 0.0, 0.0)
            model.weigh(joint, (1 - SHARE_ON_BEAMS) * weight * share)
        load = SHARE_ON_BEAMS * weight / width
        for (left, right), span in zip(pairwise(floor), frame.spans, strict=False):
            moment = max(beam_moments[index], load * span**2 / 4)
            beam = add_member(model, story, left, right, sizer.beam(model, moment), level_beam)
            model.weights.append(["eleLoad", "-ele", beam, "-type", "-beamUniform", -load])
        model.readings.setdefault("x", [[]]).append([(node, 1, s) for node, s in zip(floor, shares, strict=True)])
        tilt = design.floor_tilt(random, floor[0], floor[-1], width, floor[1])
        model.readings.setdefault("x_tilt", [[]]).append(tilt)
        joints.append(floor)
    return joints


def add_grounded_frame(random: Generator, model: Model, frame: Frame, sizer: Sizer) -> list[list[int]]:
    """With fixed feet, and gravity columns for the rest of the weight."""
    joints = add_frame(random, model, frame, sizer)
    for foot in joints[0]:
        model.do("fix", foot, 1, 1, 1)
    design.add_grounded_gravity_columns(model, frame.stories, [floor[1] for floor in joints], 1 - frame.weight_share)
    return joints


def steel_shears(random: Generator, stories: Stories) -> Floats:
    period = 0.0724 * stories.elevations[-1] ** 0.8  # ASCE 7, Table 12.8-2
    return design.story_shears(random, stories, period, plateau=0.4, one_second=0.27)


def concrete_shears(random: Generator, stories: Stories) -> Floats:
    period = 0.0466 * stories.elevations[-1] ** 0.9  # ASCE 7, Table 12.8-2
    return design.story_shears(random, stories, period, plateau=0.3, one_second=0.19)


def _bays(count: int) -> int:
    return 3 if count <= 5 else 2


def steel_frame(random: Generator, variant: str, count: int) -> Specimen:
    """`ductile`, `fracturing`, `degrading` or `weak-columns`."""
    stories = design.draw_stories(random, count, height=3.9, mass=70 * _bays(count))
    frame = draw_frame(random, stories, steel_shears(random, stories), span=6.8, bays=_bays(count), share=0.35)
    if variant == "weak-columns":
        frame.shears[:] *= 1.3
        frame.column_ratios[:] = random.uniform(*WEAK_COLUMNS)
    model = Model()
    add_grounded_frame(random, model, frame, draw_steel(random, "ductile" if variant == "weak-columns" else variant))
    return Specimen(model, stories, "steel-moment-frame", "S1", 0.9 if variant in ("ductile", "weak-columns") else 0.6)


def concrete_frame(random: Generator, variant: str, count: int) -> Specimen:
    """`ductile`, `pinching`, `soft-story` (a tall first one) or `weak-story` (one higher up)."""
    stories = design.draw_stories(random, count, height=3.2, mass=42 * _bays(count), first_taller=1.2)
    frame = draw_frame(random, stories, concrete_shears(random, stories), span=5.8, bays=_bays(count), share=0.8)
    if variant == "soft-story":
        stories.heights[0] = round(stories.heights[1] * random.uniform(1.45, 1.7), 2)
        frame.column_ratios[0] = random.uniform(*WEAK_COLUMNS)
    if variant == "weak-story":
        frame.shears[:] *= 1.3
        frame.column_ratios[random.integers(1, count - 1)] = 0.7 * random.uniform(*WEAK_COLUMNS)
    model = Model()
    add_grounded_frame(random, model, frame, draw_concrete(random, pinching=variant != "ductile"))
    return Specimen(model, stories, "concrete-moment-frame", "C1", 0.4)


def infilled_frame(random: Generator, variant: str, count: int) -> Specimen:
    """Masonry struts in every story (`full`), or all but the first (`open-ground`) or a higher one (`open-upper`)."""
    stories = design.draw_stories(random, count, height=3.1, mass=90, first_taller=1.2)
    frame = draw_frame(random, stories, concrete_shears(random, stories), span=5.0, bays=2, share=0.8)
    model = Model()
    joints = add_grounded_frame(random, model, frame, draw_concrete(random, pinching=True))
    open_story = {"full": None, "open-ground": 0, "open-upper": int(random.integers(1, count - 1))}[variant]
    panel_shear = random.uniform(200, 380)  # kN: some 0.25 MPa on 1.2 m2 of brickwork
    for story, height in enumerate(stories.heights):
        for bay, span in enumerate(frame.spans if story != open_story else []):
            length = np.hypot(span, height)
            force = panel_shear * length / span * random.lognormal(0, 0.15)
            strain = height * span / length**2  # for a drift ratio of 1
            curve = [-force, -INFILL_PEAK_DRIFT * strain, -0.2 * force, -INFILL_SPENT_DRIFT * strain]
            masonry = model.material("Concrete02", *curve, 0.2, 0.05 * force, 0.05 * force / (0.01 * strain))
            for foot, head in ((bay, bay + 1), (bay + 1, bay)):
                ends = joints[story][foot], joints[story + 1][head]
                model.add("element", "Truss", *ends, 1.0, masonry, "-doRayleigh", 1)
    return Specimen(model, stories, "infilled-frame", "C3", 0.35)


def setback_tower(random: Generator, variant: str, count: int) -> Specimen:
    """A `steel` or `concrete` tower of two bays on a podium of four, whose floors are heavier."""
    of_steel = variant == "steel"
    stories = design.draw_stories(random, count, height=3.9 if of_steel else 3.3, mass=130 if of_steel else 85)
    podium = int(random.integers(2, count // 3 + 2))
    stories.masses[:podium] *= random.uniform(2.2, 3.2)
    shears = (steel_shears if of_steel else concrete_shears)(random, stories)
    shears[:podium] *= random.uniform(1.3, 1.8)
    frame = draw_frame(random, stories, shears, span=6.3, bays=4, share=0.35 if of_steel else 0.8)
    frame.bays[podium:] = [2] * (count - podium)
    model = Model()
    add_grounded_frame(random, model, frame, draw_steel(random) if of_steel else draw_concrete(random))
    if of_steel:
        return Specimen(model, stories, "steel-moment-frame", "S1", 0.9)
    return Specimen(model, stories, "concrete-moment-frame", "C1", 0.4)
