"""From a floor's centre to its worst corner. The floors are rigid: they move along x and y, and twist."""

from dataclasses import replace

import numpy as np

from postquake.arrays import Floats
from postquake.response.drift import Design, Estimate, StoryDrift, scatter
from postquake.response.measured.spans import Measured, Span
from postquake.signals import FloorMotions

# Where no sensors show twist: its size at the floor's radius of gyration, over the sway. This is the median and the
# standard deviation of the logarithm. Chance alone gives 0.05 to 0.3 (De la Llera and Chopra, 1994), and the upper
# tail is for eccentric plans.
_USUAL_TWIST, _TWIST_SCATTER = 0.2, 0.75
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
    if not shows_twist(motions):
        twist = _USUAL_TWIST * np.exp(
            _TWIST_SCATTER * np.random.default_rng(1).permutation(scatter(np.random.default_rng(1)))
        )
        for index in planned:
            reach = max(map(abs, design.levers[index])) / design.radii[index]
            found[index] = _scaled(stories[index], Estimate(1 + reach * _USUAL_TWIST, 1 + reach * twist.clip(max=1.5)))
        return found
    if not planned:
        return found
    levers = [min(min(design.levers[at]) for at in planned), max(max(design.levers[at]) for at in planned)]
    twists = _twists(motions, design.elevations)
    edges = [
        measured.like(replace(motions, acceleration=motions.acceleration + lever * twists), design) for lever in levers
    ]
    for index in planned:
        at = min(sum(span.upper <= index for span in measured.spans), len(measured.spans) - 1)
        own = min(design.levers[index]), max(design.levers[index])
        sides = [
            _at_edge(
                stories[index], index, measured.spans[at], edge.spans[at], lever / furthest if furthest else 0, lever
            )
            for edge, lever, furthest in zip(edges, own, levers, strict=True)
        ]
        worst = max(sides, key=lambda side: side.peak.value)
        found[index] = replace(worst, residual=max((side.residual for side in sides), key=lambda lean: abs(lean.value)))
    return found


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


def _at_edge(story: StoryDrift, index: int, centre: Span, edge: Span, share: float, lever: float) -> StoryDrift:
    """`share` is the story's own lever over that of `edge`: less than 1 above a setback."""
    added = share * (edge.peak.value / centre.peak.value - 1)
    portion = story.peak.value / centre.peak.value
    lean = share * portion * (edge.residual.value - centre.residual.value)
    if centre.upper - centre.lower == 1 and index == centre.lower:
        found = Estimate(
            story.peak.value * (1 + added), edge.peak.draws / edge.peak.value * story.peak.value * (1 + added)
        )
        residual = Estimate(
            story.residual.value + lean, edge.residual.draws - edge.residual.value + story.residual.value + lean
        )
        if np.ptp(story.residual.bounds) < np.ptp(residual.bounds) / 2:
            residual = Estimate(story.residual.value * (1 + added), story.residual.draws * (1 + added))
        return replace(story, peak=found, residual=residual, centre_peak=story.peak.value, lever=lever)
    error = _SHARING_ERROR * abs(added) / (1 + abs(added)) * scatter(np.random.default_rng(1000 + index))
    return replace(_scaled(story, Estimate(1 + added, (1 + added) * np.exp(error))), lever=lever)


def _scaled(story: StoryDrift, factor: Estimate) -> StoryDrift:
    return replace(
        story,
        peak=Estimate(story.peak.value * factor.value, story.peak.draws * factor.draws),
        residual=Estimate(story.residual.value * factor.value, story.residual.draws * factor.draws),
        worst_in_span=None if story.worst_in_span is None else story.worst_in_span * factor.draws,
        centre_peak=story.peak.value,
    )
