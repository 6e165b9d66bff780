"""The study of Suzuki and others (2018), section 5: two frames, four cases, and every combination of members."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np

from postquake.arrays import Floats
from postquake.buildings.frames import Frame
from postquake.damage.members.asd import DAMPING, Dictionary, Ranking, all_sets, fast_response
from postquake.damage.members.locate import locate_members
from postquake.damage.members.loops import Loops, Window
from postquake.errors import CannotDetermine
from postquake.signals import FloorMotions
from postquake.simulation.frame_model import FrameModel
from postquake.simulation.modal_response import Rayleigh, Shaking

CASES = {1: (2, "sine"), 2: (3, "sine"), 3: (2, "earthquake"), 4: (3, "earthquake")}
"""Table 3: the number of damaged members, and the input."""
LOSSES = (0.1, 0.2, 0.3, 0.4, 0.5)
NOISES = (0.0, 0.03)
_FIRST_HZ = 1.2
_DT, _DURATION = 0.02, 40.0
# Table 2. Its figure is lost, so the spans, the heights and where each section goes are ours.
_COLUMNS = ("□-700×700×16", "□-600×600×16", "□-600×600×16", "□-550×550×16", "□-450×450×12")
_BEAMS = ("H-600×200×12×19", "H-600×200×12×19", "H-488×300×11×18", "H-488×300×11×18", "H-500×200×9×16")
_BAYS = {"A": (2, 2, 2, 2, 2), "B": (3, 3, 3, 2, 2)}

Match = Literal["exact", "mirror", "acceptable", "wrong"]


@dataclass(frozen=True)
class StudyRow:
    """Counts, each taking in those before it."""

    loss: float
    noise: float
    samples: int
    exact: int
    mirror: int
    acceptable: int


def paper_frame(name: str) -> dict[str, Any]:
    """Model A or B, as a building file gives a frame."""
    stories = [{"bays": n, "column": c, "beam": b} for n, c, b in zip(_BAYS[name], _COLUMNS, _BEAMS, strict=True)]
    return {"spans": [6] * _BAYS[name][0], "composite_factor": 1.5, "stories": stories}


def paper_model(name: str) -> FrameModel:
    """Model A or B, with floor masses in proportion to the bays and a first frequency of 1.2 Hz."""
    frame, heights, shares = Frame.model_validate(paper_frame(name)), np.full(5, 4.0), np.array(_BAYS[name], float)
    first = FrameModel.from_frame(frame, heights, shares).frequencies()[0]
    return FrameModel.from_frame(frame, heights, shares * (first / _FIRST_HZ) ** 2)


def roof_sine() -> Shaking:
    time = np.arange(0, _DURATION, _DT, dtype=float)
    return Shaking(_DT, np.zeros_like(time), {5: 10 * np.sin(2 * np.pi * _FIRST_HZ * time)})


def artificial_earthquake(seed: int = 0, dt: float = _DT, duration: float = _DURATION) -> Shaking:
    """Kanai-Tajimi noise for firm ground, rising and dying away, with a peak of 1 m/s2."""
    time = np.arange(0, duration, dt)
    hz, rise = np.fft.rfftfreq(len(time), dt), 8 * time / duration
    ground = (1 + 1.2j * hz / 2.5) / (1 - (hz / 2.5) ** 2 + 1.2j * hz / 2.5) * hz**2 / (hz**2 + 0.2**2)
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(seed).standard_normal(len(time))) * ground, len(time))
    motion = noise * rise * np.exp(-rise)
    return Shaking(dt, motion / np.abs(motion).max())


def judge(model: FrameModel, found: Sequence[int], true: Sequence[int], mirrors: Sequence[int]) -> Match:
    """Section 5.3: acceptable means the right number of beams and of columns in each story."""
    if set(found) == set(true):
        return "exact"
    if Counter(min(at, mirrors[at]) for at in found) == Counter(min(at, mirrors[at]) for at in true):
        return "mirror"
    kinds = [Counter((model.members[at].story, model.members[at].kind) for at in each) for each in (found, true)]
    return "acceptable" if kinds[0] == kinds[1] else "wrong"


def run_case(
    model: FrameModel, shaking: Shaking, count: int, loss: float, published: bool, samples: int | None = None
) -> Iterator[StudyRow]:
    """A row for each noise level, over every combination or so many drawn at random. Only ASD is told the damage."""
    random, sets, mirrors = np.random.default_rng(0), all_sets(len(model.members), count).T, model.layout.mirrors()
    sets = random.permutation(sets)[:samples]
    damping = Rayleigh.of(DAMPING, model.modes.omega)
    # Section 5.1: without noise, step 2 is left out.
    methods = [
        _Published(model, shaking, count, loss, noise > 0) if published else _Default(model, shaking)
        for noise in NOISES
    ]
    matches = [Counter[Match]() for _ in NOISES]
    for true in sets.tolist():
        floors = fast_response(model.weakened({model.members[at].name: loss for at in true}), shaking, damping)
        for noise, method, tally in zip(NOISES, methods, matches, strict=True):
            measured = floors + random.normal(0, noise * floors[0].std(), floors.shape) if noise else floors
            tally[judge(model, method.locate(measured), true, mirrors)] += 1
    for noise, tally in zip(NOISES, matches, strict=True):
        counts = np.cumsum([tally["exact"], tally["mirror"], tally["acceptable"]])
        yield StudyRow(loss, noise, len(sets), *counts.tolist())


class _Published:
    """The dictionary is simulated once, and read once for each window that a record calls for."""

    def __init__(self, model: FrameModel, shaking: Shaking, count: int, loss: float, denoise: bool) -> None:
        self.dictionary, self.count = Dictionary(model, shaking, loss, denoise=denoise), count
        cases = [self.dictionary.loops(losses) for losses in self.dictionary.cases()]

        @cache
        def stiffness(window: Window) -> Floats:
            return np.array([loops.stiffness(window) for loops in cases])

        self.stiffness = stiffness

    def locate(self, floors: Floats) -> list[int]:
        book = self.dictionary
        loops = Loops.of(floors, book.model.mass, book.shaking, book.denoise)
        window = loops.steady_window(book.period)
        simulated = self.stiffness(window)
        return Ranking.of(simulated[0] - loops.stiffness(window), simulated[0] - simulated[1:], self.count).best()


@dataclass(frozen=True)
class _Default:
    model: FrameModel
    shaking: Shaking

    def locate(self, floors: Floats) -> list[int]:
        rows, forces = np.vstack([self.shaking.ground, floors]), dict(self.shaking.forces)
        motions = FloorMotions(tuple(range(len(rows))), rows, self.shaking.dt, forces=forces)
        try:
            return [self.model.layout.index[name] for name in locate_members(self.model, motions).losses]
        except CannotDetermine:
            return []
