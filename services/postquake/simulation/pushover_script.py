"""Pushovers in OpenSees commands. This runs in the subprocess."""

from typing import Any

import numpy as np

from postquake.arrays import Floats

LATERAL = 1
"""The tag of the load pattern to push with. Its loads add up to 1, so that its factor is the base shear."""
_STEPS = 30
_ELASTIC_DRIFT = 1e-5
# A structure that has lost this share of its strength has shown what it can carry.
_SPENT = 0.3
# Each is an algorithm, the parts that the step is cut into, and the most iterations.
_ATTEMPTS = (
    (("Newton",), 1, 12),
    (("KrylovNewton",), 2, 40),
    (("NewtonLineSearch",), 5, 30),
    (("ModifiedNewton", "-initial"), 10, 400),
)


def prepare(ops: Any) -> None:
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def push(ops: Any, roof: int, height: float, drift: float) -> Floats:
    """Rows of drift ratio, base shear, and the retries that the step took: -1 marks one that never converged."""
    start, rows = ops.nodeDisp(roof, 1), [[0.0, 0.0, 0.0]]
    for target in [_ELASTIC_DRIFT, *np.linspace(0, drift, _STEPS + 1)[1:]]:
        retries = _advance(ops, roof, start + target * height, 1e-7 * height)
        rows.append([(ops.nodeDisp(roof, 1) - start) / height, ops.getLoadFactor(LATERAL), retries])
        if retries < 0 or rows[-1][1] <= (1 - _SPENT) * max(row[1] for row in rows):
            break
    return np.array(rows)


def _advance(ops: Any, roof: int, target: float, tolerance: float) -> int:
    """A failed step leaves the last converged state, so each attempt goes on from there."""
    for attempt, (algorithm, parts, iterations) in enumerate(_ATTEMPTS):
        ops.test("NormDispIncr", tolerance, iterations)
        ops.algorithm(*algorithm)
        ops.integrator("DisplacementControl", roof, 1, float(target - ops.nodeDisp(roof, 1)) / parts)
        if ops.analyze(parts) == 0:
            return attempt
    return -1


def push_frames(ops: Any, frame: dict[str, Any], states: Floats, drift: float) -> dict[str, Floats]:
    """`states` are by members, as `pushover.HingedFrame.table` gives them."""
    curves = {}
    for at, state in enumerate(states):
        ops.wipe()
        _build(ops, frame, state.tolist())
        ops.timeSeries("Linear", 1)
        _load(ops, frame["floors"], LATERAL + 1, [(0.0, -weight) for weight in frame["weights"]])
        prepare(ops)
        if ops.analyze(1):
            raise RuntimeError("the frame cannot carry its own weight")
        ops.loadConst("-time", 0.0)
        _load(ops, frame["floors"], LATERAL, [(share, 0.0) for share in frame["pattern"]])
        curves[str(at)] = push(ops, frame["floors"][-1][0], frame["nodes"][-1][1], drift)
    return curves


def _load(ops: Any, floors: list[list[int]], pattern: int, forces: list[tuple[float, float]]) -> None:
    ops.pattern("Plain", pattern, 1)
    for joints, (across, up) in zip(floors[1:], forces, strict=True):
        for joint in joints:
            ops.load(joint, across / len(joints), up / len(joints), 0.0)


def _build(ops: Any, frame: dict[str, Any], state: list[list[float]]) -> None:
    """Elastic members between bilinear rotational springs."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, point in enumerate(frame["nodes"], 1):
        ops.node(tag, *point)
    for tag in frame["floors"][0]:
        ops.fix(tag, 1, 1, 0 if frame["pinned"] else 1)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    tag = len(frame["nodes"])
    for (*joints, beam), (axial, flexural, *hinges) in zip(frame["members"], state, strict=True):
        ends = []
        for joint, spring in zip(joints, (hinges[:3], hinges[3:]), strict=True):
            ends.append(tag := tag + 1)
            ops.node(tag, *frame["nodes"][joint - 1])
            if joint in frame["floors"][0]:
                ops.fix(tag, 1, 1, 0)
            else:
                ops.equalDOF(joint, tag, 1, 2)
            ops.uniaxialMaterial("Steel01", tag, *spring)
            ops.element("zeroLength", tag, joint, tag, "-mat", tag, "-dir", 3)
        ops.element("elasticBeamColumn", tag := tag + 1, *ends, axial, 1.0, flexural, 2 if beam else 1)
