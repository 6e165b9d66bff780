"""A floor's outline."""

from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from postquake.arrays import Floats
from postquake.buildings.fields import written_in
from postquake.messages import Message

_MOST_CORNERS = 200
# In metres. Few floors are longer without a joint, and a 10 m house typed in centimetres is.
_WIDEST = 800.0
# As a share of the outline's width: how far a sensor may stand outside it, on a balcony or by a rough measure.
_OVERHANG = 0.05
# Likewise at the base, where a footing or a basement is wider than the floors.
_FOOTING_OVERHANG = 0.5
# Of the centre of mass from the outline's middle, over its length. A triangle has 1/6, and a corner is at 1/2.
_MOST_ECCENTRICITY = 0.35

Coordinate = Annotated[float, written_in("m")]
Point = tuple[float, float]
Corners = tuple[tuple[Coordinate, Coordinate], ...]


def _checked(corners: Corners) -> Corners:
    if len(corners) >= 3 and (size := width(corners)) > _WIDEST:
        raise ValueError(Message("site.plan-too-wide", width=size))
    if len(corners) < 3 or np.linalg.matrix_rank(np.subtract(corners, corners[0]), tol=1e-6) < 2:
        raise ValueError(Message("site.plan-corners"))
    if crossing := _crossing(corners):
        raise ValueError(Message("site.plan-crosses", first=crossing[0] + 1, second=crossing[1] + 1))
    middle = (np.min(corners, axis=0) + np.max(corners, axis=0)) / 2
    if (np.abs(middle) > _MOST_ECCENTRICITY * np.ptp(corners, axis=0)).any():
        raise ValueError(Message("site.plan-off-centre", x=middle[0], y=middle[1]))
    return corners


Plan = Annotated[Corners, Field(max_length=_MOST_CORNERS), AfterValidator(_checked)]


def width(corners: Corners) -> float:
    """The longer side of the box around the outline, in metres."""
    return float(np.ptp(corners, axis=0).max())


def too_far_outside(position: Point, corners: Corners, at_base: bool) -> float | None:
    """The metres by which a sensor stands outside an outline, if that is more than an overhang explains.

    Args:
        position: The sensor's x and y, in metres.
        corners: The outline. A court or a notch counts as inside.
        at_base: Whether the sensor may stand on a footing that is wider than the floors.
    """
    from scipy.spatial import ConvexHull

    sides = ConvexHull(corners).equations
    outside = float((sides[:, :2] @ position + sides[:, 2]).max())
    return outside if outside > (_FOOTING_OVERHANG if at_base else _OVERHANG) * width(corners) else None


def _crossing(corners: Corners) -> tuple[int, int] | None:
    """The places of the corners at which two sides that cross each other start."""
    starts = np.array(corners)
    ends = np.roll(starts, -1, axis=0)
    # By side and by other side: whether the other's two ends lie on either hand of the side.
    parts = _hand(starts, ends, starts) * _hand(starts, ends, ends) < 0
    return next(((i, j) for i, j in combinations(range(len(corners)), 2) if parts[i, j] and parts[j, i]), None)


def _hand(starts: Floats, ends: Floats, points: Floats) -> Floats:
    """By side and by point: 1 to the left of the side, -1 to its right, and 0 on its line."""
    along, to_point = (ends - starts)[:, None], points - starts[:, None]
    return np.asarray(np.sign(np.round(along[..., 0] * to_point[..., 1] - along[..., 1] * to_point[..., 0], 9)))
