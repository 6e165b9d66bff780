"""Where a wall has hinged. The stories above turn with the hinge: they drift the most, and are damaged the least."""

import numpy as np

from postquake.arrays import Floats
from postquake.response.drift import Wall

# A story has only turned if its bending is below this share of the hinge's, each over its own at yield.
_TURNED_BELOW = 0.5


def hinge(ductility: Floats, walls: Floats) -> Wall | None:
    """None unless most of the structures that fit the record are walls that have yielded.

    Args:
        ductility: A row for each structure, and a column per story; NaN below the lowest sensor.
        walls: For each structure, 1 if it is a wall.
    """
    if np.mean(walls) < 0.5:
        return None
    bending = np.nan_to_num(np.median(ductility[walls > 0], axis=0))
    at = int(bending.argmax())
    if bending[at] < 1:
        return None
    turned = [
        index + 1 for index in range(at + 1, len(bending)) if bending[index] < max(_TURNED_BELOW * bending[at], 1)
    ]
    return Wall(at + 1, tuple(turned))
