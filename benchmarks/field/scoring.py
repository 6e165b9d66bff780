"""Assesses cases, and prints how far the results are from the truth."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.field.truth import TAGS
from postquake import InputError, Settings, assess

SKIPPED_STEPS = "skip=[replay,repeat,capacity]"
LEAST_LEAN = 0.002
"""The residual drift ratio from which a story's lean is scored."""

Observations = dict[str, list[float]]


def _quantile(values: list[float], share: float) -> float:
    """One of the values, since some may be infinite."""
    return float(np.quantile(values, share, method="higher"))


_median = partial(_quantile, share=0.5)
_ninetieth = partial(_quantile, share=0.9)


@dataclass(frozen=True)
class Measure:
    heading: str
    title: str
    observed: str
    statistic: Callable[[list[float]], Any]
    bar: float
    at_least: bool = False
    form: str = ".1%"

    def value(self, observations: Observations) -> float | None:
        return float(self.statistic(values)) if (values := observations.get(self.observed)) else None

    def text(self, observations: Observations) -> str:
        value = self.value(observations)
        return "-" if value is None else format(value, self.form)

    def verdict(self, observations: Observations) -> str:
        if (value := self.value(observations)) is None:
            return ""
        return "met" if (value >= self.bar if self.at_least else value <= self.bar) else "MISSED"


def _drift_measures(sensors: str, short: str, median: float, ninetieth: float, width: float) -> list[Measure]:
    return [
        Measure(f"{short} err", f"{sensors}: largest drift's error, median", f"{sensors} error", _median, median),
        Measure(f"{short} 90th", f"{sensors}: the same, 90th percentile", f"{sensors} error", _ninetieth, ninetieth),
        Measure(
            f"{short} held", f"{sensors}: peak drifts within their intervals", f"{sensors} held", np.mean, 0.85, True
        ),
        Measure(
            f"{short} wide", f"{sensors}: intervals' high over low", f"{sensors} width", _median, width, form=".2f"
        ),
    ]


MEASURES = [
    Measure("right", "Right tag", "right", np.mean, 0.85, at_least=True),
    Measure("too mild", "Two classes too mild", "too mild", sum, 0, form=".0f"),
    Measure("alarm", "Sound buildings not green", "false alarm", np.mean, 0.15),
    Measure("missed", "Yellow buildings green", "missed", np.mean, 0.05),
    Measure("unknown", "Orange or worse left unknown", "unknown", np.mean, 0.03),
    *_drift_measures("Every floor", "all", median=0.04, ninetieth=0.2, width=1.4),
    *_drift_measures("Few sensors", "few", median=0.15, ninetieth=0.5, width=3),
    Measure("lean", "Every floor: lean's error over peak drift, median", "lean", _median, 0.1),
]


def _observe_tag(tag: str, true: str) -> Observations:
    found: Observations = {"right": [tag == true], "too mild": [tag in TAGS[: max(TAGS.index(true) - 1, 0)]]}
    if true == "green":
        return found | {"false alarm": [tag != "green"]}
    if true == "yellow":
        return found | {"missed": [tag == "green"]}
    return found | {"unknown": [tag == "unknown"]}


def observe(result: dict[str, Any], truth: dict[str, Any]) -> Observations:
    """What one case adds to each measure, from its result.json and truth.json. A missing value is infinitely wrong."""
    found = defaultdict(list, _observe_tag(result["verdict"]["tag"], truth["tag"]))
    # Sensors at the centre of every floor still do not see its corners.
    complete = truth["layout"] == "every-floor" and truth["kind"] != "torsion-centre"
    sensors = "Every floor" if complete else "Few sensors"
    largest = true_largest = 0.0
    for direction, true in truth["directions"].items():
        stories = result["directions"][direction]["stories"]
        for story, peak, lean in zip(stories, true["peak_drift_ratio"], true["residual_drift_ratio"], strict=True):
            largest, true_largest = max(largest, story["peak_drift_ratio"] or 0), max(true_largest, peak)
            low, high = story["peak_drift_ratio_interval"] or (0, 0)
            found[f"{sensors} held"].append(low <= peak <= high)
            found[f"{sensors} width"].append(high / low if low else math.inf)
            if complete and abs(lean) > LEAST_LEAN:
                residual = story["residual_drift_m"]
                found["lean"].append(math.inf if residual is None else abs(residual / story["height_m"] - lean) / peak)
    found[f"{sensors} error"].append(abs(largest / true_largest - 1))
    return found


def _print_overall(observations: Observations) -> None:
    for measure in MEASURES:
        count = len(observations.get(measure.observed, []))
        value, bar = measure.text(observations), format(measure.bar, measure.form)
        print(f"{measure.title:52}{value:>8} of {count:<6} bar {bar:7}{measure.verdict(observations)}")


def _print_kinds(kinds: dict[str, Observations]) -> None:
    print(f"\n{'':18}{'cases':>6}", *(f"{measure.heading:>8}" for measure in MEASURES))
    for kind, observations in sorted(kinds.items()):
        print(f"{kind:18}{len(observations['right']):6}", *(f"{measure.text(observations):>8}" for measure in MEASURES))


def _print_confusion(pairs: Counter[tuple[str, str]]) -> None:
    given = (*TAGS, "unknown")
    print(f"\n{'true, given':12}", *(f"{tag:>8}" for tag in given))
    for true in TAGS:
        print(f"{true:12}", *(f"{pairs[true, tag]:8}" for tag in given))


def score(cases: Iterable[Path], assignments: Iterable[str] = ()) -> None:
    """Prints the measures overall and by kind, and the confusion of tags. Refused cases are named and counted."""
    settings = Settings.from_assignments([SKIPPED_STEPS, *assignments])
    overall: Observations = defaultdict(list)
    kinds: dict[str, Observations] = defaultdict(lambda: defaultdict(list))
    pairs: Counter[tuple[str, str]] = Counter()
    refused = 0
    for case in cases:
        truth = json.loads((case / "truth.json").read_text())
        try:
            result = assess(case / "building.yaml", case / "event.csv.gz", settings=settings).model_dump(mode="json")
        except InputError as cause:
            refused += 1
            print(f"{case.name} was refused: {cause}")
            continue
        pairs[truth["tag"], result["verdict"]["tag"]] += 1
        for name, values in observe(result, truth).items():
            overall[name] += values
            kinds[truth["kind"]][name] += values
    print(f"{pairs.total()} cases assessed, {refused} refused\n")
    _print_overall(overall)
    _print_kinds(kinds)
    _print_confusion(pairs)
