import json

import numpy as np
import pytest

from postquake import InputFile
from postquake.buildings import read_building
from postquake.errors import InputError

RECTANGLE = [[16, 8], [-16, 8], [-16, -8], [16, -8]]
# Its centre of mass is in the notch.
L_SHAPE = [[-8, -8], [22, -8], [22, -3], [-3, -3], [-3, 22], [-8, 22]]


def described(sensor=(), **more):
    sensors = [{"channel": "A", "level": 2, "direction": "x"} | dict(sensor)]
    content = {"name": "Test", "stories": [{"height": 4, "repeat": 2}], "sensors": sensors} | more
    return read_building(InputFile("building.json", json.dumps(content).encode()))


@pytest.mark.parametrize(
    "plan",
    [RECTANGLE, RECTANGLE[::-1], [*RECTANGLE, RECTANGLE[0]], L_SHAPE, [[16, 8], [0, 8], *RECTANGLE[1:]]],
)
def test_an_outline_may_run_either_way_be_closed_or_have_a_notch(plan):
    assert described(plan=plan).plan_at(2) == tuple(map(tuple, plan))


def test_an_outline_may_be_written_in_millimetres_with_its_unit():
    plan = [[f"{1000 * x} mm", f"{1000 * y} mm"] for x, y in RECTANGLE]
    assert np.array(described(plan=plan).plan) == pytest.approx(np.array(RECTANGLE))


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ([[16, 8], [-16, 8], [16, -8], [-16, -8]], "plan: the sides that start at corners 2 and 4 cross"),
        ([[0, 0], [32, 0], [32, 16], [0, 16]], r"plan: the outline's middle is at \[16, 8\]"),
        ((np.array(RECTANGLE) + np.array([0, 100])).tolist(), "plan: .* centre of mass"),
        ((1000 * np.array(RECTANGLE)).tolist(), "plan: the outline is 32000 m across"),
        ([[1e300, 8], *RECTANGLE[1:]], "plan: the outline is 1e.300 m across"),
        ([["nan", 8], *RECTANGLE[1:]], r"plan\[1\]\[1\]"),
        ([[16, "inf"], *RECTANGLE[1:]], r"plan\[1\]\[2\]"),
        ([], "plan: an outline needs three corners"),
    ],
)
def test_a_bad_outline_names_its_field(plan, words):
    with pytest.raises(InputError, match=words):
        described(plan=plan)
    with pytest.raises(InputError, match=r"stories\[2\]\." + words):
        described(stories=[{"height": 4}, {"height": 4, "plan": plan}])


@pytest.mark.parametrize(("level", "position"), [(2, [16, 8]), (2, [17, 0]), (0, [22, 0]), (0, [0, -14])])
def test_a_sensor_may_stand_at_the_edge_or_on_a_wider_footing(level, position):
    assert described({"level": level, "position": position}, plan=RECTANGLE).sensors[0].position == tuple(position)


@pytest.mark.parametrize(
    ("level", "position", "words"),
    [
        (2, [0, 14], "lies 6 m outside the `plan` of level 2"),
        (2, [30, 0], "lies 14 m outside"),
        (0, [40, 0], "lies 24 m outside the `plan` of level 0"),
        (2, [14000, 0], "500"),
        (2, ["nan", 0], ""),
        (2, [3], ""),
    ],
)
def test_a_bad_position_names_its_field(level, position, words):
    with pytest.raises(InputError, match=rf"sensors\[1\]\.position.*{words}"):
        described({"level": level, "position": position}, plan=RECTANGLE)


def test_a_position_is_held_to_the_outline_of_its_own_floor():
    stories = [{"height": 4}, {"height": 4, "plan": (np.array(RECTANGLE) / 2).tolist()}]
    assert described({"level": 1, "position": [15, 0]}, plan=RECTANGLE, stories=stories).sensors[0].level == 1
    with pytest.raises(InputError, match="lies 7 m outside"):
        described({"position": [15, 0]}, plan=RECTANGLE, stories=stories)


def test_an_overrule_takes_one_check_or_several_and_a_reason_of_one_line():
    assert described({"overrule": {"checks": "gain"}}).sensors[0].overrule.checks == ("gain",)
    overrule = described({"overrule": {"checks": ["Gain", "clock"], "reason": "Tilt\ntest"}}).sensors[0].overrule
    assert (overrule.checks, overrule.reason) == (("gain", "clock"), "Tilt test")


@pytest.mark.parametrize(
    ("overrule", "words"),
    [
        (True, "overrule: "),
        ({"reason": "Calibrated"}, r"overrule\.checks: "),
        ({"checks": []}, r"overrule\.checks: name at least one check"),
        ({"checks": ["gain", "missing"]}, r"overrule\.checks\[2\]: .*'polarity'"),
        ({"checks": ["gain"], "reason": "x" * 301}, r"overrule\.reason: "),
        ({"checks": ["gain"], "reasn": "Calibrated"}, r"overrule\.reasn: .*'reason'"),
    ],
)
def test_a_bad_overrule_names_its_field(overrule, words):
    with pytest.raises(InputError, match=r"sensors\[1\]\." + words):
        described({"overrule": overrule})
