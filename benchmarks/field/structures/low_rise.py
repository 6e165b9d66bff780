"""Low timber and masonry buildings. Each story has several unlike walls that pinch and degrade."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from benchmarks.field.model import Model, Specimen
from benchmarks.field.structures import design

TILT_OVER_DRIFT = (0.0, 0.15)
"""The walls deform mostly in shear."""


@dataclass(frozen=True)
class Wall:
    share: float
    """Of the story's strength."""
    drift_ratios: tuple[float, float, float, float]
    """At cracking, at yield, at the peak, and when spent."""
    forces: tuple[float, float, float, float]
    """At those drifts, over the peak."""
    pinched_force: float
    """On reloading, over the force at the largest drift so far."""
    structural: bool = True


SHEATHED = Wall(0.4, (0.0015, 0.007, 0.025, 0.07), (0.3, 0.75, 1.0, 0.4), 0.15)
GYPSUM = Wall(0.2, (0.0008, 0.003, 0.008, 0.03), (0.45, 0.85, 1.0, 0.3), 0.1, structural=False)
FLEXURAL_PIER = Wall(0.35, (0.0006, 0.0035, 0.014, 0.05), (0.35, 0.88, 1.0, 0.6), 0.3)
SQUAT_PIER = Wall(0.3, (0.0005, 0.0028, 0.007, 0.03), (0.45, 0.9, 1.0, 0.35), 0.2)
WALLS = {"timber": (SHEATHED, SHEATHED, GYPSUM), "masonry": (FLEXURAL_PIER, FLEXURAL_PIER, SQUAT_PIER)}
"""Their backbones are typical of cyclic tests, and fitted to none."""


def _add_wall(model: Model, story: int, ends: list[int], wall: Wall, strength: float, drift_scale: float) -> None:
    drifts = drift_scale * np.array(wall.drift_ratios)
    backbone = np.column_stack([wall.share * strength * np.array(wall.forces), drifts]).ravel()
    pinching = [0.4, wall.pinched_force, -0.05]
    unloading_loss, reloading_loss, strength_loss = [0.5, 0.0, 0.5, 0.0, 0.6], [0.2, 0.0, 0.5, 0.0, 0.2], [0.0] * 5
    damage = [*unloading_loss, *reloading_loss, *strength_loss, 10.0, "energy"]
    material = model.material("Pinching4", *backbone.tolist(), *(-backbone).tolist(), *pinching, *pinching, *damage)
    spring = model.add("element", "zeroLength", *ends, "-mat", material, "-dir", 1, "-doRayleigh", 1)
    if wall.structural:
        model.watch(story, spring, ["deformation"], [[1 / drifts[1]], [-1 / drifts[1]]])


def low_rise(random: Generator, variant: str, count: int) -> Specimen:
    """`timber` or reinforced `masonry`."""
    of_timber = variant == "timber"
    stories = design.draw_stories(random, count, height=2.9, mass=45 if of_timber else 220, first_taller=1.15)
    shears = design.story_shears(random, stories, period=0.3, plateau=0.6, one_second=0.6)
    strengths = design.stepped(random, shears, least_share=0.5)
    model = Model()
    floors = [model.node(0, 0) for _ in stories.elevations]
    model.do("fix", floors[0], 1, 1, 1)
    model.readings = {"x": [[(floor, 1, 1.0)] for floor in floors], "x_tilt": [[]]}
    for story, (height, mass, strength) in enumerate(zip(stories.heights, stories.masses, strengths, strict=True), 1):
        below, above = ends = floors[story - 1 : story + 1]
        model.do("fix", above, 0, 1, 1)
        model.do("mass", above, mass, 0.0, 0.0)
        for wall in WALLS[variant]:
            _add_wall(model, story, ends, wall, strength, height * random.lognormal(0, 0.15))
        slope = random.uniform(*TILT_OVER_DRIFT) / height
        model.readings["x_tilt"].append([(above, 1, -slope), (below, 1, slope)])
    design.add_grounded_gravity_columns(model, stories, floors, 1.0)
    structure, hazus_type = ("timber", "W2") if of_timber else ("reinforced-masonry", "RM2")
    return Specimen(model, stories, structure, hazus_type, 0.2, slackens=True)
