"""The ensemble's parts against closed forms and OpenSees, and the whole on buildings that it does not hold."""

from dataclasses import fields

import numpy as np
import pytest

from postquake import Settings, assess
from postquake.assessment import History
from postquake.assessment.history import EarlierEvent
from postquake.reports.sections import inspection
from postquake.response.drift import Design
from postquake.response.ensemble.kernel import LANES
from postquake.response.ensemble.sampling import Posterior
from postquake.response.ensemble.shaking import Shaker
from postquake.response.ensemble.structures import Springs, Structures
from postquake.simulation.opensees import OpenSeesSettings, run_opensees
from tests.response.buildings import DT, GRAVITY, HEIGHT, assessed, respond, wall
from tests.response.hinged_wall import shake_wall
from tests.support.synthetic import building_file, earthquake, noisy, record_file

ELASTIC = {"reach": 10, "early_share": 0.5, "early_reach": 1, "hardening": 0, "fatness": 1, "loss_from": 1}


def alike(count, walls, secant, other=0.0, **loops):
    """A block of equal structures with 3 % damping near 1.5 Hz."""

    def column(value):
        return np.broadcast_to(np.asarray(value), (LANES, np.size(value)))

    given = {"secant": np.broadcast_to(secant, count), **ELASTIC, **loops}
    main = Springs(**{each.name: column(1.0 * given.get(each.name, 0)) for each in fields(Springs)})
    values = {"other_stiffness": np.full(count, other), "other_reach": 10.0, "walls": walls, "first_yield": 1.0}
    values |= {"frequency": 1.5, "first_damping": 0.03, "third_damping": 0.1, "twist_frequency": 2.0}
    values |= {"sway": np.linspace(1 / count, 1, count)}
    return Structures(main, **{each.name: column(values.get(each.name, 0.0)) for each in fields(Structures)[1:]})


def shaken(structures, ground, roof):
    """With stories so tall that gravity does not matter, and a sensor on the roof."""
    count = structures.main.secant.shape[1]
    design = Design(np.full(count, 1e3), np.ones(count), *np.full((2, count), np.nan))
    return Shaker(design, (count,), np.tile(ground, (count, 1)), roof[None], DT, 1.5).shake(structures, histories=True)


@pytest.mark.parametrize("walls", [False, True])
def test_an_elastic_structure_follows_its_exact_response(walls):
    drift = np.eye(5) - np.eye(5, k=-1)
    deforms = drift @ drift / 1e3 if walls else drift
    stiffness = (2 * np.pi * 1.5) ** 2 / np.linalg.eigvalsh(deforms.T @ deforms)[0]
    ground = earthquake(20, band=(0.3, 3))
    true = respond(np.eye(5), stiffness * deforms.T @ deforms, np.ones(5), ground)[0]
    found = shaken(alike(5, walls, stiffness), ground, true[-1])
    assert found.peak[0] == pytest.approx(np.abs(drift @ true).max(axis=1), rel=0.03)
    assert np.sqrt(found.speed_misfit).max() < 0.03
    softer = shaken(alike(5, walls, 0.7 * stiffness), ground, true[-1])
    assert softer.speed_misfit.min() > 30 * found.speed_misfit.max()


def test_loops_dissipate_as_their_shapes_say():
    """Two slow cycles at a ductility of 4, forced by a strong pull. Work is in yield force times yield drift."""
    time = np.arange(4000) * DT
    drift = 0.04 * np.sin(2 * np.pi * time / 16) * (time < 32)

    def work(**loops):
        design, springs = (
            Design(np.array([1e3]), np.ones(1), *np.full((2, 1), np.nan)),
            alike(1, False, 1.0, reach=0.01, **loops),
        )
        springs = Structures(**vars(springs) | {"third_damping": 0 * springs.third_damping})
        return Shaker(design, (1,), np.zeros((1, 4000)), drift[None], DT, 50.0).shake(springs).work[0, 0] / 0.01**2

    # Elastic-plastic: slides of 3, 6, 6, 6 and 2, and the half that is stored at the end.
    assert work() == pytest.approx(23.5, rel=0.03)
    # Clough: triangles of 4, 7 and 7 towards the furthest point, two slides of 3, and 3 along the last such triangle.
    # Three unloadings give back a half each.
    clough = work(fatness=0)
    assert clough == pytest.approx((4 + 7 + 7) / 2 + 2 * 3 + 3**2 / 7 / 2 - 3 / 2, rel=0.03)
    assert work(fatness=0, pinching=0.8) < 0.9 * clough
    assert work(loss=0.5, loss_from=1) < 0.7 * work()


