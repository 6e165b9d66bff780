"""The base's vertical sensors, on a footing that rocks with the roof's sway while the ground heaves."""

import numpy as np
import pytest

from postquake.records import Record
from postquake.signals.instrumentation import instrument
from tests.signals.faults import DT, building, channel
from tests.support.synthetic import LinearBuilding, earthquake, noisy

BASE, *_, ROOF = LinearBuilding(4, 2.0).respond(earthquake(), DT)[0]
HEAVE = earthquake(seed=7, peak=1.0)
# It makes 30 % of the sway of the roof, which is 16 m up.
ROCKING = 0.3 * (ROOF - BASE) / 16


def measured(gains, heave=HEAVE, rocking=ROCKING, places=(-4, 4), **more):
    upward = [gain * (heave - x * rocking) for gain, x in zip(gains, places, strict=True)]
    sensors = [{"level": 0, "direction": "x"}, {"level": 4, "direction": "x"}]
    sensors += [{"level": 0, "direction": "z", "position": [x, 0], **more} for x in places]
    channels = [channel(row, f"C{at}") for at, row in enumerate(noisy(np.array([BASE, ROOF, *upward]), 0.001))]
    sensors = [sensor | {"channel": f"C{at}"} for at, sensor in enumerate(sensors)]
    found = instrument(building(4, sensors=sensors), Record(tuple(channels)))
    return found.motions["x"].rocking, [[(f.check, f.action) for f in use.findings] for use in found.sensors[2:]]


@pytest.mark.parametrize("places", [(-4, 4), (9, 10)])
@pytest.mark.parametrize("heave", [0, 1])
@pytest.mark.parametrize("share", [0, 1])
def test_a_sound_pair_gives_its_rocking(share, heave, places):
    rocking, findings = measured([1, 1], heave * HEAVE, share * ROCKING, places)
    assert findings == [[], []] and rocking == pytest.approx(share * ROCKING, abs=0.01)


@pytest.mark.parametrize("heave", [0, 1])
@pytest.mark.parametrize("gains", [[-1, 1], [1, -1]])
def test_a_reversed_one_is_turned_round(gains, heave):
    rocking, findings = measured(gains, heave * HEAVE)
    assert findings == [[("polarity", "repaired")] * (gain < 0) for gain in gains]
    assert rocking == pytest.approx(ROCKING, abs=0.002)


def test_a_dead_one_is_left_out_and_no_rocking_is_removed():
    assert measured([1, 0]) == (None, [[], [("dead", "left-out")]])


@pytest.mark.parametrize(("gains", "share"), [([-1, -1], 1), ([1, 10], 1), ([1, -1], 0)])
def test_rocking_that_does_not_follow_the_sway_is_not_used(gains, share):
    assert measured(gains, rocking=share * ROCKING) == (None, [[("agreement", "kept")]] * 2)


def test_an_engineer_can_have_it_used():
    rocking, _ = measured([-1, -1], overrule={"checks": "agreement"})
    assert rocking == pytest.approx(-ROCKING, abs=0.002)


def test_a_vertical_sensor_without_a_position_is_not_compared():
    assert measured([1, -1], position=None) == (None, [[], []])
