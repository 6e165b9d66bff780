"""What truly happened to a building, and the tag that it deserves.

Drift is the worst plan corner's, less the footing's rocking. A story is damaged once a flange, bar, brace or wall in it
has passed its yield strain; a beam counts for the story below it, and in three dimensions a member counts for both
directions. `strain_ductility` is that strain over the yield strain. A damaged story's `ductility` is its peak drift
over the largest that it had reached when it first yielded, and a sound story's is its `strain_ductility`. Frequencies
are those of the tangent stiffness at rest.
"""

from typing import Any

import numpy as np

from benchmarks.field.model import Specimen, lever
from benchmarks.field.modes import first_frequency
from benchmarks.field.shaking import Response
from postquake.arrays import Floats
from postquake.verdict.hazus import MEDIAN_DRIFTS

TAGS = ("green", "yellow", "orange", "red", "purple")
CENTRE = np.zeros(2)


def drift_limits(specimen: Specimen) -> dict[str, float]:
    """Hazus's, at the highest design level that it has for the structure."""
    return dict(zip(TAGS[1:], next(iter(MEDIAN_DRIFTS[specimen.hazus_type].values())), strict=True))


def story_drifts(specimen: Specimen, moved: dict[str, Floats], direction: str, position: Floats = CENTRE) -> Floats:
    """In m, a row a story, at a point of the plan and less the footing's rocking."""
    floors = moved[direction] + lever(direction, position) * moved.get("twist", 0.0)
    return np.diff(floors, axis=0) + np.multiply.outer(specimen.stories.heights, moved[f"{direction}_tilt"][0])


def _ductility(drift: Floats, strain: Floats) -> float:
    if strain[-1] < 1:
        return float(strain[-1])
    return float(drift.max() / drift[: np.argmax(strain >= 1) + 1].max())


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


def _direction(specimen: Specimen, response: Response, direction: str) -> dict[str, Any]:
    heights = specimen.stories.heights
    drifts = np.abs([story_drifts(specimen, response.displacement, direction, at) for at in specimen.plan]).max(axis=0)
    residuals = np.array([story_drifts(specimen, response.at_rest, direction, at) for at in specimen.plan])
    residual = residuals[np.abs(residuals).argmax(axis=0), np.arange(len(heights))]
    at_centre = np.abs(story_drifts(specimen, response.displacement, direction)).max(axis=1)
    peak = drifts.max(axis=1)
    damaged = response.strain[:, -1] >= 1
    classes = np.maximum(np.digitize(peak / heights, list(drift_limits(specimen).values())), damaged)
    ductility: list[float | None] = [*_rounded(map(_ductility, drifts, response.strain))]
    if specimen.isolators:
        damaged[0] = peak[0] >= specimen.isolators.capacity
        classes[0] = TAGS.index("red" if damaged[0] else "green")
        ductility[0] = None
    return {
        "tag": TAGS[classes.max()],
        "story_tags": [TAGS[index] for index in classes],
        "peak_drift_ratio": _rounded(peak / heights),
        "peak_drift_ratio_at_centre": _rounded(at_centre / heights),
        "residual_drift_ratio": _rounded(residual / heights),
        "damaged": damaged.tolist(),
        "ductility": ductility,
        "strain_ductility": _rounded(response.strain[:, -1]),
        "first_frequency_before_hz": round(first_frequency(specimen, response.flexibility_before, direction), 4),
        "first_frequency_after_hz": round(first_frequency(specimen, response.flexibility_after, direction), 4),
        "residual_floor_rotation": _rounded(response.at_rest[f"{direction}_tilt"]),
    }


def truth(specimen: Specimen, response: Response) -> dict[str, Any]:
    """The part of truth.json that does not depend on the sensors."""
    directions = {direction: _direction(specimen, response, direction) for direction in specimen.directions}
    return {
        "pga_m_s2": round(max(float(np.abs(response.acceleration[name][0]).max()) for name in directions), 4),
        "tag": max((found["tag"] for found in directions.values()), key=TAGS.index),
        "directions": directions,
    }
