"""The analyses, in OpenSees commands. They run in the subprocess, on a model given as `Model.as_data`."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

Data = dict[str, Any]

TOLERANCE = 1e-6
"""Of the norm of a Newton correction, in m and rad."""
MOST_ITERATIONS = 20
MOST_SPLITS = 3
"""How many times a step that fails is split in four."""
STEPS_BETWEEN_CHECKS = 50
COLLAPSE_DRIFT = 0.1
"""As a ratio. FEMA 350 takes it for the collapse of a frame."""
SETTLING_PERIODS = 5
SETTLING_STEPS_A_PERIOD = 25


def _choose_solver(ops: Any, model: Data, system: str = "BandGeneral") -> None:
    ops.wipeAnalysis()
    ops.constraints("Plain" if model["dimensions"] == 2 else "Transformation")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", TOLERANCE, MOST_ITERATIONS)
    ops.algorithm("Newton")


def _stand(ops: Any, model: Data) -> None:
    """Builds the model and puts its weight on it."""
    ops.wipe()
    for command, *arguments in model["commands"]:
        getattr(ops, command)(*arguments)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for command, *arguments in model["weights"]:
        getattr(ops, command)(*arguments)
    _choose_solver(ops, model)
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    if not all(_step_by_any_means(ops) for _ in range(10)):
        raise RuntimeError("it does not stand under its own weight")
    ops.loadConst("-time", 0.0)


def _step_by_any_means(ops: Any, *duration: float) -> bool:
    for algorithm in ("Newton", "KrylovNewton", "NewtonLineSearch"):
        ops.algorithm(algorithm)
        if converged := ops.analyze(1, *duration) == 0:
            break
    ops.algorithm("Newton")
    return bool(converged)


def _advance(ops: Any, duration: float, splits: int = 0) -> bool:
    if _step_by_any_means(ops, duration):
        return True
    return splits < MOST_SPLITS and all(_advance(ops, duration / 4, splits + 1) for _ in range(4))


def _drifts(ops: Any, model: Data, direction: str) -> Any:
    floors = model["readings"][direction]
    return np.diff([sum(weight * ops.nodeDisp(node, dof) for node, dof, weight in floor) for floor in floors])


def _flexibility(ops: Any, model: Data) -> Any:
    """The tangent flexibility of levels 1 to the roof: in x, then in y and twist if the model has them."""
    _choose_solver(ops, model, "FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("GimmeMCK", 0.0, 0.0, 1.0)
    ops.analysis("Transient")
    ops.analyze(1, 0.0)
    size = ops.systemSize()
    stiffness = np.reshape(ops.printA("-ret"), (size, size))
    floors = [floor for name in ("x", "y", "twist") for floor in model["readings"].get(name, [])[1:]]
    loads = np.zeros((size, len(floors)))
    for column, floor in enumerate(floors):
        for node, dof, weight in floor:
            loads[ops.nodeDOFs(node)[dof - 1], column] += weight
    return loads.T @ np.linalg.solve(stiffness, loads)


class _Recorders:
    """Every converged step's readings, and each story's largest strain over its yield strain."""

    def __init__(self, ops: Any, model: Data) -> None:
        self.ops, self.model = ops, model
        self.nodes = sorted({term[0] for levels in model["readings"].values() for level in levels for term in level})
        self.dofs = range(1, 3 * model["dimensions"] - 2)
        ops.recorder("Node", "-binary", "nodes", "-time", "-node", *self.nodes, "-dof", *self.dofs, "disp")
        self.groups = defaultdict(list)
        for gauge in model["gauges"]:
            self.groups["-".join(gauge["response"])].append(gauge)
        for name, gauges in self.groups.items():
            ops.recorder("Element", "-binary", name, "-ele", *(g["element"] for g in gauges), *gauges[0]["response"])
        ops.record()

    @staticmethod
    def _table(name: str, columns: int) -> Any:
        row = np.dtype([("values", float, (columns,)), ("newline", "S1")])
        return np.frombuffer(Path(name).read_bytes(), row)["values"]

    def close(self) -> Data:
        self.ops.remove("recorders")
        table = self._table("nodes", 1 + len(self.nodes) * len(self.dofs))
        moved = (table[:, 1:] - table[0, 1:]).T.reshape(len(self.nodes), len(self.dofs), -1)
        found = {"time": table[:, 0]}
        for name, levels in self.model["readings"].items():
            found[name] = np.zeros((len(levels), len(table)))
            for row, level in zip(found[name], levels, strict=True):
                for node, dof, weight in level:
                    row += weight * moved[self.nodes.index(node), dof - 1]
        strain = np.zeros((len(found["x"]) - 1, len(table)), np.float32)
        for name, gauges in self.groups.items():
            ends = np.cumsum([len(gauge["rows"][0]) for gauge in gauges])
            for gauge, values in zip(gauges, np.split(self._table(name, ends[-1]).T, ends[:-1]), strict=True):
                story = strain[gauge["story"] - 1]
                np.maximum(story, (gauge["rows"] @ values).max(axis=0), out=story)
        return found | {"strain": strain}


def stand(ops: Any, model: Data) -> Data:
    """The flexibility of the undamaged building."""
    _stand(ops, model)
    return {"flexibility": _flexibility(ops, model)}


def push(ops: Any, model: Data, direction: str, forces: Any, roof_steps: Any, drift_limits: Any) -> Data:
    """A pushover, until a story drifts to its limit, in m, or a step fails. `time` is the factor on the forces."""
    _stand(ops, model)
    ops.pattern("Plain", 2, 1)
    floors = model["readings"][direction][1:]
    for floor, force in zip(floors, forces, strict=True):
        for node, dof, weight in floor:
            ops.load(node, *(force * weight * np.eye(3 * model["dimensions"] - 3)[dof - 1]).tolist())
    recorders = _Recorders(ops, model)
    node, dof, _ = floors[-1][0]
    for step in roof_steps:
        ops.integrator("DisplacementControl", node, dof, float(step))
        if not _step_by_any_means(ops) or (np.abs(_drifts(ops, model, direction)) > drift_limits).any():
            break
    return recorders.close()


def _run_until(ops: Any, model: Data, end: float, step: float, collapse_drifts: Any) -> None:
    while (left := round((end - ops.getTime()) / step)) > 0:
        if ops.analyze(min(left, STEPS_BETWEEN_CHECKS), step) and not _advance(ops, step):
            raise RuntimeError("no convergence")
        for direction in ("x", "y")[: model["dimensions"] - 1]:
            if (np.abs(_drifts(ops, model, direction)) > collapse_drifts).any():
                raise RuntimeError("collapse")


def shake(
    ops: Any, model: Data, ground: Any, dt: float, step: float, rayleigh: list[float], period: float, heights: Any
) -> Data:
    """The response to ground accelerations, a row a direction. Heavy damping then brings the building to rest.

    `rayleigh` multiplies the mass and the last converged tangent stiffness. `period` is about the damaged building's.
    """
    _stand(ops, model)
    for dof, component in enumerate(ground, 1):
        ops.timeSeries("Path", 1 + dof, "-dt", dt, "-values", *component.tolist(), 0.0)
        ops.pattern("UniformExcitation", 1 + dof, dof, "-accel", 1 + dof)
    ops.rayleigh(rayleigh[0], 0.0, 0.0, rayleigh[1])
    _choose_solver(ops, model)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    recorders = _Recorders(ops, model)
    end, collapse_drifts = ground.shape[1] * dt, COLLAPSE_DRIFT * heights
    _run_until(ops, model, end, step, collapse_drifts)
    ops.rayleigh(2 * np.pi / period, 0.0, 0.0, rayleigh[1])
    _run_until(ops, model, end + SETTLING_PERIODS * period, period / SETTLING_STEPS_A_PERIOD, collapse_drifts)
    return recorders.close() | {"flexibility": _flexibility(ops, model)}
