"""Accuracy of the connection methods on simulated frames: `python -m benchmarks.connections [TRIALS]`."""

import sys
from collections import Counter

import numpy as np

from postquake.buildings import Direction
from postquake.damage.connections import ConnectionSettings, survey_connections
from tests.support.strain import GaugedFrame, described

BOTH = ("bottom", "top")
# Each is the building file's options, the gains' drift, and the most that the slabs crack.
STUDIES = {
    "bare steel": ({}, 0, 0),
    "gains drift by 2 %": ({}, 0.02, 0),
    "sound slabs, bottom gauges": ({"slab": True}, 0, 0),
    "cracked slabs, both flanges": ({"slab": True, "faces": BOTH}, 0, 0.9),
    "cracked slabs, bottom gauges": ({"slab": True}, 0, 0.9),
}
# Each is the share of the ends that are slightly fractured, and the gains' drift.
SLIGHT = {
    "sound, gains drift by 1 %": (0, 0.01),
    "sound, gains drift by 2 %": (0, 0.02),
    "a quarter of the ends": (0.25, 0),
    "half of the ends": (0.5, 0),
    "three quarters of the ends": (0.75, 0),
    "all ends": (1, 0),
}


def drawn(seed, options):
    random = np.random.default_rng(seed)
    spans = random.uniform(5, 9, random.integers(1, 4)).round(1).tolist()
    frame = GaugedFrame(described(int(random.integers(3, 9)), spans, **options), seed)
    return frame, list(dict.fromkeys((gauge.member, gauge.end) for gauge in frame.building.gauges[:-1])), random


def trial(seed, options, drift, cracking, method):
    """Each end's true inertia ratio, and what was found."""
    frame, ends, random = drawn(seed, options)
    broken = {ends[at]: random.uniform(0.1, 0.6) for at in random.choice(len(ends), seed % 5, replace=False)}
    cracks = {end: cracking * random.uniform(0.3, 1) for end in ends}
    before, after = frame.record(frame.strain()), frame.record(frame.strain(broken, cracks, drift=drift))
    found = survey_connections(frame.building, Direction.X, after, before, ConnectionSettings(method=method))
    return [(broken.get(end, 1), found.diagnosis.ends[end]) for end in ends]


def study(trials, *conditions):
    ends = [end for seed in range(trials) for end in trial(seed, *conditions)]
    broken = [(true, end) for true, end in ends if true < 1]
    sized = [(true, end.inertia_ratio) for true, end in broken if end.inertia_ratio]
    errors = [abs(ratio.value - true) for true, ratio in sized]
    covered = np.mean([ratio.low <= true <= ratio.high for true, ratio in sized])
    statuses = [dict(Counter(end.status.value for true, end in ends if (true < 1) == side)) for side in (True, False)]
    return (
        f"error median {np.median(errors):.3f}, worst {max(errors):.3f}; in interval {covered:.0%}; "
        f"fractured ends {statuses[0]}; sound ends {statuses[1]}"
    )


def leaves_green(seed, share, drift):
    """Whether the default finds nothing, where the ends keep 0.6 to 0.78 of their second moment."""
    frame, ends, random = drawn(seed, {})
    broken = {ends[at]: random.uniform(0.6, 0.78) for at in random.permutation(len(ends))[: round(share * len(ends))]}
    before, after = frame.record(frame.strain()), frame.record(frame.strain(broken, drift=drift))
    found = survey_connections(frame.building, Direction.X, after, before).diagnosis
    cleared = all(end.status == "intact" or end.cleared for end in found.ends.values())
    return cleared and not found.doubts and not found.columns


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 20
    for name, conditions in STUDIES.items():
        for method in ("whole-frame", "published"):
            print(f"{name}, {method}: {study(trials, *conditions, method)}")
    for name, conditions in SLIGHT.items():
        passed = sum(leaves_green(seed, *conditions) for seed in range(2 * trials))
        print(f"slight fractures, {name}: {passed} of {2 * trials} frames leave green standing")
