"""Sound records that look faulty."""

import numpy as np
import pytest
from scipy import signal

from postquake.signals.screening import screen
from tests.signals.faults import DT, Trial, alarms, channel, slab_tilt, trial, wind_sway
from tests.support.synthetic import LinearBuilding, earthquake, noisy

ROWS = noisy(LinearBuilding(4, 1.5).respond(earthquake(), DT)[0], 0.001)
TOWER = LinearBuilding(15, 0.5)
TOWER_LEVELS = [0, 1, 4, 7, 10, 15]


def raised(case, rows=None):
    return {level: [f.check for f in alarms(found)] for level, found in case.findings(rows).items() if alarms(found)}


def tower(rows, noise=1e-6):
    return Trial(15, TOWER_LEVELS, noisy(rows[TOWER_LEVELS], noise), noise)


def to_digits(rows, digits):
    step = 10 ** (np.floor(np.log10(np.abs(rows))) - digits + 1)
    return np.round(rows / step) * step


@pytest.mark.parametrize("seed", range(3))
def test_the_tilt_of_each_slab_is_no_gain_error(seed):
    rows = TOWER.respond(earthquake(400, band=(0.1, 3), seed=seed), DT)[0]
    case = tower(rows + 10 * slab_tilt(rows, np.random.default_rng(seed)))
    assert raised(case) == {}
    assert raised(case, case.rows * [[1], [1], [1], [0.5], [1], [1]]) == {7: ["gain"]}


@pytest.mark.parametrize("seed", range(3))
def test_the_shape_of_the_first_mode_is_no_gain_error(seed):
    rows = TOWER.respond(earthquake(120, band=(2, 10), seed=seed), DT)[0]
    case = tower(rows + 0.01 * wind_sway(TOWER, rows.shape[1], np.random.default_rng(seed)), 1e-5)
    assert raised(case) == {}
    assert raised(case, case.rows * [[0.01], [1], [1], [1], [1], [1]]) == {0: ["gain"]}


def test_a_sensor_with_a_high_pass_filter_of_its_own_is_not_early():
    rows = TOWER.respond(earthquake(200, band=(0.08, 3)), DT)[0]
    rows[7] = signal.sosfilt(signal.butter(2, 0.02, "highpass", fs=1 / DT, output="sos"), rows[7])
    assert raised(tower(rows)) == {}


@pytest.mark.parametrize("seed", range(6))
def test_floors_on_sliding_isolators_pass(seed):
    assert raised(trial(seed, "isolated")) == {}


def test_a_base_from_another_earthquake_is_doubted_under_isolators():
    case = trial(0, "isolated")
    other = earthquake(len(case.rows[0]) * DT, peak=3, seed=50)
    assert raised(case, [noisy(other[None])[0], *case.rows[1:]]) == {case.levels[1]: ["agreement"]}


@pytest.mark.parametrize("steps", [15, 40, 200])
def test_samples_rounded_to_a_fixed_step_pass(steps):
    step = np.abs(ROWS[0]).max() / steps
    assert raised(Trial(4, range(5), np.round(ROWS / step) * step, 0)) == {}


@pytest.mark.parametrize("digits", [2, 3])
def test_samples_rounded_to_a_few_digits_pass_and_clipping_still_shows(digits):
    case = Trial(4, range(5), to_digits(ROWS, digits), 0)
    assert raised(case) == {}
    limit = 0.6 * np.abs(ROWS[4]).max()
    assert raised(case, [*case.rows[:4], to_digits(np.clip(ROWS[4], -limit, limit), digits)]) == {4: ["clipping"]}


def test_an_impact_that_rings_is_kept_and_a_glitch_of_its_size_is_mended():
    row = noisy(earthquake(band=(0.2, 1))[None], 0.0005)[0]
    glitch, impact = row.copy(), row.copy()
    glitch[900] += 2
    impact[900:912] += 2 * np.r_[1, 0.2 * (-0.85) ** np.arange(11)]
    assert [finding.check for finding in screen(channel(glitch))[1]] == ["spikes"]
    kept, findings = screen(channel(impact))
    assert not findings and np.array_equal(kept.values, impact)
