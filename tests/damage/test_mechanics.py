"""The default method against OpenSees and closed forms."""

import json

import numpy as np
import pytest

from postquake import InputFile
from postquake.response.calibration.springs import Variants, shake
from postquake.response.hysteresis import plays
from tests.support.synthetic import LinearBuilding, building_file, earthquake, noisy, record_file
from tests.support.yielding import KINDS, column, graded, simulate

slow = pytest.mark.slow


def test_plays_match_a_step_by_step_spring():
    drift, reaches = np.cumsum(np.random.default_rng(0).standard_normal(300)), np.array([0.5, 3, 1e3])
    state, last, states, lasts = np.zeros(3), np.full(3, -1), [], []
    for sample, value in enumerate(drift):
        moved = np.clip(state, value - reaches, value + reaches)
        state, last = moved, np.where(moved != state, sample, last)
        states.append(state)
        lasts.append(last)
    plastic, slid = plays(drift, reaches, np.arange(0, 300, 7))
    assert np.array_equal(plastic, states[::7]) and np.array_equal(slid, lasts[::7])


@pytest.mark.parametrize("kind", [KINDS[0], *(pytest.param(kind, marks=slow) for kind in KINDS[1:5])])
def test_peak_and_residual_drift_and_damage_of_yielding_stories(kind):
    true = simulate(3, kind, 2.5)
    result = graded(*true.files())
    assert true.damage.max() > 0.1
    assert column(result, "peak_drift_m") == pytest.approx(true.peak, rel=0.04)
    assert np.all(np.abs(column(result, "residual_drift_m") - true.residual) < 0.08 * true.peak)
    assert column(result, "cumulative_ductility") == pytest.approx(true.cumulative_ductility, rel=0.1, abs=0.2)
    assert column(result, "beam_damage") == pytest.approx(true.damage, rel=0.15, abs=0.02)
    assert all(sum(shares.values()) == pytest.approx(1) for shares in column(result, "beam_damage_class_probabilities"))
    traces = result.directions["x"].traces
    assert np.corrcoef(traces["shear"].rows[0], true.force[0])[0, 1] > 0.98
    assert np.abs(traces["drift"].rows - true.drift).max() < 0.1 * true.peak.max()


def test_the_published_method_counts_viscous_energy_and_misses_more():
    true = simulate(3, "bilinear", 2.5)
    default, published = (graded(*true.files(), *given) for given in ([], ["drift.method=published"]))
    assert set(column(published, "drift_method")) == {"published"}
    misses = [np.abs(column(result, "peak_drift_m") / true.peak - 1).max() for result in (default, published)]
    assert 3 * misses[0] < misses[1] < 0.5
    viscous = graded(*true.files(), "beam_damage.method=published")
    assert column(viscous, "peak_drift_m") == column(default, "peak_drift_m")
    assert np.all(column(viscous, "cumulative_ductility") > 1.1 * true.cumulative_ductility)


def test_drifts_need_neither_masses_nor_design_values():
    true = simulate(3, "bilinear", 2.5)
    result = graded(*true.files(keys=()))
    assert column(result, "peak_drift_m") == pytest.approx(true.peak, rel=0.04)
    assert np.all(np.abs(column(result, "residual_drift_m") - true.residual) < 0.06 * true.peak)
    assert column(result, "ductility") == column(result, "beam_damage") == [None] * 3
    assert "shear" not in result.directions["x"].traces


def test_a_noisy_linear_building_is_given_no_damage():
    model = LinearBuilding(4, 1.5)
    acceleration, displacement = model.respond(earthquake(peak=1.5), 0.01)
    peaks = np.abs(np.diff(displacement, axis=0)).max(axis=1)
    stories = [{"height": 4, "mass": 100, "x": {"stiffness": model.stiffness, "yield_shear": 0.03 * model.stiffness}}]
    building = building_file(4, range(5), stories=4 * stories, steel={"design_strength": 325})
    result = graded(building, record_file(noisy(acceleration, 0.03 * acceleration.std()), range(5)))
    assert result.verdict.tag == "green" and column(result, "beam_damage") == [0] * 4
    assert column(result, "peak_drift_m") == pytest.approx(peaks, rel=0.08)
    assert np.all(np.abs(column(result, "residual_drift_m")) < 0.08 * peaks)


def test_a_story_that_follows_no_hysteresis_is_left_to_its_sensors():
    true = simulate(3, "bilinear", 2.5)
    rows = true.measured()
    rows[0] = earthquake(peak=3, seed=5)
    result = graded(true.files()[0], record_file(rows, range(4)))
    assert column(result, "drift_method")[0] == "integrated" and column(result, "tag")[0] != "green"


