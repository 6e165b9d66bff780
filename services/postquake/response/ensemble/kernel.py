"""Steps a block of structures through an earthquake side by side. Numba compiles it, and keeps the result on disk.

Each story is one row of an array, and each of its quantities a run of `LANES` numbers, one for each structure.
With offsets that are constants, the compiler works on many structures in one instruction.

A story has two springs: one in shear, and one in bending at its foot. The main one, which is a frame's shear or a
wall's bending, has a full hysteresis. The other is elastic-plastic.
"""

from contextlib import suppress

import numba
import numpy as np
from numpy.typing import NDArray

Singles = NDArray[np.float32]

LANES = 64


def _offsets(first: int, count: int) -> range:
    return range(first, first + count * LANES, LANES)


# A yielding element, from its own offset: what it is, and then its state.
STIFFNESS, REACH, _FORCE, _FURTHEST_FORWARD, _FURTHEST_BACK = _offsets(0, 5)
# The main spring: two such elements and a linear part side by side, the shape of their loops, and its state.
EARLY, LATE = 0, _FURTHEST_BACK + LANES
LINEAR, FATNESS, PINCHING, SOFTENING, LOSS, LOSS_FROM, STEADY_DAMPING, TANGENT_DAMPING = _offsets(2 * LATE, 8)
_DEFORMATION, _RESTORING, PEAK, WORK = _offsets(TANGENT_DAMPING + LANES, 4)
OTHER_STIFFNESS, OTHER_STRENGTH, OTHER_DAMPING, _OTHER_FORCE = _offsets(WORK + LANES, 4)
# The story, and the floor on top of it. `WALL` is 1 or 0, and `MOVED` is the floor's last step.
WALL, MOAT, MOAT_STIFFNESS, DASHPOT, _DRIFT, PEAK_DRIFT = _offsets(_OTHER_FORCE + LANES, 6)
_MOVED, _DRIFT_STEP, _TURN_STEP, _SPRING_SHEAR, _MOMENT, _SHEAR, _PUSH = _offsets(PEAK_DRIFT + LANES, 7)
# On a floor with a sensor, these are of the span below it.
SPAN_PEAK, MOST_BEHIND, SPEED_MISFIT, FORCE_MISFIT, _SPAN, _BEHIND, _MISSED = _offsets(_PUSH + LANES, 7)
# A story's springs stand off the centre of mass, so they feel this share of the roof's twist besides its drift.
OFFSET = _MISSED + LANES
ROW = OFFSET + LANES
# The twist is one mode of the whole building, as a displacement at the roof's radius of gyration.
TWIST_STIFFNESS, TWIST_DAMPING, TWIST_RESPONSE, _TWIST, _TWIST_STEP, _TORQUE = _offsets(0, 6)

_ZERO, _HALF, _ONE, _TINY = np.float32(0), np.float32(0.5), np.float32(1), np.float32(1e-12)
# A pinched loop stiffens again at this share of the way to its furthest point.
_PINCH_ENDS = np.float32(0.3)
# Strength is lost at this rate for each yield drift.
_LOSS_RATE = np.float32(0.5)

_inlined = numba.njit(forceinline=True, fastmath=True, error_model="numpy")


@_inlined
def _element(row: Singles, element: int, lane: int, deformation: float, step: float, left: float) -> float:
    """The force of an element that reloads towards its furthest point (Clough), or straight back up (fatness 1).

    `left` is the share of its strength that remains.
    """
    at = element + lane
    stiffness, reach = row[at + STIFFNESS], row[at + REACH]
    forward, back = max(row[at + _FURTHEST_FORWARD], reach), max(row[at + _FURTHEST_BACK], reach)
    sign = _ONE if step > 0 else -_ONE
    force, place, target = sign * row[at + _FORCE], sign * (deformation - step), forward if step > 0 else back
    intact, strength = reach / max(forward, back), stiffness * reach * left
    unloading = stiffness * (_ONE + row[SOFTENING + lane] * (np.sqrt(intact) - _ONE))
    reloading = min(unloading, (strength - force) / max(target - place, abs(step), _TINY))
    reloading *= _ONE - row[PINCHING + lane] * (_ONE - intact) * (_ONE if place < _PINCH_ENDS * target else _ZERO)
    reloading += row[FATNESS + lane] * (unloading - reloading)
    force = sign * min(force + (unloading if force < 0 else reloading) * abs(step), strength)
    row[at + _FORCE] = force
    row[at + _FURTHEST_FORWARD], row[at + _FURTHEST_BACK] = max(forward, deformation), max(back, -deformation)
    return force  # type: ignore[no-any-return]


@_inlined
def _main_spring(row: Singles, lane: int, step: float) -> float:
    """Its force after a step, with the viscous part."""
    deformation = row[_DEFORMATION + lane] + step
    peak = max(row[PEAK + lane], abs(deformation))
    lost = (peak / row[LATE + REACH + lane] - row[LOSS_FROM + lane]) * _LOSS_RATE
    left = _ONE - row[LOSS + lane] * min(max(lost, _ZERO), _ONE)
    restoring = _element(row, EARLY, lane, deformation, step, left) + _element(row, LATE, lane, deformation, step, left)
    restoring += row[LINEAR + lane] * deformation
    before = row[_RESTORING + lane]
    row[WORK + lane] += _HALF * (restoring + before) * step
    row[_DEFORMATION + lane], row[_RESTORING + lane], row[PEAK + lane] = deformation, restoring, peak
    viscous = row[TANGENT_DAMPING + lane] * (restoring - before) + row[STEADY_DAMPING + lane] * step
    return restoring + viscous  # type: ignore[no-any-return]


