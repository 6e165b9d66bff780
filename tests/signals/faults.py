"""Random buildings with sound records, and the faults that loggers and people put into them."""

from dataclasses import dataclass, field

import numpy as np
from scipy import signal

from postquake.buildings import Building
from postquake.records import Channel, Record
from postquake.signals.coverage import record_findings
from postquake.signals.instrumentation import instrument
from tests.support.synthetic import LinearBuilding, earthquake

DT = 0.01
# A `windy-tower` feels a small, near earthquake, which has no slow motion, while it sways in the wind.
KINDS = ("low-rise", "yielding", "tower", "windy-tower", "isolated")


def channel(values, name="L0", dt=DT, unit="m/s2", **more):
    return Channel(name=name, file="event.csv", position=1, values=values, dt=dt, **more).stated_in(unit)


def building(stories, levels=(), **more):
    sensors = [{"channel": f"L{level}", "level": level, "direction": "x"} for level in levels]
    return Building.model_validate(
        {"name": "Test", "stories": [{"height": 4, "repeat": stories}], "sensors": sensors} | more
    )


@dataclass
class Trial:
    stories: int
    levels: list
    rows: np.ndarray
    noise: float
    more: dict = field(default_factory=dict)
    """Further keys of the building file."""

    def instrumented(self, rows=None):
        rows = self.rows if rows is None else rows
        record = Record(tuple(channel(row, f"L{level}") for level, row in zip(self.levels, rows, strict=True)))
        return instrument(building(self.stories, self.levels, **self.more), record)

    def findings(self, rows=None):
        """Each level's findings, and those of the whole record under None."""
        found = self.instrumented(rows)
        whole = [finding for motions in found.motions.values() for finding in record_findings(motions)]
        return {use.sensor.level: use.findings for use in found.sensors} | {None: whole}


def yielding_response(model, ground, ductility, hardening):
    """Absolute accelerations of bilinear stories, by central differences at a quarter of the step."""
    elastic = np.abs(np.diff(model.respond(ground, DT)[1], axis=0)).max(axis=1) / ductility
    stiffness, step = model.stiffness / model.mass, DT / 4
    viscous = model.damping / (np.pi * model.first_hz) * stiffness
    fine = np.interp(np.arange(4 * len(ground)) / 4, np.arange(len(ground)), ground)
    difference = np.eye(model.stories) - np.eye(model.stories, k=-1)
    drift, speed, spring = np.zeros((3, model.stories))
    rows = np.zeros((len(fine), model.stories))
    for at, base in enumerate(fine):
        rate = difference @ speed
        drift = drift + rate * step
        spring = np.minimum(np.maximum(spring + rate * step, -elastic), elastic)
        rows[at] = -(stiffness * (hardening * drift + (1 - hardening) * spring) + viscous * rate) @ difference
        speed = speed + (rows[at] - base) * step
    return np.vstack([ground, rows[::4].T])


def isolated_response(model, ground, period, friction):
    """Absolute accelerations of the ground, a slab on friction pendulums, and the model's floors above it."""
    count, step = model.stories + 1, DT / 8
    stiffness = np.r_[count * (2 * np.pi / period) ** 2, np.full(model.stories, model.stiffness / model.mass)]
    viscous = model.damping / (np.pi * model.first_hz) * stiffness
    fine = np.interp(np.arange(8 * len(ground)) / 8, np.arange(len(ground)), ground)
    difference = np.eye(count) - np.eye(count, k=-1)
    (drift, speed), rows, slip = np.zeros((2, count)), np.zeros((len(fine), count)), 0.0
    for at, base in enumerate(fine):
        rate = difference @ speed
        drift = drift + rate * step
        # The sliders stick over a millimetre.
        slip = min(max(slip + rate[0] * step / 0.001, -1), 1)
        shear = stiffness * drift + viscous * rate
        shear[0] += count * friction * 9.81 * slip
        rows[at] = -shear @ difference
        speed = speed + (rows[at] - base) * step
    return np.vstack([ground, rows[::8].T])


def wind_sway(model, samples, random):
    """The first mode's accelerations under gusts, at levels 0 to the roof, with a unit standard deviation there."""
    omega = 2 * np.pi * model.first_hz
    mode = signal.bilinear([1], [1, 2 * model.damping * omega, omega**2], 1 / DT)
    sway = signal.lfilter(*mode, random.standard_normal(2 * samples))[samples:]
    return np.outer(np.r_[0, model.shapes[:, 0] / model.shapes[-1, 0]], sway / sway.std())


def slab_tilt(rows, random):
    """Gravity through the slow sag of each slab, which all floors share in time but not in size or sign."""
    slow = signal.sosfilt(signal.butter(4, 0.04, fs=1 / DT, output="sos"), rows[-1] ** 2)
    return np.outer(random.uniform(-1, 1, len(rows)), 0.003 * np.abs(rows[-1]).max() * slow / slow.max())


