import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from postquake.buildings import read_building
from postquake.files import load_all
from postquake.records import Quantity, Record, read_record
from postquake.signals.channels import find_channel
from postquake.signals.instrumentation import instrument
from postquake.signals.screening import screen
from tests.signals.faults import FAULTS, Trial, alarms, building, channel, spoiled, trial
from tests.support.synthetic import LinearBuilding, earthquake, noisy

ROWS = noisy(LinearBuilding(4, 1.5).respond(earthquake(), 0.01)[0], 0.001)
OFFICE = Trial(4, [0, 1, 2, 3, 4], ROWS, 0.001)


def checks(found):
    return {level: [f.check for f in alarms(findings)] for level, findings in found.items() if alarms(findings)}


def office(**changed):
    channels = [changed.get(f"L{at}", channel(row, f"L{at}")) for at, row in enumerate(ROWS)]
    return instrument(building(4, range(5)), Record(tuple(channels)))


@pytest.mark.parametrize("level", [0, 2, 4])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_named_on_its_own_channel(fault, level):
    assert checks(OFFICE.findings(spoiled(OFFICE, fault, level))) == {level: [FAULTS[fault][0]]}


@pytest.mark.parametrize(("kind", "count"), [("low-rise", 12), ("yielding", 4), ("tower", 4)])
def test_sound_records_raise_no_alarm(kind, count):
    assert [checks(trial(seed, kind).findings()) for seed in range(count)] == [{}] * count


def test_a_finding_gives_the_size_of_the_fault():
    seen = OFFICE.findings(spoiled(OFFICE, "gain 0.1", 4))[4][0].seen
    assert float(re.search(r"reads (\S+) times", seen)[1]) == pytest.approx(0.1, rel=0.02)
    assert "-2 s later" in OFFICE.findings(spoiled(OFFICE, "2 s early", 0))[0][0].seen


def test_two_sensors_that_disagree_in_gain_are_both_left_out():
    assert checks(Trial(4, [0, 4], ROWS[[0, 4]] * [[1], [0.1]], 0).findings()) == {0: ["gain"], 4: ["gain"]}


def test_a_second_logger_with_a_late_clock_is_named_whole():
    rows = [*ROWS[:3], *np.roll(ROWS[3:], 20, axis=1)]
    assert checks(OFFICE.findings(rows)) == {3: ["clock"], 4: ["clock"]}


@pytest.mark.parametrize("order", [[1, 0, 2, 3, 4], [0, 1, 3, 2, 4], [0, 1, 2, 4, 3], [4, 3, 2, 1, 0]])
def test_swapped_levels_rule_out_green(order):
    assert ["order"] in checks(OFFICE.findings(ROWS[order])).values()


def test_a_scaled_copy_fails_with_its_original():
    assert checks(OFFICE.findings([*ROWS[:4], 0.2 - 3 * ROWS[1]])) == {1: ["duplicate"], 4: ["duplicate"]}


def test_a_roof_sensor_that_stands_on_the_floor_below():
    assert checks(OFFICE.findings([*ROWS[:4], noisy(ROWS[3:4], 0.001, seed=5)[0]])) == {4: ["duplicate"]}


def test_a_channel_from_another_motion():
    other = noisy(LinearBuilding(4, 1.2).respond(earthquake(seed=9), 0.01)[0])[4]
    assert checks(OFFICE.findings([*ROWS[:4], other])) == {4: ["agreement"]}


def test_one_of_two_sensors_on_a_floor_is_reversed():
    sensors = [{"channel": f"L{at}", "level": level, "direction": "x"} for at, level in enumerate([0, 4, 4])]
    rows = [ROWS[0], -noisy(ROWS[4:], seed=5)[0], ROWS[4]]
    found = instrument(building(4, sensors=sensors), Record(tuple(channel(r, f"L{at}") for at, r in enumerate(rows))))
    assert [[finding.action for finding in use.findings] for use in found.sensors] == [[], ["repaired"], []]
    mean = (rows[2] - rows[1]) / 2
    assert found.motions["x"].at(4) == pytest.approx(mean - mean.mean())


