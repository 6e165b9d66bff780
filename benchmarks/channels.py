"""Detection and false-alarm rates of the channel checks, on simulated buildings.

Run from the repository's root: python -m benchmarks.channels [TRIALS]
"""

import sys
from collections import Counter, defaultdict

import numpy as np

from tests.signals.faults import FAULTS, KINDS, alarms, spoiled, trial

# The thresholds were chosen on lower seeds.
FIRST_SEED = 1000


def faulty_records(case, seed):
    """Each fault's name and rows, and the levels that should be blamed; None stands for the whole record."""
    at, lower = seed % len(case.levels), seed % (len(case.levels) - 1)
    for fault in FAULTS:
        yield fault, spoiled(case, fault, at), [case.levels[at]]
    swapped = case.rows.copy()
    swapped[[lower, lower + 1]] = swapped[[lower + 1, lower]]
    yield "neighbours swapped", swapped, case.levels[lower : lower + 2]
    peak = np.abs(case.rows[0] - case.rows[0].mean()).argmax()
    yield "whole record ends at the peak", case.rows[:, :peak], [None]
    yield "whole record starts at the peak", case.rows[:, peak:], [None]


def corrections(found):
    """The levels whose sensors were turned round or shifted."""
    return {
        level
        for level, findings in found.items()
        if any(each.action == "repaired" and each.check in ("polarity", "clock") for each in findings)
    }


def main(trials):
    raised, placed, corrected = (defaultdict(Counter) for _ in range(3))
    false, spoilt = Counter(), 0
    for kind in KINDS:
        for seed in range(FIRST_SEED, FIRST_SEED + 5 * trials):
            case = trial(seed, kind)
            sound = case.findings()
            spoilt += bool(corrections(sound))
            if wrong := [finding.seen for found in sound.values() for finding in alarms(found)]:
                false[kind] += 1
                print(f"false alarm, {kind} {seed}: {wrong[0]}")
            for fault, rows, levels in faulty_records(case, seed) if seed < FIRST_SEED + trials else ():
                found = case.findings(rows)
                raised[fault][kind] += any(map(alarms, found.values()))
                placed[fault][kind] += any(alarms(found[level]) for level in levels)
                corrected[fault][kind] += corrections(found) == set(levels)
                if others := corrections(found) - set(levels):
                    spoilt += 1
                    print(f"sound sensor corrected, {kind} {seed}, {fault} at {levels}: {sorted(others)}")
    print(f"False alarms in {5 * trials} sound records:", ", ".join(f"{kind} {false[kind]}" for kind in KINDS))
    print(f"Records in which a sound sensor was turned round or shifted: {spoilt}")
    print(f"| Fault, of {trials} | {' | '.join(KINDS)} |\n|---|{'---|' * len(KINDS)}")
    for fault, row in raised.items():
        cells = [
            f"{row[kind]} ({placed[fault][kind]})" if placed[fault][kind] < row[kind] else row[kind] for kind in KINDS
        ]
        print(f"| {fault} | {' | '.join(map(str, cells))} |")
        if corrected[fault].total():
            print(f"| of which corrected | {' | '.join(str(corrected[fault][kind]) for kind in KINDS)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
