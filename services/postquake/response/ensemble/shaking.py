"""Shakes structures with the base's record, while dashpots pull their instrumented floors after the sensors.

A yielding structure that runs free soon loses step with the real one, however like it it is. Pulled along, it stays
in step, and how hard it must be pulled shows how unlike it is (a model-based observer; Hernandez, 2011).
"""

from dataclasses import dataclass, field

import numpy as np

from postquake.arrays import Floats, smoothed
from postquake.response.drift import Design
from postquake.response.ensemble import kernel
from postquake.response.ensemble.kernel import LANES, Singles
from postquake.response.ensemble.structures import Springs, Structures
from postquake.units import GRAVITY

# The damping that the dashpots give to a structure's departure from the sensors, as a ratio in the sway.
_PULL = 0.25
# Stretches weaker than this share of the strongest count for less than their share of the time.
_WEAK = 0.3
# An error of drift counts for this many periods of the sway. For longer, the sensors themselves are not sure of it.
_MEMORY = 1.0
# Added to the twist's damping ratio, for the hysteresis that it is not given.
_TWIST_DAMPING = 0.03


@dataclass(frozen=True, eq=False)
class Shaken:
    """A row per structure. Lengths are in m."""

    peak: Floats
    """Of each story's drift."""
    span_peak: Floats
    unexplained: Floats
    """The most by which it misses each span's drift."""
    ductility: Floats
    """Of each story: its own, or its wall's."""
    work: Floats
    """Of each story's springs, for the design's relative masses."""
    speed_misfit: Floats
    force_misfit: Floats
    """For each span, the mean square of what it misses of the velocity and of the acceleration, as a share."""
    mean_drift: Floats = field(repr=False)
    """The histories, a row per story, if they were asked for."""