@pytest.mark.parametrize(("kept", "used", "length"), [(30, False, 4000), (1000, False, 4000), (3500, True, 3500)])
def test_a_short_channel_shortens_the_rest_only_by_a_quiet_part(kept, used, length):
    found = office(L2=channel(ROWS[2, :kept], "L2"))
    assert (found.sensors[2].used, found.motions["x"].acceleration.shape[1]) == (used, length)


def test_a_slow_channel_does_not_set_the_rate():
    found = office(L2=channel(ROWS[2, ::20], "L2", dt=0.2))
    assert not found.sensors[2].used and found.motions["x"].dt == 0.01


def test_a_channel_of_another_day_is_left_out():
    start = datetime(2024, 1, 1, tzinfo=UTC)
    channels = {f"L{at}": channel(row, f"L{at}", start=start) for at, row in enumerate(ROWS)}
    found = office(**channels | {"L0": replace(channels["L0"], start=start - timedelta(days=1))})
    assert found.motions["x"].levels == (1, 2, 3, 4) and "-86400 s" in found.sensors[0].findings[0].seen


@pytest.mark.parametrize("forced", ["wind", "shaker"])
def test_a_building_that_is_pushed_need_not_move_with_its_base(forced):
    model, random = LinearBuilding(4, 1.5), np.random.default_rng(0)
    force = random.standard_normal(12000) if forced == "wind" else np.clip(earthquake(120), -0.2, 0.2)
    s, omega = 2j * np.pi * np.fft.rfftfreq(len(force), 0.01), 2 * np.pi * model.frequencies[:, None]
    modal = np.fft.rfft(force) * s**2 / (s**2 + 0.06 * omega * s + omega**2)
    rows = noisy(np.vstack([0 * force, np.fft.irfft(model.shapes * model.shapes[-1] @ modal)]), 0.001)
    channels = [channel(row, f"L{at}") for at, row in enumerate(rows)]
    sensors = [{"channel": f"L{at}", "level": at, "direction": "x"} for at in range(5)]
    if forced == "shaker":
        channels.append(channel(force, "F", unit="kN"))
        sensors.append({"channel": "F", "level": 4, "direction": "-x", "quantity": "force"})
    found = instrument(building(4, sensors=sensors), Record(tuple(channels)))
    assert not [use.findings for use in found.sensors if use.findings]
    assert forced == "wind" or found.motions["x"].forces[4] == pytest.approx(force.mean() - force)


SLOW_SUITES = ("sparse", "modes", "stories", "members", "members-field", "connections", "field")


# The other suites hold faulty channels on purpose.
@pytest.mark.parametrize(
    "suite",
    [
        "real",
        "yielding",
        *(pytest.param(suite, marks=pytest.mark.slow) for suite in SLOW_SUITES),
    ],
)
def test_no_reference_record_loses_a_channel_or_a_sample(shared, suite):
    paths = sorted((shared / "cases").glob(f"{suite}/*/building.yaml"))
    assert paths
    for path in paths:
        described, record = read_building(path), read_record(load_all(sorted(path.parent.glob("event*"))))
        found = instrument(described, record)
        for use in found.sensors:
            assert not alarms(use.findings), path
            # A floor with several sensors in a direction holds their combination.
            places = [(other.sensor.level, other.axes) for other in found.sensors]
            if use.sensor.vertical or places.count((use.sensor.level, use.axes)) > 1:
                continue
            row = found.motions[use.sensor.axis].at(use.sensor.level)
            raw = find_channel(record, use.sensor, Quantity.ACCELERATION, described.sampling_rate).values[: len(row)]
            assert np.array_equal(row, use.sensor.sign * (raw - raw.mean())), path
        for gauge in described.gauges:
            assert not screen(find_channel(record, gauge, Quantity.STRAIN, described.sampling_rate))[1], path
