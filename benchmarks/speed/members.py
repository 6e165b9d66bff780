"""Member localization on Suzuki's 31-member frame and a 60 s record, against 32 OpenSees runs."""

import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.speed.cases import saved
from benchmarks.speed.opensees_runs import shake_all
from benchmarks.speed.rows import faster
from benchmarks.timing import medians, stopwatch
from postquake.damage.members import locate_members
from postquake.damage.members.asd import DAMPING, Dictionary
from postquake.damage.members.loops import Loops
from postquake.damage.members.study import artificial_earthquake, paper_frame, paper_model
from postquake.simulation.frame_opensees import describe, opensees_response
from postquake.simulation.modal_response import Rayleigh
from postquake.simulation.opensees import OpenSeesSettings, run_opensees
from tests.support.frames import shaken
from tests.support.servers import postquake
from tests.support.synthetic import building_file, record_file

LOSSES = {"B2-1": 0.3, "C4-2": 0.3}
WINDOW = (1000, 1700)


def files(model, event):
    stories = [{"height": 4, "mass": mass} for mass in model.mass]
    building = building_file(5, event.levels, stories=stories, frames={"x": paper_frame("B")})
    return building, record_file(event.acceleration, event.levels)


def frame_case(seed=0):
    model, shaking = paper_model("B"), artificial_earthquake(seed, dt=0.01, duration=60)
    return model, shaking, shaken(model.weakened(LOSSES), np.random.default_rng(0), shaking)


def measure():
    model, shaking, event = frame_case()
    damping, found = Rayleigh.of(DAMPING, model.modes.omega), {}
    frames = [describe(model.weakened(losses)) for losses in Dictionary(model, shaking, 0.3).cases()]

    def by_opensees():
        given = {"rayleigh": [damping.mass, damping.stiffness], "ground": shaking.ground, "dt": shaking.dt}
        found.update(run_opensees(shake_all, OpenSeesSettings(), frames=frames, **given))
        return float(found["seconds"])

    # Each starts from a new model, so that nothing is left over from the repeat before.
    def dictionary():
        found["dictionary"] = Dictionary(paper_model("B"), shaking, 0.3).stiffness(WINDOW)

    def localization():
        found["losses"] = locate_members(paper_model("B"), event).losses

    def command():
        with tempfile.TemporaryDirectory() as out:
            postquake("assess", *paths, "--out", out, "--no-report").check_returncode()
            found["result"] = json.loads(Path(out, "result.json").read_text())

    with tempfile.TemporaryDirectory() as folder:
        paths = saved(folder, *files(model, event))
        yardstick, *ours = medians(5, by_opensees, *map(stopwatch, (dictionary, localization, command)))
    theirs = np.array([Loops.of(rows, model.mass, shaking, True).stiffness(WINDOW) for rows in found["acceleration"]])
    finer = Dictionary(model, shaking, 0.3, simulator=partial(opensees_response, substeps=4)).stiffness(WINDOW)
    error, their_error = (np.abs(each / finer - 1).max() for each in (found["dictionary"], theirs))
    named = {row["member"] for row in found["result"]["directions"]["x"]["members"]}
    whole = all(method["status"] != "failed" for method in found["result"]["methods"])
    against = f"{len(frames)} OpenSees runs"
    faster("Single-member dictionary", against, ours[0], yardstick, 50, error <= their_error)
    faster("Whole localization", against, ours[1], yardstick, 10, found["losses"].keys() == LOSSES.keys())
    faster("`assess --no-report`, whole process", against, ours[2], yardstick, 2.5, whole and named == set(LOSSES))
    return f"Against OpenSees at a quarter of the step, our dictionary errs {error:.2%} and the runs {their_error:.2%}."
