"""A shear model as an OpenSeesPy script that stands alone."""

import inspect
import math
import textwrap
from collections.abc import Callable, Sequence

from postquake.simulation import opensees_child, shear_script

_HEAD = '''"""A calibrated shear model, written by postquake. Units are m, t, kN and s. Needs numpy and openseespy.

    python THIS_FILE              prints the natural frequencies
    python THIS_FILE GROUND DT    also the peak story drifts under GROUND: accelerations in m/s2, one to a line
"""

from __future__ import annotations

import ctypes
import sys
from importlib import import_module
from importlib.util import find_spec
from math import nan
from pathlib import Path

import numpy as np
'''

_MAIN = """def main():
    ops = _load_opensees()
    build(ops, **MODEL)
    squares = ops.eigen("-fullGenLapack", len(MODEL["mass"]))
    print(file=sys.stderr, flush=True)  # OpenSees leaves its warning about that solver without a line end
    for number, square in enumerate(squares[:10], 1):
        print(f"mode {number}: {square**0.5 / (2 * np.pi):.5f} Hz")
    if len(sys.argv) == 3:
        ops.wipe()
        # About 40 steps in the third mode's period keep Newmark's error small.
        ground, dt = np.loadtxt(sys.argv[1]), float(sys.argv[2])
        substeps = int(np.ceil(6.4 * squares[:3][-1] ** 0.5 * dt))
        ground = np.interp(np.arange((len(ground) - 1) * substeps + 1) / substeps, np.arange(len(ground)), ground)
        found = shake(ops, **MODEL, ground=ground, dt=dt / substeps, substeps=substeps)
        for story, drift in enumerate(np.diff(found["displacement"], axis=0, prepend=0), 1):
            print(f"story {story}: {np.abs(drift).max():.6f} m")


if __name__ == "__main__":
    main()
"""


def opensees_script(name: str, **model: Sequence[float | None]) -> str:
    """`model` holds the arguments of `shear_script.build`. The name goes in as an escaped literal, never as code."""
    lines = [f"BUILDING = {name!a}", "# From the ground up. Rayleigh's factors are on mass and on initial stiffness."]
    lines.append("MODEL = {")
    for key, values in model.items():
        numbers = ", ".join(f"{math.nan if value is None else value:.8g}" for value in values)
        lines += [
            f'    "{key}": [',
            textwrap.indent(textwrap.fill(numbers, 100, break_on_hyphens=False), " " * 8),
            "    ],",
        ]
    functions: tuple[Callable[..., object], ...] = (
        opensees_child._load_opensees,
        shear_script.build,
        shear_script.shake,
        shear_script.start_shaking,
        shear_script.advance,
    )
    return "\n\n".join([_HEAD + "\n" + "\n".join(lines) + "\n}\n", *map(inspect.getsource, functions), _MAIN])
