"""Modes named as x, y or torsion, on rigid floors with their stiffness off centre."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import linalg

from postquake import InputFile, Settings, assess, render_html
from postquake.identification import OtherMotions, analyse_modes
from postquake.signals import FloorMotions
from tests.identification.shear import Shear
from tests.support.synthetic import building_file, earthquake

RADIUS = 8.0
LEVELS = (0, 2, 4)


@dataclass
class Eccentric:
    """Four stories. Each floor moves in x, in y, and by its radius of gyration times its rotation."""

    hz: tuple[float, float, float]
    """Of those three motions, if they were not coupled."""

    def __post_init__(self):
        plane, (x, y, twist) = Shear.random(4, 1.0), np.square(self.hz)
        in_plan = np.array([[x, 0, -0.12 * x], [0, y, 0.12 * y], [-0.12 * x, 0.12 * y, twist]])
        self.mass = np.tile(plane.mass, 3)
        squares, self.shapes = linalg.eigh(np.kron(in_plan, plane.matrix(plane.stiffness)), np.diag(self.mass))
        self.frequencies = np.sqrt(squares) / (2 * np.pi)

    def motion_at(self, hz):
        shape = self.shapes[:, np.abs(self.frequencies - hz).argmin()]
        return int((self.mass * shape**2).reshape(3, 4).sum(axis=1).argmax())

    def response(self, shaken, seconds):
        """By motion and level, to an earthquake in both directions or else to wind."""
        random, ground = np.random.default_rng(0), np.zeros((3, seconds * 100))
        loads = random.standard_normal((12, seconds * 100)) * np.repeat([1, 3, 3], 4)[:, None]
        if shaken:
            ground[:2] = earthquake(seconds, seed=1), earthquake(seconds, seed=2)
            loads = -self.mass[:, None] * np.repeat(ground, 4, axis=0)
        s, omega = 2j * np.pi * np.fft.rfftfreq(seconds * 200, 0.01), 2 * np.pi * self.frequencies[:, None]
        modal = np.fft.rfft(self.shapes.T @ loads, seconds * 200) * s**2 / (s**2 + 0.04 * omega * s + omega**2)
        relative = (self.shapes @ np.fft.irfft(modal)[:, : seconds * 100]).reshape(3, 4, -1)
        rows = np.pad(relative, ((0, 0), (1, 0), (0, 0))) + ground[:, None]
        return rows + random.normal(0, 0.005 * rows[0, 4].std(), rows.shape)


def analysed(building, shaken, across=True, torsion=True):
    levels = LEVELS if shaken else LEVELS[1:]
    x, y, twist = building.response(shaken, 60 if shaken else 400)[:, list(levels)]
    rotations = dict(zip(levels, twist / RADIUS, strict=True)) if torsion else {}
    others = OtherMotions(FloorMotions(levels, y, 0.01) if across else None, RADIUS)
    return analyse_modes(FloorMotions(levels, x, 0.01, torsion=rotations), others=others)


@pytest.mark.parametrize("shaken", [True, False])
@pytest.mark.parametrize("hz", [(1.0, 1.25, 1.6), (1.6, 2.1, 1.0), (1.5, 1.0, 1.12)])
def test_each_name_is_that_of_the_true_mode(hz, shaken):
    building = Eccentric(hz)
    found = analysed(building, shaken)
    named = [mode for mode in (*found.below_first, *found.modes) if mode.motion]
    assert len(named) >= 3
    for mode in named:
        assert mode.motion == ("along", "across", "torsion")[building.motion_at(mode.frequency)]
    assert found.modes[0].motion == "along"
    assert found.modes[0].frequency == pytest.approx(hz[0], rel=0.03)


def test_torsion_below_the_first_sway_is_listed_apart():
    found = analysed(Eccentric((1.6, 2.1, 1.0)), shaken=False)
    assert [mode.motion for mode in found.below_first] == ["torsion"]
    assert not any(mode.motion == "torsion" for mode in found.sways)


@pytest.mark.parametrize("hz", [(1.6, 2.1, 1.0), (2.4, 3.0, 1.0)])
def test_one_line_of_sensors_finds_the_sway_by_the_ground_and_names_nothing_else(hz):
    first, *higher = analysed(Eccentric(hz), shaken=True, across=False, torsion=False).modes
    assert (first.frequency, first.motion) == (pytest.approx(hz[0], rel=0.03), "along")
    assert higher and not any(mode.motion for mode in higher)


def test_two_sensors_at_the_centre_name_no_mode_of_an_ambient_record():
    assert not any(mode.motion for mode in analysed(Eccentric((1.0, 1.25, 1.6)), False, torsion=False).modes)


def test_the_result_and_the_report_name_the_modes():
    x, y, twist = Eccentric((1.0, 1.25, 1.6)).response(True, 60)
    columns, sensors = {}, []
    for level in LEVELS:
        for direction, east, row in (("x", 0, x), ("y", -10, y), ("y", 10, y)):
            name = f"L{level}{direction}{east}"
            columns[name] = 0.2 * (row[level] + east * twist[level] / RADIUS)
            sensors.append(
                {"channel": name, "level": level, "direction": direction, "unit": "m/s2", "position": [east, 0]}
            )
    rows = np.column_stack([0.01 * np.arange(6000), *columns.values()])
    text = "\n".join([",".join(["time", *columns]), *(",".join(f"{value:.6g}" for value in row) for row in rows)])
    event = InputFile("event.csv", text.encode())
    result = assess(building_file(4, LEVELS, sensors=sensors), event, settings=Settings(skip=("replay",)))
    assert [result.directions[axis].modes[0].motion for axis in "xy"] == ["x", "y"]
    twisting = [mode.frequency_hz for mode in result.directions["y"].modes if mode.motion == "torsion"]
    assert twisting[0] == pytest.approx(1.6, rel=0.03)
    assert ">torsion<" in render_html(result)
