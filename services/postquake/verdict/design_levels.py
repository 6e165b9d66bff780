"""A building's seismic design level, from its year and its country."""

from postquake.buildings import Building, Structure
from postquake.buildings.site import DesignLevel
from postquake.messages import Message

# The first year of building that earns each level. Earlier buildings are pre-code.
FIRST_YEARS = {
    # Hazus-MH Technical Manual (2003), Table 5.20, for the zone of highest seismicity.
    "US": {DesignLevel.HIGH: 1976, DesignLevel.MODERATE: 1941},
    # The year after each law: the new seismic code of June 1981, the ductility rules of 1971, and the Building
    # Standard Law of 1950. Matching them to Hazus's levels is this project's own judgement.
    "JP": {DesignLevel.HIGH: 1982, DesignLevel.MODERATE: 1972, DesignLevel.LOW: 1951},
}
# Elsewhere no year earns more than the low level, and Hazus's year for no seismic design applies.
FIRST_YEARS_ELSEWHERE = {DesignLevel.LOW: 1941}


def design_level(building: Building) -> tuple[DesignLevel, Message]:
    """The level, and a sentence on how it was chosen."""
    year, country = building.year_built, building.country
    if building.design_level:
        return building.design_level, Message("limits.level.given")
    if year is None:
        return DesignLevel.LOW, Message("limits.level.no-year")
    first_years = FIRST_YEARS.get(country or "", FIRST_YEARS_ELSEWHERE)
    level = next((level for level, first in first_years.items() if year >= first), DesignLevel.PRE_CODE)
    if (country, level, building.structure) == ("US", DesignLevel.MODERATE, Structure.CONCRETE_MOMENT_FRAME):
        # Ductile detailing came with the Uniform Building Code of 1976. Frames from before it fail in their columns at
        # small drifts, whatever force they were designed for (NIST GCR 10-917-7, 2010).
        return DesignLevel.LOW, Message("limits.level.not-ductile", year=year)
    if country not in FIRST_YEARS:
        return level, Message("limits.level.no-code-years", year=year)
    return level, Message(f"limits.level.from-year.{country}", year=year)