def test_yielding_before_the_design_says_is_not_green():
    true = simulate(3, "bilinear", 2.5)
    limits = {"yellow": 0.05, "orange": 0.06, "red": 0.07, "purple": 0.08}
    building, record = true.files(drift_limits=limits)
    content = json.loads(building.data)
    for story, peak in zip(content["stories"], true.peak, strict=True):
        story["x"]["yield_shear"] = 1.2 * peak * story["x"]["stiffness"]
    result = graded(InputFile(building.name, json.dumps(content).encode()), record)
    assert column(result, "beam_damage") == [0] * 3
    assert "green" not in column(result, "tag")
    assert ("ductility", "unknown") in {(grade.basis, grade.tag) for grade in column(result, "grades")[0]}


def test_the_fast_model_matches_the_exact_response_at_large_steps():
    model, ground = LinearBuilding(20, 0.4, damping=0.02), earthquake(60, 0.04, band=(0.1, 0.7))
    exact = np.diff(model.respond(ground, 0.04)[1], axis=0)
    stories = (np.full((1, 20), value) for value in (model.stiffness, 1e9))
    variants = Variants(*stories, *np.array([0.5, 0.5, 0.02, 0.02, 0.02, 0, 0]).reshape(-1, 1, 1))
    found = shake(np.full(20, model.mass), variants, ground, 0.04)
    assert np.abs(found.watched[0, :, :-1] - exact).max() < 0.01 * np.abs(exact).max()
    assert not found.hysteretic_energy.any()


@pytest.mark.parametrize(("keys", "within"), [(("mass", "x"), 0.06), pytest.param((), 0.1, marks=slow)])
def test_few_sensors_on_a_yielding_building(keys, within):
    true = simulate(10, "trilinear", 2, dt=0.02)
    result = graded(*true.files([0, 3, 7, 10], keys))
    assert set(column(result, "drift_method")) == {"calibrated-model" if keys else "ensemble"}
    assert np.median(np.abs(column(result, "peak_drift_m") / true.peak - 1)) < within
    low, high = np.transpose(column(result, "peak_drift_interval_m"))
    assert np.mean((low < true.peak) & (true.peak < high)) >= 0.8
    # With no design to go by, the intervals must leave room for a weak story.
    assert np.median(high / low) < (1.7 if keys else 2)


@slow
def test_sensors_that_no_structure_fits_give_wide_intervals_and_no_green():
    true = simulate(10, "trilinear", 2, dt=0.02)
    rows = true.measured()[[0, 10, 7, 3]]
    result = graded(true.files([0, 3, 7, 10])[0], record_file(rows, [0, 3, 7, 10], true.dt))
    assert "calibrated-model" not in column(result, "drift_method")
    low, high = np.transpose(column(result, "peak_drift_interval_m"))
    assert np.median(high / low) > 2 and "green" not in column(result, "tag")


@slow
def test_one_floor_without_a_sensor_leaves_the_others_their_own_fit():
    true = simulate(6, "bilinear", 2.5)
    result = graded(*true.files([0, 1, 2, 4, 5, 6]))
    assert column(result, "drift_method")[1:5] == ["hysteresis-fit", *["calibrated-model"] * 2, "hysteresis-fit"]
    measured = np.array(column(result, "measured"))
    assert np.array(column(result, "peak_drift_m"))[measured] == pytest.approx(true.peak[measured], rel=0.05)


def test_the_repeat_carries_on_from_the_damaged_state():
    true = simulate(2, "bilinear", 3, seed=0, seconds=25, repeats=2)
    record = record_file(true.measured()[:, :2500], range(3))
    result, plain = (graded(true.files()[0], record, repeat=repeat) for repeat in (True, False))
    stories = result.directions["x"].repeat.stories
    peaks = np.abs(true.drift[:, 2500:]).max(axis=1)
    assert np.abs(column(result, "peak_drift_m") / peaks - 1).max() > 0.12
    assert [4 * row.peak_drift_ratio for row in stories] == pytest.approx(peaks, rel=0.08)
    assert [row.residual_drift_m for row in stories] == pytest.approx(true.residual, abs=0.1 * peaks.max())
    assert sum(row.beam_damage_total for row in stories) > 1.5 * sum(column(result, "beam_damage"))
    assert result.verdict == plain.verdict


def test_a_real_elastic_frame_is_given_no_permanent_drift(shared):
    case = shared / "cases" / "real" / "shake-table"
    result = graded(case / "building.yaml", sorted(case.glob("event*")))
    assert all(abs(row.residual_drift_m or 0) < 0.1 * row.peak_drift_m for row in result.directions["x"].stories)
