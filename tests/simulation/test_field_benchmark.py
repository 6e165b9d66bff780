"""The field benchmark's simulator, against answers that are found without it."""

import numpy as np
import pytest
from scipy import integrate

from benchmarks.field.cache import Cache
from benchmarks.field.model import GRAVITY, Model, Specimen, Stories
from benchmarks.field.modes import first_frequency
from benchmarks.field.motions import DT, FAMILIES, ground_motion
from benchmarks.field.sensors import Sensor, felt
from benchmarks.field.shaking import respond
from benchmarks.field.structures.members import Member, add_member, fibre_section, strain_rows
from benchmarks.field.structures.steel import MODULUS, steel
from benchmarks.field.structures.walls import rocking_wall
from benchmarks.field.truth import story_drifts, truth
from tests.support.synthetic import LinearBuilding

pytestmark = pytest.mark.slow

HEIGHT, MASS, DEPTH, FLANGE, YIELD_STRESS = 4.0, 20.0, 0.4, 0.004, 3e5


def cantilever() -> Specimen:
    """Two steel flanges, with a mass on top and no weight."""
    model = Model()
    foot, head = model.node(0, 0), model.node(0, HEIGHT)
    model.do("fix", foot, 1, 1, 1)
    model.do("mass", head, MASS, 0.0, 0.0)
    places, material, strain = [(-DEPTH / 2, 0.0), (DEPTH / 2, 0.0)], steel(model, YIELD_STRESS), YIELD_STRESS / MODULUS
    section = fibre_section(model, [(*place, FLANGE, material) for place in places])
    member = Member([section] * 3, strain_rows(model, places, [strain, -strain]))
    add_member(model, 1, foot, head, member, model.add("geomTransf", "Linear"))
    model.readings = {"x": [[], [(head, 1, 1.0)]], "x_tilt": [[], [(head, 3, 1.0)]]}
    return Specimen(model, Stories(np.array([HEIGHT]), np.array([MASS])), "steel-moment-frame", "S1", 1.0)


def test_an_elastic_cantilever_moves_as_beam_theory_says(tmp_path):
    specimen, ground = cantilever(), ground_motion(np.random.default_rng(0), "far-field", 1)
    response = respond(Cache(tmp_path), specimen, ground, damping=0.05)

    stiffness = 3 * MODULUS * (FLANGE * DEPTH**2 / 2) / HEIGHT**3
    frequency = np.sqrt(stiffness / MASS) / (2 * np.pi)
    assert first_frequency(specimen, response.flexibility_before, "x") == pytest.approx(frequency, rel=1e-6)

    # Rayleigh damping is a tenth below its stated value at the first frequency, which lies between its anchors.
    acceleration, displacement = LinearBuilding(1, frequency, 0.045).respond(response.acceleration["x"][0], DT)
    tilt = -1.5 * displacement[1] / HEIGHT
    reading = acceleration[1] + GRAVITY * tilt
    assert np.std(felt(Sensor("roof", 1, "x"), response) - reading) < 0.04 * np.std(reading)
    assert np.std(response.displacement["x_tilt"][1] - tilt) < 0.04 * np.std(tilt)

    found, peak = truth(specimen, response)["directions"]["x"], np.abs(displacement[1]).max()
    assert found["peak_drift_ratio"] == pytest.approx([peak / HEIGHT], rel=0.02)
    yield_moment = FLANGE * DEPTH * YIELD_STRESS
    assert found["strain_ductility"] == pytest.approx([stiffness * peak * HEIGHT / yield_moment], rel=0.02)


def test_a_rocking_wall_s_sensors_integrate_to_its_drift(tmp_path):
    random = np.random.default_rng(1)
    specimen = rocking_wall(random, "soft-soil", 4)
    response = respond(Cache(tmp_path), specimen, 4 * ground_motion(random, "near-fault", 1), damping=0.03)

    def moved(sensor: Sensor):
        gravity = GRAVITY * response.displacement["x_tilt"][sensor.level] if sensor.direction == "x" else 0
        velocity = integrate.cumulative_simpson(felt(sensor, response) - gravity, dx=DT, initial=0)
        return integrate.cumulative_simpson(velocity, dx=DT, initial=0)

    rocking = (moved(Sensor("west", 0, "z", (-3, 0))) - moved(Sensor("east", 0, "z", (3, 0)))) / 6
    sway = moved(Sensor("roof", 4, "x")) - moved(Sensor("base", 0, "x"))
    from_rocking = rocking * specimen.stories.elevations[-1]
    true = story_drifts(specimen, response.displacement, "x").sum(axis=0)
    assert np.abs(from_rocking).max() > 0.2 * np.abs(true).max()
    assert np.abs(sway - from_rocking - true).max() < 0.03 * np.abs(true).max()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_ground_ends_at_rest(family):
    velocity = integrate.cumulative_trapezoid(ground_motion(np.random.default_rng(2), family, 2), dx=DT)
    assert np.abs(velocity[:, -1]).max() < 1e-3 * np.abs(velocity).max()
