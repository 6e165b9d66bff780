import json

import pytest

from postquake import InputFile, assess
from postquake.damage import Tag


@pytest.mark.parametrize("name", ["bishop-office", "berkeley-tower", "san-francisco-tower", "shake-table"])
def test_recorded_buildings_match_their_reference_values(shared, name):
    case = shared / "cases" / "real" / name
    result = assess(case / "building.yaml", sorted(case.glob("event*")))
    assert not [method for method in result.methods if method.status == "failed"]
    assert all(sensor.used for sensor in result.sensors)
    for direction, truth in json.loads((case / "truth.json").read_text()).items():
        found = result.directions[direction]
        for low, high in truth["frequency_ranges_hz"]:
            assert any(low <= mode.frequency_hz <= high for mode in found.modes)
        assert found.modes[0].frequency_hz > 0.9 * truth["frequency_ranges_hz"][0][0]
        for level, peak in truth.get("peak_relative_displacement_m", {}).items():
            assert found.levels[int(level)].peak_relative_displacement_m == pytest.approx(peak, rel=0.15)
        assert result.verdict.tag == truth.get("tag", result.verdict.tag)


@pytest.mark.slow
@pytest.mark.parametrize("year", ["", "year_built: 1971\ncountry: US\n"], ids=["no-year", "its-year"])
@pytest.mark.parametrize(("name", "least"), [("imperial-county", Tag.RED), ("imperial-county-base-roof", Tag.ORANGE)])
def test_a_building_that_was_razed_is_not_passed_as_lightly_damaged(shared, name, least, year):
    case = shared / "cases" / "recorded" / name
    building = InputFile("building.yaml", year.encode() + (case / "building.yaml").read_bytes())
    assert assess(building, sorted(case.glob("event*"))).verdict.tag.rank >= least.rank
