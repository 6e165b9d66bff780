"""A floor's outline, with the corners that drifted the most."""

import numpy as np

from postquake.assessment.result.document import DirectionResult
from postquake.assessment.result.drift import PlanView
from postquake.messages import Amount, Message
from postquake.reports.blocks import TAG_COLOURS
from postquake.reports.drawing import ACCENT, HALF, INK, MUTED, PAPER, Drawing

_HEIGHT, _MARGIN, _TOP = 240, 28, 46
_ARROW = 22


def plan(axis: str, found: DirectionResult, view: PlanView) -> Drawing:
    """Seen from above, with x to the right and y up."""
    row = found.stories[view.story - 1]
    drawing = Drawing(Message("report.plan.title", story=view.story, direction=axis), (HALF, _HEIGHT))
    outline = np.array([*view.outline_m, view.outline_m[0]])
    low, high = np.minimum(outline.min(axis=0), 0), np.maximum(outline.max(axis=0), 0)
    room = np.array([HALF - 4 * _MARGIN, _HEIGHT - _TOP - _MARGIN])
    scale, middle = (room / (high - low)).min(), np.array([HALF / 2, _TOP + room[1] / 2])

    def placed(point: object) -> tuple[float, float]:
        x, y = middle + (np.asarray(point) - (low + high) / 2) * scale * [1, -1]
        return float(x), float(y)

    across, down = zip(*map(placed, outline), strict=True)
    drawing.stroke(across, down, INK, 1.5)
    x, y = placed((0, 0))
    drawing.circle(x, y, 3)
    at_centre = Amount((row.centre_peak_drift_m or 0) / row.height_m, "%")
    drawing.write(x, y + 16, Message("report.plan.centre", drift=at_centre))
    for corner in view.worst_corners_m or view.outline_m:
        drawing.circle(*placed(corner), 5, TAG_COLOURS[row.tag][0] if view.twist_measured else PAPER)
    at_corner = Amount(row.peak_drift_ratio or 0, "%")
    drawing.write(
        4, 29, Message(f"report.plan.{'corner' if view.twist_measured else 'assumed'}", drift=at_corner), "start"
    )
    left, bottom = 10, _HEIGHT - 10
    for name, (right, up) in {"x": (_ARROW, 0), "y": (0, _ARROW)}.items():
        colour = ACCENT if name == axis else MUTED
        drawing.stroke([left, left + right], [bottom, bottom - up], colour, 2)
        drawing.write(left + 1.3 * right, bottom - 1.35 * up + 3, name, colour=colour)
    return drawing
