"""How far a sensor tilts as the stories below it drift. A tilted sensor reads a share of gravity as acceleration."""

import numpy as np

from postquake.arrays import Floats
from postquake.buildings import Structure
from postquake.response.drift import Design

# A sensor's tilt over the drift ratio below it. A slab stays nearly level, and a wall's face turns with the wall.
TILT_SHARES = np.array([0, 0.02, 0.06, 0.15, 0.3, 0.5, 0.7, 0.85, 1, 1.15, 1.35, 1.6])
# The chance of each in a frame, whose joints turn by a part of the drift ratio.
_IN_FRAME = np.array([0.35, 0.08, 0.08, 0.08, 0.1, 0.12, 0.09, 0.04, 0.03, 0.015, 0.01, 0.005])
# The chance that a sensor in a building with walls turns with them, and how closely, as a logarithm.
_ON_WALL, _WALL_SCATTER = 0.85, 0.08
# Braced bays and squat walls rack, and leave their floors level.
_RACKING = (
    Structure.STEEL_BRACED_FRAME,
    Structure.TIMBER,
    Structure.REINFORCED_MASONRY,
    Structure.UNREINFORCED_MASONRY,
)
_LEVEL_WHEN_RACKING = 0.7
# The middle of a wall's hinge, as a share of its first story's height.
_HINGE_HEIGHT, _HINGE_SCATTER = 0.25, 0.12


def tilt_chances(design: Design, lower: int, upper: int) -> Floats:
    """The chance of each of `TILT_SHARES` for the sensor on level `upper`, whose next one down is on `lower`."""
    if upper == design.isolation_story == lower + 1:
        return np.where(TILT_SHARES == 0, 1.0, 0.0)
    if design.structure in _RACKING:
        return np.asarray(_LEVEL_WHEN_RACKING * (TILT_SHARES == 0) + (1 - _LEVEL_WHEN_RACKING) * _IN_FRAME)
    if not design.bends:
        return _IN_FRAME
    # Only the part of a wall above its hinge has turned, so its top tilts by more than the drift ratio.
    hinged = design.heights[0] / design.elevations[upper] * (lower == 0)
    usual, scatter = 1 / (1 - _HINGE_HEIGHT * hinged), _WALL_SCATTER + _HINGE_SCATTER * hinged
    near = np.exp(-0.5 * (np.log(TILT_SHARES.clip(1e-3) / usual) / scatter) ** 2)
    return np.asarray(_ON_WALL * near / near.sum() + (1 - _ON_WALL) * _IN_FRAME)
