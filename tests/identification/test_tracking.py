"""The first frequency before and after a shaking that leaves no room for long windows."""

import numpy as np
import pytest

from postquake import Settings, assess
from postquake.identification import identify_modes, track_frequency
from postquake.identification.onset import onset_frequency
from tests.identification.shear import Shear, recorded
from tests.identification.test_first_mode import ON_ISOLATORS, sliding
from tests.identification.yielding import bilinear
from tests.support.synthetic import building_file, earthquake, record_file


def triggered(seconds=25, peak=3.0, seed=0):
    """Two seconds at rest, and ten of ring-down."""
    return np.r_[np.zeros(200), earthquake(seconds, peak=peak, seed=seed), np.zeros(1000)]


def tracked(response, levels, noise=0.001):
    motions = recorded(response, levels, noise=noise)
    return track_frequency(motions, identify_modes(motions)[0])


@pytest.mark.parametrize(("stories", "hz"), [(2, 4.0), (6, 1.4), (14, 0.7)])
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_first_cycles_at_the_roof_give_the_frequency(stories, hz, seed):
    response = Shear.random(stories, hz, seed).shaken(triggered(seed=seed), 0.03)
    base, roof = recorded(response, (0, stories), noise=0.002).acceleration[:, : 400 + round(400 / hz)]
    found, error = onset_frequency(base, roof - base, 0.01, (0.3 * hz, 5 * hz))
    assert abs(np.log(found / hz)) < 2 * error < 0.06


def test_a_record_that_starts_in_the_shaking_has_no_onset():
    base, roof = Shear.random(4, 2.0).shaken(triggered(), 0.03)[[0, 4], 800:1400]
    assert onset_frequency(base, roof - base, 0.01, (1, 5)) is None


@pytest.mark.parametrize("levels", [(0, 5), (0, 1, 3, 5)])
@pytest.mark.parametrize("loss", [0.0, 0.8])
def test_the_lasting_fall_of_a_building_that_yields_early_is_measured(loss, levels):
    building = Shear.random(5, 1.5)
    track = tracked(bilinear(building, triggered(seed=3), 0.15 * 9.81 * 500, 0.1, lasting_loss=loss), levels)
    assert track.before.frequency == pytest.approx(1.5, rel=0.04)
    assert track.after.frequency == pytest.approx(building.weakened({1: loss}).frequencies[0], rel=0.04)


def test_isolators_are_followed_until_they_stick_again():
    assert tracked(sliding(0), (0, 5)).after.frequency == pytest.approx(ON_ISOLATORS.frequencies[0], rel=0.04)


def test_sound_isolators_leave_neither_the_modes_nor_the_frequency_in_doubt():
    levels = tuple(range(6))
    response = bilinear(ON_ISOLATORS, triggered(peak=5), 0.03 * 9.81 * 500, 0.02)
    building = building_file(5, levels, structure="base-isolated", isolation={"capacity": 0.6})
    event = record_file(recorded(response, noise=0.001).acceleration, levels)
    result = assess(building, event, settings=Settings(skip=("replay",)))
    assert result.directions["x"].modes[0].blurred
    assert next(method.status for method in result.methods if method.name == "modes") == "done"
    assert not {"check-not-passed", "frequency-unsettled"} & {finding.rule for finding in result.verdict.findings}
