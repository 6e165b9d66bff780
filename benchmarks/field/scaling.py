"""How strong a motion must be to take a building to a level of damage, from a pushover and one oscillator."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import signal

from benchmarks.field import script
from benchmarks.field.cache import Cache
from benchmarks.field.model import GRAVITY, Specimen, lever
from benchmarks.field.modes import Modes
from benchmarks.field.motions import DT
from postquake.arrays import Floats

LEVELS = ("light", "yield", "heavy")
DUCTILITIES = {"light": (0.2, 0.65), "yield": (1.0, 2.0)}
HEAVY_DRIFT_RATIOS = (0.012, 0.045)
SHARES_OF_THE_MOAT = {"light": (0.05, 0.25), "yield": (0.45, 0.9), "heavy": (1.1, 1.5)}
LARGEST_YIELD_DRIFT_RATIO = 0.009
"""It stands for the yield of a building that rocks or sways a long way before any steel yields."""
LARGEST_PEAK = 1.6 * GRAVITY
"""Few recorded motions are stronger."""
PUSHOVER_STEPS = 120
BACKBONE_POINTS = 9


@dataclass(frozen=True)
class Capacity:
    """A pushover as that of one oscillator, with a value for each step."""

    displacement: Floats
    acceleration: Floats
    demand: Floats
    """The largest drift ratio at any corner, rocking included; or the isolators' travel over the moat's width."""
    yield_demand: float


def capacity(cache: Cache, specimen: Specimen, direction: str) -> Capacity:
    stories, isolators = specimen.stories, specimen.isolators
    forces = stories.masses * (1.0 if isolators else stories.elevations[1:])
    limits = HEAVY_DRIFT_RATIOS[1] * stories.heights
    if isolators:
        limits[0] = 0.9 * isolators.capacity
    steps = np.diff(np.linspace(0, 1, PUSHOVER_STEPS + 1) ** 2.5) * limits.sum()
    model = specimen.model.as_data()
    push = cache.run(
        script.push, model=model, direction=direction, forces=forces, roof_steps=steps, drift_limits=limits
    )
    floors = push[direction][1:, 1:]
    corners = [push[direction] + lever(direction, corner) * push.get("twist", 0.0) for corner in specimen.plan]
    drifts = np.abs(np.diff(corners, axis=1)).max(axis=0)[:, 1:]
    demand = drifts[0] / isolators.capacity if isolators else (drifts / stories.heights[:, None]).max(axis=0)
    strain = np.maximum.accumulate(push["strain"].max(axis=0)[1:])
    moved = stories.masses @ floors
    found = np.array([stories.masses @ floors**2 / moved, push["time"][1:] * (forces @ floors) / moved, demand])
    # A step that jumps past the limit, into the moat's wall or a collapse, is no part of the curve.
    found = np.pad(found[:, :-1], ((0, 0), (1, 0)))
    if not isolators and found[2, -1] < HEAVY_DRIFT_RATIOS[0]:
        # It ended early, as when a brace buckles. One story takes all further drift, at the same force.
        displacement, acceleration, last = found[:, -1]
        further = (HEAVY_DRIFT_RATIOS[1] - last) * stories.heights.mean()
        end = [displacement + further, acceleration, HEAVY_DRIFT_RATIOS[1]]
        found = np.column_stack([found, end])
    yield_demand = min(float(np.interp(1, strain, demand)), LARGEST_YIELD_DRIFT_RATIO)
    return Capacity(found[0], found[1], found[2], yield_demand)


def draw_demand(random: Generator, specimen: Specimen, level: str, curves: list[Capacity]) -> float:
    if specimen.isolators:
        return random.uniform(*SHARES_OF_THE_MOAT[level])
    if level == "heavy":
        return random.uniform(*HEAVY_DRIFT_RATIOS)
    return random.uniform(*DUCTILITIES[level]) * min(curve.yield_demand for curve in curves)


def _higher_mode_gain(specimen: Specimen, modes: Modes, ground: Floats, damping: float) -> float:
    """The largest elastic drift ratio, over that of the main mode alone."""
    oscillators = [
        signal.lfilter(*signal.bilinear([1], [1, 2 * damping * omega, omega**2], 1 / DT), ground)
        for omega in 2 * np.pi * modes.frequencies[:4]
    ]
    ratios = np.diff(modes.shapes[:, :4], axis=0, prepend=0) / specimen.stories.heights[:, None]
    alone = np.abs(ratios[:, 0]).max() * np.abs(oscillators[0]).max()
    return max(float(np.abs(ratios @ oscillators).max() / alone), 1.0)


def _peaks(specimen: Specimen, curve: Capacity, reach: float, damping: float, grounds: Floats) -> Floats:
    """The oscillator's peak under each column of `grounds`. It is a set of springs that yield in turn (Iwan, 1966)."""
    knots = np.r_[0, min(reach, curve.displacement[-1]) * np.geomspace(0.01, 1, BACKBONE_POINTS)]
    backbone = np.interp(knots, curve.displacement, curve.acceleration)
    slopes = np.diff(backbone) / np.diff(knots)
    springs, limits = -np.diff(slopes), knots[1:-1, None]
    viscosity = 2 * damping * np.sqrt(backbone.max() / knots[-1])
    fullness = specimen.loop_fullness
    displacement, velocity, peak = np.zeros((3, grounds.shape[1]))
    stretch = np.zeros((len(springs), grounds.shape[1]))
    for ground in grounds:
        stretch = np.minimum(np.maximum(stretch + velocity * DT, -limits), limits)
        displacement += velocity * DT
        peak = np.maximum(peak, np.abs(displacement))
        if specimen.slackens:
            elastic = displacement * limits / np.maximum(peak, limits)
        else:
            elastic = np.minimum(np.maximum(displacement, -limits), limits)
        force = springs @ (fullness * stretch + (1 - fullness) * elastic) + slopes[-1] * displacement
        velocity -= (ground + force + viscosity * velocity) * DT
    return peak


def scale(specimen: Specimen, curve: Capacity, modes: Modes, ground: Floats, demand: float, damping: float) -> float:
    """The least factor on `ground` at which the estimate reaches `demand`, or else `LARGEST_PEAK`."""
    if not specimen.isolators:
        demand /= _higher_mode_gain(specimen, modes, ground, damping)
    reach = float(np.interp(demand, curve.demand, curve.displacement) * max(demand / curve.demand[-1], 1))
    factors = np.geomspace(0.02, LARGEST_PEAK, 48)
    peaks = _peaks(specimen, curve, reach, damping, np.outer(ground, factors))
    return float(np.interp(reach, np.maximum.accumulate(peaks), factors))
