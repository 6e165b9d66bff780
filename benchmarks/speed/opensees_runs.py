"""The yardstick for member localization, as fast as we could make OpenSees. This runs in the subprocess.

All runs share one process. Each factorizes once, never iterates, and records to a binary file with no Python in
its loop. Starting the process is not counted.
"""

import time

import numpy as np

from postquake.simulation.frame_script import build


def shake_all(ops, frames, rayleigh, ground, dt):
    start, histories = time.perf_counter(), []
    for frame in frames:
        floors = build(ops, frame)
        ops.rayleigh(rayleigh[0], 0.0, rayleigh[1], 0.0)
        ops.timeSeries("Path", 1, "-dt", dt, "-values", *ground.tolist(), 0.0)
        ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
        ops.recorder("Node", "-binary", "floors.bin", "-node", *floors, "-dof", 1, "accel")
        ops.system("ProfileSPD")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        ops.analyze(len(ground) - 1, dt)
        ops.wipe()
        rows = np.fromfile("floors.bin", [("values", float, len(floors)), ("line end", "u1")])["values"]
        histories.append(np.pad(rows.T, ((0, 0), (1, 0))))
    return {"acceleration": np.array(histories) + ground, "seconds": time.perf_counter() - start}
