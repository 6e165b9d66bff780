"""An elastic wall on a pinching hinge, for OpenSees."""

import numpy as np


def shake_wall(ops, ground, dt, stories, height):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for level in range(stories + 1):
        ops.node(level + 1, 0.0, level * height)
        if level:
            ops.mass(level + 1, 1.0, 0.0, 0.0)
            ops.element("elasticBeamColumn", level, level, level + 1, 1e3, 4e6, 1.0, 1)
    ops.node(100, 0.0, 0.0)
    ops.fix(100, 1, 1, 1)
    ops.fix(1, 1, 1, 0)
    skeleton = [300.0, 3e-4, 400.0, 0.03]
    ops.uniaxialMaterial("Hysteretic", 1, *skeleton, *(-value for value in skeleton), 0.5, 0.4, 0.0, 0.0, 0.4)
    ops.element("zeroLength", 100, 100, 1, "-mat", 1, "-dir", 3)
    ops.rayleigh(0.3, 0.0, 0.001, 0.0)
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *map(float, ground))
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-9, 50)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    found = np.zeros((3, stories + 1, len(ground)))
    for sample in range(1, len(ground)):
        assert ops.analyze(2, dt / 2) == 0
        for level in range(1, stories + 1):
            found[:, level, sample] = (
                ops.nodeDisp(level + 1, 1),
                -ops.nodeDisp(level + 1, 3),
                ops.nodeAccel(level + 1, 1),
            )
    return dict(zip(("displacement", "tilt", "acceleration"), found, strict=True))
