import csv
import json

import pytest

from postquake import InputError, InputFile, read_building
from postquake.buildings import Structure
from postquake.damage import drift_limits
from postquake.verdict.hazus import MEDIAN_DRIFTS
from postquake.verdict.profiles import Profile
from postquake.verdict.structures import KINDS

CODES = {"HC": "high", "MC": "moderate", "LC": "low", "PC": "pre-code"}


def described(**keys):
    content = {"name": "Test", "stories": [{"height": 4, "repeat": 4}]} | keys
    return read_building(InputFile("building.json", json.dumps(content).encode()))


def percents(**keys):
    return [round(100 * ratio, 2) for _, ratio in drift_limits(described(**keys))[0]]


def test_the_table_is_all_of_hazus(shared):
    with (shared / "data/hazus/story-fragility.csv").open() as file:
        rows = {tuple(row["ID"].split(".")[1:]): row for row in csv.DictReader(file) if row["ID"].startswith("STR.")}
    published = {
        (kind, CODES[code]): tuple(float(row[f"LS{state}-Theta_0"]) for state in (1, 2, 3, 4))
        for (kind, code), row in rows.items()
        if code in CODES
    }
    assert {(kind, level): row for kind, levels in MEDIAN_DRIFTS.items() for level, row in levels.items()} == published


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [0.5, 0.8, 2, 5]),
        ({"country": "US"}, [0.5, 0.8, 2, 5]),
        ({"country": "US", "year_built": 1976}, [0.5, 1, 3, 8]),
        ({"country": "US", "year_built": 1975}, [0.5, 0.8, 2, 5]),
        ({"country": "US", "year_built": 1940}, [0.4, 0.64, 1.6, 4]),
        ({"country": "jp", "year_built": 1982}, [0.5, 1, 3, 8]),
        ({"country": "JP", "year_built": 1981}, [0.5, 0.87, 2.33, 6]),
        ({"country": "JP", "year_built": 1960}, [0.5, 0.8, 2, 5]),
        ({"country": "JP", "year_built": 1950}, [0.4, 0.64, 1.6, 4]),
        ({"country": "NZ", "year_built": 2020}, [0.5, 0.8, 2, 5]),
        ({"year_built": 1930}, [0.4, 0.64, 1.6, 4]),
        ({"country": "US", "year_built": 1930, "design_level": "high"}, [0.5, 1, 3, 8]),
    ],
)
def test_the_year_and_the_country_give_the_design_level(keys, expected):
    assert percents(structure="concrete-moment-frame", **keys) == expected


def test_only_concrete_frames_from_before_ductile_detailing_lose_the_moderate_level():
    assert percents(structure="concrete-wall", country="US", year_built=1975) == [0.4, 0.84, 2.32, 6]
    retrofitted = {"country": "US", "year_built": 1975, "design_level": "moderate"}
    assert percents(structure="concrete-moment-frame", **retrofitted) == [0.5, 0.87, 2.33, 6]


@pytest.mark.parametrize("level", CODES.values())
def test_an_unstated_structure_has_no_limit_above_any_type_of_its_level(level):
    other = percents(design_level=level)
    rows = [levels[level] for levels in MEDIAN_DRIFTS.values() if level in levels]
    assert other == [round(100 * min(column), 2) for column in zip(*rows, strict=True)]


def test_unreinforced_masonry_is_never_better_than_low_code():
    limits, source = drift_limits(described(structure="unreinforced-masonry", country="US", year_built=2000))
    assert limits.orange == 0.006 and "low-code" in source and "no better level" in source


def test_with_no_year_the_source_says_what_one_would_change():
    source = drift_limits(described(structure="steel-moment-frame"))[1]
    assert "low-code" in source and "`year_built`" in source and "0.6 % / 1.2 % / 3 % / 8 %" in source
    assert "year_built" not in drift_limits(described(structure="timber", country="JP", year_built=2001))[1]


def test_every_structure_has_a_profile_and_cracking_ones_may_lose_more_frequency():
    assert set(KINDS) == set(Structure)
    yellow = {kind: Profile.of(described(structure=kind)).frequency_loss["yellow"] for kind in Structure}
    assert yellow["other"] == yellow["steel-moment-frame"] < min(yellow["concrete-wall"], yellow["timber"])


def test_a_steel_story_may_lean_more_near_the_roof():
    profile = Profile.of(described(structure="steel-moment-frame"))
    assert [profile.residual_drift(story)["orange"] for story in (1, 2, 3, 4)] == [1 / 200, 1 / 200, 1 / 100, 1 / 100]


def test_a_plan_is_accepted_for_the_building_and_for_a_story():
    corners = [[16, 8.5], ["-52 ft", 8.5], [-16, -8.5]]
    building = described(plan=corners, stories=[{"height": 4, "plan": corners}])
    assert building.plan == building.stories[0].plan and building.plan[1] == pytest.approx((-15.85, 8.5), abs=0.01)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("plan", [[0, 0], [1, 1]]),
        ("plan", [[0, 0], [1, 1], [2, 2]]),
        ("plan", [[0, 0, 0], [1, 1, 0], [2, 0, 0]]),
        ("country", "Japan"),
        ("country", "XX"),
        ("time_zone", "JST"),
        ("time_zone", "../../etc/passwd"),
        ("year_built", 71),
        ("design_level", "best"),
    ],
)
def test_a_bad_value_names_its_key(key, value):
    with pytest.raises(InputError, match=key):
        described(**{key: value})


def test_a_country_with_one_zone_needs_none():
    assert [described(country=code).zone for code in ("JP", "US")] == ["Asia/Tokyo", None]
    assert described(country="US", time_zone="America/Los_Angeles").zone == "America/Los_Angeles"
