"""Linear buildings with exact responses: one that twists, and a wall that bends and rocks."""

import numpy as np
from scipy import linalg

from postquake import Settings, assess
from tests.support.synthetic import building_file, earthquake, noisy, record_file
from tests.support.verdicts import untranslatable

GRAVITY, HEIGHT, DT = 9.80665, 4.0, 0.01
PLAN = [[15, 8], [-15, 8], [-15, -8], [15, -8]]


def respond(mass, stiffness, load, ground, rising=False):
    """The displacements and accelerations of M u'' + C u' + K u = -load * ground.

    The damping is 3 % in every mode. If `rising`, it is that in the first and in proportion to the stiffness.
    """
    squares, shapes = linalg.eigh(stiffness, mass)
    s, omega = 2j * np.pi * np.fft.rfftfreq(8 * len(ground), DT), np.sqrt(squares)[:, None]
    damping = 0.03 * (omega / omega[0]) ** rising
    modal = -np.fft.rfft(ground, 8 * len(ground)) / (s**2 + 2 * damping * omega * s + omega**2)
    spectrum = shapes * (load @ shapes) @ modal
    return np.fft.irfft([spectrum, spectrum * s**2])[..., : len(ground)]


def twisting(stories=3, eccentricity=3.0, peak=1.0):
    """Shaken along y: the ground, then displacements and accelerations by [sway, twist] and floor."""
    drift, radius = np.eye(stories) - np.eye(stories, k=-1), np.hypot(30, 16) / np.sqrt(12)
    story = 800 * np.array([[1, eccentricity], [eccentricity, eccentricity**2 + (1.15 * radius) ** 2]])
    mass, ground = np.kron(np.diag([1, radius**2]), np.eye(stories)), earthquake(30, peak=peak, band=(0.3, 10))
    moved = respond(mass, np.kron(story, drift.T @ drift), np.repeat([1.0, 0.0], stories), ground)
    return ground, *moved.reshape(2, 2, stories, -1)


def assessed(rows, sensors, count, **more):
    listed = [{"channel": f"L{at}", "unit": "m/s2", **sensor} for at, sensor in enumerate(sensors)]
    files = building_file(count, [], sensors=listed, **more), record_file(noisy(np.array(rows)), range(len(rows)))
    result = assess(*files, settings=Settings(skip=("replay", "repeat", "story-stiffness")))
    assert not [method for method in result.methods if method.status == "failed"]
    assert not untranslatable(result)
    return result


def wall(stories=6, rocking_stiffness=1e12, peak=2.0):
    """A cantilever of beam elements on a rocking spring: the ground, then the motions of levels 0 to the roof.

    Returns the floors' displacements, rotations and accelerations, and the base's angular acceleration.
    """
    h, size = HEIGHT, 2 * (stories + 1)
    element = [[12, 6 * h, -12, 6 * h], [6 * h, 4 * h * h, -6 * h, 2 * h * h]]
    element += [[-12, -6 * h, 12, -6 * h], [6 * h, 2 * h * h, -6 * h, 4 * h * h]]
    stiffness = np.zeros((size, size))
    for at in range(0, size - 2, 2):
        stiffness[at : at + 4, at : at + 4] += 1.2e6 / h**3 * np.array(element)
    stiffness[1, 1] += rocking_stiffness
    masses, ground = np.tile([1.0, 1e-3], stories + 1), earthquake(30, peak=peak, band=(0.15, 10))
    load = np.tile([1.0, 0.0], stories + 1)
    moved = np.pad(
        respond(np.diag(masses[1:]), stiffness[1:, 1:], load[1:], ground, rising=True), ((0, 0), (1, 0), (0, 0))
    )
    return ground, moved[0, ::2], moved[0, 1::2], moved[1, ::2] + ground, moved[1, 1]
