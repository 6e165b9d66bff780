"""Published and default methods for story stiffness, damping and loss, on simulated shear buildings and frames.

usage: python -m benchmarks.stories [RUNS]
"""

import sys
from collections import defaultdict
from contextlib import suppress

import numpy as np

from postquake import CannotDetermine
from postquake.identification import (
    MeasuredModes,
    estimate_loss,
    fit_shear_model,
    fit_story,
    identify_story,
    row_expanding,
    two_stage,
    two_step,
)
from tests.identification import frames
from tests.identification.shear import Shear, recorded
from tests.support.synthetic import earthquake


def of_fit(fit):
    bounds = np.stack([fit.stiffness_bounds, fit.viscous_bounds, fit.hysteretic_bounds], axis=1)
    return list(zip(np.column_stack([fit.stiffness, fit.viscous, fit.hysteretic]), bounds, strict=True))


def dampers(runs):
    """Buildings of 1 to 6 stories, with 2 % noise on every channel."""
    found = defaultdict(list)
    for seed in range(runs):
        count, random = 1 + seed % 6, np.random.default_rng(seed)
        building = Shear.random(count, 2.5 / count**0.4, seed)
        viscous, hysteretic = (
            building.stiffness * random.uniform(0.003, 0.01, count),
            random.uniform(0.015, 0.04, count),
        )
        response = building.with_dampers(earthquake(60, seed=seed), viscous, hysteretic)
        rows = recorded(response, noise=0.02, seed=seed + 100).acceleration
        for story, whole in enumerate(of_fit(fit_shear_model(rows, building.mass, 0.01))):
            pair = (rows[story], rows[story + 1], building.mass[story:].sum(), 0.01)
            methods = {"whole band": whole}
            with suppress(CannotDetermine):
                methods["two floors"] = of_fit(fit_story(*pair))[0]
                published = identify_story(*pair)
                for name, values in (("ARX and B0", published.values), ("limits of f", published.limits)):
                    methods[name] = ([values.stiffness, values.viscous, values.hysteretic], published.bounds)
            true = np.array([building.stiffness[story], viscous[story], hysteretic[story]])
            for name, (values, bounds) in methods.items():
                found[name].append([np.abs(values / true - 1), (bounds[:, 0] <= true) & (true <= bounds[:, 1])])
    for name, rows in found.items():
        errors, held = np.swapaxes(rows, 0, 1)
        median, high = np.percentile(100 * errors, [50, 90], axis=0)
        print(f"{name}, {len(rows)} stories: % error in k, c, beta: median {median}, 90th {high}; held {held.mean(0)}")


def losses(runs):
    """Six stories and three modes; two stories lose 20 to 50 % in even runs, and none in odd ones."""
    every, found = (1, 2, 3, 4, 5, 6), defaultdict(list)
    for seed in range(runs):
        building, random = Shear.random(6, 1.3, seed), np.random.default_rng(seed)
        true = np.zeros(6)
        true[random.choice(6, 2, replace=False)] = random.uniform(0.2, 0.5, 2) * (seed % 2 == 0)
        damaged = building.weakened(dict(enumerate(true, 1)))
        modes = damaged.modes(3, every, 0.01, seed)
        arrays = np.array([mode.frequency for mode in modes]), np.array([mode.shape for mode in modes]).T
        for method in (two_step, two_stage, row_expanding):
            found[method.__name__].append([method(building.mass, building.stiffness, *arrays).loss, true])
        for levels in (every, (2, 4, 6)):
            measured = MeasuredModes(damaged.modes(3, levels, 0.01, seed), levels)
            loss = np.zeros(6)
            with suppress(CannotDetermine):
                loss = estimate_loss(building.mass, measured, design=building.stiffness).loss
            found[f"updating, {len(levels)} floors"].append([loss, true])
    for name, rows in found.items():
        loss, true = np.swapaxes(rows, 0, 1)
        median, high = np.percentile(np.abs(loss - true)[true > 0], [50, 90])
        wrong, alarms = np.mean(loss[true == 0] > 0.05), np.mean(loss[1::2].max(axis=1) > 0.05)
        print(f"{name}: error median {median:.3f}, 90th {high:.3f}; over 0.05 in {wrong:.1%} of sound stories", end="")
        print(f" and {alarms:.0%} of sound buildings")


def frames_against_a_baseline(runs):
    """Moment frames of 3 to 8 stories, measured on every floor with 1 % noise and gains that drift by 0.3 %."""
    found = defaultdict(list)
    for seed in range(1000, 1000 + runs):
        count, columns_lose, random = (3, 5, 8)[seed % 3], (0, 0.2, 0.5, 0.8)[seed % 4], np.random.default_rng(seed)
        frame, story = frames.random_frame(count, seed), random.integers(count)
        damaged = frames.with_weak_columns(frame, story + 1, columns_lose)
        before = frames.measured(frame, seed, gain_error=0.003)
        after = frames.measured(damaged.scaled(random.uniform(0.92, 1)), seed + runs, gain_error=0.003)
        loss, true = estimate_loss(frame.mass, after, before).loss, frames.story_loss(frame, damaged)[story]
        named = columns_lose > 0 and loss[story] > 0
        found[columns_lose].append([true, named, np.count_nonzero(loss) - named, abs(loss[story] - true) * named])
    for columns_lose, rows in found.items():
        true, named, others, errors = np.transpose(rows)
        print(f"columns lose {columns_lose}, the story {true.min():.2f} to {true.max():.2f}: ", end="")
        print(f"{named.sum():.0f} of {len(rows)} named, {others.sum():.0f} others, worst error {errors.max():.3f}")


if __name__ == "__main__":
    np.set_printoptions(precision=2, suppress=True)
    runs = int(sys.argv[1]) if sys.argv[1:] else 18
    dampers(runs)
    losses(5 * runs)
    frames_against_a_baseline(2 * runs + 12)
