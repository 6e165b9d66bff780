"""Accuracy of the modes, and how often their intervals hold the truth, on simulated shear buildings.

usage: python -m benchmarks.modes [RUNS]
"""

import sys
from collections import Counter
from contextlib import suppress

import numpy as np

from postquake import CannotDetermine
from postquake.identification import identify_modes, track_frequency
from tests.identification.shear import Shear, recorded
from tests.identification.yielding import bilinear
from tests.support.synthetic import earthquake

LAYOUTS = [
    (5, 1.6, (1, 2, 3, 4, 5)),
    (8, 1.0, (3, 5, 8)),
    (20, 0.42, (4, 8, 14, 20)),
    (12, 0.7, (12,)),
    (3, 3.2, (1, 2, 3)),
]


def building_of(seed):
    """The building, its measured levels, and its modes' damping."""
    stories, hz, levels = LAYOUTS[seed % len(LAYOUTS)]
    return Shear.random(stories, hz, seed), levels, np.random.default_rng(seed).uniform(0.01, 0.04, stories)


def motions_of(kind, building, levels, damping, seed):
    random = np.random.default_rng(seed)
    if kind == "earthquake":
        return recorded(
            building.shaken(earthquake(60, band=(0.2, 12), seed=seed), damping), (0, *levels), seed=seed + 1
        )
    forces = random.standard_normal((len(building.mass), 60000 if kind == "ambient" else 12000))
    if kind == "ambient":
        return recorded(building.pushed(forces, damping), levels, seed=seed + 1)
    forces[:-1] *= 0.02
    return recorded(building.pushed(forces, damping), levels, seed=seed + 1, forces={len(forces): forces[-1]})


def study(kind, runs):
    errors, held, spurious, missed = [], [], 0, 0
    for seed in range(runs):
        building, levels, damping = building_of(seed)
        try:
            modes = identify_modes(motions_of(kind, building, levels, damping, seed))
        except CannotDetermine:
            modes = ()
        true = building.frequencies
        spurious += sum(np.abs(mode.frequency / true - 1).min() > 0.03 for mode in modes)
        for hz, ratio in zip(true[:3], damping, strict=False):
            if not (near := [mode for mode in modes if abs(mode.frequency / hz - 1) < 0.03]):
                missed += 1
                continue
            (low, high), (least, most) = near[0].frequency_interval, near[0].damping_interval
            errors.append([abs(near[0].frequency / hz - 1), abs(near[0].damping / ratio - 1)])
            held.append([low < hz < high, least < ratio < most])
    print(f"{kind}: {missed} of {3 * runs} modes missed, {spurious} spurious")
    for name, column, share in zip(("frequency", "damping"), np.transpose(errors), np.mean(held, axis=0), strict=True):
        median, high, worst = np.percentile(100 * column, [50, 90, 100])
        print(f"  {name} error %: median {median:.2g}, 90th {high:.2g}, worst {worst:.2g}; in its interval {share:.0%}")


def lasting_fall(runs):
    """The first story yields, and loses up to 80 % of its stiffness for good. Half have only the base and the roof."""
    errors, outcomes = [], Counter()
    for seed in range(runs):
        random = np.random.default_rng(seed)
        count, loss = random.integers(3, 9), random.uniform(0, 0.8)
        building = Shear.random(count, 8 / count, seed)
        ground = np.r_[np.zeros(200), earthquake(30, peak=3, seed=seed), np.zeros(1000)]
        elastic_shear = np.abs(building.mass @ building.shaken(ground, 0.02)[1:]).max()
        response = bilinear(building, ground, elastic_shear / random.uniform(1.5, 5), 0.1, lasting_loss=loss)
        motions = recorded(response, (0, count) if seed % 2 else None, noise=0.002, seed=seed + 1)
        try:
            first = identify_modes(motions)[0]
        except CannotDetermine:
            outcomes["not found"] += 1
            continue
        higher = first.frequency > 1.3 * building.frequencies[0]
        outcomes["a higher mode" if higher else "blurred" if first.blurred else "sharp"] += 1
        with suppress(CannotDetermine):
            track = track_frequency(motions, first)
            if track.before and track.after:
                true = building.weakened({1: loss}).frequencies[0] / building.frequencies[0]
                errors.append(abs(track.after.frequency / track.before.frequency - true))
    median, high, worst = np.percentile(100 * np.array(errors), [50, 90, 100])
    print(f"yielding: first mode {dict(outcomes)}; the fall measured in {len(errors)} of {runs}")
    print(f"  its error, in points: median {median:.2g}, 90th {high:.2g}, worst {worst:.2g}")


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 30
    for kind in ("earthquake", "ambient", "forced"):
        study(kind, runs)
    lasting_fall(runs)
