"""From a floor's centre to its worst corner. The floors are rigid: they move along x and y, and twist."""

from dataclasses import replace

import numpy as np

from postquake.arrays import Floats
from postquake.response.drift import Design, Estimate, StoryDrift, scatter
from postquake.response.measured.pair import Span
from postquake.response.measured.spans import Measured
from postquake.signals import FloorMotions

# Where no sensors show twist: what it adds to the sway at the floor's radius of gyration, and its standard deviation.
# Chance alone adds a few per cent in a symmetric plan, and the eccentric plans of benchmarks/field up to 0.6.
_USUAL_TWIST, _TWIST_SCATTER = 0.28, 0.22
# Stories need not share a span's twist as they share its sway. This is the error, as a share of what twist adds.
_SHARING_ERROR = 0.35


def shows_twist(motions: FloorMotions) -> bool:
    """Whether the sensors of a floor above the lowest do."""
    return any(level > motions.levels[0] for level in motions.torsion)


def at_worst_corners(
    stories: list[StoryDrift], measured: Measured, motions: FloorMotions, design: Design
) -> list[StoryDrift]:
    """The stories, with the peak and the lean of those that have a plan moved from the centre to the worst corner.

    Args:
        stories: At the centre of mass.
        measured: The spans between the sensors there.
        motions: The floors' accelerations, as recorded.
        design: The building file's values.
    """
    found = list(stories)
    planned = [index for index, levers in enumerate(design.levers) if levers and np.isfinite(found[index].peak.value)]
    if not (planned and shows_twist(motions)):
        for index in planned:
            found[index] = _with_usual_twist(stories[index], max(map(abs, design.levers[index])) / design.radii[index])
        return found
    twists, sides = _twists(motions, design.elevations), []
    for outermost in (min, max):
        levers = {index: outermost(design.levers[index]) for index in planned}
        furthest = outermost(levers.values())
        edge = measured.like(replace(motions, acceleration=motions.acceleration + furthest * twists), design)
        side = {}
        for index, lever in levers.items():
            at = min(sum(span.upper <= index for span in measured.spans), len(measured.spans) - 1)
            share = lever / furthest if furthest else 0
            side[index] = replace(
                _at_edge(stories[index], index, measured.spans[at], edge.spans[at], share), lever=lever
            )
        sides.append(side)
    for index in planned:
        worst = max((side[index] for side in sides), key=lambda story: story.peak.value)
        lean = max((side[index].residual for side in sides), key=lambda residual: abs(residual.value))
        found[index] = replace(worst, residual=lean)
    return found


def _with_usual_twist(story: StoryDrift, reach: float) -> StoryDrift:
    """`reach` is the corner's lever over the radius of gyration. Every story twists alike, draw by draw."""
    random = np.random.default_rng(1)
    twist = np.abs(_USUAL_TWIST + _TWIST_SCATTER * random.permutation(scatter(random)))
    return _scaled(story, Estimate(1 + reach * _USUAL_TWIST, 1 + reach * twist))


def _twists(motions: FloorMotions, elevations: Floats) -> Floats:
    """Of each measured level. The lowest is still unless its sensors say otherwise; others go by their height."""
    known = {motions.levels[0]: 0 * motions.acceleration[0], **motions.torsion}
    levels = sorted(known)
    heights, wanted = elevations[levels], elevations[list(motions.levels)]
    weights = np.array([np.interp(wanted, heights, row) for row in np.eye(len(levels))]).T
    beyond = np.maximum(wanted - heights[-1], 0) / (heights[-1] - heights[0])
    weights[:, -1] += beyond
    weights[:, 0] -= beyond
    return np.asarray(weights @ [known[level] for level in levels])


def _at_edge(story: StoryDrift, index: int, centre: Span, edge: Span, share: float) -> StoryDrift:
    """A story at one edge of its plan, from its span at the centre and at the building's outermost edge on that side.

    `share` is the story's own lever over that edge's: less than 1 above a setback.
    """
    added = share * (edge.peak.value / centre.peak.value - 1)
    if (centre.lower, centre.upper) != (index, index + 1):
        error = _SHARING_ERROR * abs(added) / (1 + abs(added)) * scatter(np.random.default_rng([index, 2]))
        return _scaled(story, Estimate(1 + added, (1 + added) * np.exp(error)))
    peak = edge.peak.over(edge.peak.value / (story.peak.value * (1 + added)))
    scaled = replace(_scaled(story, Estimate(1 + added, np.array(1 + added))), peak=peak)
    # The edge's own lean is the better one, unless the story's law has pinned the centre's far more closely.
    if share < 1 or not edge.residual.deviation < 2 * story.residual.deviation:
        return scaled
    return replace(scaled, residual=edge.residual)


def _scaled(story: StoryDrift, factor: Estimate) -> StoryDrift:
    return replace(
        story,
        peak=Estimate(story.peak.value * factor.value, story.peak.draws * factor.draws),
        residual=Estimate(story.residual.value * factor.value, story.residual.draws * factor.draws),
        worst_in_span=None if story.worst_in_span is None else story.worst_in_span * factor.draws,
        centre_peak=story.peak.value,
    )
