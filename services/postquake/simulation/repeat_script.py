"""A shear building of parallel yielding springs, in OpenSees commands. This runs in the subprocess."""

from typing import Any

import numpy as np

from postquake.arrays import Floats
from postquake.simulation.shear_script import advance, start_shaking


def shake_twice(ops: Any, plastic: Floats, rest: Floats, **model: Any) -> dict[str, Floats]:
    """The floors' displacements when shaken from new, and when shaken from the damaged state."""
    return {"new": _shake(ops, 0 * plastic, 0 * rest, **model), "damaged": _shake(ops, plastic, rest, **model)}


def _shake(
    ops: Any,
    plastic: Floats,
    rest: Floats,
    mass: Floats,
    linear: Floats,
    stiffness: Floats,
    reaches: Floats,
    viscous: Floats,
    alpha: float,
    ground: Floats,
    dt: float,
) -> Floats:
    """Displacements count from the drifts `rest`, at which the stories are unloaded."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for story, offset in enumerate(rest.tolist()):
        ops.node(story + 1, 0.0, "-mass", float(mass[story]))
        parts = [100 * story + 1, 100 * story + 2]
        ops.uniaxialMaterial("Elastic", parts[0], 0.0, float(viscous[story]))
        springs = [(linear[story], 1e3, 0.0), *zip(stiffness[story], reaches[story], plastic[story], strict=True)]
        for k, reach, slid in springs:
            if k > 0:
                # Its last argument is the deformation at which the spring carries nothing.
                ops.uniaxialMaterial("ElasticPP", parts[-1], *map(float, (k, reach, -reach, slid - offset)))
                parts.append(parts[-1] + 1)
        ops.uniaxialMaterial("Parallel", parts[-1], *parts[:-1])
        ops.element("zeroLength", story + 1, story, story + 1, "-mat", parts[-1], "-dir", 1)
    ops.rayleigh(alpha, 0.0, 0.0, 0.0)
    start_shaking(ops, ground, dt, mass)
    floors, levels, along = np.zeros((len(ground), len(mass))), range(1, len(mass) + 1), [1] * len(mass)
    for row in floors[1:]:
        advance(ops, dt)
        row[:] = list(map(ops.nodeDisp, levels, along))
    return floors.T
