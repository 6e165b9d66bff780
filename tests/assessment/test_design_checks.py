"""Damaged buildings that design values, missing or wrong, would leave green."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from postquake import Settings, assess
from postquake.simulation.opensees import OpenSeesSettings, run_opensees
from tests.support.synthetic import LinearBuilding, earthquake
from tests.support.verdicts import untranslatable
from tests.support.yielding import HEIGHT, Shaken, column
from tests.support.yielding_script import shake


@cache
def shaken(stories, peak, stiffness=1.0, strength=1.0, story=1):
    """Designed to yield at 0.5 %, and built with those shares of one story's stiffness and strength."""
    design = LinearBuilding(stories, 1 / (0.2 + 0.095 * stories))
    mass, k = np.full(stories, design.mass), np.full(stories, design.stiffness)
    odd = np.arange(1, stories + 1) == story
    q, true, ground = 0.005 * HEIGHT * k, k * stiffness**odd, earthquake(25, peak=peak, band=(0.3, 8))
    model = {"mass": mass.tolist(), "stiffness": true.tolist(), "strength": (q * strength**odd).tolist()}
    model |= {"kind": "bilinear", "hardening": 0.02, "frame": None, "rayleigh": [0.0, 0.0, 0.004, 0.0]}
    found = run_opensees(shake, OpenSeesSettings(), ground=ground, dt=0.01, **model)
    drift = np.diff(found["displacement"], axis=0, prepend=0)
    return Shaken(mass, k, q, true, 0.01, np.vstack([ground, found["acceleration"] + ground]), drift, found["force"])


def assessed(truth, *given, **more):
    result = assess(*truth.files(*given, **more), settings=Settings(skip=("replay", "repeat", "story-stiffness")))
    assert not [method for method in result.methods if method.status == "failed"]
    assert not untranslatable(result)
    return result


def test_yielding_shows_with_no_masses_or_design_values():
    truth = shaken(3, 1.8, strength=0.3)
    assert 2 * 0.3 * 0.005 < truth.peak[0] / HEIGHT < 0.005
    result = assessed(truth, keys=())
    assert column(result, "tag") == ["yellow", "green", "green"]
    assert {"hysteresis", "yielding"} <= {grade.basis for grade in column(result, "grades")[0]}


@pytest.mark.parametrize(
    ("slips", "said"),
    [
        ({"stiffness": 1e-3}, "would yield at a drift of 500 %"),
        ({"yield_shear": 1e3}, "would yield at a drift of 500 %"),
        ({"stiffness": 1e3, "yield_shear": 1e3}, "Check the units of mass"),
        ({"mass": 1e3}, "Check the units of mass"),
    ],
)
def test_a_slip_of_units_is_named_and_rules_out_green(slips, said):
    truth = shaken(3, 1.0)
    result = assessed(replace(truth, **{key: getattr(truth, key) * factor for key, factor in slips.items()}))
    assert result.verdict.tag == "unknown" and any(said in reason for reason in result.verdict.reasons)


@pytest.mark.parametrize("factor", [0.5, 1, 1.3])
def test_design_values_that_are_merely_off_leave_a_sound_building_green(factor):
    truth = shaken(3, 1.0)
    assert assessed(replace(truth, stiffness=factor * truth.stiffness)).verdict.tag == "green"


@pytest.mark.parametrize(("peak", "green"), [(0.3, True), (0.9, False)])
def test_a_soft_story_between_sensors_is_not_averaged_away(peak, green):
    truth = shaken(6, peak, stiffness=0.25)
    assert (truth.peak[0] / HEIGHT < 0.006) == green
    result = assessed(truth, [0, 6])
    assert (result.verdict.tag == "green") == (column(result, "tag")[0] == "green") == green
    assert column(result, "peak_drift_interval_m")[0][1] > 2 * truth.peak.mean()


@pytest.mark.parametrize("design", [{}, {"keys": ()}], ids=["design-values", "heights-only"])
@pytest.mark.parametrize(("story", "levels"), [(1, [0, 3, 6]), (2, [0, 3, 6]), (2, [0, 6])])
def test_a_weak_story_that_passes_its_limit_between_sensors_is_not_green(story, levels, design):
    truth = shaken(6, 1.5, strength=0.3, story=story)
    assert truth.peak[story - 1] / HEIGHT > 0.006
    assert column(assessed(truth, levels, **design), "tag")[story - 1] != "green"
    assert assessed(shaken(6, 1.5), levels, **design).verdict.tag == "green"


def test_a_mass_in_kilograms_shows_against_the_frame():
    frame = {"spans": [6, 6], "stories": [{"column": "□-500×500×19", "beam": "H-600×200×12×19", "repeat": 3}]}
    truth = shaken(3, 1.0)
    result = assessed(replace(truth, mass=1000 * truth.mass), keys=("mass",), frames={"x": frame})
    assert result.verdict.tag == "unknown" and "Check the units of mass" in result.verdict.reasons[0]


def test_a_soft_story_above_the_top_sensor_is_not_extrapolated_to_green():
    truth = shaken(5, 1.5, stiffness=0.07, strength=0.07, story=5)
    assert truth.peak[4] / HEIGHT > 0.006
    row = assessed(truth, [0, 1, 2, 3, 4], keys=()).directions["x"].stories[4]
    assert row.tag != "green" and ("soft-story", "unknown") in {(grade.basis, grade.tag) for grade in row.grades}


@pytest.mark.parametrize(("story", "stiffness"), [(1, 0.2), (4, 0.15)])
def test_drift_is_not_shared_evenly_where_no_regular_model_fits(story, stiffness):
    truth = shaken(8, 1.3, stiffness=stiffness, story=story)
    assert truth.peak[story - 1] / HEIGHT > 0.006
    row = assessed(truth, [0, 4, 8], keys=()).directions["x"].stories[story - 1]
    assert row.peak_drift_m == pytest.approx(truth.peak[story - 1], rel=0.2) and row.tag == "yellow"


def test_a_regular_building_with_few_sensors_stays_green():
    assert assessed(shaken(8, 1.0), [0, 4, 8], keys=()).verdict.tag == "green"


@pytest.mark.parametrize(("method", "told"), [("default", False), ("published", True)])
def test_a_fall_from_the_baseline_that_could_not_be_judged_is_told(method, told):
    settings = Settings.from_assignments([f"stories.method={method}"])
    baseline = shaken(3, 0.3).files([0, 3])[1]
    result = assess(*shaken(3, 1.0, stiffness=0.6, story=2).files([0, 3]), baseline=baseline, settings=settings)
    assert result.verdict.tag == "unknown"
    assert any("amplitude or a damaged story" in reason for reason in result.verdict.reasons) == told
