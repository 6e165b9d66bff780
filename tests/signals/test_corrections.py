"""Reversed channels and late clocks are corrected, and sound buildings that look like either are not."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from postquake.records import Record
from postquake.signals.instrumentation import instrument
from tests.signals.faults import DT, Trial, alarms, building, channel, trial
from tests.support.synthetic import LinearBuilding, earthquake, noisy

MODEL = LinearBuilding(4, 2.0)
ROWS = noisy(MODEL.respond(earthquake(), DT)[0], 0.001)
OFFICE = Trial(4, [0, 1, 2, 3, 4], ROWS, 0.001)
CENTRED = ROWS - ROWS.mean(axis=1, keepdims=True)


def late(row, seconds):
    lines = np.fft.rfftfreq(len(row), DT)
    return np.fft.irfft(np.fft.rfft(row) * np.exp(-2j * np.pi * lines * seconds), len(row))


def actions(found):
    return [[(each.check, each.action, each.leaves_doubt) for each in alarms(use.findings)] for use in found.sensors]


def both_directions(x_rows, y_rows):
    rows = {
        f"{axis}{at}": row for axis, side in zip("xy", (x_rows, y_rows), strict=True) for at, row in enumerate(side)
    }
    sensors = [{"channel": name, "level": int(name[1]), "direction": name[0]} for name in rows]
    return instrument(building(4, sensors=sensors), Record(tuple(channel(row, name) for name, row in rows.items())))


@pytest.mark.parametrize("signs", [[-1, 1, 1, 1, 1], [1, 1, -1, 1, 1], [1, 1, 1, -1, -1], [1, -1, 1, -1, 1]])
def test_reversed_channels_are_turned_round(signs):
    found = OFFICE.instrumented(ROWS * np.array(signs)[:, None])
    assert actions(found) == [[("polarity", "repaired", False)] * (sign < 0) for sign in signs]
    assert found.motions["x"].acceleration == pytest.approx(CENTRED)


@pytest.mark.parametrize("position", [None, [0, 5]])
def test_of_two_opposed_sensors_the_upper_is_turned_and_is_in_doubt_only_where_the_sign_matters(position):
    sensors = [{"channel": f"L{level}", "level": level, "direction": "x", "position": position} for level in (0, 4)]
    found = Trial(4, [0, 4], ROWS[[0, 4]] * [[-1], [1]], 0, {"sensors": sensors}).instrumented()
    assert actions(found) == [[], [("polarity", "repaired", position is not None)]]
    assert "which of the two is reversed" in found.sensors[1].findings[0].done
    assert found.motions["x"].acceleration == pytest.approx(-CENTRED[[0, 4]])


def test_a_reversed_channel_with_a_wrong_gain_is_left_out():
    assert actions(OFFICE.instrumented(ROWS * [[1], [1], [-0.3], [1], [1]]))[2] == [("gain", "left-out", False)]


@pytest.mark.parametrize(
    "delays", [[0, 0, 0.035, 0, 0], [-0.3, 0, 0, 0, 0], [0, 0, 0, 0.2, 0.2], [0, 0.04, 0, -0.025, 0], [0, 0, 0, 0, 2]]
)
def test_late_clocks_are_shifted(delays):
    start = datetime(2024, 1, 1, tzinfo=UTC)
    channels = [channel(late(row, delays[at]), f"L{at}", start=start) for at, row in enumerate(ROWS)]
    found = instrument(building(4, range(5)), Record(tuple(channels)))
    assert actions(found) == [[("clock", "repaired", False)] * bool(delay) for delay in delays]
    assert [use.delay for use in found.sensors] == pytest.approx(delays, abs=0.002)
    motions = found.motions["x"]
    first = round((motions.start - start) / timedelta(seconds=DT))
    truth = CENTRED[:, first : first + motions.acceleration.shape[1]]
    assert motions.duration > 37.9
    # What 2 ms amounts to at 8 Hz, the middle of the ground motion.
    assert ((motions.acceleration - truth).std(axis=1) < 0.1 * truth.std(axis=1)).all()


def test_a_channel_that_is_both_late_and_reversed():
    found = OFFICE.instrumented([*ROWS[:4], -late(ROWS[4], 0.04)])
    assert actions(found)[4] == [("clock", "repaired", False), ("polarity", "repaired", False)]
    row = found.motions["x"].at(4)
    assert (row - CENTRED[4, : len(row)]).std() < 0.03 * row.std()


def test_a_lag_that_the_isolators_could_cause_is_doubted_and_not_shifted():
    rows = [ROWS[0], *(late(row, 0.1) for row in ROWS[1:])]
    found = Trial(4, OFFICE.levels, rows, 0, {"structure": "base-isolated"}).instrumented()
    assert actions(found) == [[("clock", "kept", True)], [], [], [], []]
    assert found.motions["x"].at(0) == pytest.approx(CENTRED[0])


def test_a_wave_that_crosses_the_site_is_no_clock_error():
    places = {"west": (0, -20), "east": (0, 20), "roof": (4, 0)}
    sensors = [{"channel": k, "level": at, "direction": "y", "position": [x, 0]} for k, (at, x) in places.items()]
    rows = [late(ROWS[0], -0.012), late(noisy(ROWS[:1], 0.001, seed=4)[0], 0.012), ROWS[4]]
    found = instrument(building(4, sensors=sensors), Record(tuple(map(channel, rows, places))))
    assert actions(found) == [[], [], []]


@pytest.mark.parametrize("kind", ["yielding", "isolated"])
def test_one_late_clock_shifts_no_other_sensor_of_a_nonlinear_building(kind):
    for seed in range(3):
        case = trial(seed, kind)
        found = case.instrumented([*case.rows[:-1], np.roll(case.rows[-1], -30)])
        assert [use.delay for use in found.sensors[:-1]] == [0] * (len(case.levels) - 1)
        assert alarms(found.sensors[-1].findings)


def test_a_reversed_base_that_points_askew_is_turned_round_and_its_angle_is_told():
    across = noisy(MODEL.respond(earthquake(seed=3, peak=2), DT)[0], 0.001, seed=3)
    angle = np.radians(30)
    found = both_directions(across, [-np.cos(angle) * ROWS[0] + np.sin(angle) * across[0], *ROWS[1:]])
    assert actions(found) == [[]] * 5 + [[("polarity", "repaired", False)]] + [[]] * 4
    assert "about 27 degrees" in found.sensors[5].findings[1].seen
