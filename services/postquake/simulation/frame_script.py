"""The linear frame in OpenSees commands. This runs in the subprocess."""

from typing import Any

import numpy as np

from postquake.arrays import Floats


def build(ops: Any, frame: dict[str, Any]) -> list[int]:
    """Builds what `frame_opensees.describe` gives, and returns the node that carries each floor."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, point in enumerate(frame["nodes"], 1):
        ops.node(tag, *map(float, point))
    base, *floors = frame["floors"]
    for tag in base:
        ops.fix(tag, 1, 1, 0 if frame["pinned"] else 1)
    for (first, *others), mass in zip(floors, frame["mass"], strict=True):
        ops.mass(first, mass, 0.0, 0.0)
        for tag in others:
            ops.equalDOF(first, tag, 1)
    ops.geomTransf("Linear", 1)
    for tag, (start, end, axial, flexural) in enumerate(frame["elements"], 1):
        ops.element("elasticBeamColumn", tag, start, end, axial, 1.0, flexural, 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    return [floor[0] for floor in floors]


def vibrate(ops: Any, frame: dict[str, Any]) -> dict[str, Floats]:
    floors = build(ops, frame)
    return {"frequencies": np.sqrt(ops.eigen("-fullGenLapack", len(floors))) / (2 * np.pi)}


def shake(
    ops: Any, frame: dict[str, Any], rayleigh: list[float], inputs: Floats, levels: list[int], dt: float, substeps: int
) -> dict[str, Floats]:
    """Accelerations against the base. `inputs` holds the ground's, and then a force for each of `levels`."""
    floors = build(ops, frame)
    ops.rayleigh(rayleigh[0], 0.0, rayleigh[1], 0.0)
    for tag, history in enumerate(inputs, 1):
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *history.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    for tag, level in enumerate(levels, 2):
        ops.pattern("Plain", tag, tag)
        ops.load(floors[level - 1], 1.0, 0.0, 0.0)
    ops.system("ProfileSPD")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    acceleration = np.zeros((len(floors), (inputs.shape[1] - 1) // substeps + 1))
    for sample in range(1, acceleration.shape[1]):
        if ops.analyze(substeps, dt):
            raise RuntimeError(f"the analysis stopped at {ops.getTime():.2f} s")
        acceleration[:, sample] = [ops.nodeAccel(node, 1) for node in floors]
    return {"acceleration": acceleration}
