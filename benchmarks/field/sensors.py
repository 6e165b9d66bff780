"""Where the accelerometers stand, and what they make of the true motion."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import signal

from benchmarks.field.model import GRAVITY, Specimen, lever
from benchmarks.field.motions import DT
from benchmarks.field.shaking import Response
from postquake.arrays import Floats

NOISE_M_S2 = (0.0002, 0.005)
"""From a force-balance accelerometer's to a good MEMS one's."""
OFFSET_M_S2 = 0.02
GAIN_ERROR = 0.015
WANDER_OVER_NOISE = (0.1, 0.6)
WANDER_SECONDS = 30.0
ROUNDING_OVER_NOISE = (0.1, 1.5)
EDGE_SHARE = 0.9
"""How far towards the plan's edge a sensor for torsion stands."""


@dataclass(frozen=True)
class Sensor:
    channel: str
    level: int
    direction: str
    position: tuple[float, float] | None = None

    def entry(self) -> dict[str, Any]:
        """For the building file."""
        entry = {"channel": self.channel, "level": self.level, "direction": self.direction, "unit": "m/s2"}
        return entry | ({"position": list(self.position)} if self.position else {})


def layouts(specimen: Specimen) -> dict[str, list[int]]:
    """The levels with sensors. Up to three stories, four levels would be every floor."""
    roof = len(specimen.stories)
    found = {"every-floor": list(range(roof + 1)), "base-roof": [0, roof]}
    if roof > 3:
        between = [1, (roof + 1) // 2] if specimen.isolators else [round(roof / 3), round(2 * roof / 3)]
        found["four-levels"] = [0, *between, roof]
    return found


def place(specimen: Specimen, levels: list[int], at_edges: bool) -> list[Sensor]:
    sensors = []
    for level in levels:
        if at_edges:
            sensors.append(Sensor(f"L{level}-x", level, "x", (0.0, 0.0)))
            for side, edge in (("west", specimen.plan[:, 0].min()), ("east", specimen.plan[:, 0].max())):
                sensors.append(Sensor(f"L{level}-y-{side}", level, "y", (round(EDGE_SHARE * float(edge), 2), 0.0)))
        else:
            sensors += [Sensor(f"L{level}-{direction}", level, direction) for direction in specimen.directions]
    if specimen.footing_width:
        edge = round(specimen.footing_width / 2, 2)
        sensors += [Sensor("L0-z-west", 0, "z", (-edge, 0.0)), Sensor("L0-z-east", 0, "z", (edge, 0.0))]
    return sensors


def felt(sensor: Sensor, response: Response) -> Floats:
    """What a perfect instrument would read, in m/s2: its acceleration, and gravity through its floor's tilt."""
    position, moved = np.array(sensor.position or (0.0, 0.0)), response.acceleration
    if sensor.direction == "z":
        return moved["heave"][sensor.level] + position[0] * moved["x_tilt"][sensor.level]
    floors = moved[sensor.direction] + lever(sensor.direction, position) * moved.get("twist", 0.0)
    return floors[sensor.level] + GRAVITY * response.displacement[f"{sensor.direction}_tilt"][sensor.level]


def record(random: Generator, sensors: list[Sensor], response: Response) -> tuple[Floats, dict[str, Any]]:
    """The readings, a row a sensor, and the errors that they were given."""
    rows = np.array([felt(sensor, response) for sensor in sensors])
    noise = float(np.exp(random.uniform(*np.log(NOISE_M_S2))))
    gains = 1 + random.uniform(-GAIN_ERROR, GAIN_ERROR, len(rows))
    wander = signal.lfilter([1], [1, DT / WANDER_SECONDS - 1], random.standard_normal(rows.shape))
    wander *= noise * random.uniform(*WANDER_OVER_NOISE) / wander.std()
    offsets = random.normal(0, OFFSET_M_S2, (len(rows), 1))
    readings = rows * gains[:, None] + random.normal(0, noise, rows.shape) + wander + offsets
    count = float(f"{noise * random.uniform(*ROUNDING_OVER_NOISE):.1g}")
    errors = {"noise_m_s2": round(noise, 6), "gain": gains.round(4).tolist(), "rounding_m_s2": count}
    return np.round(readings / count) * count, errors
