"""Corners from twist, and drift less the base's rocking, against exact linear responses."""

import numpy as np
import pytest

from postquake.reports import render_html
from tests.response.buildings import GRAVITY, HEIGHT, PLAN, assessed, twisting, wall


def drifts(displacement):
    return np.abs(np.diff(displacement, axis=0, prepend=0)).max(axis=1)


def twisted(levels, places, eccentricity=3.0, **more):
    """The result for sensors along y at those x, and the true peak drifts at the centre and at both edges."""
    ground, moved, accelerated = twisting(eccentricity=eccentricity)
    rows, sensors = [], []
    for level in levels:
        for x in places:
            rows.append(ground + (level > 0) * (accelerated[0, level - 1] + x * accelerated[1, level - 1]))
            sensors.append({"level": level, "direction": "y"} | ({"position": [x, 0]} if x else {}))
    true = {x: drifts(moved[0] + x * moved[1]) for x in (-15, 0, 15)}
    return assessed(rows, sensors, 3, **more), true


def column(result, key, direction="y"):
    return [getattr(row, key) for row in result.directions[direction].stories]


@pytest.mark.parametrize(("levels", "widest"), [([0, 1, 2, 3], 1.2), ([0, 3], 2.5)])
def test_with_a_plan_the_drift_is_the_worst_corner_s(levels, widest):
    result, true = twisted(levels, [-10, 10], plan=PLAN)
    assert true[-15][0] > 1.4 * true[0][0] > true[15][0]
    corner, centre = column(result, "peak_drift_m")[0], column(result, "centre_peak_drift_m")[0]
    low, high = column(result, "peak_drift_interval_m")[0]
    assert corner / centre == pytest.approx(true[-15][0] / true[0][0], rel=0.06)
    assert low < true[-15][0] < high < widest * low
    plan = result.directions["y"].plan
    assert plan.twist_measured and plan.worst_corners_m == [(-15, 8), (-15, -8)]


def test_the_tag_is_the_corner_s_and_the_report_draws_the_plan():
    centre = twisted([0, 1, 2, 3], [-10, 10], plan=PLAN)[1][0][0] / HEIGHT
    limits = {"yellow": 1.2 * centre, "orange": 0.1, "red": 0.11, "purple": 0.12}
    result = twisted([0, 1, 2, 3], [-10, 10], plan=PLAN, drift_limits=limits)[0]
    assert column(result, "tag")[0] == "yellow"
    assert "Story 1 in plan: peak drift in y" in render_html(result)


def test_a_setback_has_its_own_corners():
    narrow = [[x / 3, y] for x, y in PLAN]
    stories = [{"height": HEIGHT, "repeat": 2}, {"height": HEIGHT, "plan": narrow}]
    ground, moved, accelerated = twisting()
    rows = [
        ground + (at > 0) * (accelerated[0, at - 1] + x * accelerated[1, at - 1]) for at in range(4) for x in (-4, 4)
    ]
    sensors = [{"level": at, "direction": "y", "position": [x, 0]} for at in range(4) for x in (-4, 4)]
    result = assessed(rows, sensors, 3, plan=PLAN, stories=stories)
    assert column(result, "peak_drift_m")[2] == pytest.approx(drifts(moved[0] - 5 * moved[1])[2], rel=0.08)


def test_sensors_at_the_centre_leave_room_for_twist_and_say_so():
    result, true = twisted([0, 1, 2, 3], [0], eccentricity=1.2, plan=PLAN)
    for (low, high), centre, corner in zip(column(result, "peak_drift_interval_m"), true[0], true[-15], strict=True):
        assert low < 1.1 * centre and corner < high
    assert not result.directions["y"].plan.twist_measured
    assert any("cannot show twist" in reason for reason in result.verdict.reasons)


def test_without_a_plan_the_drift_is_the_centre_s():
    result, true = twisted([0, 1, 2, 3], [-10, 10])
    assert column(result, "peak_drift_m") == pytest.approx(true[0], rel=0.03)
    assert result.directions["y"].plan is None and column(result, "centre_peak_drift_m") == [None] * 3


@pytest.mark.parametrize(("levels", "error"), [(range(7), 0.06), ([0, 6], 0.15)])
def test_rocking_is_taken_out_of_the_drift_and_reported(levels, error):
    _, moved, turned, floors, tipping = wall(rocking_stiffness=1.5e5)
    rows = [*(floors - GRAVITY * turned)[list(levels)], 5 * tipping, -5 * tipping]
    sensors = [{"level": level, "direction": "x"} for level in levels]
    sensors += [{"level": 0, "direction": "z", "position": [x, 0]} for x in (-5, 5)]
    result = assessed(rows, sensors, 6, structure="concrete-wall")
    bent = drifts(moved[1:] - HEIGHT * np.arange(1, 7)[:, None] * turned[0])
    assert drifts(moved[1:]).max() > 1.6 * bent.max()
    assert max(column(result, "peak_drift_m", "x")) == pytest.approx(bent.max(), rel=error)
    found = result.directions["x"]
    assert found.rocking.peak_rotation_rad == pytest.approx(np.abs(turned[0]).max(), rel=0.05)
    assert found.levels[6].peak_relative_displacement_m == pytest.approx(np.abs(moved[6]).max(), rel=0.05)
    assert "The base rocked" in render_html(result)
