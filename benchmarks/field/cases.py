"""Simulates the catalog's buildings and writes their cases."""

import gzip
import io
import json
import shutil
import zlib
from collections import Counter
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.random import Generator

from benchmarks.field import sensors
from benchmarks.field.cache import Cache, RunFailed
from benchmarks.field.catalog import Entry
from benchmarks.field.model import Specimen
from benchmarks.field.modes import story_stiffnesses
from benchmarks.field.motions import DT, FAMILIES
from benchmarks.field.scaling import LEVELS
from benchmarks.field.shaking import Response, shake
from benchmarks.field.truth import TAGS, drift_limits, story_drifts, truth
from postquake.arrays import Floats

DAMPING_RATIOS = (0.02, 0.05)
STIFFNESS_ERRORS = (0.1, 0.4)
SHARE_STIFFER_THAN_DESIGNED = 0.75
STORY_SCATTER = 0.03
"""Of each stated mass and stiffness about the true one, besides the common error."""


def _seeded(name: str) -> Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def _design_stories(random: Generator, specimen: Specimen, flexibility: Floats) -> list[dict[str, Any]]:
    count = len(specimen.stories)
    masses = specimen.stories.masses * random.lognormal(0, STORY_SCATTER, count)
    rows: list[dict[str, Any]] = [{"mass": round(float(mass), 1)} for mass in masses]
    error = random.uniform(*STIFFNESS_ERRORS)
    factor = 1 / (1 + error) if random.random() < SHARE_STIFFER_THAN_DESIGNED else 1 + error
    for direction in specimen.directions:
        stiffnesses = story_stiffnesses(specimen, flexibility, direction)
        if specimen.isolators:
            stiffnesses[0] = specimen.isolators.secant_stiffness
        for row, stiffness in zip(rows, factor * stiffnesses * random.lognormal(0, STORY_SCATTER, count), strict=True):
            row[direction] = {"stiffness": round(stiffness)}
    return rows


def _building(name: str, specimen: Specimen, design: list[dict[str, Any]], placed: list[sensors.Sensor]) -> str:
    heights = specimen.stories.heights.tolist()
    content: dict[str, Any] = {
        "name": name,
        "structure": specimen.structure,
        "stories": [{"height": height} | row for height, row in zip(heights, design, strict=True)],
        "sensors": [sensor.entry() for sensor in placed],
        "drift_limits": drift_limits(specimen),
    }
    if len(specimen.plan) > 1:
        content["plan"] = specimen.plan.round(3).tolist()
    if specimen.isolators:
        content["isolation"] = {"story": 1, "capacity": specimen.isolators.capacity}
    return yaml.safe_dump(content, sort_keys=False, default_flow_style=None)


def _event(placed: list[sensors.Sensor], rows: Floats) -> bytes:
    text = io.BytesIO()
    header = ",".join(["time", *(sensor.channel for sensor in placed)])
    table = np.column_stack([np.arange(rows.shape[1]) * DT, rows.T])
    np.savetxt(text, table, ["%.2f"] + ["%.5f"] * len(rows), ",", header=header, comments="")
    return gzip.compress(text.getvalue(), compresslevel=1, mtime=0)


def _histories(specimen: Specimen, response: Response) -> bytes:
    arrays: dict[str, Any] = {"dt": DT}
    for direction in specimen.directions:
        arrays[f"{direction}_drift"] = story_drifts(specimen, response.displacement, direction).astype(np.float32)
        arrays[f"{direction}_tilt"] = response.displacement[f"{direction}_tilt"].astype(np.float32)
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()


def _write_cases(folder: Path, entry: Entry, specimen: Specimen, response: Response, facts: dict[str, Any]) -> None:
    """One for each layout of sensors; and in three dimensions, with and without sensors at the edges."""
    in_space, histories = len(specimen.directions) == 2, _histories(specimen, response)
    layouts = enumerate(sensors.layouts(specimen).items(), entry.number + LEVELS.index(facts["level"]))
    for (turn, (layout, levels)), at_edges in product(layouts, (True, False) if in_space else (False,)):
        suffix = "-centre" if in_space and not at_edges else ""
        name = f"{entry.name}-{facts['level']}-{layout}{suffix}"
        random = _seeded(name)
        placed = sensors.place(specimen, levels, at_edges)
        rows, errors = sensors.record(random, placed, response)
        design = _design_stories(random, specimen, response.flexibility_before)
        labels = {
            "kind": entry.kind + suffix,
            "variant": entry.variant,
            "building": entry.name,
            "layout": layout,
            "building_file": "design" if turn % 2 else "heights",
        }
        case = folder / entry.part / name
        case.mkdir(parents=True, exist_ok=True)
        (case / "building.yaml").write_text(
            _building(name, specimen, design if turn % 2 else [{}] * len(design), placed)
        )
        (case / "event.csv.gz").write_bytes(_event(placed, rows))
        (case / "true.npz").write_bytes(histories)
        (case / "truth.json").write_text(json.dumps(labels | facts | {"sensors": errors}))


def _summary(facts: dict[str, Any]) -> str:
    directions = [
        f"{name}: drift {max(found['peak_drift_ratio']):.2%}, strain {max(found['strain_ductility']):.1f} of yield, "
        f"{found['first_frequency_before_hz']:.2f} to {found['first_frequency_after_hz']:.2f} Hz"
        for name, found in facts["directions"].items()
    ]
    return f"{facts['tag']}; {facts['pga_m_s2']:.1f} m/s2; {'; '.join(directions)}"


def make(folder: Path, entries: Iterable[Entry]) -> None:
    """Prints a line for each run, and then the count of true tags and of runs that were dropped."""
    cache = Cache(folder / "simulations")
    outcomes: Counter[str] = Counter()
    for entry in entries:
        random = _seeded(entry.name)
        damping = round(random.uniform(*DAMPING_RATIOS), 4)
        families = random.permutation(list(FAMILIES)).tolist()
        specimen = entry.build(random, entry.variant, entry.stories)
        for level, family in zip(LEVELS, families, strict=True):
            run = f"{entry.name}-{level}"
            try:
                response = shake(_seeded(run), cache, specimen, level, family, damping)
            except RunFailed as cause:
                for stale in (folder / entry.part).glob(f"{run}-*"):
                    shutil.rmtree(stale)
                outcomes["dropped"] += 1
                print(f"{run}: dropped. {cause}", flush=True)
                continue
            facts = {"level": level, "motion": family, "damping_ratio": damping} | truth(specimen, response)
            _write_cases(folder, entry, specimen, response, facts)
            outcomes[facts["tag"]] += 1
            print(f"{run}: {_summary(facts)}", flush=True)
    print("Runs:", ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in (*TAGS, "dropped")))
