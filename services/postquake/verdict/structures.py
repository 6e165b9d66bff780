"""What the rules take from the kind of structure. docs/rules.md gives each figure's source in full."""

from dataclasses import dataclass, replace

from postquake.buildings import Structure
from postquake.verdict.hazus import MEDIAN_DRIFTS
from postquake.verdict.tags import Tag

Classes = dict[Tag, float]


@dataclass(frozen=True)
class Material:
    """Each table holds the value from which a class starts."""

    name: str
    residual_drift: Classes
    """Of the permanent drift ratio."""
    residual_drift_near_roof: Classes
    """Of a story with at most one above it."""
    frequency_loss: Classes
    """Of the lasting fall of the first frequency, as a share."""
    softening: float
    """The fall of frequency during the shaking that a sound building stays below."""
    plastic_share: float
    """The share of a story's peak drift that a fitted hysteresis may take for plastic in a sound building."""


# Japan's quick inspection after earthquakes (応急危険度判定) restricts entry from rank B, and forbids it from rank C.
_STEEL_TILT = {Tag.ORANGE: 1 / 200, Tag.RED: 1 / 50}
_STEEL_TILT_NEAR_ROOF = {Tag.ORANGE: 1 / 100, Tag.RED: 1 / 30}
_TIMBER_TILT = {Tag.ORANGE: 1 / 60, Tag.RED: 1 / 20}
# That inspection has no story tilt for concrete, so orange is steel's. At 1 %, FEMA P-58 takes half of all buildings
# to be past repair.
_CONCRETE_TILT = {Tag.ORANGE: 1 / 200, Tag.RED: 0.01}

# Undamaged steel buildings lost up to 10 % in the 2011 Tohoku earthquake (Iiba and others, 2012). Yellow is half as
# much again, and orange half the stiffness. Red is concrete's.
_STEEL_FREQUENCY_LOSS = {Tag.YELLOW: 0.15, Tag.ORANGE: 0.3, Tag.RED: 0.6}
# Undamaged concrete buildings lost about 20 % (Iiba and others, 2012), moderately damaged ones at L'Aquila about 40 %
# (Ditommaso and others, 2013), and 60 % comes before collapse (Calvi and others, 2006).
_CONCRETE_FREQUENCY_LOSS = {Tag.YELLOW: 0.25, Tag.ORANGE: 0.4, Tag.RED: 0.6}
# Masonry and sheathed timber are many times stiffer before they crack or slip than at yield. Severely damaged timber
# walls had lost three quarters of their stiffness (Camelo, 2003), which is orange here. The other two classes are this
# project's own, from the simulated buildings of benchmarks/field.
_WALL_PANEL_FREQUENCY_LOSS = {Tag.YELLOW: 0.3, Tag.ORANGE: 0.5, Tag.RED: 0.7}

# The Millikan Library dips by about 20 % and recovers (Clinton and others, 2006). Steel is allowed little more.
_STEEL_SOFTENING = 0.25
# The most that Dunand and others (2006) saw in buildings that stayed elastic.
_CRACKING_SOFTENING = 0.35

# A bilinear story has the first at a ductility of about 1.4.
# Cracking alone seldom passes the second in benchmarks/field.
_STEEL_PLASTIC, _CRACKING_PLASTIC = 0.3, 0.5

STEEL = Material("steel", _STEEL_TILT, _STEEL_TILT_NEAR_ROOF, _STEEL_FREQUENCY_LOSS, _STEEL_SOFTENING, _STEEL_PLASTIC)
CONCRETE = Material(
    "concrete", _CONCRETE_TILT, _CONCRETE_TILT, _CONCRETE_FREQUENCY_LOSS, _CRACKING_SOFTENING, _CRACKING_PLASTIC
)
MASONRY = replace(CONCRETE, name="masonry", frequency_loss=_WALL_PANEL_FREQUENCY_LOSS)
TIMBER = replace(MASONRY, name="timber", residual_drift=_TIMBER_TILT, residual_drift_near_roof=_TIMBER_TILT)
NOT_STATED = replace(STEEL, name="not stated", residual_drift=_CONCRETE_TILT, residual_drift_near_roof=_CONCRETE_TILT)


@dataclass(frozen=True)
class PeriodFormula:
    """ASCE 7's approximate first period, in s: the factor times the height in m to the exponent.

    It is the lower bound of periods measured in earthquakes (Goel and Chopra, 1997).
    """

    factor: float
    exponent: float

    def period(self, height: float) -> float:
        return float(self.factor * height**self.exponent)


# ASCE 7-05, Table 12.8-2. Kinds that may be as flexible as a steel frame take its formula.
_FLEXIBLE = PeriodFormula(0.0724, 0.8)
_CONCRETE_FRAME = PeriodFormula(0.0466, 0.9)
_STIFF = PeriodFormula(0.0488, 0.75)


@dataclass(frozen=True)
class Kind:
    hazus_types: tuple[str, ...]
    """Those that the structure may be. It takes the lowest of their limits."""
    material: Material
    period: PeriodFormula


_ENGINEERED = ("S1", "S2", "S4", "C1", "C2", "PC2", "RM2")

KINDS = {
    Structure.STEEL_MOMENT_FRAME: Kind(("S1",), STEEL, _FLEXIBLE),
    Structure.STEEL_BRACED_FRAME: Kind(("S2",), STEEL, _FLEXIBLE),
    Structure.LIGHT_STEEL: Kind(("S3",), STEEL, _FLEXIBLE),
    # Its walls crack as concrete does.
    Structure.STEEL_WITH_WALLS: Kind(("S4",), CONCRETE, _STIFF),
    Structure.CONCRETE_MOMENT_FRAME: Kind(("C1",), CONCRETE, _CONCRETE_FRAME),
    Structure.CONCRETE_WALL: Kind(("C2",), CONCRETE, _STIFF),
    Structure.PRECAST: Kind(("PC1", "PC2"), CONCRETE, _STIFF),
    Structure.INFILLED_FRAME: Kind(("S5", "C3"), MASONRY, _STIFF),
    Structure.REINFORCED_MASONRY: Kind(("RM1", "RM2"), MASONRY, _STIFF),
    Structure.UNREINFORCED_MASONRY: Kind(("URM",), MASONRY, _STIFF),
    Structure.TIMBER: Kind(("W1", "W2"), TIMBER, _FLEXIBLE),
    Structure.BASE_ISOLATED: Kind(_ENGINEERED, NOT_STATED, _FLEXIBLE),
    Structure.OTHER: Kind(tuple(MEDIAN_DRIFTS), NOT_STATED, _FLEXIBLE),
}