@_inlined
def _deform(row: Singles, lane: int) -> None:
    """Moves a story's two springs by their steps."""
    wall, drift_step, turn_step = row[WALL + lane] > 0, row[_DRIFT_STEP + lane], row[_TURN_STEP + lane]
    main = _main_spring(row, lane, turn_step if wall else drift_step)
    step, strength = drift_step if wall else turn_step, row[OTHER_STRENGTH + lane]
    other = min(max(row[_OTHER_FORCE + lane] + row[OTHER_STIFFNESS + lane] * step, -strength), strength)
    row[_OTHER_FORCE + lane] = other
    other += row[OTHER_DAMPING + lane] * step
    drift, moat = row[_DRIFT + lane], row[MOAT + lane]
    pounding = row[MOAT_STIFFNESS + lane] * (drift - min(max(drift, -moat), moat))
    row[_SPRING_SHEAR + lane], row[_MOMENT + lane] = (other if wall else main) + pounding, main if wall else other
    row[PEAK_DRIFT + lane] = max(row[PEAK_DRIFT + lane], abs(drift))


@_inlined
def _twist(twist: Singles, lane: int) -> None:
    """Steps the twist under the torque of the stories' shears."""
    angle, step = twist[_TWIST + lane], twist[_TWIST_STEP + lane]
    torque = twist[_TORQUE + lane] + twist[TWIST_STIFFNESS + lane] * angle + twist[TWIST_DAMPING + lane] * step
    step -= twist[TWIST_RESPONSE + lane] * torque
    twist[_TWIST + lane], twist[_TWIST_STEP + lane], twist[_TORQUE + lane] = angle + step, step, _ZERO


@numba.njit(fastmath=True, error_model="numpy")
def step_through(
    rows: Singles,
    twist: Singles,
    respond: Singles,
    per_height: Singles,
    pushes: Singles,
    sensors: NDArray[np.intp],
    measured: Singles,
    weights: Singles,
    memory: np.float32,
    summed_drift: Singles,
) -> None:
    """Central differences, with the floors' displacements against the base.

    Args:
        rows: One for each story, and a last of zeros. They are left in the final state.
        twist: One more row, for the twist of the whole building.
        respond: By floor, loaded floor and structure: the change of a floor's step under a unit force.
        per_height: One over each story's height.
        pushes: By sample and floor, the force from the base's motion and from the pull towards the sensors.
        sensors: The rows of the floors that have sensors.
        measured: By sample and sensor, the step of the span below it.
        weights: By sample, for the misfits.
        memory: The share of what a structure is behind by that still counts a sample later.
        summed_drift: By sample and story. It gathers the sum over the structures, unless it is empty.
    """
    count = len(rows) - 1
    for sample in range(len(pushes)):
        for story in range(count - 1, -1, -1):
            row, above, push, turn = rows[story], rows[story + 1], pushes[sample, story], per_height[story]
            for lane in range(LANES):
                shear = row[_SPRING_SHEAR + lane] + (row[_MOMENT + lane] - above[_MOMENT + lane]) * turn
                row[_SHEAR + lane] = shear
                row[_PUSH + lane] = push - shear + above[_SHEAR + lane] - row[DASHPOT + lane] * row[_MOVED + lane]
            for lane in range(LANES):
                twist[_TORQUE + lane] += row[OFFSET + lane] * row[_SHEAR + lane]
        for story in range(count):
            for loaded in range(count):
                for lane in range(LANES):
                    rows[story, _MOVED + lane] += respond[story, loaded, lane] * rows[loaded, _PUSH + lane]
        for lane in range(LANES):
            _twist(twist, lane)
        for story in range(count):
            # Below the first story, the index wraps round to the row of zeros.
            row, below, turn, turn_below = rows[story], rows[story - 1], per_height[story], per_height[story - 1]
            for lane in range(LANES):
                step = row[_MOVED + lane] - below[_MOVED + lane]
                row[_DRIFT + lane] += step
                row[_DRIFT_STEP + lane] = step + row[OFFSET + lane] * twist[_TWIST_STEP + lane]
            for lane in range(LANES):
                row[_TURN_STEP + lane] = row[_DRIFT_STEP + lane] * turn - below[_DRIFT_STEP + lane] * turn_below
            for lane in range(LANES):
                _deform(row, lane)
        for sensor in range(len(sensors)):
            row, below = rows[sensors[sensor]], rows[sensors[sensor - 1] if sensor else count]
            weight, seen = weights[sample], measured[sample, sensor]
            for lane in range(LANES):
                step = row[_MOVED + lane] - below[_MOVED + lane]
                missed, span = step - seen, row[_SPAN + lane] + step
                row[_BEHIND + lane] = memory * row[_BEHIND + lane] + missed
                row[MOST_BEHIND + lane] = max(row[MOST_BEHIND + lane], abs(row[_BEHIND + lane]))
                row[SPEED_MISFIT + lane] += weight * missed**2
                row[FORCE_MISFIT + lane] += weight * (missed - row[_MISSED + lane]) ** 2
                row[_SPAN + lane], row[_MISSED + lane] = span, missed
                row[SPAN_PEAK + lane] = max(row[SPAN_PEAK + lane], abs(span))
        if len(summed_drift):
            for story in range(count):
                for lane in range(LANES):
                    summed_drift[sample, story] += rows[story, _DRIFT + lane]


# Where no folder can be written, each process compiles it anew.
with suppress(RuntimeError):
    step_through.enable_caching()
