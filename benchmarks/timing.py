"""Clocks for the benchmarks."""

import statistics
import time
from contextlib import suppress
from functools import partial

import psutil


def children_cpu_seconds():
    """Of the living processes that this one has started, and of theirs."""
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += sum(child.cpu_times()[:4])
    return total


def cpu_seconds():
    """Of this process and all that it has started, living or ended."""
    return time.process_time() + sum(psutil.Process().cpu_times()[2:4]) + children_cpu_seconds()


def timed(work):
    """What it gives, and its CPU time."""
    start = cpu_seconds()
    return work(), cpu_seconds() - start


def seconds_of(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def stopwatch(work):
    """A function that does the work and gives the time that passed."""
    return partial(seconds_of, work)


def medians(repeats, *rivals, warm=True):
    """Each rival gives its own time. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[rival() for rival in rivals] for _ in range(repeats + warm)]
    return [statistics.median(times) for times in zip(*rounds[warm:], strict=True)]


def each_of(cases, work):
    """A rival that takes the next case each time. Typst keeps what it has laid out, so a repeat would be too quick."""
    cases = iter(cases)
    return lambda: work(next(cases))
