"""How each kind of structure may behave, before the record is seen. The ranges are wide: the record narrows them.

Yield drifts lie between Hazus's slight damage and the formulas of Priestley, Calvi and Kowalsky (2007).
The rest is this project's own, and benchmarks/field tries it.
"""

from dataclasses import dataclass, replace

from postquake.buildings import Structure

Range = tuple[float, float]
"""The 5 and 95 % values."""


@dataclass(frozen=True)
class Behaviour:
    yield_ratio: Range
    """The story drift ratio at which it yields."""
    early_share: Range
    """The share of the stiffness that is lost before that, by cracking or as the first members yield."""
    early_reach: Range
    """Where it is lost, as a share of the yield drift."""
    hardening: Range
    """The stiffness after yield over the secant stiffness at yield."""
    fatness: Range
    """1 for steel's full loops, and 0 for loops that reload towards their furthest point."""
    pinching: Range
    softening: Range
    """1 if the unloading stiffness falls as the square root of the ductility, and 0 if it does not fall."""
    loss: Range
    """The share of the strength that buckling, fracture or crushing takes."""
    loss_from: Range
    """The ductility at which that starts."""
    bending: Range
    """EI / (GA h^2) of a frame's columns, or EI / (GA H^2) of walls; h is a story's height and H the building's."""
    cracks: bool = True
    """True if the early loss of stiffness is cracking, which is no damage. In steel it is the first yielding."""
    walls: bool = False
    """True if it yields at a hinge, and the stories above turn with it."""
    weak_story: float = 0.2
    """The chance that one story is much weaker than its neighbours."""


STEEL_FRAME = Behaviour(
    yield_ratio=(0.0065, 0.016),
    early_share=(0.2, 0.65),
    early_reach=(0.55, 0.95),
    hardening=(0.01, 0.15),
    fatness=(0.7, 0.999),
    pinching=(0.01, 0.5),
    softening=(0.001, 0.1),
    loss=(0.005, 0.5),
    loss_from=(1.5, 8),
    bending=(0.005, 0.5),
    cracks=False,
    weak_story=0.1,
)
BRACED_FRAME = replace(
    STEEL_FRAME,
    yield_ratio=(0.002, 0.0065),
    hardening=(0.01, 0.2),
    fatness=(0.02, 0.98),
    pinching=(0.2, 0.95),
    softening=(0.01, 0.7),
    loss=(0.02, 0.6),
    loss_from=(1, 4),
    bending=(0.002, 0.1),
)
CONCRETE_FRAME = Behaviour(
    yield_ratio=(0.0035, 0.011),
    # An earlier earthquake may have done the cracking already.
    early_share=(0.08, 0.85),
    early_reach=(0.06, 0.4),
    hardening=(0.01, 0.15),
    fatness=(0.002, 0.2),
    pinching=(0.03, 0.8),
    softening=(0.2, 0.98),
    loss=(0.01, 0.5),
    loss_from=(2, 8),
    bending=(0.005, 0.5),
    weak_story=0.3,
)
WALL = replace(CONCRETE_FRAME, yield_ratio=(0.0018, 0.008), bending=(0.1, 30), walls=True, weak_story=0.05)
WALL_AND_FRAME = replace(WALL, bending=(0.02, 1))
SQUAT_WALLS = replace(
    CONCRETE_FRAME, yield_ratio=(0.0014, 0.005), pinching=(0.2, 0.9), loss_from=(1.5, 6), bending=(0.002, 0.2)
)
TIMBER = replace(SQUAT_WALLS, yield_ratio=(0.003, 0.009), hardening=(0.03, 0.3), loss_from=(3, 8))

_ENGINEERED = (STEEL_FRAME, BRACED_FRAME, CONCRETE_FRAME, SQUAT_WALLS)

# A structure is as likely to behave in each of its ways.
BEHAVIOURS = {
    Structure.STEEL_MOMENT_FRAME: (STEEL_FRAME,),
    Structure.STEEL_BRACED_FRAME: (BRACED_FRAME,),
    Structure.LIGHT_STEEL: (STEEL_FRAME, BRACED_FRAME),
    Structure.STEEL_WITH_WALLS: (WALL_AND_FRAME,),
    Structure.CONCRETE_MOMENT_FRAME: (CONCRETE_FRAME,),
    Structure.CONCRETE_WALL: (WALL, WALL, WALL, WALL_AND_FRAME, SQUAT_WALLS),
    Structure.PRECAST: (CONCRETE_FRAME, WALL, SQUAT_WALLS),
    Structure.INFILLED_FRAME: (SQUAT_WALLS, CONCRETE_FRAME),
    Structure.REINFORCED_MASONRY: (SQUAT_WALLS, SQUAT_WALLS, SQUAT_WALLS, WALL),
    Structure.UNREINFORCED_MASONRY: (SQUAT_WALLS,),
    Structure.TIMBER: (TIMBER,),
    Structure.BASE_ISOLATED: _ENGINEERED,
    Structure.OTHER: (*_ENGINEERED, WALL, TIMBER),
}

# Isolators, from lead-rubber bearings to friction pendulums.
ISOLATED_PERIOD = (1.5, 5.5)
"""In s, once they slide."""
ISOLATOR_STRENGTH = (0.025, 0.15)
"""As a share of the weight above."""
ISOLATOR_REACH = (0.0005, 0.04)
"""Their travel before they slide, in m."""
PERIOD_ABOVE_ISOLATORS = (0.01, 0.05)
"""Of the building on a fixed base, in s for each metre of its height. Japan's code has 0.02 to 0.03."""