class Shaker:
    def __init__(
        self, design: Design, levels: tuple[int, ...], carried: Floats, spans: Floats, dt: float, sway_hz: float
    ) -> None:
        """
        Args:
            design: The building file's values.
            levels: Those above the base that have sensors.
            carried: A row per floor: the acceleration that it would have if the building were rigid, in m/s2.
            spans: A row per sensor: the drift from the sensor below, in m.
            dt: The step of both, in s.
            sway_hz: The frequency of the sway.
        """
        self.design, self.dt, self.sensors = design, dt, np.array(levels) - 1
        mass = design.relative_mass
        shape = design.elevations[1:] / design.elevations[-1]
        if design.isolation_story:
            shape = (np.arange(1, len(mass) + 1) >= design.isolation_story) + 0.1 * shape
        self.dashpots = np.zeros(len(mass))
        self.dashpots[self.sensors] = 4 * np.pi * _PULL * sway_hz * (mass @ shape**2) / (shape[self.sensors] ** 2).sum()
        steps = np.diff(spans, append=spans[:, -1:])
        pushes = -mass[:, None] * carried
        pushes[self.sensors] += self.dashpots[self.sensors, None] * np.gradient(np.cumsum(spans, axis=0), dt, axis=1)
        strength = smoothed(steps.sum(axis=0) ** 2, round(2 / (sway_hz * dt)), np.hanning)
        weights = 1 / (strength / strength.max() + _WEAK**2)
        self.speeds, self.forces = (rows**2 @ weights + 1e-30 for rows in (steps, np.diff(steps, prepend=0)))
        self.record = (
            _single(pushes.T),
            self.sensors,
            _single(steps.T),
            _single(weights),
            np.float32(np.exp(-dt * sway_hz / _MEMORY)),
        )

    def shake(self, structures: Structures, histories: bool = False) -> Shaken:
        """The number of structures is a multiple of `LANES`."""
        design, count = self.design, len(self.design.heights)
        rows, respond = self._prepared(structures)
        per_height = _single(1 / design.heights)
        drift = np.zeros((len(self.record[0]) * histories, count), np.float32)
        for block, twist, matrix in zip(rows, self._twists(structures), respond, strict=True):
            kernel.step_through(block, twist, matrix, per_height, *self.record, drift)

        def read(offset: int) -> Floats:
            return rows[:, :-1, offset : offset + LANES].transpose(0, 2, 1).reshape(-1, count).astype(float)

        return Shaken(
            peak=read(kernel.PEAK_DRIFT),
            span_peak=read(kernel.SPAN_PEAK)[:, self.sensors],
            unexplained=read(kernel.MOST_BEHIND)[:, self.sensors],
            ductility=read(kernel.PEAK) / structures.first_yield,
            work=read(kernel.WORK),
            speed_misfit=read(kernel.SPEED_MISFIT)[:, self.sensors] / self.speeds,
            force_misfit=read(kernel.FORCE_MISFIT)[:, self.sensors] / self.forces,
            mean_drift=drift.T.astype(float) / len(structures.walls),
        )

    def _twists(self, structures: Structures) -> Singles:
        """The kernel's `twist`, for each block of structures."""
        mass = (structures.sway**2 @ self.design.relative_mass)[:, None]
        turn = 2 * np.pi * structures.twist_frequency * self.dt
        values = {
            kernel.TWIST_STIFFNESS: mass * (turn / self.dt) ** 2,
            kernel.TWIST_DAMPING: mass * 2 * (structures.first_damping + _TWIST_DAMPING) * turn / self.dt**2,
            kernel.TWIST_RESPONSE: self.dt**2 / (mass * (1 + turn**2 / 4)),
        }
        twists = np.zeros((len(mass) // LANES, kernel.ROW), np.float32)
        for offset, column in values.items():
            twists[:, offset : offset + LANES] = column.reshape(-1, LANES)
        return twists

    def _prepared(self, structures: Structures) -> tuple[Singles, Singles]:
        """The kernel's `rows` and `respond`, for each block of structures."""
        design, dt, mass = self.design, self.dt, self.design.relative_mass
        number, count = structures.main.secant.shape
        rows = np.zeros((number // LANES, count + 1, kernel.ROW), np.float32)

        def put(offset: int, values: Floats | float) -> None:
            by_block = np.broadcast_to(values, (number, count)).reshape(-1, LANES, count)
            rows[:, :-1, offset : offset + LANES] = by_block.transpose(0, 2, 1)

        omega = 2 * np.pi * structures.frequency
        by_stiffness = 2 * structures.third_damping / (5 * omega)
        by_mass = np.maximum(2 * omega * structures.first_damping - by_stiffness * omega**2, 0)
        isolators = np.arange(1, count + 1) == design.isolation_story
        dashpots = self.dashpots + by_mass * mass * (not isolators.any())
        # The weight above pulls a leaning story further over. The record shows the stiffness that is left after that.
        main = structures.main
        leaning = GRAVITY * np.cumsum(mass[::-1])[::-1] / design.heights * ~isolators * ~structures.walls
        for offset, values in _spring_values(main).items():
            put(offset, values)
        put(kernel.LINEAR, main.secant * main.hardening - np.minimum(leaning, 0.1 * main.secant))
        steady = np.where(isolators, main.hardening, 1 - structures.tangent_share)
        put(kernel.STEADY_DAMPING, by_stiffness / dt * steady * main.secant)
        put(kernel.TANGENT_DAMPING, by_stiffness / dt * structures.tangent_share * ~isolators)
        put(kernel.OTHER_STIFFNESS, structures.other_stiffness)
        put(kernel.OTHER_STRENGTH, structures.other_stiffness * structures.other_reach)
        put(kernel.OTHER_DAMPING, by_stiffness / dt * (1 - structures.tangent_share) * structures.other_stiffness)
        put(kernel.OFFSET, structures.eccentricity * np.diff(structures.sway, prepend=0))
        put(kernel.WALL, structures.walls.astype(float))
        put(kernel.DASHPOT, dashpots / dt)
        if design.isolator_capacity:
            put(kernel.MOAT, design.isolator_capacity)
            # Any harder, and the step would be too long for it.
            put(kernel.MOAT_STIFFNESS, structures.moat_hardness * mass * isolators / dt**2)

        # Each mode's mass is raised as in Numerov's rule. That keeps the low frequencies right to fourth order,
        # and the high ones stable at steps far past the usual limit.
        first = dt**2 * structures.first_stiffness(design.heights)
        inertia = first * (1 / 12 + by_stiffness / dt / 2)[..., None]
        inertia += first @ np.linalg.solve(40 * np.diag(mass) + 5 * first, first)
        inertia[:, np.arange(count), np.arange(count)] += mass + dashpots * dt / 2
        respond = dt**2 * np.linalg.inv(inertia)
        return rows, _single(respond.reshape(-1, LANES, count, count).transpose(0, 2, 3, 1))


def _spring_values(springs: Springs) -> dict[int, Floats]:
    return {
        kernel.EARLY + kernel.STIFFNESS: springs.yielding * springs.early_share,
        kernel.EARLY + kernel.REACH: springs.reach * springs.early_reach,
        kernel.LATE + kernel.STIFFNESS: springs.yielding * (1 - springs.early_share),
        kernel.LATE + kernel.REACH: springs.reach,
        kernel.FATNESS: springs.fatness,
        kernel.PINCHING: springs.pinching,
        kernel.SOFTENING: springs.softening,
        kernel.LOSS: springs.loss,
        kernel.LOSS_FROM: springs.loss_from,
    }


def _single(values: Floats) -> Singles:
    return np.ascontiguousarray(values, dtype=np.float32)