def trial(seed, kind):
    """A building of one of KINDS whose sensors have noise, offsets, wander, gain errors and coarse steps."""
    random = np.random.default_rng(seed)
    tall = kind.endswith("tower")
    stories = int(random.integers(15, 53) if tall else random.integers(2, 9))
    first_hz = min(1 / (4 * stories * random.uniform(0.02, 0.045)), 4)
    model = LinearBuilding(stories, first_hz, random.uniform(0.01, 0.05))
    shaking = random.uniform(60, 150) if tall else random.uniform(20, 45)
    band = (random.uniform(0.05, 0.2 if kind == "tower" else 0.4), random.uniform(4, 15))
    if kind == "windy-tower":
        band = (random.uniform(1, 2), band[1])
    peak = random.uniform(2, 6) if kind in ("yielding", "isolated") else 10 ** random.uniform(-0.5, 0.5)
    ground = np.pad(earthquake(shaking, DT, peak, band, seed), (300, int(shaking / 3 / DT)))
    if kind == "yielding":
        rows = yielding_response(model, ground, random.uniform(1.5, 5), random.choice([0.01, 0.05, 0.2]))
    elif kind == "isolated":
        rows = isolated_response(model, ground, random.uniform(2, 4), random.uniform(0.02, 0.08))
        stories += 1
    else:
        rows = model.respond(ground, DT)[0]
    if kind == "windy-tower":
        rows = rows + 0.1 * rows[-1].std() * wind_sway(model, len(ground), random) + slab_tilt(rows, random)
    count = min(stories + 1, int(random.integers(3, 7) + 4 * (kind == "windy-tower")))
    levels = sorted({round(level) for level in np.linspace(0, stories, count)})
    noise = peak * 10 ** random.uniform(-3.5, -2.2) / (30 if kind == "windy-tower" else 1)
    rows = rows[levels] * random.normal(1, 0.01, (len(levels), 1))
    wander = np.cumsum(random.standard_normal(rows.shape), axis=1) / np.sqrt(rows.shape[1])
    rows = rows + noise * (random.standard_normal(rows.shape) + wander + random.normal(0, 10, (len(levels), 1)))
    step = random.choice([1e-6, noise, 5 * noise])
    more = {"structure": "base-isolated"} if kind == "isolated" else {}
    return Trial(stories, levels, np.round(rows / step) * step, noise, more)


def _strongest(row):
    return int(np.abs(row - row.mean()).argmax())


def _replaced(row, start, count, value):
    row = row.copy()
    row[start : start + count] = value
    return row


def _hiss(row, noise):
    return np.random.default_rng(0).normal(row.mean(), noise, len(row))


# Each takes a sound row and its noise, and is paired with the check that should name it.
FAULTS = {
    "constant": ("dead", lambda row, noise: np.full_like(row, 0.1)),
    "noise only": ("dead", _hiss),
    "dies at the peak": (
        "dead",
        lambda row, noise: np.r_[row[: _strongest(row)], _hiss(row[_strongest(row) :], noise)],
    ),
    "clipped at 70 %": ("clipping", lambda row, noise: np.clip(row, *np.array([-0.7, 0.7]) * np.abs(row).max())),
    "clipped at 40 %, then noise": (
        "clipping",
        lambda row, noise: np.clip(row, *np.array([-0.4, 0.4]) * np.ptp(row) / 2) + _hiss(row, noise / 3),
    ),
    "spike of 5 peaks": ("spikes", lambda row, noise: _replaced(row, _strongest(row) + 40, 1, 2.5 * np.ptp(row))),
    "1 s missing": ("gaps", lambda row, noise: _replaced(row, _strongest(row), 100, np.nan)),
    "1 s of zeros": ("gaps", lambda row, noise: _replaced(row, _strongest(row), 100, 0)),
    "reversed": ("polarity", lambda row, noise: -row),
    "gain 0.01": ("gain", lambda row, noise: row * 0.01),
    "gain 0.1": ("gain", lambda row, noise: row * 0.1),
    "gain 0.5": ("gain", lambda row, noise: row * 0.5),
    "gain 1.3": ("gain", lambda row, noise: row * 1.3),
    "0.05 s late": ("clock", lambda row, noise: np.roll(row, 5)),
    "0.3 s late": ("clock", lambda row, noise: np.roll(row, 30)),
    "2 s early": ("clock", lambda row, noise: np.roll(row, -200)),
    "ends at the peak": ("cut-off", lambda row, noise: row[: _strongest(row)]),
}


def spoiled(case, fault, at):
    """The rows with one of FAULTS in row `at`."""
    rows = list(case.rows)
    rows[at] = FAULTS[fault][1](rows[at], case.noise)
    return rows


def alarms(findings):
    """Those that change the data or rule out green."""
    return [finding for finding in findings if finding.leaves_doubt or finding.action in ("repaired", "left-out")]
