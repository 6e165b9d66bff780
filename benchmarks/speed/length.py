"""An assessment of ten earthquakes in one record, against that of one."""

from functools import partial

from benchmarks.speed.cases import tower
from benchmarks.speed.rows import costs
from benchmarks.timing import medians, stopwatch
from postquake import assess


def measure():
    for stories, seconds in ((5, 60), (20, 120)):
        usual, long = (tower(stories, seconds, shocks=shocks) for shocks in (1, 10))
        assess(*usual)
        times = medians(3, *(stopwatch(partial(assess, *case)) for case in (long, usual)), warm=False)
        costs(f"{10 * seconds} s of record, {stories} stories", f"{seconds} s", *times, 12)
