"""The shear model in OpenSees commands. This runs in the subprocess, and is copied into exported scripts."""

from typing import Any

import numpy as np

from postquake.arrays import Floats


def build(ops: Any, mass: Floats, stiffness: Floats, yield_shear: Floats, hardening: Floats, rayleigh: Floats) -> None:
    """Node n is level n, and element n is story n. A story whose yield shear is NaN stays elastic."""
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    levels = range(1, len(mass) + 1)
    for level, m, k, strength, ratio in zip(levels, mass, stiffness, yield_shear, hardening, strict=True):
        ops.node(level, 0.0, "-mass", float(m))
        if np.isnan(strength):
            ops.uniaxialMaterial("Elastic", level, float(k))
        else:
            ops.uniaxialMaterial("Steel01", level, float(strength), float(k), float(ratio))
        ops.element("zeroLength", level, level - 1, level, "-mat", level, "-dir", 1, "-doRayleigh", 1)
    ops.rayleigh(float(rayleigh[0]), 0.0, float(rayleigh[1]), 0.0)


def shake(
    ops: Any,
    mass: Floats,
    stiffness: Floats,
    yield_shear: Floats,
    hardening: Floats,
    rayleigh: Floats,
    ground: Floats,
    dt: float,
    substeps: int,
) -> dict[str, Floats]:
    """Displacements and accelerations against the base, at every `substeps`-th step."""
    build(ops, mass, stiffness, yield_shear, hardening, rayleigh)
    start_shaking(ops, ground, dt, mass)
    levels, along = range(1, len(mass) + 1), [1] * len(mass)
    displacement, acceleration = np.zeros((2, (len(ground) - 1) // substeps + 1, len(mass)))
    for sample in range(1, len(displacement)):
        for _ in range(substeps):
            advance(ops, dt)
        displacement[sample] = list(map(ops.nodeDisp, levels, along))
        acceleration[sample] = list(map(ops.nodeAccel, levels, along))
    return {"displacement": displacement.T, "acceleration": acceleration.T}


def start_shaking(ops: Any, ground: Floats, dt: float, mass: Floats) -> None:
    """Applies the base acceleration, and sets up Newmark's rule."""
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *ground.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    # By the unbalanced force, an elastic step is seen to have converged after one iteration and not two.
    ops.test("NormUnbalance", 1e-6 * float(np.sum(mass) * np.abs(ground).max()) + 1e-30, 30)
    ops.algorithm("ModifiedNewton", "-factoronce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def advance(ops: Any, dt: float) -> None:
    """In a short step the mass outweighs the springs, so one factorization serves however they yield."""
    if ops.analyze(1, dt):
        # Springs too stiff for that need their tangents, and smaller steps to get past their corners.
        ops.algorithm("Newton")
        if ops.analyze(1, dt) and ops.analyze(20, dt / 20):
            raise RuntimeError(f"no convergence at {ops.getTime():.2f} s")
