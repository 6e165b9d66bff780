"""Shear buildings with one bilinear story, stepped in time without the code under test."""

import numpy as np

SUBSTEPS = 5


def bilinear(building, ground, yield_shear, hardening, story=1, lasting_loss=0.0, dt=0.01):
    """Absolute accelerations of levels 0 to the roof. On yielding, the story loses `lasting_loss` of its stiffness."""
    count, at, step = len(building.mass), story - 1, dt / SUBSTEPS
    drift_of = np.eye(count) - np.eye(count, k=-1)
    viscous = 0.02 / (np.pi * building.frequencies[0]) * building.stiffness
    viscous[at] *= hardening
    fine = np.interp(np.arange(len(ground) * SUBSTEPS) / SUBSTEPS, np.arange(len(ground)), ground)
    place, speed, slip, left, rows = np.zeros(count), np.zeros(count), 0.0, 1.0, []
    reach = yield_shear / building.stiffness[at]
    for base in fine:
        drift = drift_of @ place
        if abs(drift[at] - slip) > reach:
            slip, left = drift[at] - np.copysign(reach, drift[at] - slip), 1 - lasting_loss
        shear = building.stiffness * drift
        shear[at] = left * (shear[at] - (1 - hardening) * building.stiffness[at] * slip)
        absolute = -(shear + viscous * (drift_of @ speed)) @ drift_of / building.mass
        speed = speed + step * (absolute - base)
        place = place + step * speed
        rows.append(absolute)
    return np.vstack([ground, np.array(rows[::SUBSTEPS]).T])