def test_the_sampler_gives_a_known_posterior_with_two_separate_explanations():
    def log_likelihood(rows):
        return -((rows[:, 1] - 1) ** 2) / (2 * 0.2**2) - (np.abs(rows[:, 0]) - 1.5) ** 2 / (2 * 0.1**2)

    draws = Posterior([log_likelihood] * 4, 6, jumping=1).sample(128, 36)[0]
    assert draws[:, 1].mean() == pytest.approx(1 / 1.04, abs=0.04)
    assert draws[:, 1].std() == pytest.approx(0.2 / np.sqrt(1.04), rel=0.15)
    assert np.mean(draws[:, 0] > 0) == pytest.approx(0.5, abs=0.15)
    assert draws[:, 2:].std() == pytest.approx(1, rel=0.1)
    assert not len(Posterior([lambda rows: np.full(len(rows), -np.inf)], 3).sample(8, 6)[0])


def test_a_wall_s_drift_is_not_split_evenly_between_base_and_roof():
    _, moved, turned, floors, _ = wall()
    sensors = [{"level": level, "direction": "x"} for level in (0, 6)]
    result = assessed((floors - GRAVITY * turned)[[0, 6]], sensors, 6, structure="concrete-wall")
    true, stories = np.abs(np.diff(moved, axis=0)).max(axis=1), result.directions["x"].stories
    assert true[0] < 0.3 * true[-1]
    assert [row.peak_drift_m for row in stories] == pytest.approx(true, abs=0.08 * true.max())
    assert {row.drift_method for row in stories} == {"ensemble"} and {row.wall for row in stories} == {None}


@pytest.mark.parametrize("levels", [range(7), [0, 6]])
def test_the_inspector_is_sent_to_a_wall_s_hinge_and_not_to_the_stories_that_turned_with_it(levels):
    ground = earthquake(25, peak=7, band=(0.3, 8))
    true = run_opensees(shake_wall, OpenSeesSettings(), ground=ground, dt=DT, stories=6, height=HEIGHT)
    rows = (true["acceleration"] + ground - GRAVITY * true["tilt"])[list(levels)]
    result = assessed(rows, [{"level": at, "direction": "x"} for at in levels], 6, structure="concrete-wall")
    stories, peaks = result.directions["x"].stories, np.abs(np.diff(true["displacement"], axis=0)).max(axis=1)
    assert peaks.argmax() > 3 and max(row.peak_drift_m for row in stories) == pytest.approx(peaks.max(), rel=0.12)
    assert stories[0].wall == "hinge" and {row.wall for row in stories[2:]} == {"turned"}
    listed = next(iter(inspection.blocks(result))).rows
    assert listed[0][:3] == ["1", "x", result.verdict.tag] and "walls at this story's foot" in listed[0][3]
    assert not {"4", "5", "6"} & {row[0] for row in listed}


def test_the_ensemble_starts_from_the_lowest_sensor_where_the_base_has_none():
    ground, drift = earthquake(30, band=(0.3, 8)), np.eye(6) - np.eye(6, k=-1)
    moved, accelerated = respond(np.eye(6), 1500 * drift.T @ drift, np.ones(6), ground)
    sensors = [{"level": level, "direction": "x"} for level in (1, 6)]
    stories = assessed((accelerated + ground)[[0, 5]], sensors, 6).directions["x"].stories
    assert stories[0].peak_drift_m is None and stories[0].tag == "unknown"
    assert [row.peak_drift_m for row in stories[1:]] == pytest.approx(np.abs(drift @ moved).max(axis=1)[1:], rel=0.25)


def test_a_story_that_was_damaged_before_is_suspected_of_holding_the_drift():
    drift, ground = np.eye(6) - np.eye(6, k=-1), earthquake(30, peak=0.6, band=(0.3, 2.5))
    moved, accelerated = respond(np.eye(6), 1500 * drift.T * [1, 1, 0.25, 1, 1, 1] @ drift, np.ones(6), ground)
    files = building_file(6, [0, 6]), record_file(noisy(np.array([ground, ground + accelerated[5]])), [0, 6])
    earlier = EarlierEvent({}, {}, records=["earlier"], story_tags=["green", "yellow", "orange", *["green"] * 3])
    true, found = np.abs(drift @ moved).max(axis=1)[2], []
    for history in (History(), History((earlier,)), History((earlier,)).repaired([2, 3])):
        result = assess(*files, history=history, settings=Settings(skip=("replay", "repeat")))
        found.append(result.directions["x"].stories[2])
    assert found[1].peak_drift_interval_m[0] < true < found[1].peak_drift_interval_m[1]
    assert found[1].peak_drift_m > 1.3 * found[0].peak_drift_m == 1.3 * found[2].peak_drift_m
