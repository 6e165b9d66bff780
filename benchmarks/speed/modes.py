"""Unattended modes against mdof and pyOMA2, on simulated shear buildings with 3 % noise.

The peers are helped: they are told the first frequency to decimate by, and of the poles that they give, the nearest
to each true mode is taken. postquake is told nothing.
"""

import statistics
import tempfile
import time
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.modes import building_of, motions_of
from benchmarks.peers.process import peers
from benchmarks.speed.rows import faster
from benchmarks.timing import medians
from postquake.identification import ModeSettings, analyse_modes
from postquake.identification.modes import inputs_and_outputs

# Seeds of benchmarks.modes, less those with the roof's sensor alone: pyOMA2's criteria need two.
SEEDS = [seed for seed in range(30) if len(building_of(seed)[1]) > 1]
# All count for accuracy, and these, one of each layout, for time.
TIMED = SEEDS[:4]
ORDERS = (ModeSettings().max_order // 3, ModeSettings().max_order)
CLUSTERING = "Neu"
# Errors that are this close count as equal.
EQUAL = 1.25
TARGETS = {"mdof's SRIM, its defaults": 2, "pyOMA2's SSI and clustering": 2}


def ours(motions):
    start = time.perf_counter()
    modes = analyse_modes(motions).modes
    return time.perf_counter() - start, [(mode.frequency, mode.damping) for mode in modes]


def methods(ask, path, motions, first_hz):
    decimation = max(int(1 / (24 * first_hz * motions.dt)), 1)
    ssi = partial(ask, "ssi", path=path, decimation=decimation, orders=ORDERS)
    found = {"postquake": partial(ours, motions)}
    if motions.has_base:  # SRIM needs an input
        found["mdof's SRIM, its defaults"] = partial(ask, "srim", path=path)
        found["mdof's SRIM, decimated, horizon 100"] = partial(
            ask, "srim", path=path, decimation=decimation, horizon=100
        )
    found["pyOMA2's SSI and clustering"] = partial(ssi, clustering=CLUSTERING)
    return found | {"pyOMA2's SSI alone": partial(ssi, clustering=None)}


def compare(ask, folder, kind):
    """By method: the median time for each record, each true mode's errors, and the poles that are no mode."""
    times, errors, spurious = defaultdict(list), defaultdict(list), defaultdict(int)
    for seed in SEEDS:
        building, levels, damping = building_of(seed)
        motions, true = motions_of(kind, building, levels, damping, seed), building.frequencies
        inputs, outputs = inputs_and_outputs(motions)
        np.savez(path := Path(folder, f"{kind}-{seed}.npz"), inputs=inputs, outputs=outputs, dt=motions.dt)
        rivals, poles = methods(ask, path, motions, true[0]), {}

        def run(name, rivals=rivals, poles=poles):
            seconds, poles[name] = rivals[name]()
            return seconds

        repeats = 3 if seed in TIMED else 1
        spent = medians(repeats, *(partial(run, name) for name in rivals), warm=seed == TIMED[0])
        for name, seconds in zip(rivals, spent, strict=True):
            found = np.reshape(poles[name] or [np.inf, np.inf], (-1, 2))
            times[name] += [seconds] * (seed in TIMED)
            spurious[name] += sum(np.abs(hz / true - 1).min() > 0.03 for hz, _ in poles[name])
            for exact in zip(true[:3], damping, strict=False):
                errors[name].append(np.abs(found[np.abs(found[:, 0] - exact[0]).argmin()] / exact - 1))
    return times, {name: np.array(each) for name, each in errors.items()}, spurious


def measure():
    table = ["| Records | Method | Frequency error | Damping error | Missed | Spurious |", "|---|---|---|---|---|---|"]
    with peers() as ask, tempfile.TemporaryDirectory() as folder:
        for kind in ("earthquake", "ambient"):
            times, errors, spurious = compare(ask, folder, kind)
            usual = {name: np.median(each, axis=0) for name, each in errors.items()}
            missed = {name: int((each[:, 0] > 0.03).sum()) for name, each in errors.items()}
            for name, seconds in times.items():
                if name != "postquake":
                    equal = (usual["postquake"] <= EQUAL * usual[name]).all() and missed["postquake"] <= missed[name]
                    pair = statistics.mean(times["postquake"]), statistics.mean(seconds)
                    faster(f"Modes, {kind}", name, *pair, TARGETS.get(name), equal)
                hz, ratio = 100 * usual[name]
                counts = f"{missed[name]} of {len(errors[name])} | {spurious[name]}"
                table.append(f"| {kind.capitalize()} | {name} | {hz:.2g} % | {ratio:.2g} % | {counts} |")
    return "\n".join(table)
