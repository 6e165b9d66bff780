"""Moment frames whose beams bend, so that they are no shear buildings. The frame model is tested against OpenSees."""

import numpy as np

from postquake.buildings.frames import Frame
from postquake.identification import MeasuredModes, Mode, identify_modes
from postquake.simulation import FrameModel
from postquake.simulation.modal_response import Shaking
from tests.identification.shear import recorded
from tests.support.synthetic import earthquake


def random_frame(stories, seed):
    """Three bays, with beams of half to three times the columns' second moment of area."""
    random = np.random.default_rng(seed)
    columns = 3e-4 * stories * np.linspace(1, 0.5, stories) * random.uniform(0.85, 1.15, stories)
    beams = columns * np.exp(random.uniform(np.log(0.5), np.log(3)))
    rows = [
        {"column": {"area": 0.03, "inertia": column}, "beam": {"area": 0.02, "inertia": beam}}
        for column, beam in zip(columns, beams, strict=True)
    ]
    mass = 60 * random.uniform(0.9, 1.1, stories)
    return FrameModel.from_frame(Frame(spans=[6, 6, 6], stories=rows), np.full(stories, 3.8), mass)


def with_weak_columns(frame, story, loss):
    return frame.weakened({f"C{story}-{column}": loss for column in (1, 2, 3, 4)})


def story_loss(frame, weakened):
    """The share of shear over drift that each story loses, under loads in proportion to mass and height."""
    loads = frame.mass * np.arange(1, len(frame.mass) + 1)
    before, after = (np.diff(each.deflection(loads), prepend=0) for each in (frame, weakened))
    return 1 - before / after


def response(frame, seed):
    ground = earthquake(40, peak=0.3, seed=seed)
    return np.vstack([ground, frame.modes.respond(Shaking(0.01, ground), 0.03)])


def measured(frame, seed, noise=0.01, gain_error=0.0):
    """The modes of an earthquake's record on every floor."""
    rows = response(frame, seed)
    gains = np.random.default_rng(seed).normal(1, gain_error, (len(rows), 1))
    return MeasuredModes(identify_modes(recorded(gains * rows, noise=noise, seed=seed + 500)), range(1, len(rows)))


def exact_modes(frame, levels, count=4):
    shapes = frame.modes.shapes[np.array(levels) - 1].T
    return [
        Mode(hz, 0.02, shape / shape[np.abs(shape).argmax()], (0.999 * hz, 1.001 * hz), (0.02, 0.02), 0.005)
        for hz, shape in zip(frame.frequencies()[:count], shapes, strict=False)
    ]
