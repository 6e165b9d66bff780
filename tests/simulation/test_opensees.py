import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest

from postquake.simulation import OpenSeesFailed, OpenSeesSettings, ShearModel, replay
from postquake.simulation.opensees import run_opensees
from tests.simulation import misbehaving
from tests.support.servers import alive, wait_for
from tests.support.synthetic import ROOT, LinearBuilding, earthquake


def test_an_elastic_replay_matches_the_modal_solution():
    building, ground = LinearBuilding(2, 1.5), earthquake(20)
    acceleration, displacement = building.respond(ground, 0.01)
    model = ShearModel(np.full(2, 100.0), np.full(2, building.stiffness), np.full(2, np.nan), np.zeros(2), 0.03)
    response = replay(model, ground, 0.01)
    assert model.frequencies() == pytest.approx(building.frequencies)
    assert response.displacement == pytest.approx(displacement[1:], abs=0.02 * np.abs(displacement).max())
    assert response.acceleration == pytest.approx(acceleration[1:], abs=0.06 * np.abs(acceleration).max())


def test_a_yielding_story_matches_the_energy_balance_under_a_step_load():
    # F u = Q (u - uy / 2), so a load of 0.75 Q gives a ductility of 2.
    model = ShearModel(np.array([10.0]), np.array([400.0]), np.array([20.0]), np.zeros(1), damping=0)
    response = replay(model, np.r_[0, np.full(400, 1.5)], 0.005)
    assert np.abs(response.displacement).max() == pytest.approx(2 * 20 / 400, rel=2e-3)


def test_a_story_too_stiff_for_one_factorization_slides_as_a_rigid_block():
    # The story is all but rigid-plastic, so the mass slides at the load less its strength.
    model = ShearModel(np.array([10.0]), np.array([4e9]), np.array([20.0]), np.zeros(1), damping=0)
    response = replay(model, np.r_[0, np.full(200, 3.0)], 0.01)
    assert -response.displacement[0, -1] == pytest.approx((3 - 2) * 2**2 / 2, rel=0.02)


@pytest.mark.parametrize(
    ("script", "limits", "said"),
    [
        (misbehaving.sleep, {"time_limit_s": 1}, "time limit"),
        (misbehaving.hoard, {"memory_limit_mb": 1024}, "memory limit"),
        (misbehaving.vanish, {}, "status 0 and no result"),
        (misbehaving.complain, {}, "status 1 and no result: RuntimeError: no such model"),
    ],
)
def test_a_run_is_capped_and_judged_by_its_result(script, limits, said):
    with pytest.raises(OpenSeesFailed, match=said):
        run_opensees(script, OpenSeesSettings(**limits))
    assert not len(run()["nodes"])


def run():
    return run_opensees(misbehaving.leave_a_node, OpenSeesSettings())


def test_runs_share_the_loading_of_opensees_and_nothing_else():
    first, second = run(), run()
    assert first["host"] == second["host"] and first["process"] != second["process"]
    assert not len(second["nodes"])
    with ThreadPoolExecutor(2) as pool:
        assert len({int(found["process"]) for found in pool.map(lambda _: run(), range(4))}) == 4


def test_a_host_that_was_killed_is_replaced():
    host = psutil.Process(int(run()["host"]))
    host.kill()
    wait_for(lambda: not alive(host), "the host to go")
    assert run()["host"] != host.pid


def test_a_run_ends_with_its_time_limit_or_with_its_caller(tmp_path):
    run()
    with pytest.raises(OpenSeesFailed):
        run_opensees(misbehaving.announce_and_sleep, OpenSeesSettings(time_limit_s=2), path=str(tmp_path / "late"))
    assert not psutil.pid_exists(int((tmp_path / "late").read_text()))
    call = f"run_opensees(misbehaving.announce_and_sleep, OpenSeesSettings(), path={str(tmp_path / 'orphan')!r})"
    imports = "from postquake.simulation.opensees import *; from tests.simulation import misbehaving"
    with subprocess.Popen([sys.executable, "-c", f"{imports}; {call}"], cwd=ROOT) as caller:
        wait_for((tmp_path / "orphan").read_text, "the run")
        family = psutil.Process(caller.pid).children(recursive=True)
        caller.kill()
    assert len(family) == 2
    wait_for(lambda: not any(map(alive, family)), "the run and its host to go", seconds=30)
